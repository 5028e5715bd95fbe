#include "core/monge/permutation.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <numeric>
#include <utility>

namespace stemma {
namespace {

// Marks a point that passes through the upper half of the middle positions.
constexpr uint32_t kUpper = uint32_t{1} << 31;

// In these functions, `starts` and `ends` give the middle position of each
// start and each end. The result replaces `starts`, and `ends` may be used up.
void MultiplyBySwaps(uint32_t* starts, const uint32_t* ends, uint32_t n,
                     uint32_t* space) {
  uint32_t* origin = space;
  uint32_t* target = space + n;
  for (uint32_t i = 0; i < n; ++i) {
    origin[starts[i]] = i;
    target[ends[i]] = i;
  }
  // Each swap of the second factor crosses two strands, unless they have
  // crossed.
  for (uint32_t i = 1; i < n; ++i) {
    const uint32_t moving_target = target[i];
    uint32_t moving = origin[i];
    uint32_t j = i;
    for (; j > 0 && target[j - 1] > moving_target; --j) {
      target[j] = target[j - 1];
      origin[j] = std::min(origin[j - 1], moving);
      moving = std::max(origin[j - 1], moving);
    }
    target[j] = moving_target;
    origin[j] = moving;
  }
  for (uint32_t i = 0; i < n; ++i) starts[origin[i]] = i;
}

// The same by an odd-even transposition sort, whose swaps in one round are
// independent and so run in vector lanes.
class SwapNetwork {
 public:
  SwapNetwork(const uint32_t* starts, const uint32_t* ends, uint32_t n)
      : n_(n) {
    // Strands beyond the last never swap.
    for (auto& half : targets_) {
      std::fill_n(half.begin(), n / 2 + kPadding, INT16_MAX);
    }
    for (auto& half : origins_) std::fill_n(half.begin(), n / 2 + kPadding, 0);
    for (uint32_t i = 0; i < n; ++i) {
      origins_[starts[i] % 2][starts[i] / 2] = static_cast<int16_t>(i);
      targets_[ends[i] % 2][ends[i] / 2] = static_cast<int16_t>(i);
    }
  }

  template <typename Vector>
  [[gnu::always_inline]] void Sort() {
    constexpr uint32_t kLanes = sizeof(Vector) / sizeof(int16_t);
    constexpr int kRoundsBetweenChecks = 8;
    const uint32_t pairs = n_ / 2;
    for (bool swapped = true; swapped;) {
      Vector swaps{};
      for (int round = 0; round < kRoundsBetweenChecks; ++round) {
        swaps = Vector{};
        for (uint32_t i = 0; i < pairs; i += kLanes) Swap(0, i, i, swaps);
        for (uint32_t i = 0; i < pairs; i += kLanes) Swap(1, i, i + 1, swaps);
      }
      std::array<uint64_t, sizeof(Vector) / 8> words;
      std::memcpy(words.data(), &swaps, sizeof swaps);
      uint64_t any = 0;
      for (const uint64_t word : words) any |= word;
      swapped = any != 0;
    }
  }

  void CopyTo(uint32_t* starts) const {
    for (uint32_t i = 0; i < n_; ++i) starts[origins_[i % 2][i / 2]] = i;
  }

 private:
  static constexpr uint32_t kPadding = 34;
  using Halves = std::array<std::array<int16_t, kMaxProductBase / 2 + 64>, 2>;

  // Between the strands from `lower` on in one half, and those from `upper` on
  // in the other.
  template <typename Vector>
  [[gnu::always_inline]] void Swap(size_t half, uint32_t lower, uint32_t upper,
                                   Vector& swaps) {
    Vector left;
    Vector right;
    Vector first;
    Vector second;
    std::memcpy(&left, &targets_[half][lower], sizeof left);
    std::memcpy(&right, &targets_[1 - half][upper], sizeof left);
    std::memcpy(&first, &origins_[half][lower], sizeof left);
    std::memcpy(&second, &origins_[1 - half][upper], sizeof left);
    const Vector least = left < right ? left : right;
    const Vector most = left < right ? right : left;
    const Vector later = first > second ? first : second;
    const Vector earlier = first > second ? second : first;
    first = left > right ? later : first;
    second = left > right ? earlier : second;
    swaps |= least ^ left;
    std::memcpy(&targets_[half][lower], &least, sizeof left);
    std::memcpy(&targets_[1 - half][upper], &most, sizeof left);
    std::memcpy(&origins_[half][lower], &first, sizeof left);
    std::memcpy(&origins_[1 - half][upper], &second, sizeof left);
  }

