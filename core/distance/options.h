#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>

#include "core/distance/box.h"
#include "core/grammar/symbol.h"
#include "core/kernel/kernel.h"

namespace stemma {

class Matrices;
class PieceMemo;
class WeightedMatrices;
class Weights;

// Every engine gives the same distance.
enum class Engine {
  kAuto,
  kWavefront,    // Wavefronts over the grammar.
  kBitParallel,  // The vector kernel over the expanded texts.
  kGuided,       // A guide and certified cuts, even where they would not pay.
  kHierarchy,    // Boundary matrices of pairs of symbols.
  // These two are levels of a Tracker, and elsewhere the same as kAuto.
  kPieces,
  kFrontier,
  kIndex,  // Band matrices under weights; otherwise the same as kAuto.
};

inline bool IsAutomatic(Engine engine) {
  return engine == Engine::kAuto || engine == Engine::kPieces ||
         engine == Engine::kFrontier || engine == Engine::kIndex;
}

// Thresholds. None changes an answer, though the two limits can refuse one.
// Tests shrink them so that tiny inputs take every path.
struct Tuning {
  // Measured costs in nanoseconds, from which the planner chooses.
  double wavefront_cell_ns = 3;
  double kernel_step_ns = 4;  // One column of a short stripe.
  double kernel_row_ns = 2;   // Decoding a row and setting its mask.
  double seed_byte_ns = 1.5;
  double comb_cell_ns = 0.065;
  double product_seaweed_ns = 130;  // On the shared border.
  double push_seaweed_ns = 8;
  double weighted_cell_ns = 0.06;
  double source_cell_ns = 0.06;      // For each source of a weighted matrix.
  double core_entry_ns = 300;        // In a core-sparse product.
  double hierarchy_worth_ns = 20e6;  // Quicker work is not worth matrices,
  double pieces_worth_ns = 1e6;      // or lasting cuts.
  double thread_start_ns = 100'000;

  // Limits: the letters expanded at once (4 bytes each), and the cells that
  // wavefronts may spend on texts too long for that.
  int64_t max_letters = int64_t{1} << 28;
  int64_t max_wavefront_cells = int64_t{1} << 28;

  int64_t small_letters = 4096;  // A box this small needs no guide.
  int64_t window_letters = 256;  // Decoded together for wavefronts.
  int64_t patience_bytes = int64_t{1} << 16;   // See Comparer.
  int64_t traceback_cells = int64_t{1} << 16;  // Wavefronts kept for a script.
  int64_t turn_rows = 2048;  // Swept between two looks at the other half.
  int64_t tall_columns = 8;  // A tall stripe needs this many for each row.
  int64_t direct_alphabet = 2048;  // Letters beyond this share mask rows.
  int64_t corridor_radius = 256;
  int64_t shared_steps = int64_t{1} << 18;  // Rules opened to find anchors.
  int64_t block_bytes = 16;                 // Hashed to find anchors.
  int64_t anchor_bytes = 24;                // Shorter matches are not anchors.
  int64_t exact_gap_cells = int64_t{1} << 22;  // Larger gaps are estimated.
  int64_t hashed_blocks = 4;  // A gap with fewer on a side is not hashed.
  // A gap that cannot save this much is not aligned, and of a thin one only
  // this many letters for each on its short side.
  int64_t least_gap_saving = 0;
  int64_t gap_aspect = kMaxBytes;
  // Gaps whose shifts cancel are tried as one, if that has at most this many
  // letters for each that cancels.
  int64_t detour_letters = 0;
  int64_t seed_bytes = 8;                     // From 1 to 8.
  int64_t matrix_leaf_letters = 16384;        // On each side; at most 2^14.
  int64_t matrix_letters = int64_t{1} << 21;  // The longest side of a matrix.
  uint32_t product_base = 16;                 // See StickyProduct.
  int64_t cut_life = 16;     // The least edit cost that a lasting cut survives.
  int64_t table_life = 256;  // Longer lives are certified by seeds.
  int64_t group_pieces = 32;    // Pieces in one record.
  int64_t single_rows = 96;     // A frontier moves this far a row at a time.
  int64_t band_margin = 256;    // The least room that its band has to grow.
  int64_t memo_letters = 2048;  // Smaller pieces are not worth remembering.

