#include "storage/text_block.h"

#include <zdict.h>
#include <zstd.h>

#include <algorithm>
#include <new>
#include <utility>
#include <vector>

#include "core/base/status.h"
#include "storage/keys.h"
#include "storage/record.h"
#include "storage/schema.capnp.h"

namespace stemma {
namespace {

constexpr int kTrialLevel = 3;
constexpr int kFinalLevel = 12;

void PutText(Transaction& transaction, const std::string& key,
             std::string_view text) {
  capnp::MallocMessageBuilder message(
      static_cast<unsigned>(text.size() / 8 + 8));
  message.initRoot<schema::TextBlock>().setBytes(AsData(text));
  transaction.Put(key, SealRecord(key, message));
}

struct TextRecord {
  TextBlock content;
  uint64_t dictionary = 0;  // If not 0, the content is compressed with it.
};

absl::StatusOr<TextRecord> ReadTextRecord(Transaction& transaction,
                                          const std::string& key) {
  ASSIGN_OR_RETURN(std::string record, transaction.Require(key));
  std::string_view bytes;
  uint64_t dictionary = 0;
  RETURN_IF_ERROR(ReadRecord(key, record, [&](capnp::MessageReader& message) {
    const auto in = message.getRoot<schema::TextBlock>();
    bytes = AsView(in.getBytes());
    dictionary = in.getDictionary();
  }));
  const size_t offset = bytes.empty() ? 0 : bytes.data() - record.data();
  return TextRecord{{std::move(record), offset, bytes.size()}, dictionary};
}

// Compresses texts one by one, with a dictionary that may be empty.
std::vector<std::string> CompressEach(
    const std::vector<std::string_view>& texts, std::string_view dictionary,
    int level) {
  const std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> context(
      ZSTD_createCCtx(), ZSTD_freeCCtx);
  const std::unique_ptr<ZSTD_CDict, decltype(&ZSTD_freeCDict)> prepared(
      ZSTD_createCDict(dictionary.data(), dictionary.size(), level),
      ZSTD_freeCDict);
  if (context == nullptr || prepared == nullptr) throw std::bad_alloc();
  std::vector<std::string> frames;
  for (const std::string_view text : texts) {
    std::string& frame =
        frames.emplace_back(ZSTD_compressBound(text.size()), '\0');
    const size_t bytes =
        ZSTD_compress_usingCDict(context.get(), frame.data(), frame.size(),
                                 text.data(), text.size(), prepared.get());
    // With that much room, only memory can run out.
    if (ZSTD_isError(bytes) != 0) throw std::bad_alloc();
    frame.resize(bytes);
  }
  return frames;
}

size_t TrialBytes(const std::vector<std::string_view>& texts,
                  std::string_view dictionary) {
  size_t bytes = 0;
  for (const std::string& frame :
       CompressEach(texts, dictionary, kTrialLevel)) {
    bytes += frame.size();
  }
  return bytes;
}

// Empty if there is too little text to learn from.
std::string TrainDictionary(std::string_view text, size_t most_bytes) {
  constexpr size_t kSampleBytes = 8192;
  std::vector<size_t> lengths(text.size() / kSampleBytes, kSampleBytes);
  std::string dictionary(std::min(most_bytes, text.size() / 3), '\0');
  const size_t bytes = ZDICT_trainFromBuffer(
      dictionary.data(), dictionary.size(), text.data(), lengths.data(),
      static_cast<unsigned>(lengths.size()));
  dictionary.resize(ZDICT_isError(bytes) != 0 ? 0 : bytes);
  return dictionary;
}

absl::Status PackGroup(Transaction& replacement, uint64_t first, uint64_t end,
                       const TextPacking& packing) {
  TextBlockReader reader(&replacement);
  std::string all;
  all.reserve((end - first) * kBlockSpan);  // So the views stay valid.
  std::vector<std::string_view> texts;
  for (uint64_t block = first; block < end; ++block) {
    ASSIGN_OR_RETURN(const TextBlock read, reader.Read(block));
    texts.emplace_back(all.data() + all.size(), read.text().size());
    all += read.text();
  }
  // No dictionary beats seeing all the text at once, and that is quick to try.
  const size_t plain = TrialBytes(texts, {});
  if (TrialBytes({all}, {}) >= plain - plain / 8) return absl::OkStatus();
  const std::string dictionary =
      TrainDictionary(all, packing.most_dictionary_bytes);
  // The quick level searches a dictionary poorly, and so understates the gain.
  if (dictionary.empty() ||
      TrialBytes(texts, dictionary) + TrialBytes({dictionary}, {}) >=
          plain - plain / 32) {
    return absl::OkStatus();
  }
  const uint64_t number = first / packing.group_blocks + 1;
  PutText(replacement, keys::Dictionary(number), dictionary);
  for (const std::string& frame :
       CompressEach(texts, dictionary, kFinalLevel)) {
    capnp::MallocMessageBuilder message(
        static_cast<unsigned>(frame.size() / 8 + 8));
    auto out = message.initRoot<schema::TextBlock>();
    out.setBytes(AsData(frame));
    out.setDictionary(number);
    const std::string key = keys::TextBlock(first++);
    replacement.Put(key, SealRecord(key, message));
  }
  return absl::OkStatus();
}

}  // namespace

void PutTextBlock(Transaction& transaction, uint64_t block,
                  std::string_view text) {
  PutText(transaction, keys::TextBlock(block), text);
}

void TextBlockReader::FreeContext::operator()(ZSTD_DCtx* context) const {
  ZSTD_freeDCtx(context);
}

absl::StatusOr<std::string_view> TextBlockReader::Dictionary(uint64_t number) {
  if (const TextBlock* known = dictionaries_.Find(number)) return known->text();
  ASSIGN_OR_RETURN(TextRecord record,
                   ReadTextRecord(transaction_, keys::Dictionary(number)));
  return dictionaries_.Add(number, std::move(record.content))->text();
}

absl::StatusOr<TextBlock> TextBlockReader::Read(uint64_t block) {
  const std::string key = keys::TextBlock(block);
  ASSIGN_OR_RETURN(TextRecord record, ReadTextRecord(transaction_, key));
  if (record.dictionary == 0) return std::move(record.content);
  ASSIGN_OR_RETURN(const std::string_view dictionary,
                   Dictionary(record.dictionary));
  if (context_ == nullptr) context_.reset(ZSTD_createDCtx());
  if (context_ == nullptr) throw std::bad_alloc();
  const std::string_view frame = record.content.text();
  std::string text(kBlockSpan - 1, '\0');
  const size_t bytes = ZSTD_decompress_usingDict(
      context_.get(), text.data(), text.size(), frame.data(), frame.size(),
      dictionary.data(), dictionary.size());
  if (ZSTD_isError(bytes) != 0) return DamagedRecord(key, "cannot be unpacked");
  return TextBlock(std::move(text), 0, bytes);
}

absl::Status PackTextBlocks(Transaction& replacement,
                            const TextPacking& packing) {
  const uint64_t blocks = replacement.counters().blocks;
  if (blocks > packing.most_blocks) return absl::OkStatus();
  for (uint64_t first = 0; first + 1 < blocks; first += packing.group_blocks) {
    RETURN_IF_ERROR(PackGroup(replacement, first,
                              std::min(blocks, first + packing.group_blocks),
                              packing));
  }
  return absl::OkStatus();
}

}  // namespace stemma
