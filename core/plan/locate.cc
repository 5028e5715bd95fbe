#include "core/plan/locate.h"

#include <limits>

#include "core/base/status.h"
#include "core/model/symbol_pair.h"
#include "core/unit/sweeper.h"
#include "core/unit/tiling.h"
#include "core/weighted/weighted_sweep.h"

namespace stemma {
namespace {

// Lowers each of `values` to the last row's, starting from the row `top`.
absl::Status SweepLastRow(const Letters& letters, bool backward, Row top,
                          RunContext& ctx, std::vector<int32_t>& values) {
  const Table table{letters.from, letters.to, letters.alphabet};
  const Box box = table.box();
  values.resize(box.columns() + 1, std::numeric_limits<int32_t>::max());
  Sweeper sweeper(table, backward, &ctx, std::move(top));
  RunContext::Stage stage(&ctx, static_cast<double>(box.rows()) *
                                    static_cast<double>(box.columns()));
  while (sweeper.rows_done() < box.rows()) {
    const int64_t rows =
        std::min(ctx.tuning().unit.turn_rows, box.rows() - sweeper.rows_done());
    sweeper.Advance(rows, {-box.rows(), box.columns()});
    RETURN_IF_ERROR(stage.Advance(static_cast<double>(rows) /
                                  static_cast<double>(box.rows())));
  }
  const Row& last = sweeper.front().row;
  auto value = static_cast<int32_t>(last.ValueAt(0));
  Deltas word{};
  for (int64_t column = 0; column <= box.columns(); ++column) {
    if (column % 64 == 0) word = last.DeltasAt(column);
    values[column] = std::min(values[column], value);
    value += static_cast<int32_t>((word.plus >> column % 64 & 1) -
                                  (word.minus >> column % 64 & 1));
  }
  return absl::OkStatus();
}

// For each end in the text, the least distance over all starts.
absl::StatusOr<std::vector<int32_t>> CostsByEnd(SymbolPair& pair,
                                                RunContext& ctx) {
  const Box box = pair.whole();
  const bool indel = ctx.costs() == Costs::kIndel;
  std::vector<int32_t> values;
  double budget_ns = static_cast<double>(box.rows()) *
                     static_cast<double>(box.columns()) / 512 *
                     ctx.tuning().ns.kernel_step;
  const bool forced = ctx.engine() == Engine::kHierarchy;
  if (!indel &&
      (forced || (IsAutomatic(ctx.engine()) &&
                  budget_ns > ctx.tuning().plan.hierarchy_worth_ns))) {
    if (forced) budget_ns = std::numeric_limits<double>::infinity();
    ASSIGN_OR_RETURN(
        const auto last_row,
        TiledLastRow(pair.grammar(), pair.from(), pair.to(), budget_ns, ctx));
    if (last_row) {
      values.push_back(static_cast<int32_t>(box.rows()));
      for (const int8_t step : *last_row) {
        values.push_back(values.back() + step);
      }
      return values;
    }
  }
  ASSIGN_OR_RETURN(const Letters letters, pair.Expand(box));
  // A first row of zeros lets the pattern start anywhere. Under indel costs
  // neighbours must differ, so it is 0, 1, 0, 1, and a second pass serves the
  // odd starts.
  constexpr uint64_t kEven = 0x5555555555555555;
  for (const int64_t first : {0, 1}) {
    const Deltas word = indel ? Deltas{kEven, ~kEven} : Deltas{0, 0};
    RETURN_IF_ERROR(SweepLastRow(
        letters, /*backward=*/false,
        {first, 0, 0, std::vector(box.columns() / 64 + 1, word)}, ctx, values));
    if (!indel) break;
  }
  return values;
}

// The first position of the least value, moved right over at most `most` equal
// ones. A tie further on belongs to another occurrence.
template <typename Value>
int64_t BestEnd(const std::vector<Value>& values, int64_t most) {
  auto best = std::min_element(values.begin(), values.end());
  for (; most > 0 && best + 1 != values.end() && best[1] == *best; --most) {
    ++best;
  }
  return best - values.begin();
}

absl::StatusOr<Location> FindUnitFit(SymbolPair& pair, RunContext& ctx) {
  const int64_t length = pair.whole().rows();
  if (pair.from().empty() || pair.to().empty()) {
    return Location{.distance = length};
  }
  ASSIGN_OR_RETURN(const std::vector<int32_t> by_end, CostsByEnd(pair, ctx));
  const int64_t least = *std::min_element(by_end.begin(), by_end.end());
  Location location{.end = BestEnd(by_end, least), .distance = least};

  const int64_t earliest =
      std::max<int64_t>(0, location.end - length - location.distance);
  ASSIGN_OR_RETURN(const Letters letters,
                   pair.Expand({{0, earliest}, {length, location.end}}));
  std::vector<int32_t> by_length;
  RETURN_IF_ERROR(SweepLastRow(letters, /*backward=*/true, {}, ctx, by_length));
  location.begin =
      location.end + 1 -
      (by_length.rend() -
       std::find(by_length.rbegin(), by_length.rend(), location.distance));
  return location;
}

// Minimizes the distance less the potential of the stretch, and so under scores
// maximizes the score.
absl::StatusOr<Location> FindWeightedFit(SymbolPair& pair, RunContext& ctx) {
  const Box box = pair.whole();
  ASSIGN_OR_RETURN(const WeightedLetters letters,
                   ExpandWeighted(pair, box, ctx));
  // The first row charges each skipped letter its potential. Subtracting the
  // same sums from the last row leaves only the stretch's.
  WeightedSweep sweep = WeightedSweep::Everywhere(box, /*backward=*/false);
  std::vector<int64_t>& passed = sweep.start;
  for (const uint32_t letter : letters.to) {
    passed.push_back(passed.back() + letters.Potential(letter));
  }
  ASSIGN_OR_RETURN(CostRow by_end, SweepToEnd(letters, sweep, ctx));
  std::vector<int64_t>& values = by_end.costs;
  for (size_t j = 0; j < values.size(); ++j) values[j] -= passed[j];
  const int64_t least = *std::min_element(values.begin(), values.end());
  const int64_t gap = letters.weights().least_gap();
  const int64_t edits = (std::abs(least) + gap - 1) / gap;
  Location location{.end = BestEnd(values, std::min(edits, box.rows()))};
  for (const uint32_t letter : letters.from) {
    location.potential += letters.Potential(letter);
  }

  for (int64_t length = 2 * box.rows() + 1;; length *= 4) {
    const int64_t earliest = std::max<int64_t>(0, location.end - length);
    ASSIGN_OR_RETURN(const CostRow by_start,
                     SweepToEnd(letters,
                                WeightedSweep::Everywhere(
                                    {{0, earliest}, {box.rows(), location.end}},
                                    /*backward=*/true),
                                ctx));
    for (int64_t begin = earliest; begin <= location.end; ++begin) {
      if (by_start.At(begin) - passed[location.end] + passed[begin] == least) {
        location.begin = begin;
        location.distance = by_start.At(begin);
        location.potential += passed[location.end] - passed[begin];
        return location;
      }
    }
    if (earliest == 0) return kInternal("the best fit was lost");
  }
}

}  // namespace

absl::StatusOr<std::vector<int32_t>> CostsByStart(const Letters& letters,
                                                  RunContext& ctx) {
  std::vector<int32_t> values;
  RETURN_IF_ERROR(SweepLastRow(
      letters, /*backward=*/true,
      {0, 0, 0, std::vector(letters.to.size() / 64 + 1, Deltas{0, 0})}, ctx,
      values));
  return values;
}

absl::StatusOr<Location> FindBestFit(Grammar& grammar, const Symbol& pattern,
                                     const Symbol& text,
                                     const DistanceOptions& options) {
  RETURN_IF_ERROR(CheckSupported(options.form));
  RunContext ctx(&options);
  SymbolPair pair(&grammar, pattern, text, &ctx);
  ASSIGN_OR_RETURN(Location location, options.weights == nullptr
                                          ? FindUnitFit(pair, ctx)
                                          : FindWeightedFit(pair, ctx));
  location.work = ctx.work();
  return location;
}

}  // namespace stemma
