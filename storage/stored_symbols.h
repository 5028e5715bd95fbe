#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/grammar/symbol_store.h"
#include "storage/record_cache.h"
#include "storage/rule_page.h"
#include "storage/text_block.h"
#include "storage/transaction.h"

namespace stemma {

// The version that stored some text.
struct Writer {
  uint64_t document = 0;
  int64_t version = 0;
  uint64_t end = 0;  // It also wrote all text up to this address.
};

// DataLoss unless a symbol that is not empty has an id of the kind that its
// size calls for.
absl::Status CheckStoredSymbol(const Symbol& symbol);

// The grammar's rules and text as records, loaded a page or a block at a time.
// Additions are not stored until the transaction is, so a reader can make them
// too.
class StoredSymbols : public SymbolStore {
 public:
  static constexpr size_t kDefaultCacheBytes = size_t{32} << 20;

  // `transaction` must outlive this. Rules and text each get `cache_bytes`.
  explicit StoredSymbols(Transaction* transaction,
                         size_t cache_bytes = kDefaultCacheBytes);

  absl::StatusOr<Rule> ReadRule(uint64_t id) override;
  absl::StatusOr<std::string_view> ReadText(uint64_t address,
                                            int64_t bytes) override;
  uint64_t AddRule(const Rule& rule) override;
  uint64_t AddText(std::string_view text) override;

  // Records this version as the writer of the text added since the last call.
  void SetWriter(uint64_t document, int64_t version);
  // Errors: DataLoss for text that has no writer.
  absl::StatusOr<Writer> WriterOf(uint64_t address);

  // As ReadText, for any stretch of one block.
  absl::StatusOr<std::string_view> ReadStretch(uint64_t address, int64_t bytes);
  // Adds such a stretch of `from`, with its writers. A byte that no text has
  // parts it from the one before, so that the two cannot spell something that
  // was redacted.
  absl::StatusOr<uint64_t> CopyText(StoredSymbols& from, uint64_t address,
                                    int64_t bytes);

  bool has_additions() const {
    return !new_ends_.empty() || !new_rules_.empty();
  }

  // Puts the additions in the transaction.
  void Flush();

 private:
  struct BlockWriters {
    std::vector<Writer> writers;

    size_t bytes() const { return writers.size() * sizeof(Writer); }
  };

  absl::StatusOr<const std::vector<Writer>*> ReadWriters(uint64_t block);
  void PutWriters(uint64_t block, const std::vector<Writer>& writers);
  absl::StatusOr<std::string_view> ReadBlock(uint64_t block);
  void StartBlock();
  void FlushRules();
  void FlushBlocks();

  Transaction* transaction_;
  Counters& counters_;
  RecordCache<RulePage> pages_;
  TextBlockReader block_reader_;
  RecordCache<TextBlock> blocks_;
  RecordCache<BlockWriters> writers_;
  // Every walk starts at a root, so a few rules are read again and again.
  static constexpr size_t kRecentRules = 1024;
  struct RecentRule {
    uint64_t id = kTextAddress;  // No rule has this one.
    Rule rule;
  };
  std::vector<RecentRule> recent_{kRecentRules};
  std::vector<Rule> new_rules_;          // Of page `counters_.pages`.
  std::vector<std::string> new_blocks_;  // From block `counters_.blocks` on.
  size_t most_new_blocks_;
  // `new_ends_` has the end of each block from this one on, flushed or not.
  uint64_t first_new_block_;
  std::vector<uint64_t> new_ends_;
  std::vector<std::vector<Writer>> new_writers_;  // Up to the last SetWriter.
};

}  // namespace stemma
