#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>

#include "absl/container/flat_hash_map.h"

namespace stemma {

// Decoded records by number, in two generations: when the young one outgrows
// the budget, the old one is dropped. So an entry outlives the next Add, and a
// hit costs one lookup. `Entry` has bytes().
template <typename Entry>
class RecordCache {
 public:
  explicit RecordCache(size_t budget_bytes) : budget_(budget_bytes) {}

  const Entry* Find(uint64_t number) {
    if (const auto found = young_.find(number); found != young_.end()) {
      return found->second.get();
    }
    auto node = old_.extract(number);
    return node ? Keep(number, std::move(node.mapped())) : nullptr;
  }

  const Entry* Add(uint64_t number, Entry entry) {
    return Keep(number, std::make_unique<Entry>(std::move(entry)));
  }

 private:
  using Generation = absl::flat_hash_map<uint64_t, std::unique_ptr<Entry>>;

  const Entry* Keep(uint64_t number, std::unique_ptr<Entry> entry) {
    if (young_bytes_ > budget_ / 2) {
      old_ = std::exchange(young_, {});
      young_bytes_ = 0;
    }
    young_bytes_ += sizeof(Entry) + entry->bytes();
    return (young_[number] = std::move(entry)).get();
  }

  size_t budget_;
  size_t young_bytes_ = 0;
  Generation young_;
  Generation old_;
};

}  // namespace stemma
