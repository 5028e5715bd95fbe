#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "storage/record.h"
#include "storage/transaction.h"

namespace stemma {

// Derived records within a budget of bytes, in two generations: when the young
// one holds half the budget, the old one is deleted.
class AlignmentCache {
 public:
  // `transaction` must outlive this. Unless `writable`, Put does nothing.
  AlignmentCache(Transaction* transaction, bool writable)
      : transaction_(transaction),
        counters_(transaction->counters()),
        writable_(writable) {}

  int64_t budget() const { return counters_.alignment_budget; }
  int64_t bytes() const {
    return counters_.young_bytes + counters_.old_bytes + staged_bytes_;
  }
  absl::Status SetBudget(int64_t bytes);
  absl::Status Clear();

  // Returns whether there was a record to read. A damaged one counts as
  // missing.
  absl::StatusOr<bool> Read(
      const std::string& name,
      absl::FunctionRef<void(capnp::MessageReader&)> read);

  // Whether Put would keep a record of about this size.
  bool Accepts(int64_t bytes) const {
    return writable_ && bytes <= budget() / 2;
  }
  absl::Status Put(const std::string& name, capnp::MessageBuilder& message);

  // From now on, Put keeps its records in memory, for a writer to Adopt. This
  // lets a reader compute them while other processes write.
  void Stage();
  // Errors: Aborted if the store has been collected since `staged` was opened,
  // or if other staged parts have taken its numbers.
  absl::Status Adopt(const AlignmentCache& staged);

  // A new id for a record that several alignments can share.
  uint64_t NewPart() { return ++counters_.parts; }

 private:
  absl::Status Rotate();

  Transaction* transaction_;
  Counters& counters_;
  bool writable_;
  // While staging: the count of parts at the start, and the records by name.
  std::optional<uint64_t> staged_after_;
  std::map<std::string, std::string> staged_;
  int64_t staged_bytes_ = 0;
};

}  // namespace stemma
