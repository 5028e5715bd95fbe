// How RocksDB is set up for short-lived processes; see docs/format.md.
#pragma once

#include <rocksdb/options.h>

#include "absl/status/status.h"

namespace stemma {

rocksdb::Options RocksOptions();

// Puts another environment under every database that is opened from now on, or
// with null the usual one. It is for tests, and is not thread-safe.
void SetRocksEnvironment(rocksdb::Env* environment);

// DataLoss for damage, and otherwise Unavailable.
absl::Status FromRocks(const rocksdb::Status& status);

}  // namespace stemma
