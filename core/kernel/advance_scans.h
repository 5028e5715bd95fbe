// The bodies of the kernels in scan_kernel.h, for vectors of any width.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

#include "core/kernel/scan_kernel.h"

namespace stemma::kernel {

// NOLINTBEGIN(modernize-avoid-c-arrays, modernize-use-using)
// The types are parameters since g++ sizes only vectors of dependent types.
template <int kBytes, typename Byte = char, typename Word = uint64_t>
struct Scans {
  typedef Byte Bytes __attribute__((vector_size(kBytes)));
  typedef Word Words __attribute__((vector_size(kBytes)));
  static constexpr int64_t kWords = kBytes / 8;

  static Bytes Load(const char* from) {
    Bytes v;
    __builtin_memcpy(&v, from, kBytes);
    return v;
  }

  // A bit for each byte of `v`, which are 0 or -1.
  static uint64_t Bits(Words v) {
    uint64_t any = 0;
    for (int64_t i = 0; i < kWords; ++i) any |= v[i];
    if (any == 0) return 0;
    uint64_t bits = 0;
    for (int64_t i = 0; i < kWords; ++i) {
      bits |= (v[i] & 0x8040201008040201) * 0x0101010101010101 >> 56 << 8 * i;
    }
    return bits;
  }

  static void ProbeText(const char* text, int64_t words, const Probe* probes,
                        int64_t count, uint64_t* found) {
    for (int64_t word = 0; word < words; ++word) {
      found[word] = 0;
      for (int64_t part = 0; part < kProbeBytes;
           part += kBytes, text += kBytes) {
        Bytes holds = {};
        for (const Probe* probe = probes; probe != probes + count; ++probe) {
          holds |= ((Load(text) ^ probe->first) |
                    (Load(text + probe->middle_at) ^ probe->middle) |
                    (Load(text + probe->last_at) ^ probe->last)) == 0;
        }
        found[word] |= Bits(Words(holds)) << part;
      }
    }
  }

  template <size_t... kLane>
  static Words Gather(const uint64_t* masks, const uint32_t* letters,
                      int64_t stride, std::index_sequence<kLane...> /*lanes*/) {
    return Words{masks[letters[kLane * stride]]...};
  }

  static void Scan(const uint64_t* masks, int64_t rows, const uint32_t* letters,
                   int64_t stride, int64_t steps, uint8_t* costs) {
    for (int64_t lane = 0; lane < kScanLanes; lane += kWords) {
      Words plus = ~Words{};
      Words minus = {};
      Words cost = Words{} + rows;
      for (int64_t step = 0; step < steps; ++step) {
        const Words equal = Gather(masks, letters + lane * stride + step,
                                   stride, std::make_index_sequence<kWords>()) |
                            minus;
        const Words level = (((equal & plus) + plus) ^ plus) | equal;
        const Words rises = minus | ~(level | plus);
        const Words falls = plus & level;
        cost += (rises >> (rows - 1) & 1) - (falls >> (rows - 1) & 1);
        plus = falls << 1 | ~(level | rises << 1);
        minus = rises << 1 & level;
        for (int64_t i = 0; i < kWords; ++i) {
          costs[step * kScanLanes + lane + i] = static_cast<uint8_t>(cost[i]);
        }
      }
    }
  }
};
// NOLINTEND(modernize-avoid-c-arrays, modernize-use-using)

template <int kBytes>
constexpr ScanKernels MakeScanKernels() {
  return {Scans<kBytes>::ProbeText, Scans<kBytes>::Scan};
}

}  // namespace stemma::kernel
