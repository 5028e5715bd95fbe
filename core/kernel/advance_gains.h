// The bodies of the kernels in gain_kernel.h, for vectors of any width. Each
// file that includes this has a width of its own, so no code is shared between
// processors.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

#include "core/kernel/gain_kernel.h"

namespace stemma::kernel {

// NOLINTBEGIN(modernize-avoid-c-arrays, modernize-use-using)
template <typename Lane, int kBytes>
struct Gains {
  typedef Lane Vector __attribute__((vector_size(kBytes)));
  static constexpr size_t kLanes = kBytes / sizeof(Lane);
  static constexpr size_t kDepth = kStripeRows / kLanes;
  using EachLane = std::make_index_sequence<kLanes>;

  static Vector Load(const Lane* from) {
    Vector v;
    __builtin_memcpy(&v, from, kBytes);
    return v;
  }
  static void Store(Lane* to, Vector v) { __builtin_memcpy(to, &v, kBytes); }
  static Vector Max(Vector a, Vector b) { return a > b ? a : b; }

  // Each lane takes the one before it, and the first takes 0.
  template <size_t... kLane>
  static Vector Shift(Vector v, std::index_sequence<kLane...> /*lanes*/) {
    return __builtin_shufflevector(v, v, (kLane == 0 ? 0 : kLane - 1)...) &
           Vector{(kLane == 0 ? Lane{0} : static_cast<Lane>(-1))...};
  }

  // The running maximum, by blocks that double.
  template <size_t kBlock, size_t... kLane>
  static Vector Scan(Vector v, std::index_sequence<kLane...> lanes) {
    if constexpr (kBlock == kLanes) {
      return v;
    } else {
      const Vector before = __builtin_shufflevector(
          v, v, ((kLane & kBlock) == 0 ? kLane : (kLane & -kBlock) - 1)...);
      return Scan<2 * kBlock>(Max(v, before), lanes);
    }
  }

  static int64_t AdvanceStripe(Lane* side, const Lane* const* gains,
                               int64_t* top, int64_t count) {
    Vector cells[kDepth];
    for (size_t d = 0; d < kDepth; ++d) cells[d] = Load(side + d * kLanes);
    Vector above = Shift(cells[kDepth - 1], EachLane());
    const int64_t first = side[kStripeRows - 1];
    int64_t bottom = first;
    int64_t over = 0;
    for (int64_t column = 0; column < count; ++column) {
      over += top[column];
      const Lane* gain = gains[column];
      Vector diagonal = above;
      Vector run = {};
#pragma GCC unroll 16
      for (size_t d = 0; d < kDepth; ++d) {
        run = Max(run, Max(cells[d], diagonal + Load(gain + d * kLanes)));
        diagonal = cells[d];
        cells[d] = run;
      }
      run = Scan<1>(run, EachLane());
      above = Max(Shift(run, EachLane()), Vector{} + static_cast<Lane>(over));
#pragma GCC unroll 16
      for (Vector& cell : cells) cell = Max(cell, above);
      const int64_t last = run[kLanes - 1] > over ? run[kLanes - 1] : over;
      top[column] = last - bottom;
      bottom = last;
    }
    for (size_t d = 0; d < kDepth; ++d) {
      Store(side + d * kLanes, cells[d] - static_cast<Lane>(over));
    }
    return bottom - first;
  }

  static void AdvanceSources(Lane* cells, const Lane* gains, int64_t count) {
    constexpr size_t kParts = kSourceBytes / kBytes;
    Vector left[kParts];
    Vector diagonal[kParts];
    for (size_t part = 0; part < kParts; ++part, cells += kLanes) {
      left[part] = diagonal[part] = Load(cells);
    }
    for (int64_t column = 0; column < count; ++column) {
      const Lane gain = gains[column];
      for (size_t part = 0; part < kParts; ++part, cells += kLanes) {
        const Vector up = Load(cells);
        left[part] = Max(left[part], Max(up, diagonal[part] + gain));
        diagonal[part] = up;
        Store(cells, left[part]);
      }
    }
  }
};
// NOLINTEND(modernize-avoid-c-arrays, modernize-use-using)

template <typename Lane, int kBytes>
constexpr StripeKernel<Lane> MakeStripeKernel() {
  return {Gains<Lane, kBytes>::kLanes, Gains<Lane, kBytes>::AdvanceStripe};
}

template <int kBytes>
constexpr GainKernels MakeGainKernels() {
  return {MakeStripeKernel<uint16_t, kBytes>(),
          MakeStripeKernel<uint32_t, kBytes>(),
          MakeStripeKernel<int64_t, kBytes>(),
          Gains<int32_t, kBytes>::AdvanceSources,
          Gains<int64_t, kBytes>::AdvanceSources};
}

}  // namespace stemma::kernel
