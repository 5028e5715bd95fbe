#include <array>

#include "cli/folders.h"
#include "cli/operands.h"
#include "cli/render/style.h"

namespace stemma {
namespace {

using FileState = FileStatus::State;

std::string_view WordFor(FileState state) {
  constexpr std::array<std::string_view, 5> kWords = {
      "unchanged", "modified", "missing", "new", "merging"};
  return kWords[static_cast<size_t>(state)];
}

JsonObject StatusJson(const std::vector<FileStatus>& files) {
  JsonArray entries;
  std::vector<std::string> fresh;
  for (const auto& [document, state] : files) {
    if (state == FileState::kNew) {
      fresh.push_back(document.name);
      continue;
    }
    entries.Add(JsonObject()
                    .String("document", document.name)
                    .Number("head", document.head)
                    .String("state", WordFor(state))
                    .str());
  }
  return JsonObject()
      .Raw("documents", entries.str())
      .Raw("new", JsonStrings(fresh));
}

// For a person, the unchanged files of a whole folder are only counted.
void PrintStatus(Context& context, const std::vector<FileStatus>& files) {
  const bool brief = context.on_terminal() && !context.arguments().Has("DOC");
  Output& out = context.out();
  int64_t unchanged = 0;
  for (const auto& [document, state] : files) {
    if (state == FileState::kUnchanged && brief) {
      ++unchanged;
      continue;
    }
    const std::string_view word = WordFor(state);
    out.Write(Styled(word,
                     state == FileState::kNew ? Style::kAdded : Style::kRemoved,
                     context.colour() && state != FileState::kUnchanged));
    out.Write(brief ? std::string(10 - word.size(), ' ') : "\t");
    out.WriteLine(PrintablePath(document.name));
  }
  if (unchanged == 0) return;
  out.WriteLine(Counted(unchanged, "document") + " unchanged");
}

absl::StatusOr<Answer> RunStatus(Context& context) {
  std::vector<Operand> operands;
  for (const std::string& word : context.arguments().All("DOC")) {
    operands.push_back(ReadOperand(context, word));
  }
  ASSIGN_OR_RETURN(const auto files, context.service().Status(operands));
  if (context.json()) {
    context.PrintLines("", StatusJson(files));
  } else {
    PrintStatus(context, files);
  }
  return Answer::kDone;
}

}  // namespace

Command StatusCommand() {
  return {"status",
          "Say which files are new, or differ from their heads",
          "status",
          {{"DOC", "Documents or folders; the default is all", true, true}},
          {},
          RunStatus};
}

}  // namespace stemma
