#include "storage/rocks.h"

#include <rocksdb/db.h>
#include <rocksdb/sst_file_writer.h>
#include <rocksdb/utilities/checkpoint.h>

#include <algorithm>
#include <vector>

#include "core/base/status.h"
#include "storage/rocks_options.h"
#include "storage/table_check.h"

namespace stemma {
namespace {

absl::StatusOr<std::unique_ptr<rocksdb::DB>> OpenToWrite(
    const std::filesystem::path& folder, bool create) {
  rocksdb::Options options = RocksOptions();
  options.create_if_missing = create;
  rocksdb::DB* db = nullptr;
  RETURN_IF_ERROR(FromRocks(rocksdb::DB::Open(options, folder, &db)));
  return std::unique_ptr<rocksdb::DB>(db);
}

// Each write leaves a file. Merging the newest ones while they are of a size
// keeps their number logarithmic, and rewrites a byte that many times.
void MergeNewestFiles(rocksdb::DB& db) {
  constexpr size_t kMaxFiles = 8;
  // Readers wait during a merge, so larger files are left to `gc`.
  constexpr size_t kMostMergedBytes = size_t{64} << 20;
  rocksdb::ColumnFamilyMetaData metadata;
  db.GetColumnFamilyMetaData(&metadata);
  const std::vector<rocksdb::SstFileMetaData>& newest_first =
      metadata.levels[0].files;
  if (newest_first.size() < kMaxFiles) return;
  std::vector<std::string> names;
  uint64_t total = 0;
  for (const rocksdb::SstFileMetaData& file : newest_first) {
    if (file.size > kMostMergedBytes) break;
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

// The write is durable by now. If this fails, the next writer does it.
void Tidy(rocksdb::DB& db) {
  if (db.Flush({}).ok()) MergeNewestFiles(db);
  db.Close().PermitUncheckedError();
}

}  // namespace

absl::StatusOr<std::unique_ptr<RocksSnapshot>> RocksSnapshot::Open(
    const std::filesystem::path& folder, rocksdb::Env* environment) {
  RETURN_IF_ERROR(CheckTablesCanBeOpened(folder));
  rocksdb::Options options = RocksOptions();
  if (environment != nullptr) options.env = environment;
  rocksdb::DB* db = nullptr;
  RETURN_IF_ERROR(
      FromRocks(rocksdb::DB::OpenForReadOnly(options, folder, &db)));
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
  RETURN_IF_ERROR(FromRocks(status));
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
  return FromRocks(it->status());
}

absl::Status RocksSnapshot::Checkpoint(const std::filesystem::path& copy) {
  rocksdb::Checkpoint* made = nullptr;
  RETURN_IF_ERROR(FromRocks(rocksdb::Checkpoint::Create(db_.get(), &made)));
  const std::unique_ptr<rocksdb::Checkpoint> checkpoint(made);
  return FromRocks(
      checkpoint->CreateCheckpoint(copy, /*log_size_for_flush=*/UINT64_MAX));
}

absl::Status CreateRocks(const std::filesystem::path& folder) {
  ASSIGN_OR_RETURN(const auto db, OpenToWrite(folder, /*create=*/true));
  return FromRocks(db->Close());
}

absl::Status WriteToRocks(const std::filesystem::path& folder,
                          const Batch& batch) {
  rocksdb::WriteBatch updates;
  RETURN_IF_ERROR(batch.ForEach("", [&](std::string_view key,
                                        const Batch::Record& record) {
    return FromRocks(record ? updates.Put(key, *record) : updates.Delete(key));
  }));
  ASSIGN_OR_RETURN(const auto db, OpenToWrite(folder, /*create=*/false));
  rocksdb::WriteOptions durable;
  durable.sync = true;
  RETURN_IF_ERROR(FromRocks(db->Write(durable, &updates)));
  Tidy(*db);
  return absl::OkStatus();
}

absl::Status WriteTable(const std::filesystem::path& file, const Batch& batch,
                        Packing packing) {
  // Tight packing runs at a few megabytes a second.
  constexpr int64_t kMostTightBytes = int64_t{16} << 20;
  constexpr int kTightLevel = 15;
  rocksdb::Options options = RocksOptions();
  if (packing == Packing::kTight && batch.bytes() <= kMostTightBytes) {
    options.compression_opts.level = kTightLevel;
  }
  rocksdb::SstFileWriter writer({}, options);
  RETURN_IF_ERROR(FromRocks(writer.Open(file)));
  RETURN_IF_ERROR(batch.ForEach("", [&](std::string_view key,
                                        const Batch::Record& record) {
    return FromRocks(record ? writer.Put(key, *record) : writer.Delete(key));
  }));
  return FromRocks(writer.Finish());
}

absl::Status AddTableToRocks(const std::filesystem::path& folder,
                             const std::filesystem::path& file) {
  ASSIGN_OR_RETURN(const auto db, OpenToWrite(folder, /*create=*/false));
  rocksdb::IngestExternalFileOptions options;
  options.move_files = true;
  options.write_global_seqno = false;
  RETURN_IF_ERROR(FromRocks(db->IngestExternalFile({file}, options)));
  Tidy(*db);
  return absl::OkStatus();
}

}  // namespace stemma