  // Under weights.
  int64_t weighted_tile_letters = 256;  // At most kStripeRows.
  int64_t small_table_cells = 2048;     // Filled in without a kernel.
  int64_t weighted_leaf_letters = 512;  // On each side of a boundary matrix.
  int64_t least_band_radius = 16;       // Of a band matrix.
  int64_t most_band_radius = 1024;
  int64_t dense_matrix_ratio = 64;  // See MongeMatrix.
  int64_t weighted_life = 128;      // The least letters that a cut survives.

  // In a search.
  int64_t flat_search_bytes = 32768;  // See Searcher.
  int64_t least_piece_letters = 3;    // Shorter pieces filter nothing out.
  int64_t probed_pieces = 16;         // More are found by hashing.
  int64_t least_break_letters = 32;   // A pattern of shorter breaks is short.
  int64_t break_periods = 16;         // A break has fewer periods than this.
  int64_t puzzle_leaf_rows = 128;     // Combed at once.

  // In sampling.
  int64_t sample_letters = 16;         // In a leaf.
  int64_t sample_cell_letters = 4096;  // The least that are rebuilt together.
};

// No distance is larger.
inline constexpr int64_t kNoLimit = 2 * kMaxBytes;

struct DistanceOptions {
  Unit unit = Unit::kChar;
  Costs costs = Costs::kLevenshtein;
  // If set, these replace `costs`.
  const Weights* weights = nullptr;
  Engine engine = Engine::kAuto;
  VectorForm form = BestVectorForm();
  int threads = 1;

  // A larger distance is reported only as being over this.
  int64_t max = kNoLimit;
  // The caller's promise that the distance is at most this.
  int64_t known_upper = kNoLimit;

  std::optional<std::chrono::steady_clock::time_point> deadline;
  // Called now and then with the share of the work done, from one thread at a
  // time but not always the caller's.
  std::function<void(double)> progress;

  // If set, pieces are looked up here and added to it.
  PieceMemo* memo = nullptr;
  // If set, boundary matrices are kept here; otherwise they last one call.
  Matrices* matrices = nullptr;
  WeightedMatrices* weighted_matrices = nullptr;

  Tuning tuning;

  // The same for a step of a comparison, to which its bounds do not apply.
  DistanceOptions Unlimited() const {
    DistanceOptions options = *this;
    options.max = options.known_upper = kNoLimit;
    return options;
  }
  // The same for a step that counts edits.
  DistanceOptions Unweighted(Costs edits) const {
    DistanceOptions options = Unlimited();
    options.weights = nullptr;
    options.costs = edits;
    return options;
  }
};

// What a comparison did.
struct Work {
  int64_t anchors = 0;
  int64_t cuts = 0;
  int64_t pieces_by_guide = 0;
  int64_t pieces_by_wavefront = 0;
  int64_t pieces_expanded = 0;
  int64_t pieces_reused = 0;
  int64_t wavefront_cells = 0;
  int64_t kernel_cells = 0;
  int64_t skipped_cells = 0;
  int64_t letters_expanded = 0;
  int64_t bytes_hashed = 0;
  int64_t rules_read = 0;
  int64_t threads_started = 0;
  int64_t matrices_built = 0;
  int64_t matrices_used = 0;
  int64_t combed_cells = 0;
  int64_t lasting_cuts_made = 0;
  int64_t stored_pieces_used = 0;
  int64_t frontier_rows = 0;
  int64_t weighted_cells = 0;
  int64_t band_matrices_used = 0;
  int64_t windows_searched = 0;
  int64_t sample_cells_built = 0;
  std::optional<int64_t> guide_cost;

  Work& operator+=(const Work& other);
};

}  // namespace stemma
