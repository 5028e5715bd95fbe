#include "core/model/work_time.h"

#include "core/kernel/kernel.h"

namespace stemma {

double WorkNanoseconds(const Work& work, const Tuning& tuning) {
  constexpr double kCallNs = 2000;
  constexpr double kNodeNs = 10;
  static const auto kStepCells =
      static_cast<double>(64 * KernelsFor(BestVectorForm()).short_stripe.lanes);
  const auto time = [](int64_t count, double each) {
    return static_cast<double>(count) * each;
  };
  return kCallNs + time(work.rules_read, tuning.ns.rule) +
         time(work.seaweeds_multiplied, tuning.ns.band_product) +
         time(work.seaweeds_pushed, tuning.ns.band_push) +
         time(work.path_nodes_scanned, kNodeNs) +
         time(work.kernel_cells, tuning.ns.kernel_step / kStepCells) +
         time(work.weighted_cells, tuning.ns.weighted_cell) +
         time(work.wavefront_cells, tuning.ns.wavefront_cell) +
         time(work.windowed_cells, tuning.ns.windowed_cell) +
         time(work.long_extensions, tuning.ns.long_extension) +
         time(work.letters_compared, tuning.ns.compared_letter) +
         time(work.letters_expanded, tuning.ns.kernel_row / 2) +
         time(work.bytes_hashed, tuning.ns.seed_byte) +
         time(work.anchors, tuning.ns.guide_gap / 2) +
         time(work.core_entries, tuning.ns.core_entry) +
         time(work.pushed_entries, tuning.ns.pushed_entry) +
         time(work.combed_cells, tuning.ns.comb_cell);
}

}  // namespace stemma
