// Plain strings, the textbook table and seeded random texts: what the fast
// paths are compared with.
#pragma once

#include <cstdint>
#include <random>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/box.h"

namespace stemma {

std::string Utf8(std::u32string_view text);
std::u32string Bytes(std::string_view bytes);  // One element for each byte.
std::string Repeat(std::string_view text, int64_t count);

int64_t TableDistance(std::u32string_view from, std::u32string_view to,
                      Costs costs = Costs::kLevenshtein);

// The cost of `changes`. Throws unless they are in order, do not touch, and
// leave equal text between them.
int64_t CheckedCost(std::u32string_view from, std::u32string_view to,
                    const Changes& changes, Costs costs = Costs::kLevenshtein);

// How many seeds a property test tries: `usual`, times $STEMMA_SEEDS if set.
int Seeds(int usual);

class Random {
 public:
  explicit Random(uint64_t seed) : engine_(seed) {}

  // From `low` to `high`, both included.
  int64_t Between(int64_t low, int64_t high) {
    return low + static_cast<int64_t>(engine_() %
                                      static_cast<uint64_t>(high - low + 1));
  }
  bool OneIn(int64_t n) { return Between(1, n) == 1; }
  // From 0 to `high`, with small values as likely as large ones.
  int64_t Skewed(int64_t high) { return Between(0, high >> Between(0, 6)); }

  template <typename T>
  T Pick(std::initializer_list<T> choices) {
    return choices.begin()[Between(0, std::ssize(choices) - 1)];
  }

  // From two letters to hundreds, of every UTF-8 length.
  std::u32string Alphabet();
  std::u32string Text(std::u32string_view alphabet, int64_t length);
  // Plain, periodic, or made of a few repeated blocks.
  std::u32string AnyText(std::u32string_view alphabet, int64_t length);
  // Types, deletes, replaces, copies or moves a block of up to `block`.
  std::u32string Mutate(std::u32string text, std::u32string_view alphabet,
                        int64_t edits, int64_t block);

 private:
  std::mt19937_64 engine_;
};

}  // namespace stemma
