#pragma once

#include <cstdint>
#include <vector>

#include "absl/types/span.h"

namespace stemma {

// For each letter, the rows of one stripe that hold it, in the layout that the
// kernel reads. A small alphabet has an entry for every letter; a large one has
// entries only for the letters in the stripe.
class MaskTable {
 public:
  MaskTable(uint32_t alphabet, bool direct)
      : alphabet_(alphabet), entries_(direct ? 0 : alphabet + 1, 0) {}

  // A letter that matches no real row.
  uint32_t blank() const { return alphabet_; }

  // Starts a stripe of 64 * `lanes` rows. Those beyond `rows` match everything.
  void Fill(absl::Span<const uint32_t> rows, int64_t lanes);

  const uint64_t* masks() const { return masks_; }

  // Turns letters into the numbers of their entries.
  void Translate(absl::Span<uint32_t> letters) const {
    if (entries_.empty()) return;
    for (uint32_t& letter : letters) letter = entries_[letter];
  }

 private:
  uint32_t alphabet_;
  std::vector<uint32_t> entries_;  // By letter; 0 for one not in the stripe.
  std::vector<uint32_t> present_;
  std::vector<uint64_t> storage_;
  uint64_t* masks_ = nullptr;  // The first cache line in `storage_`.
};

}  // namespace stemma
