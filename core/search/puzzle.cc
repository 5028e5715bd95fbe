#include "core/search/puzzle.h"

#include <numeric>

#include "core/monge/seaweeds.h"

namespace stemma {

// As in Seaweeds, a common letter stands before each letter. The cells beside
// the band count as matches, which turns each seaweed back into it.
Permutation Puzzle::Comb(const PuzzlePiece& piece) const {
  const int64_t seaweeds = 2 * (width_ - 1);
  Permutation down(seaweeds);
  std::iota(down.begin(), down.end(), 0);
  const uint32_t* text = text_.letters().data() + piece.column;
  for (int64_t row = 0; row < 2 * piece.rows; ++row) {
    const uint32_t letter = pattern_.letters()[piece.row + row / 2];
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
  job_.Count(&Work::combed_cells, piece.rows * width_);
  return down;
}

Puzzle::Id Puzzle::Product(Id first, Id second) {
  const auto [entry, is_new] =
      products_.try_emplace({first, second}, sources_.size());
  if (is_new) {
    // The inverse of a product is the product of the inverses, in reverse.
    sources_.push_back(StickyProduct(sources_[second], sources_[first],
                                     job_.tuning().product_base));
    job_.Count(&Work::matrices_built);
  }
  return entry->second;
}

Puzzle::Id Puzzle::OfPiece(PuzzlePiece piece) {
  piece.row = pattern_.Earliest(piece.row, piece.row + piece.rows);
  piece.column =
      text_.Earliest(piece.column, piece.column + piece.rows + width_ - 1);
  const std::tuple key(piece.row, piece.column, piece.rows);
  if (const auto found = pieces_.find(key); found != pieces_.end()) {
    return found->second;
  }
  if (piece.rows <= job_.tuning().puzzle_leaf_rows) {
    sources_.push_back(Comb(piece));
    return pieces_[key] = sources_.size() - 1;
  }
  // Whole periods, in powers of two, recur most.
  int64_t half = piece.rows > pattern_.period() ? pattern_.period() : 1;
  while (2 * half < piece.rows) half *= 2;
  const Id first = OfPiece({piece.row, piece.column, half});
  const Id second =
      OfPiece({piece.row + half, piece.column + half, piece.rows - half});
  return pieces_[key] = Product(first, second);
}

Puzzle::Id Puzzle::OfChain(absl::Span<const PuzzlePiece> chain) {
  if (chain.size() == 1) return OfPiece(chain[0]);
  const Id first = OfChain(chain.first(chain.size() / 2));
  return Product(first, OfChain(chain.subspan(chain.size() / 2)));
}

std::vector<int64_t> Puzzle::EndCosts(absl::Span<const PuzzlePiece> chain) {
  constexpr size_t kMostSeaweeds = size_t{1} << 24;
  if (sources_.size() * width_ * 2 > kMostSeaweeds) {
    sources_.clear();
    pieces_.clear();
    products_.clear();
  }
  std::vector<int8_t> steps(width_ - 1);
  PushThrough({.sources = sources_[OfChain(chain)]}, absl::MakeSpan(steps));
  job_.Count(&Work::matrices_used);
  std::vector<int64_t> costs = {0};
  for (const int8_t step : steps) costs.push_back(costs.back() + step);
  return costs;
}

}  // namespace stemma
