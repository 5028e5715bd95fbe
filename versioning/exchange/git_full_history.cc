#include "versioning/exchange/git_full_history.h"

#include <algorithm>
#include <deque>
#include <map>

#include "core/base/status.h"
#include "versioning/exchange/git_diff.h"
#include "versioning/exchange/git_graph.h"

namespace stemma {
namespace {

// Finds the file in every commit, under the name that it had there.
class FileLocator {
 public:
  FileLocator(const GitRepository& repository, const GitGraph& graph)
      : repository_(repository), graph_(graph), names_(graph.nodes.size()) {}

  absl::Status Run(const std::string& name) {
    ASSIGN_OR_RETURN(names_[graph_.head], Track(name));
    for (int64_t node = graph_.head; node >= 0; --node) {
      for (const int64_t parent : graph_.nodes[node].parents) {
        if (names_[parent] != nullptr && At(parent) != nullptr) continue;
        ASSIGN_OR_RETURN(const Name* there, NameInParent(node, parent));
        if (names_[parent] == nullptr || there->at[parent] != nullptr) {
          names_[parent] = there;
        }
      }
    }
    return absl::OkStatus();
  }

  // Null if the commit lacks the file.
  const TreeEntry* At(int64_t node) const { return names_[node]->at[node]; }
  const std::vector<std::string>& earlier_names() const { return earlier_; }

 private:
  struct Name {
    std::deque<TreeEntry> entries;
    std::vector<const TreeEntry*> at;  // By node.
  };

  absl::StatusOr<const Name*> Track(const std::string& path) {
    const auto [place, is_new] = tracked_.try_emplace(path);
    Name& name = place->second;
    if (!is_new) return &name;
    if (tracked_.size() > 1) earlier_.push_back(path);
    std::vector<CommitPair> pairs;
    pairs.reserve(graph_.nodes.size());
    for (const GitNode& node : graph_.nodes) pairs.push_back({node.id});
    ASSIGN_OR_RETURN(const auto diffs,
                     DiffCommits(repository_, pairs,
                                 {"--root", "--", LiteralPathspec(path)}));
    for (size_t node = 0; node < diffs.size(); ++node) {
      const std::vector<int64_t>& parents = graph_.nodes[node].parents;
      name.at.push_back(parents.empty() ? nullptr : name.at[parents[0]]);
      for (const TreeChange& change : diffs[node]) {
        if (change.after.path != path) continue;
        name.at.back() = change.after.has_blob()
                             ? &name.entries.emplace_back(change.after)
                             : nullptr;
      }
    }
    return &name;
  }

  absl::StatusOr<const Name*> NameInParent(int64_t node, int64_t parent) {
    const Name* name = names_[node];
    if (name->at[node] == nullptr || name->at[parent] != nullptr) return name;
    const std::string& path = name->at[node]->path;
    // What a merge has from one side would pass for a copy on the other.
    const bool merge = graph_.nodes[node].parents.size() > 1;
    ASSIGN_OR_RETURN(
        const auto diffs,
        DiffCommits(repository_,
                    {{graph_.nodes[node].id, graph_.nodes[parent].id}},
                    merge ? std::vector<std::string>{"-M", "--", ":(top)"}
                          : FollowingFile(path)));
    for (const auto& [before, after] : diffs[0]) {
      if (after.path == path && before.path != path) return Track(before.path);
    }
    return name;
  }

  const GitRepository& repository_;
  const GitGraph& graph_;
  std::map<std::string, Name> tracked_;
  std::vector<const Name*> names_;  // By node.
  std::vector<std::string> earlier_;
};

// Gives each commit the version that it has, oldest first.
class VersionAssigner {
 public:
  VersionAssigner(const GitGraph& graph, const FileLocator& files,
                  const Document& document, const HeldVersions& held)
      : graph_(graph), files_(files), document_(document), held_(held) {
    for (const auto& [origin, version] : held) {
      const std::optional<GitChange> change = ParseGitOrigin(origin);
      if (!change) continue;
      int64_t& latest = held_by_blob_[change->blob];
      latest = std::max(latest, version);
    }
  }

