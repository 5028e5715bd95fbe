#include "core/plan/semi_local.h"

#include <bit>
#include <limits>

#include "core/base/status.h"
#include "core/model/symbol_pair.h"

namespace stemma {
namespace {

bool SameRows(const Box& a, const Box& b) {
  return a.begin.from == b.begin.from && a.end.from == b.end.from;
}

// Whether `box` runs from the left or top of `cover` to its bottom or right.
bool Spans(const Box& cover, const Box& box) {
  const Cell before = box.begin - cover.begin;
  const Cell after = cover.end - box.end;
  return std::min(before.from, before.to) == 0 &&
         std::min(after.from, after.to) == 0;
}

// Widens the columns to round numbers, for the questions still to come.
Box RoundColumns(Box box, int64_t limit, int64_t parts) {
  const auto step = static_cast<int64_t>(
      std::bit_ceil<uint64_t>(std::max(box.rows(), box.columns()) / parts + 1));
  box.begin.to -= box.begin.to % step;
  box.end.to = std::min(limit, (box.end.to + step - 1) / step * step);
  return box;
}

}  // namespace

std::optional<Box> SemiLocal::Cover(const PairKey& key, const Box& box,
                                    bool at_once) {
  // Rounds more widely if the matrix is built at once, after only two queries.
  const int64_t parts = at_once ? 1 : 16;
  const Box whole = key.box();
  const bool rows_repeat = key == run_key_ && SameRows(box, run_hull_);
  const bool columns_repeat =
      key == run_key_ && SameRows(box.Flipped(), run_hull_.Flipped());
  if (!rows_repeat && !columns_repeat) {
    run_key_ = key;
    run_hull_ = box;
    spent_ns_ = next_look_ns_ = 0;
  }
  run_hull_ = {{std::min(run_hull_.begin.from, box.begin.from),
                std::min(run_hull_.begin.to, box.begin.to)},
               {std::max(run_hull_.end.from, box.end.from),
                std::max(run_hull_.end.to, box.end.to)}};
  if (rows_repeat) return RoundColumns(run_hull_, whole.columns(), parts);
  if (columns_repeat) {
    return RoundColumns(run_hull_.Flipped(), whole.rows(), parts).Flipped();
  }
  return std::nullopt;
}

absl::StatusOr<bool> SemiLocal::Build(const PairKey& key, const Box& cover,
                                      RunContext& ctx) {
  constexpr size_t kMaxKnown = 4;
  if (std::max(cover.rows(), cover.columns()) >
      ctx.tuning().matrix.most_letters) {
    return false;
  }
  ASSIGN_OR_RETURN(const Children sides,
                   SymbolPair(grammar_, key.from, key.to, &ctx).Cut(cover));
  const PairKey part{sides.left, sides.right, key.costs, key.unit};
  BuildEstimate estimate{0, ctx.engine() == Engine::kHierarchy
                                ? std::numeric_limits<double>::infinity()
                                : 4 * spent_ns_};
  RETURN_IF_ERROR(matrices_->AddToEstimate(part, ctx, estimate));
  if (estimate.exceeded()) return false;
  const absl::StatusOr<SharedSeaweeds> matrix = matrices_->Get(part, ctx);
  if (absl::IsUnimplemented(matrix.status())) return false;
  RETURN_IF_ERROR(matrix.status());
  if (known_.size() == kMaxKnown) known_.erase(known_.begin());
  known_.push_back({key, cover, SeaweedOracle(**matrix)});
  spent_ns_ = next_look_ns_ = 0;
  return true;
}

absl::StatusOr<std::optional<int64_t>> SemiLocal::Distance(const PairKey& key,
                                                           const Box& box,
                                                           RunContext& ctx) {
  if (box.rows() == 0 || box.columns() == 0) return box.size();
  const auto answer = [&](const Known& known) {
    ctx.Count(&MatrixWork::matrices_used);
    return known.oracle.Distance(
        {box.begin - known.cover.begin, box.end - known.cover.begin});
  };
  const std::optional<Box> cover =
      Cover(key, box, ctx.engine() == Engine::kHierarchy);
  for (const Known& known : known_) {
    if (known.key == key && Spans(known.cover, box)) return answer(known);
  }
  if (!cover || spent_ns_ < next_look_ns_) return std::nullopt;
  // Estimating is not free, so it is tried again only after more has been
  // spent.
  next_look_ns_ = spent_ns_ * 1.1;
  ASSIGN_OR_RETURN(const bool built, Build(key, *cover, ctx));
  if (!built) return std::nullopt;
  return answer(known_.back());
}

}  // namespace stemma
