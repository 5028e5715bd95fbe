#include "core/weighted/many_sources.h"

#include <algorithm>
#include <limits>
#include <vector>

#include "core/base/status.h"
#include "core/kernel/gain_kernel.h"

namespace stemma {
namespace {

// Writing an entry takes as long as this many cells of one source.
constexpr int64_t kCellsPerEntry = 48;

// The work of following `sources` over `cells` to `exits`.
int64_t SourceCells(int64_t cells, int64_t exits, int64_t sources) {
  return (cells + kCellsPerEntry * exits) * sources;
}

int64_t SourceCells(const Box& box) {
  return SourceCells(box.rows() * box.columns(), box.size(), box.size() + 32);
}

// A row of cells for as many consecutive sources as fit in a kernel.
template <typename Lane>
class SourceRow {
 public:
  static constexpr int64_t kSources = kSourceBytes / sizeof(Lane);

  SourceRow(int64_t cells, SourcesKernel<Lane> kernel)
      : values_(cells * kSources), kernel_(kernel) {}

  template <typename GainOfSource>
  void SetEach(int64_t cell, GainOfSource gain) {
    for (int64_t s = 0; s < kSources; ++s) {
      values_[cell * kSources + s] = static_cast<Lane>(gain(s));
    }
  }
  void CopyToNext(int64_t cell) {
    std::copy_n(&values_[cell * kSources], kSources,
                &values_[(cell + 1) * kSources]);
  }
  void Advance(int64_t cell, const Lane* gains, int64_t count) {
    kernel_(&values_[cell * kSources], gains, count);
  }

  // Writes a cell's negated gains down one column of a square matrix.
  void Write(int64_t cell, int64_t first_source, int64_t column, int64_t side,
             std::vector<int64_t>& entries) const {
    for (int64_t s = 0; s < std::min(kSources, side - first_source); ++s) {
      entries[(first_source + s) * side + column] =
          -values_[cell * kSources + s];
    }
  }

 private:
  std::vector<Lane> values_;
  SourcesKernel<Lane> kernel_;
};

template <typename Lane>
std::vector<int64_t> BoundaryEntries(const WeightedLetters& letters,
                                     const Box& box,
                                     SourcesKernel<Lane> kernel) {
  const int64_t rows = box.rows();
  const int64_t columns = box.columns();
  const int64_t loss = letters.weights().steepest();
  const int64_t side = rows + columns + 1;
  // An extra cell that gains nothing feeds the left border.
  std::vector<Lane> gains;
  gains.reserve(rows * (columns + 1));
  for (int64_t i = box.begin.from; i < box.end.from; ++i) {
    gains.push_back(0);
    for (int64_t j = box.begin.to; j < box.end.to; ++j) {
      gains.push_back(
          static_cast<Lane>(letters.Gain(letters.from[i], letters.to[j])));
    }
  }
  std::vector<int64_t> entries(side * side);
  SourceRow<Lane> row(columns + 2, kernel);
  for (int64_t first = 0; first < side; first += SourceRow<Lane>::kSources) {
    // Sources before number `rows` lie down the left border, and the others
    // along the top.
    const auto set = [&](int64_t cell, int64_t i, int64_t j) {
      row.SetEach(cell, [&](int64_t s) {
        const int64_t along = first + s - rows;
        return -loss * std::max<int64_t>({0, along - j, -along - i});
      });
    };
    for (int64_t j = 0; j <= columns; ++j) set(j + 1, 0, j);
    for (int64_t i = 0; i < rows; ++i) {
      row.Write(columns + 1, first, side - 1 - i, side, entries);
      set(0, i + 1, 0);
      row.Advance(0, &gains[i * (columns + 1)], columns + 1);
    }
    for (int64_t j = 0; j <= columns; ++j) {
      row.Write(j + 1, first, j, side, entries);
    }
  }
  return entries;
}

template <typename Lane>
absl::StatusOr<std::vector<int64_t>> BandEntries(const WeightedLetters& letters,
                                                 SourcesKernel<Lane> kernel,
                                                 RunContext& ctx) {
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
  std::vector<int64_t> entries(side * side);
  SourceRow<Lane> row(rows + side, kernel);
  for (int64_t first = 0; first < side; first += SourceRow<Lane>::kSources) {
    for (int64_t j = 0; j < side; ++j) {
      row.SetEach(j, [&](int64_t s) {
        return -loss * std::max<int64_t>(0, first + s - j);
      });
    }
    for (int64_t i = 0; i < rows; ++i) {
      row.CopyToNext(i + side - 1);
      row.Advance(i, &gains[i * side], side);
    }
    for (int64_t j = 0; j < side; ++j) {
      row.Write(rows + j, first, j, side, entries);
    }
    ctx.Count(&MatrixWork::combed_cells,
              SourceCells(rows * side, side, SourceRow<Lane>::kSources));
    RETURN_IF_ERROR(ctx.Tick());
  }
  return entries;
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
  return FromEntries(FitsNarrowLanes(box, letters.weights())
                         ? BoundaryEntries(letters, box, kernels.sources32)
                         : BoundaryEntries(letters, box, kernels.sources64),
                     box.size() + 1);
}

double BoundaryBySourcesNanoseconds(const Box& box, const RunContext& ctx) {
  return static_cast<double>(SourceCells(box)) * ctx.tuning().ns.source_cell;
}

absl::StatusOr<CondensedMatrix> BandBySources(const WeightedLetters& letters,
                                              RunContext& ctx) {
  const GainKernels& kernels = GainKernelsFor(ctx.form());
  ASSIGN_OR_RETURN(const std::vector<int64_t> entries,
                   FitsNarrowLanes(letters.whole(), letters.weights())
                       ? BandEntries(letters, kernels.sources32, ctx)
                       : BandEntries(letters, kernels.sources64, ctx));
  return FromEntries(entries, letters.whole().shift() + 1);
}

double BandBySourcesNanoseconds(int64_t rows, int64_t width,
                                const RunContext& ctx) {
  const auto side = static_cast<double>(width);
  return (static_cast<double>(rows) + kCellsPerEntry) * side * side *
         ctx.tuning().ns.source_cell;
}

}  // namespace stemma
