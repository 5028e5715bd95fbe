#pragma once

#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "core/tracking/letter_source.h"
#include "core/tracking/path.h"

namespace stemma {

// Measures the floors of a path's blocks.
class FloorMeter {
 public:
  // `texts` are those of the path's rows and columns. The pointers must outlive
  // this.
  FloorMeter(Path* path, LetterSource* source, const Children& texts,
             RunContext* ctx)
      : path_(*path), source_(*source), texts_(texts), ctx_(*ctx) {}

  // The expected time to measure so many blocks that their floors add up to
  // `hope` at `level`.
  static double Nanoseconds(const FloorModel& model, int64_t columns,
                            int64_t hope, size_t level, const Tuning& tuning);

  // Measures the blocks at these rising indices among the path's entries, at
  // `level` and all below it, on several threads if that pays.
  // Errors: those of SymbolPair::Expand; DeadlineExceeded.
  absl::Status Measure(absl::Span<const size_t> blocks, size_t level);

 private:
  // The block, and the columns within the level's radius.
  Box Reached(size_t block, size_t level) const;
  // Measures blocks whose letters are all in `letters`, which begin at
  // `origin`.
  absl::Status MeasureIn(absl::Span<const size_t> blocks, size_t level,
                         const Letters& letters, const Cell& origin,
                         RunContext::Stage& stage, double share);
  void MeasureOne(size_t block, size_t level, const Letters& letters,
                  const Cell& origin);

  Path& path_;
  LetterSource& source_;
  Children texts_;
  RunContext& ctx_;
};

}  // namespace stemma
