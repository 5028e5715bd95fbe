// The request that merges a snapshot into the head. The snapshots' base says
// which paths the other side changed; each document's text is merged from that
// document's own base.
#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "versioning/folder/checkout.h"
#include "versioning/history/ancestry.h"
#include "versioning/service/document_merge.h"
#include "versioning/service/service.h"
#include "versioning/service/working_files.h"

namespace stemma {
namespace {

// What is left to do in the folder, once the snapshot is stored.
struct FilesToUpdate {
  std::set<std::string> paths;  // They follow the snapshot.
  // Files with the markers of an earlier try, which CheckOut would keep.
  std::vector<DocumentMerge> marked;
};

class FolderMerger {
 public:
  FolderMerger(Store& store, const MergeRequest& request, const Client& client,
               const Notify& note)
      : store_(store),
        snapshots_(store.snapshots()),
        request_(request),
        client_(client),
        note_(note) {}

  absl::StatusOr<FolderMerge> Run() {
    RETURN_IF_ERROR(Start());
    if (result_.bases == std::vector{result_.other}) {
      result_.kind = Kind::kUpToDate;
      return std::move(result_);
    }
    ASSIGN_OR_RETURN(const FolderListing before,
                     snapshots_.List(result_.tip.number));
    for (const auto& [path, entry] : before) {
      entries_[path] = entry;
      if (entry.is_file()) paths_[entry.document] = path;
    }
    ASSIGN_OR_RETURN(const std::vector<FileChange> changes, TheirChanges());
    for (const FileChange& change : changes) RETURN_IF_ERROR(Check(change));
    for (const MergeRequest& conflict : conflicts_) {
      result_.kind = Kind::kConflict;
      RETURN_IF_ERROR(MergeOne(conflict).status());
    }
    if (!conflicts_.empty()) return std::move(result_);
    for (const FileChange& change : changes) RETURN_IF_ERROR(Take(change));
    RETURN_IF_ERROR(Record(before));
    return std::move(result_);
  }

  FilesToUpdate TakeFiles() { return std::move(files_); }

 private:
  using Kind = MergeOutcome::Kind;

  absl::Status Start() {
    if (request_.other == ".") {
      return WithHint(kInvalid("name the snapshot to merge, as in .@draft"),
                      "`stemma branch .` lists the folder's branches");
    }
    if (!request_.version.branch.empty()) {
      return kInvalid("--branch: a snapshot is merged only into the head");
    }
    RETURN_IF_ERROR(CheckFolderHead(store_, request_.version.expect));
    ASSIGN_OR_RETURN(const Snapshot other,
                     ResolveSnapshot(store_, request_.other));
    result_.other = other.number;
    ASSIGN_OR_RETURN(const FolderState state, snapshots_.State());
    if (state.head == 0) return absl::OkStatus();
    ASSIGN_OR_RETURN(result_.tip, snapshots_.Get(state.head));
    ASSIGN_OR_RETURN(result_.bases,
                     MergeBases(snapshots_, state.head, other.number));
    return absl::OkStatus();
  }

  // Removals come first, since they free names.
  absl::StatusOr<std::vector<FileChange>> TheirChanges() {
    const int64_t base = result_.bases.empty() ? 0 : result_.bases.back();
    ASSIGN_OR_RETURN(std::vector<PathDifference> differences,
                     snapshots_.Between(base, result_.other));
    // A path that now holds another document or a link has lost the first.
    std::vector<PathDifference> split;
    for (auto& [path, before, after] : differences) {
      if (before && after && before->document != after->document) {
        split.push_back({path, std::exchange(before, std::nullopt)});
      }
      split.push_back({path, std::move(before), std::move(after)});
    }
    std::vector<FileChange> changes = JoinRenames(std::move(split));
    std::stable_partition(
        changes.begin(), changes.end(),
        [](const FileChange& change) { return !change.after; });
    return changes;
  }

  static FolderEntry EntryOf(const FileChange& change) {
    return change.after.value_or(change.before.value_or(FolderEntry()));
  }

  std::string Message(std::string_view other) const {
    const std::string& message = request_.version.stamp.message;
    return message.empty() ? absl::StrFormat("Merge %s", other) : message;
  }

