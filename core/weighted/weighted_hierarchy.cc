#include "core/weighted/weighted_hierarchy.h"

#include "core/base/status.h"
#include "core/base/utf8.h"
#include "core/grammar/build.h"
#include "core/grammar/read.h"
#include "core/weighted/many_sources.h"

namespace stemma {
namespace {

// The matrix of a border alone, which a path can go along in both directions:
// for free to the right or down, and otherwise at `loss` a step.
CondensedMatrix BorderMatrix(int64_t steps, bool vertical, int64_t loss) {
  CondensedMatrix matrix;
  for (int64_t i = 0; i <= steps; ++i) {
    matrix.top.push_back(vertical ? i * loss : 0);
    matrix.left.push_back(vertical ? 0 : i * loss);
    const auto step = static_cast<uint32_t>(i);
    if (i < steps) matrix.core.push_back({step, step, loss});
  }
  return matrix;
}

// Two tables that meet in one cell, the last of `a` and the first of `b`.
CondensedMatrix Chain(CondensedMatrix a, const CondensedMatrix& b) {
  const auto offset = static_cast<uint32_t>(a.top.size() - 1);
  const int64_t top = a.top.back();
  const int64_t left = a.left.back();
  for (size_t i = 1; i < b.top.size(); ++i) {
    a.top.push_back(top + b.top[i]);
    a.left.push_back(left + b.left[i]);
  }
  for (const CoreEntry& entry : b.core) {
    a.core.push_back(
        {entry.row + offset, entry.column + offset, entry.density});
  }
  return a;
}

}  // namespace

absl::StatusOr<std::optional<WeightedHierarchy::Halves>>
WeightedHierarchy::Halve(const Symbol& from, const Symbol& to) {
  const Unit unit = ctx_->unit();
  const bool stacked = from.size.In(unit) >= to.size.In(unit);
  const Symbol& longer = stacked ? from : to;
  if (longer.size.In(unit) <= ctx_->tuning().weighted.leaf_letters) {
    return std::nullopt;
  }
  Halves halves{.stacked = stacked};
  if (longer.is_leaf()) {
    ASSIGN_OR_RETURN(
        const int64_t middle,
        ByteOffset(*grammar_, longer, longer.size.In(unit) / 2, unit));
    ASSIGN_OR_RETURN(halves.sides.left,
                     Substring(*grammar_, longer, 0, middle));
    ASSIGN_OR_RETURN(halves.sides.right,
                     Substring(*grammar_, longer, middle, longer.size.bytes));
  } else {
    ASSIGN_OR_RETURN(halves.sides, grammar_->Expand(longer));
  }
  return halves;
}

absl::StatusOr<SharedMatrix> WeightedHierarchy::Get(const Symbol& from,
                                                    const Symbol& to) {
  const WeightedMatrices::Key key{PairKey::Of(from, to, ctx_->options())};
  ASSIGN_OR_RETURN(const auto known, matrices_->Find(key, *ctx_));
  if (known) return *known;
  RETURN_IF_ERROR(ctx_->Tick());
  ASSIGN_OR_RETURN(CondensedMatrix matrix, Build(from, to));
  return matrices_->Add(key, {std::move(matrix)}, *ctx_);
}

absl::StatusOr<CondensedMatrix> WeightedHierarchy::Build(const Symbol& from,
                                                         const Symbol& to) {
  const Unit unit = ctx_->unit();
  const Weights* weights = ctx_->weights();
  ASSIGN_OR_RETURN(const std::optional<Halves> halves, Halve(from, to));
  if (!halves) {
    ASSIGN_OR_RETURN(const std::string rows, Extract(*grammar_, from));
    ASSIGN_OR_RETURN(const std::string columns, Extract(*grammar_, to));
    if (unit == Unit::kChar && !(IsText(rows) && IsText(columns))) {
      return absl::UnimplementedError("a symbol splits a character");
    }
    const WeightedLetters letters(ToLetters(rows, columns, unit), weights);
    const Box box = letters.whole();
    ctx_->Count(&MatrixWork::combed_cells,
                box.rows() * box.columns() * box.size());
    return BoundaryMatrix(letters, *ctx_);
  }
  const auto& [sides, stacked] = *halves;
  ASSIGN_OR_RETURN(const SharedMatrix first,
                   stacked ? Get(sides.left, to) : Get(from, sides.left));
  ASSIGN_OR_RETURN(const SharedMatrix second,
                   stacked ? Get(sides.right, to) : Get(from, sides.right));
  const CondensedMatrix first_border =
      BorderMatrix(sides.left.size.In(unit), stacked, weights->steepest());
  const CondensedMatrix second_border =
      BorderMatrix(sides.right.size.In(unit), stacked, weights->steepest());
  // While a path crosses one half, the other's border is carried along.
  return stacked ? MinPlusProduct(Chain(second_border, first->condensed()),
                                  Chain(second->condensed(), first_border))
                 : MinPlusProduct(Chain(first->condensed(), second_border),
                                  Chain(first_border, second->condensed()));
}

double WeightedHierarchy::ProductNanoseconds(int64_t letters) const {
  // The core has an entry or two for each letter and each unit of gain, but
  // seldom more than a few.
  constexpr int64_t kMostEntries = 8;
  return static_cast<double>(letters) *
         static_cast<double>(
             std::min(kMostEntries, ctx_->weights()->steepest())) *
         ctx_->tuning().ns.core_entry;
}

absl::Status WeightedHierarchy::AddToEstimate(const Symbol& from,
                                              const Symbol& to,
                                              Estimate& estimate) {
  if (estimate.nanoseconds > estimate.budget_ns ||
      !estimate.counted.emplace(from, to).second) {
    return absl::OkStatus();
  }
  const PairKey key = PairKey::Of(from, to, ctx_->options());
  ASSIGN_OR_RETURN(const auto known, matrices_->Find({key}, *ctx_));
  if (known) return absl::OkStatus();
  const Box box = key.box();
  ASSIGN_OR_RETURN(const std::optional<Halves> halves, Halve(from, to));
  if (!halves) {
    estimate.nanoseconds +=
        static_cast<double>(box.rows() * box.columns() * box.size()) *
        ctx_->tuning().ns.source_cell;
    return absl::OkStatus();
  }
  estimate.nanoseconds += 2 * ProductNanoseconds(box.size());
  for (const Symbol& side : {halves->sides.left, halves->sides.right}) {
    RETURN_IF_ERROR(halves->stacked ? AddToEstimate(side, to, estimate)
                                    : AddToEstimate(from, side, estimate));
  }
  return absl::OkStatus();
}

}  // namespace stemma
