#include "core/base/status.h"

#include <array>

#include "cli/command.h"
#include "cli/context.h"
#include "cli/operands.h"
#include "cli/render/style.h"
#include "versioning/service/file_commit.h"
#include "versioning/service/working_files.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunStatus(Context& context) {
  constexpr std::array kStates = {"unchanged", "modified", "missing"};
  ASSIGN_OR_RETURN(Store * store, context.ReadStore());
  std::vector<Document> documents;
  for (const std::string& operand : context.arguments().All("DOC")) {
    ASSIGN_OR_RETURN(const Revision revision,
                     ResolveFileOrVersion(context, *store, operand));
    documents.push_back(revision.document);
  }
  if (documents.empty()) {
    ASSIGN_OR_RETURN(documents, store->catalog().ListDocuments());
  }
  const std::filesystem::path folder = WorkingFolder(context);
  JsonArray entries;
  std::string lines;
  for (const Document& document : documents) {
    ASSIGN_OR_RETURN(const Version head,
                     store->catalog().GetVersion(document, document.head));
    ASSIGN_OR_RETURN(
        const FileState state,
        CompareFile(store->grammar(), head.content, folder / document.name));
    if (state == FileState::kModified) {
      ASSIGN_OR_RETURN(
          const std::optional<std::string> note,
          ExplainStale(*store, {document, head}, folder / document.name));
      if (note) context.Note(*note);
    }
    const char* word = kStates[static_cast<size_t>(state)];
    entries.Add(JsonObject()
                    .String("document", document.name)
                    .Number("head", document.head)
                    .String("state", word)
                    .str());
    absl::StrAppendFormat(
        &lines, "%s\t%s\n",
        Styled(word, Style::kRemoved,
               context.colour() && state != FileState::kUnchanged),
        Printable(document.name));
  }
  context.PrintLines(lines, JsonObject().Raw("documents", entries.str()));
  return Answer::kDone;
}

}  // namespace

Command StatusCommand() {
  return {"status", "Say which documents' files differ from their heads",
          "status", {{"DOC", "The documents; the default is all", true, true}},
          {},       RunStatus};
}

}  // namespace stemma
