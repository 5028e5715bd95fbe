#include "absl/strings/str_replace.h"
#include "cli/context.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunStats(Context& context) {
  ASSIGN_OR_RETURN(const auto figures, context.service().Stats());
  std::string lines;
  JsonObject object;
  for (const auto& [name, figure] : figures) {
    absl::StrAppendFormat(&lines, "%-17s%d\n",
                          absl::StrReplaceAll(name, {{"_", " "}}), figure);
    object.Number(name, figure);
  }
  context.PrintLines(lines, object);
  return Answer::kDone;
}

}  // namespace

Command StatsCommand() {
  return {"stats", "Say how much the store holds", "stats", {}, {}, RunStats};
}

}  // namespace stemma
