#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "versioning/history/store.h"

namespace stemma {

// Where the snapshots have put each document. A document has one name and one
// head, but every branch of an import can have it at another path and version.
// So the import works by ids, and gives out names and heads at the end.
class DocumentPaths {
 public:
  // `store` must outlive this.
  explicit DocumentPaths(Store* store) : store_(*store) {}

  // Takes the changes of each snapshot, oldest first.
  void Record(const std::vector<PathDifference>& changes);

  // The snapshots that Record takes from now on are new to the store.
  void StartAdding() { adding_ = true; }

  // Every path that the document has had.
  const std::vector<std::string>& PathsOf(uint64_t document) {
    return places_[document].paths;
  }

  struct Claim {
    Document document;
    int64_t last = 0;  // If it was deleted, the version that it had then.
  };

  // The document that a file added at `path` continues: the one that was last
  // there, or one of that name that no snapshot holds.
  absl::StatusOr<std::optional<Claim>> FindForAdded(const std::string& path);

  // A document with no versions, and a name that is free for now.
  absl::StatusOr<Document> Create(const std::string& path);

  // Call it before a version is appended, which may move the head.
  void WillAppend(const Document& document) {
    before_.try_emplace(document.id, document);
  }

  // Makes snapshot `head` the store's. Documents that this changes take their
  // name and head from it, or are removed. Others keep theirs. Returns the
  // heads that gave way although the last head snapshot did not hold them.
  absl::StatusOr<std::vector<VersionKey>> Settle(int64_t head);

 private:
  struct Place {
    std::vector<std::string> paths;  // The latest last.
    int64_t version = 0;
    bool deleted = false;
  };

  absl::StatusOr<std::string> FreeName(const std::string& path,
                                       const std::string& held);
  absl::Status PutAside(uint64_t id);
  // Undoes what appending did to them. Returns the documents that had no place
  // in the folder.
  absl::StatusOr<std::set<uint64_t>> PutHeadsBack();
  absl::StatusOr<std::vector<VersionKey>> ListOwnHeads(
      const std::vector<PathDifference>& changes);

  Store& store_;
  absl::flat_hash_map<uint64_t, Place> places_;
  absl::flat_hash_map<std::string, uint64_t> last_at_;
  std::map<uint64_t, Document> before_;  // Those that have new versions.
  bool adding_ = false;
  std::set<uint64_t> touched_;  // By the new snapshots.
};

}  // namespace stemma
