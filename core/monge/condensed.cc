#include "core/monge/condensed.h"

#include <numeric>
#include <utility>

namespace stemma {
namespace {

// The least of a list of numbers, while its suffixes are lowered. A number with
// a smaller one after it can never be the least again, and is dropped. Those
// that are left rise, and each is held as its rise over the one before.
class SuffixLowering {
 public:
  explicit SuffixLowering(std::vector<int64_t> numbers)
      : rises_(std::move(numbers)),
        before_(rises_.size()),
        heir_(rises_.size()) {
    std::adjacent_difference(rises_.begin(), rises_.end(), rises_.begin());
    std::iota(heir_.begin(), heir_.end(), 0);
    for (uint32_t i = 1; i < rises_.size(); ++i) {
      before_[i] = i - 1;
      DropBefore(i);
    }
  }

  uint32_t place() const { return first_; }
  int64_t least() const { return rises_[first_]; }

  void LowerFrom(uint32_t i, int64_t amount) {
    while (heir_[i] != i) i = heir_[i] = heir_[heir_[i]];
    rises_[i] -= amount;
    DropBefore(i);
  }

 private:
  void DropBefore(uint32_t i) {
    while (i != first_ && rises_[i] < 0) {
      const uint32_t dropped = before_[i];
      rises_[i] += rises_[dropped];
      before_[i] = before_[dropped];
      heir_[dropped] = i;
      if (dropped == first_) first_ = i;
    }
  }

  std::vector<int64_t> rises_;
  std::vector<uint32_t> before_;
  std::vector<uint32_t> heir_;  // Leads to the next number that is left.
  uint32_t first_ = 0;
};

// Sums of the densities before a column, as a Fenwick tree.
class DensitySums {
 public:
  explicit DensitySums(size_t columns) : sums_(columns) {}

  void Add(const CoreEntry& entry) {
    for (size_t j = entry.column + 1; j < sums_.size(); j += j & -j) {
      sums_[j] += entry.density;
    }
  }
  int64_t Before(size_t column) const {
    int64_t sum = 0;
    for (size_t j = column; j > 0; j &= j - 1) sum += sums_[j];
    return sum;
  }

