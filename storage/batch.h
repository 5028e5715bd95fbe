#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "storage/files.h"

namespace stemma {

// The records of one write, by key. An absent record deletes its key.
// Errors: Unavailable if the scratch file failed, now or in an earlier Set.
class Batch {
 public:
  using Record = std::optional<std::string>;
  using Visitor =
      absl::FunctionRef<absl::Status(std::string_view, const Record&)>;

  Batch() = default;  // Keeps everything in memory.
  Batch(std::initializer_list<std::pair<std::string, std::string>> records);
  // Beyond `memory_bytes`, long records wait in a nameless file in `folder`, or
  // in the nearest folder above it that exists.
  Batch(std::filesystem::path folder, int64_t memory_bytes)
      : folder_(std::move(folder)), memory_bytes_(memory_bytes) {}

  Batch EmptyLikeThis() const { return {folder_, memory_bytes_}; }

  void Set(std::string key, Record record);
  bool Has(std::string_view key) const { return entries_.contains(key); }
  // Requires: Has(key).
  absl::StatusOr<Record> Get(std::string_view key) const;
  // Visits the keys that start with `prefix`, in order, until an error.
  absl::Status ForEach(std::string_view prefix, Visitor visit) const;

  bool empty() const { return entries_.empty(); }
  int64_t bytes() const { return bytes_; }
  bool can_spill() const { return !folder_.empty(); }
  // Whether a second copy in memory is to be avoided.
  bool large() const { return bytes_ > memory_bytes_; }

 private:
  struct Entry {
    Record record;
    int64_t offset = -1;  // In the scratch file, if it is there.
    int64_t bytes = 0;
  };

  absl::Status Spill(Entry& entry);
  absl::StatusOr<Record> Load(const Entry& entry) const;

  std::filesystem::path folder_;
  int64_t memory_bytes_ = INT64_MAX;
  std::map<std::string, Entry, std::less<>> entries_;
  int64_t bytes_ = 0;
  Descriptor scratch_;
  int64_t scratch_bytes_ = 0;
  absl::Status status_;
};

}  // namespace stemma
