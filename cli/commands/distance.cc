#include "cli/comparing.h"
#include "cli/operands.h"
#include "core/base/status.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> Run(Context& context) {
  ASSIGN_OR_RETURN(const std::optional<Decimal> max, ReadMax(context));
  ASSIGN_OR_RETURN(const TextPair pair, LoadTextPair(context));
  ASSIGN_OR_RETURN(Comparator comparator,
                   MakeComparator(context, *pair.store, Pairs::kOne));
  ASSIGN_OR_RETURN(
      const std::optional<int64_t> distance,
      comparator.Distance(pair.from, pair.to, LimitOf(max, comparator)));
  return PrintDistance(context, comparator, distance, max.value_or(Decimal()));
}

}  // namespace

Command DistanceCommand() {
  return {"distance",
          "Print the exact edit distance between two texts",
          "distance charter.md@1 charter.md@2",
          PairOperands(),
          PairOptions(),
          Run};
}

}  // namespace stemma
