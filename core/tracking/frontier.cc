#include "core/tracking/frontier.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/grammar/read.h"
#include "core/unit/sweeper.h"

namespace stemma {
namespace {

// Keeps checkpoints about `1 / density` of their distance from the last apart.
void Thin(std::vector<Checkpoint>& checkpoints, int64_t density) {
  if (checkpoints.size() < 3) return;
  const int64_t cursor = checkpoints.back().rows_done;
  size_t kept = 1;
  for (size_t i = 1; i < checkpoints.size(); ++i) {
    if (i + 1 < checkpoints.size()) {
      const int64_t next = checkpoints[i + 1].rows_done;
      if ((next - checkpoints[kept - 1].rows_done - 1) * density <=
          cursor - next) {
        continue;
      }
    }
    if (kept != i) checkpoints[kept] = std::move(checkpoints[i]);
    ++kept;
  }
  checkpoints.resize(kept);
}

void DropBeyond(std::vector<Checkpoint>& checkpoints, int64_t rows) {
  while (!checkpoints.empty() && checkpoints.back().rows_done > rows) {
    checkpoints.pop_back();
  }
}

}  // namespace

void Frontier::Forget(const CommonEnds& unchanged) {
  DropBeyond(state_.checkpoints[0], unchanged.prefix);
  DropBeyond(state_.checkpoints[1], unchanged.suffix);
}

// A band is the same seen from either end of the table.
bool Frontier::Covers(const Box& box, int64_t upper) const {
  const Band needed = BandOf(box, upper);
  return needed.low >= state_.band.low && needed.high <= state_.band.high;
}

double Frontier::RowNanoseconds(int64_t upper, const RunContext& ctx) {
  const auto height =
      static_cast<double>(64 * KernelsFor(ctx.form()).short_stripe.lanes);
  return ctx.tuning().ns.kernel_row +
         (1.5 * static_cast<double>(upper) / height + 2) *
             ctx.tuning().ns.kernel_step;
}

double Frontier::Nanoseconds(const Box& box, int64_t upper,
                             const RunContext& ctx) const {
  int64_t rows = box.rows();
  for (const std::vector<Checkpoint>& checkpoints : state_.checkpoints) {
    if (!checkpoints.empty() && Covers(box, upper)) {
      rows -= checkpoints.back().rows_done;
    }
  }
  return static_cast<double>(std::max<int64_t>(rows, 1)) *
         RowNanoseconds(std::min(upper, box.columns()), ctx);
}

absl::StatusOr<int64_t> Frontier::Distance(SymbolPair& pair, const Box& box,
                                           int64_t upper, int64_t suffix,
                                           RunContext& ctx) {
  if (!Covers(box, upper)) {
    const Band needed = BandOf(box, upper);
    const int64_t margin =
        needed.width() / 8 + ctx.tuning().tracking.band_margin;
    state_.band = {needed.low - margin, needed.high + margin};
    state_.checkpoints = {};
  }
  suffix = std::min(suffix, box.rows());
  ASSIGN_OR_RETURN(
      const Front forward,
      Reach({pair, box, /*backward=*/false, ctx}, box.rows() - suffix));
  ASSIGN_OR_RETURN(const Front backward,
                   Reach({pair, box, /*backward=*/true, ctx}, suffix));
  int64_t bound = upper;
  VisitLowSums(forward, backward.row, box, BandOf(box, upper), bound,
               [&](int64_t, int64_t, int64_t sum) { bound = sum - 1; });
  if (bound == upper) return kInternal("a promised bound was false");
  return bound + 1;
}

absl::StatusOr<Front> Frontier::Nearest(bool backward, int64_t rows) {
  std::vector<Checkpoint>& checkpoints = state_.checkpoints[backward ? 1 : 0];
  for (DropBeyond(checkpoints, rows); !checkpoints.empty();
       checkpoints.pop_back()) {
    Checkpoint& nearest = checkpoints.back();
    if (nearest.row == nullptr) {
      ASSIGN_OR_RETURN(std::optional<Row> row, store_->FindRow(nearest.id));
      if (!row) continue;
      nearest.row = std::make_shared<const Row>(*std::move(row));
    }
    return Front{*nearest.row, nearest.rows_done};
  }
  return Front{};
}

absl::StatusOr<Front> Frontier::Reach(const Pass& pass, int64_t rows) {
  constexpr size_t kMaxCheckpoints = 160;
  constexpr int64_t kLeastStride = 512;
  ASSIGN_OR_RETURN(Front front, Nearest(pass.backward, rows));
  std::vector<Checkpoint>& checkpoints =
      state_.checkpoints[pass.backward ? 1 : 0];
  const int64_t single_rows = pass.ctx.tuning().tracking.single_rows;
  std::vector<uint32_t> letters;
  while (front.rows_done < rows) {
    // Strides shrink toward the cursor, and the last few rows go singly.
    const int64_t left = rows - front.rows_done;
    const bool singly = left <= single_rows;
    const int64_t stride =
        std::clamp<int64_t>(left / 4 / kLeastStride, 1, 64) * kLeastStride;
    const int64_t count =
        singly ? left : std::min(stride, left - single_rows / 8);
    RETURN_IF_ERROR(Decode(pass, /*moving=*/true, front.rows_done,
                           front.rows_done + count, letters));
    RETURN_IF_ERROR(
        SlideWindow(pass, front.rows_done, front.rows_done + count));
    for (int64_t done = 0; done < count;) {
      if (singly) {
        StepOneRow(pass, letters[done++], front);
        if (const int64_t ahead = count - done; ahead > 4 && ahead % 8 != 0) {
          continue;
        }
      } else {
        SweepRows(pass, letters, front);
        done = count;
      }
      checkpoints.push_back(
          {front.rows_done, 0, std::make_shared<const Row>(front.row)});
    }
    pass.ctx.Count(&TrackingWork::frontier_rows, count);
    if (checkpoints.size() > kMaxCheckpoints) Thin(checkpoints, /*density=*/4);
    RETURN_IF_ERROR(pass.ctx.Tick());
  }
  return front;
}

absl::Status Frontier::Decode(const Pass& pass, bool moving, int64_t begin,
                              int64_t end, std::vector<uint32_t>& letters) {
  const Symbol& root = moving ? pass.pair.from() : pass.pair.to();
  int64_t Cell::*side = moving ? &Cell::from : &Cell::to;
  const int64_t first =
      pass.backward ? pass.box.end.*side - end : pass.box.begin.*side + begin;
  const Unit unit = pass.ctx.unit();
  ASSIGN_OR_RETURN(const std::string text,
                   ExtractUnits(pass.pair.grammar(), root, first,
                                first + end - begin, unit));
  letters.clear();
  AppendLetters(text, unit, letters);
  if (std::ssize(letters) != end - begin) {
    return kDamaged("the store is damaged: a text disagrees with its length");
  }
  if (pass.backward) std::reverse(letters.begin(), letters.end());
  if (numbers_ == nullptr) numbers_ = std::make_unique<Renumbering>();
  numbers_->Apply(letters);
  pass.ctx.Count(&CommonWork::letters_expanded, end - begin);
  return absl::OkStatus();
}

absl::Status Frontier::SlideWindow(const Pass& pass, int64_t first_row,
                                   int64_t last_row) {
  Window& window = windows_[pass.backward ? 1 : 0];
  const auto clamp = [&](int64_t column) {
    return std::clamp<int64_t>(column, 0, pass.box.columns());
  };
  const int64_t begin = clamp(first_row + state_.band.low);
  const int64_t end = clamp(last_row + state_.band.high);
  if (begin >= window.begin &&
      end <= window.begin + std::ssize(window.letters)) {
    return absl::OkStatus();
  }
  const int64_t margin =
      end - begin + 16 * pass.ctx.tuning().tracking.band_margin;
  window = {clamp(begin - margin)};
  return Decode(pass, /*moving=*/false, window.begin, clamp(end + margin),
                window.letters);
}

const std::vector<uint64_t>& Frontier::Window::MatchesOf(uint32_t letter) {
  if (letter >= matches.size()) matches.resize(letter + 1);
  std::vector<uint64_t>& bits = matches[letter];
  if (bits.empty()) {
    bits.resize(letters.size() / 64 + 3);
    for (size_t i = 0; i < letters.size(); ++i) {
      if (letters[i] == letter) bits[i / 64 + 1] |= uint64_t{1} << i % 64;
    }
  }
  return bits;
}

void Frontier::StepOneRow(const Pass& pass, uint32_t letter, Front& front) {
  Window& window = windows_[pass.backward ? 1 : 0];
  const std::vector<uint64_t>& matches = window.MatchesOf(letter);
  Row& row = front.row;
  const int64_t last =
      std::min(pass.box.columns(), ++front.rows_done + state_.band.high);
  row.Keep(front.rows_done - 1 + state_.band.low, last);
  for (; row.last_column() < last; row.last_value += 64) {
    row.words.push_back(kRising);
  }
  // Outside the window nothing matches, which overstates cells outside the
  // band.
  const int64_t offset = row.first_column - window.begin + 64;
  const int64_t skipped = offset >> 6;
  aligned_matches_.assign(row.words.size(), 0);
  const int64_t end =
      std::min(std::ssize(row.words), std::ssize(matches) - 1 - skipped);
  for (int64_t i = std::max<int64_t>(0, -skipped); i < end; ++i) {
    aligned_matches_[i] = FunnelRight(matches[skipped + i],
                                      matches[skipped + i + 1], offset & 63);
  }
  ++row.first_value;
  row.last_value +=
      AdvanceOneRow(row.words.data(), aligned_matches_.data(),
                    std::ssize(row.words), pass.ctx.costs() == Costs::kIndel);
  pass.ctx.Count(&TableWork::kernel_cells, 64 * std::ssize(row.words));
}

void Frontier::SweepRows(const Pass& pass, absl::Span<const uint32_t> letters,
                         Front& front) {
  const Window& window = windows_[pass.backward ? 1 : 0];
  const int64_t shift = front.rows_done - window.begin;
  front.row.first_column -= window.begin;
  Sweeper sweeper({letters, window.letters, numbers_->alphabet()},
                  /*backward=*/false, &pass.ctx, std::move(front.row));
  sweeper.Advance(std::ssize(letters),
                  {state_.band.low + shift, state_.band.high + shift});
  front = {sweeper.front().row, front.rows_done + std::ssize(letters)};
  front.row.first_column += window.begin;
}

absl::StatusOr<FrontierState> Frontier::Save() {
  FrontierState saved = state_;
  for (const size_t side : {0, 1}) {
    Thin(saved.checkpoints[side], /*density=*/1);
    auto own = state_.checkpoints[side].begin();
    for (Checkpoint& checkpoint : saved.checkpoints[side]) {
      while (own->rows_done != checkpoint.rows_done) ++own;
      if (own->id == 0) {
        ASSIGN_OR_RETURN(own->id, store_->SaveRow(*own->row));
      }
      checkpoint.id = own->id;
    }
  }
  return saved;
}

}  // namespace stemma
