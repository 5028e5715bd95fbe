#include "core/estimate/sampler.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/estimate/precision.h"
#include "core/unit/guide.h"

namespace stemma {
namespace {

// The most that a radius grows from one try to the next: the value that a wrong
// scale gives may be far off.
constexpr int64_t kScaleStep = 4;

// A value is at most the old text's length, and so no shift beyond half of that
// pays for itself.
bool HoldsEveryShift(int64_t radius, const Box& box) {
  return 2 * radius >= box.rows();
}

// At least `wanted`, if that can be of use.
int64_t RadiusFor(int64_t wanted, const Box& box) {
  return (std::min(wanted, box.rows() / 2) / kShiftBlock + 1) * kShiftBlock;
}

int64_t LeastRadius(const Box& box, const SamplingTuning& tuning) {
  return RadiusFor(box.MinCost() + 3 * tuning.leaf_letters, box);
}

// The largest value for which a radius is wide enough. Each step of shift costs
// 2 on many levels, so a shift beyond the radius would seldom lower it.
int64_t MostValue(int64_t radius, const Box& box,
                  const SamplingTuning& tuning) {
  return HoldsEveryShift(radius, box) ? box.size()
                                      : tuning.value_per_radius * radius;
}

// The value that the precision should suit. The work is the radius over the
// precision, and the radius is at least the difference in length.
int64_t ValueToResolve(int64_t value, const Box& box) {
  return std::max(value, 2 * box.MinCost());
}

int64_t PrecisionFor(int64_t value, const SamplingTuning& tuning) {
  const int64_t precision = tuning.samples == 0 ? 0 : value / tuning.samples;
  return precision > tuning.leaf_letters ? precision : 0;
}

}  // namespace

absl::Status Sampler::Load(const PairKey& key) {
  if (store_ == nullptr || store_->empty()) return absl::OkStatus();
  ASSIGN_OR_RETURN(const std::optional<SampleRoot> root,
                   store_->FindSampleRoot(key, seed_));
  if (!root || root->stretch <= 0) return absl::OkStatus();
  key_ = key;
  root_ = *root;
  cells_.clear();
  return absl::OkStatus();
}

absl::Status Sampler::Save() {
  for (const Symbol& side :
       {key_->from, key_->to, root_.base_from, root_.base_to}) {
    if (store_ == nullptr || Grammar::IsDraft(side)) return absl::OkStatus();
  }
  if (root_.cells == 0) {
    ASSIGN_OR_RETURN(root_.cells, store_->SaveSampleCells(cells_));
  }
  return store_->SaveSampleRoot(*key_, seed_, root_);
}

// Any alignment will do, so a small span is taken whole.
absl::StatusOr<Changes> Sampler::ChangesBetween(const Symbol& before,
                                                const Symbol& after,
                                                int64_t most, RunContext& ctx) {
  SymbolPair pair(grammar_, before, after, &ctx);
  ASSIGN_OR_RETURN(const Box span, pair.Trim());
  Changes changes;
  if (std::min(span.rows(), span.columns()) <= most) {
    AddChange(span, changes);
    return changes;
  }
  ASSIGN_OR_RETURN(const Box bytes, pair.InBytes(span));
  return GapBoxes(pair, bytes, ctx);
}

absl::StatusOr<bool> Sampler::UpdateCells(RunContext& ctx) {
  if (cells_.empty() && root_.cells != 0) {
    ASSIGN_OR_RETURN(std::optional<TreeCells> stored,
                     store_->FindSampleCells(root_.cells));
    if (stored) cells_ = *std::move(stored);
  }
  const SamplingTuning& tuning = ctx.tuning().sampling;
  const Box box = key_->box();
  // A scale may be off by twice as much as a new one, so that a value near the
  // border does not have every cell built again and again.
  const int64_t least_radius = LeastRadius(box, tuning);
  if (cells_.empty() || 2 * root_.radius < least_radius) return false;
  const int64_t most = ctx.tuning().guide.anchor_bytes;
  ASSIGN_OR_RETURN(const Changes old_side,
                   ChangesBetween(root_.base_from, key_->from, most, ctx));
  ASSIGN_OR_RETURN(const Changes new_side,
                   ChangesBetween(root_.base_to, key_->to, most, ctx));
  CarryCells(old_side, new_side, box.rows(), root_.scale(), tuning, cells_);
  const int64_t limit = 2 * MostValue(root_.radius, box, tuning);
  ASSIGN_OR_RETURN(root_.value, RootValue(*grammar_, *key_, root_.scale(),
                                          seed_, limit, cells_, ctx));
  return root_.value <= limit &&
         root_.precision * tuning.samples <=
             4 * ValueToResolve(root_.value, box) &&
         root_.radius <= kScaleStep * std::max(least_radius, root_.value);
}

absl::Status Sampler::BuildCells(RunContext& ctx) {
  const SamplingTuning& tuning = ctx.tuning().sampling;
  const Box box = key_->box();
  root_.radius = LeastRadius(box, tuning);
  // The value that the precision is made for.
  int64_t guess = std::max(2 * ValueToResolve(0, box),
                           tuning.samples * tuning.leaf_letters);
  while (true) {
    root_.precision = PrecisionFor(guess, tuning);
    cells_ = NewCells(box.rows(), root_.scale(), tuning);
    const int64_t limit = MostValue(root_.radius, box, tuning);
    ASSIGN_OR_RETURN(root_.value, RootValue(*grammar_, *key_, root_.scale(),
                                            seed_, limit, cells_, ctx));
    if (root_.value > limit) {
      // A cell that was left unbuilt means that the value is only a floor.
      guess = cells_.back().values.empty()
                  ? kScaleStep * limit
                  : std::min(kScaleStep * limit, root_.value * 3 / 2);
      root_.radius = RadiusFor(guess / tuning.value_per_radius, box);
      continue;
    }
    const int64_t value = ValueToResolve(root_.value, box);
    if (root_.precision * tuning.samples <= 2 * value) return absl::OkStatus();
    guess = std::max(value, guess / (kScaleStep * kScaleStep));
  }
}

absl::Status Sampler::Refresh(RunContext& ctx) {
  ASSIGN_OR_RETURN(root_.carried, UpdateCells(ctx));
  if (!root_.carried) RETURN_IF_ERROR(BuildCells(ctx));
  root_.base_from = key_->from;
  root_.base_to = key_->to;
  root_.drift = 0;
  root_.cells = 0;
  root_.stretch = StretchOf(cells_, ctx.tuning().sampling);
  return absl::OkStatus();
}

Bounds Sampler::LikelyDistance() const {
  Bounds tree = LikelyValues(root_.value, root_.precision);
  // A cell's corners may add an eighth to its values, and its wear may add
  // another or hide one.
  if (root_.carried) tree = {tree.lower * 64 / 81, tree.upper * 9 / 8};
  // Every cell has the shifts of half the radius. If an optimal alignment needs
  // more, then the distance is more than that.
  const int64_t least = std::min(
      (tree.lower + root_.stretch - 1) / root_.stretch, root_.radius / 2);
  const Box box = key_->box();
  const int64_t upper = std::clamp(tree.upper + root_.drift, box.MinCost(),
                                   box.MaxCost(Costs::kLevenshtein));
  return {std::clamp(least - root_.drift, box.MinCost(), upper), upper};
}

absl::StatusOr<SampledDistance> Sampler::Update(const Symbol& from,
                                                const Symbol& to,
                                                RunContext& ctx) {
  const PairKey next = PairKey::Of(from, to, ctx.options());
  if (next.box().size() > ctx.tuning().max_letters) {
    return kTooLarge(
        "sampling takes texts of %d letters in all, and these have %d",
        ctx.tuning().max_letters, next.box().size());
  }
  if (key_ && key_->unit != next.unit) *this = Sampler(grammar_, store_, seed_);
  const int64_t patience = key_ ? root_.value / (2 * root_.stretch) : 0;
  for (Symbol PairKey::*side : {&PairKey::from, &PairKey::to}) {
    if (!key_ || *key_.*side == next.*side) continue;
    ASSIGN_OR_RETURN(const Changes changes,
                     ChangesBetween(*key_.*side, next.*side, patience, ctx));
    for (const Box& change : changes) {
      root_.drift += change.MaxCost(Costs::kLevenshtein);
    }
  }
  const bool due = !key_ || root_.drift > patience;
  key_ = next;
  if (const absl::Status status = due ? Refresh(ctx) : absl::OkStatus();
      !status.ok()) {
    *this = Sampler(grammar_, store_, seed_);
    return status;
  }
  return SampledDistance{root_.value, LikelyDistance(), root_.precision};
}

}  // namespace stemma
