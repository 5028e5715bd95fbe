#include "storage/stored_symbols.h"

#include <algorithm>
#include <utility>

#include "core/base/status.h"
#include "storage/keys.h"
#include "storage/record.h"
#include "storage/schema.capnp.h"

namespace stemma {
namespace {

uint64_t Address(uint64_t block, uint64_t offset) {
  return kTextAddress + block * kBlockSpan + offset;
}

}  // namespace

absl::Status CheckStoredSymbol(const Symbol& symbol) {
  if (symbol.size.bytes > 0 &&
      symbol.is_leaf() == (symbol.id >= kTextAddress)) {
    return absl::OkStatus();
  }
  return kDamaged("the store is damaged: symbol %d has impossible sizes",
                  symbol.id);
}

StoredSymbols::StoredSymbols(Transaction* transaction, size_t cache_bytes)
    : transaction_(transaction),
      counters_(transaction->counters()),
      pages_(cache_bytes),
      block_reader_(transaction),
      blocks_(cache_bytes),
      writers_(cache_bytes),
      most_new_blocks_(transaction->can_spill() ? cache_bytes / kBlockSpan
                                                : SIZE_MAX),
      first_new_block_(counters_.blocks) {}

absl::StatusOr<Rule> StoredSymbols::ReadRule(uint64_t id) {
  const uint64_t number = id / kPageRules;
  RecentRule& recent = recent_[(id + 37 * number) % kRecentRules];
  if (recent.id == id) return recent.rule;
  const size_t slot = id % kPageRules;
  if (number == counters_.pages && slot < new_rules_.size()) {
    return new_rules_[slot];
  }
  const RulePage* page = pages_.Find(number);
  if (page == nullptr) {
    ASSIGN_OR_RETURN(std::string record,
                     transaction_->Require(keys::RulePage(number)));
    ASSIGN_OR_RETURN(RulePage decoded,
                     RulePage::Decode(number, std::move(record)));
    page = pages_.Add(number, std::move(decoded));
  }
  if (slot >= page->size()) {
    return DamagedRecord(keys::RulePage(number), "lacks a rule");
  }
  recent = {id, page->Get(slot)};
  return recent.rule;
}

absl::StatusOr<std::string_view> StoredSymbols::ReadText(uint64_t address,
                                                         int64_t bytes) {
  // No leaf is longer, and an empty stretch is refused.
  return ReadStretch(address, bytes > kMaxLeafBytes ? 0 : bytes);
}

absl::StatusOr<std::string_view> StoredSymbols::ReadStretch(uint64_t address,
                                                            int64_t bytes) {
  const uint64_t block = (address - kTextAddress) / kBlockSpan;
  const size_t offset = address % kBlockSpan;
  ASSIGN_OR_RETURN(const std::string_view text, ReadBlock(block));
  if (bytes <= 0 || offset + bytes > text.size()) {
    return DamagedRecord(keys::TextBlock(block), "lacks a leaf's text");
  }
  return text.substr(offset, bytes);
}

absl::StatusOr<std::string_view> StoredSymbols::ReadBlock(uint64_t block) {
  if (block - counters_.blocks < new_blocks_.size()) {
    return new_blocks_[block - counters_.blocks];
  }
  const TextBlock* cached = blocks_.Find(block);
  if (cached == nullptr) {
    ASSIGN_OR_RETURN(TextBlock loaded, block_reader_.Read(block));
    cached = blocks_.Add(block, std::move(loaded));
  }
  return cached->text();
}

uint64_t StoredSymbols::AddRule(const Rule& rule) {
  if (new_rules_.size() == kPageRules) FlushRules();
  new_rules_.push_back(rule);
  ++counters_.rules;
  return counters_.pages * kPageRules + new_rules_.size() - 1;
}

void StoredSymbols::StartBlock() {
  if (new_blocks_.size() > most_new_blocks_) FlushBlocks();
  new_ends_.push_back(Address(counters_.blocks + new_blocks_.size(), 0));
  new_blocks_.emplace_back().reserve(kBlockSpan - 1);
}

uint64_t StoredSymbols::AddText(std::string_view text) {
  if (new_blocks_.empty() ||
      new_blocks_.back().size() + text.size() >= kBlockSpan) {
    StartBlock();
  }
  new_blocks_.back() += text;
  counters_.text_bytes += std::ssize(text);
  return std::exchange(new_ends_.back(), new_ends_.back() + text.size());
}

absl::StatusOr<uint64_t> StoredSymbols::CopyText(StoredSymbols& from,
                                                 uint64_t address,
                                                 int64_t bytes) {
  ASSIGN_OR_RETURN(const std::string_view text,
                   from.ReadStretch(address, bytes));
  if (!new_blocks_.empty() &&
      new_blocks_.back().size() + 1 + text.size() < kBlockSpan) {
    new_blocks_.back() += '\xFF';
    ++new_ends_.back();
  } else {
    StartBlock();
  }
  const uint64_t copy = AddText(text);
  new_writers_.resize(new_ends_.size());
  std::vector<Writer>& writers = new_writers_.back();
  for (uint64_t done = 0; done < text.size();) {
    ASSIGN_OR_RETURN(const Writer writer, from.WriterOf(address + done));
    done = std::min<uint64_t>(text.size(), writer.end - address);
    if (writers.empty() || writers.back().document != writer.document ||
        writers.back().version != writer.version) {
      writers.push_back(writer);
    }
    writers.back().end = copy + done;
  }
  return copy;
}

void StoredSymbols::SetWriter(uint64_t document, int64_t version) {
  const size_t first = new_writers_.empty() ? 0 : new_writers_.size() - 1;
  new_writers_.resize(new_ends_.size());
  for (size_t i = first; i < new_ends_.size(); ++i) {
    if (new_writers_[i].empty() || new_writers_[i].back().end < new_ends_[i]) {
      new_writers_[i].push_back({document, version, new_ends_[i]});
    }
  }
}

absl::StatusOr<const std::vector<Writer>*> StoredSymbols::ReadWriters(
    uint64_t block) {
  if (block - first_new_block_ < new_writers_.size()) {
    return &new_writers_[block - first_new_block_];
  }
  if (const BlockWriters* cached = writers_.Find(block)) {
    return &cached->writers;
  }
  const std::string key = keys::Writers(block);
  ASSIGN_OR_RETURN(const std::string record, transaction_->Require(key));
  BlockWriters loaded;
  RETURN_IF_ERROR(ReadRecord(key, record, [&](capnp::MessageReader& message) {
    const auto in = message.getRoot<schema::Writers>();
    const auto ends = in.getEnds();
    const auto documents = in.getDocuments();
    const auto versions = in.getVersions();
    RequireParallel({ends.size(), documents.size(), versions.size()});
    Writer writer{0, 0, Address(block, 0)};
    for (unsigned i = 0; i < ends.size(); ++i) {
      writer = {writer.document + documents[i],
                WrappingSum(writer.version, versions[i]), writer.end + ends[i]};
      loaded.writers.push_back(writer);
    }
  }));
  return &writers_.Add(block, std::move(loaded))->writers;
}

absl::StatusOr<Writer> StoredSymbols::WriterOf(uint64_t address) {
  const uint64_t block = (address - kTextAddress) / kBlockSpan;
  ASSIGN_OR_RETURN(const std::vector<Writer>* writers, ReadWriters(block));
  const auto found = std::partition_point(
      writers->begin(), writers->end(),
      [&](const Writer& writer) { return writer.end <= address; });
  if (found != writers->end()) return *found;
  return DamagedRecord(keys::Writers(block), "lacks the writer of some text");
}

void StoredSymbols::PutWriters(uint64_t block,
                               const std::vector<Writer>& writers) {
  const auto count = static_cast<unsigned>(writers.size());
  capnp::MallocMessageBuilder message(3 * count + 8);
  auto out = message.initRoot<schema::Writers>();
  auto ends = out.initEnds(count);
  auto documents = out.initDocuments(count);
  auto versions = out.initVersions(count);
  Writer before{0, 0, Address(block, 0)};
  for (unsigned i = 0; i < count; before = writers[i++]) {
    ends.set(i, static_cast<uint16_t>(writers[i].end - before.end));
    documents.set(i,
                  static_cast<int64_t>(writers[i].document - before.document));
    versions.set(i, writers[i].version - before.version);
  }
  const std::string key = keys::Writers(block);
  transaction_->Put(key, SealRecord(key, message));
}

void StoredSymbols::FlushRules() {
  const uint64_t text_end =
      new_ends_.empty() ? Address(counters_.blocks, 0) : new_ends_.back();
  const uint64_t page = counters_.pages++;
  transaction_->Put(keys::RulePage(page),
                    RulePage::Encode(page, new_rules_, text_end));
  new_rules_.clear();
}

void StoredSymbols::Flush() {
  if (!new_rules_.empty()) FlushRules();
  for (size_t i = 0; i < new_writers_.size(); ++i) {
    PutWriters(first_new_block_ + i, new_writers_[i]);
  }
  FlushBlocks();
  first_new_block_ = counters_.blocks;
  new_ends_.clear();
  new_writers_.clear();
}

void StoredSymbols::FlushBlocks() {
  for (std::string& block : new_blocks_) {
    const std::string text = std::move(block);
    PutTextBlock(*transaction_, counters_.blocks++, text);
  }
  new_blocks_.clear();
}

}  // namespace stemma