  GitFullHistory Run() && {
    const std::vector<bool> old = HeldOrOlder();
    GitHistory& history = result_.history;
    history.met_known = std::ranges::find(old, true) != old.end();
    for (int64_t node = 0; node < std::ssize(graph_.nodes); ++node) {
      states_.push_back(Assign(node, old[node]));
    }
    result_.head = states_[graph_.head].version;
    history.deleted_at_head = files_.At(graph_.head) == nullptr;
    if (!history.changes.empty()) {
      history.earlier_names = files_.earlier_names();
    }
    return std::move(result_);
  }

 private:
  // Where the file is deleted, that of its last content.
  struct State {
    int64_t version = 0;
    std::string_view blob;
  };

  int64_t HeldAt(int64_t node) const {
    const TreeEntry* file = files_.At(node);
    return file == nullptr ? 0
                           : FindHeld(held_, {graph_.nodes[node].id, file->id});
  }

  std::vector<bool> HeldOrOlder() const {
    std::vector<bool> old(graph_.nodes.size());
    for (int64_t node = graph_.head; node >= 0; --node) {
      if (!old[node] && HeldAt(node) == 0) continue;
      old[node] = true;
      for (const int64_t parent : graph_.nodes[node].parents) {
        old[parent] = true;
      }
    }
    return old;
  }

  // Those of the parents that have the file; or else the latest that any had.
  std::vector<State> StatesBefore(int64_t node) const {
    std::vector<State> states;
    State latest;
    for (const int64_t parent : graph_.nodes[node].parents) {
      const State& state = states_[parent];
      if (state.version > latest.version) latest = state;
      if (state.version != 0 && files_.At(parent) != nullptr &&
          std::ranges::find(states, state.version, &State::version) ==
              states.end()) {
        states.push_back(state);
      }
    }
    if (states.empty() && latest.version != 0) states.push_back(latest);
    return states;
  }

  State Assign(int64_t node, bool old) {
    GitHistory& history = result_.history;
    const std::vector<State> before = StatesBefore(node);
    const State inherited = before.empty() ? State() : before.front();
    const TreeEntry* file = files_.At(node);
    if (file == nullptr) {
      const std::vector<int64_t>& parents = graph_.nodes[node].parents;
      if (!old && parents.size() == 1 && files_.At(parents[0]) != nullptr) {
        ++history.deletions;
      }
      return inherited;
    }
    if (const int64_t held = HeldAt(node); held != 0) return {held, file->id};
    const auto same = std::ranges::find(before, file->id, &State::blob);
    if (same != before.end()) return *same;
    if (old) {
      result_.incomplete = true;
      const auto held = held_by_blob_.find(file->id);
      return held == held_by_blob_.end() ? inherited
                                         : State{held->second, file->id};
    }
    GitChange change{graph_.nodes[node].id, file->id, file->symbolic_link()};
    for (const State& state : before) change.parents.push_back(state.version);
    if (before.empty() && document_.head != 0 && !history.met_known) {
      change.parents.push_back(document_.head);
    }
    if (file->executable()) history.was_executable = true;
    history.changes.push_back(std::move(change));
    return {document_.versions + std::ssize(history.changes), file->id};
  }

  const GitGraph& graph_;
  const FileLocator& files_;
  const Document& document_;
  const HeldVersions& held_;
  absl::flat_hash_map<std::string, int64_t> held_by_blob_;
  std::vector<State> states_;  // By node.
  GitFullHistory result_;
};

}  // namespace

absl::StatusOr<GitFullHistory> FollowFileFully(const GitRepository& repository,
                                               const std::string& path,
                                               const Document& document,
                                               const HeldVersions& held) {
  // This refuses what is no file. One that only a branch had is not found.
  const absl::Status on_first_parents =
      FollowFile(repository, path, [](const GitChange&) {
        return true;
      }).status();
  const std::optional<std::string> name = repository.NameInTree(path);
  if (!name || !absl::IsNotFound(on_first_parents)) {
    RETURN_IF_ERROR(on_first_parents);
  }
  ASSIGN_OR_RETURN(const GitGraph graph, ReadHeadGraph(repository));
  FileLocator files(repository, graph);
  RETURN_IF_ERROR(files.Run(name.value_or(path)));
  GitFullHistory full = VersionAssigner(graph, files, document, held).Run();
  if (full.head == 0) RETURN_IF_ERROR(on_first_parents);
  return full;
}

}  // namespace stemma
