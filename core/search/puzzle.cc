#include "core/search/puzzle.h"

#include <numeric>

#include "core/monge/seaweeds.h"

namespace stemma {

// As in Seaweeds, a common letter stands before each letter. The cells beside
// the band count as matches, which turns each seaweed back into the band.
Permutation Puzzle::Comb(const BandSlice& slice) const {
  const int64_t seaweeds = 2 * (width_ - 1);
  Permutation down(seaweeds);
  std::iota(down.begin(), down.end(), 0);
  const uint32_t* text = text_.letters().data() + slice.column;
  for (int64_t row = 0; row < 2 * slice.rows; ++row) {
    const uint32_t letter = pattern_.letters()[slice.row + row / 2];
    uint32_t across = down[0];
    for (int64_t i = 1; i < seaweeds; ++i) {
      const bool match =
          i % 2 == 0 && (row % 2 == 0 || text[(row + i) / 2] == letter);
      const uint32_t other = down[i];
      const bool turns = match || across > other;
      down[i - 1] = turns ? across : other;
      across = turns ? other : across;
    }
    down.back() = across;
  }
  ctx_.Count(&MatrixWork::combed_cells, slice.rows * width_);
  return down;
}

Puzzle::Id Puzzle::Product(Id first, Id second) {
  const auto [entry, is_new] =
      products_.try_emplace({first, second}, sources_.size());
  if (is_new) {
    // The inverse of a product is the product of the inverses, in reverse.
    sources_.push_back(StickyProduct(sources_[second], sources_[first],
                                     ctx_.tuning().matrix.product_base));
    ctx_.Count(&MatrixWork::matrices_built);
  }
  return entry->second;
}

Puzzle::Id Puzzle::OfSlice(BandSlice slice) {
  slice.row = pattern_.Earliest(slice.row, slice.row + slice.rows);
  slice.column =
      text_.Earliest(slice.column, slice.column + slice.rows + width_ - 1);
  const std::tuple key(slice.row, slice.column, slice.rows);
  if (const auto found = slices_.find(key); found != slices_.end()) {
    return found->second;
  }
  if (slice.rows <= ctx_.tuning().search.puzzle_leaf_rows) {
    sources_.push_back(Comb(slice));
    return slices_[key] = sources_.size() - 1;
  }
  // Whole periods, in powers of two, recur most.
  int64_t half = slice.rows > pattern_.period() ? pattern_.period() : 1;
  while (2 * half < slice.rows) half *= 2;
  const Id first = OfSlice({slice.row, slice.column, half});
  const Id second =
      OfSlice({slice.row + half, slice.column + half, slice.rows - half});
  return slices_[key] = Product(first, second);
}

Puzzle::Id Puzzle::OfChain(absl::Span<const BandSlice> chain) {
  if (chain.size() == 1) return OfSlice(chain[0]);
  const Id first = OfChain(chain.first(chain.size() / 2));
  return Product(first, OfChain(chain.subspan(chain.size() / 2)));
}

std::vector<int64_t> Puzzle::EndCosts(absl::Span<const BandSlice> chain) {
  constexpr size_t kMostSeaweeds = size_t{1} << 24;
  if (sources_.size() * width_ * 2 > kMostSeaweeds) {
    sources_.clear();
    slices_.clear();
    products_.clear();
  }
  std::vector<int8_t> steps(width_ - 1);
  PushThrough({.sources = sources_[OfChain(chain)]}, absl::MakeSpan(steps));
  ctx_.Count(&MatrixWork::matrices_used);
  std::vector<int64_t> costs = {0};
  for (const int8_t step : steps) costs.push_back(costs.back() + step);
  return costs;
}

}  // namespace stemma
