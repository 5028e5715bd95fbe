#pragma once

#include <ostream>
#include <string>
#include <vector>

#include "core/model/options.h"
#include "tests/support/texts.h"

namespace stemma {

struct NamedEngine {
  std::string name;
  Engine engine = Engine::kAuto;
  VectorForm form = BestVectorForm();

  friend std::ostream& operator<<(std::ostream& out, const NamedEngine& named) {
    return out << named.name;
  }
};

inline std::vector<NamedEngine> AllEngines() {
  return {{"auto"},
          {"wavefront", Engine::kWavefront},
          {"guided", Engine::kGuided},
          {"hierarchy", Engine::kHierarchy},
          {"avx512", Engine::kBitParallel, VectorForm::kAvx512},
          {"avx2", Engine::kBitParallel, VectorForm::kAvx2},
          {"portable", Engine::kBitParallel, VectorForm::kPortable}};
}

inline std::vector<NamedEngine> WeightedEngines() {
  std::vector<NamedEngine> engines = AllEngines();
  engines.push_back({"index", Engine::kIndex});
  return engines;
}

// Thresholds so low, and costs so skewed, that tiny texts take every path.
inline Tuning TinyTuning(Random& random) {
  Tuning tuning;
  tuning.ns.wavefront_cell = random.Pick({0.01, 3.0, 1000.0});
  tuning.ns.seed_byte = random.Pick({0.001, 2.0});
  tuning.ns.thread_start = random.Pick({0.0, 5000.0});
  tuning.plan.small_letters = random.Pick({0, 50, 4096});
  tuning.plan.race_worth_ns = random.Pick({0.0, 3000.0, 1e6});
  tuning.plan.copied_letters = random.Pick({0, 0, 60, 4096});
  tuning.wavefront.window_bytes = random.Pick({4, 8, 64});
  tuning.wavefront.most_windows = random.Pick({30, 1000});
  tuning.wavefront.tile_diagonals = random.Pick({1, 5, 192});
  tuning.wavefront.flat_ratio = random.Pick({0, 0, 1, 16});
  tuning.wavefront.direct_letters = random.Pick({0, 20});
  tuning.wavefront.least_run_letters = random.Pick({1, 8});
  tuning.pair.patience_bytes = random.Pick({1, 4096});
  tuning.wavefront.traceback_cells = random.Pick({0, 100});
  tuning.unit.turn_rows = random.Pick({7, 64, 300, 2048});
  tuning.unit.tall_columns = random.Pick({0, 8});
  tuning.unit.direct_alphabet = random.Pick({0, 2048});
  tuning.unit.corridor_radius = random.Pick({1, 4, 64});
  tuning.guide.shared_steps = random.Pick({3, 100'000, 100'000});
  tuning.guide.block_bytes = random.Between(1, 8);
  tuning.guide.anchor_bytes = random.Between(1, 12);
  tuning.guide.exact_gap_cells = random.Pick({0, 1 << 20});
  tuning.guide.seed_bytes = random.Between(1, 8);
  tuning.plan.memo_letters = 0;
  tuning.plan.hierarchy_worth_ns = random.Pick({0.0, 1e9});
  tuning.tracking.path_worth_ns = tuning.plan.band_worth_ns = 0;
  tuning.matrix.leaf_letters = random.Pick({12, 40, 200});
  tuning.matrix.most_letters = random.Pick({40, 1 << 20});
  tuning.matrix.product_base = random.Pick({1, 16});
  tuning.tracking.block_rows = random.Pick({4, 9, 24});
  tuning.tracking.hoped_floor = random.Pick({0.2, 0.5, 2.0});
  tuning.tracking.fanout = random.Pick({2, 5});
  tuning.tracking.single_rows = random.Pick({0, 9, 96});
  tuning.tracking.band_margin = random.Pick({0, 20});
  tuning.weighted.tile_letters = random.Pick({1, 5, 32, 256});
  tuning.weighted.small_table_cells = random.Pick({0, 50});
  tuning.weighted.leaf_letters = random.Pick({6, 20});
  tuning.weighted.least_band_radius = random.Pick({1, 4});
  tuning.weighted.phrase_letters = tuning.weighted.leaf_letters / 4;
  tuning.weighted.traced_cells = tuning.weighted.small_table_cells * 1000;
  tuning.weighted.dense_matrix_ratio = random.Pick({0, 1000});
  tuning.ns.source_cell = random.Pick({0.0001, 0.06});
  tuning.tracking.most_debts = tuning.tracking.spare_letters =
      random.Pick({1, 3, 8});
  tuning.tracking.counted_leaves = 2;
  tuning.search.flat_bytes = 100;
  tuning.search.least_part_letters = random.Pick({1, 3});
  tuning.search.probed_parts = random.Pick({0, 16});
  tuning.search.least_break_letters = random.Pick({2, 2, 1000});
  tuning.search.break_periods = random.Pick({1, 2, 2});
  tuning.search.puzzle_leaf_rows = random.Pick({1, 32});
  return tuning;
}

}  // namespace stemma
