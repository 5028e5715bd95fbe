// The file that marks a folder as a store and names its format. It is plain
// text outside the database, so that any build can read it from any store.
#pragma once

#include <filesystem>

#include "absl/status/statusor.h"

namespace stemma {

inline constexpr int kFormatVersion = 1;

// Whether `folder` is marked as a store.
// Errors: FailedPrecondition for a newer format; DataLoss for a garbled mark.
absl::StatusOr<bool> CheckFormatFile(const std::filesystem::path& folder);

// Marks `folder`, atomically and durably.
absl::Status WriteFormatFile(const std::filesystem::path& folder);

}  // namespace stemma
