#include "versioning/exchange/import_repository.h"

#include <algorithm>
#include <set>

#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "versioning/exchange/git_commit.h"
#include "versioning/exchange/git_names.h"
#include "versioning/exchange/git_notes.h"
#include "versioning/exchange/snapshot_maker.h"

namespace stemma {
namespace {

using Clock = std::chrono::steady_clock;

// What the stages that are stored have done.
struct RepositoryTally {
  ImportedRepository result;
  bool finished = false;
  RepositoryLossCounts losses;
  std::vector<std::string> notes;
};

// One write of an import. It learns from the store alone where to go on, so it
// does not matter who wrote in between, or whether this process did.
class RepositoryStage {
 public:
  RepositoryStage(Store& store, const GitRepository& repository,
                  const GitGraph& graph,
                  const std::optional<std::string>& encoding,
                  RepositoryTally& tally)
      : catalog_(store.catalog()),
        snapshots_(store.snapshots()),
        repository_(repository),
        graph_(graph),
        maker_(&store, encoding),
        tally_(tally),
        numbers_(graph.nodes.size()) {}

  absl::Status Run(const ImportOptions& options) {
    const Clock::time_point start = Clock::now();
    RETURN_IF_ERROR(ReadSnapshots());
    const std::vector<int64_t> wanted = WantedNodes();
    for (int64_t number = 1; !wanted.empty() && number < std::ssize(stored_);
         ++number) {
      RETURN_IF_ERROR(maker_.Recall(number));
    }
    const int64_t total = tally_.result.snapshots + std::ssize(wanted);
    // Reading the store must not take up most of each stage.
    const Clock::time_point pause =
        start + std::max<Clock::duration>(options.save_every,
                                          4 * (Clock::now() - start));
    bool go_on = true;
    // Few at first, since what git has read at the pause is read again.
    size_t batch = 64;
    for (absl::Span<const int64_t> rest = wanted; go_on && !rest.empty();
         batch = std::min<size_t>(2 * batch, 1024)) {
      const absl::Span<const int64_t> nodes = rest.subspan(0, batch);
      rest.remove_prefix(nodes.size());
      RETURN_IF_ERROR(AddCommits(nodes, [&] {
        ReportProgress(options.progress, ++tally_.result.snapshots, total);
        return go_on = Clock::now() < pause;
      }));
    }
    tally_.finished = tally_.result.snapshots == total;
    RETURN_IF_ERROR(MoveHead());
    tally_.result.versions += maker_.counts().versions;
    tally_.losses.lfs_pointers += maker_.counts().lfs_pointers;
    tally_.losses.undecoded += maker_.counts().undecoded;
    tally_.losses.continued += maker_.counts().continued;
    return tally_.finished ? PutLabels() : absl::OkStatus();
  }

 private:
  struct Stored {
    std::vector<int64_t> parents;
    bool from_git = false;
  };

  absl::Status ReadSnapshots() {
    ASSIGN_OR_RETURN(state_, snapshots_.State());
    absl::flat_hash_map<std::string, int64_t> by_commit;
    for (int64_t number = 1; number <= state_.snapshots; ++number) {
      ASSIGN_OR_RETURN(Snapshot snapshot, snapshots_.Get(number));
      const std::optional<std::string> commit = CommitOfSnapshot(snapshot);
      if (commit) by_commit[*commit] = number;
      stored_.push_back({std::move(snapshot.parents), commit.has_value()});
    }
    for (size_t node = 0; node < numbers_.size(); ++node) {
      const auto known = by_commit.find(graph_.nodes[node].id);
      if (known != by_commit.end()) numbers_[node] = known->second;
    }
    return absl::OkStatus();
  }

  // The commits that the store lacks, oldest first. Those that only a known
  // commit leads to are left out: its snapshot cannot get new parents.
  std::vector<int64_t> WantedNodes() {
    std::vector<bool> reached(numbers_.size());
    reached[graph_.head] = true;
    for (const GitName& name : graph_.names) reached[name.node] = true;
    std::vector<int64_t> wanted;
    for (int64_t node = std::ssize(numbers_) - 1; node >= 0; --node) {
      const std::vector<int64_t>& parents = graph_.nodes[node].parents;
      if (numbers_[node] != 0) {
        tally_.losses.has_older_commits |=
            stored_[numbers_[node]].parents.size() < parents.size();
      } else if (reached[node]) {
        wanted.push_back(node);
        for (const int64_t parent : parents) reached[parent] = true;
      }
    }
    std::ranges::reverse(wanted);
    return wanted;
  }

  absl::Status AddCommits(absl::Span<const int64_t> nodes,
                          absl::FunctionRef<bool()> go_on) {
    ASSIGN_OR_RETURN(const std::vector<GitFiles> files,
                     ReadGitFiles(repository_, graph_, nodes));
    std::vector<std::string> ids;
    for (size_t i = 0; i < nodes.size(); ++i) {
      ids.push_back(graph_.nodes[nodes[i]].id);
      for (const GitFile& file : files[i].placed) {
        if (file.needs_blob()) ids.push_back(file.entry.id);
      }
    }
    ASSIGN_OR_RETURN(GitObjects objects, GitObjects::Start(&repository_, ids));
    for (size_t i = 0; i < nodes.size(); ++i) {
      const auto& [id, parents] = graph_.nodes[nodes[i]];
      ASSIGN_OR_RETURN(const std::string object, objects.Next());
      const GitCommit commit = ParseGitCommit(object);
      tally_.losses.Add(commit, files[i]);
      Snapshot snapshot{.stamp = commit.stamp, .committer = commit.committer};
      snapshot.stamp.origin = SnapshotOrigin(id);
      for (const int64_t parent : parents) {
        snapshot.parents.push_back(numbers_[parent]);
      }
      ASSIGN_OR_RETURN(numbers_[nodes[i]],
                       WithContext(maker_.Add(snapshot, files[i], objects),
                                   absl::StrFormat("commit %.12s", id)));
      stored_.push_back({std::move(snapshot.parents), true});
      if (!go_on()) break;
    }
    return absl::OkStatus();
  }

