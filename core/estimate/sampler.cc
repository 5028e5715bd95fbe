#include "core/estimate/sampler.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/grammar/read.h"
#include "core/unit/guide.h"

namespace stemma {
namespace {

// The paper's constants prune nothing at any real size. With these, a leaf
// stands for a sixteenth of the radius.
constexpr int64_t kSamplesPerRadius = 16;
constexpr int64_t kShiftsKept = 12;
constexpr int64_t kRadiusGrowth = 4;
// A shift costs 2 a step on each level, so while the value is below this many
// radii, a shift beyond the radius would seldom lower it.
constexpr int64_t kValuePerRadius = 8;
// Edits wait until they add up to this share of the value.
constexpr int64_t kPatience = 64;

// A letter beyond a byte is hashed to one.
absl::StatusOr<std::vector<uint8_t>> NarrowLetters(Grammar& grammar,
                                                   const Symbol& root,
                                                   int64_t begin, int64_t end,
                                                   RunContext& ctx) {
  ASSIGN_OR_RETURN(const std::string text,
                   ExtractUnits(grammar, root, begin, end, ctx.unit()));
  ctx.Count(&CommonWork::letters_expanded, end - begin);
  if (std::ssize(text) == end - begin) {
    return std::vector<uint8_t>(text.begin(), text.end());
  }
  std::vector<uint32_t> letters;
  AppendLetters(text, ctx.unit(), letters);
  std::vector<uint8_t> narrow;
  narrow.reserve(letters.size());
  for (const uint32_t letter : letters) {
    narrow.push_back(static_cast<uint8_t>(letter + (letter >> 8) * 0x9D));
  }
  return narrow;
}

// Follows positions through changes, as the paper's labels do.
class Mover {
 public:
  explicit Mover(Changes changes) : changes_(std::move(changes)) {}

  // A position inside a change goes to its end.
  int64_t Moved(int64_t position) const {
    const auto after = std::partition_point(
        changes_.begin(), changes_.end(),
        [&](const Box& change) { return change.begin.from < position; });
    if (after == changes_.begin()) return position;
    const Cell& end = (after - 1)->end;
    return end.to + std::max<int64_t>(0, position - end.from);
  }

  bool Touches(int64_t begin, int64_t end) const {
    const auto next = std::partition_point(
        changes_.begin(), changes_.end(),
        [&](const Box& change) { return change.end.from < begin; });
    return next != changes_.end() && next->begin.from <= end;
  }

