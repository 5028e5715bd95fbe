#include "storage/rocks.h"

#include <rocksdb/cache.h>
#include <rocksdb/db.h>
#include <rocksdb/filter_policy.h>
#include <rocksdb/table.h>

#include <algorithm>
#include <cstdarg>
#include <vector>

#include "core/base/status.h"

namespace stemma {
namespace {

// RocksDB's own log would leave a file behind for every command.
class SilentLogger : public rocksdb::Logger {
 public:
  SilentLogger() : Logger(rocksdb::InfoLogLevel::NUM_INFO_LOG_LEVELS) {}
  using Logger::Logv;
  void Logv(const char* /*format*/, va_list /*arguments*/) override {}
  void LogHeader(const char* /*format*/, va_list /*arguments*/) override {}
};

rocksdb::Options MakeOptions() {
  rocksdb::Options options;
  // The default mode drops everything after a damaged log record, in silence.
  options.wal_recovery_mode =
      rocksdb::WALRecoveryMode::kTolerateCorruptedTailRecords;
  options.max_open_files = -1;
  // Background compaction never gets to finish in a short process.
  options.disable_auto_compactions = true;
  options.compression = rocksdb::kZSTD;

  options.info_log = std::make_shared<SilentLogger>();
  options.max_file_opening_threads = 1;
  options.stats_dump_period_sec = 0;
  options.stats_persist_period_sec = 0;
  options.allow_fallocate = false;
  options.skip_stats_update_on_db_open = true;

  rocksdb::BlockBasedTableOptions table;
  table.block_size = size_t{8} << 10;
  // Text and rules are cached above; this serves runs of small records.
  table.block_cache =
      rocksdb::NewLRUCache(size_t{512} << 10, /*num_shard_bits=*/0);
  // Every file spans all kinds of key, so only a filter can rule one out.
  table.filter_policy.reset(rocksdb::NewBloomFilterPolicy(10));
  options.table_factory.reset(rocksdb::NewBlockBasedTableFactory(table));
  return options;
}

absl::Status Convert(const rocksdb::Status& status) {
  if (status.ok()) return absl::OkStatus();
  if (status.IsCorruption() || status.IsPathNotFound() || status.IsNotFound() ||
      status.IsInvalidArgument()) {
    return kDamaged("the store is damaged: %s", status.ToString());
  }
  return kUnavailable("cannot use the store: %s", status.ToString());
}

absl::StatusOr<std::unique_ptr<rocksdb::DB>> OpenToWrite(
    const std::filesystem::path& folder, bool create) {
  rocksdb::Options options = MakeOptions();
  options.create_if_missing = create;
  rocksdb::DB* db = nullptr;
  RETURN_IF_ERROR(Convert(rocksdb::DB::Open(options, folder, &db)));
  return std::unique_ptr<rocksdb::DB>(db);
}

// Each write leaves a file. Merging the newest ones while they are of a size
// keeps their number logarithmic, and rewrites a byte that many times.
void MergeNewestFiles(rocksdb::DB& db) {
  constexpr size_t kMaxFiles = 8;
  rocksdb::ColumnFamilyMetaData metadata;
  db.GetColumnFamilyMetaData(&metadata);
  const std::vector<rocksdb::SstFileMetaData>& newest_first =
      metadata.levels[0].files;
  if (newest_first.size() < kMaxFiles) return;
  std::vector<std::string> names;
  uint64_t total = 0;
  for (const rocksdb::SstFileMetaData& file : newest_first) {
    if (file.size > 2 * total) {
      if (names.size() > 1) break;
      names.clear();
      total = 0;
    }
    names.push_back(file.name);
    total += file.size;
  }
  if (names.size() < 2) return;
  rocksdb::CompactionOptions options;
  options.compression = rocksdb::kZSTD;
  db.CompactFiles(options, names, /*output_level=*/0).PermitUncheckedError();
}

}  // namespace

absl::StatusOr<std::unique_ptr<RocksSnapshot>> RocksSnapshot::Open(
    const std::filesystem::path& folder) {
  rocksdb::DB* db = nullptr;
  RETURN_IF_ERROR(
      Convert(rocksdb::DB::OpenForReadOnly(MakeOptions(), folder, &db)));
  return std::make_unique<RocksSnapshot>(std::unique_ptr<rocksdb::DB>(db));
}

RocksSnapshot::RocksSnapshot(std::unique_ptr<rocksdb::DB> db)
    : db_(std::move(db)) {}

RocksSnapshot::~RocksSnapshot() = default;

absl::StatusOr<std::optional<std::string>> RocksSnapshot::Get(
    std::string_view key) {
  std::string value;
  const rocksdb::Status status = db_->Get({}, {key.data(), key.size()}, &value);
  if (status.IsNotFound()) return std::nullopt;
  RETURN_IF_ERROR(Convert(status));
  return value;
}

absl::Status RocksSnapshot::Scan(std::string_view prefix, ScanVisitor visit) {
  const rocksdb::Slice start(prefix.data(), prefix.size());
  const std::unique_ptr<rocksdb::Iterator> it(db_->NewIterator({}));
  for (it->Seek(start); it->Valid() && it->key().starts_with(start);
       it->Next()) {
    RETURN_IF_ERROR(
        visit({it->key().data(), it->key().size()}, it->value().ToString()));
  }
  return Convert(it->status());
}

absl::Status CreateRocks(const std::filesystem::path& folder) {
  ASSIGN_OR_RETURN(const auto db, OpenToWrite(folder, /*create=*/true));
  return Convert(db->Close());
}

absl::Status WriteToRocks(const std::filesystem::path& folder, Batch batch) {
  size_t bytes = 0;
  for (const auto& [key, value] : batch) {
    bytes += key.size() + (value ? value->size() : 0) + 16;
  }
  auto updates = std::make_unique<rocksdb::WriteBatch>(bytes);
  for (auto it = batch.begin(); it != batch.end(); it = batch.erase(it)) {
    const auto& [key, value] = *it;
    RETURN_IF_ERROR(
        Convert(value ? updates->Put(key, *value) : updates->Delete(key)));
  }
  ASSIGN_OR_RETURN(const auto db, OpenToWrite(folder, /*create=*/false));
  rocksdb::WriteOptions durable;
  durable.sync = true;
  RETURN_IF_ERROR(Convert(db->Write(durable, updates.get())));
  updates.reset();
  // The write is in the log now. If tidying fails, the next writer does it.
  if (db->Flush({}).ok()) MergeNewestFiles(*db);
  db->Close().PermitUncheckedError();
  return absl::OkStatus();
}

}  // namespace stemma
