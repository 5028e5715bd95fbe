#include "versioning/folder/working_folder.h"

#include <algorithm>
#include <map>

#include "absl/container/flat_hash_map.h"
#include "core/base/status.h"
#include "versioning/folder/checkout.h"
#include "versioning/history/history.h"
#include "versioning/text/input.h"

namespace stemma {

namespace fs = std::filesystem;

namespace {

absl::StatusOr<FileSketch> SketchVersion(Store& store, const Document& document,
                                         const Version& version) {
  ASSIGN_OR_RETURN(
      const Text text,
      WithEncodingThatFits(store.grammar(), TextOf(document, version), {}));
  return SketchFile(document.name, [&](TextSink sink) {
    return StreamOriginal(store.grammar(), text, sink);
  });
}

// New files that are in no pair yet, by their size and hash.
using UnpairedFiles = std::multimap<std::pair<int64_t, uint64_t>, FolderItem*>;

bool HasFileOfSize(const UnpairedFiles& files, const Content& content) {
  const int64_t bytes = content.root.size.bytes;
  // An encoding takes from one to four bytes for a character, as UTF-8 does.
  const int64_t factor = content.encoding == Encoding() ? 1 : 4;
  const auto next = files.lower_bound({bytes / factor, 0});
  return bytes > 0 && next != files.end() &&
         next->first.first / factor <= bytes + factor - 1;
}

// Takes out a file that has the bytes of one of the document's versions, as
// after `restore` of a snapshot from before a rename. Null if there is none.
absl::StatusOr<FolderItem*> TakeEarlierVersion(Store& store,
                                               const Document& document,
                                               UnpairedFiles& files) {
  for (int64_t number = document.versions; number > 0 && !files.empty();
       --number) {
    if (number == document.head) continue;
    ASSIGN_OR_RETURN(const Version version,
                     store.catalog().GetVersion(document, number));
    if (version.dropped || !HasFileOfSize(files, version.content)) continue;
    ASSIGN_OR_RETURN(const FileSketch sketch,
                     SketchVersion(store, document, version));
    if (auto file = files.extract({sketch.bytes, sketch.hash})) {
      return file.mapped();
    }
  }
  return nullptr;
}

}  // namespace

WorkingFolder::WorkingFolder(Store* store, const FolderScan* scan)
    : store_(*store),
      scan_(*scan),
      cache_(scan->place().store, store->transaction().identity()) {}

absl::Status WorkingFolder::Survey(int64_t snapshot) {
  const Scope& scope = scan_.scope();
  ASSIGN_OR_RETURN(std::vector<Document> documents,
                   store_.catalog().ListDocuments(scope.CommonPrefix()));
  ASSIGN_OR_RETURN(recorded_, store_.snapshots().List(snapshot));
  const std::vector<ScannedFiles::File>& files = scan_.Wait().files;
  items_.reserve(std::max(files.size(), documents.size()) + files.size() / 16);
  auto file = files.begin();
  for (Document& document : documents) {
    if (!scope.Contains(document.name)) continue;
    for (; file != files.end() && file->path < document.name; ++file) {
      items_.push_back({{file->path}, 0, file->stat});
    }
    if (file == files.end() || file->path != document.name) {
      AddUnscanned(std::move(document));
      continue;
    }
    const int64_t head = document.head;
    items_.push_back({std::move(document), head, file->stat});
    ++file;
  }
  for (; file != files.end(); ++file) {
    items_.push_back({{file->path}, 0, file->stat});
  }
  FindRecorded();
  return absl::OkStatus();
}

void WorkingFolder::AddUnscanned(Document document) {
  const int64_t head = document.head;
  FolderItem& item = items_.emplace_back(FolderItem{std::move(document), head});
  if (item.document.removed) return;
  const fs::path& root = scan_.place().root;
  item.file = StatFile(root / item.path());
  if (!item.file) return;
  std::error_code error;
  for (fs::path part = item.path(); !part.empty(); part = part.parent_path()) {
    item.linked = item.linked || fs::is_symlink(root / part, error);
  }
}

void WorkingFolder::FindRecorded() {
  claimed_.assign(recorded_.size(), false);
  absl::flat_hash_map<uint64_t, FolderItem*> elsewhere;
  size_t next = 0;
  for (FolderItem& item : items_) {
    if (item.document.id == 0) continue;
    while (next < recorded_.size() && recorded_[next].first < item.path()) {
      ++next;
    }
    if (next < recorded_.size() && recorded_[next].first == item.path() &&
        recorded_[next].second.document == item.document.id) {
      claimed_[next] = true;
      item.recorded = &recorded_[next++].second;
    } else {
      elsewhere[item.document.id] = &item;
    }
  }
  for (size_t i = 0; i < recorded_.size() && !elsewhere.empty(); ++i) {
    auto moved = elsewhere.extract(recorded_[i].second.document);
    if (!moved) continue;
    claimed_[i] = true;
    moved.mapped()->recorded = &recorded_[i].second;
    moved.mapped()->moved = true;
  }
}

absl::StatusOr<bool> WorkingFolder::HoldsHead(const FolderItem& item) {
  const Document& document = item.document;
  const FileStat file = item.file.value_or(FileStat());
  if (cache_.Holds(file, {document.id, document.head})) return true;
  ASSIGN_OR_RETURN(const Version head,
                   store_.catalog().GetVersion(document, document.head));
  ASSIGN_OR_RETURN(const bool same,
                   FileHasBytes(store_.grammar(), head.content,
                                scan_.place().root / item.path()));
  if (same) cache_.Remember(file, {document.id, document.head});
  return same;
}

absl::StatusOr<std::vector<FolderItem*>> WorkingFolder::ListArrivals() {
  std::vector<FolderItem*> arrivals;
  for (FolderItem& item : items_) {
    if (!item.file || item.tracked() || item.file->bytes > kMaxInputBytes) {
      continue;
    }
    // A removed document that is back as it was keeps its own history.
    ASSIGN_OR_RETURN(const bool back,
                     item.document.id == 0 ? false : HoldsHead(item));
    if (!back) arrivals.push_back(&item);
  }
  return arrivals;
}

absl::StatusOr<std::vector<FileSketch>> WorkingFolder::SketchHeads(
    const std::vector<FolderItem*>& lost, int64_t longest) {
  std::vector<FileSketch> sketches;
  for (const FolderItem* item : lost) {
    ASSIGN_OR_RETURN(const Version head, store_.catalog().GetVersion(
                                             item->document, item->version));
    // A version grown by copying may be too long to read. It is like no file.
    FileSketch& sketch = sketches.emplace_back();
    if (head.content.root.size.bytes / 16 > longest) continue;
    ASSIGN_OR_RETURN(sketch, SketchVersion(store_, item->document, head));
  }
  return sketches;
}

absl::StatusOr<std::vector<std::pair<FolderItem*, FolderItem*>>>
WorkingFolder::FindRenames() {
  std::vector<std::pair<FolderItem*, FolderItem*>> renames;
  std::vector<FolderItem*> lost;
  for (FolderItem& item : items_) {
    if (item.is_lost()) lost.push_back(&item);
  }
  if (lost.empty()) return renames;
  ASSIGN_OR_RETURN(std::vector<FolderItem*> fresh, ListArrivals());
  if (fresh.empty()) return renames;

  std::vector<FileSketch> arrived;
  int64_t longest = 0;
  for (const FolderItem* item : fresh) {
    ASSIGN_OR_RETURN(
        arrived.emplace_back(), SketchFile(item->path(), [&](TextSink sink) {
          return StreamFile(scan_.place().root / item->path(), sink);
        }));
    longest = std::max(longest, arrived.back().bytes);
  }
  ASSIGN_OR_RETURN(const auto gone, SketchHeads(lost, longest));
  for (const auto& [from, to] : MatchRenames(gone, arrived)) {
    renames.emplace_back(std::exchange(lost[from], nullptr),
                         std::exchange(fresh[to], nullptr));
  }

  UnpairedFiles unpaired;
  for (size_t i = 0; i < fresh.size(); ++i) {
    if (fresh[i] == nullptr) continue;
    unpaired.insert({{arrived[i].bytes, arrived[i].hash}, fresh[i]});
  }
  std::erase(lost, nullptr);
  for (FolderItem* item : lost) {
    ASSIGN_OR_RETURN(FolderItem * file,
                     TakeEarlierVersion(store_, item->document, unpaired));
    if (file != nullptr) renames.emplace_back(item, file);
  }
  return renames;
}

std::optional<FolderEntry> WorkingFolder::Recheck(const std::string& path,
                                                  FolderEntry entry) const {
  const fs::path file = scan_.place().root / path;
  std::error_code error;
  if (entry.mode == FileMode::kSubmodule && fs::is_directory(file, error)) {
    return entry;
  }
  if (entry.mode != FileMode::kLink) return std::nullopt;
  entry.target = fs::read_symlink(file, error);
  return error ? std::nullopt : std::optional(std::move(entry));
}

FolderListing WorkingFolder::List() const {
  FolderListing listing;
  listing.reserve(items_.size());
  for (const FolderItem& item : items_) {
    if (!item.file || (item.linked && item.recorded == nullptr)) continue;
    listing.emplace_back(
        item.path(),
        FolderEntry{item.document.id == 0 ? kUncommitted : item.document.id,
                    item.version, item.mode()});
  }
  const int64_t files = std::ssize(listing);
  const Scope& scope = scan_.scope();
  for (size_t i = 0; i < recorded_.size(); ++i) {
    if (claimed_[i]) continue;
    const auto& [path, entry] = recorded_[i];
    if (!scope.Contains(path) && !scope.LiesUnder(path)) {
      listing.emplace_back(path, entry);
    } else if (std::optional<FolderEntry> now = Recheck(path, entry)) {
      listing.emplace_back(path, *std::move(now));
    }
  }
  if (std::ssize(listing) > files) MergeListing(listing, files);
  return listing;
}

FolderListing WorkingFolder::ListHeads() const {
  FolderListing listing;
  for (const FolderItem& item : items_) {
    if (!item.tracked()) continue;
    listing.emplace_back(
        item.path(), FolderEntry{item.document.id, item.document.head,
                                 item.recorded != nullptr ? item.recorded->mode
                                                          : item.mode()});
  }
  const int64_t files = std::ssize(listing);
  for (const auto& [path, entry] : recorded_) {
    if (!entry.is_file() && scan_.scope().Contains(path)) {
      listing.emplace_back(path, entry);
    }
  }
  MergeListing(listing, files);
  return listing;
}

}  // namespace stemma
