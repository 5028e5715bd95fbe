#include "core/search/puzzle.h"

#include <algorithm>

#include "core/monge/seaweeds.h"

namespace stemma {
namespace {

// Comb numbers its letters in 16 bits.
constexpr uint32_t kOtherLetter = UINT16_MAX;

// A stack of numbers below a bound, from which only the largest is taken, and
// only in exchange for a smaller one. So each exchange is O(1), amortized.
class SeaweedPool {
 public:
  explicit SeaweedPool(int64_t bound) : held_(bound), top_(bound - 1) {}

  void Add(int64_t number) { held_[number] = 1; }

  int64_t ExchangeForLarger(int64_t number) {
    while (top_ > number && held_[top_] == 0) --top_;
    if (top_ <= number) return number;
    held_[number] = 1;
    return top_--;
  }

 private:
  std::vector<uint8_t> held_;
  int64_t top_;
};

// The `count` seaweeds between the top and the bottom of a band, from those of
// the rectangle around it (§8.2). Paths along the band's edges become free: a
// seaweed that would leave by one is turned back, and competes for later exits.
Permutation RestrictToDiagonals(const Seaweeds& table, int64_t count) {
  const int64_t first = 2 * table.rows;
  const int64_t all = std::ssize(table.sources);
  SeaweedPool entries(all);
  for (int64_t exit = 0; exit < first; ++exit) entries.Add(table.sources[exit]);
  // Exits count from the right here, and 0 is none.
  std::vector<int64_t> exit_of(all);
  for (int64_t exit = 0; exit < count; ++exit) {
    exit_of[entries.ExchangeForLarger(table.sources[first + exit])] =
        count - exit;
  }
  SeaweedPool exits(count + 1);
  for (int64_t entry = first + count; entry < all; ++entry) {
    exits.Add(exit_of[entry]);
  }
  Permutation sources(count);
  for (int64_t entry = count - 1; entry >= 0; --entry) {
    sources[count - exits.ExchangeForLarger(exit_of[first + entry])] =
        static_cast<uint32_t>(entry);
  }
  return sources;
}

}  // namespace

// Cuts a band into slices, at places that move with what they cut.
class Puzzle::Cutter {
 public:
  Cutter(const Puzzle* puzzle, const Trimming& trimming)
      : puzzle_(*puzzle),
        band_(puzzle->band_),
        pattern_(*puzzle->plan_.pair().pattern),
        trimming_(trimming),
        passed_(RangesBefore(trimming.ranges.text, band_.low)) {}

  std::vector<Slice> Run() && {
    const absl::Span<const LetterRange> text = trimming_.ranges.text;
    for (; passed_ < std::ssize(text); ++passed_) {
      LetterRange rows = band_.RowsOfText(text[passed_]);
      if (passed_ > 0) {
        rows.begin =
            std::max(rows.begin, band_.RowsOfText(text[passed_ - 1]).end);
      }
      if (rows.begin >= band_.rows) break;
      CutPlainText(rows.begin);
      CutRoughText(rows);
    }
    CutPlainText(band_.rows);
    return std::move(chain_);
  }

 private:
  // Adds the rows from done_ up to `end` as one slice, and keeps `kept` of them.
  void Add(int64_t end, int64_t kept) {
    const absl::Span<const LetterRange> own = trimming_.ranges.pattern;
    while (own_ < std::ssize(own) && own[own_].end <= done_) ++own_;
    std::pair<int64_t, int64_t> rank(own_ + passed_, 0);
    if (!chain_.empty() && chain_.back().rank.first == rank.first) {
      rank.second = chain_.back().rank.second + 1;
    }
    const LetterRange rows{done_, done_ + kept};
    chain_.push_back({rows, puzzle_.NameOf(rows), rank});
    done_ = end;
  }

  void AddGap(int64_t end) {
    const int64_t rows = end - done_;
    const int64_t least =
        end <= trimming_.tail ? trimming_.rows_above : trimming_.rows_below;
    Add(end, rows <= least ? rows : least + (rows - least) % pattern_.period());
  }

  void CutPlainText(int64_t end) {
    const absl::Span<const LetterRange> own = trimming_.ranges.pattern;
    while (done_ < end) {
      while (own_ < std::ssize(own) && own[own_].end <= done_) ++own_;
      const LetterRange next =
          own_ < std::ssize(own) ? own[own_] : LetterRange{end, end};
      if (next.begin > done_) {
        AddGap(std::min(end, next.begin));
      } else {
        Add(std::min(end, next.end), std::min(end, next.end) - done_);
      }
    }
  }

  // Halves that the pattern leaves alone recur, so little is combed afresh.
  void CutRoughText(const LetterRange& rows) {
    const LetterRange shown{std::max<int64_t>(0, rows.begin),
                            std::min(band_.rows, rows.end)};
    if (shown.size() <= 0) return;
    if (rows.size() <= puzzle_.ctx_.tuning().search.puzzle_leaf_rows ||
        (shown.size() == rows.size() && pattern_.RunHolding(rows))) {
      return Add(shown.end, shown.size());
    }
    const int64_t middle = rows.begin + rows.size() / 2;
    CutRoughText({rows.begin, middle});
    CutRoughText({middle, rows.end});
  }

