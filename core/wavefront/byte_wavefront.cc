#include "core/wavefront/byte_wavefront.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "absl/container/fixed_array.h"
#include "core/base/bytes.h"

namespace stemma {
namespace {

constexpr int32_t kNoRow = std::numeric_limits<int32_t>::min() / 2;

// Edits come in clusters, so the progress before this cost predicts little.
constexpr int64_t kTrustedCost = 16;
constexpr int64_t kPredictionStride = 8;
constexpr int64_t kLongMatchBytes = 32;

class ByteFront {
 public:
  ByteFront(const Cell& lengths, const BytePrefixes& texts, ByteSupply supply,
            Costs costs)
      : lengths_(lengths), texts_(texts), supply_(supply), costs_(costs) {}

  ByteWavefront Run(int64_t bound, int64_t max_cells) {
    const int64_t shift = lengths_.to - lengths_.from;
    bound_ = std::min(
        bound, static_cast<int64_t>(std::sqrt(static_cast<double>(max_cells))));
    result_.lower = std::abs(shift);
    if (result_.lower > bound_) return result_;

    absl::FixedArray<int32_t, 256> storage(2 * bound_ + 3);
    int32_t* front = storage.data() + bound_ + 1;
    front[0] = static_cast<int32_t>(Extend(0, 0));
    for (int64_t cost = 0; !starved_; ++cost) {
      if (cost >= std::abs(shift) && front[shift] >= lengths_.from) {
        result_.distance = result_.lower = cost;
        break;
      }
      result_.lower = std::max(result_.lower, cost + 1);
      if (cost % kPredictionStride == 0 && !Promising(cost)) break;
      if (cost == bound_) break;
      const int64_t left = bound_ - cost - 1;
      Step(
          cost,
          {std::max(-cost - 1, shift - left), std::min(cost + 1, shift + left)},
          front);
    }
    return result_;
  }

 private:
  // Moves `front`, the furthest row of each diagonal, from `cost` to the next
  // within `band`.
  void Step(int64_t cost, const Band band, int32_t* front) {
    const int32_t substitute = costs_ == Costs::kIndel ? 0 : 1;
    front[-cost - 1] = front[cost + 1] = kNoRow;
    int32_t before = band.low > -cost - 1 ? front[band.low - 1] : kNoRow;
    // A copy, which the compiler need not reload after each store.
    BytePrefixes texts = texts_;
    for (int64_t diagonal = band.low; diagonal <= band.high; ++diagonal) {
      const int32_t here = front[diagonal];
      const int32_t after = diagonal <= cost ? front[diagonal + 1] : kNoRow;
      int64_t row = std::max(std::max(before, here + substitute), after + 1);
      before = here;
      // One word settles nearly every cell, without a branch to mispredict.
      const uint64_t difference =
          Room(texts, row, diagonal) >= 8
              ? LoadWord(texts.from.data() + row) ^
                    LoadWord(texts.to.data() + row + diagonal)
              : 0;
      if (difference != 0) [[likely]] {
        row += std::countr_zero(difference) / 8;
      } else {
        row = Extend(row, diagonal);
        texts = texts_;
      }
      front[diagonal] = static_cast<int32_t>(row);
    }
    furthest_ = std::max(furthest_, cost);
    result_.cells += band.width();
  }

  static int64_t Room(const BytePrefixes& texts, int64_t row,
                      int64_t diagonal) {
    return std::min(std::ssize(texts.from), std::ssize(texts.to) - diagonal) -
           row;
  }

  // The row where the match from `row` on ends.
  [[gnu::noinline]] int64_t Extend(int64_t row, int64_t diagonal) {
    const int64_t last = std::min(lengths_.from, lengths_.to - diagonal);
    while (row < last && !starved_) {
      const int64_t room = Room(texts_, row, diagonal);
      if (room <= 0) {
        starved_ = !supply_(matches_, texts_);
        continue;
      }
      const int64_t equal = EqualBytesAfter(
          texts_.from.data() + row, texts_.to.data() + row + diagonal, room);
      row += equal;
      result_.compared += equal;
      if (equal < room) break;
    }
    if (row >= furthest_ + kLongMatchBytes) ++matches_;
    furthest_ = std::max(furthest_, row);
    return row;
  }

  // Whether to go on. Lowers the bound to just above the distance that the
  // progress predicts, which saves a third of the cells.
  bool Promising(int64_t cost) {
    // Beyond this, learning the text's periods is quicker.
    constexpr int64_t kMostBytesForACell = 400;
    const int64_t lately = furthest_ - std::exchange(predicted_at_, furthest_);
    if (cost < kTrustedCost) return true;
    const double likely = static_cast<double>(cost * lengths_.from) /
                          static_cast<double>(furthest_ + 1);
    const double noise = likely * 2 / std::sqrt(static_cast<double>(cost));
    if (likely - noise <= static_cast<double>(bound_) &&
        result_.compared - furthest_ <= kMostBytesForACell * result_.cells) {
      bound_ = std::min(
          bound_, kTrustedCost + std::max(result_.lower, static_cast<int64_t>(
                                                             likely + noise)));
      return true;
    }
    // In a cluster, the front has lately moved far less than on average.
    if (3 * lately * cost >= furthest_ * kPredictionStride) {
      result_.likely = static_cast<int64_t>(likely);
    }
    return false;
  }

  const Cell lengths_;
  BytePrefixes texts_;
  const ByteSupply supply_;
  const Costs costs_;
  int64_t bound_ = 0;
  int64_t furthest_ = 0;      // The furthest row that a long match reached,
  int64_t predicted_at_ = 0;  // and what it was at the last prediction.
  int64_t matches_ = 0;
  bool starved_ = false;
  ByteWavefront result_;
};

}  // namespace

ByteWavefront TryByteWavefront(std::string_view from, std::string_view to,
                               Costs costs, int64_t bound, int64_t max_cells) {
  const auto nothing_more = [](int64_t, BytePrefixes&) { return false; };
  return ByteFront({std::ssize(from), std::ssize(to)}, {from, to}, nothing_more,
                   costs)
      .Run(bound, max_cells);
}

ByteWavefront TryByteWavefront(const Cell& lengths, ByteSupply supply,
                               Costs costs, int64_t bound, int64_t max_cells) {
  return ByteFront(lengths, {}, supply, costs).Run(bound, max_cells);
}

}  // namespace stemma
