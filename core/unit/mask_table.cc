#include "core/unit/mask_table.h"

#include <algorithm>

namespace stemma {

void MaskTable::Fill(absl::Span<const uint32_t> rows, int64_t lanes) {
  int64_t count = int64_t{alphabet_} + 1;
  if (!entries_.empty()) {
    for (const uint32_t letter : present_) entries_[letter] = 0;
    present_.clear();
    for (const uint32_t letter : rows) {
      if (entries_[letter] != 0) continue;
      present_.push_back(letter);
      entries_[letter] = static_cast<uint32_t>(present_.size());
    }
    count = std::ssize(present_) + 1;
  }
  constexpr size_t kLineWords = 8;
  storage_.assign(count * lanes + kLineWords, 0);
  const size_t misplaced = reinterpret_cast<uintptr_t>(storage_.data()) / 8;
  masks_ = storage_.data() + (kLineWords - misplaced % kLineWords);

  const uint32_t* entries = entries_.empty() ? nullptr : entries_.data();
  for (int64_t lane = 0; lane < lanes; ++lane) {
    uint64_t* column = masks_ + lane;
    uint64_t bit = 1;
    const size_t first = std::min<size_t>(64 * lane, rows.size());
    for (const uint32_t letter : rows.subspan(first, 64)) {
      column[(entries == nullptr ? letter : entries[letter]) * lanes] |= bit;
      bit <<= 1;
    }
    if (bit == 0) continue;
    const uint64_t padding = ~(bit - 1);
    for (int64_t entry = 0; entry < count; ++entry) {
      column[entry * lanes] |= padding;
    }
  }
}

}  // namespace stemma
