// The requests that list, name and compare snapshots.
#include <map>

#include "core/base/utf8.h"
#include "versioning/folder/working_folder.h"
#include "versioning/history/commit.h"
#include "versioning/service/document_texts.h"
#include "versioning/service/folder_requests.h"
#include "versioning/service/service.h"

namespace stemma {
namespace {

using DiffForm = FolderDiffRequest::Form;

// The surveyed snapshot, with the documents' heads and with those documents
// that it lacks.
absl::StatusOr<FolderListing> ListingOfHeads(Store& store,
                                             WorkingFolder& folder) {
  FolderListing listing = folder.recorded();
  const int64_t recorded = std::ssize(listing);
  std::map<uint64_t, int64_t> heads;
  ASSIGN_OR_RETURN(const auto documents, store.catalog().ListDocuments());
  for (const Document& document : documents) heads[document.id] = document.head;
  for (auto& [path, entry] : listing) {
    if (heads.contains(entry.document)) entry.version = heads[entry.document];
  }
  for (const FolderItem& item : folder.items()) {
    if (!item.tracked() || item.recorded != nullptr || item.linked) continue;
    listing.emplace_back(
        item.path(), FolderEntry{item.document.id, item.version, item.mode()});
  }
  MergeListing(listing, recorded);
  return listing;
}

// What a commit would record, with kUncommitted for its new numbers.
absl::StatusOr<FolderListing> ListingOfFiles(WorkingFolder& folder) {
  for (FolderItem& item : folder.items()) {
    if (!item.file) continue;
    bool same = false;
    if (item.tracked()) {
      ASSIGN_OR_RETURN(same, folder.HoldsHead(item));
    }
    if (!same) item.version = kUncommitted;
  }
  ASSIGN_OR_RETURN(const auto renames, folder.FindRenames());
  for (const auto& [from, to] : renames) to->document.id = from->document.id;
  return folder.List();
}

absl::StatusOr<std::vector<PathDifference>> DifferencesToFiles(
    Store& store, const FolderScan& scan, std::optional<int64_t> from) {
  ASSIGN_OR_RETURN(const FolderState state, store.snapshots().State());
  WorkingFolder folder(&store, &scan);
  RETURN_IF_ERROR(folder.Survey(state.head));
  RETURN_IF_ERROR(scan.Wait().problem);
  ASSIGN_OR_RETURN(
      const FolderListing before,
      from ? store.snapshots().List(*from) : ListingOfHeads(store, folder));
  ASSIGN_OR_RETURN(const FolderListing after, ListingOfFiles(folder));
  folder.cache().Save(store.transaction().identity());
  return CompareListings(before, after);
}

// Gives the text of each side of a change, in the form that was asked for.
class SideLoader {
 public:
  SideLoader(Store& store, std::filesystem::path root, DiffForm form)
      : store_(store), root_(std::move(root)), form_(form) {}

  // An entry whose version has been dropped counts as absent.
  absl::Status ForgetIfDropped(std::optional<FolderEntry>& entry) {
    if (!entry || !entry->is_file() || entry->version == kUncommitted) {
      return absl::OkStatus();
    }
    ASSIGN_OR_RETURN(const auto revision, RevisionOf(store_, *entry));
    if (!revision) entry.reset();
    return absl::OkStatus();
  }

  absl::StatusOr<Text> Load(const std::string& path,
                            const std::optional<FolderEntry>& entry,
                            const Content& like) {
    if (!entry) return Text{"/dev/null", path};
    if (entry->mode == FileMode::kLink) return Raw(path, entry->target);
    if (entry->mode == FileMode::kSubmodule) {
      return Raw(path, "Subproject commit " + entry->target + "\n");
    }
    if (entry->version != kUncommitted) return LoadStored(path, *entry);
    ASSIGN_OR_RETURN(std::string bytes, ReadFile(root_ / path));
    if (wants_bytes()) return Raw(path, std::move(bytes));
    ASSIGN_OR_RETURN(const Decoded decoded, DecodeLike(std::move(bytes), like));
    return SpellText(store_.grammar(), path, decoded);
  }

  bool wants_bytes() const {
    return form_ == DiffForm::kPatch || form_ == DiffForm::kUtf8Patch;
  }

 private:
  Text Raw(const std::string& path, std::string bytes) {
    const bool binary = form_ == DiffForm::kPatch
                            ? bytes.find('\0') != std::string::npos
                            : !IsText(bytes);
    return SpellText(store_.grammar(), path, {std::move(bytes), binary});
  }

  absl::StatusOr<Text> LoadStored(const std::string& path,
                                  const FolderEntry& entry) {
    ASSIGN_OR_RETURN(const auto revision, RevisionOf(store_, entry));
    Text text = revision.value_or(Revision()).AsText();
    text.path = path;
    if (!wants_bytes() ||
        (!text.content.binary && text.content.encoding == Encoding())) {
      return text;
    }
    RETURN_IF_ERROR(CheckInputSize(text.name, text.content.root.size.bytes));
    ASSIGN_OR_RETURN(text, WithEncodingThatFits(store_.grammar(), text, {}));
    std::string bytes;
    RETURN_IF_ERROR(
        StreamOriginal(store_.grammar(), text, [&](std::string_view piece) {
          bytes += piece;
          return absl::OkStatus();
        }));
    return Raw(path, std::move(bytes));
  }

