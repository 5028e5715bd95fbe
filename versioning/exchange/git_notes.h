// Telling the user what an import from git could not carry.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "versioning/exchange/git_commit.h"
#include "versioning/exchange/git_history.h"

namespace stemma {

// How many of the imported commits have each trait.
struct GitLossCounts {
  int64_t lfs_pointers = 0;
  int64_t symbolic_links = 0;
  int64_t merges = 0;
  int64_t time_zones = 0;
  int64_t other_committers = 0;
  int64_t signatures = 0;
  int64_t bad_times = 0;
  int64_t bad_texts = 0;
  int64_t without_address = 0;
  int64_t read_as_utf8 = 0;  // Although another encoding was given.

  // Counts all but the last of these. `bytes` are those of the blob.
  void Add(const GitChange& change, const GitCommit& commit,
           std::string_view bytes);
};

// One sentence for each kind of loss.
std::vector<std::string> DescribeGitLosses(const GitRepository& repository,
                                           const std::string& path,
                                           const GitHistory& history,
                                           const GitLossCounts& counts);

}  // namespace stemma
