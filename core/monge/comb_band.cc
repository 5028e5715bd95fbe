// The cells of an antidiagonal use every other diagonal, so they share no lane
// and are combed side by side.
#include "core/monge/comb_band.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>
#include <vector>

namespace stemma {
namespace {

// `seaweeds` holds a cell's lower lane and then its upper one, `count` each.
// Where two meet, the one that entered later leaves lower. kCount is 0 if the
// count is not known when compiling.
template <int64_t kCount, typename T>
[[gnu::always_inline]] inline void CrossCell(T* seaweeds, int64_t count,
                                             const T& gain) {
  if constexpr (kCount != 0) count = kCount;
  T level{};
#pragma GCC unroll 4
  for (int64_t row = 0; row < count; ++row, level += 1) {
#pragma GCC unroll 4
    for (int64_t column = 0; column < count; ++column) {
      T* pair = seaweeds + count - 1 - row + column;
      const T lower = pair[0];
      const T upper = pair[1];
      T later = lower > upper ? lower : upper;
      if (row == column) later = gain > level ? lower : later;
      pair[0] = later;
      pair[1] = lower ^ upper ^ later;
    }
  }
}

uint8_t MismatchGain(const CellGains& gains, uint32_t row, uint32_t column) {
  return gains.mismatches[gains.kinds == 1 ? 0
                                           : gains.kind_of[row] * gains.kinds +
                                                 gains.kind_of[column]];
}

template <int64_t kCount>
int64_t CombCellByCell(const BandCells& cells, const CellGains& gains,
                       uint32_t* lanes) {
  const int64_t count = kCount != 0 ? kCount : gains.match;
  int64_t done = 0;
  for (int64_t row = 0; row < std::ssize(cells.rows); ++row) {
    const int64_t begin = std::max<int64_t>(0, row + cells.band.low);
    const int64_t end =
        std::min(std::ssize(cells.columns), row + cells.band.high + 1);
    const uint32_t letter = cells.rows[row];
    uint32_t* lane = lanes + (begin - row - cells.band.low) * count;
    // A cell's upper lane is the next one's lower, and stays in registers.
    std::array<uint32_t, 2 * (kCount != 0 ? kCount : kMaxLaneSeaweeds)> both{};
    for (int64_t k = 0; k < count; ++k) both[k] = lane[k];
    for (int64_t column = begin; column < end; ++column, lane += count) {
      const uint32_t other = cells.columns[column];
      const uint32_t mismatch = MismatchGain(gains, letter, other);
      for (int64_t k = 0; k < count; ++k) both[count + k] = lane[count + k];
      CrossCell<kCount>(
          both.data(), count,
          letter == other ? static_cast<uint32_t>(count) : mismatch);
      for (int64_t k = 0; k < count; ++k) {
        lane[k] = std::exchange(both[k], both[count + k]);
      }
    }
    for (int64_t k = 0; k < count; ++k) lane[k] = both[k];
    done += end - begin;
  }
  return done;
}

// The letters and seaweeds in the order in which an antidiagonal meets them.
template <typename Label>
class Antidiagonals {
 public:
  Antidiagonals(const BandCells& cells, const CellGains& gains,
                const uint32_t* lanes)
      : gains_(gains),
        band_(cells.band),
        height_(std::ssize(cells.rows)),
        width_(std::ssize(cells.columns)),
        stride_(band_.width() / 2 + 1 + kPadding),
        rows_(height_ + kPadding),
        columns_(width_ + kPadding),
        planes_(2 * gains.match * stride_) {
    const auto narrow = [](uint32_t letter) {
      return static_cast<Label>(letter);
    };
    std::transform(cells.rows.rbegin(), cells.rows.rend(), rows_.begin(),
                   narrow);
    std::ranges::transform(cells.columns, columns_.begin(), narrow);
    for (int64_t lane = 0; lane <= band_.width(); ++lane) {
      for (int64_t k = 0; k < gains_.match; ++k) {
        Lane(lane)[k * stride_] = narrow(*lanes++);
      }
    }
  }

