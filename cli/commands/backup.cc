#include "storage/backup.h"

#include "cli/command.h"
#include "cli/context.h"
#include "core/base/status.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunBackup(Context& context) {
  const std::string folder = context.arguments().Get("DIR");
  RETURN_IF_ERROR(BackUp(context.Options().Files(), folder));
  context.Print(Printable(folder),
                JsonObject()
                    .String("backup", folder)
                    .Number("bytes", StoreFolder(folder).DiskBytes()));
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
