#include "core/tracking/tracker.h"

#include <algorithm>
#include <cmath>

#include "core/base/status.h"
#include "core/plan/distance.h"
#include "core/tracking/band_tree.h"
#include "core/tracking/work_time.h"

namespace stemma {
namespace {

constexpr double kUnlimited = std::numeric_limits<double>::infinity();
// Aligning a box takes about this many times as long as finding its distance.
constexpr double kAlignFactor = 2;
// If this share of a text repeats, a band tree is built ahead; and if this
// share does, floors are not worth measuring.
constexpr double kPartlyRepeats = 1.0 / 8;
constexpr double kMostlyRepeats = 7.0 / 8;

// There are no frontiers under weights.
Engine ForcedWay(const RunContext& ctx) {
  return ctx.engine() == Engine::kFrontier && ctx.weights() != nullptr
             ? Engine::kPieces
             : ctx.engine();
}

// Whether a step failed only because the path is of no more use.
bool IsLostPath(const absl::Status& status) {
  return absl::IsNotFound(status) || absl::IsResourceExhausted(status);
}

}  // namespace

Tracker::Tracker(LetterSource* source, TrackingStore* store,
                 const DistanceOptions& options, TrackerState state)
    : source_(source),
      store_(store),
      costs_(options),
      band_costs_(BandCosts::Of(options)),
      state_(std::move(state)) {
  for (OpenWindow& stored : std::exchange(state_.windows, {})) {
    Window& window = windows_.emplace_back(Window{std::move(stored)});
    if (!window.frontier) continue;
    window.moving =
        std::make_shared<Frontier>(store, *std::move(window.frontier));
    window.frontier.reset();
  }
}

TrackerState Tracker::EmptyState(PairKey key) {
  key.from = key.to = {};
  return {.key = key, .windows = {{}}};
}

absl::Status Tracker::Save() {
  if (!key().storable()) return absl::OkStatus();
  TrackerState state = state_;
  if (state.path &&
      !PairKey{state.path->texts.left, state.path->texts.right}.storable()) {
    return absl::OkStatus();
  }
  if (state.path) RETURN_IF_ERROR(SavePath(*state.path->root, *store_));
  if (state.band.node) RETURN_IF_ERROR(SaveBandTree(*state.band.node, *store_));
  for (const Window& window : windows_) {
    state.windows.push_back(static_cast<const OpenWindow&>(window));
    if (window.moving == nullptr) continue;
    ASSIGN_OR_RETURN(state.windows.back().frontier, window.moving->Save());
  }
  RETURN_IF_ERROR(source_->Save(key().from));
  RETURN_IF_ERROR(source_->Save(key().to));
  RETURN_IF_ERROR(store_->SaveTracker(state));
  return store_->SaveDistance(state.key, state.distance);
}

bool Tracker::OneWindow() const {
  return windows_.size() == 1 && windows_[0].box == Box{{}, state_.size};
}

Move Tracker::Stay() const {
  return {.texts = texts(),
          .size = state_.size,
          .windows = windows_,
          .upper = state_.distance,
          .band = state_.band};
}

absl::StatusOr<Move> Tracker::Plan(const Children& texts, double most_ns,
                                   RunContext& ctx) {
  Move move = Stay();
  for (const bool edits_from : {true, false}) {
    Symbol Children::*text = edits_from ? &Children::left : &Children::right;
    if (texts.*text == move.texts.*text) continue;
    ASSIGN_OR_RETURN(
        const TextEdit edit,
        source_->FindEdit({move.texts.*text, texts.*text}, most_ns, ctx));
    if (!edit.changes.empty()) {
      move.Add(edit, edits_from, state_.ledger.cursors, costs_);
    }
  }
  move.texts = texts;
  RETURN_IF_ERROR(FollowBand(move, ctx));
  return move;
}

void Tracker::Commit(Move& move, int64_t distance) {
  state_.key.from = move.texts.left;
  state_.key.to = move.texts.right;
  // The first comparison is no edit, and one huge edit is soon forgotten.
  if (move.letters > 0 && state_.size != Cell{}) {
    int64_t& recent = state_.ledger.recent_letters;
    recent = (recent + std::min(move.letters, distance + 1)) / 2;
  }
  state_.size = move.size;
  state_.distance = distance;
  state_.band = move.band;
  for (const size_t side : {0, 1}) {
    if (move.changes[side].empty()) continue;
    state_.ledger.cursors[side] = move.changes[side].back().end.to;
  }
  windows_ = std::move(move.windows);
  for (Window& window : windows_) window.edited = false;
}

void Tracker::CommitWhole(Move& move, int64_t distance, double solve_ns) {
  const Box whole{{}, move.size};
  Window window{{whole, whole, distance, Nanoseconds(solve_ns)}};
  if (OneWindow() && !move.windows.empty()) {
    window.moving = move.windows[0].moving;
  }
  move.windows = {std::move(window)};
  Commit(move, distance);
}

// A growing distance is not taken to cost more until a fresh comparison has
// shown it, so savings are never overstated.
double Tracker::FreshNs() const {
  const Ledger& ledger = state_.ledger;
  const double ratio =
      std::min(1.0, static_cast<double>(state_.distance + 1) /
                        static_cast<double>(ledger.fresh_distance + 1));
  return static_cast<double>(ledger.fresh_ns) * ratio * ratio;
}

double Tracker::GrowthNs(const Move& move, const Tuning& tuning) const {
  const int64_t band =
      std::min({move.upper / costs_.least_gap(), move.size.from, move.size.to});
  return static_cast<double>(move.letters) * static_cast<double>(band) *
         tuning.ns.weighted_cell / 8;
}

double Tracker::Funds(const Outlook& outlook, const RunContext& ctx) const {
  constexpr int64_t kMostUpdates = 256;
  if (ForcedWay(ctx) == Engine::kPieces) return kUnlimited;
  if (!outlook.afresh) return -FreshNs() / 2;
  return static_cast<double>(state_.ledger.savings_ns) +
         static_cast<double>(std::min(outlook.updates, kMostUpdates)) *
             kAllowance * FreshNs();
}

void Tracker::Earn(double nanoseconds) {
  Ledger& ledger = state_.ledger;
  ledger.savings_ns = Nanoseconds(
      std::min(static_cast<double>(ledger.savings_ns) + nanoseconds,
               kMostSavings * static_cast<double>(ledger.fresh_ns)));
}

std::optional<double> Tracker::FloorsNs(const Cell& size, int64_t distance,
                                        const RunContext& ctx) const {
  if (!costs_.AllowsPath(size) || ForcedWay(ctx) == Engine::kFrontier ||
      !IsAutomatic(ctx.engine())) {
    return std::nullopt;
  }
  const PathUpdate::Prospect prospect =
      PathUpdate::Foresee(costs_, {size.to, size.from}, distance, ctx.tuning());
  const bool promising = prospect.load <= ctx.tuning().tracking.most_load ||
                         ForcedWay(ctx) == Engine::kPieces;
  return promising ? std::optional(prospect.floors_ns) : std::nullopt;
}

// The text that is being edited runs along the rows, and by default the second.
void Tracker::StartPath(const Move& move, const Tuning& tuning) {
  if (!costs_.AllowsPath(move.size)) return;
  state_.path = PathUpdate::NewPath(costs_, move.texts, move.size, move.upper,
                                    !move.edits_from.value_or(false), tuning);
  state_.ledger.wanted_ns = 0;
}

absl::StatusOr<Tracker::Outcome> Tracker::Update(const Children& texts,
                                                 const Outlook& outlook,
                                                 RunContext& ctx) {
  // The lengths alone can show that the edit is not worth looking at.
  constexpr double kByteNs = 50;
  const int64_t grown =
      std::abs(texts.left.size.bytes - key().from.size.bytes) +
      std::abs(texts.right.size.bytes - key().to.size.bytes);
  if (static_cast<double>(grown) * kByteNs > outlook.most_ns ||
      (!outlook.afresh && grown > distance() / costs_.least_gap() / 4 +
                                      ctx.tuning().tracking.block_rows)) {
    return Outcome::kPutOff;
  }
  const double funds = Funds(outlook, ctx);
  const bool local = has_structure() || WorthTryingPath(funds, outlook, ctx);
  // A fresh comparison has no use for the details of an edit.
  const double look_ns = funds == kUnlimited              ? kUnlimited
                         : std::isfinite(outlook.most_ns) ? outlook.most_ns / 4
                         : local                          ? FreshNs() / 4
                                                          : 0;
  ASSIGN_OR_RETURN(Move move, Plan(texts, look_ns, ctx));
  if (move.letters == 0) {
    Commit(move, distance());
    return Outcome::kDone;
  }
  ASSIGN_OR_RETURN(std::optional<Outcome> outcome,
                   ByFrontier(move, outlook, ctx));
  if (outcome) return *outcome;
  ASSIGN_OR_RETURN(outcome, ByBand(move, outlook, ctx));
  if (outcome) return *outcome;
  ASSIGN_OR_RETURN(outcome, TryPath(move, outlook, funds, ctx));
  ASSIGN_OR_RETURN(const Outcome reached,
                   outcome ? *outcome : Afresh(move, outlook, ctx));
  if (reached == Outcome::kDone) RETURN_IF_ERROR(GrowBand(outlook, ctx));
  return reached;
}

Tracker::MaybeOutcome Tracker::TryPath(Move& move, const Outlook& outlook,
                                       double funds, RunContext& ctx) {
  if (!WorthTryingPath(funds, outlook, ctx)) return std::nullopt;
  if (!state_.path) {
    if (move.band.node) return std::nullopt;
    ASSIGN_OR_RETURN(const double repeats, Repeats(move, ctx));
    if (repeats >= kMostlyRepeats) {
      Earn(-funds);  // So that it is not asked again soon.
      return std::nullopt;
    }
    StartPath(move, ctx.tuning());
  }
  return ByPath(move, outlook, funds, ctx);
}

bool Tracker::WorthTryingPath(double funds, const Outlook& outlook,
                              const RunContext& ctx) const {
  if (funds == kUnlimited) return true;
  if (FreshNs() < ctx.tuning().tracking.path_worth_ns) return false;
  if (state_.path) {
    return state_.ledger.wanted_ns == 0 ||
           funds >= static_cast<double>(state_.ledger.wanted_ns);
  }
  const std::optional<double> floors_ns =
      FloorsNs(state_.size, distance(), ctx);
  return outlook.afresh && floors_ns &&
         funds >= (kAlignFactor - 1) * FreshNs() + *floors_ns;
}

absl::StatusOr<Tracker::Outcome> Tracker::Afresh(Move& move,
                                                 const Outlook& outlook,
                                                 RunContext& ctx) {
  if (!outlook.afresh ||
      FreshNs() + GrowthNs(move, ctx.tuning()) > outlook.most_ns) {
    return Outcome::kPutOff;
  }
  const Box whole{{}, move.size};
  ASSIGN_OR_RETURN(const Children sides,
                   CutBox(*source_, move.texts, whole, ctx));
  DistanceOptions options = ctx.options();
  options.known_upper = move.upper;
  ASSIGN_OR_RETURN(
      const Comparison result,
      Distance(source_->grammar(), sides.left, sides.right, options));
  const double wasted_ns = SpentNs(ctx);
  ctx.work() += result.work;
  if (!result.distance) return Outcome::kOverLimit;

  Ledger& ledger = state_.ledger;
  const auto assumed_ns = static_cast<double>(ledger.fresh_ns);
  ledger.fresh_ns = Nanoseconds(WorkNanoseconds(result.work, ctx.tuning()) +
                                source_->ReadingNs(move.texts));
  // The updates since the last fresh comparison saved something between the
  // two.
  if (!OneWindow() && ledger.savings_ns > 0) {
    Earn(static_cast<double>(ledger.savings_ns) *
         (static_cast<double>(ledger.fresh_ns) / assumed_ns - 1) / 2);
  }
  ledger.fresh_distance = move.upper = *result.distance;
  Earn(kAllowance * static_cast<double>(ledger.fresh_ns) - wasted_ns);
  if (state_.path &&
      (!FloorsNs(move.size, move.upper, ctx) ||
       static_cast<double>(ledger.wanted_ns) >
           kMostSavings * static_cast<double>(ledger.fresh_ns))) {
    state_.path.reset();
  }
  CommitWhole(move, *result.distance,
              WorkNanoseconds(result.work, ctx.tuning()));
  return Outcome::kDone;
}

Tracker::MaybeOutcome Tracker::ByPath(Move& move, const Outlook& outlook,
                                      double funds, RunContext& ctx) {
  if (!state_.path || ForcedWay(ctx) == Engine::kFrontier) return std::nullopt;
  MaybeOutcome outcome = kTooLarge("the pair allows no path");
  if (costs_.AllowsPath(move.size)) {
    outcome = UpdatePath(move, outlook, funds, ctx);
  }
  if (!IsLostPath(outcome.status())) return outcome;
  state_.path.reset();
  // A frontier may have moved on already, though this tracker has not.
  for (Window& window : windows_) window.moving.reset();
  return std::nullopt;
}

absl::StatusOr<std::array<Changes, 2>> Tracker::ChangesSincePath(
    const Move& move, RunContext& ctx) {
  std::array<Changes, 2> changes;
  for (const size_t side : {0, 1}) {
    Symbol Children::*text = side == 0 ? &Children::left : &Children::right;
    const Symbol crossed = state_.path->texts.*text;
    if (crossed == move.texts.*text) continue;
    if (crossed == texts().*text) {
      changes[side] = move.changes[side];
      continue;
    }
    ASSIGN_OR_RETURN(
        TextEdit edit,
        source_->FindEdit({crossed, move.texts.*text}, FreshNs() / 4, ctx));
    changes[side] = std::move(edit.changes);
  }
  return changes;
}

Tracker::MaybeOutcome Tracker::UpdatePath(Move& move, const Outlook& outlook,
                                          double funds, RunContext& ctx) {
  ASSIGN_OR_RETURN(const auto changes, ChangesSincePath(move, ctx));
  PathUpdate update(&*state_.path, &costs_, source_, store_, &ctx);
  RETURN_IF_ERROR(update.Follow(move.texts, changes));

  const double fresh_ns = FreshNs();
  const int64_t spare = SpareFor(move, ctx);
  std::optional<Outcome> refusal;
  ASSIGN_OR_RETURN(
      std::optional<std::vector<PathWindow>> found,
      update.FindWindows(spare, [&](double floors_ns, double share) {
        const double ahead_ns = floors_ns + kAlignFactor * share * fresh_ns;
        const double total_ns = SpentNs(ctx) + ahead_ns;
        // Aligning most of the pair again pays only if later windows are small.
        if (share > 0.5 && funds != kUnlimited && update.OutweighsFloors()) {
          state_.ledger.wanted_ns =
              Nanoseconds(std::abs(funds) + 8 * fresh_ns) + 1;
          return false;
        }
        if (total_ns > fresh_ns + funds) {
          state_.ledger.wanted_ns =
              std::max<int64_t>(1, Nanoseconds(ahead_ns - fresh_ns / 2));
          return false;
        }
        if (total_ns + GrowthNs(move, ctx.tuning()) > outlook.most_ns) {
          refusal = Outcome::kPutOff;
        }
        return !refusal;
      }));
  if (!found) {
    RETURN_IF_ERROR(update.Finish());
    return refusal;
  }

  const auto all = static_cast<double>(update.cost() + 1);
  int64_t distance = update.cost();
  std::vector<Window> open;
  for (PathWindow& window : *found) {
    const double solve_ns =
        kAlignFactor * fresh_ns * static_cast<double>(window.cost) / all;
    ASSIGN_OR_RETURN(
        std::optional<Window> kept,
        spare == 0
            ? std::optional<Window>()
            : KeepOpen({{update.Turn(window.box), update.Turn(window.core),
                         window.cost,
                         Nanoseconds(solve_ns +
                                     ctx.tuning().tracking.path_worth_ns)}},
                       move, ctx));
    ASSIGN_OR_RETURN(const int64_t cost,
                     kept ? kept->distance : update.Align(window));
    distance += cost - window.cost;
    if (kept) open.push_back(*std::move(kept));
  }
  RETURN_IF_ERROR(update.Finish(*found, funds - SpentNs(ctx)));
  Earn((1 + kAllowance) * fresh_ns - SpentNs(ctx));
  state_.ledger.wanted_ns = 0;
  state_.spare = spare;
  move.windows = std::move(open);
  Commit(move, distance);
  return Outcome::kDone;
}

double Tracker::PreparingNs() const {
  return std::min(128 * FreshNs(), 16 * FreshNs() + 6e9);
}

absl::Status Tracker::Prepare(const Outlook& outlook, RunContext& ctx) {
  if ((state_.ledger.prepared &&
       (ctx.engine() == Engine::kAuto || has_structure())) ||
      (1 + kAlignFactor) * FreshNs() > outlook.most_ns) {
    return absl::OkStatus();
  }
  state_.ledger.prepared = true;
  Move move = Stay();
  if (ForcedWay(ctx) == Engine::kFrontier) {
    return OneWindow() && ChooseFrontier(windows_[0], move, ctx)
               ? MoveFrontier(windows_[0], move, ctx)
               : absl::OkStatus();
  }
  const double most_ns =
      std::min(outlook.most_ns, SpentNs(ctx) + PreparingNs());
  ASSIGN_OR_RETURN(const double repeats, Repeats(move, ctx));
  if (repeats >= kPartlyRepeats) {
    RETURN_IF_ERROR(PrepareBand(most_ns, ctx));
    if (repeats >= kMostlyRepeats || state_.band.node) return absl::OkStatus();
  }
  return PreparePath(outlook.most_ns, ctx);
}

absl::Status Tracker::PreparePath(double outlook_ns, RunContext& ctx) {
  Move move = Stay();
  const std::optional<double> first_ns = FloorsNs(move.size, move.upper, ctx);
  if (!first_ns) return absl::OkStatus();
  if (!state_.path) StartPath(move, ctx.tuning());
  // Floors that turn out to be 0 would have every block of the text measured.
  const bool bounded = ctx.engine() == Engine::kAuto &&
                       FreshNs() >= ctx.tuning().tracking.path_worth_ns;
  ASSIGN_OR_RETURN(
      const bool aligned,
      ctx.WithinBudget(
          bounded ? PreparingNs() + 8 * *first_ns : kUnlimited,
          [&] { return ByPath(move, {}, kUnlimited, ctx).status(); }));
  if (!aligned) {
    state_.path.reset();
    return PrepareBand(std::min(outlook_ns, SpentNs(ctx) + PreparingNs()), ctx);
  }
  // What an unlucky first edit may spend.
  state_.ledger.savings_ns = Nanoseconds(2 * FreshNs());
  if (!state_.path || FreshNs() < ctx.tuning().tracking.path_worth_ns) {
    return absl::OkStatus();
  }
  const double most_ns = std::min(outlook_ns, SpentNs(ctx) + PreparingNs());
  PathUpdate update(&*state_.path, &costs_, source_, store_, &ctx);
  absl::Status status = update.Prepare([&](double floors_ns, double) {
    return SpentNs(ctx) + floors_ns <= most_ns;
  });
  if (status.ok()) status = update.Finish();
  return IsLostPath(status) ? absl::OkStatus() : status;
}

absl::StatusOr<std::optional<Changes>> Tracker::Script(RunContext& ctx) {
  if (OneWindow()) return ScriptByBand(ctx);
  if (state_.path &&
      (state_.path->root->edited || state_.path->texts.left != key().from ||
       state_.path->texts.right != key().to)) {
    Move move = Stay();
    RETURN_IF_ERROR(ByPath(move, {}, kUnlimited, ctx).status());
  }
  if (!state_.path) return std::nullopt;
  absl::StatusOr<Changes> changes =
      PathUpdate(&*state_.path, &costs_, source_, store_, &ctx).Script();
  if (IsLostPath(changes.status())) return std::nullopt;
  return changes;
}

}  // namespace stemma
