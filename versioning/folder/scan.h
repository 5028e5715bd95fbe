// Finding the files of the working folder.
#pragma once

#include <cstdint>
#include <filesystem>
#include <future>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"

namespace stemma {

struct FolderPlace {
  std::filesystem::path root;   // The working folder.
  std::filesystem::path store;  // Never scanned, nor restored into.
};

// A part of the working folder: some paths from its root, with all that is
// under them. The empty path is the root.
class Scope {
 public:
  Scope() = default;  // All of it.
  explicit Scope(const std::vector<std::string>& paths)
      : paths_(paths.begin(), paths.end()) {}

  bool Contains(std::string_view path) const;
  // Whether one of its paths lies under `path`.
  bool LiesUnder(const std::string& path) const;
  std::string CommonPrefix() const;
  const std::set<std::string, std::less<>>& paths() const { return paths_; }

 private:
  std::set<std::string, std::less<>> paths_ = {""};
};

// What the file system says of a regular file.
struct FileStat {
  int64_t bytes = 0;
  uint64_t signature = 0;  // A hash of its inode, size and times.
  bool executable = false;
  // Any later write will change the signature. That is not so of a file that
  // was written within a tick of the file system's clock.
  bool settled = false;
};

// Nothing unless `path` is, or links to, a regular file.
std::optional<FileStat> StatFile(const std::filesystem::path& path);

// Whether a file's last change, in nanoseconds, is safely before `now`.
bool IsSettled(int64_t changed, int64_t now);

struct ScannedFiles {
  struct File {
    std::string path;  // From the root.
    FileStat stat;
  };

  std::vector<File> files;  // In byte order.
  absl::Status problem;     // The first folder that could not be read.
};

// Lists the regular files in a scope, while the caller does something else.
// It leaves out links, stores, .git, what .stemmaignore files name, and names
// that start with a dot unless a pattern keeps them. The scope's own paths are
// never left out. Cost: one stat for each file.
class FolderScan {
 public:
  FolderScan(FolderPlace place, Scope scope, int threads);

  const FolderPlace& place() const { return place_; }
  const Scope& scope() const { return scope_; }
  const ScannedFiles& Wait() const { return result_.get(); }

 private:
  FolderPlace place_;
  Scope scope_;
  std::shared_future<ScannedFiles> result_;
};

}  // namespace stemma
