#pragma once

#include <algorithm>
#include <cmath>

#include "core/model/tuning.h"
#include "core/model/work.h"

namespace stemma {

// A time as it is stored.
inline int64_t Nanoseconds(double time) {
  return std::llround(std::clamp(time, -1e17, 1e17));
}

// The work of a comparison as a time. It comes from the counters, so that the
// machine's load changes no plan.
inline double WorkNanoseconds(const Work& work, const Tuning& tuning) {
  constexpr double kCallNs = 2000;
  constexpr double kRuleNs = 20;
  constexpr double kNodeNs = 10;
  constexpr double kStepCells = 512;
  const auto time = [](int64_t count, double each) {
    return static_cast<double>(count) * each;
  };
  return kCallNs + time(work.rules_read, kRuleNs) +
         time(work.path_nodes_scanned, kNodeNs) +
         time(work.kernel_cells, tuning.ns.kernel_step / kStepCells) +
         time(work.weighted_cells, tuning.ns.weighted_cell) +
         time(work.wavefront_cells, tuning.ns.wavefront_cell) +
         time(work.letters_expanded, tuning.ns.kernel_row / 2) +
         time(work.bytes_hashed, tuning.ns.seed_byte) +
         time(work.combed_cells, tuning.ns.comb_cell);
}

}  // namespace stemma