  void CopyTo(uint32_t* lanes) {
    for (int64_t lane = 0; lane <= band_.width(); ++lane) {
      for (int64_t k = 0; k < gains_.match; ++k) {
        *lanes++ = Lane(lane)[k * stride_];
      }
    }
  }

  // Returns the cells that the vectors had room for.
  template <int kBytes>
  [[gnu::always_inline]] int64_t Comb() {
    switch (gains_.match) {
      case 1:
        return CombWith<kBytes, 1>();
      case 2:
        return CombWith<kBytes, 2>();
      case 4:
        return CombWith<kBytes, 4>();
      default:
        return CombWith<kBytes, 0>();
    }
  }

 private:
  static constexpr int64_t kPadding = 32;

  // Even lanes lie side by side, and so do odd ones. A lane's further seaweeds
  // follow at steps of `stride_`.
  Label* Lane(int64_t lane) {
    return planes_.data() + lane % 2 * gains_.match * stride_ + lane / 2;
  }

  template <int kBytes, int64_t kCount>
  [[gnu::always_inline]] int64_t CombWith() {
    // NOLINTNEXTLINE(modernize-use-using): GCC would drop the attribute.
    typedef Label Vector __attribute__((vector_size(kBytes)));
    constexpr int64_t kCells = kBytes / sizeof(Label);
    std::array<Label, 2 * kCells> masks{};
    std::fill_n(masks.begin(), kCells, static_cast<Label>(-1));
    const Vector match = Vector{} + static_cast<Label>(gains_.match);
    const Vector mismatch = Vector{} + static_cast<Label>(gains_.mismatches[0]);
    const bool by_kind = gains_.kinds > 1;
    int64_t done = 0;
    for (int64_t sum = 0; sum < height_ + width_ - 1; ++sum) {
      int64_t low = std::max({band_.low, -sum, sum - 2 * (height_ - 1)});
      low += (low + sum) & 1;
      const int64_t high = std::min({band_.high, sum, 2 * (width_ - 1) - sum});
      const int64_t cells = (high - low + 2) / 2;
      const Label* rows = rows_.data() + height_ - 1 - (sum - low) / 2;
      const Label* columns = columns_.data() + (sum + low) / 2;
      Label* lower = Lane(low - band_.low);
      Label* upper = Lane(low - band_.low + 1);
      for (int64_t i = 0; i < cells; i += kCells, done += kCells) {
        Vector row;
        Vector column;
        std::memcpy(&row, rows + i, kBytes);
        std::memcpy(&column, columns + i, kBytes);
        Vector gain = mismatch;
        if (by_kind) LookUp(rows + i, columns + i, gain);
        gain = row == column ? match : gain;
        Vector inside;
        std::memcpy(&inside, &masks[kCells - std::min(cells - i, kCells)],
                    kBytes);
        Cross<kCount>(lower + i, upper + i, gain, inside);
      }
    }
    return done;
  }

  template <typename Vector>
  [[gnu::always_inline]] void LookUp(const Label* rows, const Label* columns,
                                     Vector& gain) const {
    std::array<Label, sizeof(Vector) / sizeof(Label)> found;
    for (size_t i = 0; i < found.size(); ++i) {
      found[i] = MismatchGain(gains_, rows[i], columns[i]);
    }
    std::memcpy(&gain, found.data(), sizeof gain);
  }

  // Combs the cells whose bits are set in `inside`.
  template <int64_t kCount, typename Vector>
  [[gnu::always_inline]] void Cross(Label* lower, Label* upper,
                                    const Vector& gain,
                                    const Vector& inside) const {
    const int64_t count = kCount != 0 ? kCount : gains_.match;
    const int64_t stride = stride_;
    constexpr size_t kRoom = 2 * (kCount != 0 ? kCount : kMaxLaneSeaweeds);
    std::array<Vector, kRoom> before;
    std::array<Vector, kRoom> after;
#pragma GCC unroll 8
    for (int64_t k = 0; k < 2 * count; ++k) {
      Vector seaweeds;
      std::memcpy(&seaweeds,
                  k < count ? lower + k * stride : upper + (k - count) * stride,
                  sizeof seaweeds);
      before[k] = after[k] = seaweeds;
    }
    CrossCell<kCount>(after.data(), count, gain);
#pragma GCC unroll 8
    for (int64_t k = 0; k < 2 * count; ++k) {
      const Vector seaweeds = (after[k] & inside) | (before[k] & ~inside);
      std::memcpy(k < count ? lower + k * stride : upper + (k - count) * stride,
                  &seaweeds, sizeof seaweeds);
    }
  }

