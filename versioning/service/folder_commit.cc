// The request that commits folders, and records a snapshot.
#include <map>

#include "versioning/folder/working_folder.h"
#include "versioning/history/paste_sources.h"
#include "versioning/service/folder_requests.h"
#include "versioning/service/service.h"

namespace stemma {
namespace {

namespace fs = std::filesystem;

class FolderCommitter {
 public:
  using CommitOne =
      absl::FunctionRef<absl::StatusOr<Revision>(const FileToCommit&)>;

  FolderCommitter(Store& store, const FolderScan& scan,
                  const FolderCommitRequest& request, const Progress& progress,
                  CommitOne commit_one)
      : store_(store),
        scan_(scan),
        request_(request),
        branch_(request.named.version.branch),
        progress_(progress),
        commit_one_(commit_one),
        folder_(&store, &scan),
        lender_(LenderOfPastes(store, [this] { return ListPasteSources(); })) {}

  absl::StatusOr<FolderCommit> Run() {
    for (const FileToCommit& file : request_.named.files) {
      ASSIGN_OR_RETURN(const Revision tip, commit_one_(file));
      named_[file.document] = {&file, tip.version.number};
    }
    ASSIGN_OR_RETURN(const int64_t parent, FindParent());
    RETURN_IF_ERROR(folder_.Survey(parent));
    RETURN_IF_ERROR(scan_.Wait().problem);
    // Names belong to the whole store, so a branch leaves them alone.
    if (branch_.empty()) RETURN_IF_ERROR(RenameAndRemove());
    RETURN_IF_ERROR(CommitFiles());
    RETURN_IF_ERROR(Record(parent));
    return std::move(result_);
  }

  StatCache& cache() { return folder_.cache(); }

 private:
  absl::StatusOr<int64_t> FindParent() {
    ASSIGN_OR_RETURN(const FolderState state, store_.snapshots().State());
    if (branch_.empty()) return state.head;
    RETURN_IF_ERROR(CheckLabelName(branch_));
    ASSIGN_OR_RETURN(const auto label, store_.snapshots().FindLabel(branch_));
    if (label && !label->branch) {
      return kRefused("\"%s\" is a tag, not a branch", branch_);
    }
    return label ? label->version : state.head;
  }

  absl::Status RenameAndRemove() {
    ASSIGN_OR_RETURN(const auto renames, folder_.FindRenames());
    for (const auto& [from, to] : renames) {
      const std::string name = to->path();
      RETURN_IF_ERROR(CheckFileName(name));
      to->document = std::exchange(from->document, {from->path()});
      to->version = from->version;
      RETURN_IF_ERROR(store_.catalog().RenameDocument(to->document, name));
    }
    for (FolderItem& item : folder_.items()) {
      if (!item.is_lost()) continue;
      item.document.SetRemoved(true);
      store_.catalog().PutDocument(item.document);
    }
    return absl::OkStatus();
  }

  static absl::Status CheckFileName(const std::string& name) {
    const absl::Status status = CheckDocumentName(name);
    return status.ok()
               ? status
               : WithHint(status, "rename it, or list it in .stemmaignore");
  }

  bool IsKnownUnchanged(const FolderItem& item, const FileStat& file) {
    return item.tracked() && item.document.merging == 0 && branch_.empty() &&
           !request_.encoding &&
           cache().Holds(file, {item.document.id, item.document.head});
  }

  // It is called amid the commit, when some heads have moved.
  PasteSources ListPasteSources() {
    PasteSources sources;
    for (const FolderItem& item : folder_.items()) {
      const Document& document = item.document;
      if (const auto earlier = earlier_heads_.find(document.id);
          earlier != earlier_heads_.end()) {
        if (earlier->second == 0) continue;
        sources.changed.push_back({document.id, earlier->second});
      } else if (item.recorded != nullptr || item.tracked()) {
        const bool same = item.file && IsKnownUnchanged(item, *item.file);
        (same ? sources.unchanged : sources.changed)
            .push_back({document.id, document.head});
      }
    }
    return sources;
  }

