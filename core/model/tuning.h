// Thresholds, grouped by the code that reads them. None changes an answer,
// though the two limits in Tuning can refuse one. Tests shrink them so that
// tiny inputs take every path.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/grammar/symbol.h"

namespace stemma {

// Measured times in nanoseconds, from which engines estimate their cost.
struct StepTimes {
  double rule = 20;
  double wavefront_cell = 3;
  double long_extension = 20;
  double compared_letter = 0.1;
  double kernel_step = 4;  // One column of a short stripe.
  double kernel_row = 2;   // Decoding a row and setting its mask.
  double seed_byte = 1.5;
  double comb_cell = 0.065;
  double product_seaweed = 60;  // For each seaweed on the shared border.
  double push_seaweed = 8;
  double band_product = 30;  // For each seaweed of a band tree's matrix.
  double band_push = 2.5;
  double weighted_cell = 0.06;
  double source_cell = 0.06;  // For each source of a weighted matrix.
  double core_entry = 300;    // In a core-sparse product.
  double thread_start = 100'000;
};

struct PlanTuning {
  double hierarchy_worth_ns = 20e6;  // Quicker work gets no boundary matrices,
  double band_worth_ns = 250'000;    // and quicker pieces no band matrices.
  double race_worth_ns = 1e6;        // Quicker steps are taken unquestioned.
  int64_t small_letters = 4096;      // A box this small needs no guide.
  int64_t memo_letters = 2048;       // Smaller pieces are not remembered.
};

struct SymbolPairTuning {
  int64_t window_letters = 256;      // Decoded together for wavefronts.
  int64_t patience_bytes = 1 << 16;  // See Comparer.
};

struct WavefrontTuning {
  int64_t window_bytes = 1024;     // Read together; a power of 2, from 4 up.
  int64_t most_windows = 1 << 16;  // Kept for one text in one direction.
  int64_t flat_ratio = 16;  // Letters are copied out at this many for a cell.
  int64_t direct_letters = 256;    // Compared before the grammar is asked.
  int64_t least_run_letters = 64;  // Shorter periodic runs are not kept.
  int64_t most_cost = 256;         // Of an insertion and a deletion together.
};

struct UnitTuning {
  int64_t traceback_cells = 1 << 16;  // Wavefront cells kept for an alignment.
  int64_t turn_rows = 2048;  // Swept between two looks at the other half.
  int64_t tall_columns = 8;  // A tall stripe needs this many for each row.
  int64_t direct_alphabet = 2048;  // Letters beyond this share mask rows.
  int64_t corridor_radius = 256;   // Of the band that gives a first bound.
};

struct GuideTuning {
  int64_t shared_steps = 1 << 18;     // Rules opened to find anchors.
  int64_t block_bytes = 16;           // Hashed to find anchors.
  int64_t anchor_bytes = 24;          // Shorter matches are not anchors.
  int64_t exact_gap_cells = 1 << 22;  // Larger gaps are estimated.
  int64_t hashed_blocks = 4;     // A gap with fewer on a side is not hashed.
  int64_t least_gap_saving = 0;  // A gap that cannot save this is not aligned.
  // A thin gap is aligned only up to this many times its short side.
  int64_t gap_aspect = kMaxBytes;
  // Gaps whose shifts cancel are tried as one gap, if it has at most this many
  // letters for each diagonal that cancels.
  int64_t detour_letters = 0;
  int64_t seed_bytes = 8;  // From 1 to 8.
};

struct MatrixTuning {
  int64_t leaf_letters = 16384;    // Combed at once, a side; at most 2^14.
  int64_t most_letters = 1 << 21;  // The longest side of a boundary matrix.
  uint32_t product_base = 512;     // See StickyProduct.
};

struct WeightedTuning {
  int64_t tile_letters = 256;        // At most kStripeRows.
  int64_t small_table_cells = 2048;  // Filled in without a kernel.
  int64_t leaf_letters = 512;        // On each side of a boundary matrix.
  int64_t least_band_radius = 16;    // Of a band matrix.
  int64_t most_band_radius = 1024;
  int64_t dense_matrix_ratio = 64;  // See MongeMatrix.
};

struct TrackingTuning {
  double path_worth_ns = 100'000;  // A quicker pair is always compared afresh.
  int64_t block_rows = 1536;       // The kernel's tallest stripe.
  double hoped_floor = 0.5;        // For each row of text that does not repeat.
  double most_load = 0.7;          // See FloorModel::Load.
  size_t fanout = 8;               // Of a path's tree.
  size_t most_debts = 64;
  int64_t spare_letters = 128;  // Typed before a window is certified again.
  int64_t single_rows = 96;     // A frontier moves this far a row at a time.
  int64_t band_margin = 256;    // The least room that its band has to grow.
  int64_t counted_leaves = 4;   // Smaller symbols' word counts are not stored.
};

struct BandTreeTuning {
  double least_gain = 3;      // Over a fresh comparison, for a tree to be kept.
  int64_t least_margin = 64;  // Diagonals to spare, on each side.
  int64_t probe_letters = 32;  // Looked up to find the diagonals that match.
  int64_t sorted_rows = 256;   // Fewer rows are combed, even if they repeat.
  int64_t leaf_rows = 2048;    // A leaf takes as long as combing this many.
  int64_t pushed_parts = 8;    // A larger share of the tree has no matrix.
};

struct SearchTuning {
  int64_t flat_bytes = 32768;        // See Searcher::Make.
  int64_t least_part_letters = 3;    // Shorter parts filter nothing out.
  int64_t probed_parts = 16;         // More are found by hashing.
  int64_t least_break_letters = 32;  // A pattern of shorter breaks is short.
  int64_t break_periods = 16;        // A break has fewer periods than this.
  int64_t puzzle_leaf_rows = 128;    // Fewer are combed afresh, not halved.
  double periodic_cell_ns = 4;       // Of a wavefront, at the least.
  double apply_ns = 2.5;             // For each seaweed of a puzzle's piece,
  double product_ns = 25;            // and of a product of two.
};

struct SamplingTuning {
  int64_t leaf_letters = 16;    // At most 16.
  int64_t degree = 16;          // Of the tree.
  int64_t cell_letters = 4096;  // The least that are rebuilt together.
  // The root's value over its precision. With 0, nothing is pruned.
  int64_t samples = 32;
  // The most that the value may be over the radius. With 2, no shift is missed.
  int64_t value_per_radius = 16;
};

struct Tuning {
  // Limits: the letters expanded at once (4 bytes each), and the cells that
  // wavefronts may spend on texts too long for that.
  int64_t max_letters = 1 << 28;
  int64_t max_wavefront_cells = 1 << 28;

  StepTimes ns;
  PlanTuning plan;
  SymbolPairTuning pair;
  WavefrontTuning wavefront;
  UnitTuning unit;
  GuideTuning guide;
  MatrixTuning matrix;
  WeightedTuning weighted;
  TrackingTuning tracking;
  BandTreeTuning band_tree;
  SearchTuning search;
  SamplingTuning sampling;
};

}  // namespace stemma
