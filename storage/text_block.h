// The records of text. A block holds its bytes as they are, and leaves their
// compression to the database. But that sees one block at a time, while a
// history repeats itself across many. So a repacked store may have blocks that
// zstd compressed with a dictionary, which a group of them shares.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "storage/record_cache.h"
#include "storage/transaction.h"

struct ZSTD_DCtx_s;

namespace stemma {

// The number of addresses in a block. The last is never used, so that text in
// two blocks never looks contiguous.
inline constexpr uint64_t kBlockSpan = uint64_t{1} << 15;

class TextBlock {
 public:
  TextBlock(std::string buffer, size_t offset, size_t length)
      : buffer_(std::move(buffer)), offset_(offset), length_(length) {}

  std::string_view text() const { return {buffer_.data() + offset_, length_}; }
  size_t bytes() const { return buffer_.size(); }

 private:
  std::string buffer_;
  size_t offset_;
  size_t length_;
};

void PutTextBlock(Transaction& transaction, uint64_t block,
                  std::string_view text);

// Reads blocks of both kinds, and keeps the dictionaries. Errors: DataLoss.
class TextBlockReader {
 public:
  // `transaction` must outlive the reader.
  explicit TextBlockReader(Transaction* transaction)
      : transaction_(*transaction) {}

  absl::StatusOr<TextBlock> Read(uint64_t block);

 private:
  struct FreeContext {
    void operator()(ZSTD_DCtx_s* context) const;
  };

  absl::StatusOr<std::string_view> Dictionary(uint64_t number);

  Transaction& transaction_;
  RecordCache<TextBlock> dictionaries_{size_t{8} << 20};
  std::unique_ptr<ZSTD_DCtx_s, FreeContext> context_;
};

struct TextPacking {
  uint64_t group_blocks = 128;
  // Every command that reads text loads a dictionary first.
  size_t most_dictionary_bytes = size_t{128} << 10;
  // Packing runs at a few megabytes a second, so a larger store is left alone.
  uint64_t most_blocks = 1024;
};

// Packs each group of a replacement's blocks that repeat an eighth of each
// other. Errors: those of Transaction.
absl::Status PackTextBlocks(Transaction& replacement,
                            const TextPacking& packing = {});

}  // namespace stemma
