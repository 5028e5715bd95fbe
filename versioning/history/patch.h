// Reading unified diffs: alone, joined, or inside mails and logs.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"

namespace stemma {

struct Hunk {
  int64_t line = 0;  // Of its header, in the patch.
  // Where it says that it starts before and after the change, from 0.
  int64_t old_line = 0;
  int64_t new_line = 0;
  // Each with its sign, one of " -+", and its line end if it has one.
  std::vector<std::string> lines;

  // The text that it expects, and the text that it leaves.
  std::string OldText() const;
  std::string NewText() const;
};

// One change to one file. A series has one for each commit that touches it.
struct FilePatch {
  enum class Kind { kChange, kCreate, kDelete, kRename, kCopy };

  Kind kind = Kind::kChange;
  int64_t line = 0;  // Of its header, in the patch.
  // The mail or log entry that it is in, from 1. Outside any, 0.
  int64_t commit = 0;
  // Without prefixes such as "a/". Both are empty for hunks with no header. A
  // change has two names if it compares two files, as `diff f.orig f` does.
  std::string old_name;
  std::string new_name;
  bool from_git = false;
  bool dated = false;     // Its header has the timestamps of `diff`.
  bool added_cr = false;  // Every line ended in a CR, which has been dropped.
  // Set if it cannot be applied, being binary or in another format. That is an
  // error only for the file that it changes.
  absl::Status obstacle;
  std::vector<Hunk> hunks;
};

struct Patch {
  std::vector<FilePatch> files;  // In order.
  // The lines of diffs that commit messages and cover letters only quote.
  std::vector<int64_t> quoted;
};

// Gives nothing if `bytes` do not look like a diff of any format. They may be
// in any encoding that has ASCII as a part. Text around the diffs is skipped.
// Errors: InvalidArgument, naming the line. Cost: linear.
absl::StatusOr<std::optional<Patch>> ParsePatch(std::string_view bytes);

}  // namespace stemma
