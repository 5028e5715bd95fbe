// The count of a store's writes, kept both in the database and beside it.
//
// RocksDB takes a cut manifest or log for the end of a crashed write, and opens
// an older state in silence. The copy outside tells the two apart: it is
// written once a write is durable, so the database can never be behind it. It
// is not synced, and a missing or garbled copy says nothing.
#pragma once

#include <cstdint>
#include <filesystem>

#include "absl/status/statusor.h"
#include "storage/batch.h"
#include "storage/rocks.h"

namespace stemma {

// The count in `snapshot`. Errors: DataLoss if the store in `folder` has
// acknowledged more.
absl::StatusOr<uint64_t> ReadSerial(RocksSnapshot& snapshot,
                                    const std::filesystem::path& folder);

void PutSerial(uint64_t serial, Batch& batch);

void WriteSerialFile(uint64_t serial, const std::filesystem::path& folder);

}  // namespace stemma