  // The even middle positions, and the odd ones.
  alignas(64) Halves origins_;
  alignas(64) Halves targets_;
  uint32_t n_;
};

#ifdef __x86_64__
[[gnu::target("avx512bw")]] void SortAvx512(SwapNetwork& network) {
  using Vector = int16_t __attribute__((vector_size(64)));
  network.Sort<Vector>();
}

[[gnu::target("avx2")]] void SortAvx2(SwapNetwork& network) {
  using Vector = int16_t __attribute__((vector_size(32)));
  network.Sort<Vector>();
}
#endif

void SortIn([[maybe_unused]] VectorForm form, SwapNetwork& network) {
#ifdef __x86_64__
  if (form == VectorForm::kAvx512) return SortAvx512(network);
  if (form == VectorForm::kAvx2) return SortAvx2(network);
#endif
  using Vector = int16_t __attribute__((vector_size(16)));
  network.Sort<Vector>();
}

void MultiplyInLanes(uint32_t* starts, const uint32_t* ends, uint32_t n,
                     VectorForm form) {
  SwapNetwork network(starts, ends, n);
  SortIn(form, network);
  network.CopyTo(starts);
}

// Moves the positions below `half` to the front of `halves`, in order, and
// notes in `places` where each came from.
void Separate(const uint32_t* middles, uint32_t n, uint32_t half,
              uint32_t* halves, uint32_t* places) {
  uint32_t lower = 0;
  uint32_t upper = half;
  for (uint32_t i = 0; i < n; ++i) {
    const uint32_t is_upper = middles[i] >= half ? 1 : 0;
    const uint32_t mask = 0U - is_upper;
    const uint32_t to = (upper & mask) | (lower & ~mask);
    halves[to] = middles[i] - (half & mask);
    places[to] = i;
    upper += is_upper;
    lower += 1 - is_upper;
  }
}

void Multiply(uint32_t* starts, uint32_t* ends, uint32_t n, uint32_t base_size,
              VectorForm form, uint32_t* space) {
  constexpr uint32_t kMostSwappedSingly = 16;
  if (n <= base_size) {
    return n <= kMostSwappedSingly ? MultiplyBySwaps(starts, ends, n, space)
                                   : MultiplyInLanes(starts, ends, n, form);
  }
  const uint32_t half = n / 2;
  uint32_t* row_halves = space;
  uint32_t* column_halves = row_halves + n;
  uint32_t* rows = column_halves + n;
  uint32_t* columns = rows + n;
  Separate(starts, n, half, row_halves, rows);
  Separate(ends, n, half, column_halves, columns);
  Multiply(row_halves, column_halves, half, base_size, form, columns + n);
  Multiply(row_halves + half, column_halves + half, n - half, base_size, form,
           columns + n);
  for (uint32_t i = 0; i < n; ++i) {
    const uint32_t mark = i < half ? 0 : kUpper;
    const uint32_t column = columns[row_halves[i] + (i < half ? 0 : half)];
    starts[rows[i]] = column | mark;
    ends[column] = rows[i] | mark;
  }
  // The ant walks the line where the two halves' products are equal. A point on
  // the wrong side of it moves onto it.
  uint32_t ant = 0;
  for (uint32_t row = n; row-- > 0;) {
    uint32_t column = starts[row] & ~kUpper;
    if ((starts[row] >= kUpper) == (column < ant)) {
      while ((ends[ant] >= kUpper) != ((ends[ant] & ~kUpper) < row)) ++ant;
      column = ant++;
    }
    starts[row] = column;
  }
}

}  // namespace

Permutation Inverse(absl::Span<const uint32_t> permutation) {
  Permutation inverse(permutation.size());
  for (uint32_t i = 0; i < permutation.size(); ++i) inverse[permutation[i]] = i;
  return inverse;
}

Permutation StickyProduct(absl::Span<const uint32_t> first,
                          absl::Span<const uint32_t> second, uint32_t base_size,
                          VectorForm form) {
  Permutation product(first.begin(), first.end());
  Permutation ends = Inverse(second);
  // Four arrays a level, halving and rounding up each time.
  std::vector<uint32_t> space(8 * first.size() + 256);
  Multiply(product.data(), ends.data(), static_cast<uint32_t>(first.size()),
           std::clamp(base_size, 1U, kMaxProductBase), form, space.data());
  return product;
}

// Each column adds 1 to the candidates up to its source. That raises the
// minimum exactly if the vector has a step at or before the source, and uses up
// the nearest one.
void StickyApply(absl::Span<const uint32_t> sources,
                 std::vector<uint64_t>& steps) {
  // Word 0 is a sentinel. `earlier` skips over words that have run out.
  std::vector<uint64_t> unused = {0};
  unused.insert(unused.end(), steps.begin(), steps.end());
  std::vector<uint32_t> earlier(unused.size());
  std::iota(earlier.begin() + 1, earlier.end(), 0);
  std::fill(steps.begin(), steps.end(), 0);
  for (size_t k = 0; k < sources.size(); ++k) {
    uint32_t word = sources[k] / 64 + 1;
    uint64_t candidates =
        unused[word] & (~uint64_t{0} >> (63 - sources[k] % 64));
    if (candidates == 0) {
      uint32_t from = word;
      word = earlier[from];
      while (word != 0 && unused[word] == 0) word = earlier[word];
      while (from != word) from = std::exchange(earlier[from], word);
      if (word == 0) continue;
      candidates = unused[word];
    }
    unused[word] ^= std::bit_floor(candidates);
    steps[k / 64] |= uint64_t{1} << k % 64;
  }
}

}  // namespace stemma
