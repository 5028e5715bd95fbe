#include "core/plan/locate.h"

#include <limits>

#include "core/base/status.h"
#include "core/model/symbol_pair.h"
#include "core/plan/weighted_locate.h"
#include "core/unit/sweeper.h"
#include "core/unit/tiling.h"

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
  // Without substitutions a row cannot be level. One that zigzags frees every
  // other start, so two passes free them all.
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
  if (options.weights != nullptr) {
    ASSIGN_OR_RETURN(Location location, FindWeightedFit(pair, ctx));
    location.work = ctx.work();
    return location;
  }
  const int64_t length = pair.whole().rows();
  if (pattern.empty() || text.empty()) return Location{.distance = length};
  ASSIGN_OR_RETURN(const std::vector<int32_t> by_end, CostsByEnd(pair, ctx));
  auto best = std::min_element(by_end.begin(), by_end.end());
  Location location{.distance = *best};
  // Longer than the pattern, a tie is another occurrence and no longer this
  // one.
  for (int64_t extra = 0; extra < location.distance &&
                          best + 1 != by_end.end() && best[1] == *best;
       ++extra) {
    ++best;
  }
  location.end = best - by_end.begin();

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
  location.work = ctx.work();
  return location;
}

}  // namespace stemma
