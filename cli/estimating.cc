#include "cli/estimating.h"

namespace stemma {
namespace {

// The lower end first: a higher value is a lower score.
std::pair<std::string, std::string> Ends(const Metric& metric,
                                         const Bounds& values) {
  return {metric.Format(metric.scores() ? values.upper : values.lower),
          metric.Format(metric.scores() ? values.lower : values.upper)};
}

}  // namespace

OptionSpecs EstimateOptions(const std::string& help) {
  return {{"--estimate", "", help},
          {"--seed", "N", "The seed of --engine sampling; the default is 0"}};
}

absl::StatusOr<std::optional<uint64_t>> ReadSeed(Context& context,
                                                 bool sampling) {
  const Arguments& arguments = context.arguments();
  ASSIGN_OR_RETURN(const std::optional<int64_t> seed,
                   arguments.Count("--seed"));
  if (!arguments.Has("--estimate") ||
      !(sampling || arguments.Get("--engine") == "sampling")) {
    if (seed) return kInvalid("--seed goes with --estimate --engine sampling");
    return std::nullopt;
  }
  if (!context.json()) {
    context.Note(
        "sampling is probabilistic: the distance is very likely in this range, "
        "but not certain to be");
  }
  return seed.value_or(0);
}

std::string FormatEstimate(const Metric& metric, const Bounds& values) {
  const auto [lower, upper] = Ends(metric, values);
  return lower + ".." + upper;
}

JsonObject& AddEstimate(JsonObject& object, const Metric& metric,
                        const std::optional<ValueEstimate>& estimate) {
  if (!estimate) return object.Raw("lower", "null").Raw("upper", "null");
  const auto [lower, upper] = Ends(metric, estimate->bounds);
  object.Raw("lower", lower).Raw("upper", upper);
  if (!estimate->tree_distance) return object;
  return object.Bool("probabilistic", true)
      .Number("tree_distance", estimate->tree_distance);
}

}  // namespace stemma
