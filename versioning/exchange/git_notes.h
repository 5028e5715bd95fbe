// Telling the user what an import from git could not carry.
#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "versioning/exchange/git_commit.h"
#include "versioning/exchange/git_files.h"
#include "versioning/exchange/git_history.h"

namespace stemma {

// Whether a file stands in for one that is kept in Git LFS.
bool IsLfsPointer(std::string_view bytes);

// How many of the imported commits have each trait.
struct GitLossCounts {
  int64_t lfs_pointers = 0;
  int64_t symbolic_links = 0;
  int64_t other_committers = 0;
  int64_t signatures = 0;
  int64_t bad_times = 0;
  int64_t bad_texts = 0;
  int64_t without_address = 0;
  int64_t read_as_utf8 = 0;  // Although another encoding was given.
  int64_t merges = 0;        // That stand for the commits of a branch.

  // Counts all but the last two of these. `bytes` are those of the blob.
  void Add(const GitChange& change, const GitCommit& commit,
           std::string_view bytes);
};

// One sentence for each kind of loss.
std::vector<std::string> DescribeGitLosses(const GitRepository& repository,
                                           const std::string& path,
                                           const GitHistory& history,
                                           const GitLossCounts& counts);

// The same for the import of a whole repository.
struct RepositoryLossCounts {
  int64_t signatures = 0;
  int64_t bad_times = 0;
  int64_t bad_texts = 0;
  std::set<std::string> odd_paths;  // They cannot name a document.

  int64_t lfs_pointers = 0;  // These three are as in SnapshotMaker::Counts.
  int64_t undecoded = 0;
  int64_t continued = 0;
  int64_t annotated_tags = 0;
  bool shallow = false;
  bool has_older_commits = false;  // Than the store's first.

  // Counts the first four.
  void Add(const GitCommit& commit, const GitFiles& files);
};

std::vector<std::string> DescribeRepositoryLosses(
    const std::string& repository, const RepositoryLossCounts& counts);

}  // namespace stemma
