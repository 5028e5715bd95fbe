#include "storage/batch.h"

#include <unistd.h>

#include "core/base/status.h"

namespace stemma {

Batch::Batch(
    std::initializer_list<std::pair<std::string, std::string>> records) {
  for (const auto& [key, record] : records) Set(key, record);
}

void Batch::Set(std::string key, Record record) {
  constexpr int64_t kWorthSpilling = 256;
  Entry& entry = entries_[std::move(key)];
  const int64_t bytes = record ? std::ssize(*record) : 0;
  bytes_ += bytes - entry.bytes;
  entry = {std::move(record), -1, bytes};
  if (!large() || bytes < kWorthSpilling) return;
  if (status_.ok()) status_ = Spill(entry);
  entry.record.reset();
}

absl::Status Batch::Spill(Entry& entry) {
  if (!scratch_.is_open()) {
    ASSIGN_OR_RETURN(scratch_, OpenScratch(NearestExisting(folder_)));
  }
  if (!WriteAll(scratch_.get(), *entry.record)) {
    return CannotWrite(folder_);
  }
  entry.offset = scratch_bytes_;
  scratch_bytes_ += entry.bytes;
  return absl::OkStatus();
}

absl::StatusOr<Batch::Record> Batch::Load(const Entry& entry) const {
  RETURN_IF_ERROR(status_);
  if (entry.offset < 0) return entry.record;
  std::string record(entry.bytes, '\0');
  if (pread(scratch_.get(), record.data(), record.size(), entry.offset) !=
      entry.bytes) {
    return kUnavailable("cannot read from %s: %s", folder_.string(),
                        ErrnoText());
  }
  return record;
}

absl::StatusOr<Batch::Record> Batch::Get(std::string_view key) const {
  return Load(entries_.find(key)->second);
}

absl::Status Batch::ForEach(std::string_view prefix, Visitor visit) const {
  for (auto it = entries_.lower_bound(prefix);
       it != entries_.end() && it->first.starts_with(prefix); ++it) {
    ASSIGN_OR_RETURN(const Record record, Load(it->second));
    RETURN_IF_ERROR(visit(it->first, record));
  }
  return absl::OkStatus();
}

}  // namespace stemma
