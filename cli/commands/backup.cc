#include "cli/context.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunBackup(Context& context) {
  const std::string folder = context.arguments().Get("DIR");
  ASSIGN_OR_RETURN(const int64_t bytes, context.service().BackUp(folder));
  context.Print(Printable(folder),
                JsonObject().String("backup", folder).Number("bytes", bytes));
  return Answer::kDone;
}

}  // namespace

Command BackupCommand() {
  return {"backup",
          "Copy the store as it is now, even while it is in use",
          "backup /mnt/safe/2024-05-01",
          {{"DIR", "A new or empty folder, which --store DIR then opens"}},
          {},
          RunBackup};
}

}  // namespace stemma
