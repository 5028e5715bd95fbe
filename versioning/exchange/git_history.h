#pragma once

#include <memory>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "storage/catalog.h"

struct git_repository;

namespace stemma {

// A commit that gave a file new content.
struct GitChange {
  std::string blob;
  Stamp stamp;  // Its origin names the commit and the blob.
};

// Reads the history of files from a git repository. Not thread-safe.
class GitHistory {
 public:
  // `path` is a repository, or a folder inside one. Errors: NotFound.
  static absl::StatusOr<GitHistory> Open(const std::string& path);

  // The changes to a file along HEAD's first parents, oldest first, through
  // renames and past deletions. Those up to the latest whose origin is `known`
  // are left out. `path` counts from the folder that was opened.
  // Errors: NotFound if no commit has the file; InvalidArgument for a folder.
  absl::StatusOr<std::vector<GitChange>> Changes(
      const std::string& path,
      absl::FunctionRef<bool(const std::string&)> known);

  // Errors: ResourceExhausted beyond kMaxInputBytes; DataLoss.
  absl::StatusOr<std::string> Read(const GitChange& change);

 private:
  std::shared_ptr<git_repository> repository_;
  std::string opened_;
};

}  // namespace stemma
