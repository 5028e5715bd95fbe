// What `edit` takes: operations or a patch, told apart by their content.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "versioning/history/edit.h"
#include "versioning/history/patch.h"

namespace stemma {

struct Script {
  std::vector<Operation> operations;
  std::optional<Patch> patch;  // If set, there are no operations.
  std::string file;            // For messages; empty if it came from none.
};

// Reads a file of JSON Lines, or a patch.
// Errors: those of ParseScript and ParsePatch, after the `file`.
absl::StatusOr<Script> ParseScriptOrPatch(std::string bytes,
                                          const std::string& file = {});

struct ScriptOptions {
  // A version for every operation or changed stretch, instead of one for all.
  bool each = false;
  // The document that the tip comes from, if that is another. A patch may know
  // the text by this name.
  std::string source_name;
};

// Appends the script's result, and gives notes for the user. A script that
// changes nothing makes no version, unless the document has none yet; `made` is
// then called once all the same.
// Errors: those of Edit, ChooseChanges and ApplyPatch.
absl::StatusOr<std::vector<std::string>> ApplyScript(
    Store& store, Lineage& lineage, const Script& script, const Stamp& stamp,
    const ScriptOptions& options, VersionMade made);

}  // namespace stemma
