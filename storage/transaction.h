#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "storage/key_value_store.h"

namespace stemma {

// The next free ids of a store, and its totals.
struct Counters {
  uint64_t pages = 0;
  uint64_t blocks = 0;
  uint64_t documents = 0;
  // If false, there is no need to look for tracked pairs.
  bool ever_tracked = false;

  // See AlignmentCache. A reader that stages parts skips this many numbers,
  // which leaves room for the writers that come meanwhile.
  static constexpr uint64_t kStagingGap = 1 << 24;
  uint64_t parts = 0;
  uint64_t generation = 0;
  int64_t young_bytes = 0;
  int64_t old_bytes = 0;
  int64_t alignment_budget = int64_t{256} << 20;

  // Including those that no version uses any more.
  int64_t rules = 0;
  int64_t text_bytes = 0;
};

// Tells whether pages and blocks that were read earlier are still good: they
// are while both parts stay the same. A backup starts with those of its source.
struct StoreIdentity {
  std::array<uint64_t, 2> id = {};  // Random; 0 in format 1.
  uint64_t epoch = 0;               // Each replacement raises it.

  friend bool operator==(const StoreIdentity&, const StoreIdentity&) = default;
};

// A snapshot of a store, and the writes to be made. Reads see those writes.
// Errors are those of KeyValueStore. Not thread-safe.
class Transaction {
 public:
  // `writes` must be empty. It decides whether large writes go to the disk.
  static absl::StatusOr<std::unique_ptr<Transaction>> Begin(
      std::unique_ptr<KeyValueStore> store, Batch writes = {});

  absl::StatusOr<std::optional<std::string>> Get(std::string_view key);
  // As Get, but a missing record is DataLoss.
  absl::StatusOr<std::string> Require(std::string_view key);
  // The records whose keys start with `prefix`.
  absl::StatusOr<std::map<std::string, std::string>> List(
      std::string_view prefix);

  // Visits the same records, in order, until an error.
  absl::Status ForEach(std::string_view prefix, ScanVisitor visit);

  // Reads every stored record under `prefix`, and checks its checksum.
  absl::Status CheckRecords(std::string_view prefix);

  void Put(std::string key, std::string record);
  void Delete(std::string key);

  // 1 or 2. A new store has format 2.
  int format() const { return format_; }
  // Makes the store one of format 2, if this transaction writes anything.
  void Upgrade();
  const StoreIdentity& identity() const { return identity_; }
  bool is_replacement() const { return store_ == nullptr; }

  Counters& counters() { return counters_; }
  // Any other write stores the counters too.
  void PutCounters();
  bool has_writes() const { return !writes_.empty(); }
  bool can_spill() const { return writes_.can_spill(); }
  bool Stale() const { return store_->Stale(); }

  // Makes the writes, if there are any. The transaction is then spent.
  absl::Status Commit();

  // Starts an empty transaction of format 2, whose records will replace all of
  // the store's. Only the identity, the document counter and the budget carry
  // over.
  std::unique_ptr<Transaction> BeginReplacement() const;
  // Commits that replacement, and drops this transaction's own writes.
  absl::Status CommitReplacement(Transaction& replacement);

 private:
  absl::Status ReadIdentityAndCounters();
  void PutIdentity();

  std::unique_ptr<KeyValueStore> store_;  // Null in a replacement.
  Batch writes_;
  Counters counters_;
  int format_ = 2;
  StoreIdentity identity_;
  bool identity_stored_ = false;
};

}  // namespace stemma
