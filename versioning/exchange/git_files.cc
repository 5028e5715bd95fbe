#include "versioning/exchange/git_files.h"

#include <algorithm>

#include "absl/container/flat_hash_map.h"
#include "core/base/status.h"

namespace stemma {
namespace {

void AddForerunners(size_t parent, const std::vector<TreeChange>& changes,
                    std::vector<GitFile>& files) {
  absl::flat_hash_map<std::string, const TreeEntry*> before;
  for (const TreeChange& change : changes) {
    if (!change.after.absent()) before[change.after.path] = &change.before;
  }
  for (auto& [entry, forerunners] : files) {
    const auto changed = before.find(entry.path);
    const TreeEntry& old = changed == before.end() ? entry : *changed->second;
    if (entry.regular() && old.regular()) {
      forerunners.push_back({parent, old.path, old.id == entry.id});
    }
  }
}

// `diffs` are against each parent.
GitFiles FilesOfCommit(absl::Span<const std::vector<TreeChange>> diffs) {
  GitFiles files;
  for (const auto& [before, after] : diffs.front()) {
    if (after.absent() || before.path != after.path) {
      files.removed.push_back(before.path);
    }
    if (!after.absent()) files.placed.push_back({after});
  }
  for (size_t parent = 0; parent < diffs.size(); ++parent) {
    AddForerunners(parent, diffs[parent], files.placed);
  }
  return files;
}

}  // namespace

bool GitFile::needs_blob() const {
  return entry.has_blob() &&
         std::ranges::none_of(forerunners, &GitForerunner::same_bytes);
}

absl::StatusOr<std::vector<GitFiles>> ReadGitFiles(
    const GitRepository& repository, const GitGraph& graph,
    absl::Span<const int64_t> nodes) {
  std::vector<CommitPair> pairs;
  for (const int64_t node : nodes) {
    const auto& [id, parents] = graph.nodes[node];
    if (parents.empty()) pairs.push_back({id});
    for (const int64_t parent : parents) {
      pairs.push_back({id, graph.nodes[parent].id});
    }
  }
  ASSIGN_OR_RETURN(
      const auto diffs,
      DiffCommits(repository, pairs, {"--root", "-M", "--", ":(top)"}));
  absl::Span<const std::vector<TreeChange>> rest = diffs;
  std::vector<GitFiles> all;
  all.reserve(nodes.size());
  for (const int64_t node : nodes) {
    const size_t count = std::max<size_t>(1, graph.nodes[node].parents.size());
    all.push_back(FilesOfCommit(rest.first(count)));
    rest.remove_prefix(count);
  }
  return all;
}

}  // namespace stemma
