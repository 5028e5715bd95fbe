#pragma once

#include <filesystem>

#include "absl/status/status.h"

namespace stemma {

// RocksDB parses a table's properties before it checks their checksum, and one
// flipped bit there makes it abort. DataLoss if a table in `folder` has that
// bit. Any other fault is left for RocksDB to find. Cost: two reads a table.
absl::Status CheckTablesCanBeOpened(const std::filesystem::path& folder);

}  // namespace stemma
