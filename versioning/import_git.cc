#include "absl/container/flat_hash_set.h"
#include "core/base/status.h"
#include "versioning/commit.h"
#include "versioning/git_history.h"
#include "versioning/import.h"

namespace stemma {

absl::StatusOr<Imported> ImportGit(Store& store, const std::string& repository,
                                   const std::string& path,
                                   const std::string& document,
                                   const Progress& progress) {
  ASSIGN_OR_RETURN(GitHistory history, GitHistory::Open(repository));
  ASSIGN_OR_RETURN(Lineage lineage, Lineage::Of(store, document));
  absl::flat_hash_set<std::string> origins;
  for (int64_t number = 1; number <= lineage.tip().document.versions;
       ++number) {
    ASSIGN_OR_RETURN(Version version, store.catalog().GetVersion(
                                          lineage.tip().document, number));
    origins.insert(std::move(version.stamp.origin));
  }
  ASSIGN_OR_RETURN(const std::vector<GitChange> changes,
                   history.Changes(path, [&](const std::string& origin) {
                     return origins.contains(origin);
                   }));
  Committer committer(&store, &lineage);
  int64_t versions = 0;
  double done = 0;
  for (const GitChange& change : changes) {
    ASSIGN_OR_RETURN(std::string bytes, history.Read(change));
    ASSIGN_OR_RETURN(const bool made,
                     committer.Commit(std::move(bytes), change.stamp));
    if (made) ++versions;
    if (progress) progress(++done / static_cast<double>(changes.size()));
  }
  return Imported{lineage.tip(), versions};
}

}  // namespace stemma