  // A document that only the other side changed needs no new version.
  MergeRequest RequestFor(const Revision& theirs) const {
    MergeRequest one = request_;
    one.other = theirs.Name();
    one.version.expect.reset();
    one.version.stamp.message = Message(request_.other);
    one.fast_forward = true;
    return one;
  }

  absl::Status CheckFile(const Document& document, const std::string& path) {
    if (request_.force) return absl::OkStatus();
    return CheckSaved(store_, document, client_.working_folder / path);
  }

  // Finds the conflicts, and the unsaved files, before anything is changed.
  absl::Status Check(const FileChange& change) {
    if (!EntryOf(change).is_file()) return absl::OkStatus();
    ASSIGN_OR_RETURN(const auto theirs, RevisionOf(store_, EntryOf(change)));
    if (!theirs) return absl::OkStatus();
    const Document& document = theirs->document;
    if (!change.after) {
      return document.removed ? absl::OkStatus()
                              : CheckFile(document, document.name);
    }
    if (change.renamed()) {
      ASSIGN_OR_RETURN(const auto holder,
                       store_.catalog().FindDocument(change.path));
      RETURN_IF_ERROR(CheckFile(holder.value_or(document), change.path));
    }
    const MergeRequest one = RequestFor(*theirs);
    ASSIGN_OR_RETURN(const MergeOutcome outcome,
                     PreviewDocumentMerge(store_, one, client_));
    if (outcome.kind == Kind::kConflict) conflicts_.push_back(one);
    return outcome.kind == Kind::kUpToDate ? CheckFile(document, document.name)
                                           : absl::OkStatus();
  }

  absl::StatusOr<DocumentMerge> MergeOne(const MergeRequest& one) {
    ASSIGN_OR_RETURN(DocumentMerge merge,
                     MergeDocument(store_, one, client_, note_));
    result_.documents.push_back(merge.outcome);
    return merge;
  }

  void Put(const std::string& path, const std::optional<FolderEntry>& entry) {
    files_.paths.insert(path);
    entries_.erase(path);
    if (entry) entries_[path] = *entry;
  }

  // Takes the document out of the listing, and returns its entry.
  std::optional<FolderEntry> Unlist(const Document& document) {
    const auto known = paths_.find(document.id);
    if (known == paths_.end()) return std::nullopt;
    const auto entry = entries_.find(known->second);
    if (entry == entries_.end() || entry->second.document != document.id) {
      return std::nullopt;
    }
    files_.paths.insert(entry->first);
    return std::move(entries_.extract(entry).mapped());
  }

  absl::Status Take(const FileChange& change) {
    if (!EntryOf(change).is_file()) {
      TakeLink(change);
      return absl::OkStatus();
    }
    ASSIGN_OR_RETURN(const auto theirs, RevisionOf(store_, EntryOf(change)));
    if (!theirs) return absl::OkStatus();
    if (change.after) return TakeFile(change, *theirs);
    Document document = theirs->document;
    if (!document.removed && document.head != theirs->version.number) {
      note_(absl::StrFormat("%s stays: they removed it, but we changed it",
                            document.name));
      return absl::OkStatus();
    }
    Unlist(document);
    if (document.removed) return absl::OkStatus();
    files_.paths.insert(document.name);
    document.SetRemoved(true);
    store_.catalog().PutDocument(document);
    return absl::OkStatus();
  }

  void TakeLink(const FileChange& change) {
    std::optional<FolderEntry> ours;
    if (entries_.contains(change.path)) ours = entries_.at(change.path);
    if (ours == change.before) {
      Put(change.path, change.after);
    } else if (ours != change.after) {
      note_(absl::StrFormat("%s stays as we have it, though they changed it",
                            change.path));
    }
  }

  absl::Status Rename(const FileChange& change, Document& document) {
    if (!change.renamed() || document.name == change.path) {
      return absl::OkStatus();
    }
    ASSIGN_OR_RETURN(const auto holder,
                     store_.catalog().FindDocument(change.path));
    if (document.name != change.old_path || (holder && !holder->removed) ||
        !CheckDocumentName(change.path).ok()) {
      note_(absl::StrFormat("%s keeps its name, though they renamed it to %s",
                            document.name, change.path));
      return absl::OkStatus();
    }
    files_.paths.insert(document.name);
    return store_.catalog().RenameDocument(document, change.path);
  }

