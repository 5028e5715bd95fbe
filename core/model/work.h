// Counts of what a comparison did, grouped by the code that does it.
// `--explain` prints them. Every counter is an int64_t.
#pragma once

#include <cstdint>
#include <optional>

namespace stemma {

struct CommonWork {
  int64_t rules_read = 0;
  int64_t letters_expanded = 0;
  int64_t bytes_hashed = 0;
  int64_t threads_started = 0;
};

struct PlanWork {
  int64_t anchors = 0;
  int64_t cuts = 0;
  int64_t pieces_by_guide = 0;
  int64_t pieces_by_wavefront = 0;
  int64_t pieces_expanded = 0;
  int64_t pieces_reused = 0;
  int64_t budgets_spent = 0;  // Times that an engine had to give way.
};

struct TableWork {
  int64_t wavefront_cells = 0;
  int64_t windowed_cells = 0;   // Those of them on text that is not flat.
  int64_t long_extensions = 0;  // Matches that one machine word did not end.
  int64_t letters_compared = 0;
  int64_t kernel_cells = 0;
  int64_t weighted_cells = 0;
  int64_t skipped_cells = 0;
};

struct MatrixWork {
  int64_t matrices_built = 0;
  int64_t matrices_used = 0;
  int64_t band_matrices_used = 0;
  int64_t combed_cells = 0;
  // The sizes of weighted matrices: at each level of a product with a matrix,
  // and in a product with a vector.
  int64_t core_entries = 0;
  int64_t pushed_entries = 0;
};

struct TrackingWork {
  int64_t floors_measured = 0;  // Blocks.
  int64_t path_nodes_scanned = 0;
  int64_t stored_pieces_used =
      0;  // Nodes of a path that were taken as they are.
  int64_t frontier_rows = 0;
  // Through products, and through a band tree's steps of linear time.
  int64_t seaweeds_multiplied = 0;
  int64_t seaweeds_pushed = 0;
};

struct SearchWork {
  int64_t windows_searched = 0;
};

struct SamplingWork {
  int64_t sample_cells_built = 0;
  int64_t sample_nodes_kept = 0;
  int64_t sample_nodes_pruned = 0;  // With all that lie below them.
  int64_t sample_values = 0;        // One for each node and shift.
};

struct WorkCounters : CommonWork,
                      PlanWork,
                      TableWork,
                      MatrixWork,
                      TrackingWork,
                      SearchWork,
                      SamplingWork {};

struct Work : WorkCounters {
  std::optional<int64_t> guide_cost;

  Work& operator+=(const Work& other);
};

}  // namespace stemma
