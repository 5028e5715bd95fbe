#pragma once

#include <cstdint>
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
  int64_t bytes() const { return counters_.young_bytes + counters_.old_bytes; }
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

  // A new id for a record that several alignments can share.
  uint64_t NewPart() { return ++counters_.parts; }

 private:
  absl::Status Rotate();

  Transaction* transaction_;
  Counters& counters_;
  bool writable_;
};

}  // namespace stemma