  absl::Status TakeFile(const FileChange& change, const Revision& theirs) {
    ASSIGN_OR_RETURN(DocumentMerge merge, MergeOne(RequestFor(theirs)));
    if (theirs.document.merging != 0 && !merge.file.empty()) {
      files_.marked.push_back(std::move(merge));
    }
    const MergeOutcome& outcome = result_.documents.back();
    Document document = outcome.tip.document;
    if (document.removed) {
      if (change.before && outcome.kind == Kind::kUpToDate) {
        return absl::OkStatus();
      }
      if (change.before) {
        note_(absl::StrFormat("%s is back: we removed it, but they changed it",
                              document.name));
      }
      document.SetRemoved(false);
      store_.catalog().PutDocument(document);
    }
    const std::optional<FolderEntry> ours = Unlist(document);
    RETURN_IF_ERROR(Rename(change, document));
    FileMode mode = EntryOf(change).mode;
    if (ours && change.before && change.before->mode == mode) mode = ours->mode;
    Put(document.name, FolderEntry{document.id, document.head, mode});
    return absl::OkStatus();
  }

  absl::Status Record(const FolderListing& before) {
    const int64_t head = result_.tip.number;
    const FolderListing after(entries_.begin(), entries_.end());
    std::vector<PathDifference> differences = CompareListings(before, after);
    int64_t number = result_.other;
    ASSIGN_OR_RETURN(const FolderListing theirs, snapshots_.List(number));
    if (request_.fast_forward && result_.bases == std::vector{head} &&
        after == theirs) {
      result_.kind = Kind::kFastForward;
    } else {
      Snapshot snapshot{.parents = {head, number},
                        .stamp = request_.version.stamp};
      std::erase(snapshot.parents, 0);
      snapshot.stamp.message = Message(request_.other);
      ASSIGN_OR_RETURN(const std::vector<PathChange> changes,
                       ChangesFrom(snapshot.parent(), after));
      ASSIGN_OR_RETURN(number, snapshots_.Add(std::move(snapshot), changes));
    }
    result_.changes = JoinRenames(std::move(differences));
    ASSIGN_OR_RETURN(result_.tip, snapshots_.Get(number));
    return snapshots_.SetHead(number);
  }

  absl::StatusOr<std::vector<PathChange>> ChangesFrom(
      int64_t parent, const FolderListing& listing) {
    ASSIGN_OR_RETURN(const FolderListing old, snapshots_.List(parent));
    std::vector<PathChange> changes;
    for (auto& [path, before, after] : CompareListings(old, listing)) {
      changes.push_back({std::move(path), std::move(after)});
    }
    return changes;
  }

  Store& store_;
  Snapshots& snapshots_;
  const MergeRequest& request_;
  const Client& client_;
  const Notify& note_;
  std::map<std::string, FolderEntry> entries_;  // Of the snapshot to be.
  std::map<uint64_t, std::string> paths_;       // Of documents, in the head.
  std::vector<MergeRequest> conflicts_;
  FilesToUpdate files_;
  FolderMerge result_;
};

}  // namespace

absl::StatusOr<FolderMerge> Service::MergeFolder(const MergeRequest& request) {
  FilesToUpdate files;
  const auto attempt = [&](Store& store) {
    FolderMerger merger(store, request, client_, notes_);
    absl::StatusOr<FolderMerge> result = merger.Run();
    files = merger.TakeFiles();
    return result;
  };
  ASSIGN_OR_RETURN(FolderMerge merge,
                   Write<FolderMerge>(Access::kWrite, attempt));
  if (files.paths.empty()) return merge;
  const auto update_files = [&]() -> absl::Status {
    for (const DocumentMerge& one : files.marked) {
      RETURN_IF_ERROR(
          WriteFile(one.file, [&](TextSink sink) { return sink(one.bytes); }));
    }
    const std::vector<std::string> paths(files.paths.begin(),
                                         files.paths.end());
    ASSIGN_OR_RETURN(Store * store, OpenStore());
    ASSIGN_OR_RETURN(const FolderListing listing,
                     store->snapshots().List(merge.tip.number));
    return CheckOut(*store, listing, Place(), Scope(paths), request.force,
                    notes_)
        .status();
  };
  if (const absl::Status written = update_files(); !written.ok()) {
    Note(absl::StrFormat("%s; `stemma restore %s` tries again",
                         written.message(), SnapshotName(merge.tip.number)));
  }
  return merge;
}

}  // namespace stemma
