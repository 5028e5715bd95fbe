#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "absl/status/statusor.h"
#include "core/tracking/frontier.h"
#include "core/tracking/piece_list.h"
#include "core/tracking/records.h"

namespace stemma {

// The work of a comparison as a time, from its counters, so that plans do not
// depend on the clock.
double WorkNanoseconds(const Work& work, const Tuning& tuning);

// The alignment of one pair, carried from version to version of either side.
//
// Lasting cuts split it into pieces, so that an edit redoes only its own piece,
// and a frontier follows edits that stay in one place. Each is built once doing
// without it has cost about as much. After an error the tracker is unusable.
// Not thread-safe.
class Tracker {
 public:
  // `store` may be null. Both pointers must outlive this.
  Tracker(Grammar* grammar, TrackingStore* store, const PairKey& key,
          int64_t distance, double solve_ns);

  // Null unless the pair's alignment is stored, whole.
  static absl::StatusOr<std::unique_ptr<Tracker>> Load(Grammar* grammar,
                                                       TrackingStore* store,
                                                       const PairKey& key);
  // Requires: a store, and lasting symbols.
  absl::Status Save(const Tuning& tuning);

  const PairKey& key() const { return key_; }
  int64_t distance() const { return pieces_.distance(); }
  const PieceList& pieces() const { return pieces_; }
  // Whether it holds more than the distance.
  bool has_structure() const {
    return pieces_.size() > 1 || frontier_.state().piece >= 0;
  }

  // Builds what a pair that will be edited is likely to need.
  absl::Status Prepare(RunContext& ctx);

  // Moves to other versions. With `invest`, it also builds for later edits.
  absl::Status Update(const Symbol& from, const Symbol& to, bool invest,
                      RunContext& ctx);

 private:
  // What one side's edit did.
  struct Step {
    bool edits_from = false;
    CommonEnds unchanged;
    Changes changes;
    int64_t cost = 0;
    bool invest = false;
    int64_t travel = 0;  // The letters from the edit before to this one's end.
  };

  absl::Status UpdateSide(const Symbol& next, Step step, RunContext& ctx);
  absl::Status FindChanges(SymbolPair& versions, Step& step, RunContext& ctx);
  // Makes a piece's distance exact again. Returns the time spent solving
  // afresh.
  absl::StatusOr<double> Resolve(size_t index, const Step& step, bool alone,
                                 RunContext& ctx);
  bool ChooseFrontier(size_t index, const Box& box, const Step& step,
                      const RunContext& ctx);
  absl::StatusOr<double> SolveAfresh(const Box& box, Piece& piece,
                                     RunContext& ctx);
  void DropFrontier() { frontier_ = Frontier(grammar_, store_); }
  absl::Status RecutIfDue(const Step& step, double paid_ns, RunContext& ctx);
  absl::Status Recut(RunContext& ctx);

  Grammar* grammar_;
  TrackingStore* store_;
  PairKey key_;
  PieceList pieces_;
  int64_t cut_age_ = 0;
  Frontier frontier_;
  EditHistory history_;
};

}  // namespace stemma
