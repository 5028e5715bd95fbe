#include <array>

#include "cli/operands.h"
#include "cli/render/style.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunStatus(Context& context) {
  constexpr std::array kStates = {"unchanged", "modified", "missing"};
  std::vector<Operand> operands;
  for (const std::string& word : context.arguments().All("DOC")) {
    operands.push_back(ReadOperand(context, word));
  }
  ASSIGN_OR_RETURN(const auto files, context.service().Status(operands));
  JsonArray entries;
  std::string lines;
  for (const auto& [document, state] : files) {
    const char* word = kStates[static_cast<size_t>(state)];
    entries.Add(JsonObject()
                    .String("document", document.name)
                    .Number("head", document.head)
                    .String("state", word)
                    .str());
    absl::StrAppendFormat(
        &lines, "%s\t%s\n",
        Styled(word, Style::kRemoved,
               context.colour() && state != FileStatus::State::kUnchanged),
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
