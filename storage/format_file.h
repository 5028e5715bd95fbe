// The file that marks a folder as a store and names its format. It is plain
// text outside the database, so that any build can read it from any store.
#pragma once

#include <filesystem>

#include "absl/status/statusor.h"

namespace stemma {

inline constexpr int kFormatVersion = 2;

// The format that `folder` is marked with, or 0 if it is not marked.
// Errors: FailedPrecondition for a newer format; DataLoss for a garbled mark.
absl::StatusOr<int> ReadFormatFile(const std::filesystem::path& folder);

// Marks `folder`, atomically and durably.
absl::Status WriteFormatFile(const std::filesystem::path& folder,
                             int format = kFormatVersion);

}  // namespace stemma
