// The part of a Tracker that keeps a band tree, and decides when one pays.
#include <algorithm>
#include <cmath>

#include "core/base/status.h"
#include "core/plan/distance.h"
#include "core/tracking/band_tree.h"
#include "core/tracking/repeat_share.h"
#include "core/tracking/tracker.h"
#include "core/tracking/work_time.h"

namespace stemma {
namespace {

// No product is tried on more.
constexpr int64_t kMostBandSeaweeds = 1 << 22;

// The bands of a pair. All must cover `needed`. A leaf whose band no longer
// covers `least` gets `roomy` when its turn comes.
struct BandPlan {
  BandPlan(const BandCosts& costs, const Cell& size, int64_t upper,
           const Tuning& tuning)
      : needed(costs.Needed(size.from - size.to, upper)),
        margin(needed.width() / 6 + tuning.band_tree.least_margin),
        least{needed.low - margin / 2, needed.high + margin / 2},
        roomy{needed.low - margin, needed.high + margin},
        possible(roomy.width() < kMostBandSeaweeds / costs.per_lane() &&
                 size.from > 0 && size.to > 0) {
    const BandTreeTuning& limits = tuning.band_tree;
    const auto width = static_cast<double>(roomy.width());
    const auto seaweeds = width * static_cast<double>(costs.per_lane());
    const auto leaf_rows = static_cast<double>(limits.leaf_rows);
    const auto parts = static_cast<double>(limits.pushed_parts);
    const double product_ns = seaweeds * tuning.ns.band_product;
    // A leaf also costs one product.
    row_ns = width * tuning.ns.comb_cell * costs.CellFactor() +
             product_ns / leaf_rows;
    const double rows = std::min(static_cast<double>(size.to),
                                 static_cast<double>(costs.Edits(upper) + 1) *
                                     static_cast<double>(limits.sorted_rows));
    constexpr double kWalkingNs = 30'000;
    build_ns = kWalkingNs + rows * row_ns;
    update_ns = kWalkingNs + std::min(rows, leaf_rows) * row_ns / 2 +
                std::log2(1 + rows / leaf_rows / parts) * product_ns +
                std::min(1.5 * parts, 1 + rows / leaf_rows) * seaweeds *
                    tuning.ns.band_push;
  }

  Band needed;
  int64_t margin;
  Band least;
  Band roomy;
  bool possible;
  // Expected times. A row is one of BandNode::work.
  double row_ns = 0;
  double build_ns = 0;
  double update_ns = 0;
};

// Adds the rules that are read while it lives to the context's work.
class RuleCounter {
 public:
  RuleCounter(const Grammar* grammar, RunContext* ctx)
      : grammar_(grammar), ctx_(ctx), before_(grammar->rules_read()) {}
  RuleCounter(const RuleCounter&) = delete;
  RuleCounter& operator=(const RuleCounter&) = delete;
  ~RuleCounter() {
    ctx_->Count(&CommonWork::rules_read, grammar_->rules_read() - before_);
  }

