#include "storage/rocks.h"

#include <rocksdb/db.h>
#include <rocksdb/sst_file_writer.h>
#include <rocksdb/table.h>
#include <rocksdb/utilities/checkpoint.h>

#include <algorithm>

#include "core/base/status.h"
#include "storage/open_files.h"
#include "storage/rocks_options.h"
#include "storage/table_check.h"
#include "storage/table_merging.h"
#include "storage/writer_environment.h"

namespace stemma {
namespace {

// The files that RocksDB opens beside its tables: the manifest and the log, and
// for a writer also its lock, its folders and the tables that it is making.
constexpr int64_t kReaderFiles = 2;
constexpr int64_t kWriterFiles = 8;

struct WritableDatabase {
  std::unique_ptr<rocksdb::Env> environment;  // It must outlive `db`.
  std::unique_ptr<rocksdb::DB> db;
};

absl::StatusOr<WritableDatabase> OpenToWrite(
    const std::filesystem::path& folder, bool create) {
  rocksdb::Options options = RocksOptions();
  options.create_if_missing = create;
  std::unique_ptr<rocksdb::Env> environment =
      NewWriterEnvironment(*options.env);
  options.env = environment.get();
  rocksdb::DB* db = nullptr;
  RETURN_IF_ERROR(FromRocks(rocksdb::DB::Open(options, folder, &db)));
  return WritableDatabase{std::move(environment),
                          std::unique_ptr<rocksdb::DB>(db)};
}

// Few enough that the next writer can open them all.
size_t MostTables() {
  constexpr int64_t kUsual = 64;
  // The standard streams, locks, scratch files, and the table that `gc` left.
  constexpr int64_t kOtherFiles = 9;
  return std::clamp<int64_t>(OpenFileLimit() - kWriterFiles - kOtherFiles, 1,
                             kUsual);
}

// The write is durable by now. If this fails, the next writer does it.
void Tidy(rocksdb::DB& db) {
  if (db.Flush({}).ok()) MergeTables(db, MostTables());
  db.Close().PermitUncheckedError();
}

}  // namespace

int64_t CountTables(const std::filesystem::path& folder) {
  int64_t tables = 0;
  std::error_code error;
  for (std::filesystem::directory_iterator it(folder, error), end;
       !error && it != end; it.increment(error)) {
    if (it->path().extension() == ".sst") ++tables;
  }
  return tables;
}

absl::Status MakeRoomToWrite(const std::filesystem::path& folder) {
  return MakeRoomForFiles(CountTables(folder) + kWriterFiles);
}

absl::StatusOr<std::unique_ptr<RocksSnapshot>> RocksSnapshot::Open(
    const std::filesystem::path& folder, rocksdb::Env* environment) {
  // RocksDB reports a table that it cannot open as damage.
  RETURN_IF_ERROR(MakeRoomForFiles(CountTables(folder) + kReaderFiles));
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
  ASSIGN_OR_RETURN(const auto opened, OpenToWrite(folder, /*create=*/true));
  return FromRocks(opened.db->Close());
}

void RemoveSettingsFiles(const std::filesystem::path& folder) {
  std::error_code error;
  for (std::filesystem::directory_iterator it(folder, error), end;
       !error && it != end; it.increment(error)) {
    if (it->path().filename().string().starts_with("OPTIONS-")) {
      std::error_code stays;
      std::filesystem::remove(it->path(), stays);
    }
  }
}

absl::Status WriteToRocks(const std::filesystem::path& folder,
                          const Batch& batch) {
  rocksdb::WriteBatch updates;
  RETURN_IF_ERROR(batch.ForEach("", [&](std::string_view key,
                                        const Batch::Record& record) {
    return FromRocks(record ? updates.Put(key, *record) : updates.Delete(key));
  }));
  ASSIGN_OR_RETURN(const auto opened, OpenToWrite(folder, /*create=*/false));
  rocksdb::WriteOptions durable;
  durable.sync = true;
  RETURN_IF_ERROR(FromRocks(opened.db->Write(durable, &updates)));
  Tidy(*opened.db);
  return absl::OkStatus();
}

absl::Status WriteTable(const std::filesystem::path& file, const Batch& batch,
                        Packing packing) {
  // Tight packing runs at a few megabytes a second.
  constexpr int64_t kMostTightBytes = int64_t{16} << 20;
  constexpr int kTightLevel = 15;
  constexpr size_t kTightBlockBytes = size_t{16} << 10;
  rocksdb::Options options = RocksOptions();
  if (packing == Packing::kTight && batch.bytes() <= kMostTightBytes) {
    options.compression_opts.level = kTightLevel;
    options.table_factory->GetOptions<rocksdb::BlockBasedTableOptions>()
        ->block_size = kTightBlockBytes;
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
  ASSIGN_OR_RETURN(const auto opened, OpenToWrite(folder, /*create=*/false));
  rocksdb::IngestExternalFileOptions options;
  options.move_files = true;
  options.write_global_seqno = false;
  RETURN_IF_ERROR(FromRocks(opened.db->IngestExternalFile({file}, options)));
  Tidy(*opened.db);
  return absl::OkStatus();
}

}  // namespace stemma
