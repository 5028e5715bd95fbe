#include "core/monge/monge_matrix.h"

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

}  // namespace

MongeMatrix::MongeMatrix(CondensedMatrix condensed, int64_t density)
    : condensed_(std::move(condensed)) {
  if (rows() * columns() <=
      density * (rows() + columns() + condensed_.core.size())) {
    entries_ = Entries(condensed_);
  } else {
    transposed_ = Transposed(condensed_);
  }
}

size_t MongeMatrix::bytes() const {
  return sizeof *this +
         (condensed_.size() + transposed_.size()) * sizeof(CoreEntry) +
         entries_.size() * sizeof(int64_t);
}

std::vector<int64_t> MongeMatrix::Push(absl::Span<const int64_t> vector) const {
  if (entries_.empty()) return RowMinima(transposed_, vector);
  std::vector<int64_t> minima(columns());
  Smawk(entries_, columns()).Run(vector.data(), minima.data());
  return minima;
}

CondensedMatrix MongeMatrix::Times(const MongeMatrix& next,
                                   int64_t* steps) const {
  if (entries_.empty() || next.entries_.empty()) {
    return MinPlusProduct(condensed_, next.condensed_, steps);
  }
  if (steps != nullptr) {
    *steps += static_cast<int64_t>(rows() * (columns() + next.columns()) / 2);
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

}  // namespace stemma
