#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "core/grammar/symbol.h"
#include "core/grammar/symbol_store.h"

namespace stemma {

struct Children {
  Symbol left;
  Symbol right;
};

// A weight-balanced straight-line program over a SymbolStore.
//
// Rebalancing makes many rules that no result uses, so a new rule starts as a
// draft in memory and reaches the store only through Persist. The operations
// are in build.h, read.h and compare.h; any of them passes on the store's
// errors. Not thread-safe.
class Grammar {
 public:
  // `store` must outlive the grammar. `leaf_bytes`, from 1 to kMaxLeafBytes,
  // bounds new leaves.
  explicit Grammar(SymbolStore* store, int64_t leaf_bytes = kMaxLeafBytes)
      : store_(store), leaf_bytes_(leaf_bytes) {}

  // The sides of a symbol that is neither empty nor a leaf.
  // Errors: DataLoss if the rule is out of balance or does not fit the symbol,
  // so that no walk can loop or run deep.
  absl::StatusOr<Children> Expand(const Symbol& symbol);

  // The bytes of a leaf or a part of one, for as long as SymbolStore::ReadText
  // promises.
  absl::StatusOr<std::string_view> Text(uint64_t address, int64_t bytes) {
    return store_->ReadText(address, bytes);
  }
  absl::StatusOr<std::string_view> Text(const Symbol& leaf) {
    return Text(leaf.id, leaf.size.bytes);
  }

  // Drafts one rule. Requires: sides that are Balanced.
  Symbol Pair(const Symbol& left, const Symbol& right);

  // Stores `text` and returns its symbol. Its leaves hold whole characters,
  // even one that is longer than `leaf_bytes`. Cost: linear.
  Symbol Spell(std::string_view text);

  // Stores the drafts under `root` and returns its lasting symbol. All drafts
  // are then dropped, so other symbols that rest on one become invalid.
  // Cost: linear in the drafts.
  Symbol Persist(const Symbol& root);

  static bool IsDraft(const Symbol& symbol) {
    return symbol.id >= kFirstDraftId;
  }

  int64_t leaf_bytes() const { return leaf_bytes_; }
  int64_t drafts() const { return std::ssize(drafts_); }
  int64_t rules_read() const { return rules_read_; }

 private:
  static constexpr uint64_t kFirstDraftId = uint64_t{1} << 63;

  Symbol PairAll(absl::Span<const Symbol> leaves);
  uint64_t PersistRule(uint64_t id, std::vector<uint64_t>& lasting_ids);

  SymbolStore* store_;
  int64_t leaf_bytes_;
  std::vector<Rule> drafts_;
  // Draft ids are never reused: a stale symbol is an error, not another text.
  uint64_t first_draft_ = kFirstDraftId;
  int64_t rules_read_ = 0;
};

// The size of a leaf that spells `text`.
Extent MeasureLeaf(std::string_view text);

}  // namespace stemma