  const Puzzle& puzzle_;
  const SearchBand& band_;
  const PeriodicLetters& pattern_;
  const Trimming trimming_;
  int64_t passed_;   // The text's ranges that are cut,
  int64_t own_ = 0;  // the pattern's,
  int64_t done_ = 0;  // and the rows.
  std::vector<Slice> chain_;
};

bool Puzzle::Fits(const BlockPlan& plan) {
  const absl::Span<const uint32_t> letters = plan.pair().pattern->letters();
  return plan.width() <= kMaxCombLetters / 3 &&
         std::all_of(letters.begin(), letters.end(),
                     [](uint32_t letter) { return letter < kOtherLetter; });
}

Puzzle::SliceName Puzzle::NameOf(const LetterRange& rows) const {
  return {plan_.pair().pattern->NameOf(rows),
          plan_.pair().text->NameOf({rows.begin + band_.low,
                                     rows.end + band_.low + band_.width - 1}),
          rows.size()};
}

PuzzlePiece Puzzle::CombSlice(const LetterRange& rows) {
  const auto own = plan_.pair().pattern->letters().subspan(rows.begin, rows.size());
  const auto other = plan_.pair().text->letters().subspan(
      rows.begin + band_.low, rows.size() + band_.width - 1);
  Letters letters{{own.begin(), own.end()}, {other.begin(), other.end()}};
  for (uint32_t& letter : letters.to) letter = std::min(letter, kOtherLetter);
  const int64_t cells = std::ssize(own) * std::ssize(other);
  ctx_.Count(&MatrixWork::combed_cells, cells);
  // Setting up and restricting cost about as much as a few queries.
  const StepTimes& ns = ctx_.tuning().ns;
  spent_ns_ += static_cast<double>(cells) * ns.comb_cell +
               3 * seaweeds() * ns.push_seaweed;
  return std::make_shared<const Permutation>(RestrictToDiagonals(
      Comb(letters, Costs::kLevenshtein, ctx_.form()), 2 * (band_.width - 1)));
}

PuzzlePiece Puzzle::PieceOf(const LetterRange& rows) {
  const SliceName name = NameOf(rows);
  if (const auto found = pieces_.find(name); found != pieces_.end()) {
    return found->second;
  }
  if (rows.size() <= band_.width) return pieces_[name] = CombSlice(rows);
  // Whole periods, in powers of two, recur most.
  const int64_t period = plan_.pair().pattern->period();
  int64_t half = period;
  while (2 * half < rows.size()) half *= 2;
  const PuzzlePiece upper = PieceOf({rows.begin, rows.begin + half});
  const PuzzlePiece lower = PieceOf({rows.begin + half, rows.end});
  spent_ns_ += seaweeds() * ctx_.tuning().ns.product_seaweed;
  return pieces_[name] = JoinPieces(*upper, *lower, ctx_);
}

bool Puzzle::Become(std::vector<Slice> chain, double budget_ns) {
  constexpr double kMostSeaweeds = 1 << 23;
  auto old = chain_.begin();
  for (int64_t i = 0; i < std::ssize(chain); ++i) {
    if (spent_ns_ > budget_ns) return false;
    if (static_cast<double>(pieces_.size()) * seaweeds() > kMostSeaweeds) {
      pieces_.clear();
    }
    const Slice& slice = chain[i];
    for (; old != chain_.end() && old->rank < slice.rank; ++old) tree_.Erase(i);
    if (old == chain_.end() || slice.rank < old->rank) {
      tree_.Insert(i, PieceOf(slice.rows));
    } else if (old++->name != slice.name) {
      tree_.Substitute(i, PieceOf(slice.rows));
    }
  }
  while (tree_.size() > std::ssize(chain)) tree_.Erase(tree_.size() - 1);
  chain_ = std::move(chain);
  return true;
}

std::optional<std::vector<int64_t>> Puzzle::EndCosts(const BlockGroup& group,
                                                     double budget_ns) {
  constexpr double kSliceNs = 40;
  band_ = plan_.BandOf(group);
  if (!Become(Cutter(this, plan_.TrimmingOf(group)).Run(), budget_ns)) {
    return std::nullopt;
  }
  // A path may start on any diagonal. As in PushThrough, a diagonal has two
  // steps, each of which adds or takes half an edit.
  const int64_t count = 2 * (band_.width - 1);
  std::vector<uint64_t> steps(count / 64 + 1, 0x5555555555555555);
  steps.back() &= (uint64_t{1} << count % 64) - 1;
  const PieceTree::Effort effort = tree_.Apply(steps);
  const StepTimes& ns = ctx_.tuning().ns;
  spent_ns_ += kSliceNs * static_cast<double>(chain_.size()) +
               seaweeds() * (effort.applied * ns.push_seaweed +
                             effort.multiplied * ns.product_seaweed);
  std::vector<int64_t> costs;
  const int64_t last = plan_.margin() + group.ends.last - group.ends.first;
  for (int64_t diagonal = 0, cost = 0; diagonal <= last; ++diagonal) {
    if (diagonal >= plan_.margin()) costs.push_back(cost);
    const uint64_t two = steps[diagonal / 32] >> 2 * diagonal % 64;
    cost += static_cast<int64_t>((two & 1) + (two >> 1 & 1)) - 1;
  }
  return costs;
}

}  // namespace stemma
