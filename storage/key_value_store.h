#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "storage/batch.h"

namespace stemma {

using ScanVisitor =
    absl::FunctionRef<absl::Status(std::string_view key, std::string value)>;

// All that Stemma needs of a database: a consistent snapshot to read, and one
// atomic write on top of it. Not thread-safe.
class KeyValueStore {
 public:
  virtual ~KeyValueStore() = default;

  // Errors, here and below: DataLoss for damage, Unavailable for I/O.
  virtual absl::StatusOr<std::optional<std::string>> Get(
      std::string_view key) = 0;

  // Visits the keys that start with `prefix`, in order, until an error.
  virtual absl::Status Scan(std::string_view prefix, ScanVisitor visit) = 0;

  // Applies all of `batch` durably, or none of it. The snapshot does not move,
  // so there is at most one write. Errors: Aborted if another write came first;
  // after Unavailable it may be either, and the message says so.
  virtual absl::Status Write(Batch batch) = 0;

  // As Write, but nothing else is left of the store.
  virtual absl::Status Replace(Batch batch) = 0;

  // Whether a write may have come after the snapshot.
  virtual bool Stale() const = 0;
};

}  // namespace stemma
