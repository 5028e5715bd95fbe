#include "cli/comparing.h"
#include "cli/estimating.h"
#include "cli/operands.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunDistance(Context& context) {
  ASSIGN_OR_RETURN(CompareSettings settings, ReadSettings(context));
  ASSIGN_OR_RETURN(settings.seed, ReadSeed(context));
  if (settings.estimate && settings.max) {
    return kInvalid("give either --estimate or --max");
  }
  ASSIGN_OR_RETURN(const Measurement result,
                   context.service().Distance(ReadPair(context), settings));
  if (!result.estimate) return PrintDistance(context, settings, result.value);
  JsonObject object;
  PrintExplained(
      context, settings,
      FormatEstimate(settings.metric, result.estimate->bounds) + "\n",
      AddEstimate(object, settings.metric, result.estimate));
  return Answer::kDone;
}

}  // namespace

Command DistanceCommand() {
  return {"distance",
          "Print the exact edit distance between two texts",
          "distance charter.md@1 charter.md@2",
          PairOperands(),
          EstimateOptions("Print LOWER..UPPER, bounds that are quick to find") +
              PairOptions(),
          RunDistance};
}

}  // namespace stemma
