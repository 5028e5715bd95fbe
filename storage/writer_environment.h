#pragma once

#include <rocksdb/env.h>

#include <memory>

namespace stemma {

// `base`, with two changes that make a RocksDB writer safe on more disks:
//
// - Once a sync of the manifest has failed, no file is deleted. RocksDB would
//   delete the table that it was adding, although the manifest may name it, and
//   the database would never open again. The next writer deletes what is
//   unused.
// - Where a hard link fails, as on exFAT, the file is renamed. A writer links
//   only to move a table in.
//
// `base` must outlive the result, and that the database.
std::unique_ptr<rocksdb::Env> NewWriterEnvironment(rocksdb::Env& base);

}  // namespace stemma
