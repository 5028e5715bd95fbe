#include "core/search/puzzle.h"

#include <algorithm>
#include <array>
#include <memory>
#include <numeric>

#include "core/monge/comb_band.h"

namespace stemma {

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
    const absl::Span<const LetterStretch> text = trimming_.ranges.text;
    for (; passed_ < std::ssize(text); ++passed_) {
      LetterStretch rows = band_.RowsOfText(text[passed_]);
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
  // Adds the rows from done_ up to `end` as one slice, and keeps `kept` of
  // them.
  void Add(int64_t end, int64_t kept) {
    const absl::Span<const LetterStretch> own = trimming_.ranges.pattern;
    while (own_ < std::ssize(own) && own[own_].end <= done_) ++own_;
    std::pair<int64_t, int64_t> rank(own_ + passed_, 0);
    if (!chain_.empty() && chain_.back().rank.first == rank.first) {
      rank.second = chain_.back().rank.second + 1;
    }
    const LetterStretch rows{done_, done_ + kept};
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
    const absl::Span<const LetterStretch> own = trimming_.ranges.pattern;
    while (done_ < end) {
      while (own_ < std::ssize(own) && own[own_].end <= done_) ++own_;
      const LetterStretch next =
          own_ < std::ssize(own) ? own[own_] : LetterStretch{end, end};
      if (next.begin > done_) {
        AddGap(std::min(end, next.begin));
      } else {
        Add(std::min(end, next.end), std::min(end, next.end) - done_);
      }
    }
  }

  // Halves that the pattern leaves alone recur, so little is combed afresh.
  void CutRoughText(const LetterStretch& rows) {
    const LetterStretch shown{std::max<int64_t>(0, rows.begin),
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
  int64_t passed_;    // The text's ranges that are cut,
  int64_t own_ = 0;   // the pattern's,
  int64_t done_ = 0;  // and the rows.
  std::vector<Slice> chain_;
};

Puzzle::SliceName Puzzle::NameOf(const LetterStretch& rows) const {
  return {plan_.pair().pattern->NameOf(rows),
          plan_.pair().text->NameOf(
              {rows.begin + band_.low, rows.end + band_.low + band_.width - 1}),
          rows.size()};
}

PuzzlePiece Puzzle::CombSlice(const LetterStretch& rows) {
  const auto own =
      plan_.pair().pattern->letters().subspan(rows.begin, rows.size());
  const auto other = plan_.pair().text->letters().subspan(
      rows.begin + band_.low, rows.size() + band_.width - 1);
  static constexpr std::array<uint8_t, 1> kMismatch = {1};
  Permutation lanes(2 * (band_.width - 1));
  std::iota(lanes.begin(), lanes.end(), 0);
  const int64_t cells =
      CombBand({own, other, {1, band_.width - 2}}, {.mismatches = kMismatch},
               absl::MakeSpan(lanes), ctx_.form());
  ctx_.Count(&MatrixWork::combed_cells, cells);
  spent_ns_ += static_cast<double>(cells) * ctx_.tuning().ns.comb_cell +
               seaweeds() * ctx_.tuning().search.apply_ns;
  return std::make_shared<const Permutation>(std::move(lanes));
}

PuzzlePiece Puzzle::PieceOf(const LetterStretch& rows) {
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
  spent_ns_ += seaweeds() * ctx_.tuning().search.product_ns;
  return pieces_[name] = JoinPieces(*upper, *lower, ctx_);
}

bool Puzzle::Become(std::vector<Slice> chain, double budget_ns) {
  // In the tree's leaves, and again among the pieces remembered.
  constexpr double kMostSeaweeds = 1 << 24;
  if (static_cast<double>(chain.size()) * seaweeds() > kMostSeaweeds) {
    return false;
  }
  double checked_ns = spent_ns_;
  auto old = chain_.begin();
  for (int64_t i = 0; i < std::ssize(chain); ++i) {
    const bool worked = std::exchange(checked_ns, spent_ns_) != spent_ns_;
    if (spent_ns_ > budget_ns || (worked && !ctx_.Tick().ok())) return false;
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
  constexpr double kSliceNs = 60;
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
  const SearchTuning& tuning = ctx_.tuning().search;
  spent_ns_ += kSliceNs * static_cast<double>(chain_.size()) +
               seaweeds() * (effort.applied * tuning.apply_ns +
                             effort.multiplied * tuning.product_ns);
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
