// The part of a Tracker that follows typing with frontiers.
#include <algorithm>

#include "core/base/status.h"
#include "core/tracking/tracker.h"
#include "core/tracking/work_time.h"

namespace stemma {

int64_t Tracker::SpareFor(const Move& move, const RunContext& ctx) {
  const TrackingTuning& tuning = ctx.tuning().tracking;
  if (ctx.weights() != nullptr || ctx.engine() != Engine::kAuto ||
      !move.edits_from) {
    return 0;
  }
  bool wanted = move.travel <= tuning.single_rows;
  int64_t spare = tuning.spare_letters;
  for (const Window& window : move.windows) {
    if (window.moving == nullptr) continue;
    // Someone may be typing in the other text.
    wanted |= window.moving->state().edits_from != move.edits_from;
    // A dear frontier should last longer. Doubling keeps the windows steady.
    while (16 * spare < window.distance) spare *= 2;
  }
  return wanted ? spare : 0;
}

absl::StatusOr<std::optional<Window>> Tracker::KeepOpen(Window found,
                                                        const Move& move,
                                                        RunContext& ctx) {
  const bool edits_from = move.edits_from.value_or(false);
  const bool typing = move.travel <= ctx.tuning().tracking.single_rows;
  const auto old = std::ranges::find(move.windows, found.box, &Window::box);
  if (old != move.windows.end()) {
    found.distance = std::min(found.distance, old->distance);
    found.moving = old->moving;
    if (!old->edited && old->moving != nullptr &&
        old->moving->state().edits_from != edits_from) {
      return found;
    }
  }
  const Changes& changes = move.changes[edits_from ? 0 : 1];
  if (!typing ||
      !Holds(found.core, SideOf(edits_from), changes[0].begin.to,
             changes.back().end.to) ||
      !ChooseFrontier(found, move, ctx)) {
    return std::nullopt;
  }
  RETURN_IF_ERROR(MoveFrontier(found, move, ctx));
  return found;
}

Tracker::MaybeOutcome Tracker::ByFrontier(Move& move, const Outlook& outlook,
                                          RunContext& ctx) {
  if (!move.edits_from || move.windows.size() != windows_.size() ||
      std::ranges::count(move.windows, true, &Window::edited) != 1) {
    return std::nullopt;
  }
  Window& window = *std::ranges::find(move.windows, true, &Window::edited);
  // The corners of the whole table need no certificate.
  if (!OneWindow() && (!move.in_cores || move.letters > state_.spare)) {
    return std::nullopt;
  }
  if (!outlook.afresh) state_.ledger.frontier_savings_ns = 0;
  const std::optional<double> needed_ns = ChooseFrontier(window, move, ctx);
  if (!needed_ns) return std::nullopt;
  if (*needed_ns > outlook.most_ns) return Outcome::kPutOff;
  const int64_t before = windows_[&window - move.windows.data()].distance;
  RETURN_IF_ERROR(MoveFrontier(window, move, ctx));
  state_.spare = std::max<int64_t>(0, state_.spare - move.letters);
  Commit(move, distance() - before + window.distance);
  return Outcome::kDone;
}

std::optional<double> Tracker::ChooseFrontier(const Window& window,
                                              const Move& move,
                                              const RunContext& ctx) {
  const Box table =
      move.edits_from.value_or(false) ? window.box : window.box.Flipped();
  const int64_t upper = std::min(window.distance, costs_.MostCost(table));
  if (ctx.weights() != nullptr || upper > ctx.tuning().max_letters / 8) {
    return std::nullopt;
  }
  if (ctx.engine() != Engine::kAuto) {
    const bool forced = ctx.engine() == Engine::kFrontier &&
                        table.size() <= ctx.tuning().max_letters;
    return forced ? std::optional(0.0) : std::nullopt;
  }
  const auto solve_ns = static_cast<double>(window.solve_ns);
  const double row_ns = Frontier::RowNanoseconds(upper, ctx);
  const double build_ns = row_ns * static_cast<double>(table.rows());
  const double needed_ns = window.moving != nullptr
                               ? window.moving->Nanoseconds(table, upper, ctx)
                               : build_ns;
  // Edits close together earn what a frontier saves on them, and that pays for
  // building it and for jumps. A run of jumps uses the savings up.
  auto savings = static_cast<double>(state_.ledger.frontier_savings_ns);
  const bool typing = move.travel <= ctx.tuning().tracking.single_rows;
  const bool close =
      typing || 4 * row_ns * static_cast<double>(move.travel) <= solve_ns;
  savings = close ? savings + solve_ns : savings * 3 / 4;
  // Checkpoints are large records, so a slight gain in time does not start one.
  const bool chosen = typing || window.moving != nullptr
                          ? needed_ns <= solve_ns + savings
                          : 3 * needed_ns <= savings;
  if (chosen) savings -= std::min(savings, needed_ns);
  state_.ledger.frontier_savings_ns =
      Nanoseconds(std::min(savings, 4 * build_ns));
  return chosen ? std::optional(needed_ns) : std::nullopt;
}

absl::Status Tracker::MoveFrontier(Window& window, const Move& move,
                                   RunContext& ctx) {
  const bool edits_from = move.edits_from.value_or(false);
  if (window.moving == nullptr ||
      window.moving->state().edits_from != edits_from) {
    window.moving =
        std::make_shared<Frontier>(store_, FrontierState{edits_from});
  }
  // For a frontier, the edited text runs along the rows.
  const Box table = edits_from ? window.box : window.box.Flipped();
  ASSIGN_OR_RETURN(
      BoxLetters letters,
      ReadBox(
          *source_,
          edits_from ? move.texts : Children{move.texts.right, move.texts.left},
          table, ctx));
  const int64_t suffix =
      move.unchanged.suffix - move.size.*SideOf(edits_from) + table.end.from;
  ASSIGN_OR_RETURN(
      window.distance,
      window.moving->Distance(letters.pair, letters.box,
                              std::min(window.distance, costs_.MostCost(table)),
                              std::max<int64_t>(0, suffix), ctx));
  return absl::OkStatus();
}

}  // namespace stemma