 private:
  Changes changes_;
};

}  // namespace

Bounds Sampler::LikelyDistance(int64_t value, const Box& box) {
  // Lemma 4.3, for a binary tree of 16 levels.
  constexpr int64_t kMostOverstated = 64;
  const int64_t upper =
      std::clamp(value, box.MinCost(), box.MaxCost(Costs::kLevenshtein));
  return {std::clamp(value / kMostOverstated, box.MinCost(), upper), upper};
}

TreeShape Sampler::Shape(const SamplingTuning& tuning) const {
  return {root_.radius, tuning.leaf_letters, root_.radius / kSamplesPerRadius,
          kShiftsKept};
}

absl::Status Sampler::Load(const PairKey& key) {
  if (store_ == nullptr || store_->empty()) return absl::OkStatus();
  ASSIGN_OR_RETURN(const std::optional<SampleRoot> root,
                   store_->FindSampleRoot(key, seed_));
  if (!root) return absl::OkStatus();
  key_ = key;
  root_ = *root;
  cells_.clear();
  return absl::OkStatus();
}

absl::Status Sampler::Save() {
  for (const Symbol& side :
       {key_->from, key_->to, root_.base_from, root_.base_to}) {
    if (store_ == nullptr || Grammar::IsDraft(side)) return absl::OkStatus();
  }
  if (root_.cells == 0) {
    ASSIGN_OR_RETURN(root_.cells, store_->SaveSampleCells(cells_));
  }
  return store_->SaveSampleRoot(*key_, seed_, root_);
}

// Any alignment will do, so a small span is taken whole.
absl::StatusOr<Changes> Sampler::ChangesBetween(const Symbol& before,
                                                const Symbol& after,
                                                int64_t most, RunContext& ctx) {
  SymbolPair pair(grammar_, before, after, &ctx);
  ASSIGN_OR_RETURN(const Box span, pair.Trim());
  Changes changes;
  if (std::min(span.rows(), span.columns()) <= most) {
    AddChange(span, changes);
    return changes;
  }
  ASSIGN_OR_RETURN(const Box bytes, pair.InBytes(span));
  return GapBoxes(pair, bytes, ctx);
}

absl::Status Sampler::LoadCells() {
  if (!cells_.empty() || root_.cells == 0) return absl::OkStatus();
  ASSIGN_OR_RETURN(std::optional<std::vector<TreeNode>> stored,
                   store_->FindSampleCells(root_.cells));
  if (stored) cells_ = *std::move(stored);
  return absl::OkStatus();
}

absl::Status Sampler::CarryCells(RunContext& ctx) {
  const int64_t most = ctx.tuning().guide.anchor_bytes;
  ASSIGN_OR_RETURN(Changes old_side,
                   ChangesBetween(root_.base_from, key_->from, most, ctx));
  ASSIGN_OR_RETURN(Changes new_side,
                   ChangesBetween(root_.base_to, key_->to, most, ctx));
  const Mover rows(std::move(old_side));
  const Mover columns(std::move(new_side));
  int64_t begin = 0;
  int64_t moved = 0;
  for (TreeNode& cell : cells_) {
    const int64_t end = begin + cell.letters;
    bool stale = rows.Touches(begin, end) ||
                 columns.Touches(begin - root_.radius, end + root_.radius);
    for (ShiftValue& kept : cell.values) {
      kept.shift = columns.Moved(begin + kept.shift) - moved;
      // A match that has left the radius no longer counts.
      stale |=
          std::abs(kept.shift) > root_.radius && 2 * kept.value < cell.letters;
    }
    cell.letters =
        (&cell == &cells_.back() ? key_->box().rows() : rows.Moved(end)) -
        moved;
    if (stale) cell.values.clear();
    begin = end;
    moved += cell.letters;
  }
  return absl::OkStatus();
}

// Divides each run of cells that have no values into cells of the usual size.
void Sampler::Recut(int64_t radius, const SamplingTuning& tuning) {
  root_.radius = radius;
  const int64_t size = std::max(tuning.cell_letters, radius);
  std::vector<TreeNode> cells;
  int64_t open = 0;
  const auto close = [&] {
    for (int64_t count = (open + size - 1) / size; count > 0; --count) {
      cells.push_back({open / count});
      open -= cells.back().letters;
    }
  };
  for (TreeNode& cell : cells_) {
    if (cell.values.empty()) {
      open += cell.letters;
      continue;
    }
    close();
    cells.push_back(std::move(cell));
  }
  close();
  if (cells.empty()) cells.emplace_back();
  cells_ = std::move(cells);
}

absl::Status Sampler::FillCells(RunContext& ctx) {
  const TreeShape shape = Shape(ctx.tuning().sampling);
  const Box box = key_->box();
  int64_t begin = 0;
  for (TreeNode& cell : cells_) {
    const int64_t end = begin + cell.letters;
    if (cell.values.empty()) {
      const int64_t first =
          std::clamp<int64_t>(begin - shape.radius, 0, box.columns());
      ASSIGN_OR_RETURN(const std::vector<uint8_t> from,
                       NarrowLetters(*grammar_, key_->from, begin, end, ctx));
      ASSIGN_OR_RETURN(
          const std::vector<uint8_t> to,
          NarrowLetters(*grammar_, key_->to, first,
                        std::min(end + shape.radius, box.columns()), ctx));
      cell = BuildTree(from, to, begin - first, shape,
                       seed_ * 0x9E3779B97F4A7C15 + begin);
      ctx.Count(&SamplingWork::sample_cells_built);
      RETURN_IF_ERROR(ctx.Tick());
    }
    begin = end;
  }
  // The tree does not see letters of the new text beyond the old one's end.
  root_.value =
      RootValue(JoinTrees(cells_, shape)) + std::max<int64_t>(0, box.shift());
  return absl::OkStatus();
}

absl::Status Sampler::Refresh(RunContext& ctx) {
  const Box box = key_->box();
  int64_t radius = root_.radius;
  RETURN_IF_ERROR(LoadCells());
  if (cells_.empty()) {
    radius =
        std::max(ctx.tuning().sampling.leaf_letters * 4, box.MinCost() * 3 / 2);
    cells_ = {{box.rows()}};
  } else {
    RETURN_IF_ERROR(CarryCells(ctx));
  }
  for (bool may_narrow = true;; may_narrow = false) {
    Recut(radius, ctx.tuning().sampling);
    RETURN_IF_ERROR(FillCells(ctx));
    const int64_t fit = std::max({ctx.tuning().sampling.leaf_letters * 4,
                                  box.MinCost() * 3 / 2, root_.value});
    if (may_narrow && radius > kRadiusGrowth * kRadiusGrowth * fit) {
      radius = fit;
    } else if (root_.value > kValuePerRadius * radius && radius < box.size()) {
      radius *= kRadiusGrowth;
    } else {
      break;
    }
    cells_ = {{box.rows()}};
  }
  root_ = {key_->from, key_->to, radius, root_.value};
  return absl::OkStatus();
}

absl::StatusOr<int64_t> Sampler::Update(const Symbol& from, const Symbol& to,
                                        RunContext& ctx) {
  const PairKey next = PairKey::Of(from, to, ctx.options());
  if (next.box().size() > ctx.tuning().max_letters) {
    return kTooLarge(
        "sampling takes texts of %d letters in all, and these have %d",
        ctx.tuning().max_letters, next.box().size());
  }
  if (key_ && key_->unit != next.unit) *this = Sampler(grammar_, store_, seed_);
  const int64_t patience = root_.value / kPatience;
  for (Symbol PairKey::*side : {&PairKey::from, &PairKey::to}) {
    if (!key_ || *key_.*side == next.*side) continue;
    ASSIGN_OR_RETURN(const Changes changes,
                     ChangesBetween(*key_.*side, next.*side, patience, ctx));
    for (const Box& change : changes) {
      root_.drift += change.MaxCost(Costs::kLevenshtein);
    }
  }
  const bool due = !key_ || root_.drift > patience;
  key_ = next;
  if (const absl::Status status = due ? Refresh(ctx) : absl::OkStatus();
      !status.ok()) {
    *this = Sampler(grammar_, store_, seed_);
    return status;
  }
  return root_.value;
}

}  // namespace stemma
