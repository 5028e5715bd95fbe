// The distance of one pair, carried from version to version of either text.
//
// An update takes the cheapest of four ways. A keystroke in an open window
// moves that window's frontier, in O(k/64). Any other edit is certified by the
// floors of the stored path, and only its window is aligned again. Where text
// repeats, floors certify nothing, and a band tree takes the path's place. If
// none of these pays, the pair is compared afresh.
#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/tracking/band_costs.h"
#include "core/tracking/letter_source.h"
#include "core/tracking/move.h"
#include "core/tracking/path_costs.h"
#include "core/tracking/path_update.h"
#include "core/tracking/records.h"
#include "core/tracking/stretch_reader.h"

namespace stemma {

// What the caller expects of an update, and after it.
struct Outlook {
  // How many more updates are likely. Each lets this one spend an eighth of a
  // fresh comparison on a path or its floors.
  int64_t updates = 0;
  // An update that is expected to take longer is put off before it starts.
  double most_ns = std::numeric_limits<double>::infinity();
  // Whether to call Tracker::Prepare after it.
  bool prepare = false;
  // Whether a fresh comparison is allowed.
  bool afresh = true;
};

// After an error the tracker is unusable. Not thread-safe.
class Tracker {
 public:
  // Unless an update is done, the tracker stays with the pair that it had, and
  // keeps the floors that it has measured.
  enum class Outcome {
    kDone,
    kOverLimit,  // A fresh comparison passed DistanceOptions::max.
    kPutOff,     // By Outlook::most_ns or Outlook::afresh.
  };

  // `store` may be null. Both pointers, and the weights of `options`, must
  // outlive this.
  Tracker(LetterSource* source, TrackingStore* store,
          const DistanceOptions& options, TrackerState state);
  // The state of two empty texts, under the cost model of `key`.
  static TrackerState EmptyState(PairKey key);

  // Requires: a store. Does nothing if a text is a draft.
  absl::Status Save();

  const PairKey& key() const { return state_.key; }
  int64_t distance() const { return state_.distance; }
  // Whether it holds more than the distance.
  bool has_structure() const {
    return !OneWindow() || windows_[0].moving != nullptr ||
           state_.band.node != nullptr;
  }

  // Moves to `texts`, which are in the order of key().
  // Errors: those of Distance, and of the source.
  absl::StatusOr<Outcome> Update(const Children& texts, const Outlook& outlook,
                                 RunContext& ctx);

  // Aligns the pair and measures floors ahead, if they can certify anything, or
  // else builds a band tree if that pays. Only the first call with time enough
  // does so. Cost: for each step, at most 128 fresh comparisons, or 16 and a
  // few seconds.
  absl::Status Prepare(const Outlook& outlook, RunContext& ctx);

  // An optimal alignment, read from the path or traced through the band tree.
  // Open windows are aligned first. Nothing if neither is current.
  absl::StatusOr<std::optional<Changes>> Script(RunContext& ctx);

 private:
  // The share of a fresh comparison that each update may spend on later ones.
  static constexpr double kAllowance = 1.0 / 8;
  // Savings are kept up to this many fresh comparisons.
  static constexpr double kMostSavings = 64;

  Children texts() const { return {state_.key.from, state_.key.to}; }
  bool OneWindow() const;

  // A move to the pair that it has.
  Move Stay() const;
  absl::StatusOr<Move> Plan(const Children& texts, double most_ns,
                            RunContext& ctx);
  void Commit(Move& move, int64_t distance);
  // The same with the whole table as one window, which took `solve_ns`.
  void CommitWhole(Move& move, int64_t distance, double solve_ns);

  // What a fresh comparison of the pair is expected to take, and what the
  // move's new text adds to that at worst.
  double FreshNs() const;
  double GrowthNs(const Move& move, const Tuning& tuning) const;
  // What may be spent on the path beyond the time of a fresh comparison.
  double Funds(const Outlook& outlook, const RunContext& ctx) const;
  void Earn(double nanoseconds);
  // The expected time of a pair's floors, if they can certify anything.
  std::optional<double> FloorsNs(const Cell& size, int64_t distance,
                                 const RunContext& ctx) const;
  bool WorthTryingPath(double funds, const Outlook& outlook,
                       const RunContext& ctx) const;
  void StartPath(const Move& move, const Tuning& tuning);

  // The four ways. The first three give nothing if they decline.
  using MaybeOutcome = absl::StatusOr<std::optional<Outcome>>;
  MaybeOutcome ByFrontier(Move& move, const Outlook& outlook, RunContext& ctx);
  MaybeOutcome ByBand(Move& move, const Outlook& outlook, RunContext& ctx);
  MaybeOutcome ByPath(Move& move, const Outlook& outlook, double funds,
                      RunContext& ctx);
  absl::StatusOr<Outcome> Afresh(Move& move, const Outlook& outlook,
                                 RunContext& ctx);

  // ByPath if that is worth trying, with a new path if there is none.
  MaybeOutcome TryPath(Move& move, const Outlook& outlook, double funds,
                       RunContext& ctx);
  // What each step of Prepare may spend.
  double PreparingNs() const;
  absl::Status PreparePath(double outlook_ns, RunContext& ctx);
  MaybeOutcome UpdatePath(Move& move, const Outlook& outlook, double funds,
                          RunContext& ctx);
  absl::StatusOr<std::array<Changes, 2>> ChangesSincePath(const Move& move,
                                                          RunContext& ctx);
  // The letters to keep in hand for typing in the windows of this move.
  static int64_t SpareFor(const Move& move, const RunContext& ctx);
  // The open window that is to stand for `found`, or nothing to have it
  // aligned.
  absl::StatusOr<std::optional<Window>> KeepOpen(Window found, const Move& move,
                                                 RunContext& ctx);

  // Both take the window in which the move's edit lies. The first gives the
  // frontier's expected time, if it is the better way.
  std::optional<double> ChooseFrontier(const Window& window, const Move& move,
                                       const RunContext& ctx);
  absl::Status MoveFrontier(Window& window, const Move& move, RunContext& ctx);

  StretchReader ReaderOf(const Move& move, RunContext& ctx);
  // The greater RepeatShare of the two texts, within the band.
  absl::StatusOr<double> Repeats(const Move& move, RunContext& ctx);
  absl::Status FollowBand(Move& move, RunContext& ctx);
  absl::StatusOr<std::optional<Changes>> ScriptByBand(RunContext& ctx);
  double LeastFreshNs() const;
  void DropBandForLong();
  void EarnForBand(double nanoseconds);
  // After an update that a band tree would have made quicker, spends on one
  // what such updates have put aside.
  absl::Status GrowBand(const Outlook& outlook, RunContext& ctx);
  // Both go on until the work in the context passes `most_ns`; the first only
  // if a tree pays.
  absl::Status PrepareBand(double most_ns, RunContext& ctx);
  absl::Status BuildBand(double most_ns, RunContext& ctx);

  LetterSource* source_;
  TrackingStore* store_;
  PathCosts costs_;
  std::optional<BandCosts> band_costs_;
  TrackerState state_;  // But for its windows, which are these:
  std::vector<Window> windows_;
};

}  // namespace stemma
