// Kernels that look for a short pattern in a text.
#pragma once

#include <cstdint>

#include "core/kernel/kernel.h"

namespace stemma {

// Three bytes of a part of the pattern, and how far from its start they are.
struct Probe {
  int64_t middle_at;
  int64_t last_at;
  char first;
  char middle;
  char last;
};

inline constexpr int64_t kProbeBytes = 64;
inline constexpr int64_t kScanLanes = 8;

struct ScanKernels {
  // Sets a bit for each place where some probe holds, in one word for each
  // kProbeBytes of `text`, which must be readable as far as the probes reach.
  void (*probe)(const char* text, int64_t words, const Probe* probes,
                int64_t count, uint64_t* found);

  // Runs Myers' recurrence for a pattern of 1 to 64 `rows` over kScanLanes
  // texts of `steps` letters, the first at `letters` and each next `stride`
  // further on. `masks` gives the rows that match a letter. The least cost of
  // an occurrence that ends with step t of a lane goes to
  // costs[t * kScanLanes + lane].
  void (*scan)(const uint64_t* masks, int64_t rows, const uint32_t* letters,
               int64_t stride, int64_t steps, uint8_t* costs);
};

// Requires: Supported(form).
const ScanKernels& ScanKernelsFor(VectorForm form);

extern const ScanKernels kPortableScanKernels;
extern const ScanKernels kAvx2ScanKernels;
extern const ScanKernels kAvx512ScanKernels;

}  // namespace stemma
