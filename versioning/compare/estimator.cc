#include "versioning/compare/estimator.h"

#include "core/base/status.h"
#include "core/estimate/estimate.h"

namespace stemma {
namespace {

Bounds InValues(const Bounds& distance, const Comparator::Prepared& prepared) {
  return {prepared.translator->ValueOf(distance.lower, prepared.translation),
          prepared.translator->ValueOf(distance.upper, prepared.translation)};
}

}  // namespace

absl::StatusOr<ValueEstimate> Estimator::Sample(
    const Comparator::Prepared& prepared) {
  const DistanceOptions options = comparator_.options().Unlimited();
  if (options.weights != nullptr || options.costs != Costs::kLevenshtein) {
    return kInvalid("sampling estimates only the Levenshtein distance");
  }
  const auto& [from, to] = prepared.translation.letters;
  RunContext ctx(&options);
  ASSIGN_OR_RETURN(const SampledDistance sampled,
                   prepared.translator->sampler(*seed_).Update(from, to, ctx));
  comparator_.AddWork(ctx.work());
  return ValueEstimate{InValues(sampled.likely, prepared),
                       sampled.tree_distance};
}

absl::StatusOr<ValueEstimate> Estimator::Between(const Text& from,
                                                 const Text& to) {
  ASSIGN_OR_RETURN(const Comparator::Prepared prepared,
                   comparator_.Prepare(from, to));
  if (seed_) return Sample(prepared);
  const absl::StatusOr<Estimate> estimate = EstimateDistance(
      prepared.translator->grammar(), prepared.translation.letters.left,
      prepared.translation.letters.right, comparator_.options());
  RETURN_IF_ERROR(prepared.translator->TranslateTimeout(estimate.status(),
                                                        prepared.translation));
  comparator_.AddWork(estimate->work);
  return ValueEstimate{InValues(estimate->bounds, prepared)};
}

absl::StatusOr<ValueEstimate> Estimator::UpdateStored(const Text& from,
                                                      const Text& to,
                                                      const Sides& earlier) {
  ASSIGN_OR_RETURN(const Comparator::Prepared prepared,
                   comparator_.Prepare(from, to));
  Sampler& sampler = prepared.translator->sampler(*seed_);
  RETURN_IF_ERROR(sampler.Load(
      PairKey::Of(earlier.from, earlier.to, comparator_.options())));
  ASSIGN_OR_RETURN(const ValueEstimate estimate, Sample(prepared));
  RETURN_IF_ERROR(sampler.Save());
  return estimate;
}

}  // namespace stemma
