// Reading whole files.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace stemma {

// The most that is read from one file, or unpacked from one.
inline constexpr int64_t kMaxInputBytes = int64_t{2} << 30;

// Errors, naming the file: NotFound; InvalidArgument for a folder;
// ResourceExhausted beyond `limit`; Unavailable.
absl::StatusOr<std::string> ReadFile(const std::string& path,
                                     int64_t limit = kMaxInputBytes);
absl::StatusOr<std::string> ReadDescriptor(int fd, std::string_view name,
                                           int64_t limit = kMaxInputBytes);

// Unpacks `bytes` if they are gzipped, and otherwise returns them.
// Errors: InvalidArgument for a damaged stream; ResourceExhausted.
absl::StatusOr<std::string> Gunzip(std::string bytes,
                                   int64_t limit = kMaxInputBytes);

}  // namespace stemma
