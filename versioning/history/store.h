#pragma once

#include <memory>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/grammar/grammar.h"
#include "core/tracking/aligner.h"
#include "storage/catalog.h"
#include "storage/database.h"
#include "storage/snapshots.h"
#include "storage/stored_alignments.h"
#include "storage/stored_symbols.h"
#include "storage/transaction.h"

namespace stemma {

struct StoreOptions {
  std::shared_ptr<const Database> database;
  int64_t leaf_bytes = kMaxLeafBytes;
  size_t cache_bytes = StoredSymbols::kDefaultCacheBytes;
  // A larger write waits on the disk; see Batch.
  int64_t batch_bytes = int64_t{64} << 20;
  // Where the user is, from the working folder; see FindDocument.
  std::string current_folder;
};

// A consistent view of a store, which the rest of this layer reads and changes.
// Changes stay in memory unless they are made inside Update. Not thread-safe,
// but any number of threads and processes may each have their own.
class Store {
 public:
  // Opens for reading, and blocks nobody. Errors: those of Database::Open.
  static absl::StatusOr<std::unique_ptr<Store>> Read(
      const StoreOptions& options);

  // An empty store in memory, for texts that are not stored.
  static absl::StatusOr<std::unique_ptr<Store>> Detached();

  // Runs `change` while other writers wait, then stores what it did in one
  // atomic, synced write. If it fails, nothing is stored. Errors: Aborted if
  // another write came first; Service then tries again.
  static absl::Status Update(const StoreOptions& options, Access access,
                             absl::FunctionRef<absl::Status(Store&)> change);

  Store(std::unique_ptr<Transaction> transaction, const StoreOptions& options,
        Access access);

  Transaction& transaction() { return *transaction_; }
  Grammar& grammar() { return grammar_; }
  StoredSymbols& symbols() { return symbols_; }
  Catalog& catalog() { return catalog_; }
  Snapshots& snapshots() { return snapshots_; }

  const std::string& current_folder() const { return current_folder_; }

  StoredAlignments& alignments() { return alignments_; }
  AlignmentMemory& alignment_memory() { return alignment_memory_; }

  // Prepares a reading store for another request. Returns false if it must be
  // opened again, because it is out of date or holds text from a file.
  bool Recycle();

 private:
  std::unique_ptr<Transaction> transaction_;
  StoredSymbols symbols_;
  Grammar grammar_;
  Catalog catalog_;
  Snapshots snapshots_;
  StoredAlignments alignments_;
  AlignmentMemory alignment_memory_;
  std::string current_folder_;
};

}  // namespace stemma
