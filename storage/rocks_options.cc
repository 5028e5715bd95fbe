#include "storage/rocks_options.h"

#include <rocksdb/cache.h>
#include <rocksdb/filter_policy.h>
#include <rocksdb/flush_block_policy.h>
#include <rocksdb/listener.h>
#include <rocksdb/table.h>

#include <cstdarg>
#include <utility>

#include "core/base/status.h"
#include "storage/keys.h"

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

// Alignments sort first, and get blocks of their own, so that damage to them
// takes nothing else along.
class AlignmentsApart : public rocksdb::FlushBlockBySizePolicyFactory {
 public:
  rocksdb::FlushBlockPolicy* NewFlushBlockPolicy(
      const rocksdb::BlockBasedTableOptions& options,
      const rocksdb::BlockBuilder& block) const override {
    return new Policy(
        FlushBlockBySizePolicyFactory::NewFlushBlockPolicy(options, block));
  }

 private:
  class Policy : public rocksdb::FlushBlockPolicy {
   public:
    explicit Policy(FlushBlockPolicy* by_size) : by_size_(by_size) {}

    bool Update(const rocksdb::Slice& key,
                const rocksdb::Slice& value) override {
      const bool was_alignment =
          std::exchange(in_alignments_, key.starts_with(keys::Alignments()));
      return by_size_->Update(key, value) || (was_alignment && !in_alignments_);
    }

   private:
    std::unique_ptr<FlushBlockPolicy> by_size_;
    bool in_alignments_ = false;
  };
};

// On a full disk RocksDB would wait for room, and closing would never end.
class NoRecovery : public rocksdb::EventListener {
 public:
  void OnErrorRecoveryBegin(rocksdb::BackgroundErrorReason /*reason*/,
                            rocksdb::Status /*error*/, bool* recover) override {
    *recover = false;
  }
};

rocksdb::Env* chosen_environment = nullptr;

}  // namespace

void SetRocksEnvironment(rocksdb::Env* environment) {
  chosen_environment = environment;
}

rocksdb::Options RocksOptions() {
  rocksdb::Options options;
  if (chosen_environment != nullptr) options.env = chosen_environment;
  // The default mode drops everything after a damaged log record, in silence.
  options.wal_recovery_mode =
      rocksdb::WALRecoveryMode::kTolerateCorruptedTailRecords;
  options.listeners.push_back(std::make_shared<NoRecovery>());
  options.max_bgerror_resume_count = 0;
  options.max_open_files = -1;
  // Background compaction never gets to finish in a short process.
  options.disable_auto_compactions = true;
  options.compression = rocksdb::kZSTD;

  options.info_log = std::make_shared<SilentLogger>();
  options.max_file_opening_threads = 1;
  options.stats_dump_period_sec = 0;
  options.stats_persist_period_sec = 0;
  options.allow_fallocate = false;
  options.db_host_id.clear();
  options.skip_stats_update_on_db_open = true;

  rocksdb::BlockBasedTableOptions table;
  table.format_version = 5;  // See table_check.h.
  table.block_size = size_t{8} << 10;
  // StoredSymbols caches text and rules, so this is only for small records.
  table.block_cache =
      rocksdb::NewLRUCache(size_t{512} << 10, /*num_shard_bits=*/0);
  // Every file holds all kinds of key, so only a filter lets a read skip one.
  table.filter_policy.reset(rocksdb::NewBloomFilterPolicy(10));
  table.flush_block_policy_factory = std::make_shared<AlignmentsApart>();
  options.table_factory.reset(rocksdb::NewBlockBasedTableFactory(table));
  return options;
}

absl::Status FromRocks(const rocksdb::Status& status) {
  if (status.ok()) return absl::OkStatus();
  if (status.IsCorruption() || status.IsPathNotFound() || status.IsNotFound() ||
      status.IsInvalidArgument()) {
    return kDamaged("the store is damaged: %s", status.ToString());
  }
  return kUnavailable("cannot use the store: %s", status.ToString());
}

}  // namespace stemma
