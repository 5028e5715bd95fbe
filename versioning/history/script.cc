#include "versioning/history/script.h"

#include <algorithm>

#include "core/base/status.h"
#include "versioning/history/edit_script.h"
#include "versioning/history/patch_apply.h"
#include "versioning/history/patch_choice.h"

namespace stemma {
namespace {

absl::StatusOr<std::vector<std::string>> ApplyOwnChanges(
    Store& store, Lineage& lineage, const Patch& patch, const Stamp& stamp,
    const ScriptOptions& options, VersionMade made) {
  std::vector<std::string> names = {lineage.tip().document.name};
  if (!options.source_name.empty()) names.push_back(options.source_name);
  ASSIGN_OR_RETURN(ChosenChanges chosen, ChooseChanges(patch, names));
  ASSIGN_OR_RETURN(
      const std::vector<std::string> notes,
      ApplyPatch(store, lineage, chosen.files, stamp, options.each, made));
  chosen.notes.insert(chosen.notes.end(), notes.begin(), notes.end());
  return std::move(chosen.notes);
}

// Names the file before a fault of the script, but not before one of the store.
absl::Status InScriptFile(const absl::Status& status, const std::string& file) {
  const bool own = absl::IsInvalidArgument(status) ||
                   absl::IsNotFound(status) || absl::IsOutOfRange(status) ||
                   absl::IsFailedPrecondition(status);
  return own && !file.empty() ? WithContext(status, file) : status;
}

absl::StatusOr<Script> ParseEitherKind(std::string bytes) {
  // A patch of a file in another encoding is not text, and is kept as it is.
  ASSIGN_OR_RETURN(Decoded decoded, Decode(std::move(bytes)));
  std::string_view text = decoded.text;
  if (text.starts_with(kUtf8Mark)) text.remove_prefix(kUtf8Mark.size());
  const size_t start = text.find_first_not_of(" \t\r\n");
  const bool like_json = start == std::string_view::npos || text[start] == '{';
  Script script;
  if (!like_json || text.find("\n@@ -") != std::string_view::npos) {
    ASSIGN_OR_RETURN(script.patch, ParsePatch(text));
    if (script.patch) return script;
  }
  absl::StatusOr<std::vector<Operation>> operations =
      ParseScript(std::move(decoded.text));
  if (!operations.ok() && !like_json && HintOf(operations.status()).empty()) {
    return WithHint(operations.status(),
                    "a script has one JSON object a line, or is a unified diff "
                    "whose lines are not indented");
  }
  ASSIGN_OR_RETURN(script.operations, std::move(operations));
  return script;
}

}  // namespace

absl::StatusOr<Script> ParseScriptOrPatch(std::string bytes,
                                          const std::string& file) {
  absl::StatusOr<Script> script = ParseEitherKind(std::move(bytes));
  RETURN_IF_ERROR(InScriptFile(script.status(), file));
  script->file = file;
  return script;
}

absl::StatusOr<std::vector<std::string>> ApplyScript(
    Store& store, Lineage& lineage, const Script& script, const Stamp& stamp,
    const ScriptOptions& options, VersionMade made) {
  const int64_t parent = lineage.tip().version.number;
  double calls = 0;
  absl::StatusOr<std::vector<std::string>> result = std::vector<std::string>();
  if (script.patch) {
    result = ApplyOwnChanges(store, lineage, *script.patch, stamp, options,
                             [&](double share) {
                               ++calls;
                               return made(share);
                             });
    RETURN_IF_ERROR(InScriptFile(result.status(), script.file));
  } else {
    const auto total = static_cast<double>(script.operations.size());
    RETURN_IF_ERROR(
        InScriptFile(Edit(store, lineage, script.operations, stamp,
                          options.each, [&] { return made(++calls / total); }),
                     script.file));
  }
  if (!lineage.started()) {
    RETURN_IF_ERROR(lineage.Append(lineage.tip().version.content, stamp,
                                   MadeBy::kOneWayEdits));
  } else if (lineage.tip().version.number == parent) {
    result->emplace_back(
        !script.patch && script.operations.empty()
            ? "the script is empty, so no version was made"
            : "nothing in the text changes, so no version was made");
  }
  if (calls == 0) RETURN_IF_ERROR(made(1));
  return result;
}

}  // namespace stemma