  const CellGains& gains_;
  const Band band_;
  const int64_t height_;
  const int64_t width_;
  const int64_t stride_;
  std::vector<Label> rows_;  // Last first.
  std::vector<Label> columns_;
  std::vector<Label> planes_;
};

#ifdef __x86_64__
template <typename Label>
[[gnu::target("avx512bw")]] int64_t CombBandAvx512(Antidiagonals<Label>& all) {
  return all.template Comb<64>();
}

template <typename Label>
[[gnu::target("avx2")]] int64_t CombBandAvx2(Antidiagonals<Label>& all) {
  return all.template Comb<32>();
}
#endif

template <typename Label>
int64_t CombInForm(Antidiagonals<Label>& all,
                   [[maybe_unused]] VectorForm form) {
#ifdef __x86_64__
  if (form == VectorForm::kAvx512) return CombBandAvx512(all);
  if (form == VectorForm::kAvx2) return CombBandAvx2(all);
#endif
  return all.template Comb<16>();
}

template <typename Label>
int64_t CombInVectors(const BandCells& cells, const CellGains& gains,
                      uint32_t* lanes, VectorForm form) {
  Antidiagonals<Label> all(cells, gains, lanes);
  const int64_t done = CombInForm(all, form);
  all.CopyTo(lanes);
  return done * static_cast<int64_t>(sizeof(Label) / 2);
}

bool FitsSixteenBits(absl::Span<const uint32_t> numbers) {
  uint32_t bits = 0;
  for (const uint32_t number : numbers) bits |= number;
  return bits <= UINT16_MAX;
}

}  // namespace

int64_t CombBand(BandCells cells, const CellGains& gains,
                 absl::Span<uint32_t> lanes, VectorForm form) {
  const int64_t height = std::ssize(cells.rows);
  const int64_t width = std::ssize(cells.columns);
  const int64_t low = std::max(cells.band.low, 1 - height);
  const int64_t high = std::min(cells.band.high, width - 1);
  if (height == 0 || width == 0 || low > high) return 0;
  // Leave out the lanes, rows and columns that have no cell.
  lanes = lanes.subspan((low - cells.band.low) * gains.match,
                        (high - low + 2) * gains.match);
  const Box box{
      {std::max<int64_t>(0, -high), std::max<int64_t>(0, low)},
      {std::min(height, width - low), std::min(width, height + high)}};
  const int64_t corner = box.begin.to - box.begin.from;
  cells = {cells.rows.subspan(box.begin.from, box.rows()),
           cells.columns.subspan(box.begin.to, box.columns()),
           {low - corner, high - corner}};

  // These are in cells of a full vector.
  constexpr int64_t kSingleCell = 32;
  constexpr int64_t kAntidiagonal = 128;
  if (std::min({box.rows(), box.columns(), cells.band.width() / 2}) <=
      kAntidiagonal / kSingleCell) {
    const auto comb = gains.match == 1   ? CombCellByCell<1>
                      : gains.match == 2 ? CombCellByCell<2>
                      : gains.match == 4 ? CombCellByCell<4>
                                         : CombCellByCell<0>;
    return comb(cells, gains, lanes.data()) * kSingleCell *
           (gains.match * gains.match + 1) / 2;
  }
  const bool narrow = FitsSixteenBits(lanes) && FitsSixteenBits(cells.rows) &&
                      FitsSixteenBits(cells.columns);
  const int64_t done =
      narrow ? CombInVectors<uint16_t>(cells, gains, lanes.data(), form)
             : CombInVectors<uint32_t>(cells, gains, lanes.data(), form);
  return done * CombHalves(gains.match, gains.kinds) / 2 +
         2 * box.size() * kAntidiagonal;
}

}  // namespace stemma
