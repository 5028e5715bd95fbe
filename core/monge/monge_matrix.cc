#include "core/monge/monge_matrix.h"

#include <algorithm>
#include <numeric>

namespace stemma {
namespace {

// The column minima of a Monge matrix with a vector added to its rows
// (Aggarwal, Klawe, Moran, Shor and Wilber).
class Smawk {
 public:
  Smawk(absl::Span<const int64_t> entries, size_t columns)
      : entries_(entries),
        columns_(columns),
        rows_(entries.size() / columns),
        candidates_(rows_ + 2 * columns),
        best_(columns) {
    std::iota(candidates_.begin(), candidates_.end(), 0);
  }

  void Run(const int64_t* vector, int64_t* minima) {
    vector_ = vector;
    Solve(0, rows_, 1);
    for (size_t j = 0; j < columns_; ++j) minima[j] = At(best_[j], j);
  }

 private:
  int64_t At(size_t row, size_t column) const {
    return vector_[row] + entries_[row * columns_ + column];
  }

  // Solves every `step`th column, given the rows in candidates_[begin, end).
  void Solve(size_t begin, size_t end, size_t step) {
    const size_t count = columns_ / step;
    if (count == 0) return;
    const auto column = [&](size_t index) { return (index + 1) * step - 1; };
    size_t* kept = &candidates_[end];
    size_t size = 0;
    for (size_t i = begin; i < end; ++i) {
      const size_t row = candidates_[i];
      while (size > 0 &&
             At(kept[size - 1], column(size - 1)) > At(row, column(size - 1))) {
        --size;
      }
      if (size < count) kept[size++] = row;
    }
    Solve(end, end + size, 2 * step);
    for (size_t index = 0, i = 0; index < count; index += 2) {
      const size_t j = column(index);
      const size_t last = index + 1 < count ? best_[j + step] : kept[size - 1];
      best_[j] = kept[i];
      while (kept[i] != last) {
        ++i;
        if (At(kept[i], j) < At(best_[j], j)) best_[j] = kept[i];
      }
    }
  }

  absl::Span<const int64_t> entries_;
  size_t columns_;
  size_t rows_;
  const int64_t* vector_ = nullptr;
  std::vector<size_t> candidates_;  // All rows, then those kept at each level.
  std::vector<size_t> best_;
};

// Takes the least of each row from it, and then of each column.
void SubtractMinima(std::vector<int64_t>& entries, size_t columns) {
  std::vector<int64_t> least(columns, INT64_MAX);
  for (size_t start = 0; start < entries.size(); start += columns) {
    const absl::Span<int64_t> row(&entries[start], columns);
    const int64_t row_least = *std::min_element(row.begin(), row.end());
    for (size_t j = 0; j < columns; ++j) {
      least[j] = std::min(least[j], row[j] -= row_least);
    }
  }
  for (size_t i = 0; i < entries.size(); ++i) entries[i] -= least[i % columns];
}

}  // namespace

MongeMatrix::MongeMatrix(CondensedMatrix condensed, int64_t density)
    : condensed_(std::move(condensed)) {
  if (rows() * columns() <=
      density * (rows() + columns() + condensed_.core.size())) {
    entries_ = Entries(condensed_);
  }
}

size_t MongeMatrix::bytes() const {
  return sizeof *this + condensed_.core.size() * sizeof(CoreEntry) +
         (rows() + columns() + entries_.size()) * sizeof(int64_t);
}

std::vector<int64_t> MongeMatrix::Push(absl::Span<const int64_t> vector) const {
  if (entries_.empty()) return MinPlusProduct(vector, condensed_);
  std::vector<int64_t> minima(columns());
  Smawk(entries_, columns()).Run(vector.data(), minima.data());
  return minima;
}

CondensedMatrix MongeMatrix::Times(const MongeMatrix& next) const {
  if (entries_.empty() || next.entries_.empty()) {
    return MinPlusProduct(condensed_, next.condensed_);
  }
  std::vector<int64_t> product(rows() * next.columns());
  Smawk smawk(next.entries_, next.columns());
  for (size_t i = 0; i < rows(); ++i) {
    smawk.Run(&entries_[i * columns()], &product[i * next.columns()]);
  }
  return FromEntries(product, next.columns());
}

std::vector<int64_t> MongeMatrix::Column(size_t column) const {
  std::vector<int64_t> values = condensed_.left;
  int64_t offset = condensed_.top[column] - condensed_.top[0];
  auto entry = condensed_.core.begin();
  for (size_t i = 0; i < rows(); ++i) {
    values[i] += offset;
    for (; entry != condensed_.core.end() && entry->row == i; ++entry) {
      if (entry->column < column) offset -= entry->density;
    }
  }
  return values;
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
  // With a 0 in each row and column, an entry is the sum of the core between it
  // and the line of zeros. Core that only adds to sums over the limit can go.
  const size_t columns = matrix.top.size();
  std::vector<int64_t> excess = Entries(matrix);
  SubtractMinima(excess, columns);
  std::vector<size_t> zeros;
  for (size_t start = 0; start < excess.size(); start += columns) {
    const int64_t* row = &excess[start];
    zeros.push_back(std::find(row, row + columns, 0) - row);
  }
  std::vector<int64_t> off_top(columns);
  std::vector<int64_t> off_left(matrix.left.size());
  std::erase_if(matrix.core, [&](const CoreEntry& entry) {
    const auto [i, j, density] = entry;
    if (j >= zeros[i + 1] && excess[i * columns + j + 1] - density > limit) {
      off_top[j + 1] += density;
      return true;
    }
    if (j < zeros[i] && excess[(i + 1) * columns + j] - density > limit) {
      off_left[i + 1] += density;
      return true;
    }
    return false;
  });
  const auto lower = [](std::vector<int64_t>& side,
                        const std::vector<int64_t>& steps) {
    int64_t sum = 0;
    for (size_t i = 0; i < side.size(); ++i) side[i] -= sum += steps[i];
  };
  lower(matrix.top, off_top);
  lower(matrix.left, off_left);
  return matrix;
}

}  // namespace stemma
