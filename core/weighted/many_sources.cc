#include "core/weighted/many_sources.h"

#include <algorithm>
#include <limits>
#include <vector>

#include "core/kernel/gain_kernel.h"
#include "core/monge/monge_matrix.h"

namespace stemma {
namespace {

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
                                     SourcesKernel<Lane> kernel) {
  const int64_t rows = letters.whole().rows();
  const int64_t columns = letters.whole().columns();
  const int64_t loss = letters.weights().steepest();
  const int64_t side = rows + columns + 1;
  // An extra cell that gains nothing feeds the left border.
  std::vector<Lane> gains;
  for (const uint32_t row_letter : letters.from) {
    gains.push_back(0);
    for (const uint32_t letter : letters.to) {
      gains.push_back(static_cast<Lane>(letters.Gain(row_letter, letter)));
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
std::vector<int64_t> BandEntries(const WeightedLetters& letters, int64_t radius,
                                 SourcesKernel<Lane> kernel) {
  const std::vector<uint32_t>& text = letters.to;
  const int64_t side = 2 * radius + 1;
  const int64_t rows = std::ssize(text) - 2 * radius;
  const int64_t loss = letters.weights().steepest();
  std::vector<Lane> gains(rows * side);
  for (int64_t i = 0; i < rows; ++i) {
    for (int64_t j = 0; j < side; ++j) {
      gains[i * side + j] =
          static_cast<Lane>(letters.Gain(text[i + radius], text[i + j]));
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
  }
  return entries;
}

bool FitsNarrowLanes(const WeightedLetters& letters) {
  return (letters.whole().size() + kSourceBytes) *
             letters.weights().steepest() <=
         std::numeric_limits<int32_t>::max();
}

}  // namespace

CondensedMatrix BoundaryMatrix(const WeightedLetters& letters,
                               const RunContext& ctx) {
  const GainKernels& kernels = GainKernelsFor(ctx.form());
  return FromEntries(FitsNarrowLanes(letters)
                         ? BoundaryEntries(letters, kernels.sources32)
                         : BoundaryEntries(letters, kernels.sources64),
                     letters.whole().size() + 1);
}

CondensedMatrix BandMatrix(const WeightedLetters& letters, int64_t radius,
                           const RunContext& ctx) {
  const GainKernels& kernels = GainKernelsFor(ctx.form());
  std::vector<int64_t> entries =
      FitsNarrowLanes(letters)
          ? BandEntries(letters, radius, kernels.sources32)
          : BandEntries(letters, radius, kernels.sources64);
  const int64_t side = 2 * radius + 1;
  const int64_t rows = std::ssize(letters.to) - 2 * radius;
  std::vector<int64_t> inserted = {0};
  for (const uint32_t letter : letters.to) {
    inserted.push_back(inserted.back() + letters.Insertion(letter));
  }
  int64_t deleted = 0;
  for (int64_t i = 0; i < rows; ++i) {
    deleted += letters.Deletion(letters.to[radius + i]);
  }
  for (int64_t i = 0; i < side; ++i) {
    for (int64_t j = 0; j < side; ++j) {
      entries[i * side + j] += deleted + inserted[rows + j] - inserted[i];
    }
  }
  return FromEntries(entries, side);
}

}  // namespace stemma
