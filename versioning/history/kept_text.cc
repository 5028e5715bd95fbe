#include "versioning/history/kept_text.h"

#include <algorithm>
#include <map>

#include "core/base/status.h"
#include "core/base/utf8.h"
#include "core/changes/line_diff.h"
#include "core/grammar/cut_words.h"

namespace stemma {
namespace {

// The length of the white space character that `text` begins with, or 0.
size_t SpaceAtStart(std::string_view text) {
  if (text.empty()) return 0;
  const size_t length = CharStartAtOrAfter(text, 1);
  return IsWhiteSpace(text.substr(0, length)) ? length : 0;
}

// Walks two texts for as long as they differ only in white space, and gives
// what they share up to the last word that is whole in both.
std::vector<Match> SharedButForSpace(std::string_view from,
                                     std::string_view to) {
  std::vector<Match> shared;
  size_t sure = 0;
  size_t i = 0;
  size_t j = 0;
  while (i < from.size() || j < to.size()) {
    const std::string_view a = from.substr(i);
    const std::string_view b = to.substr(j);
    const size_t old_space = SpaceAtStart(a);
    const size_t new_space = SpaceAtStart(b);
    const size_t length = a.empty() ? 0 : CharStartAtOrAfter(a, 1);
    const bool lone_cr = a.starts_with('\r') && !a.starts_with("\r\n");
    if (length > 0 && (b.starts_with(a.substr(0, length)) ||
                       (lone_cr && b.starts_with('\n')))) {
      shared.push_back({static_cast<int64_t>(i), static_cast<int64_t>(j),
                        static_cast<int64_t>(length)});
      i += length;
      j += length;
    } else if (old_space > 0 && (new_space == 0 || a[0] != '\n')) {
      i += old_space;  // An LF is matched only with an LF.
    } else if (new_space > 0) {
      j += new_space;
    } else {
      shared.resize(sure);
      break;
    }
    if (old_space > 0 && new_space > 0) sure = shared.size();
  }
  return shared;
}

int64_t EndOfWords(std::string_view text) {
  return static_cast<int64_t>(text.find_last_not_of(" \t\r\n") + 1);
}

// The stretches of `box` where `changes` alter nothing, or only white space.
absl::Status AddKept(Grammar& grammar, const Children& texts, const Box& box,
                     const Changes& changes, std::vector<Match>& kept) {
  constexpr int64_t kMostRespacedBytes = 1 << 16;
  Cell done = box.begin;
  SymbolSource old_text(&grammar, texts.left);
  for (const Box& change : changes) {
    // The diff takes each mark for a word, so it misses that "###" became "##".
    WordRemains remains;
    if (change.columns() == 0 && change.rows() > 0) {
      ASSIGN_OR_RETURN(
          remains,
          FindWordRemains(old_text, {change.begin.from, change.end.from},
                          RepeatsMark));
    }
    kept.push_back(
        {done.from, done.to, change.begin.to - done.to - remains.before});
    done = change.end + Cell{remains.after, remains.after};
    if (change.rows() == 0 || change.columns() == 0 ||
        change.size() > kMostRespacedBytes) {
      continue;
    }
    ASSIGN_OR_RETURN(
        const std::string from,
        Extract(grammar, texts.left, change.begin.from, change.end.from));
    ASSIGN_OR_RETURN(
        const std::string to,
        Extract(grammar, texts.right, change.begin.to, change.end.to));
    // From the start, and again for the blank lines that both may end in.
    for (const Cell skip : {Cell(), Cell{EndOfWords(from), EndOfWords(to)}}) {
      const Cell start = change.begin + skip;
      for (const Match& match :
           SharedButForSpace(std::string_view(from).substr(skip.from),
                             std::string_view(to).substr(skip.to))) {
        kept.push_back(
            {start.from + match.from, start.to + match.to, match.length});
      }
    }
  }
  kept.push_back({done.from, done.to, box.end.to - done.to});
  return absl::OkStatus();
}

// Where the new text of a diff repeats the old, in the order of the new.
absl::StatusOr<std::vector<Match>> Repeated(Grammar& grammar,
                                            const Children& texts,
                                            const WordDiff& diff) {
  std::vector<Match> kept;
  const Box whole{{}, {texts.left.size.bytes, texts.right.size.bytes}};
  RETURN_IF_ERROR(AddKept(grammar, texts, whole, diff.changes, kept));
  for (const Transfer& transfer : diff.transfers) {
    RETURN_IF_ERROR(
        AddKept(grammar, texts, transfer.box, transfer.edits, kept));
  }
  std::erase_if(kept, [](const Match& match) { return match.length <= 0; });
  std::sort(kept.begin(), kept.end(),
            [](const Match& a, const Match& b) { return a.to < b.to; });
  // Some text was found twice, as by a transfer and by the change around it.
  std::vector<Match> apart;
  for (const Match& match : kept) {
    const int64_t done = apart.empty() ? 0 : apart.back().to_end();
    if (match.to_end() <= done) continue;
    apart.push_back(match.Skip(std::max<int64_t>(0, done - match.to)));
  }
  return apart;
}

// Adds the parts of `run` that lie outside the runs taken so far.
void TakeUncovered(const KeptText& run, std::map<int64_t, KeptText>& by_end) {
  Match rest = run.match;
  for (auto next = by_end.upper_bound(rest.to); rest.length > 0; ++next) {
    const int64_t free =
        next == by_end.end()
            ? rest.length
            : std::min(rest.length, next->second.match.to - rest.to);
    if (free > 0) {
      by_end[rest.to + free] = {run.parent, {rest.from, rest.to, free}};
    }
    if (next == by_end.end()) return;
    rest = rest.Skip(next->first - rest.to);
  }
}

}  // namespace

absl::StatusOr<std::vector<Match>> KeptTextFinder::FindInOne(
    const Symbol& parent, const Symbol& text) {
  // Longer copies are shared by the commit itself.
  constexpr int64_t kMostSearchedBytes = int64_t{128} << 10;
  if (tracer_ == nullptr) {
    ASSIGN_OR_RETURN(
        tracer_, WordTracer::Make(&grammar_,
                                  {.most_searched_bytes = kMostSearchedBytes}));
  }
  ASSIGN_OR_RETURN(const LineDiff lines, DiffLines(grammar_, parent, text, {},
                                                   LineSearch::kNearChanges));
  const absl::StatusOr<WordDiff> diff =
      tracer_->Trace(parent, text, lines.changes);
  if (absl::IsResourceExhausted(diff.status())) return std::vector<Match>();
  RETURN_IF_ERROR(diff.status());
  return Repeated(grammar_, {parent, text}, *diff);
}

absl::StatusOr<std::vector<KeptText>> KeptTextFinder::Find(
    const std::vector<Symbol>& parents, const Symbol& text) {
  std::vector<KeptText> runs;
  for (const Symbol& parent : parents) {
    ASSIGN_OR_RETURN(const std::vector<Match> matches, FindInOne(parent, text));
    for (const Match& match : matches) runs.push_back({parent, match});
  }
  if (parents.size() == 1) return runs;
  // A short run can be chance, as a "the" in a sentence that the other parent
  // wrote.
  std::stable_sort(runs.begin(), runs.end(),
                   [](const KeptText& a, const KeptText& b) {
                     return a.match.length > b.match.length;
                   });
  std::map<int64_t, KeptText> by_end;
  for (const KeptText& run : runs) TakeUncovered(run, by_end);
  runs.clear();
  for (const auto& [end, run] : by_end) runs.push_back(run);
  return runs;
}

}  // namespace stemma
