#include "cli/command.h"
#include "cli/context.h"
#include "core/base/status.h"
#include "versioning/history/revision.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunCat(Context& context) {
  ASSIGN_OR_RETURN(Store * store, context.ReadStore());
  ASSIGN_OR_RETURN(const Revision revision,
                   Resolve(*store, context.arguments().Get("REV")));
  Output& out = context.out();
  RETURN_IF_ERROR(
      StreamOriginal(store->grammar(), revision.AsText(),
                     [&](std::string_view piece) { return out(piece); }));
  return Answer::kDone;
}

}  // namespace

Command CatCommand() {
  return {"cat",
          "Print a version's exact bytes",
          "cat charter.md@1",
          {{"REV", "The version, or a fragment such as DOC@3[100:200]"}},
          {},
          RunCat,
          Printing::kRaw};
}

}  // namespace stemma
