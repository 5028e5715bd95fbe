#include "core/unit/seaweed_matrices.h"

#include "core/base/status.h"
#include "core/model/symbol_pair.h"
#include "core/unit/flat.h"

namespace stemma {
namespace {

double PerLetter(const PairKey& key) {
  return key.costs == Costs::kIndel ? 1 : 2;
}

}  // namespace

absl::StatusOr<std::optional<Halves>> SeaweedMatrices::Halve(
    const PairKey& key, const MatrixTuning& tuning) {
  const Box box = key.box();
  const auto too_long = [&](const Symbol& symbol) {
    return !symbol.is_leaf() && symbol.size.In(key.unit) > tuning.leaf_letters;
  };
  if (!too_long(key.from) && !too_long(key.to)) return std::nullopt;
  const bool stacked =
      too_long(key.from) && (box.rows() >= box.columns() || !too_long(key.to));
  ASSIGN_OR_RETURN(const Children sides,
                   grammar_->Expand(stacked ? key.from : key.to));
  return Halves::Of(key, stacked, sides);
}

absl::StatusOr<SharedSeaweeds> SeaweedMatrices::Find(const PairKey& key) {
  if (const auto recent = cache_.Find(key)) return *recent;
  if (store_ == nullptr || !key.storable() || store_->empty()) return nullptr;
  ASSIGN_OR_RETURN(std::optional<Seaweeds> stored, store_->FindMatrix(key));
  if (!stored) return nullptr;
  return cache_.Add(key, std::make_shared<Seaweeds>(*std::move(stored)));
}

absl::StatusOr<SharedSeaweeds> SeaweedMatrices::Get(const PairKey& key,
                                                    RunContext& ctx) {
  std::unique_lock lock(mutex_);
  ASSIGN_OR_RETURN(SharedSeaweeds known, Find(key));
  if (known != nullptr) return known;
  RETURN_IF_ERROR(ctx.Tick());
  ASSIGN_OR_RETURN(const std::optional<Halves> halves,
                   Halve(key, ctx.tuning().matrix));
  Seaweeds matrix;
  if (halves) {
    lock.unlock();
    ASSIGN_OR_RETURN(matrix, Multiply(*halves, ctx));
  } else {
    ASSIGN_OR_RETURN(const Letters letters,
                     LettersOf(*grammar_, key.from, key.to, key.unit));
    lock.unlock();
    ctx.Count(&MatrixWork::combed_cells,
              key.box().rows() * key.box().columns());
    matrix = Comb(letters, key.costs, ctx.form());
  }
  lock.lock();
  ctx.Count(&MatrixWork::matrices_built);
  if (store_ != nullptr && key.storable()) {
    RETURN_IF_ERROR(store_->SaveMatrix(key, matrix));
  }
  return cache_.Add(key, std::make_shared<Seaweeds>(std::move(matrix)));
}

absl::StatusOr<Seaweeds> SeaweedMatrices::Multiply(const Halves& halves,
                                                   RunContext& ctx) {
  SharedSeaweeds first;
  SharedSeaweeds second;
  const auto get = [&](const PairKey& key,
                       SharedSeaweeds& matrix) -> absl::Status {
    ASSIGN_OR_RETURN(matrix, Get(key, ctx));
    return absl::OkStatus();
  };
  const Box box = halves.first.box();
  const double nanoseconds = static_cast<double>(box.rows() * box.columns()) *
                             ctx.tuning().ns.comb_cell;
  // Equal halves would be built twice side by side.
  RETURN_IF_ERROR(ctx.Fork(
      halves.first == halves.second ? -1 : nanoseconds,
      [&] { return get(halves.first, first); },
      [&] { return get(halves.second, second); }));
  ctx.Count(
      &TrackingWork::seaweeds_multiplied,
      first->per_letter() * (halves.stacked ? box.columns() : box.rows()));
  return (halves.stacked ? Stacked : SideBySide)(
      *first, *second, ctx.tuning().matrix.product_base);
}

absl::Status SeaweedMatrices::AddToEstimate(const PairKey& key,
                                            const RunContext& ctx,
                                            BuildEstimate& estimate) {
  if (!estimate.Admit(key)) return absl::OkStatus();
  ASSIGN_OR_RETURN(const auto known, Find(key));
  if (known != nullptr) return absl::OkStatus();
  const Tuning& tuning = ctx.tuning();
  const auto rows = static_cast<double>(key.box().rows());
  const auto columns = static_cast<double>(key.box().columns());
  estimate.nanoseconds +=
      PerLetter(key) * (rows + columns) * tuning.ns.push_seaweed;
  ASSIGN_OR_RETURN(const std::optional<Halves> halves,
                   Halve(key, tuning.matrix));
  if (!halves) {
    estimate.nanoseconds +=
        rows * columns * tuning.ns.comb_cell * PerLetter(key) / 2;
    return absl::OkStatus();
  }
  estimate.nanoseconds += PerLetter(key) * (halves->stacked ? columns : rows) *
                          tuning.ns.product_seaweed;
  RETURN_IF_ERROR(AddToEstimate(halves->first, ctx, estimate));
  return AddToEstimate(halves->second, ctx, estimate);
}

absl::Status SeaweedMatrices::Trace(const PairKey& key, const Box& box,
                                    int64_t distance, const Cell& origin,
                                    RunContext& ctx, Changes& changes) {
  if (distance == 0) return absl::OkStatus();
  if (distance == box.MaxCost(key.costs)) {
    AddShifted({box}, origin, changes);
    return absl::OkStatus();
  }
  ASSIGN_OR_RETURN(const std::optional<Halves> halves,
                   Halve(key, ctx.tuning().matrix));
  if (!halves) {
    ASSIGN_OR_RETURN(Letters letters,
                     LettersOf(*grammar_, key.from, key.to, key.unit));
    letters.from = {letters.from.begin() + box.begin.from,
                    letters.from.begin() + box.end.from};
    letters.to = {letters.to.begin() + box.begin.to,
                  letters.to.begin() + box.end.to};
    ASSIGN_OR_RETURN(const Changes local,
                     FlatAlign(letters, {distance, {}}, ctx));
    AddShifted(local, origin + box.begin, changes);
    return absl::OkStatus();
  }
  // `along` crosses the border between the halves, and `across` runs on it.
  int64_t Cell::*along = halves->stacked ? &Cell::from : &Cell::to;
  int64_t Cell::*across = halves->stacked ? &Cell::to : &Cell::from;
  Cell offset;
  offset.*along = halves->first.box().end.*along;
  const auto trace_second = [&](const Box& part, int64_t cost) {
    return Trace(halves->second, {part.begin - offset, part.end - offset}, cost,
                 origin + offset, ctx, changes);
  };
  if (box.end.*along <= offset.*along) {
    return Trace(halves->first, box, distance, origin, ctx, changes);
  }
  if (box.begin.*along >= offset.*along) return trace_second(box, distance);

  Split split{offset};
  {
    ASSIGN_OR_RETURN(const auto first, Get(halves->first, ctx));
    ASSIGN_OR_RETURN(const auto second, Get(halves->second, ctx));
    const std::vector<int32_t> before =
        DistancesFrom(*first, first->Vertex(box.begin));
    const std::vector<int32_t> after =
        DistancesTo(*second, second->Vertex(box.end - offset));
    for (split.cell.*across = box.begin.*across;; ++(split.cell.*across)) {
      if (split.cell.*across > box.end.*across) {
        return kInternal("the matrices disagree");
      }
      split.cost_before = before[first->Vertex(split.cell)];
      if (split.cost_before + after[second->Vertex(split.cell - offset)] ==
          distance) {
        break;
      }
    }
  }
  RETURN_IF_ERROR(Trace(halves->first, box.Until(split.cell), split.cost_before,
                        origin, ctx, changes));
  return trace_second(box.From(split.cell), distance - split.cost_before);
}

}  // namespace stemma
