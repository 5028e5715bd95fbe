#include "core/alignment/tracker.h"

#include <algorithm>
#include <cmath>

#include "core/alignment/lasting_cuts.h"
#include "core/base/status.h"
#include "core/distance/distance.h"

namespace stemma {
namespace {

// Credits are stored as integers.
int64_t Whole(double nanoseconds) {
  return std::llround(std::clamp(nanoseconds, -1e17, 1e17));
}

// Options for a comparison that is only a step of the job.
DistanceOptions StepOptions(const Job& job) {
  DistanceOptions options = job.options();
  options.max = options.known_upper = DistanceOptions().max;
  return options;
}

}  // namespace

double WorkNanoseconds(const Work& work, const Tuning& tuning) {
  constexpr double kCallNs = 2000;
  constexpr double kRuleNs = 20;
  constexpr double kStepCells = 512;
  return kCallNs + static_cast<double>(work.rules_read) * kRuleNs +
         static_cast<double>(work.kernel_cells) / kStepCells *
             tuning.kernel_step_ns +
         static_cast<double>(work.wavefront_cells) * tuning.wavefront_cell_ns +
         static_cast<double>(work.letters_expanded) * tuning.kernel_row_ns / 2 +
         static_cast<double>(work.bytes_hashed) * tuning.seed_byte_ns +
         static_cast<double>(work.combed_cells) * tuning.comb_cell_ns;
}

Tracker::Tracker(Grammar* grammar, AlignmentStore* store, const PairKey& key,
                 int64_t distance, double solve_ns)
    : grammar_(grammar),
      store_(store),
      key_(key),
      pieces_({{key.box().rows(), key.box().columns(), distance, 0,
                Whole(solve_ns)}}),
      frontier_(grammar, store) {}

absl::StatusOr<std::unique_ptr<Tracker>> Tracker::Load(Grammar* grammar,
                                                       AlignmentStore* store,
                                                       const PairKey& key) {
  ASSIGN_OR_RETURN(std::optional<AlignmentRoot> root, store->FindRoot(key));
  if (!root) return nullptr;
  ASSIGN_OR_RETURN(std::optional<PieceList> pieces,
                   PieceList::Load(*store, root->groups));
  if (!pieces || pieces->size() == 0 ||
      pieces->BoxOf(pieces->size() - 1).end != key.box().end)
    return nullptr;
  auto tracker = std::make_unique<Tracker>(grammar, store, key, 0, 0);
  tracker->pieces_ = *std::move(pieces);
  tracker->cut_life_ = root->cut_life;
  tracker->frontier_ = Frontier(grammar, store, std::move(root->frontier));
  tracker->history_ = root->history;
  return tracker;
}

absl::Status Tracker::Save(const Tuning& tuning) {
  AlignmentRoot root{.key = key_, .cut_life = cut_life_, .history = history_};
  ASSIGN_OR_RETURN(root.groups, pieces_.Save(*store_, tuning.group_pieces));
  ASSIGN_OR_RETURN(root.frontier, frontier_.Save());
  return store_->SaveRoot(root);
}

absl::Status Tracker::Prepare(Job& job) {
  const Engine engine = job.options().engine;
  if (has_structure()) return absl::OkStatus();
  if (engine == Engine::kFrontier) {
    const Step step{.edits_from = false, .invest = true};
    return Resolve({}, step, /*alone=*/true, job).status();
  }
  const auto solve_ns = static_cast<double>(pieces_[0].solve_ns);
  const double cut_ns = LastingCutsNanoseconds(key_.box(), distance(),
                                               NextLife(job.tuning()), job);
  const bool worth = engine == Engine::kAuto &&
                     solve_ns >= job.tuning().pieces_worth_ns &&
                     cut_ns < 16 * solve_ns;
  return worth || (engine == Engine::kPieces && std::isfinite(cut_ns))
             ? Recut(job)
             : absl::OkStatus();
}

absl::Status Tracker::Update(const Symbol& from, const Symbol& to, bool invest,
                             Job& job) {
  if (from != key_.from)
    RETURN_IF_ERROR(
        UpdateSide(from, {.edits_from = true, .invest = invest}, job));
  if (to != key_.to)
    RETURN_IF_ERROR(
        UpdateSide(to, {.edits_from = false, .invest = invest}, job));
  return absl::OkStatus();
}

absl::Status Tracker::FindChanges(SymbolPair& versions, Step& step, Job& job) {
  ASSIGN_OR_RETURN(step.unchanged, versions.FindCommonEnds());
  const Box span = step.unchanged.Trim(versions.whole());
  AddChange(span, step.changes);
  step.cost = span.MaxCost(job.costs());
  // Replacing the whole span is a true alignment, and is enough for a
  // keystroke.
  if (step.cost <= span.MinCost() + job.tuning().cut_lifetime / 8)
    return absl::OkStatus();
  DistanceOptions options = StepOptions(job);
  options.engine = Engine::kAuto;
  // A step that is not small bounds nothing, so is not worth finishing.
  options.max =
      std::max({cut_life_, distance() / 16, job.tuning().cut_lifetime});
  absl::StatusOr<Comparison> aligned =
      Align(*grammar_, versions.from(), versions.to(), options);
  if (absl::IsResourceExhausted(aligned.status())) return absl::OkStatus();
  RETURN_IF_ERROR(aligned.status());
  job.work() += aligned->work;
  if (aligned->distance) {
    step.changes = std::move(aligned->changes);
    step.cost = *aligned->distance;
  }
  return absl::OkStatus();
}

absl::Status Tracker::UpdateSide(const Symbol& next, Step step, Job& job) {
  Symbol& side = step.edits_from ? key_.from : key_.to;
  SymbolPair versions(grammar_, side, next, &job);
  RETURN_IF_ERROR(FindChanges(versions, step, job));
  side = next;
  if (step.changes.empty()) return absl::OkStatus();

  const bool expired = pieces_.size() > 1 && step.cost > cut_life_;
  const bool scattered = frontier_.state().piece < 0;
  if (expired) DropCuts();
  cut_life_ = std::max<int64_t>(0, cut_life_ - step.cost);
  int64_t follow = frontier_.state().piece;
  const std::vector<PieceList::Touched> touched =
      pieces_.Edit(step.edits_from, step.changes, job.costs(), follow);
  const bool reached =
      std::any_of(touched.begin(), touched.end(), [&](const auto& piece) {
        return static_cast<int64_t>(piece.index) == follow;
      });
  // What a frontier keeps is judged by the ends of the whole edit.
  if (follow < 0 ||
      (reached && (touched.size() > 1 ||
                   frontier_.state().edits_from != step.edits_from))) {
    if (frontier_.state().piece >= 0) DropFrontier();
  } else {
    frontier_.MoveToPiece(follow);
  }
  double paid_ns = 0;
  for (const PieceList::Touched& piece : touched) {
    ASSIGN_OR_RETURN(const double nanoseconds,
                     Resolve(piece, step, touched.size() == 1, job));
    paid_ns += nanoseconds;
  }
  job.Count(&Work::stored_pieces_used,
            static_cast<int64_t>(pieces_.size() - touched.size()));
  history_.last_position = step.changes.back().end.to;
  history_.mean_cost +=
      (std::min(step.cost, kMaxBytes / 64) - history_.mean_cost) / 4;
  if (!step.invest || job.options().engine == Engine::kFrontier)
    return absl::OkStatus();

  // New cuts would last for so much editing, and their price is spread over it.
  const int64_t life = NextLife(job.tuning());
  const double cut_ns =
      LastingCutsNanoseconds(key_.box(), distance(), life, job);
  if (!std::isfinite(cut_ns)) return absl::OkStatus();
  const double share_ns =
      4 * cut_ns * static_cast<double>(step.cost) / static_cast<double>(life);
  int64_t& credit = history_.cuts_credit_ns;
  credit = std::max(std::min<int64_t>(credit, 0),
                    credit + Whole(paid_ns - share_ns));
  const bool worth = paid_ns >= job.tuning().pieces_worth_ns &&
                     (static_cast<double>(credit) > 2 * cut_ns ||
                      (expired && scattered && share_ns < paid_ns));
  return worth || (job.options().engine == Engine::kPieces &&
                   pieces_.size() == 1)
             ? Recut(job)
             : absl::OkStatus();
}

bool Tracker::ChooseFrontier(size_t index, const Box& box, const Step& step,
                             const Job& job) {
  const Piece& piece = pieces_[index];
  const bool exists = frontier_.state().piece == static_cast<int64_t>(index);
  if (piece.distance > job.tuning().max_letters / 8 ||
      job.options().engine == Engine::kPieces)
    return false;
  if (job.options().engine == Engine::kFrontier)
    return box.size() <= job.tuning().max_letters;
  const auto solve_ns = static_cast<double>(piece.solve_ns);
  const double row_ns = Frontier::RowNanoseconds(piece.distance, job);
  const int64_t travel =
      std::abs(step.changes.front().begin.from - history_.last_position) +
      step.changes.back().end.to - step.changes.front().begin.to;
  int64_t& credit = history_.frontier_credit_ns;
  credit = 4 * row_ns * static_cast<double>(travel) <= solve_ns
               ? credit + piece.solve_ns
               : 0;
  const double needed_ns = exists
                               ? frontier_.Nanoseconds(box, piece.distance, job)
                               : row_ns * static_cast<double>(box.rows());
  if (!step.invest) return exists && needed_ns <= solve_ns;
  // Moving a frontier that exists is an investment too.
  return needed_ns <= static_cast<double>(credit) + (exists ? 4 * solve_ns : 0);
}

absl::StatusOr<double> Tracker::Resolve(const PieceList::Touched& touched,
                                        const Step& step, bool alone,
                                        Job& job) {
  Piece& piece = pieces_[touched.index];
  const Box box = pieces_.BoxOf(touched.index);
  piece.distance = std::min(piece.distance, box.MaxCost(job.costs()));
  // For a frontier, the edited text runs along the rows.
  const Box table = step.edits_from ? box : box.Flipped();
  const Box whole = step.edits_from ? key_.box() : key_.box().Flipped();
  const CommonEnds unchanged{
      std::max<int64_t>(0, step.unchanged.prefix - table.begin.from),
      std::max<int64_t>(
          0, step.unchanged.suffix - (whole.end.from - table.end.from))};
  const bool exists =
      frontier_.state().piece == static_cast<int64_t>(touched.index);
  if (exists) frontier_.Forget(unchanged);
  if (!alone || !ChooseFrontier(touched.index, table, step, job))
    return SolveAfresh(box, piece, job);

  if (!exists)
    frontier_ =
        Frontier(grammar_, store_,
                 {static_cast<int64_t>(touched.index), step.edits_from});
  history_.frontier_credit_ns = 0;
  const double nanoseconds = frontier_.Nanoseconds(table, piece.distance, job);
  SymbolPair pair(grammar_, step.edits_from ? key_.from : key_.to,
                  step.edits_from ? key_.to : key_.from, &job);
  ASSIGN_OR_RETURN(
      piece.distance,
      frontier_.Distance(pair, table, piece.distance, unchanged.suffix, job));
  return exists ? nanoseconds : 0;
}

absl::StatusOr<double> Tracker::SolveAfresh(const Box& box, Piece& piece,
                                            Job& job) {
  ASSIGN_OR_RETURN(const Children sides,
                   SymbolPair(grammar_, key_.from, key_.to, &job).Cut(box));
  DistanceOptions options = StepOptions(job);
  options.known_upper = piece.distance;
  ASSIGN_OR_RETURN(const Comparison result,
                   Distance(*grammar_, sides.left, sides.right, options));
  job.work() += result.work;
  piece.distance = result.distance.value_or(0);
  const double nanoseconds = WorkNanoseconds(result.work, job.tuning());
  piece.solve_ns = Whole(nanoseconds);
  return nanoseconds;
}

void Tracker::DropCuts() {
  Piece whole;
  for (const Piece& piece : pieces_.pieces()) {
    whole = {whole.rows + piece.rows, whole.columns + piece.columns,
             whole.distance + piece.distance, 0,
             whole.solve_ns + piece.solve_ns};
  }
  pieces_ = PieceList({whole});
  DropFrontier();
}

// A longer life needs longer anchors, and so leaves fewer cuts.
int64_t Tracker::NextLife(const Tuning& tuning) const {
  return std::clamp(32 * history_.mean_cost, tuning.cut_lifetime,
                    8 * tuning.cut_lifetime);
}

absl::Status Tracker::Recut(Job& job) {
  const int64_t life = NextLife(job.tuning());
  ASSIGN_OR_RETURN(
      std::vector<Piece> pieces,
      FindLastingCuts(*grammar_, key_.from, key_.to, distance(), life, job));
  history_.cuts_credit_ns = 0;
  if (pieces.size() == 1) {
    history_.cuts_credit_ns =
        Whole(-8 * LastingCutsNanoseconds(key_.box(), distance(), life, job));
    return absl::OkStatus();
  }
  pieces_ = PieceList(std::move(pieces));
  cut_life_ = life;
  DropFrontier();
  return absl::OkStatus();
}

}  // namespace stemma
