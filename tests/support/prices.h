// The textbook table under any costs, and random costs to try it with.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "core/model/weights.h"
#include "tests/support/texts.h"

namespace stemma {

// Stands for no letter.
inline constexpr char32_t kGap = 0xFFFFFFFF;

// The cost of turning one letter into another; either may be kGap.
using Prices = std::function<int64_t(char32_t, char32_t)>;

Prices PricesOf(const WeightTable& table);

// The distance of `from` to each prefix of `to`, or to the best suffix of each.
std::vector<int64_t> LastRow(std::u32string_view from, std::u32string_view to,
                             const Prices& prices, bool free_start = false);
inline int64_t TableDistance(std::u32string_view from, std::u32string_view to,
                             const Prices& prices) {
  return LastRow(from, to, prices).back();
}

// The cost of `steps`. Throws unless they are in order, each of one sort, and
// leave equal text between them.
int64_t CheckedCost(std::u32string_view from, std::u32string_view to,
                    const Changes& steps, const Prices& prices);

// Uniform or by letter, small or huge, and seldom a metric.
WeightTable RandomWeights(Random& random, std::u32string_view alphabet);

// The same, but such as a table's file can hold, and that file.
WeightTable RandomCosts(Random& random, std::u32string_view alphabet);
std::string TableText(const WeightTable& table);

}  // namespace stemma
