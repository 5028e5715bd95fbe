#include "core/plan/race.h"

#include <cmath>
#include <limits>

#include "core/base/status.h"
#include "core/unit/cuts.h"
#include "core/unit/sweep.h"

namespace stemma {
namespace {

constexpr double kForEver = std::numeric_limits<double>::infinity();

// Where text repeats, a guide seldom leads to cuts. It may then take only this
// share of the time that would be needed without it.
constexpr double kDoubtfulGuideShare = 1.0 / 4;

// A sweep up to a guessed bound takes as long as one up to this close bound.
int64_t WithDoubt(int64_t distance) { return distance + distance / 2; }

double TotalNanoseconds(const std::vector<PieceTask>& pieces) {
  double total = 0;
  for (const PieceTask& piece : pieces) total += piece.nanoseconds;
  return total;
}

}  // namespace

absl::StatusOr<double> Race::GuideNanoseconds(const Box& box) {
  ASSIGN_OR_RETURN(const Box bytes, problem_.pair.InBytes(box));
  // A first look, which is all that most pairs need.
  const auto quick_steps = static_cast<int64_t>(
      std::min(static_cast<double>(tuning_.guide.shared_steps),
               tuning_.plan.race_worth_ns / tuning_.ns.shared_rule));
  const int64_t before = problem_.pair.grammar().rules_read();
  std::vector<Match> shared;
  if (problem_.shared) {
    shared = *problem_.shared;
  } else {
    ASSIGN_OR_RETURN(shared, SharedAnchors(problem_.pair, bytes, quick_steps));
  }
  const bool whole =
      problem_.pair.grammar().rules_read() - before < quick_steps;
  int64_t unshared = std::min(bytes.rows(), bytes.columns());
  for (const Match& match : shared) unshared -= match.length;
  double total =
      tuning_.ns.guide_byte *
          static_cast<double>(std::min(unshared, 2 * tuning_.max_letters)) +
      tuning_.ns.guide_gap * static_cast<double>(shared.size());
  unshared_bytes_ = unshared;
  if (whole) {
    problem_.shared = std::move(shared);
  } else {
    total += 8 * tuning_.plan.race_worth_ns;
  }
  return total;
}

// Scattered edits in unshared text each make a gap.
double Race::GapNanoseconds(int64_t distance) const {
  const int64_t edits = problem_.Edits(distance);
  const int64_t gaps = edits < unshared_bytes_ / 16 ? edits / 2 : 0;
  return tuning_.ns.guide_gap * static_cast<double>(gaps);
}

absl::Status Race::TryUnguided(int64_t likely, double guide_ns) {
  // A guide keeps whole blocks together, so its alignment reads best.
  if (problem_.changes != nullptr || won()) return absl::OkStatus();
  Bounds& bounds = problem_.bounds;
  PieceTask piece = engines_.Unguided();
  piece.bounds.lower = bounds.lower;
  piece.likely = std::max(likely, bounds.lower);
  piece.wavefronts_lost = opening_ != nullptr;
  const int64_t bound = std::min({piece.guess().value_or(kNoLimit),
                                  problem_.limit, piece.bounds.upper - 1});
  if (bound < bounds.lower) return absl::OkStatus();
  double own_ns = engines_.SweepNanoseconds(piece.box, bound);
  if (!opening_) {
    own_ns =
        std::min(own_ns, WavefrontNanoseconds(problem_, piece.box, likely));
  }
  if (own_ns >= guide_ns + GapNanoseconds(likely)) {
    return absl::OkStatus();
  }
  const std::lock_guard lock(problem_.mutex);
  ASSIGN_OR_RETURN(const std::optional<int64_t> distance,
                   engines_.Solve(piece, bound));
  swept_ = distance.has_value();
  bounds = {distance.value_or(bound + 1), distance.value_or(bounds.upper)};
  return absl::OkStatus();
}

absl::Status Race::ChallengeGuide(double guide_ns) {
  Wavefronts& wavefronts = opening_->wavefronts();
  absl::Status status = opening_->Challenge([&](int64_t distance) {
    return std::min(
        guide_ns + GapNanoseconds(distance),
        engines_.SweepNanoseconds(wavefronts.box(), WithDoubt(distance)));
  });
  problem_.bounds.lower = std::max(problem_.bounds.lower, wavefronts.lower());
  if (!status.ok() || !wavefronts.distance()) return status;
  problem_.bounds.upper = problem_.bounds.lower;
  if (problem_.changes == nullptr) return status;
  return opening_->Align(*problem_.changes);
}

// Each gap of a guide takes longer than the cells that an edit adds, up to some
// distance. Below it, even a look at what the texts share would not pay.
absl::Status Race::TryFewEdits() {
  const EditCosts& costs = *problem_.wavefront_costs;
  const double cell_ns = tuning_.ns.wavefront_cell + tuning_.ns.windowed_cell;
  const auto most =
      static_cast<int64_t>(tuning_.ns.guide_gap / cell_ns *
                           std::sqrt(static_cast<double>(costs.gaps()) / 8));
  if (problem_.changes != nullptr ||
      2 * opening_->wavefronts().lower() > most) {
    return absl::OkStatus();
  }
  RETURN_IF_ERROR(opening_->SeekUpTo(most));
  return won() ? ChallengeGuide(0) : absl::OkStatus();
}

absl::StatusOr<double> Race::Open(const Box& box) {
  // Under unit costs, forced wavefronts are the engine of the only piece.
  const bool forced =
      problem_.engine == Engine::kWavefront && ctx_.weights() != nullptr;
  if (!problem_.wavefront_costs || !(forced || problem_.may_race()) ||
      box.rows() == 0 || box.columns() == 0) {
    return kForEver;
  }
  if (problem_.likely) {
    unshared_bytes_ = box.rows();
    RETURN_IF_ERROR(TryUnguided(*problem_.likely, 0));
    if (won() || problem_.over_limit()) return kForEver;
  }
  opening_ = std::make_unique<WavefrontTrial>(problem_, box, problem_.limit);
  Wavefronts& wavefronts = opening_->wavefronts();
  if (forced) {
    RETURN_IF_ERROR(wavefronts.RunUntil(
        static_cast<double>(tuning_.max_wavefront_cells) * 64));
    RETURN_IF_ERROR(ChallengeGuide(0));
    return kForEver;
  }
  if (box.size() <= tuning_.plan.small_letters) return kForEver;
  RETURN_IF_ERROR(TryFewEdits());
  if (won()) return kForEver;
  ASSIGN_OR_RETURN(const double guide_ns, GuideNanoseconds(box));
  RETURN_IF_ERROR(ChallengeGuide(guide_ns));
  RETURN_IF_ERROR(TryUnguided(wavefronts.likely(), guide_ns));
  if (won() || problem_.over_limit()) return kForEver;
  return GuideBudget(guide_ns);
}

// A guide under weights starts from an alignment under unit costs. Where text
// repeats, that takes as long as two unguided distances.
double Race::UnitAlignmentNanoseconds() const {
  const Box& box = opening_->wavefronts().box();
  if (ctx_.weights() == nullptr || !problem_.pair.CanExpand(box)) return 0;
  const int64_t edits =
      std::max(box.MinCost(), opening_->wavefronts().likely() /
                                  problem_.wavefront_costs->dearest());
  return 2 * std::min(WavefrontCells(box, edits) * tuning_.ns.wavefront_cell,
                      SweepNanoseconds(box, edits, ctx_));
}

absl::StatusOr<double> Race::GuideBudget(double guide_ns) {
  const Wavefronts& wavefronts = opening_->wavefronts();
  const Box& box = wavefronts.box();
  const auto unguided_ns = [&] {
    return std::min(opening_->RemainingNanoseconds(),
                    engines_.SweepNanoseconds(box, wavefronts.likely()));
  };
  const double misled_ns = guide_ns + UnitAlignmentNanoseconds();
  if (misled_ns < tuning_.plan.race_worth_ns || guide_ns < unguided_ns() / 64) {
    return kForEver;
  }
  // A guide is misled by repeats just outside the band too.
  const int64_t reach = problem_.Edits(WithDoubt(wavefronts.likely()));
  ASSIGN_OR_RETURN(const bool repeats,
                   SeedsAreScarce(problem_.pair, box, reach, reach, ctx_));
  if (!repeats) return kForEver;
  RETURN_IF_ERROR(ChallengeGuide(misled_ns / kDoubtfulGuideShare));
  const double worth_ns =
      kDoubtfulGuideShare * unguided_ns() / ctx_.options().threads;
  // The search for shared symbols opens a few rules for each edit.
  const int64_t rules =
      problem_.shared ? 0 : std::min(tuning_.guide.shared_steps / 4, reach) * 4;
  const double needed_ns = misled_ns + GapNanoseconds(wavefronts.likely()) +
                           static_cast<double>(rules) * tuning_.ns.shared_rule;
  return worth_ns < needed_ns ? 0 : worth_ns;
}

absl::StatusOr<std::vector<Race::Entrant>> Race::Enter(
    std::vector<PieceTask>& pieces) {
  std::vector<Entrant> entrants;
  if (!problem_.wavefront_costs) return entrants;
  for (PieceTask& piece : pieces) {
    if (piece.solved || piece.nanoseconds < tuning_.plan.race_worth_ns ||
        piece.box.rows() == 0 || piece.box.columns() == 0) {
      continue;
    }
    const int64_t bound = problem_.BoundOf(piece);
    if (opening_ && opening_->wavefronts().box() == piece.box &&
        opening_->wavefronts().cells() > 0) {
      opening_->wavefronts().LowerBound(bound);
      entrants.push_back({&piece, std::move(opening_)});
      continue;
    }
    // Elsewhere the guide's cost is near the distance, and the estimate holds.
    ASSIGN_OR_RETURN(
        const bool repeats,
        SeedsAreScarce(problem_.pair, piece.box, problem_.Edits(bound),
                       piece.Places(problem_.Edits(bound)), ctx_));
    if (repeats || !problem_.pair.CanExpand(piece.box)) {
      entrants.push_back({&piece, std::make_unique<WavefrontTrial>(
                                      problem_, piece.box, bound)});
    }
  }
  return entrants;
}

absl::Status Race::ChallengePiece(Entrant& entrant, double most_ns) {
  PieceTask& piece = *entrant.piece;
  if (piece.solved || problem_.over_limit()) return absl::OkStatus();
  Wavefronts& wavefronts = entrant.trial->wavefronts();
  const int64_t bound = problem_.BoundOf(piece);
  wavefronts.LowerBound(bound);
  RETURN_IF_ERROR(entrant.trial->Challenge([&](int64_t distance) {
    return std::min(most_ns, engines_.RivalNanoseconds(
                                 piece, std::min(bound, WithDoubt(distance))));
  }));
  if (wavefronts.settled()) {
    const std::optional<int64_t> distance = wavefronts.distance();
    problem_.Record(piece, bound, distance);
    if (problem_.changes != nullptr && distance && !piece.follow_guide) {
      RETURN_IF_ERROR(entrant.trial->Align(piece.changes));
    }
    entrant.trial.reset();
    return absl::OkStatus();
  }
  const int64_t lower = std::max(piece.bounds.lower, wavefronts.lower());
  problem_.bounds.lower += lower - std::exchange(piece.bounds.lower, lower);
  piece.likely = wavefronts.likely();
  piece.wavefronts_lost = true;
  piece.nanoseconds = std::min(entrant.trial->RemainingNanoseconds(),
                               engines_.RivalNanoseconds(piece, piece.likely));
  return absl::OkStatus();
}

absl::StatusOr<bool> Race::TryTiles(int64_t bound, double budget_ns) {
  std::optional<int64_t> distance;
  RETURN_IF_ERROR(ctx_.WithinBudget(3 * budget_ns,
                                    [&]() -> absl::Status {
                                      ASSIGN_OR_RETURN(distance,
                                                       engines_.SolveByTiles(
                                                           bound, budget_ns));
                                      return absl::OkStatus();
                                    })
                      .status());
  Bounds& bounds = problem_.bounds;
  if (distance && *distance <= bound) {
    bounds = {*distance, *distance};
    return true;
  }
  if (problem_.changes != nullptr) problem_.changes->clear();
  if (!distance || bound < std::min(bounds.upper, problem_.limit)) return false;
  bounds.lower = bound + 1;
  return true;
}

absl::StatusOr<bool> Race::Run(std::vector<PieceTask>& pieces) {
  const auto widest = [&] {
    return std::min(problem_.bounds.upper, problem_.limit);
  };
  if (problem_.engine == Engine::kHierarchy) {
    return TryTiles(widest(), kForEver);
  }
  if (!IsAutomatic(problem_.engine)) return false;
  std::vector<Entrant> entrants;
  if (problem_.may_race()) {
    ASSIGN_OR_RETURN(entrants, Enter(pieces));
  }
  opening_.reset();
  double budget_ns =
      entrants.empty() ? kForEver : tuning_.plan.hierarchy_worth_ns + 1000;
  for (bool last = false; !last; budget_ns *= 4) {
    const double total_ns = TotalNanoseconds(pieces);
    last = total_ns <= budget_ns;
    for (Entrant& entrant : entrants) {
      const double share = entrant.piece->nanoseconds / (total_ns + 1);
      RETURN_IF_ERROR(
          ChallengePiece(entrant, last ? kForEver : share * budget_ns));
    }
    if (problem_.over_limit()) return false;
    int64_t likely = 0;
    for (const PieceTask& piece : pieces) {
      likely += std::min(piece.bounds.upper, piece.likely + piece.likely / 2);
    }
    const int64_t bound = std::clamp(likely, problem_.bounds.lower,
                                     std::max(problem_.bounds.lower, widest()));
    const double tiles_ns = engines_.TilingBudget(pieces, bound);
    if (tiles_ns == 0) continue;
    ASSIGN_OR_RETURN(
        const bool tiled,
        TryTiles(bound,
                 std::min(tiles_ns, budget_ns / ctx_.options().threads)));
    if (tiled) return true;
  }
  return false;
}

}  // namespace stemma
