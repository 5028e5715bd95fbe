#include "cli/context.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunGc(Context& context) {
  ASSIGN_OR_RETURN(const auto bytes, context.service().CollectGarbage());
  const auto [before, after] = bytes;
  context.Print(
      absl::StrFormat("the store went from %d to %d bytes", before, after),
      JsonObject().Number("bytes_before", before).Number("bytes_after", after));
  return Answer::kDone;
}

}  // namespace

Command GcCommand() {
  return {"gc", "Erase what no document uses, and repack the rest",
          "gc", {},
          {},   RunGc};
}

}  // namespace stemma