 private:
  const Grammar* grammar_;
  RunContext* ctx_;
  int64_t before_;
};

}  // namespace

StretchReader Tracker::ReaderOf(const Move& move, RunContext& ctx) {
  return {source_,
          {move.texts.right, move.texts.left},
          {move.size.to, move.size.from},
          &*band_costs_,
          &ctx};
}

absl::StatusOr<double> Tracker::Repeats(const Move& move, RunContext& ctx) {
  if (!band_costs_ || ctx.engine() != Engine::kAuto) return 0;
  const int64_t reach = 2 * band_costs_->Edits(move.upper);
  ASSIGN_OR_RETURN(const double from, RepeatShare(*source_, move.texts.left,
                                                  move.size.from, reach, ctx));
  ASSIGN_OR_RETURN(const double to, RepeatShare(*source_, move.texts.right,
                                                move.size.to, reach, ctx));
  return std::max(from, to);
}

absl::Status Tracker::FollowBand(Move& move, RunContext& ctx) {
  if (!band_costs_ || ctx.engine() != Engine::kAuto) move.band = {};
  if (!move.band.node) return absl::OkStatus();
  BandTree tree(move.band, &*band_costs_, store_, &ctx);
  RETURN_IF_ERROR(tree.Follow(move.changes[1], move.changes[0]));
  move.band = tree.root();
  return absl::OkStatus();
}

// A fresh comparison grows at least as fast as the distance.
double Tracker::LeastFreshNs() const {
  return FreshNs() * std::max(1.0, static_cast<double>(distance() + 1) /
                                       static_cast<double>(
                                           state_.ledger.fresh_distance + 1));
}

Tracker::MaybeOutcome Tracker::ByBand(Move& move, const Outlook& outlook,
                                      RunContext& ctx) {
  Ledger& ledger = state_.ledger;
  if (!move.band.node || !ledger.band_complete) return std::nullopt;
  const BandPlan plan(*band_costs_, move.size, move.upper, ctx.tuning());
  if (!plan.possible || !Covers(move.band.sure(), plan.needed) ||
      plan.update_ns * ctx.tuning().band_tree.least_gain / 2 > LeastFreshNs()) {
    return std::nullopt;
  }
  if (plan.update_ns > outlook.most_ns) return Outcome::kPutOff;

  // An edit of one letter takes at most one diagonal from each margin, so at
  // this pace all leaves are rebased before half of it is gone.
  BandTree tree(move.band, &*band_costs_, store_, &ctx);
  const int64_t letters = std::min(move.letters, plan.margin);
  RETURN_IF_ERROR(tree.Rebase(
      plan.roomy, plan.least,
      1 + move.band.node->leaves * letters / (plan.margin / 2 + 1)));
  const double most_ns = std::max(LeastFreshNs() / 2, 8 * plan.update_ns);
  absl::StatusOr<bool> complete;
  {
    const RuleCounter counter(&source_->grammar(), &ctx);
    StretchReader reader = ReaderOf(move, ctx);
    complete = tree.Complete(reader, std::min(most_ns, 2 * outlook.most_ns));
  }
  if (absl::IsResourceExhausted(complete.status())) {
    move.band = {};
    return std::nullopt;
  }
  RETURN_IF_ERROR(complete.status());
  if (!*complete && 2 * outlook.most_ns < most_ns) return Outcome::kPutOff;
  move.band = tree.root();
  if (!*complete) {
    ledger.band_savings_ns -= Nanoseconds(SpentNs(ctx));
    return std::nullopt;
  }

  ASSIGN_OR_RETURN(const int64_t distance,
                   tree.Distance(move.size.from - move.size.to));
  EarnForBand(LeastFreshNs() - SpentNs(ctx));
  // Where few stretches settle, updates can cost more than was expected.
  if (ctx.tuning().band_tree.least_gain > 0 && SpentNs(ctx) > LeastFreshNs() &&
      static_cast<double>(ledger.band_savings_ns) < -LeastFreshNs()) {
    DropBandForLong();
    move.band = {};
  }
  CommitWhole(move, distance, SpentNs(ctx));
  return Outcome::kDone;
}

absl::StatusOr<std::optional<Changes>> Tracker::ScriptByBand(RunContext& ctx) {
  const int64_t shift = state_.size.from - state_.size.to;
  if (!state_.band.node || !state_.ledger.band_complete || !band_costs_ ||
      !Covers(state_.band.sure(), band_costs_->Needed(shift, distance()))) {
    return std::nullopt;
  }
  // Typing leaves the tree behind.
  BandTree tree(state_.band, &*band_costs_, store_, &ctx);
  StretchReader reader = ReaderOf(Stay(), ctx);
  ASSIGN_OR_RETURN(const bool complete,
                   tree.Complete(reader, SpentNs(ctx) + FreshNs() / 2));
  if (!complete) return std::nullopt;
  ASSIGN_OR_RETURN(const auto segments, tree.Trace(shift));
  if (!segments) return std::nullopt;

  Changes changes;
  DistanceOptions options = ctx.options().Unlimited();
  options.progress = nullptr;
  for (const Segment& segment : *segments) {
    const Box box = segment.box.Flipped();
    ASSIGN_OR_RETURN(const Children sides, CutBox(*source_, texts(), box, ctx));
    options.known_upper = segment.cost;
    ASSIGN_OR_RETURN(
        const Comparison part,
        Align(source_->grammar(), sides.left, sides.right, options));
    ctx.work() += part.work;
    for (const Box& change : part.changes) {
      costs_.Append({box.begin + change.begin, box.begin + change.end},
                    changes);
    }
  }
  return changes;
}

void Tracker::DropBandForLong() {
  state_.band = {};
  state_.ledger.band_savings_ns = Nanoseconds(-kMostSavings * FreshNs());
}

void Tracker::EarnForBand(double nanoseconds) {
  Ledger& ledger = state_.ledger;
  ledger.band_savings_ns = Nanoseconds(
      std::min(static_cast<double>(ledger.band_savings_ns) + nanoseconds,
               kMostSavings * LeastFreshNs()));
}

absl::Status Tracker::GrowBand(const Outlook& outlook, RunContext& ctx) {
  if (!band_costs_ || ctx.engine() != Engine::kAuto || !outlook.afresh) {
    return absl::OkStatus();
  }
  Ledger& ledger = state_.ledger;
  ledger.band_complete = false;
  const BandPlan plan(*band_costs_, state_.size, distance(), ctx.tuning());
  const double bar_ns = ctx.tuning().band_tree.least_gain * plan.update_ns;
  const double spent_ns = SpentNs(ctx);
  // Edits of the recent size must leave a margin long enough to pay for the
  // rebuilding that they cause.
  const double upkeep_ns = plan.build_ns *
                           static_cast<double>(ledger.recent_letters) /
                           (static_cast<double>(plan.margin) / 2 + 1);
  if (!plan.possible || bar_ns > FreshNs() ||
      (bar_ns > 0 && 2 * upkeep_ns > FreshNs())) {
    state_.band = {};
    return absl::OkStatus();
  }
  // Updates that a path makes quickly count against a tree.
  const double gain_ns = kAllowance * (spent_ns - bar_ns - upkeep_ns);
  if (gain_ns > 0 || ledger.band_savings_ns > 0) EarnForBand(gain_ns);
  const double funds_ns = bar_ns == 0
                              ? 8 * plan.update_ns
                              : static_cast<double>(ledger.band_savings_ns);
  if (state_.band.node && state_.path && funds_ns < 0 && gain_ns < 0) {
    state_.band = {};
  }
  const double least_ns = state_.band.node ? plan.update_ns : FreshNs() / 2;
  if (bar_ns > 0 && (gain_ns < 0 || funds_ns < least_ns)) {
    return absl::OkStatus();
  }
  const double most_ns =
      std::min(funds_ns, std::max(FreshNs(), 8 * plan.update_ns));
  RETURN_IF_ERROR(
      BuildBand(std::min(spent_ns + most_ns, outlook.most_ns), ctx));
  ledger.band_savings_ns -= Nanoseconds(SpentNs(ctx) - spent_ns);
  return absl::OkStatus();
}

absl::Status Tracker::PrepareBand(double most_ns, RunContext& ctx) {
  if (!band_costs_ || ctx.engine() != Engine::kAuto) return absl::OkStatus();
  const BandPlan plan(*band_costs_, state_.size, distance(), ctx.tuning());
  if (!plan.possible ||
      ctx.tuning().band_tree.least_gain * plan.update_ns > FreshNs()) {
    return absl::OkStatus();
  }
  return BuildBand(most_ns, ctx);
}

absl::Status Tracker::BuildBand(double most_ns, RunContext& ctx) {
  const BandPlan plan(*band_costs_, state_.size, distance(), ctx.tuning());
  BandTree tree(state_.band.node ? state_.band
                                 : BandTree::New(state_.size.to, plan.roomy),
                &*band_costs_, store_, &ctx);
  RETURN_IF_ERROR(tree.Rebase(plan.roomy, plan.least, INT64_MAX));
  const RuleCounter counter(&source_->grammar(), &ctx);
  StretchReader reader = ReaderOf(Stay(), ctx);
  // The survey shows what the matrices will cost, before any is made.
  const double dearest_ns =
      std::max(4 * kMostSavings * FreshNs(), 8 * plan.build_ns);
  // Where stretches are slow to settle, the survey itself is the larger part.
  const double longest_ns = std::max(PreparingNs(), 8 * plan.build_ns);
  const double start_ns = SpentNs(ctx);
  const auto too_dear = [&] {
    const BandNode& root = *tree.root().node;
    const double known = std::max(
        1.0 / 32, static_cast<double>(root.rows - root.unsurveyed_rows) /
                      static_cast<double>(root.rows));
    return static_cast<double>(root.work) * plan.row_ns > dearest_ns * known ||
           (root.unsurveyed_rows > 0 &&
            SpentNs(ctx) - start_ns > longest_ns * known);
  };
  absl::StatusOr<bool> complete = false;
  while (complete.ok() && !*complete && !too_dear() &&
         SpentNs(ctx) <= most_ns) {
    complete =
        tree.Survey(reader, std::min(most_ns, SpentNs(ctx) + dearest_ns / 64));
  }
  if (complete.ok() && !too_dear()) complete = tree.Complete(reader, most_ns);
  if (too_dear() || absl::IsResourceExhausted(complete.status())) {
    DropBandForLong();
    return absl::OkStatus();
  }
  RETURN_IF_ERROR(complete.status());
  state_.band = tree.root();
  state_.ledger.band_complete = *complete;
  if (*complete) {
    state_.path.reset();
    Move move = Stay();
    CommitWhole(move, distance(), plan.update_ns);
  }
  return absl::OkStatus();
}

}  // namespace stemma
