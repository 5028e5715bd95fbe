// Sorted lists of paths, which snapshots are made of.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace stemma {

// With git's numbers.
enum class FileMode : uint32_t {
  kFile = 0100644,
  kExecutable = 0100755,
  kLink = 0120000,
  kSubmodule = 0160000,
};

// What a folder holds at a path. The path is the entry's own: any bytes, and
// not always the name that the document has now.
struct FolderEntry {
  uint64_t document = 0;  // Its id; 0 for a link or a submodule.
  int64_t version = 0;
  FileMode mode = FileMode::kFile;
  std::string target;  // A link's text, or a submodule's commit id.

  bool is_file() const { return document != 0; }
  friend bool operator==(const FolderEntry&, const FolderEntry&) = default;
};

struct PathChange {
  std::string path;
  std::optional<FolderEntry> entry;  // Nothing removes the path.

  friend bool operator==(const PathChange&, const PathChange&) = default;
};

using FolderListing = std::vector<std::pair<std::string, FolderEntry>>;

// A path that differs between two listings.
struct PathDifference {
  std::string path;
  std::optional<FolderEntry> before;
  std::optional<FolderEntry> after;

  friend bool operator==(const PathDifference&,
                         const PathDifference&) = default;
};

std::vector<PathDifference> CompareListings(const FolderListing& before,
                                            const FolderListing& after);

// Sorts a listing whose first `sorted` entries are in order, as are the rest.
// Of two entries for one path, the earlier stays.
void MergeListing(FolderListing& listing, int64_t sorted);

// The changes of both sorted lists. Where they share a path, `later` holds.
std::vector<PathChange> ComposeChanges(std::vector<PathChange> earlier,
                                       std::vector<PathChange> later);

// The bytes of a sorted list; docs/format.md gives their layout.
std::string EncodePaths(std::span<const PathChange> list);
// Nothing if the bytes are malformed, or the paths out of order.
std::optional<std::vector<PathChange>> DecodePaths(std::string_view bytes);

}  // namespace stemma
