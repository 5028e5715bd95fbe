#include "core/tracking/tracker.h"

#include <algorithm>
#include <cmath>

#include "core/base/status.h"
#include "core/plan/distance.h"
#include "core/tracking/lasting_cuts.h"

namespace stemma {
namespace {

// Credits are stored as integers.
int64_t Whole(double nanoseconds) {
  return std::llround(std::clamp(nanoseconds, -1e17, 1e17));
}

// What an edit's size is counted in. Under weights, each letter that it adds or
// removes can change a path's cost.
Costs EditCosts(const RunContext& ctx) {
  return ctx.weights() == nullptr ? ctx.costs() : Costs::kIndel;
}

// There are no frontiers under weights.
Engine LevelOf(const RunContext& ctx) {
  const Engine engine = ctx.engine();
  return engine == Engine::kFrontier && ctx.weights() != nullptr
             ? Engine::kPieces
             : engine;
}

}  // namespace

double WorkNanoseconds(const Work& work, const Tuning& tuning) {
  constexpr double kCallNs = 2000;
  constexpr double kRuleNs = 20;
  constexpr double kStepCells = 512;
  return kCallNs + static_cast<double>(work.rules_read) * kRuleNs +
         static_cast<double>(work.kernel_cells) / kStepCells *
             tuning.ns.kernel_step +
         static_cast<double>(work.weighted_cells) * tuning.ns.weighted_cell +
         static_cast<double>(work.wavefront_cells) * tuning.ns.wavefront_cell +
         static_cast<double>(work.letters_expanded) * tuning.ns.kernel_row / 2 +
         static_cast<double>(work.bytes_hashed) * tuning.ns.seed_byte +
         static_cast<double>(work.combed_cells) * tuning.ns.comb_cell;
}

Tracker::Tracker(Grammar* grammar, TrackingStore* store, const PairKey& key,
                 int64_t distance, double solve_ns)
    : grammar_(grammar),
      store_(store),
      key_(key),
      pieces_({{key.box().rows(), key.box().columns(), distance, 0, 0,
                Whole(solve_ns)}}),
      frontier_(grammar, store) {}

absl::StatusOr<std::unique_ptr<Tracker>> Tracker::Load(Grammar* grammar,
                                                       TrackingStore* store,
                                                       const PairKey& key) {
  ASSIGN_OR_RETURN(std::optional<AlignmentRoot> root, store->FindRoot(key));
  if (!root) return nullptr;
  ASSIGN_OR_RETURN(std::optional<PieceList> pieces,
                   PieceList::Load(*store, root->groups));
  if (!pieces || pieces->size() == 0 ||
      pieces->BoxOf(pieces->size() - 1).end != key.box().end) {
    return nullptr;
  }
  auto tracker = std::make_unique<Tracker>(grammar, store, key, 0, 0);
  tracker->pieces_ = *std::move(pieces);
  tracker->cut_age_ = root->cut_age;
  tracker->frontier_ = Frontier(grammar, store, std::move(root->frontier));
  tracker->history_ = root->history;
  return tracker;
}

absl::Status Tracker::Save(const Tuning& tuning) {
  AlignmentRoot root{.key = key_, .cut_age = cut_age_, .history = history_};
  ASSIGN_OR_RETURN(root.groups,
                   pieces_.Save(*store_, tuning.tracking.group_pieces));
  ASSIGN_OR_RETURN(root.frontier, frontier_.Save());
  RETURN_IF_ERROR(store_->SaveRoot(root));
  return store_->SaveDistance(key_, distance());
}

absl::Status Tracker::Prepare(RunContext& ctx) {
  const Engine engine = LevelOf(ctx);
  if (has_structure()) return absl::OkStatus();
  if (engine == Engine::kFrontier) {
    const Step step{.edits_from = false, .invest = true};
    return Resolve(0, step, /*alone=*/true, ctx).status();
  }
  const auto solve_ns = static_cast<double>(pieces_[0].solve_ns);
  const double cut_ns = LastingCutsNanoseconds(key_.box(), distance(), ctx);
  const bool worth = engine == Engine::kAuto &&
                     solve_ns >= ctx.tuning().tracking.pieces_worth_ns &&
                     cut_ns < 1024 * solve_ns;
  return worth || (engine == Engine::kPieces && std::isfinite(cut_ns))
             ? Recut(ctx)
             : absl::OkStatus();
}

absl::Status Tracker::Update(const Symbol& from, const Symbol& to, bool invest,
                             RunContext& ctx) {
  if (from != key_.from) {
    RETURN_IF_ERROR(
        UpdateSide(from, {.edits_from = true, .invest = invest}, ctx));
  }
  if (to != key_.to) {
    RETURN_IF_ERROR(
        UpdateSide(to, {.edits_from = false, .invest = invest}, ctx));
  }
  return absl::OkStatus();
}

absl::Status Tracker::FindChanges(SymbolPair& versions, Step& step,
                                  RunContext& ctx) {
  ASSIGN_OR_RETURN(step.unchanged, versions.FindCommonEnds());
  const Box span = step.unchanged.Trim(versions.whole());
  AddChange(span, step.changes);
  step.cost = span.MaxCost(EditCosts(ctx));
  // Replacing the whole span is a true alignment, and is enough for a
  // keystroke.
  if (step.cost <= span.MinCost() + ctx.tuning().tracking.cut_life) {
    return absl::OkStatus();
  }
  DistanceOptions options = ctx.options().Unweighted(EditCosts(ctx));
  options.engine = Engine::kAuto;
  // A step that is not small bounds nothing, so is not worth finishing.
  const Weights* weights = ctx.weights();
  options.max =
      distance() / (weights == nullptr ? 1 : weights->steepest()) / 16 +
      64 * ctx.tuning().tracking.cut_life;
  absl::StatusOr<Comparison> aligned =
      Align(*grammar_, versions.from(), versions.to(), options);
  if (absl::IsResourceExhausted(aligned.status())) return absl::OkStatus();
  RETURN_IF_ERROR(aligned.status());
  ctx.work() += aligned->work;
  if (aligned->distance) {
    step.changes = std::move(aligned->changes);
    step.cost = *aligned->distance;
  }
  return absl::OkStatus();
}

absl::Status Tracker::UpdateSide(const Symbol& next, Step step,
                                 RunContext& ctx) {
  Symbol& side = step.edits_from ? key_.from : key_.to;
  SymbolPair versions(grammar_, side, next, &ctx);
  RETURN_IF_ERROR(FindChanges(versions, step, ctx));
  side = next;
  if (step.changes.empty()) return absl::OkStatus();

  step.travel =
      std::abs(step.changes.front().begin.from - history_.last_position) +
      step.changes.back().end.to - step.changes.front().begin.to;
  cut_age_ = std::min(cut_age_ + step.cost, kMaxBytes);
  int64_t follow = frontier_.state().piece;
  const std::vector<size_t> touched = pieces_.Edit(
      step.edits_from, step.changes, ctx.costs(), cut_age_, follow);
  // What a frontier keeps is judged by the ends of the whole edit.
  const bool reached =
      std::find(touched.begin(), touched.end(), follow) != touched.end();
  if (follow >= 0 &&
      !(reached && (touched.size() > 1 ||
                    frontier_.state().edits_from != step.edits_from))) {
    frontier_.MoveToPiece(follow);
  } else if (frontier_.state().piece >= 0) {
    DropFrontier();
  }
  double paid_ns = 0;
  for (const size_t index : touched) {
    ASSIGN_OR_RETURN(const double nanoseconds,
                     Resolve(index, step, touched.size() == 1, ctx));
    paid_ns += nanoseconds;
  }
  ctx.Count(&TrackingWork::stored_pieces_used,
            static_cast<int64_t>(pieces_.size() - touched.size()));
  history_.last_position = step.changes.back().end.to;
  return step.invest ? RecutIfDue(step, paid_ns, ctx) : absl::OkStatus();
}

absl::Status Tracker::RecutIfDue(const Step& step, double paid_ns,
                                 RunContext& ctx) {
  const Engine engine = LevelOf(ctx);
  const double cut_ns = LastingCutsNanoseconds(key_.box(), distance(), ctx);
  if (engine == Engine::kFrontier || !std::isfinite(cut_ns)) {
    return absl::OkStatus();
  }
  if (engine == Engine::kPieces && pieces_.size() == 1) return Recut(ctx);
  // Cuts would not outlast large edits.
  if (step.cost > 4 * ctx.tuning().tracking.cut_life ||
      paid_ns < ctx.tuning().tracking.pieces_worth_ns) {
    return absl::OkStatus();
  }
  history_.cuts_credit_ns =
      Whole(static_cast<double>(history_.cuts_credit_ns) + paid_ns);
  if (static_cast<double>(history_.cuts_credit_ns) <= cut_ns / 4) {
    return absl::OkStatus();
  }
  // A frontier over the whole pair would have needed no new cuts.
  if (step.travel <= ctx.tuning().tracking.single_rows) {
    history_.frontier_credit_ns += Whole(cut_ns);
  }
  return Recut(ctx);
}

bool Tracker::ChooseFrontier(size_t index, const Box& box, const Step& step,
                             const RunContext& ctx) {
  const Piece& piece = pieces_[index];
  const bool exists = frontier_.state().piece == static_cast<int64_t>(index);
  if (key_.weighted() || piece.distance > ctx.tuning().max_letters / 8 ||
      ctx.engine() == Engine::kPieces) {
    return false;
  }
  if (ctx.engine() == Engine::kFrontier) {
    return box.size() <= ctx.tuning().max_letters;
  }
  const auto solve_ns = static_cast<double>(piece.solve_ns);
  const double row_ns = Frontier::RowNanoseconds(piece.distance, ctx);
  const double needed_ns = exists
                               ? frontier_.Nanoseconds(box, piece.distance, ctx)
                               : row_ns * static_cast<double>(box.rows());
  // Edits close together earn what a frontier saves on them, and that pays for
  // building it and for jumps. A run of jumps uses the credit up.
  auto credit = static_cast<double>(history_.frontier_credit_ns);
  const bool close = step.travel <= ctx.tuning().tracking.single_rows ||
                     4 * row_ns * static_cast<double>(step.travel) <= solve_ns;
  credit = close ? credit + solve_ns : credit * 3 / 4;
  const Box whole = step.edits_from ? key_.box() : key_.box().Flipped();
  const double whole_ns = Frontier::RowNanoseconds(distance(), ctx) *
                          static_cast<double>(whole.rows());
  const bool chosen = needed_ns <= solve_ns + (step.invest ? credit : 0);
  if (chosen) credit -= std::min(credit, needed_ns);
  history_.frontier_credit_ns = Whole(std::min(credit, 4 * whole_ns));
  return chosen;
}

absl::StatusOr<double> Tracker::Resolve(size_t index, const Step& step,
                                        bool alone, RunContext& ctx) {
  Piece& piece = pieces_[index];
  const Box box = pieces_.BoxOf(index);
  piece.distance = std::min(piece.distance, box.MaxCost(ctx.costs()));
  // For a frontier, the edited text runs along the rows.
  const Box table = step.edits_from ? box : box.Flipped();
  const Box whole = step.edits_from ? key_.box() : key_.box().Flipped();
  const CommonEnds unchanged{
      std::max<int64_t>(0, step.unchanged.prefix - table.begin.from),
      std::max<int64_t>(
          0, step.unchanged.suffix - (whole.end.from - table.end.from))};
  const bool exists = frontier_.state().piece == static_cast<int64_t>(index);
  if (exists) frontier_.Forget(unchanged);
  if (!alone || !ChooseFrontier(index, table, step, ctx)) {
    return SolveAfresh(box, piece, ctx);
  }

  if (!exists) {
    frontier_ = Frontier(grammar_, store_,
                         {static_cast<int64_t>(index), step.edits_from});
  }
  SymbolPair pair(grammar_, step.edits_from ? key_.from : key_.to,
                  step.edits_from ? key_.to : key_.from, &ctx);
  ASSIGN_OR_RETURN(
      piece.distance,
      frontier_.Distance(pair, table, piece.distance, unchanged.suffix, ctx));
  history_.cuts_credit_ns -= std::max<int64_t>(0, history_.cuts_credit_ns) / 16;
  return 0;
}

absl::StatusOr<double> Tracker::SolveAfresh(const Box& box, Piece& piece,
                                            RunContext& ctx) {
  ASSIGN_OR_RETURN(const Children sides,
                   SymbolPair(grammar_, key_.from, key_.to, &ctx).Cut(box));
  DistanceOptions options = ctx.options().Unlimited();
  if (!key_.weighted()) options.known_upper = piece.distance;
  ASSIGN_OR_RETURN(const Comparison result,
                   Distance(*grammar_, sides.left, sides.right, options));
  ctx.work() += result.work;
  piece.distance = result.distance.value_or(0);
  const double nanoseconds = WorkNanoseconds(result.work, ctx.tuning());
  piece.solve_ns = Whole(nanoseconds);
  return nanoseconds;
}

absl::Status Tracker::Recut(RunContext& ctx) {
  ASSIGN_OR_RETURN(
      std::vector<Piece> pieces,
      FindLastingCuts(*grammar_, key_.from, key_.to, distance(), ctx));
  history_.cuts_credit_ns = 0;
  if (pieces.size() == 1) {
    history_.cuts_credit_ns =
        Whole(-8 * LastingCutsNanoseconds(key_.box(), distance(), ctx));
    return absl::OkStatus();
  }
  pieces_ = PieceList(std::move(pieces));
  cut_age_ = 0;
  DropFrontier();
  return absl::OkStatus();
}

}  // namespace stemma
