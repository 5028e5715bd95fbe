// File names as the headers of diffs write them.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace stemma {

// What follows "--- " or "+++ ".
struct DiffLabel {
  std::string name;    // Empty for /dev/null.
  bool dated = false;  // It has a timestamp, so it was a file on a disk.
  bool epoch = false;  // The timestamp is that of `diff -N` for no file.
};

// The name may be quoted as in C, and ends at a tab or at a timestamp.
DiffLabel ParseDiffLabel(std::string_view text);

// The file before and after a change.
using NamePair = std::pair<std::string, std::string>;

// Reads "a/my file b/my file". Names may hold the separator, so this takes the
// split at which they end most alike.
std::optional<NamePair> SplitNames(std::string_view text,
                                   std::string_view separator);

// Drops the folders that only tell the sides apart: "old/src/f" and "new/src/f"
// both give "src/f", and "a/f" and "b/g" give "f" and "g".
NamePair WithoutSidePrefixes(const NamePair& names);

}  // namespace stemma
