// The count of a store's writes, kept both in the database and beside it.
//
// If its manifest or log is cut short, RocksDB assumes a crash, and silently
// opens an older state. The copy outside shows such damage: it is written once
// a write is durable, so the database can never be behind it. It is not synced,
// and a missing or garbled copy says nothing.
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
