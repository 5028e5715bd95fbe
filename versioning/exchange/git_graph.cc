#include "versioning/exchange/git_graph.h"

#include <algorithm>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/base/status.h"

namespace stemma {
namespace {

using NodesById = absl::flat_hash_map<std::string, int64_t>;

// `tips` has a line for each.
absl::StatusOr<std::vector<GitNode>> ListGitNodes(
    const GitRepository& repository, const std::string& tips,
    NodesById& by_id) {
  ASSIGN_OR_RETURN(const std::vector<std::string> lines,
                   repository.Lines({"rev-list", "--parents", "--date-order",
                                     "--reverse", "--stdin"},
                                    tips));
  std::vector<GitNode> nodes;
  nodes.reserve(lines.size());
  for (const std::string& line : lines) {
    const std::vector<std::string> ids = absl::StrSplit(line, ' ');
    GitNode node{ids[0]};
    for (size_t i = 1; i < ids.size(); ++i) {
      const auto parent = by_id.find(ids[i]);
      if (parent == by_id.end()) {
        return repository.Unreadable("git lists a commit before its parent");
      }
      node.parents.push_back(parent->second);
    }
    by_id[node.id] = std::ssize(nodes);
    nodes.push_back(std::move(node));
  }
  return nodes;
}

struct GitReference {
  std::string name;
  std::string id;  // For an annotated tag, of what it leads to.
  bool annotated = false;
};

absl::StatusOr<std::vector<GitReference>> ListGitReferences(
    const GitRepository& repository) {
  ASSIGN_OR_RETURN(const auto command,
                   repository.Start({"show-ref", "--head", "--heads", "--tags",
                                     "--dereference"}));
  std::vector<GitReference> references;
  while (const std::optional<std::string> line = command->ReadUntil('\n')) {
    const auto [id, name] = std::pair<std::string, std::string>(
        absl::StrSplit(*line, absl::MaxSplits(' ', 1)));
    if (name.ends_with("^{}") && !references.empty()) {
      references.back().id = id;
      references.back().annotated = true;
    } else {
      references.push_back({name, id});
    }
  }
  ASSIGN_OR_RETURN(const Process::Exit exit, command->Wait());
  // It gives 1 if there are none.
  if (exit.status > 1) return repository.Unreadable(exit);
  return references;
}

int64_t StandInForHead(const std::vector<GitName>& names) {
  for (const std::string_view usual : {"main", "master"}) {
    const auto found = std::ranges::find(names, usual, &GitName::name);
    if (found != names.end()) return found->node;
  }
  return names.front().node;
}

}  // namespace

absl::StatusOr<GitGraph> ReadHeadGraph(const GitRepository& repository) {
  if (!repository.HasHead()) {
    return kNotFound("the repository %s has no commits on HEAD",
                     repository.path());
  }
  NodesById by_id;
  GitGraph graph;
  ASSIGN_OR_RETURN(graph.nodes, ListGitNodes(repository, "HEAD\n", by_id));
  if (graph.nodes.empty()) return repository.Unreadable("HEAD is no commit");
  graph.head = std::ssize(graph.nodes) - 1;
  return graph;
}

absl::StatusOr<GitGraph> ReadWholeGraph(const GitRepository& repository) {
  ASSIGN_OR_RETURN(const auto references, ListGitReferences(repository));
  std::string tips;
  for (const GitReference& one : references) {
    absl::StrAppend(&tips, one.id, "\n");
  }
  NodesById by_id;
  GitGraph graph;
  if (!tips.empty()) {
    ASSIGN_OR_RETURN(graph.nodes, ListGitNodes(repository, tips, by_id));
  }
  std::optional<int64_t> head;
  for (const auto& [full_name, id, annotated] : references) {
    const auto node = by_id.find(id);
    if (node == by_id.end()) continue;  // A tag of a blob or a tree.
    absl::string_view name = full_name;
    const bool branch = absl::ConsumePrefix(&name, "refs/heads/");
    if (branch || absl::ConsumePrefix(&name, "refs/tags/")) {
      graph.names.push_back(
          {std::string(name), node->second, branch, annotated});
    } else {
      head = node->second;
    }
  }
  if (!head && graph.names.empty()) {
    return kNotFound("the repository %s has no commits", repository.path());
  }
  graph.head = head ? *head : StandInForHead(graph.names);
  return graph;
}

}  // namespace stemma
