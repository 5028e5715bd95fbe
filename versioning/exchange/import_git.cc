#include <xxhash.h>

#include "absl/container/flat_hash_set.h"
#include "core/base/status.h"
#include "versioning/exchange/git_history.h"
#include "versioning/exchange/import.h"
#include "versioning/history/commit.h"

namespace stemma {
namespace {

class GitSource : public ImportSource {
 public:
  GitSource(GitHistory history, std::string path)
      : history_(std::move(history)), path_(std::move(path)) {}

  absl::StatusOr<Plan> MakePlan(Store& store,
                                const Document& document) override {
    absl::flat_hash_set<std::string> origins;
    for (int64_t number = 1; number <= document.versions; ++number) {
      ASSIGN_OR_RETURN(Version version,
                       store.catalog().GetVersion(document, number));
      origins.insert(std::move(version.stamp.origin));
    }
    ASSIGN_OR_RETURN(changes_,
                     history_.Changes(path_, [&](const std::string& origin) {
                       return origins.contains(origin);
                     }));
    Plan plan{.steps = std::ssize(changes_)};
    for (const GitChange& change : changes_) {
      const std::string& origin = change.stamp.origin;
      plan.identity =
          XXH3_64bits_withSeed(origin.data(), origin.size(), plan.identity);
    }
    return plan;
  }

  absl::Status Run(Store& store, Lineage& lineage, int64_t first,
                   absl::FunctionRef<bool()> go_on) override {
    Committer committer(&store, &lineage);
    for (const GitChange& change : absl::MakeSpan(changes_).subspan(first)) {
      ASSIGN_OR_RETURN(std::string bytes, history_.Read(change));
      RETURN_IF_ERROR(
          committer.Commit(std::move(bytes), change.stamp).status());
      if (!go_on()) break;
    }
    return absl::OkStatus();
  }

 private:
  GitHistory history_;
  std::string path_;
  std::vector<GitChange> changes_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<ImportSource>> OpenGitSource(
    const std::string& repository, const std::string& path) {
  ASSIGN_OR_RETURN(GitHistory history, GitHistory::Open(repository));
  return std::make_unique<GitSource>(std::move(history), path);
}

}  // namespace stemma
