#include "cli/command.h"
#include "cli/context.h"
#include "core/base/status.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunGc(Context& context) {
  const StoreFolder files = context.Options().Files();
  const int64_t before = files.DiskBytes();
  RETURN_IF_ERROR(context.CollectGarbage());
  const int64_t after = files.DiskBytes();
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