 private:
  std::vector<int64_t> sums_;
};

std::vector<int64_t> Negated(std::vector<int64_t> numbers) {
  for (int64_t& number : numbers) number = -number;
  return numbers;
}

// Takes from each line the steps up to its own.
void LowerBySteps(std::vector<int64_t>& edge, absl::Span<const int64_t> steps) {
  int64_t sum = 0;
  for (size_t i = 0; i < edge.size(); ++i) edge[i] -= sum += steps[i];
}

}  // namespace

std::vector<int64_t> RowMinima(const CondensedMatrix& matrix,
                               absl::Span<const int64_t> vector,
                               std::vector<uint32_t>* columns) {
  std::vector<int64_t> sums(vector.size());
  for (size_t j = 0; j < sums.size(); ++j) {
    sums[j] = vector[j] + matrix.top[j] - matrix.top[0];
  }
  SuffixLowering row(std::move(sums));
  std::vector<int64_t> minima = matrix.left;
  auto entry = matrix.core.begin();
  for (size_t i = 0; i < minima.size(); ++i) {
    minima[i] += row.least();
    if (columns != nullptr) columns->push_back(row.place());
    for (; entry != matrix.core.end() && entry->row == i; ++entry) {
      row.LowerFrom(entry->column + 1, entry->density);
    }
  }
  return minima;
}

CondensedMatrix Transposed(const CondensedMatrix& matrix) {
  CondensedMatrix flipped{matrix.left, matrix.top};
  flipped.core.resize(matrix.core.size());
  std::vector<size_t> starts(matrix.top.size());
  for (const CoreEntry& entry : matrix.core) ++starts[entry.column + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (const auto& [row, column, density] : matrix.core) {
    flipped.core[starts[column]++] = {column, row, density};
  }
  return flipped;
}

CondensedMatrix Submatrix(const CondensedMatrix& matrix, const LineSpan& rows,
                          const LineSpan& columns) {
  CondensedMatrix part{
      {matrix.top.begin() + columns.first,
       matrix.top.begin() + columns.last + 1},
      {matrix.left.begin() + rows.first, matrix.left.begin() + rows.last + 1}};
  std::vector<int64_t> off_top(part.top.size());
  std::vector<int64_t> off_left(part.left.size());
  off_top[0] = matrix.left[0] - part.left[0];
  off_left[0] = matrix.top[0] - part.top[0];
  for (const auto& [row, column, density] : matrix.core) {
    if (row >= rows.last) break;
    if (column >= columns.last) continue;
    const int64_t i = row - rows.first;
    const int64_t j = column - columns.first;
    if (i < 0) off_top[j < 0 ? 0 : j + 1] += density;
    if (j < 0) off_left[i < 0 ? 0 : i + 1] += density;
    if (i < 0 || j < 0) continue;
    part.core.push_back(
        {static_cast<uint32_t>(i), static_cast<uint32_t>(j), density});
  }
  LowerBySteps(part.top, off_top);
  LowerBySteps(part.left, off_left);
  return part;
}

std::vector<int64_t> Entries(const CondensedMatrix& matrix) {
  const size_t columns = matrix.top.size();
  std::vector<int64_t> entries = matrix.top;
  entries.resize(matrix.left.size() * columns);
  auto entry = matrix.core.begin();
  for (size_t i = 0; i + 1 < matrix.left.size(); ++i) {
    const int64_t* above = &entries[i * columns];
    int64_t* row = &entries[(i + 1) * columns];
    int64_t step = matrix.left[i + 1] - matrix.left[i];
    size_t j = 0;
    for (; entry != matrix.core.end() && entry->row == i; ++entry) {
      for (; j <= entry->column; ++j) row[j] = above[j] + step;
      step -= entry->density;
    }
    for (; j < columns; ++j) row[j] = above[j] + step;
  }
  return entries;
}

CondensedMatrix FromEntries(absl::Span<const int64_t> entries, size_t columns) {
  CondensedMatrix matrix{{entries.begin(), entries.begin() + columns},
                         {entries[0]}};
  for (uint32_t i = 0; (i + 1) * columns < entries.size(); ++i) {
    const int64_t* above = &entries[i * columns];
    const int64_t* row = above + columns;
    matrix.left.push_back(row[0]);
    for (uint32_t j = 0; j + 1 < columns; ++j) {
      const int64_t density = above[j + 1] - above[j] - (row[j + 1] - row[j]);
      if (density != 0) matrix.core.push_back({i, j, density});
    }
  }
  return matrix;
}

CondensedMatrix Capped(CondensedMatrix matrix, int64_t limit) {
  // Less the minimum of each row, and then of each column, an entry is the sum
  // of the core between it and a line of zeros. Core that only adds to sums
  // over the limit can go.
  const std::vector<int64_t> off_rows =
      Negated(RowMinima(matrix, std::vector<int64_t>(matrix.top.size())));
  const std::vector<int64_t> off_columns =
      Negated(RowMinima(Transposed(matrix), off_rows));
  std::vector<uint32_t> zeros;
  RowMinima(matrix, off_columns, &zeros);

  DensitySums passed(matrix.top.size());
  const auto excess = [&](size_t i, size_t j, int64_t core) {
    return matrix.left[i] + off_rows[i] + matrix.top[j] + off_columns[j] -
           matrix.top[0] - core;
  };
  std::vector<int64_t> off_top(matrix.top.size());
  std::vector<int64_t> off_left(matrix.left.size());
  size_t kept = 0;
  uint32_t row = 0;
  int64_t in_row = 0;  // The part of `passed` that lies in the entry's own row.
  for (const CoreEntry entry : matrix.core) {
    const auto [i, j, density] = entry;
    if (std::exchange(row, i) != i) in_row = 0;
    if (j >= zeros[i + 1] &&
        excess(i, j + 1, passed.Before(j + 1) - in_row) - density > limit) {
      off_top[j + 1] += density;
    } else if (j < zeros[i] &&
               excess(i + 1, j, passed.Before(j)) - density > limit) {
      off_left[i + 1] += density;
    } else {
      matrix.core[kept++] = entry;
    }
    passed.Add(entry);
    in_row += density;
  }
  matrix.core.resize(kept);
  LowerBySteps(matrix.top, off_top);
  LowerBySteps(matrix.left, off_left);
  return matrix;
}

}  // namespace stemma