  absl::Status CommitItem(FolderItem& item, const FileStat& file) {
    std::error_code error;
    const fs::path path = (scan_.place().root / item.path())
                              .lexically_proximate(fs::current_path(error));
    if (const auto named = named_.extract(item.path())) {
      const auto& [other, version] = named.mapped();
      item.version = version;
      item.linked = false;
      if (fs::equivalent(other->path, path, error)) return absl::OkStatus();
      return kInvalid("%s and %s would both be the document \"%s\"",
                      other->path, path.string(), item.path());
    }
    RETURN_IF_ERROR(CheckFileName(item.path()));
    earlier_heads_[item.document.id] = item.document.head;
    ASSIGN_OR_RETURN(Revision tip, commit_one_({.path = path,
                                                .document = item.path(),
                                                .encoding = request_.encoding,
                                                .in_folder = true,
                                                .lender = &lender_}));
    earlier_heads_.try_emplace(tip.document.id, 0);
    const bool stored = tip.document.versions != item.document.versions;
    item.document = std::move(tip.document);
    item.version = tip.version.number;
    if (stored) {
      cache().Remember(file, {item.document.id, item.version});
      return absl::OkStatus();
    }
    // The file may be stale rather than unchanged, so the cache must look.
    return folder_.HoldsHead(item).status();
  }

  absl::Status CommitFiles() {
    std::vector<FolderItem>& items = folder_.items();
    auto& versions = result_.versions;
    versions.reserve(items.size());
    for (FolderItem& item : items) {
      const bool named = named_.contains(item.path());
      if (!item.file || (item.linked && !named)) continue;
      if (const FileStat file = *item.file;
          named || !IsKnownUnchanged(item, file)) {
        RETURN_IF_ERROR(CommitItem(item, file));
        ReportProgress(progress_, &item - items.data(), items.size());
      }
      versions.emplace_back(item.path(), item.version);
    }
    for (const auto& [name, file] : named_) {
      versions.emplace_back(name, file.second);
    }
    if (!named_.empty()) std::ranges::sort(versions);
    return absl::OkStatus();
  }

  absl::Status Record(int64_t parent) {
    Snapshots& snapshots = store_.snapshots();
    std::vector<PathDifference> differences =
        CompareListings(folder_.recorded(), folder_.List());
    result_.snapshot = parent;
    if (!differences.empty()) {
      std::vector<PathChange> changes;
      changes.reserve(differences.size());
      for (const auto& [path, before, after] : differences) {
        changes.push_back({path, after});
      }
      Snapshot snapshot{.stamp = request_.named.version.stamp};
      if (parent != 0) snapshot.parents = {parent};
      ASSIGN_OR_RETURN(result_.snapshot,
                       snapshots.Add(std::move(snapshot), std::move(changes)));
      result_.changes = JoinRenames(std::move(differences));
    } else if (result_.versions.empty()) {
      const std::string& folder = request_.folders.front();
      return kInvalid("%s has no files to commit",
                      folder.empty() ? "." : folder);
    }
    if (branch_.empty()) return snapshots.SetHead(result_.snapshot);
    if (result_.snapshot != 0) {
      snapshots.PutLabel({branch_, result_.snapshot, true});
    }
    return absl::OkStatus();
  }

  Store& store_;
  const FolderScan& scan_;
  const FolderCommitRequest& request_;
  const std::string& branch_;
  const Progress& progress_;
  CommitOne commit_one_;
  WorkingFolder folder_;
  Lender lender_;
  std::map<uint64_t, int64_t> earlier_heads_;  // Of the documents done so far.
  // The files that were named one by one, with their versions.
  std::map<std::string, std::pair<const FileToCommit*, int64_t>> named_;
  FolderCommit result_;
};

}  // namespace

absl::StatusOr<FolderCommit> Service::CommitFolder(
    const FolderCommitRequest& request) {
  std::vector<std::string> paths = request.folders;
  for (const FileToCommit& file : request.named.files) {
    if (std::error_code error; fs::equivalent(
            file.path, client_.working_folder / file.document, error)) {
      paths.push_back(file.document);
    }
  }
  const FolderScan scan(Place(), Scope(paths), client_.threads);
  std::optional<StatCache> cache;
  StoreIdentity identity;
  const auto commit = [&](Store& store) -> absl::StatusOr<FolderCommit> {
    const auto commit_one = [&](const FileToCommit& file) {
      return CommitOne(store, request.named, file);
    };
    FolderCommitter committer(store, scan, request, client_.progress,
                              commit_one);
    ASSIGN_OR_RETURN(FolderCommit done, committer.Run());
    cache = std::move(committer.cache());
    identity = store.transaction().identity();
    return done;
  };
  ASSIGN_OR_RETURN(FolderCommit done,
                   Write<FolderCommit>(Access::kCreate, commit));
  if (cache) cache->Save(identity);
  if (done.changes.empty() && done.snapshot != 0) {
    Note("nothing has changed since " + SnapshotName(done.snapshot));
  }
  return done;
}

}  // namespace stemma
