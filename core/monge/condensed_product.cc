// Divide and conquer on the middle index (Gawrychowski, Gorbachev and
// Kociumaka). Lines without core are dropped first, so each half is no larger
// than its core.
#include <algorithm>
#include <utility>

#include "core/monge/condensed.h"

namespace stemma {
namespace {

// One of a matrix's two directions.
struct MatrixAxis {
  std::vector<int64_t> CondensedMatrix::*edge;  // Has a value for each line.
  std::vector<int64_t> CondensedMatrix::*other;
  uint32_t CoreEntry::*line;
  uint32_t CoreEntry::*across;
};

constexpr MatrixAxis kRows{&CondensedMatrix::left, &CondensedMatrix::top,
                           &CoreEntry::row, &CoreEntry::column};
constexpr MatrixAxis kColumns{&CondensedMatrix::top, &CondensedMatrix::left,
                              &CoreEntry::column, &CoreEntry::row};

// A row or column with no core entry between it and the one before equals that
// one plus a constant, also in a product. This removes such lines, and can put
// them back.
class Squeeze {
 public:
  Squeeze(CondensedMatrix& matrix, const MatrixAxis& axis)
      : axis_(axis), edge_(std::move(matrix.*axis.edge)) {
    std::vector<uint32_t> rank(edge_.size());
    for (const CoreEntry& entry : matrix.core) rank[entry.*axis.line + 1] = 1;
    std::vector<int64_t> squeezed;
    squeezed.reserve(std::min(edge_.size(), matrix.core.size() + 1));
    kept_.reserve(squeezed.capacity());
    for (uint32_t line = 0; line < edge_.size(); ++line) {
      if (line > 0 && rank[line] == 0) continue;
      rank[line] = static_cast<uint32_t>(kept_.size());
      kept_.push_back(line);
      squeezed.push_back(edge_[line]);
    }
    matrix.*axis.edge = std::move(squeezed);
    for (CoreEntry& entry : matrix.core) {
      entry.*axis.line = rank[entry.*axis.line + 1] - 1;
    }
  }

  void Restore(CondensedMatrix& product) const {
    std::vector<int64_t> full(edge_.size());
    for (size_t line = 0, rank = 0; line < full.size(); ++line) {
      if (rank + 1 < kept_.size() && kept_[rank + 1] == line) ++rank;
      full[line] =
          (product.*axis_.edge)[rank] + edge_[line] - edge_[kept_[rank]];
    }
    product.*axis_.edge = std::move(full);
    for (CoreEntry& entry : product.core) {
      entry.*axis_.line = kept_[entry.*axis_.line + 1] - 1;
    }
  }

 private:
  MatrixAxis axis_;
  std::vector<int64_t> edge_;
  std::vector<uint32_t> kept_;
};

// The lines before `half`, and those from it on.
std::pair<CondensedMatrix, CondensedMatrix> Halve(const CondensedMatrix& matrix,
                                                  const MatrixAxis& axis,
                                                  uint32_t half) {
  const std::vector<int64_t>& edge = matrix.*axis.edge;
  CondensedMatrix first;
  CondensedMatrix second;
  (first.*axis.edge).assign(edge.begin(), edge.begin() + half);
  (second.*axis.edge).assign(edge.begin() + half, edge.end());
  first.*axis.other = second.*axis.other = matrix.*axis.other;
  first.core.reserve(matrix.core.size());
  second.core.reserve(matrix.core.size());
  std::vector<int64_t> passed((matrix.*axis.other).size() + 1);
  for (CoreEntry entry : matrix.core) {
    if (entry.*axis.line < half) {
      passed[entry.*axis.across + 1] += entry.density;
    }
    if (entry.*axis.line + 1 < half) first.core.push_back(entry);
    if (entry.*axis.line < half) continue;
    entry.*axis.line -= half;
    second.core.push_back(entry);
  }
  int64_t offset = edge[half] - edge[0];
  for (size_t i = 0; i + 1 < passed.size(); ++i) {
    (second.*axis.other)[i] += offset -= passed[i];
  }
  return {std::move(first), std::move(second)};
}

// Reads a matrix along a staircase from its bottom left corner, in constant
// time for each step and each core entry passed.
class Climber {
 public:
  explicit Climber(const CondensedMatrix& matrix)
      : matrix_(matrix),
        row_(matrix.left.size() - 1),
        above_(matrix.core.size()),
        steps_(matrix.top.size()),
        value_(matrix.left.back()),
        below_(value_) {
    for (size_t j = 0; j + 1 < steps_.size(); ++j) {
      steps_[j] = matrix.top[j + 1] - matrix.top[j];
    }
    for (const CoreEntry& entry : matrix.core) {
      steps_[entry.column] -= entry.density;
    }
  }

  int64_t value() const { return value_; }
  int64_t below() const { return below_; }  // In the row that was just left.
  int64_t next() const { return value_ + steps_[column_]; }
  int64_t next_below() const {
    return below_ + steps_[column_] - DensityAhead();
  }
  // The core between this row and the one below.
  absl::Span<const CoreEntry> crossed() const { return crossed_; }

