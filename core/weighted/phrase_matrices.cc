#include "core/weighted/phrase_matrices.h"

#include <algorithm>
#include <limits>
#include <vector>

#include "core/base/status.h"
#include "core/weighted/many_sources.h"

namespace stemma {
namespace {

// A band is covered by boxes of about this many rows. Taller ones waste their
// corners, and lower ones need more products.
int64_t SlabRows(int64_t width, const RunContext& ctx) {
  return std::max(width / 4, 2 * ctx.tuning().weighted.phrase_letters);
}

// Many sources take cubic time, so a wide band is halved whatever the
// estimates.
double SourcesNanoseconds(int64_t rows, int64_t width, const RunContext& ctx) {
  return width > 8 * ctx.tuning().weighted.phrase_letters
             ? std::numeric_limits<double>::infinity()
             : BandBySourcesNanoseconds(rows, width, ctx);
}

}  // namespace

absl::StatusOr<CondensedMatrix> PhraseMatrices::Band(
    const WeightedLetters& letters) {
  ASSIGN_OR_RETURN(CondensedMatrix matrix, BandGains(letters));
  int64_t gaps = 0;
  const size_t rows = letters.from.size();
  for (size_t i = 0; i < rows; ++i) {
    gaps +=
        letters.Deletion(letters.from[i]) + letters.Insertion(letters.to[i]);
  }
  int64_t passed = 0;
  int64_t added = 0;
  for (size_t i = 0; i < matrix.top.size(); ++i) {
    if (i > 0) {
      passed += letters.Insertion(letters.to[i - 1]);
      added += letters.Insertion(letters.to[rows + i - 1]);
    }
    matrix.left[i] += gaps - passed;
    matrix.top[i] += gaps + added;
  }
  return matrix;
}

double PhraseMatrices::BandNanoseconds(const WeightedLetters& letters,
                                       double budget_ns) {
  const Box box = letters.whole();
  const double sources_ns =
      SourcesNanoseconds(box.rows(), box.shift() + 1, *ctx_);
  budget_ns = std::min(budget_ns, sources_ns);
  double left_ns = budget_ns;
  return Slabs(letters, left_ns).empty() ? sources_ns : budget_ns - left_ns;
}

double PhraseMatrices::MostBandNanoseconds(int64_t rows, int64_t width,
                                           const RunContext& ctx) {
  // A typical leaf, and its share of the products at all levels above it.
  const int64_t side = (ctx.tuning().weighted.phrase_letters + 1) * 2 / 3;
  const double leaf_ns = BoundaryBySourcesNanoseconds({{}, {side, side}}, ctx) +
                         6 * ProductNanoseconds(side, ctx);
  const double leaves =
      static_cast<double>(rows) *
      static_cast<double>(width + std::min(rows, SlabRows(width, ctx))) /
      static_cast<double>(side * side);
  return std::min(leaves * leaf_ns, SourcesNanoseconds(rows, width, ctx));
}

std::vector<PhraseTile> PhraseMatrices::Slabs(const Letters& letters,
                                              double& budget_ns) {
  const int64_t rows = letters.whole().rows();
  const int64_t width = letters.whole().shift() + 1;
  if (width <= ctx_->tuning().weighted.phrase_letters) return {};
  Trim();
  const int64_t slabs = std::max<int64_t>(1, rows / SlabRows(width, *ctx_));
  budget_ns -=
      static_cast<double>(slabs - 1) * ProductNanoseconds(width, *ctx_);
  absl::flat_hash_set<uint64_t> counted;
  std::vector<PhraseTile> tiles;
  for (int64_t slab = 0; slab < slabs && budget_ns >= 0; ++slab) {
    const int64_t begin = rows * slab / slabs;
    const int64_t end = rows * (slab + 1) / slabs;
    tiles.push_back(Parse(letters, {{begin, begin}, {end, end + width - 1}}));
    Spend(tiles.back(), counted, budget_ns);
  }
  if (budget_ns < 0) tiles.clear();
  return tiles;
}

absl::StatusOr<CondensedMatrix> PhraseMatrices::BandGains(
    const WeightedLetters& letters) {
  const int64_t width = letters.whole().shift() + 1;
  double budget_ns = SourcesNanoseconds(letters.whole().rows(), width, *ctx_);
  const std::vector<PhraseTile> tiles = Slabs(letters, budget_ns);
  if (tiles.empty()) return BandBySources(letters, *ctx_);
  CondensedMatrix product;
  for (const PhraseTile& tile : tiles) {
    ASSIGN_OR_RETURN(const SharedMatrix whole, Boundary(letters, tile));
    const LineSpan band{tile.from.length, tile.from.length + width - 1};
    CondensedMatrix slab = Submatrix(whole->condensed(), band, band);
    product = product.top.empty()
                  ? std::move(slab)
                  : Multiply(*Share(std::move(product), *ctx_),
                             *Share(std::move(slab), *ctx_), *ctx_);
    RETURN_IF_ERROR(ctx_->Tick());
  }
  return product;
}

PhraseTile PhraseMatrices::Parse(const Letters& letters, const Box& box) {
  // A letter takes as long to parse as this many bytes to hash.
  constexpr int64_t kHashedBytes = 8;
  ctx_->Count(&CommonWork::bytes_hashed, kHashedBytes * box.size());
  const auto parse = [&](absl::Span<const uint32_t> text, int64_t begin,
                         int64_t length) {
    return phrases_.Parse(text.subspan(begin, length), letters);
  };
  return {parse(letters.from, box.begin.from, box.rows()),
          parse(letters.to, box.begin.to, box.columns()), box.begin};
}

std::pair<PhraseTile, PhraseTile> PhraseMatrices::Halve(
    const PhraseTile& tile) const {
  if (tile.stacked()) {
    const auto [top, bottom] = phrases_.Sides(tile.from);
    return {{top, tile.to, tile.begin},
            {bottom, tile.to, tile.begin + Cell{top.length, 0}}};
  }
  const auto [left, right] = phrases_.Sides(tile.to);
  return {{tile.from, left, tile.begin},
          {tile.from, right, tile.begin + Cell{0, left.length}}};
}

bool PhraseMatrices::Trim() {
  constexpr int64_t kMostPhrases = 1 << 20;
  if (phrases() <= kMostPhrases) return false;
  phrases_ = {};
  cache_ = {};
  return true;
}

SharedMatrix PhraseMatrices::Find(const PhraseTile& tile) {
  return cache_.Find(tile.name()).value_or(nullptr);
}

absl::StatusOr<SharedMatrix> PhraseMatrices::Boundary(
    const WeightedLetters& letters, const PhraseTile& tile) {
  if (SharedMatrix known = Find(tile)) return known;
  CondensedMatrix matrix;
  if (IsLeaf(tile)) {
    matrix = BoundaryBySources(letters, tile.box(), *ctx_);
  } else {
    const auto halves = Halve(tile);
    ASSIGN_OR_RETURN(const SharedMatrix first, Boundary(letters, halves.first));
    ASSIGN_OR_RETURN(const SharedMatrix second,
                     Boundary(letters, halves.second));
    matrix = Joined(first->condensed(), second->condensed(), tile.box(),
                    tile.stacked(), *ctx_);
  }
  RETURN_IF_ERROR(ctx_->Tick());
  return cache_.Add(tile.name(), Share(std::move(matrix), *ctx_));
}

double PhraseMatrices::BoundaryNanoseconds(const PhraseTile& tile,
                                           double budget_ns) {
  absl::flat_hash_set<uint64_t> counted;
  double left_ns = budget_ns;
  Spend(tile, counted, left_ns);
  return budget_ns - left_ns;
}

bool PhraseMatrices::IsLeaf(const PhraseTile& tile) const {
  return tile.box().size() <= 2 * ctx_->tuning().weighted.phrase_letters;
}

void PhraseMatrices::Spend(const PhraseTile& tile,
                           absl::flat_hash_set<uint64_t>& counted,
                           double& budget_ns) {
  if (budget_ns < 0 || Find(tile) != nullptr ||
      !counted.insert(tile.name()).second) {
    return;
  }
  if (IsLeaf(tile)) {
    budget_ns -= BoundaryBySourcesNanoseconds(tile.box(), *ctx_);
    return;
  }
  budget_ns -=
      ProductNanoseconds(std::min(tile.from.length, tile.to.length), *ctx_) +
      PushNanoseconds(tile.box().size(), *ctx_);
  const auto [first, second] = Halve(tile);
  Spend(first, counted, budget_ns);
  Spend(second, counted, budget_ns);
}

}  // namespace stemma
