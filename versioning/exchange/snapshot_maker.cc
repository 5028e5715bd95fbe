#include "versioning/exchange/snapshot_maker.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/base/utf8.h"
#include "versioning/exchange/git_notes.h"

namespace stemma {

absl::Status SnapshotMaker::Recall(int64_t number) {
  ASSIGN_OR_RETURN(const auto changes, store_.snapshots().Changes(number));
  paths_.Record(changes);
  ASSIGN_OR_RETURN(const Snapshot snapshot, store_.snapshots().Get(number));
  sizes_.push_back(int64_t{sizes_[snapshot.parent()]});
  for (const auto& [path, before, after] : changes) {
    sizes_.back() += (after ? 1 : 0) - (before ? 1 : 0);
    if (!after || !after->is_file()) continue;
    ASSIGN_OR_RETURN(const auto document,
                     store_.catalog().FindDocumentById(after->document));
    if (!document) continue;
    ASSIGN_OR_RETURN(const Version version,
                     store_.catalog().GetVersion(*document, after->version));
    blobs_.Remember(version.content);
  }
  return absl::OkStatus();
}

absl::StatusOr<std::vector<SnapshotMaker::Earlier>> SnapshotMaker::FindEarlier(
    const GitFile& file) {
  std::vector<Earlier> found;
  for (const auto& [parent, path, same_bytes] : file.forerunners) {
    ASSIGN_OR_RETURN(const auto entry,
                     store_.snapshots().Find(snapshot_->parents[parent], path));
    if (entry && entry->is_file()) {
      found.push_back({*entry, path == file.entry.path, same_bytes});
    }
  }
  return found;
}

absl::StatusOr<bool> SnapshotMaker::IsTaken(uint64_t document) {
  for (const std::string& path : paths_.PathsOf(document)) {
    if (changed_.contains(path)) continue;
    ASSIGN_OR_RETURN(const auto entry,
                     store_.snapshots().Find(snapshot_->parent(), path));
    if (entry && entry->document == document) return true;
  }
  return placed_.contains(document);
}

absl::StatusOr<FolderEntry> SnapshotMaker::Reuse(const std::string& path,
                                                 const FolderEntry& entry) {
  ASSIGN_OR_RETURN(const bool taken, IsTaken(entry.document));
  if (!taken) return entry;
  // A merge kept the file under the names that both sides gave it.
  ASSIGN_OR_RETURN(const auto original,
                   store_.catalog().FindDocumentById(entry.document));
  if (!original) return entry;
  ASSIGN_OR_RETURN(const Version version,
                   store_.catalog().GetVersion(*original, entry.version));
  ASSIGN_OR_RETURN(const Document copy, paths_.Create(path));
  paths_.WillAppend(copy);
  ASSIGN_OR_RETURN(Lineage lineage, Lineage::From(store_, {copy}));
  lineage.AddSource({entry.document, entry.version});
  RETURN_IF_ERROR(
      lineage.Append(version.content, stamp_, MadeBy::kOneWayEdits));
  ++counts_.versions;
  return FolderEntry{copy.id, 1};
}

absl::StatusOr<DocumentPaths::Claim> SnapshotMaker::ChooseDocument(
    const std::string& path, const std::vector<Earlier>& earlier) {
  std::vector<Earlier> by_merit = earlier;
  std::stable_partition(by_merit.begin(), by_merit.end(),
                        std::mem_fn(&Earlier::same_path));
  for (const Earlier& one : by_merit) {
    ASSIGN_OR_RETURN(const bool taken, IsTaken(one.entry.document));
    ASSIGN_OR_RETURN(const auto document,
                     store_.catalog().FindDocumentById(one.entry.document));
    if (document && !taken) return DocumentPaths::Claim{*document};
  }
  ASSIGN_OR_RETURN(const auto claim, paths_.FindForAdded(path));
  if (claim) {
    ASSIGN_OR_RETURN(const bool taken, IsTaken(claim->document.id));
    if (paths_.PathsOf(claim->document.id).empty()) ++counts_.continued;
    if (!taken) return *claim;
  }
  ASSIGN_OR_RETURN(Document created, paths_.Create(path));
  return DocumentPaths::Claim{std::move(created)};
}

std::optional<std::string> SnapshotMaker::EncodingFor(
    const std::string& bytes) const {
  if (!encoding_ || IsText(bytes)) return std::nullopt;
  const absl::StatusOr<Decoded> decoded = Decode(bytes, encoding_);
  return decoded.ok() && !decoded->binary ? encoding_ : std::nullopt;
}

absl::StatusOr<PasteSources> SnapshotMaker::ListPasteSources() {
  PasteSources sources;
  for (const int64_t parent : snapshot_->parents) {
    for (const std::string& path : changed_) {
      ASSIGN_OR_RETURN(const auto entry, store_.snapshots().Find(parent, path));
      if (entry && entry->is_file()) {
        sources.changed.push_back({entry->document, entry->version});
      }
    }
  }
  // This spares a large folder its listing.
  if (sizes_[snapshot_->parent()] - std::ssize(changed_) >
      int64_t{PasteSources::kMostUnchanged}) {
    return sources;
  }
  ASSIGN_OR_RETURN(const FolderListing listing,
                   store_.snapshots().List(snapshot_->parent()));
  for (const auto& [path, entry] : listing) {
    if (entry.is_file() && !changed_.contains(path)) {
      sources.unchanged.push_back({entry.document, entry.version});
    }
  }
  return sources;
}

absl::StatusOr<FolderEntry> SnapshotMaker::Place(const GitFile& file,
                                                 std::string bytes,
                                                 Lender& lender) {
  const std::string& path = file.entry.path;
  ASSIGN_OR_RETURN(std::vector<Earlier> earlier, FindEarlier(file));
  if (!file.needs_blob()) {
    std::erase_if(earlier, [](const Earlier& one) { return !one.same_bytes; });
    if (earlier.empty()) return FolderEntry();
    std::stable_partition(earlier.begin(), earlier.end(),
                          std::mem_fn(&Earlier::same_path));
    return Reuse(path, earlier.front().entry);
  }
  ASSIGN_OR_RETURN(const auto claim, ChooseDocument(path, earlier));
  std::vector<int64_t> parents;
  for (const Earlier& one : earlier) {
    if (one.entry.document == claim.document.id) {
      parents.push_back(one.entry.version);
    }
  }
  if (claim.last != 0) parents.push_back(claim.last);
  if (IsLfsPointer(bytes)) ++counts_.lfs_pointers;
  const bool maybe_text = bytes.find('\0') == std::string::npos;
  std::optional<std::string> encoding = EncodingFor(bytes);
  paths_.WillAppend(claim.document);
  ASSIGN_OR_RETURN(
      const Lineage lineage,
      blobs_.Write(claim.document, parents,
                   {std::move(bytes), stamp_, std::move(encoding)}, &lender));
  const Version& version = lineage.tip().version;
  ++counts_.versions;
  if (version.content.binary && maybe_text) ++counts_.undecoded;
  return FolderEntry{claim.document.id, version.number};
}

absl::StatusOr<int64_t> SnapshotMaker::Add(const Snapshot& snapshot,
                                           const GitFiles& files,
                                           GitObjects& objects) {
  paths_.StartAdding();
  snapshot_ = &snapshot;
  stamp_ = snapshot.stamp;
  stamp_.origin.clear();
  changed_.clear();
  placed_.clear();
  changed_.insert(files.removed.begin(), files.removed.end());
  for (const GitFile& file : files.placed) changed_.insert(file.entry.path);
  std::vector<PathChange> changes;
  changes.reserve(changed_.size());
  for (const std::string& path : files.removed) changes.push_back({path});
  Lender lender = LenderOfPastes(store_, [this] { return ListPasteSources(); });
  for (const GitFile& file : files.placed) {
    const TreeEntry& git = file.entry;
    std::string bytes;
    if (file.needs_blob()) {
      ASSIGN_OR_RETURN(bytes, objects.Next());
    }
    std::optional<FolderEntry> entry;
    if (git.submodule()) {
      entry = {.mode = FileMode::kSubmodule, .target = git.id};
    } else if (git.symbolic_link()) {
      entry = {.mode = FileMode::kLink, .target = std::move(bytes)};
    } else {
      ASSIGN_OR_RETURN(
          entry, WithContext(Place(file, std::move(bytes), lender), git.path));
      entry->mode = git.executable() ? FileMode::kExecutable : FileMode::kFile;
      placed_.insert(entry->document);
      // What it is taken from was dropped from the store.
      if (!entry->is_file()) entry.reset();
    }
    changes.push_back({git.path, std::move(entry)});
  }
  ASSIGN_OR_RETURN(const int64_t number,
                   store_.snapshots().Add(snapshot, std::move(changes)));
  RETURN_IF_ERROR(Recall(number));
  return number;
}

}  // namespace stemma