  void Up() {
    const size_t end = above_;
    --row_;
    below_ = value_;
    value_ -= matrix_.left[row_ + 1] - matrix_.left[row_];
    ahead_ = end;
    for (; above_ > 0 && matrix_.core[above_ - 1].row == row_; --above_) {
      const CoreEntry& entry = matrix_.core[above_ - 1];
      steps_[entry.column] += entry.density;
      if (entry.column < column_) {
        value_ += entry.density;
      } else {
        ahead_ = above_ - 1;
      }
    }
    crossed_ = absl::MakeSpan(matrix_.core).subspan(above_, end - above_);
  }

  void Right() {
    below_ = next_below();
    value_ = next();
    if (DensityAhead() > 0) ++ahead_;
    ++column_;
  }

 private:
  int64_t DensityAhead() const {
    const bool here = ahead_ < above_ + crossed_.size() &&
                      matrix_.core[ahead_].column == column_;
    return here ? matrix_.core[ahead_].density : 0;
  }

  const CondensedMatrix& matrix_;
  size_t row_;
  size_t column_ = 0;
  size_t above_;                // The core entries above this row.
  size_t ahead_ = SIZE_MAX;     // The next of `crossed_` to the right.
  std::vector<int64_t> steps_;  // The differences along this row.
  int64_t value_;
  int64_t below_;
  absl::Span<const CoreEntry> crossed_;
};

std::vector<int64_t> Least(std::vector<int64_t> a,
                           const std::vector<int64_t>& b) {
  for (size_t i = 0; i < a.size(); ++i) a[i] = std::min(a[i], b[i]);
  return a;
}

// `near` is the lesser in a top left region, and `far` elsewhere. Only the
// blocks that the border crosses need new densities.
CondensedMatrix EntrywiseLeast(const CondensedMatrix& near,
                               const CondensedMatrix& far) {
  CondensedMatrix least{
      Least(near.top, far.top), Least(near.left, far.left), {}};
  least.core.reserve(near.core.size() + far.core.size() + 8);
  const size_t last = near.top.size() - 1;
  Climber a(near);
  Climber b(far);
  uint32_t column = 0;
  for (; column < last && a.next() <= b.next(); ++column) {
    a.Right();
    b.Right();
  }
  for (auto row = static_cast<uint32_t>(near.left.size() - 1); row-- > 0;) {
    a.Up();
    b.Up();
    const size_t row_begin = least.core.size();
    for (const CoreEntry& entry : a.crossed()) {
      if (entry.column < column) least.core.push_back(entry);
    }
    // The block on the border has a corner in `far`. The walk reads that corner
    // without moving to it.
    uint32_t block = column;
    for (bool stays = false; block < last && !stays; ++block) {
      const int64_t top_left = std::min(a.value(), b.value());
      const int64_t bottom_left = std::min(a.below(), b.below());
      const int64_t top_right = std::min(a.next(), b.next());
      const int64_t bottom_right = std::min(a.next_below(), b.next_below());
      const int64_t density = top_right + bottom_left - top_left - bottom_right;
      if (density > 0) least.core.push_back({row, block, density});
      stays = a.next() > b.next();
      if (stays) continue;
      a.Right();
      b.Right();
      ++column;
    }
    for (const CoreEntry& entry : b.crossed()) {
      if (entry.column >= block) least.core.push_back(entry);
    }
    std::reverse(least.core.begin() + static_cast<int64_t>(row_begin),
                 least.core.end());
  }
  std::reverse(least.core.begin(), least.core.end());
  return least;
}

// Halving costs as much as this many sums for each number of its factors.
constexpr size_t kPlainSumsPerNumber = 64;

CondensedMatrix PlainProduct(const CondensedMatrix& a,
                             const CondensedMatrix& b) {
  const size_t middle = a.top.size();
  const size_t columns = b.top.size();
  const std::vector<int64_t> first = Entries(a);
  const std::vector<int64_t> second = Entries(b);
  std::vector<int64_t> product(a.left.size() * columns, INT64_MAX);
  for (size_t i = 0; i < a.left.size(); ++i) {
    int64_t* row = &product[i * columns];
    for (size_t m = 0; m < middle; ++m) {
      const int64_t start = first[i * middle + m];
      const int64_t* rest = &second[m * columns];
      for (size_t j = 0; j < columns; ++j) {
        row[j] = std::min(row[j], start + rest[j]);
      }
    }
  }
  return FromEntries(product, columns);
}

CondensedMatrix ByHalves(CondensedMatrix a, CondensedMatrix b, int64_t& steps) {
  steps += a.size() + b.size();
  const Squeeze rows(a, kRows);
  const Squeeze columns(b, kColumns);
  CondensedMatrix product;
  if (a.left.size() * b.top.size() * a.top.size() <=
      kPlainSumsPerNumber * static_cast<size_t>(a.size() + b.size())) {
    product = PlainProduct(a, b);
  } else {
    const auto half = static_cast<uint32_t>(a.top.size() / 2);
    auto [a_near, a_far] = Halve(a, kColumns, half);
    auto [b_near, b_far] = Halve(b, kRows, half);
    const CondensedMatrix near =
        ByHalves(std::move(a_near), std::move(b_near), steps);
    product = EntrywiseLeast(
        near, ByHalves(std::move(a_far), std::move(b_far), steps));
  }
  rows.Restore(product);
  columns.Restore(product);
  return product;
}

}  // namespace

CondensedMatrix MinPlusProduct(const CondensedMatrix& a,
                               const CondensedMatrix& b, int64_t* steps) {
  int64_t uncounted = 0;
  return ByHalves(a, b, steps != nullptr ? *steps : uncounted);
}

}  // namespace stemma
