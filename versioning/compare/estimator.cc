#include "versioning/compare/estimator.h"

#include "core/base/status.h"
#include "core/estimate/estimate.h"

namespace stemma {
namespace {

Bounds InValues(const Bounds& distance, const Comparator::Viewed& viewed) {
  return {viewed.lens->ValueOf(distance.lower, viewed.view),
          viewed.lens->ValueOf(distance.upper, viewed.view)};
}

}  // namespace

absl::StatusOr<Guess> Estimator::Sample(const Comparator::Viewed& viewed) {
  const DistanceOptions options = comparator_.options().Unlimited();
  if (options.weights != nullptr || options.costs != Costs::kLevenshtein) {
    return kInvalid("sampling estimates only the Levenshtein distance");
  }
  const auto& [from, to] = viewed.view.letters;
  RunContext ctx(&options);
  ASSIGN_OR_RETURN(const int64_t value,
                   viewed.lens->sampler(*seed_).Update(from, to, ctx));
  comparator_.AddWork(ctx.work());
  const Box box = PairKey::Of(from, to, options).box();
  return Guess{InValues(Sampler::LikelyDistance(value, box), viewed), value};
}

absl::StatusOr<Guess> Estimator::Between(const Text& from, const Text& to) {
  ASSIGN_OR_RETURN(const Comparator::Viewed viewed, comparator_.Look(from, to));
  if (seed_) return Sample(viewed);
  const absl::StatusOr<Estimate> estimate =
      EstimateDistance(viewed.lens->grammar(), viewed.view.letters.left,
                       viewed.view.letters.right, comparator_.options());
  RETURN_IF_ERROR(viewed.lens->Restate(estimate.status(), viewed.view));
  comparator_.AddWork(estimate->work);
  return Guess{InValues(estimate->bounds, viewed)};
}

absl::StatusOr<Guess> Estimator::Keep(const Text& from, const Text& to,
                                      const Sides& earlier) {
  ASSIGN_OR_RETURN(const Comparator::Viewed viewed, comparator_.Look(from, to));
  Sampler& sampler = viewed.lens->sampler(*seed_);
  RETURN_IF_ERROR(sampler.Load(
      PairKey::Of(earlier.from, earlier.to, comparator_.options())));
  ASSIGN_OR_RETURN(const Guess guess, Sample(viewed));
  RETURN_IF_ERROR(sampler.Save());
  return guess;
}

}  // namespace stemma
