// Unified diffs as edit scripts.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "versioning/history/operation.h"

namespace stemma {

struct Hunk {
  int64_t line = 0;      // In the patch.
  int64_t old_line = 0;  // Where it says that it starts, from 0.
  // Each with its sign, one of " -+", and its line end if it has one.
  std::vector<std::string> lines;
};

// The changes to one file.
struct FilePatch {
  std::string path;
  std::vector<Hunk> hunks;
};

// Whether a script is a unified diff rather than JSON Lines.
bool LooksLikePatch(std::string_view text);

// Text outside the hunks is skipped, and so is a CR that was added to every
// line. Errors: InvalidArgument, naming the line.
absl::StatusOr<std::vector<FilePatch>> ParsePatch(std::string_view text);

// The replacements that apply a patch to `text`: its only file's, or those of
// the file of that name. A hunk may be up to 10,000 lines from where it says,
// and may have LF where the text has CRLF.
// Errors: InvalidArgument, naming the first hunk that does not fit.
absl::StatusOr<std::vector<Operation>> PatchOperations(
    Grammar& grammar, const Text& text, const std::vector<FilePatch>& patch);

}  // namespace stemma
