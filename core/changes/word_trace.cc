#include "core/changes/word_trace.h"

#include <algorithm>
#include <array>

#include "core/base/status.h"
#include "core/base/utf8.h"
#include "core/changes/line_diff.h"
#include "core/changes/transfers.h"
#include "core/unit/flat.h"

namespace stemma {
namespace {

// Every run of white space is this word, so that rewrapping moves no other.
constexpr uint32_t kSpaceWord = 0;

struct Words {
  std::vector<uint32_t> letters;
  std::vector<int64_t> offsets;          // Of each, and then the length.
  std::vector<std::u32string> spacings;  // What each run of space reads as.
};

absl::StatusOr<Words> SplitWords(Tokenizer& tokenizer, std::string_view text) {
  std::vector<ByteRange> sources;
  ASSIGN_OR_RETURN(const std::string spelled,
                   tokenizer.Letters(text, &sources));
  std::vector<uint32_t> letters;
  AppendCodePoints(spelled, letters);
  Words words;
  for (size_t i = 0; i < letters.size(); ++i) {
    const bool space =
        text.substr(sources[i].begin, sources[i].end - sources[i].begin)
            .find_first_not_of(" \t\r\n") == std::string_view::npos;
    if (!space || words.letters.empty() || words.letters.back() != kSpaceWord) {
      words.letters.push_back(space ? kSpaceWord : letters[i]);
      words.offsets.push_back(sources[i].begin);
      words.spacings.emplace_back();
    }
    if (space) words.spacings.back() += static_cast<char32_t>(letters[i]);
  }
  words.offsets.push_back(std::ssize(text));
  return words;
}

// Aligns the words alone, since matching the many spaces would outweigh them. A
// space is then kept if a word beside it is.
absl::StatusOr<Changes> AlignWords(const Words& from, const Words& to,
                                   uint32_t alphabet, RunContext& ctx) {
  std::array<std::vector<uint32_t>, 2> letters;
  std::array<std::vector<int64_t>, 2> places;
  for (const size_t side : {0, 1}) {
    const std::vector<uint32_t>& all = (side == 0 ? from : to).letters;
    for (int64_t i = 0; i < std::ssize(all); ++i) {
      if (all[i] == kSpaceWord) continue;
      letters[side].push_back(all[i]);
      places[side].push_back(i);
    }
  }
  const Letters words{letters[0], letters[1], alphabet};
  ASSIGN_OR_RETURN(Changes found, FlatChanges(words, ctx));
  found.push_back({words.whole().end, words.whole().end});
  Changes changes;
  Cell done;
  const auto add_gap = [&](Cell end) {
    const auto spaces = [&](int64_t i, int64_t j) {
      return done.from < end.from && done.to < end.to &&
             from.letters[i] == kSpaceWord && to.letters[j] == kSpaceWord;
    };
    if (spaces(done.from, done.to)) done = done + Cell{1, 1};
    if (spaces(end.from - 1, end.to - 1)) end = end + Cell{-1, -1};
    if (done != end) changes.push_back({done, end});
  };
  Cell word;
  for (const Box& change : found) {
    for (; word != change.begin; word = word + Cell{1, 1}) {
      const Cell kept{places[0][word.from], places[1][word.to]};
      add_gap(kept);
      done = kept + Cell{1, 1};
    }
    word = change.end;
  }
  add_gap({std::ssize(from.letters), std::ssize(to.letters)});
  return changes;
}

// Joins changes that only a space keeps apart, or a chance word between two
// longer ones.
Changes Tidied(const Changes& changes, const Words& old_words) {
  constexpr int64_t kChanceWords = 3;
  const auto size = [](const Box& box) {
    return std::max(box.rows(), box.columns());
  };
  Changes tidy;
  for (Box change : changes) {
    while (!tidy.empty()) {
      const int64_t between = change.begin.from - tidy.back().end.from;
      const bool space =
          between == 1 && old_words.letters[tidy.back().end.from] == kSpaceWord;
      if (!space &&
          (between > kChanceWords ||
           std::min(size(tidy.back()), size(change)) <= 2 * between)) {
        break;
      }
      change.begin = tidy.back().begin;
      tidy.pop_back();
    }
    tidy.push_back(change);
  }
  return tidy;
}

}  // namespace

absl::StatusOr<std::unique_ptr<WordTracer>> WordTracer::Make(
    Grammar* grammar, const WordTraceOptions& options) {
  std::unique_ptr<WordTracer> tracer(new WordTracer(grammar, options));
  const Reading reading{.token = Reading::Token::kWord,
                        .split_unspaced_words = true};
  ASSIGN_OR_RETURN(tracer->tokenizer_, Tokenizer::Make(reading, Unit::kChar));
  return tracer;
}

absl::Status WordTracer::AddWordChanges(SymbolPair& pair, const Box& bytes,
                                        RunContext& ctx, Changes& changes) {
  if (bytes.rows() == 0 || bytes.columns() == 0) {
    AddChange(bytes, changes);
    return absl::OkStatus();
  }
  if (bytes.size() > options_.most_worded_bytes) {
    return AddCharacterChanges(pair, bytes, ctx, changes);
  }
  tokenizer_->Forget();
  ASSIGN_OR_RETURN(const auto texts, pair.Texts(bytes));
  ASSIGN_OR_RETURN(const Words old_words, SplitWords(*tokenizer_, texts[0]));
  ASSIGN_OR_RETURN(const Words new_words, SplitWords(*tokenizer_, texts[1]));
  ASSIGN_OR_RETURN(
      const Changes found,
      AlignWords(old_words, new_words, tokenizer_->alphabet(), ctx));
  const auto add = [&](const Box& words) {
    AddShifted({{{old_words.offsets[words.begin.from],
                  new_words.offsets[words.begin.to]},
                 {old_words.offsets[words.end.from],
                  new_words.offsets[words.end.to]}}},
               bytes.begin, changes);
  };
  Cell done;
  const auto keep_until = [&](const Cell& end) {
    for (; done != end; done = done + Cell{1, 1}) {
      if (old_words.spacings[done.from] != new_words.spacings[done.to]) {
        add({done, done + Cell{1, 1}});
      }
    }
  };
  for (const Box& change : Tidied(found, old_words)) {
    keep_until(change.begin);
    add(change);
    done = change.end;
  }
  keep_until({std::ssize(old_words.letters), std::ssize(new_words.letters)});
  return absl::OkStatus();
}

absl::StatusOr<WordDiff> WordTracer::Trace(const Symbol& from, const Symbol& to,
                                           const Changes& lines) {
  DistanceOptions options = DistanceOptions().Unweighted(Costs::kIndel);
  options.unit = Unit::kByte;
  RunContext ctx(&options);
  SymbolPair pair(&grammar_, from, to, &ctx);
  Changes blocks;
  for (const Box& changed : lines) {
    ASSIGN_OR_RETURN(const Box bytes, BytesOfLines(pair, changed));
    // Changes with only an empty line between them are joined: such a line
    // matches by chance.
    if (!blocks.empty() && bytes.begin.from - blocks.back().end.from <= 2) {
      blocks.back().end = bytes.end;
    } else {
      blocks.push_back(bytes);
    }
  }
  WordDiff diff;
  for (const Box& block : blocks) {
    RETURN_IF_ERROR(AddWordChanges(pair, block, ctx, diff.changes));
  }
  ASSIGN_OR_RETURN(diff.transfers, FindTransfers(pair, diff.changes, options_));
  for (Transfer& transfer : diff.transfers) {
    RETURN_IF_ERROR(AddWordChanges(pair, transfer.box, ctx, transfer.edits));
  }
  return diff;
}

}  // namespace stemma
