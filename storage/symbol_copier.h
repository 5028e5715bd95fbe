#pragma once

#include <cstdint>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/status/statusor.h"
#include "core/grammar/grammar.h"
#include "storage/stored_symbols.h"

namespace stemma {

// Copies the rules and text under some roots into an empty store, packed tight.
// Rules and text keep their order, their sharing and their writers.
// Errors: DataLoss. Cost: O(n log n) time and 40 bytes each, for n rules kept.
class SymbolCopier {
 public:
  // Both must outlive the copier.
  SymbolCopier(StoredSymbols* from, StoredSymbols* to)
      : from_(*from), to_(*to), grammar_(from) {}

  absl::Status Keep(const Symbol& root);
  // Once, after every Keep.
  absl::Status Copy();
  // The copy of a root that was kept.
  Symbol CopyOf(const Symbol& root) const {
    return root.empty() ? Symbol() : Symbol{Renamed(root.id), root.size};
  }

 private:
  struct Stretch {
    uint64_t begin = 0;
    uint64_t end = 0;
  };

  void JoinStretches();
  absl::Status CopyTextThrough(uint64_t address);
  uint64_t Renamed(uint64_t id) const;

  StoredSymbols& from_;
  StoredSymbols& to_;
  Grammar grammar_;
  absl::flat_hash_set<uint64_t> kept_;
  std::vector<uint64_t> rules_;  // A rule's new id is its place here.
  std::vector<Stretch> stretches_;
  std::vector<uint64_t> addresses_;  // Of the stretches copied so far.
};

}  // namespace stemma
