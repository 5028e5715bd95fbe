#include "core/grammar/revise.h"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "core/base/status.h"
#include "core/base/utf8.h"
#include "core/grammar/build.h"
#include "core/grammar/cut_words.h"
#include "core/match/match.h"

namespace stemma {
namespace {

// The text within some distance of a place.
struct Surroundings {
  std::string_view text;
  int64_t place = 0;  // In `text`.
};

absl::StatusOr<Surroundings> ReadAround(ByteSource& source, int64_t place,
                                        int64_t reach) {
  const int64_t begin = std::max<int64_t>(0, place - reach);
  ASSIGN_OR_RETURN(const std::string_view text,
                   source.Read(begin, std::min(source.size(), place + reach)));
  return Surroundings{text, place - begin};
}

// Trims matches so that no leaf splits a character, and drops short ones.
absl::Status KeepWholeChars(ByteSource& text, int64_t min_bytes,
                            std::vector<Match>& matches) {
  constexpr int64_t kCharBytes = 4;
  for (Match& match : matches) {
    if (match.length < min_bytes) continue;
    ASSIGN_OR_RETURN(const Surroundings start,
                     ReadAround(text, match.to, kCharBytes));
    match =
        match.Skip(CharStartAtOrAfter(start.text, start.place) - start.place);
    ASSIGN_OR_RETURN(const Surroundings end,
                     ReadAround(text, match.to_end(), kCharBytes));
    match.length -= end.place - CharStartAtOrBefore(end.text, end.place);
  }
  std::erase_if(matches,
                [&](const Match& match) { return match.length < min_bytes; });
  return absl::OkStatus();
}

// An insertion or a deletion between two matches can often stand in several
// places. Blame reads best if it starts a line, or else a word.
absl::Status SlideGap(ByteSource& text, int64_t begin, int64_t end,
                      Match& before, Match& after) {
  constexpr int64_t kReach = 256;
  ASSIGN_OR_RETURN(Surroundings first, ReadAround(text, begin, kReach + 1));
  const std::string copy(first.text);  // The next read ends that view.
  first.text = copy;
  ASSIGN_OR_RETURN(const Surroundings last, ReadAround(text, end, kReach + 1));
  const auto same = [&](int64_t shift) {
    return first.text[first.place + shift] == last.text[last.place + shift];
  };
  const auto merit = [&](const Surroundings& side, int64_t shift) {
    const int64_t at = side.place + shift;
    if (at == 0 || side.text[at - 1] == '\n') return 2;
    return side.text[at - 1] == ' ' ? 1 : 0;
  };
  int64_t shift = 0;
  while (-shift < std::min(kReach, before.length) && same(shift - 1)) --shift;
  int64_t best = 0;
  for (int best_merit = 1;; ++shift) {
    if (const int here = std::min(merit(first, shift), merit(last, shift));
        here >= best_merit) {
      best_merit = here;
      best = shift;
    }
    if (shift == std::min(kReach, after.length) || !same(shift)) break;
  }
  before.length += best;
  after = after.Skip(best);
  return absl::OkStatus();
}

// Builds a text from its parent and the matches between the two.
class Reviser {
 public:
  Reviser(Grammar& grammar, const Symbol& parent, ByteSource& parent_text,
          ByteSource& text, const ReviseOptions& options)
      : grammar_(grammar),
        parent_(parent),
        parent_text_(parent_text),
        text_(text),
        options_(options) {}

  absl::StatusOr<Symbol> Run(std::vector<Match> matches) {
    matches_ = std::move(matches);
    RETURN_IF_ERROR(KeepWholeChars(text_, options_.min_kept_bytes, matches_));
    ASSIGN_OR_RETURN(const std::vector<Match> kept, KeptInOrder());
    std::vector<Replacement> replacements;
    Match last;
    for (const Match& match : kept) {
      // Sliding may have used a match up; the last one marks the end.
      if (match.length == 0 && &match != &kept.back()) continue;
      ASSIGN_OR_RETURN(const Symbol between, SpellGap(last.to_end(), match.to));
      if (match.from > last.from_end() || !between.empty()) {
        replacements.push_back({last.from_end(), match.from, between});
      }
      last = match;
    }
    return Splice(grammar_, parent_, replacements);
  }

