// The working folder beside the store: each path's file, its document, and what
// the last snapshot said of it.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "versioning/folder/renames.h"
#include "versioning/folder/scan.h"
#include "versioning/folder/stat_cache.h"
#include "versioning/history/store.h"

namespace stemma {

// In a listing of the working folder: the version of a file that differs from
// its document's, and the document of a file that has none.
inline constexpr int64_t kUncommitted = INT64_MAX;

struct FolderItem {
  Document document;    // Only a name, if there is none.
  int64_t version = 0;  // What it is listed as; at first the head.
  std::optional<FileStat> file;
  bool linked = false;  // The file is reached through a link.
  // The document's entry in the snapshot, under whatever path.
  const FolderEntry* recorded = nullptr;
  bool moved = false;  // That path is not its name.

  const std::string& path() const { return document.name; }
  bool tracked() const { return document.id != 0 && !document.removed; }
  bool is_new() const { return file && !tracked(); }
  // Its file has gone. A document that never had one is not lost.
  bool is_lost() const {
    return !file && tracked() && (recorded != nullptr || document.from_file);
  }
  FileMode mode() const {
    return file && file->executable ? FileMode::kExecutable : FileMode::kFile;
  }
};

// Errors: those of Catalog and of reading a file.
class WorkingFolder {
 public:
  // `store` and `scan` must outlive it.
  WorkingFolder(Store* store, const FolderScan* scan);

  // Fills the items, beside that snapshot. No file is read.
  // Cost: linear in the scope's documents and in the snapshot.
  absl::Status Survey(int64_t snapshot);

  // The documents and files in the scope, by path. A document's file is there
  // even if the scan leaves it out.
  std::vector<FolderItem>& items() { return items_; }
  const FolderListing& recorded() const { return recorded_; }
  StatCache& cache() { return cache_; }

  // Whether the file has the bytes of the head. It is read unless the cache
  // knows. Requires: a file and a document.
  absl::StatusOr<bool> HoldsHead(const FolderItem& item);

  // Pairs of a lost document and the new file that it has become: one that is
  // like its head, or else the same as another of its versions.
  // Cost: if there are both, reading them all; and for a document that is like
  // no file, each version's record.
  absl::StatusOr<std::vector<std::pair<FolderItem*, FolderItem*>>>
  FindRenames();

  // The snapshot, with the scope as the items now describe it.
  FolderListing List() const;
  // The scope alone, as its documents' names and heads describe it. Modes and
  // links are the snapshot's.
  FolderListing ListHeads() const;

 private:
  void AddUnscanned(Document document);
  void FindRecorded();
  // The new files that may be other documents' under a new name.
  absl::StatusOr<std::vector<FolderItem*>> ListArrivals();
  // `longest` is the size of the longest of those files.
  absl::StatusOr<std::vector<FileSketch>> SketchHeads(
      const std::vector<FolderItem*>& lost, int64_t longest);
  // What remains of a link or a submodule that the snapshot has.
  std::optional<FolderEntry> Recheck(const std::string& path,
                                     FolderEntry entry) const;

  Store& store_;
  const FolderScan& scan_;
  StatCache cache_;
  FolderListing recorded_;
  std::vector<bool> claimed_;  // Whether an item has that entry's document.
  std::vector<FolderItem> items_;
};

}  // namespace stemma
