#include "core/changes/calming.h"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <optional>

#include "core/base/status.h"
#include "core/changes/sliding.h"

namespace stemma {
namespace {

Cell Diagonal(int64_t steps) { return {steps, steps}; }

// How good a place this is for a change to begin or end.
int MeritOfGap(const WordGap& gap) {
  return static_cast<int>(gap.width) + (gap.stop ? 3 : 0) +
         (gap.breaks_paragraph() ? 4 : 0);
}

Changes SlidToBorders(const WordPair& words, const Box& box, Changes changes) {
  const Letters& all = words.letters();
  const Letters part{
      {all.from.begin() + box.begin.from, all.from.begin() + box.end.from},
      {all.to.begin() + box.begin.to, all.to.begin() + box.end.to}};
  for (Box& change : changes) {
    change = all.Trim(change);
    change = {change.begin - box.begin, change.end - box.begin};
  }
  std::erase_if(changes, [](const Box& change) { return change.size() == 0; });
  const auto merit = [&](const Box& change) {
    const size_t side = change.rows() > 0 ? 0 : 1;
    const WordSpan span =
        SpanOf({box.begin + change.begin, box.begin + change.end}, side);
    return MeritOfGap(words.side(side).gap(span.begin)) +
           MeritOfGap(words.side(side).gap(span.end));
  };
  Changes slid;
  AddShifted(SlideChanges(part, changes, merit), box.begin, slid);
  return slid;
}

// The words between two changes, and the borders that both texts have there.
struct KeptRun {
  int64_t weight = 0;
  bool stops = false;
  bool parts_cells = false;  // Or lines.
  // It is too long for chance, or holds a whole sentence or heading.
  bool firm = false;
};

KeptRun ReadKeptRun(const WordPair& words, const Box& kept) {
  constexpr int64_t kMostByChance = 12 * kWordWeight;
  KeptRun run{words.Heavier(kept)};
  run.firm = run.weight > kMostByChance;
  std::optional<Cell> stop;
  for (int64_t i = 0; i <= kept.rows() && !run.firm; ++i) {
    const Cell gaps = kept.begin + Diagonal(i);
    run.parts_cells =
        run.parts_cells || words.BothBreakLine(gaps) ||
        (words.from().gap(gaps.from).cell && words.to().gap(gaps.to).cell);
    if (!words.BothStop(gaps)) continue;
    if (stop) {
      const bool line = words.BothBreakLine(*stop) && words.BothBreakLine(gaps);
      run.firm = words.Heavier({*stop, gaps}) >= (line ? 1 : 3) * kWordWeight;
    }
    stop = gaps;
    run.stops = true;
  }
  return run;
}

// Or is too long for a row of a table.
bool SpansLines(const WordPair& words, const Box& change) {
  constexpr int64_t kMostWords = 100;
  for (const size_t side : {0, 1}) {
    const WordSpan span = SpanOf(change, side);
    if (span.end - span.begin > kMostWords) return true;
    for (int64_t gap = span.begin + 1; gap < span.end; ++gap) {
      if (words.side(side).gap(gap).breaks_line()) return true;
    }
  }
  return false;
}

// One word is chance between changes of three, and six between those of 18.
bool OnlyChanceParts(const WordPair& words, const Box& a, const Box& b) {
  const int64_t kept = words.Heavier({a.end, b.begin});
  const int64_t smaller = std::min(words.Heavier(a), words.Heavier(b));
  if (smaller <= std::max(2 * kept, kept * kept / (2 * kWordWeight))) {
    return false;
  }
  // Two insertions are not made into a replacement.
  if (words.Lighter({a.begin, b.end}) < 2 * kept) return false;
  const KeptRun run = ReadKeptRun(words, {a.end, b.begin});
  if (run.firm || (run.stops && smaller < 5 * kWordWeight)) return false;
  if (!run.parts_cells) return true;
  return kept < kWordWeight ? SpansLines(words, a) || SpansLines(words, b)
                            : SpansLines(words, a) && SpansLines(words, b);
}

Changes JoinedOverChance(const WordPair& words, const Changes& changes) {
  Changes joined;
  for (Box change : changes) {
    while (!joined.empty() && OnlyChanceParts(words, joined.back(), change)) {
      change.begin = joined.back().begin;
      joined.pop_back();
    }
    joined.push_back(change);
  }
  return joined;
}

// Joins three or more changes of a sentence if they outweigh what is between.
Changes JoinedInSentences(const WordPair& words, const Changes& changes) {
  constexpr int64_t kMostBetween = 5 * kWordWeight;
  Changes joined;
  for (size_t first = 0, end = 1; first < changes.size(); first = end++) {
    int64_t kept = 0;
    for (; end < changes.size(); ++end) {
      const KeptRun run =
          ReadKeptRun(words, {changes[end - 1].end, changes[end].begin});
      if (run.weight > kMostBetween || run.stops || run.parts_cells) break;
      kept += run.weight;
    }
    const Box all{changes[first].begin, changes[end - 1].end};
    const Cell changed = words.Weights(all) - Diagonal(kept);
    if (end - first >= 3 && 5 * kept <= 2 * (changed.from + changed.to) &&
        kept <= 2 * std::min(changed.from, changed.to)) {
      joined.push_back(all);
    } else {
      for (size_t i = first; i < end; ++i) joined.push_back(changes[i]);
    }
  }
  return joined;
}

// When "# B ¶ # 2" becomes "# 1", the first "#" is easily kept, which cuts the
// deleted paragraph. This finds the two changes that keep the second instead.
// It looks before `change` if `step` is -1, and after it if 1, up to `limit`.
std::optional<std::array<Box, 2>> SplitOffParagraphs(const WordPair& words,
                                                     const Box& change,
                                                     int64_t step,
                                                     const Cell& limit) {
  constexpr int64_t kMostShared = 6;
  const size_t side = change.rows() > change.columns() ? 0 : 1;
  const WordList& list = words.side(side);
  const auto& letters = side == 0 ? words.letters().from : words.letters().to;
  const WordSpan span = SpanOf(change, side);
  const int64_t near = step < 0 ? span.begin : span.end;
  const int64_t far = step < 0 ? span.end : span.begin;
  const int64_t room = std::min(
      kMostShared, std::abs((side == 0 ? limit.from : limit.to) - near));
  int64_t shared = 0;
  while (shared < room && !list.gap(near + step * shared).breaks_paragraph()) {
    ++shared;
  }
  const int64_t edge = near + step * shared;
  if (shared == 0 || !list.gap(edge).breaks_paragraph()) return std::nullopt;
  int64_t inner = far + step * shared;  // The break that is farthest in.
  while ((near - inner) * step > 0 && !list.gap(inner).breaks_paragraph()) {
    inner += step;
  }
  if ((near - inner) * step <= 0) return std::nullopt;
  const int64_t twin = step < 0 ? inner : inner - shared;
  const int64_t other = std::min(change.rows(), change.columns());
  if (!std::equal(&letters[twin], &letters[twin + shared],
                  &letters[std::min(near, edge)]) ||
      std::abs(std::abs(far - inner) - shared - other) >=
          std::abs(std::abs(inner - near) - other)) {
    return std::nullopt;
  }
  const int64_t length = std::abs(inner - edge);
  const Cell whole = side == 0 ? Cell{length, 0} : Cell{0, length};
  if (step < 0) {
    const Cell begin = change.begin - Diagonal(shared);
    return {{Box{begin, begin + whole}, change.From(change.begin + whole)}};
  }
  const Cell end = change.end + Diagonal(shared);
  return {{change.Until(change.end - whole), Box{end - whole, end}}};
}

Changes WithWholeParagraphs(const WordPair& words, const Box& box,
                            const Changes& changes) {
  Changes split;
  for (size_t i = 0; i < changes.size(); ++i) {
    const Box& change = changes[i];
    std::optional<std::array<Box, 2>> parts;
    if (change.rows() > 0 && change.columns() > 0) {
      parts = SplitOffParagraphs(words, change, -1,
                                 split.empty() ? box.begin : split.back().end);
      if (!parts) {
        parts = SplitOffParagraphs(
            words, change, 1,
            i + 1 < changes.size() ? changes[i + 1].begin : box.end);
      }
    }
    for (const Box& part : parts.value_or(std::array{change, Box()})) {
      AddChange(part, split);
    }
  }
  return split;
}

// The end of the sentence, in the direction of `step`, if at most a word and
// its punctuation lie before it. Otherwise `edge`.
Cell NearbyStop(const WordPair& words, const Cell& edge, int64_t step,
                const Cell& limit) {
  for (Cell gaps = edge;; gaps = gaps + Diagonal(step)) {
    const Box passed = step > 0 ? Box{edge, gaps} : Box{gaps, edge};
    if (words.Heavier(passed) >= 2 * kWordWeight) return edge;
    if (words.BothStop(gaps)) return gaps;
    if (gaps == limit || words.BothBreakLine(gaps)) return edge;
  }
}

absl::StatusOr<Cell> EdgeOfWord(WordPair& words, Cell edge, int64_t step,
                                const Cell& limit) {
  for (; edge != limit; edge = edge + Diagonal(step)) {
    ASSIGN_OR_RETURN(const bool inside, words.SplitsWord(edge));
    if (!inside) break;
  }
  return edge;
}

// Widens changes to whole words, and long ones to the ends of their sentences.
absl::StatusOr<Changes> Widened(WordPair& words, const Box& box,
                                const Changes& changes) {
  constexpr int64_t kLeastRounded = 8 * kWordWeight;
  Changes wide;
  for (size_t i = 0; i < changes.size(); ++i) {
    Box change = changes[i];
    const Box room{wide.empty() ? box.begin : wide.back().end,
                   i + 1 < changes.size() ? changes[i + 1].begin : box.end};
    if (words.Lighter(change) >= kLeastRounded) {
      change = {NearbyStop(words, change.begin, -1, room.begin),
                NearbyStop(words, change.end, 1, room.end)};
    }
    ASSIGN_OR_RETURN(change.begin,
                     EdgeOfWord(words, change.begin, -1, room.begin));
    ASSIGN_OR_RETURN(change.end, EdgeOfWord(words, change.end, 1, room.end));
    AddChange(change, wide);
  }
  return wide;
}

}  // namespace

absl::StatusOr<Changes> CalmChanges(WordPair& words, const Box& box,
                                    Changes changes) {
  if (changes.empty()) return changes;
  changes = SlidToBorders(words, box, std::move(changes));
  changes = JoinedOverChance(words, changes);
  changes = JoinedInSentences(words, changes);
  changes = JoinedOverChance(words, changes);
  changes = SlidToBorders(words, box, std::move(changes));
  return Widened(words, box, WithWholeParagraphs(words, box, changes));
}

}  // namespace stemma
