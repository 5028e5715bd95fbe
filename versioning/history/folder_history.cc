#include "versioning/history/folder_history.h"

#include <filesystem>
#include <map>
#include <set>
#include <utility>

#include "core/base/status.h"
#include "versioning/text/time.h"

namespace stemma {
namespace {

absl::Status NoSuchSnapshot(std::string_view which) {
  return WithHint(kNotFound("there is no snapshot .@%s", which),
                  "`stemma log` lists the snapshots");
}

// 0 if there is none.
absl::StatusOr<int64_t> SnapshotNumberOf(Snapshots& snapshots,
                                         const FolderState& state,
                                         std::string_view which) {
  if (const absl::StatusOr<int64_t> number = ParseCount(which); number.ok()) {
    return *number <= state.snapshots ? *number : 0;
  }
  ASSIGN_OR_RETURN(const auto label, snapshots.FindLabel(which));
  if (label) return label->version;
  if (which == "head" || which == "HEAD") return state.head;
  const std::optional<int64_t> day = which.find(':') == std::string_view::npos
                                         ? ParseTime(which)
                                         : std::nullopt;
  for (int64_t number = state.head; day && number != 0;) {
    ASSIGN_OR_RETURN(const Snapshot snapshot, snapshots.Get(number));
    if (snapshot.stamp.unix_millis < *day + kMillisPerDay) return number;
    number = snapshot.parent();
  }
  return 0;
}

// Follows one step such as "~2" or "^2". Gives 0 if it leads nowhere.
absl::StatusOr<int64_t> StepBack(Snapshots& snapshots, int64_t number,
                                 std::string_view step) {
  int64_t count = 1;
  if (step.find("..") != std::string_view::npos) {
    return WithHint(kInvalid("A..B is no name of a snapshot"),
                    "`stemma diff A B` compares two, and `stemma log B` takes "
                    "-n and --since");
  }
  if (step.size() > 1) {
    ASSIGN_OR_RETURN(count, WithContext(ParseCount(step.substr(1)), step));
  }
  for (; count > 0 && number != 0; --count) {
    ASSIGN_OR_RETURN(const Snapshot snapshot, snapshots.Get(number));
    if (step.front() == '^') {
      return count <= std::ssize(snapshot.parents) ? snapshot.parents[count - 1]
                                                   : 0;
    }
    number = snapshot.parent();
  }
  return number;
}

}  // namespace

absl::StatusOr<Snapshot> ResolveSnapshot(Store& store,
                                         std::string_view operand) {
  Snapshots& snapshots = store.snapshots();
  ASSIGN_OR_RETURN(const FolderState state, snapshots.State());
  if (state.snapshots == 0) {
    return WithHint(kNotFound("the folder has no snapshots yet"),
                    "`stemma commit` records one");
  }
  const std::string_view which = operand == "." ? "head" : operand.substr(2);
  // A tag may hold a "^", but never a "~".
  ASSIGN_OR_RETURN(const auto label,
                   snapshots.FindLabel(which.substr(0, which.find('~'))));
  size_t next = which.find_first_of(label ? "~" : "~^");
  ASSIGN_OR_RETURN(int64_t number,
                   SnapshotNumberOf(snapshots, state, which.substr(0, next)));
  while (next != std::string_view::npos) {
    const size_t begin =
        std::exchange(next, which.find_first_of("~^", next + 1));
    ASSIGN_OR_RETURN(
        number, StepBack(snapshots, number, which.substr(begin, next - begin)));
  }
  if (number == 0) return NoSuchSnapshot(which);
  return snapshots.Get(number);
}

absl::StatusOr<std::vector<Snapshot>> ListSnapshots(
    Store& store, std::string_view operand, const HistoryFilter& filter) {
  const bool all = operand == ".";
  ASSIGN_OR_RETURN(const FolderState state, store.snapshots().State());
  std::set<int64_t> waiting = {0, state.snapshots};
  if (!all) {
    ASSIGN_OR_RETURN(const Snapshot start, ResolveSnapshot(store, operand));
    waiting = {0, start.number};
  }
  std::vector<Snapshot> list;
  while (*waiting.rbegin() != 0 && std::ssize(list) != filter.limit) {
    ASSIGN_OR_RETURN(Snapshot snapshot,
                     store.snapshots().Get(*waiting.rbegin()));
    waiting.erase(snapshot.number);
    waiting.insert(snapshot.parents.begin(), snapshot.parents.end());
    if (all) waiting.insert(snapshot.number - 1);
    const int64_t time = snapshot.stamp.unix_millis;
    if (time >= filter.since && time <= filter.until) {
      list.push_back(std::move(snapshot));
    }
  }
  return list;
}

absl::Status CheckFolderHead(Store& store,
                             const std::optional<std::string>& expect) {
  if (!expect) return absl::OkStatus();
  ASSIGN_OR_RETURN(const FolderState state, store.snapshots().State());
  Snapshot expected;
  if (*expect != "0") {
    ASSIGN_OR_RETURN(expected, ResolveSnapshot(store, IsSnapshotName(*expect)
                                                          ? *expect
                                                          : ".@" + *expect));
  }
  if (expected.number == state.head) return absl::OkStatus();
  return WithHint(
      kRefused("the head has moved: it is %s, but %s was expected",
               SnapshotName(state.head), SnapshotName(expected.number)),
      "`stemma log` shows what is new");
}

absl::Status TagSnapshot(Store& store, int64_t number, const std::string& name,
                         bool force) {
  RETURN_IF_ERROR(CheckLabelName(name));
  if (name.find(':') != std::string::npos) {
    return kInvalid(
        "\"%s\" cannot name a snapshot, since a colon starts a path", name);
  }
  ASSIGN_OR_RETURN(const auto label, store.snapshots().FindLabel(name));
  if (label && label->version == number) return absl::OkStatus();
  if (label && !force) {
    return WithHint(
        kRefused("\"%s\" already names %s", name, SnapshotName(label->version)),
        "--force moves it");
  }
  store.snapshots().PutLabel({name, number, label && label->branch});
  return absl::OkStatus();
}

absl::StatusOr<std::optional<Label>> FindFolderLabel(Store& store,
                                                     const Document& document,
                                                     std::string_view name) {
  Snapshots& snapshots = store.snapshots();
  ASSIGN_OR_RETURN(const auto label, snapshots.FindLabel(name));
  if (!label) return std::nullopt;
  ASSIGN_OR_RETURN(const auto named,
                   snapshots.Find(label->version, document.name));
  if (named && named->document == document.id) {
    return Label{label->name, named->version, label->branch};
  }
  ASSIGN_OR_RETURN(const FolderListing listing, snapshots.List(label->version));
  for (const auto& [path, entry] : listing) {
    if (entry.document != document.id) continue;
    return Label{label->name, entry.version, label->branch};
  }
  return std::nullopt;
}

absl::StatusOr<Revision> ResolveInSnapshot(Store& store,
                                           std::string_view operand) {
  const std::string_view name = operand.substr(0, operand.find(':'));
  const std::string path(operand.substr(name.size() + 1));
  ASSIGN_OR_RETURN(const Snapshot snapshot, ResolveSnapshot(store, name));
  const std::string from_here =
      (std::filesystem::path(store.current_folder()) / path).lexically_normal();
  for (const std::string& tried : {path, from_here}) {
    ASSIGN_OR_RETURN(const auto entry,
                     store.snapshots().Find(snapshot.number, tried));
    if (!entry || !entry->is_file()) continue;
    ASSIGN_OR_RETURN(std::optional<Revision> revision,
                     RevisionOf(store, *entry));
    if (revision) return *std::move(revision);
  }
  return kNotFound("%s has no file \"%s\"", SnapshotName(snapshot.number),
                   path);
}

absl::StatusOr<std::optional<Revision>> RevisionOf(Store& store,
                                                   const FolderEntry& entry) {
  ASSIGN_OR_RETURN(std::optional<Document> document,
                   store.catalog().FindDocumentById(entry.document));
  if (!document) return std::nullopt;
  ASSIGN_OR_RETURN(Version version,
                   store.catalog().GetVersion(*document, entry.version));
  if (version.dropped) return std::nullopt;
  return Revision{*std::move(document), std::move(version)};
}

absl::StatusOr<std::vector<Document>> DocumentsUnder(Store& store,
                                                     const std::string& path) {
  ASSIGN_OR_RETURN(
      std::vector<Document> documents,
      store.catalog().ListDocuments(path.empty() ? "" : path + "/"));
  std::erase_if(documents, [](const Document& one) { return one.removed; });
  return documents;
}

std::vector<FileChange> JoinRenames(std::vector<PathDifference> differences) {
  std::map<uint64_t, PathDifference*> removals;
  for (PathDifference& difference : differences) {
    if (!difference.after && difference.before &&
        difference.before->is_file()) {
      removals.emplace(difference.before->document, &difference);
    }
  }
  std::vector<std::string> old_paths(differences.size());
  for (size_t i = 0; i < differences.size(); ++i) {
    auto& [path, before, after] = differences[i];
    if (before || !after) continue;
    const auto removal = removals.extract(after->document);
    if (!removal) continue;
    old_paths[i] = removal.mapped()->path;
    before.swap(removal.mapped()->before);
  }
  std::vector<FileChange> changes;
  for (size_t i = 0; i < differences.size(); ++i) {
    auto& [path, before, after] = differences[i];
    if (!before && !after) continue;
    changes.push_back({old_paths[i].empty() ? path : old_paths[i], path,
                       std::move(before), std::move(after)});
  }
  return changes;
}

}  // namespace stemma
