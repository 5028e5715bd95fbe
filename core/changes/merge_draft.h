// What the steps of a merge pass to each other.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/changes/patchwork.h"

namespace stemma {

// Indices of the three texts.
inline constexpr int kOurSide = 0;
inline constexpr int kTheirSide = 1;
inline constexpr int kBaseSide = 2;
inline constexpr std::array<int, 2> kBothSides = {kOurSide, kTheirSide};

template <typename T>
using ThreeOf = std::array<T, 3>;

// A merged text with holes where the sides conflict.
struct MergeDraft {
  struct Clash {
    int64_t at = 0;
    ThreeOf<Patchwork> texts;
  };

  Patchwork text;
  std::vector<Clash> clashes;  // In order.
  bool by_words = false;       // Whether lines were not enough.
};

}  // namespace stemma
