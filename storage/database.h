#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>

#include "storage/key_value_store.h"

namespace stemma {

// Tells the user of something that is not an error.
using Notify = std::function<void(std::string_view)>;

enum class Access {
  kRead,
  kWrite,
  kCreate,  // As kWrite; a missing store reads as empty until the write.
};

// The place where a store is kept, such as a folder. Thread-safe.
class Database {
 public:
  virtual ~Database() = default;

  // Takes a snapshot. Errors: NotFound if there is no store; FailedPrecondition
  // for a newer format; DeadlineExceeded if it stays busy; DataLoss;
  // Unavailable.
  virtual absl::StatusOr<std::unique_ptr<KeyValueStore>> Open(
      Access access) const = 0;

  // Takes the turn to bring tracked pairs up to date, for as long as the result
  // lives. It keeps no writer out. Null if another has the turn.
  virtual absl::StatusOr<std::shared_ptr<void>> TakeUpdateTurn() const = 0;

  // Two databases with the same location hold the same store.
  virtual std::string Location() const = 0;
  // Where a large write may wait until it is made; see Batch.
  virtual std::filesystem::path SpillFolder() const = 0;
  virtual int64_t DiskBytes() const = 0;
  // Copies the store to a new one, and returns the bytes that the copy takes.
  virtual absl::StatusOr<int64_t> BackUp(const std::string& target) const = 0;
};

}  // namespace stemma
