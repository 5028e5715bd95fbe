#include "core/weighted/many_sources.h"

#include <algorithm>
#include <array>
#include <limits>
#include <vector>

#include "core/base/status.h"
#include "core/kernel/gain_kernel.h"

namespace stemma {
namespace {

// Writing an entry takes as long as this many cells of one source.
constexpr int64_t kCellsPerEntry = 16;

// The work of following `sources` over `cells` to `exits`.
int64_t SourceCells(int64_t cells, int64_t exits, int64_t sources) {
  return (cells + kCellsPerEntry * exits) * sources;
}

int64_t SourceCells(const Box& box) {
  // On average a source reaches half of the cells.
  return SourceCells(box.rows() * box.columns() / 2, box.size(),
                     box.size() + 128);
}

// A cell's gains from as many consecutive sources as fit in a kernel.
template <typename Lane>
struct alignas(kSourceBytes) SourceCell {
  static constexpr int64_t kSources = kSourceBytes / sizeof(Lane);

  template <typename GainOfSource>
  static SourceCell Of(GainOfSource gain) {
    SourceCell cell;
    for (int64_t s = 0; s < kSources; ++s) {
      cell.gains[s] = static_cast<Lane>(gain(s));
    }
    return cell;
  }

  std::array<Lane, kSources> gains;
};

// Condenses a matrix of negated gains, given a few sources at a time.
template <typename Lane>
class Condenser {
 public:
  using Exit = SourceCell<Lane>;

  explicit Condenser(int64_t side) : side_(side), last_steps_(side) {}

  // `exits` has a cell for each column.
  void Add(const Exit* exits) {
    const int64_t first = std::ssize(matrix_.left);
    const int64_t count = std::min(Exit::kSources, side_ - first);
    for (int64_t s = 0; s < count; ++s) {
      matrix_.left.push_back(-exits[0].gains[s]);
    }
    for (int64_t j = 0; first == 0 && j < side_; ++j) {
      matrix_.top.push_back(-exits[j].gains[0]);
    }
    for (uint32_t j = 0; j + 1 < side_; ++j) {
      // The step to the next exit only rises with the source, and seldom.
      const auto step = [&](int64_t s) -> int64_t {
        return int64_t{exits[j + 1].gains[s]} - exits[j].gains[s];
      };
      int64_t before = first == 0 ? step(0) : last_steps_[j];
      last_steps_[j] = step(count - 1);
      for (int64_t s = 0; before != last_steps_[j]; ++s) {
        if (step(s) == before) continue;
        rows_[s].push_back(
            {static_cast<uint32_t>(first + s - 1), j, step(s) - before});
        before = step(s);
      }
    }
    for (std::vector<CoreEntry>& row : rows_) {
      matrix_.core.insert(matrix_.core.end(), row.begin(), row.end());
      row.clear();
    }
  }

  CondensedMatrix Finish() { return std::move(matrix_); }