  Store& store_;
  std::filesystem::path root_;
  DiffForm form_;
};

std::vector<FileChange> ChangesIn(std::string_view part,
                                  std::vector<PathDifference> differences) {
  std::vector<FileChange> changes = JoinRenames(std::move(differences));
  std::erase_if(
      changes, [&](const FileChange& change) { return !change.Touches(part); });
  return changes;
}

// Git has no change from a file to a link, but a removal and an addition.
std::vector<FileChange> SplitChangesOfKind(std::vector<FileChange> changes) {
  std::vector<FileChange> split;
  split.reserve(changes.size());
  for (FileChange& change : changes) {
    auto& [old_path, path, before, after] = change;
    if (before && after && before->mode != after->mode &&
        !(before->is_file() && after->is_file())) {
      split.push_back(
          {old_path, old_path, std::exchange(before, std::nullopt)});
    }
    split.push_back(std::move(change));
  }
  return split;
}

DiffDetail DetailOf(DiffForm form) {
  if (form == DiffForm::kWordsAndSpace) return DiffDetail::kWordsAndSpace;
  return form == DiffForm::kWords ? DiffDetail::kWords : DiffDetail::kLines;
}

bool ChangesAnything(const FileDiff& file) {
  const auto& [old_path, path, before, after] = file.change;
  if (!before || !after) return before || after;
  return old_path != path || before->mode != after->mode ||
         file.diff.binaries_differ || !file.diff.lines.empty();
}

}  // namespace

absl::StatusOr<std::vector<SnapshotInfo>> Service::LogFolder(
    std::string_view start, const HistoryFilter& filter,
    std::string_view part) {
  ASSIGN_OR_RETURN(Store * store, OpenStore());
  ASSIGN_OR_RETURN(const FolderState state, store->snapshots().State());
  if (state.snapshots == 0 && start == ".") {
    Note(
        "the folder has no snapshots yet; `stemma commit` records one, and "
        "`stemma log DOC` lists a document's versions");
  }
  HistoryFilter wide = filter;
  if (!part.empty()) wide.limit.reset();
  ASSIGN_OR_RETURN(auto snapshots, ListSnapshots(*store, start, wide));
  ASSIGN_OR_RETURN(const auto labels, store->snapshots().ListLabels());
  std::multimap<int64_t, const Label*> named;
  for (const Label& label : labels) named.emplace(label.version, &label);
  std::vector<SnapshotInfo> list;
  list.reserve(snapshots.size());
  for (Snapshot& snapshot : snapshots) {
    if (std::ssize(list) == filter.limit) break;
    const int64_t number = snapshot.number;
    SnapshotInfo& info = list.emplace_back(
        SnapshotInfo{std::move(snapshot), number == state.head});
    for (auto [it, end] = named.equal_range(number); it != end; ++it) {
      (it->second->branch ? info.branches : info.tags)
          .push_back(it->second->name);
    }
    ASSIGN_OR_RETURN(auto changes, store->snapshots().Changes(number));
    info.changes = ChangesIn(part, std::move(changes));
    if (!part.empty() && info.changes.empty()) list.pop_back();
  }
  return list;
}

absl::StatusOr<int64_t> Service::TagFolder(
    std::string_view snapshot, const std::string& name, bool force,
    const std::optional<std::string>& expect) {
  const auto tag = [&](Store& store) -> absl::StatusOr<int64_t> {
    ASSIGN_OR_RETURN(const Snapshot found, ResolveSnapshot(store, snapshot));
    RETURN_IF_ERROR(CheckFolderHead(store, expect));
    RETURN_IF_ERROR(TagSnapshot(store, found.number, name, force));
    return found.number;
  };
  return Write<int64_t>(Access::kWrite, tag);
}

absl::StatusOr<std::vector<PathDifference>> Service::CompareFolders(
    Store& store, const FolderDiffRequest& request) {
  std::optional<int64_t> from;
  if (request.from) {
    ASSIGN_OR_RETURN(const Snapshot first,
                     ResolveSnapshot(store, *request.from));
    from = first.number;
  }
  if (!request.to) {
    return DifferencesToFiles(store, FolderScan(Place(), {}, client_.threads),
                              from);
  }
  ASSIGN_OR_RETURN(const Snapshot to, ResolveSnapshot(store, *request.to));
  return store.snapshots().Between(from.value_or(to.parent()), to.number);
}

absl::Status Service::DiffFolder(
    const FolderDiffRequest& request, const CompareSettings& settings,
    absl::FunctionRef<absl::Status(const FileDiff&)> visit) {
  if (store_ == nullptr) RETURN_IF_ERROR(OpenStore().status());
  ASSIGN_OR_RETURN(auto differences, CompareFolders(*store_, request));
  SideLoader loader(*store_, client_.working_folder, request.form);
  for (auto& [path, before, after] : differences) {
    RETURN_IF_ERROR(loader.ForgetIfDropped(before));
    RETURN_IF_ERROR(loader.ForgetIfDropped(after));
  }
  Comparator& comparator = Compare(*store_, settings, Pairs::kOne);
  for (const FileChange& change :
       SplitChangesOfKind(ChangesIn(request.part, std::move(differences)))) {
    ASSIGN_OR_RETURN(Text from,
                     loader.Load(change.old_path, change.before, {}));
    ASSIGN_OR_RETURN(Text to,
                     loader.Load(change.path, change.after, from.content));
    if (!loader.wants_bytes()) {
      RETURN_IF_ERROR(
          ReadPairAsText(comparator, from, to, notes_, IfUnreadable::kNote));
    }
    FileDiff file{change};
    ASSIGN_OR_RETURN(file.diff, WithContext(DiffTexts(comparator, from, to,
                                                      DetailOf(request.form)),
                                            change.path));
    if (ChangesAnything(file)) RETURN_IF_ERROR(visit(file));
  }
  return absl::OkStatus();
}

}  // namespace stemma
