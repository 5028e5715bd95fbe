#pragma once

#include <filesystem>
#include <memory>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/grammar/grammar.h"
#include "core/tracking/aligner.h"
#include "storage/catalog.h"
#include "storage/local_store.h"
#include "storage/stored_alignments.h"
#include "storage/stored_symbols.h"
#include "storage/transaction.h"

namespace stemma {

struct StoreOptions {
  std::filesystem::path folder;
  Notify notify;
  int64_t leaf_bytes = kMaxLeafBytes;
  size_t cache_bytes = StoredSymbols::kDefaultCacheBytes;
  // A larger write waits on the disk; see Batch.
  int64_t batch_bytes = int64_t{64} << 20;
  std::chrono::milliseconds wait = kDefaultWait;

  StoreFolder Files() const { return StoreFolder(folder, notify, wait); }
};

// A consistent view of a store, which the rest of this layer reads and changes.
// Changes stay in memory unless they are made inside Update. Not thread-safe,
// but any number of threads and processes may each have their own.
class Store {
 public:
  // Opens for reading, and blocks nobody. Errors: those of OpenLocalStore.
  static absl::StatusOr<std::unique_ptr<Store>> Read(
      const StoreOptions& options);

  // An empty store that is in no folder, for texts from outside.
  static absl::StatusOr<std::unique_ptr<Store>> Detached();

  // Runs `change` while other writers wait, then stores what it did in one
  // atomic, synced write. If it fails, nothing is stored. It runs a second time
  // if another process creates the store meanwhile.
  static absl::Status Update(const StoreOptions& options, Access access,
                             absl::FunctionRef<absl::Status(Store&)> change);

  Store(std::unique_ptr<Transaction> transaction, const StoreOptions& options,
        Access access);

  Transaction& transaction() { return *transaction_; }
  Grammar& grammar() { return grammar_; }
  StoredSymbols& symbols() { return symbols_; }
  Catalog& catalog() { return catalog_; }

  StoredAlignments& alignments() { return alignments_; }
  AlignmentMemory& alignment_memory() { return alignment_memory_; }

  // Readies a reading store for an unrelated task. Returns false if it must be
  // opened again instead, being out of date or holding outside text.
  bool Recycle();

 private:
  std::unique_ptr<Transaction> transaction_;
  StoredSymbols symbols_;
  Grammar grammar_;
  Catalog catalog_;
  StoredAlignments alignments_;
  AlignmentMemory alignment_memory_;
};

}  // namespace stemma