 private:
  int64_t side_;
  CondensedMatrix matrix_;
  std::vector<int64_t> last_steps_;
  std::array<std::vector<CoreEntry>, Exit::kSources> rows_;
};

template <typename Lane>
CondensedMatrix BoundaryIn(const WeightedLetters& letters, const Box& box,
                           SourcesKernel<Lane> kernel) {
  const int64_t rows = box.rows();
  const int64_t columns = box.columns();
  const int64_t loss = letters.weights().steepest();
  const int64_t side = rows + columns + 1;
  // An extra cell that gains nothing feeds the left border.
  std::vector<Lane> gains(rows * (columns + 1));
  for (int64_t i = 0; i < rows; ++i) {
    for (int64_t j = 0; j < columns; ++j) {
      gains[i * (columns + 1) + j + 1] = static_cast<Lane>(letters.Gain(
          letters.from[box.begin.from + i], letters.to[box.begin.to + j]));
    }
  }
  // The extra cell, the latest row, and the right border from the bottom up.
  std::vector<SourceCell<Lane>> cells(side + 1);
  Condenser<Lane> condenser(side);
  for (int64_t first = 0; first < side; first += SourceCell<Lane>::kSources) {
    // Sources before number `rows` lie down the left border, and the others
    // along the top. Cells above or left of them are reached only backward.
    const auto border = [&](int64_t i, int64_t j) {
      return SourceCell<Lane>::Of([&](int64_t s) {
        const int64_t along = first + s - rows;
        return -loss * std::max<int64_t>({0, along - j, -along - i});
      });
    };
    const int64_t top =
        std::max<int64_t>(0, rows + 1 - first - SourceCell<Lane>::kSources);
    const int64_t left = std::max<int64_t>(0, first - rows);
    for (int64_t j = 0; j <= columns; ++j) cells[j + 1] = border(top, j);
    for (int64_t i = 0; i < top; ++i) cells[side - i] = border(i, columns);
    for (int64_t i = top; i < rows; ++i) {
      cells[side - i] = cells[columns + 1];
      if (left == 0) cells[0] = border(i + 1, 0);
      const int64_t from = left == 0 ? 0 : left + 1;
      kernel(cells[from].gains.data(), gains.data() + i * (columns + 1) + from,
             columns + 1 - from);
    }
    condenser.Add(&cells[1]);
  }
  return condenser.Finish();
}

template <typename Lane>
absl::StatusOr<CondensedMatrix> BandIn(const WeightedLetters& letters,
                                       SourcesKernel<Lane> kernel,
                                       RunContext& ctx) {
  constexpr int64_t kSources = SourceCell<Lane>::kSources;
  const int64_t side = letters.whole().shift() + 1;
  const int64_t rows = letters.whole().rows();
  const int64_t loss = letters.weights().steepest();
  std::vector<Lane> gains(rows * side);
  for (int64_t i = 0; i < rows; ++i) {
    for (int64_t j = 0; j < side; ++j) {
      gains[i * side + j] =
          static_cast<Lane>(letters.Gain(letters.from[i], letters.to[i + j]));
    }
  }
  std::vector<SourceCell<Lane>> cells(rows + side);
  Condenser<Lane> condenser(side);
  for (int64_t first = 0; first < side; first += kSources) {
    for (int64_t j = 0; j < side; ++j) {
      cells[j] = SourceCell<Lane>::Of([&](int64_t s) {
        return -loss * std::max<int64_t>(0, first + s - j);
      });
    }
    int64_t swept = 0;
    for (int64_t i = 0; i < rows; ++i) {
      cells[i + side] = cells[i + side - 1];
      // Cells left of the sources are reached only backward, and stay.
      const int64_t skipped = std::max<int64_t>(0, first - i);
      kernel(cells[i + skipped].gains.data(), &gains[i * side + skipped],
             side - skipped);
      swept += side - skipped;
    }
    condenser.Add(&cells[rows]);
    ctx.Count(&MatrixWork::combed_cells, SourceCells(swept, side, kSources));
    RETURN_IF_ERROR(ctx.Tick());
  }
  return condenser.Finish();
}

bool FitsNarrowLanes(const Box& box, const Weights& weights) {
  return (box.size() + kSourceBytes) * weights.steepest() <=
         std::numeric_limits<int32_t>::max();
}

}  // namespace

CondensedMatrix BoundaryBySources(const WeightedLetters& letters,
                                  const Box& box, RunContext& ctx) {
  const GainKernels& kernels = GainKernelsFor(ctx.form());
  ctx.Count(&MatrixWork::combed_cells, SourceCells(box));
  return FitsNarrowLanes(box, letters.weights())
             ? BoundaryIn(letters, box, kernels.sources32)
             : BoundaryIn(letters, box, kernels.sources64);
}

double BoundaryBySourcesNanoseconds(const Box& box, const RunContext& ctx) {
  return static_cast<double>(SourceCells(box)) * ctx.tuning().ns.source_cell;
}

absl::StatusOr<CondensedMatrix> BandBySources(const WeightedLetters& letters,
                                              RunContext& ctx) {
  const GainKernels& kernels = GainKernelsFor(ctx.form());
  return FitsNarrowLanes(letters.whole(), letters.weights())
             ? BandIn(letters, kernels.sources32, ctx)
             : BandIn(letters, kernels.sources64, ctx);
}

double BandBySourcesNanoseconds(int64_t rows, int64_t width,
                                const RunContext& ctx) {
  const auto side = static_cast<double>(width);
  return (static_cast<double>(rows) + kCellsPerEntry) * side * side *
         ctx.tuning().ns.source_cell;
}

}  // namespace stemma
