#include <array>

#include "absl/strings/str_replace.h"
#include "cli/command.h"
#include "cli/context.h"
#include "core/base/status.h"
#include "storage/format_file.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunStats(Context& context) {
  ASSIGN_OR_RETURN(Store * store, context.ReadStore());
  ASSIGN_OR_RETURN(const std::vector<Document> documents,
                   store->catalog().ListDocuments());
  ASSIGN_OR_RETURN(const std::vector<TrackedPair> pairs,
                   store->catalog().ListTracked());
  int64_t versions = 0;
  for (const Document& document : documents) versions += document.versions;
  const Counters& counters = store->transaction().counters();
  const std::array<std::pair<const char*, int64_t>, 8> figures = {
      {{"format", kFormatVersion},
       {"documents", std::ssize(documents)},
       {"versions", versions},
       {"rules", counters.rules},
       {"text_bytes", counters.text_bytes},
       {"tracked_pairs", std::ssize(pairs)},
       {"alignment_bytes", store->alignments().bytes()},
       {"disk_bytes", context.Options().Files().DiskBytes()}}};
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