 private:
  // With an empty match at each end.
  absl::StatusOr<std::vector<Match>> KeptInOrder() {
    std::vector<Match> kept = LongestChain(matches_);
    RETURN_IF_ERROR(KeepWholeChars(text_, 1, kept));
    kept.push_back({parent_text_.size(), text_.size(), 0});
    kept.insert(kept.begin(), Match());
    for (size_t i = 1; i < kept.size(); ++i) {
      Match& before = kept[i - 1];
      Match& after = kept[i];
      if (before.from_end() == after.from) {
        RETURN_IF_ERROR(
            SlideGap(text_, before.to_end(), after.to, before, after));
      } else if (before.to_end() == after.to) {
        RETURN_IF_ERROR(SlideGap(parent_text_, before.from_end(), after.from,
                                 before, after));
        RETURN_IF_ERROR(GiveUpCutWords(before, after));
      }
    }
    return kept;
  }

  // What a deletion leaves of a word is stored again, so that it has a writer.
  absl::Status GiveUpCutWords(Match& before, Match& after) {
    ASSIGN_OR_RETURN(
        const WordRemains remains,
        FindWordRemains(parent_text_, {before.from_end(), after.from},
                        ContinuesWord));
    before.length -= std::min(before.length, remains.before);
    after = after.Skip(std::min(after.length, remains.after));
    return absl::OkStatus();
  }

  // Spells text[begin, end) from moved runs and new text. Calls ascend.
  absl::StatusOr<Symbol> SpellGap(int64_t begin, int64_t end) {
    Symbol result;
    for (; next_ < matches_.size() && matches_[next_].to < end; ++next_) {
      const Match& moved = matches_[next_];
      const int64_t length = std::min(moved.to_end(), end) - moved.to;
      if (moved.to < begin || length < options_.min_moved_bytes) continue;
      RETURN_IF_ERROR(AppendNew(begin, moved.to, result));
      ASSIGN_OR_RETURN(
          const Symbol copy,
          Substring(grammar_, parent_, moved.from, moved.from + length));
      ASSIGN_OR_RETURN(result, Merge(grammar_, result, copy));
      begin = moved.to + length;
    }
    RETURN_IF_ERROR(AppendNew(begin, end, result));
    return result;
  }

  absl::Status AppendNew(int64_t begin, int64_t end, Symbol& result) {
    return StreamPieces(text_, begin, end, options_.streamed_bytes,
                        [&](std::string_view piece) -> absl::Status {
                          ASSIGN_OR_RETURN(const Symbol spelled,
                                           SpellNew(grammar_, piece, options_));
                          ASSIGN_OR_RETURN(result,
                                           Merge(grammar_, result, spelled));
                          return absl::OkStatus();
                        });
  }

  Grammar& grammar_;
  const Symbol parent_;
  ByteSource& parent_text_;
  ByteSource& text_;
  const ReviseOptions& options_;
  std::vector<Match> matches_;
  size_t next_ = 0;  // The first that SpellGap has not passed.
};

}  // namespace

absl::StatusOr<Symbol> Revise(Grammar& grammar, const Symbol& parent,
                              std::string_view parent_text,
                              std::string_view text,
                              const ReviseOptions& options) {
  StringSource from(parent_text);
  StringSource to(text);
  return Reviser(grammar, parent, from, to, options)
      .Run(HashMatches(parent_text, text, options.block_bytes));
}

absl::StatusOr<Symbol> Revise(Grammar& grammar, const Symbol& parent,
                              ByteSource& text, const ReviseOptions& options) {
  SymbolSource from(&grammar, parent);
  ASSIGN_OR_RETURN(
      std::vector<Match> matches,
      WindowMatches(from, text, options.block_bytes, options.windows));
  const Match whole{0, 0, text.size()};
  if (from.size() == text.size() && matches == std::vector{whole}) {
    return parent;
  }
  return Reviser(grammar, parent, from, text, options).Run(std::move(matches));
}

}  // namespace stemma