  bool LeadsTo(int64_t ancestor, int64_t number) const {
    std::vector<bool> reached(number + 1);
    reached[number] = true;
    for (; number > ancestor; --number) {
      if (!reached[number]) continue;
      for (const int64_t parent : stored_[number].parents) {
        reached[parent] = true;
      }
    }
    return number == ancestor && reached[number];
  }

  // The latest snapshot that git's HEAD has been, as far as it is imported.
  int64_t LatestHead() const {
    int64_t node = graph_.head;
    while (numbers_[node] == 0 && !graph_.nodes[node].parents.empty()) {
      node = graph_.nodes[node].parents.front();
    }
    return numbers_[node];
  }

  absl::Status MoveHead() {
    const int64_t old = state_.head;
    int64_t head = LatestHead();
    const bool own = old != 0 && !stored_[old].from_git;
    if (head == 0 || ((own || !tally_.finished) && LeadsTo(head, old))) {
      head = old;
    } else if (own) {
      ASSIGN_OR_RETURN(const std::string branch, NameOwnHead());
      tally_.notes.push_back(absl::StrFormat(
          "the head was .@%d, which git does not have; it is now the branch "
          ".@%s",
          old, branch));
    }
    tally_.result.head = head;
    ASSIGN_OR_RETURN(const auto displaced, maker_.Settle(head));
    for (const auto& [id, number] : displaced) {
      ASSIGN_OR_RETURN(const auto document, catalog_.FindDocumentById(id));
      if (!document || document->head == number) continue;
      const std::string name = NameOf(*document, number);
      tally_.notes.push_back(absl::StrFormat(
          "%s is no longer the head, since that file changed in git too; "
          "`stemma merge %s` joins the two",
          name, name));
    }
    return absl::OkStatus();
  }

  absl::StatusOr<std::string> NameOwnHead() {
    std::string name = "before-import";
    for (int64_t attempt = 2;; ++attempt) {
      ASSIGN_OR_RETURN(const auto taken, snapshots_.FindLabel(name));
      if (!taken) break;
      name = absl::StrCat("before-import-", attempt);
    }
    snapshots_.PutLabel({name, state_.head, true});
    return name;
  }

  absl::Status PutLabels() {
    // A name that a store can take must not go to another's stand-in.
    std::vector<GitName> names = graph_.names;
    std::stable_partition(names.begin(), names.end(), [](const GitName& one) {
      return LabelNameForGitName(one.name) == one.name;
    });
    std::set<std::string> given;
    for (const GitName& git : names) {
      Label label{LabelNameForGitName(git.name), numbers_[git.node],
                  git.branch};
      std::optional<Label> old;
      for (;; label.name += '_') {
        ASSIGN_OR_RETURN(old, snapshots_.FindLabel(label.name));
        const bool users = old && !stored_[old->version].from_git;
        if (!users && given.insert(label.name).second) break;
      }
      if (old && old->version == label.version) continue;
      snapshots_.PutLabel(label);
      if (git.annotated) ++tally_.losses.annotated_tags;
      if (label.name == git.name) continue;
      tally_.notes.push_back(absl::StrFormat(
          "the %s \"%s\" is imported as \"%s\", since a store forbids its name "
          "or it clashes with another",
          git.branch ? "branch" : "tag", git.name, label.name));
    }
    return absl::OkStatus();
  }

  Catalog& catalog_;
  Snapshots& snapshots_;
  const GitRepository& repository_;
  const GitGraph& graph_;
  SnapshotMaker maker_;
  RepositoryTally& tally_;
  FolderState state_;              // As the stage found it.
  std::vector<Stored> stored_{1};  // By snapshot.
  std::vector<int64_t> numbers_;   // Each node's snapshot, or 0.
};

}  // namespace

absl::StatusOr<ImportedRepository> ImportRepository(
    const std::string& repository, const std::optional<std::string>& encoding,
    Updater update, const ImportOptions& options) {
  RETURN_IF_ERROR(Decode("", encoding).status());
  ASSIGN_OR_RETURN(const GitRepository git, GitRepository::Open(repository));
  ASSIGN_OR_RETURN(const GitGraph graph, ReadWholeGraph(git));
  RepositoryTally tally;
  while (!tally.finished) {
    RepositoryTally next;
    RETURN_IF_ERROR(update([&](Store& store) {
      next = tally;
      return RepositoryStage(store, git, graph, encoding, next).Run(options);
    }));
    tally = std::move(next);
  }
  if (options.notify) {
    tally.losses.shallow = git.shallow() && tally.result.snapshots > 0;
    std::ranges::for_each(tally.notes, options.notify);
    std::ranges::for_each(DescribeRepositoryLosses(repository, tally.losses),
                          options.notify);
  }
  return tally.result;
}

}  // namespace stemma
