// Changing files under the working folder, and nowhere else. Each part of a
// path is opened from the one above it, and no link is ever followed.
#pragma once

#include <sys/types.h>

#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "storage/files.h"
#include "storage/path_list.h"
#include "versioning/folder/scan.h"
#include "versioning/text/encoding.h"

namespace stemma {

// Writes all that `source` gives. Errors: Unavailable, naming `name`; the
// source's.
absl::Status WriteBuffered(int fd, TextSource source, const std::string& name);

// The permissions, executable for the owner and for whoever may read.
inline mode_t WithExecutableBits(mode_t mode) {
  return (mode & 0666) | 0100 | (mode & 0444) >> 2;
}

// Paths are from the root. Errors: FailedPrecondition for one that it does not
// allow; Unavailable, also for a link on the way.
class FolderWriter {
 public:
  explicit FolderWriter(const FolderPlace& place);

  // False for a path that leads out of the folder, or into a store or .git.
  bool Allows(std::string_view path) const;

  // Whether the path is allowed, and its folder is reached by no link.
  absl::Status CheckReaches(const std::string& path) const {
    return OpenParent(path, /*create=*/false).status();
  }

  // Puts the entry in the place of a file, a link or a tree of empty folders.
  // A file gets all of `bytes` or stays as it was, and keeps its permissions
  // but for the executable bits. A submodule is an empty folder.
  absl::Status Write(const std::string& path, const FolderEntry& entry,
                     TextSource bytes) const;

  // These two also remove the folders that they leave empty.
  absl::Status Remove(const std::string& path) const;
  // Fails if `to` exists.
  absl::Status Move(const std::string& from, const std::string& to) const;

 private:
  absl::StatusOr<Descriptor> OpenParent(const std::string& path,
                                        bool create) const;
  void Prune(std::string path) const;

  std::filesystem::path root_;
  // Both from the root, with a slash at the end.
  std::string store_;
  std::string current_;
};

}  // namespace stemma
