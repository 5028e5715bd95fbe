#include "core/search/periodic_search.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/search/end_costs.h"
#include "core/search/puzzle.h"

namespace stemma {
namespace {

class PeriodicSearch {
 public:
  PeriodicSearch(absl::Span<const uint32_t> pattern, int64_t period,
                 absl::Span<const uint32_t> text, int64_t limit,
                 RunContext& ctx)
      : pattern_(pattern, period),
        text_(text, period),
        period_(period),
        limit_(limit),
        block_((limit + period) / period * period),
        margin_(limit + 1),
        width_(block_ + 2 * margin_),
        trimmed_((limit + 1) * period),
        ctx_(ctx),
        puzzle_(&pattern_, &text_, width_, &ctx),
        by_puzzle_(ctx.engine() == Engine::kHierarchy) {}

  absl::StatusOr<Progressions> Run(const Interval& ends) {
    // For each place in a block, the progression that the last block added to.
    std::vector<size_t> open(block_, SIZE_MAX);
    Progressions found;
    for (int64_t first = std::max(ends.first, pattern_.size() - limit_);
         first <= ends.last;) {
      const Interval block{first, std::min(ends.last, first + block_ - 1)};
      if (IsTooIrregular(block)) {
        first += block_;
        continue;
      }
      RETURN_IF_ERROR(ctx_.Tick());
      // The diagonal of the band's left edge.
      const int64_t low = first - pattern_.size() - margin_;
      const bool inside = low >= 0 && first + block_ + margin_ <= text_.size();
      const int64_t count =
          inside
              ? std::min(Repeats(low),
                         std::max<int64_t>(1, (ends.last + 1 - first) / block_))
              : 1;
      const std::vector<int64_t> costs =
          inside && by_puzzle_
              ? ByPuzzle(low)
              : EndCostsByWavefronts(pattern_, text_, block, limit_, ctx_);
      for (int64_t i = 0; i <= block.last - first; ++i) {
        if (costs[i] > limit_) continue;
        if (open[i] == SIZE_MAX || found[open[i]].cost != costs[i] ||
            found[open[i]].last() + block_ != first + i) {
          open[i] = found.size();
          found.push_back({first + i, block_, 0, costs[i]});
        }
        found[open[i]].count += count;
      }
      first += count * block_;
    }
    return found;
  }

 private:
  // A witness in the text needs an edit, unless the pattern has it too.
  bool IsTooIrregular(const Interval& block) const {
    return text_.WitnessesIn(block.last - pattern_.size() + limit_,
                             block.first) > limit_ + pattern_.witnesses();
  }

  // The rows that a cluster of defects disturbs. Above them and below them, the
  // table is periodic.
  static Interval RowsOfPattern(const Interval& cluster) {
    return {cluster.first + 1, cluster.last + 1};
  }
  Interval RowsOfText(const Interval& cluster, int64_t low) const {
    return {cluster.first - low + std::min<int64_t>(1, period_ - width_),
            cluster.last + 1 - low};
  }

  // The text's clusters from the first that reaches below row 0.
  absl::Span<const Interval> TextClusters(int64_t low) const {
    const std::vector<Interval>& all = text_.clusters();
    return absl::MakeSpan(all).subspan(
        std::partition_point(
            all.begin(), all.end(),
            [&](const Interval& cluster) { return cluster.last < low; }) -
        all.begin());
  }

  // How many blocks, from this one on, have the same trimmed slices. Each next
  // one moves the text's clusters up by a block.
  int64_t Repeats(int64_t low) const {
    int64_t room = text_.size() - low - pattern_.size() - width_;
    const std::vector<Interval>& own = pattern_.clusters();
    auto below = own.begin();
    for (const Interval& cluster : TextClusters(low)) {
      const Interval rows = RowsOfText(cluster, low);
      if (rows.first >= pattern_.size()) {
        room = std::min(room, rows.first - pattern_.size());
        break;
      }
      while (below != own.end() && RowsOfPattern(*below).last < rows.first) {
        ++below;
      }
      const int64_t next =
          below == own.end() ? pattern_.size() : RowsOfPattern(*below).first;
      const int64_t before =
          below == own.begin() ? 0 : RowsOfPattern(*(below - 1)).last;
      if (next - rows.last < trimmed_) return 1;
      room = std::min(room, rows.first - before - trimmed_);
    }
    return 1 + std::max<int64_t>(0, room) / block_;
  }

  std::vector<int64_t> ByPuzzle(int64_t low) {
    std::vector<Interval> special = {{pattern_.size(), pattern_.size()}};
    for (const Interval& cluster : pattern_.clusters()) {
      special.push_back(RowsOfPattern(cluster));
    }
    for (const Interval& cluster : TextClusters(low)) {
      if (RowsOfText(cluster, low).first >= pattern_.size()) break;
      special.push_back(RowsOfText(cluster, low));
    }
    std::sort(
        special.begin(), special.end(),
        [](const Interval& a, const Interval& b) { return a.first < b.first; });
    std::vector<BandSlice> chain;
    int64_t done = 0;
    for (const auto& [first, last] : special) {
      if (const int64_t plain = first - done; plain > 0) {
        chain.push_back({done, done + low,
                         plain <= trimmed_
                             ? plain
                             : trimmed_ + (plain - trimmed_) % period_});
        done = first;
      }
      if (const int64_t end = std::min(last, pattern_.size()); end > done) {
        chain.push_back({done, done + low, end - done});
        done = end;
      }
    }
    const std::vector<int64_t> costs = puzzle_.EndCosts(chain);
    return {costs.begin() + margin_, costs.end() - margin_};
  }

  const PeriodicLetters pattern_;
  const PeriodicLetters text_;
  const int64_t period_;
  const int64_t limit_;
  const int64_t block_;
  const int64_t margin_;  // From a block to the edges of its band.
  const int64_t width_;
  const int64_t trimmed_;  // A longer run has a period with no edit in it.
  RunContext& ctx_;
  Puzzle puzzle_;
  const bool by_puzzle_;
};

}  // namespace

absl::StatusOr<Progressions> FindPeriodicEnds(
    absl::Span<const uint32_t> pattern, int64_t period,
    absl::Span<const uint32_t> text, const Interval& ends, int64_t limit,
    RunContext& ctx) {
  return PeriodicSearch(pattern, period, text, limit, ctx).Run(ends);
}

}  // namespace stemma
