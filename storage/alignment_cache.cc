#include "storage/alignment_cache.h"

#include <algorithm>
#include <utility>

#include "core/base/status.h"
#include "storage/keys.h"

namespace stemma {

absl::Status AlignmentCache::SetBudget(int64_t bytes) {
  counters_.alignment_budget = bytes;
  transaction_->PutCounters();
  while (std::max(counters_.young_bytes, counters_.old_bytes) > bytes / 2) {
    RETURN_IF_ERROR(Rotate());
  }
  return absl::OkStatus();
}

absl::Status AlignmentCache::Clear() {
  while (bytes() > 0) RETURN_IF_ERROR(Rotate());
  return absl::OkStatus();
}

absl::StatusOr<bool> AlignmentCache::Read(
    const std::string& name,
    absl::FunctionRef<void(capnp::MessageReader&)> read) {
  if (const auto staged = staged_.find(name); staged != staged_.end()) {
    return ReadRecord(name, staged->second, read).ok();
  }
  for (const uint64_t age : {0, 1}) {
    if ((age == 0 ? counters_.young_bytes : counters_.old_bytes) == 0) continue;
    const std::string key = keys::Alignment(counters_.generation - age, name);
    const absl::StatusOr<std::optional<std::string>> record =
        transaction_->Get(key);
    if (absl::IsDataLoss(record.status())) continue;
    RETURN_IF_ERROR(record.status());
    if (*record && ReadRecord(key, **record, read).ok()) return true;
  }
  return false;
}

absl::Status AlignmentCache::Put(const std::string& name,
                                 capnp::MessageBuilder& message) {
  const auto size = static_cast<int64_t>(keys::Alignment(0, name).size() +
                                         RecordBytes(message));
  if (!Accepts(size)) return absl::OkStatus();
  if (staged_after_) {
    if (staged_bytes_ + size > budget()) return absl::OkStatus();
    staged_bytes_ += size;
    staged_[name] = SealRecord(name, message);
    return absl::OkStatus();
  }
  if (counters_.young_bytes + size > budget() / 2) RETURN_IF_ERROR(Rotate());
  counters_.young_bytes += size;
  const std::string key = keys::Alignment(counters_.generation, name);
  transaction_->Put(key, SealRecord(key, message));
  return absl::OkStatus();
}

void AlignmentCache::Stage() {
  writable_ = true;
  staged_after_ = counters_.parts += Counters::kStagingGap;
}

absl::Status AlignmentCache::Adopt(const AlignmentCache& staged) {
  const uint64_t after = staged.staged_after_.value_or(0);
  if (counters_.parts > after ||
      counters_.parts + Counters::kStagingGap < after) {
    return absl::AbortedError(
        "the store changed while an alignment was computed");
  }
  counters_.parts = staged.counters_.parts;
  for (const auto& [name, record] : staged.staged_) {
    capnp::MallocMessageBuilder message;
    RETURN_IF_ERROR(ReadRecord(name, record, [&](capnp::MessageReader& in) {
      message.setRoot(in.getRoot<capnp::AnyPointer>());
    }));
    RETURN_IF_ERROR(Put(name, message));
  }
  return absl::OkStatus();
}

absl::Status AlignmentCache::Rotate() {
  if (counters_.old_bytes > 0) {
    ASSIGN_OR_RETURN(const auto old, transaction_->List(keys::Alignment(
                                         counters_.generation - 1, "")));
    for (const auto& [key, record] : old) transaction_->Delete(key);
  }
  ++counters_.generation;
  counters_.old_bytes = std::exchange(counters_.young_bytes, 0);
  transaction_->PutCounters();
  return absl::OkStatus();
}

}  // namespace stemma
