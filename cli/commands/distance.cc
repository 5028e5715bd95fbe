#include "cli/comparing.h"
#include "cli/estimating.h"
#include "cli/operands.h"
#include "core/base/status.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunDistance(Context& context) {
  ASSIGN_OR_RETURN(const std::optional<Decimal> max, ReadMax(context));
  ASSIGN_OR_RETURN(const TextPair pair, LoadTextPair(context));
  ASSIGN_OR_RETURN(Comparator comparator,
                   MakeComparator(context, *pair.store, Pairs::kOne));
  ASSIGN_OR_RETURN(const std::optional<uint64_t> seed, ReadSeed(context));
  if (context.arguments().Has("--estimate")) {
    if (max) return kInvalid("give either --estimate or --max");
    RETURN_IF_ERROR(NoteForms(context, pair, comparator.metric()));
    ASSIGN_OR_RETURN(const Guess guess,
                     Estimator(&comparator, seed).Between(pair.from, pair.to));
    JsonObject result;
    Explain(context, comparator, AddGuess(result, comparator.metric(), guess));
    context.Print(FormatGuess(comparator.metric(), guess.bounds), result);
    return Answer::kDone;
  }
  const absl::StatusOr<std::optional<int64_t>> distance =
      comparator.Distance(pair.from, pair.to, LimitOf(max, comparator));
  // Sampling the texts would double the time of a stored answer.
  if (comparator.work().pieces_reused == 0) {
    RETURN_IF_ERROR(NoteForms(context, pair, comparator.metric()));
  }
  RETURN_IF_ERROR(distance.status());
  return PrintDistance(context, comparator, *distance, max.value_or(Decimal()));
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
