#pragma once

#include <ostream>
#include <string>
#include <vector>

#include "core/distance/options.h"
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
  tuning.wavefront_cell_ns = random.Pick({0.01, 3.0, 1000.0});
  tuning.seed_byte_ns = random.Pick({0.001, 2.0});
  tuning.thread_start_ns = random.Pick({0.0, 5000.0});
  tuning.small_letters = random.Pick({0, 50, 4096});
  tuning.window_letters = random.Pick({1, 5, 64});
  tuning.patience_bytes = random.Pick({1, 4096});
  tuning.traceback_cells = random.Pick({0, 100});
  tuning.turn_rows = random.Pick({7, 64, 300, 2048});
  tuning.tall_columns = random.Pick({0, 8});
  tuning.direct_alphabet = random.Pick({0, 2048});
  tuning.corridor_radius = random.Pick({1, 4, 64});
  tuning.shared_steps = random.Pick({3, 100'000, 100'000});
  tuning.block_bytes = random.Between(1, 8);
  tuning.anchor_bytes = random.Between(1, 12);
  tuning.exact_gap_cells = random.Pick({0, 1 << 20});
  tuning.seed_bytes = random.Between(1, 8);
  tuning.memo_letters = 0;
  tuning.hierarchy_worth_ns = random.Pick({0.0, 1e9});
  tuning.pieces_worth_ns = 0;
  tuning.matrix_leaf_letters = random.Pick({12, 40, 200});
  tuning.matrix_letters = random.Pick({40, 1 << 20});
  tuning.product_base = random.Pick({1, 16});
  tuning.cut_life = random.Pick({1, 2, 4});
  tuning.table_life = random.Pick({1, 4, 12});
  tuning.group_pieces = 2;
  tuning.single_rows = random.Pick({0, 9, 96});
  tuning.band_margin = random.Pick({0, 20});
  tuning.weighted_tile_letters = random.Pick({1, 5, 32, 256});
  tuning.small_table_cells = random.Pick({0, 50});
  tuning.weighted_leaf_letters = random.Pick({6, 20});
  tuning.least_band_radius = random.Pick({1, 4});
  tuning.most_band_radius = 32;
  tuning.dense_matrix_ratio = random.Pick({0, 1000});
  tuning.source_cell_ns = random.Pick({0.0001, 0.06});
  tuning.weighted_life = random.Pick({2, 4, 8});
  tuning.flat_search_bytes = 100;
  tuning.least_piece_letters = random.Pick({1, 3});
  tuning.probed_pieces = random.Pick({0, 16});
  tuning.least_break_letters = random.Pick({2, 2, 1000});
  tuning.break_periods = random.Pick({1, 2, 2});
  tuning.puzzle_leaf_rows = random.Pick({1, 32});
  return tuning;
}

}  // namespace stemma
