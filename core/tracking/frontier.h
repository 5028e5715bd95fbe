#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "core/model/letters.h"
#include "core/model/run_context.h"
#include "core/model/symbol_pair.h"
#include "core/tracking/records.h"

namespace stemma {

// The distance between a text that is being edited and a fixed one.
//
// Rows of the table from its beginning depend only on the text before the
// cursor, and rows from its end only on the text after it. Both are kept at
// checkpoints that thin out away from the cursor, and the distance is the least
// sum where they meet. A keystroke costs O(distance / 64), and moving the
// cursor that much for each letter passed. Not thread-safe.
class Frontier {
 public:
  // `store` may be null, and must outlive this.
  Frontier(TrackingStore* store, FrontierState state)
      : store_(store), state_(std::move(state)) {}

  const FrontierState& state() const { return state_; }

  // Drops what an edit of the moving text has made untrue.
  void Forget(const CommonEnds& unchanged);

  // The expected time of Distance.
  double Nanoseconds(const Box& box, int64_t upper,
                     const RunContext& ctx) const;
  static double RowNanoseconds(int64_t upper, const RunContext& ctx);

  // The distance across `box` of `pair`, whose rows are the moving text. It
  // must be at most `upper`. The cursor goes `suffix` letters before the end.
  // The fixed text must be the same in every call.
  absl::StatusOr<int64_t> Distance(SymbolPair& pair, const Box& box,
                                   int64_t upper, int64_t suffix,
                                   RunContext& ctx);

  // Stores a few checkpoints, and returns the state that names them.
  absl::StatusOr<FrontierState> Save();

 private:
  // Decoded letters of the fixed text, in the order that one direction reads
  // them.
  struct Window {
    int64_t begin = 0;
    std::vector<uint32_t> letters;
    std::vector<std::vector<uint64_t>>
        matches;  // By letter, made when first needed.

    // A bit for each position, between two words of zeros.
    const std::vector<uint64_t>& MatchesOf(uint32_t letter);
  };

  // One direction's view of the table.
  struct Pass {
    SymbolPair& pair;
    const Box& box;
    bool backward;
    RunContext& ctx;
  };

  bool Covers(const Box& box, int64_t upper) const;
  absl::StatusOr<Front> Nearest(bool backward, int64_t rows);
  absl::StatusOr<Front> Reach(const Pass& pass, int64_t rows);
  absl::Status Decode(const Pass& pass, bool moving, int64_t begin, int64_t end,
                      std::vector<uint32_t>& letters);
  absl::Status SlideWindow(const Pass& pass, int64_t first_row,
                           int64_t last_row);
  void StepOneRow(const Pass& pass, uint32_t letter, Front& front);
  void SweepRows(const Pass& pass, absl::Span<const uint32_t> letters,
                 Front& front);

  TrackingStore* store_;
  FrontierState state_;
  std::unique_ptr<Renumbering> numbers_;
  std::array<Window, 2> windows_;
  std::vector<uint64_t> aligned_matches_;
};

}  // namespace stemma
