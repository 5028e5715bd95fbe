// The values that make up the grammar.
//
// A symbol is a leaf, which is a slice of stored text, or the name of a rule,
// which joins two symbols. A symbol carries its own size and a rule records
// only the size of its left side. So a leaf needs no record, and a walk reads
// one rule a level without touching the siblings that it passes.
#pragma once

#include <cstdint>
#include <utility>

namespace stemma {

// The longest text. Sums of a few lengths still fit in 64 bits.
inline constexpr int64_t kMaxBytes = 1'000'000'000'000'000'000;

inline constexpr int64_t kMaxLeafBytes = 2048;

// What a position or a distance counts.
enum class Unit { kByte, kChar };

struct Extent {
  int64_t bytes = 0;
  int64_t chars = 0;  // Bytes that begin a UTF-8 character.
  int64_t newlines = 0;
  int64_t leaves = 0;  // The weight that rules balance.

  int64_t In(Unit unit) const { return unit == Unit::kByte ? bytes : chars; }

  friend bool operator==(const Extent&, const Extent&) = default;
  friend Extent operator+(const Extent& a, const Extent& b) {
    return {a.bytes + b.bytes, a.chars + b.chars, a.newlines + b.newlines,
            a.leaves + b.leaves};
  }
  friend Extent operator-(const Extent& a, const Extent& b) {
    return {a.bytes - b.bytes, a.chars - b.chars, a.newlines - b.newlines,
            a.leaves - b.leaves};
  }
};

// An immutable text. The default value is the empty text. Equal symbols spell
// equal texts; equal texts may have different symbols.
struct Symbol {
  uint64_t id = 0;  // A leaf's text address, or else a rule's id.
  Extent size;

  bool empty() const { return size.leaves == 0; }
  bool is_leaf() const { return size.leaves == 1; }

  friend bool operator==(const Symbol&, const Symbol&) = default;
  template <typename Hash>
  friend Hash AbslHashValue(Hash hash, const Symbol& symbol) {
    return Hash::combine(std::move(hash), symbol.id, symbol.size.bytes);
  }
};

struct Rule {
  uint64_t left_id = 0;
  uint64_t right_id = 0;
  Extent left_size;
};

// Whether two weights may be the sides of one rule.
inline bool Balanced(int64_t left, int64_t right) {
  return left <= 3 * right && right <= 3 * left;
}

}  // namespace stemma
