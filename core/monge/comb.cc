// Seaweed combing in vector lanes. Each lane has a block of rows to itself and
// runs one column behind the lane above, so a column's seaweeds stay in
// registers on their way down, and the rows' are read and written in place.
#include <algorithm>
#include <array>
#include <cstring>

#include "core/monge/seaweeds.h"

namespace stemma {
namespace {

// Seaweeds are named by their entries. Two cross in a cell unless its letters
// match or they have crossed before, so the later one leaves at the bottom.
using Label = uint16_t;

// A row or a column: its letter, its own seaweed, and under Levenshtein costs
// that of the common letter before it.
template <typename T>
struct Line {
  T letter;
  T own;
  T common;
};

using Lines = std::vector<Line<Label>>;

template <typename Vector, bool kIndel>
class Comber {
 public:
  [[gnu::always_inline]] static void CombAll(Lines& rows, Lines& columns) {
    for (int64_t done = 0; done < std::ssize(rows);) {
      const int64_t left = std::ssize(rows) - done;
      const int64_t height = std::clamp<int64_t>(left / kLanes, 1, kMaxHeight);
      const int64_t lanes = std::min(kLanes, left);
      CombStrip(rows.data() + done, height, lanes, columns);
      done += height * lanes;
    }
  }

 private:
  static constexpr int64_t kLanes = sizeof(Vector) / sizeof(Label);
  // A strip stays in the first cache.
  static constexpr int64_t kMaxHeight = 128;

  [[gnu::always_inline]] static void CombCell(Line<Vector>& row,
                                              Line<Vector>& column) {
    // XOR with both labels turns the smaller into the larger.
    Vector across = row.own;
    Vector down = column.own;
    if constexpr (!kIndel) {
      // The two common letters match each other, and nothing else.
      const Vector turned_down = row.common;
      row.common = column.common < down ? column.common : down;
      down ^= column.common ^ row.common;
      const Vector earlier = across < turned_down ? across : turned_down;
      column.common = across ^ turned_down ^ earlier;
      across = earlier;
    }
    row.own =
        row.letter != column.letter ? (across < down ? across : down) : down;
    column.own = across ^ down ^ row.own;
  }

  [[gnu::always_inline]] static void Select(const Vector& on,
                                            const Line<Vector>& fresh,
                                            Line<Vector>& line) {
    line.own = on != 0 ? fresh.own : line.own;
    line.common = on != 0 ? fresh.common : line.common;
  }

  // Moves each lane to the next, and returns what leaves the last.
  [[gnu::always_inline]] static Label Shift(Vector& lanes, Label entering) {
    std::array<Label, kLanes + 1> labels;
    labels[0] = entering;
    std::memcpy(&labels[1], &lanes, sizeof lanes);
    std::memcpy(&lanes, labels.data(), sizeof lanes);
    return labels[kLanes];
  }

  [[gnu::always_inline]] static void CombStrip(Line<Label>* rows,
                                               int64_t height, int64_t lanes,
                                               Lines& columns) {
    alignas(sizeof(Vector)) std::array<Line<Vector>, kMaxHeight> strip{};
    Vector used{};
    for (int64_t i = 0; i < height * lanes; ++i) {
      strip[i % height].letter[i / height] = rows[i].letter;
      strip[i % height].own[i / height] = rows[i].own;
      strip[i % height].common[i / height] = rows[i].common;
      used[i / height] = 1;
    }
    const int64_t width = std::ssize(columns);
    Line<Vector> column{};
    Vector inside{};
    for (int64_t step = 0; step < width + kLanes; ++step) {
      const Line<Label> next = step < width ? columns[step] : Line<Label>{};
      const Line<Label> finished{Shift(column.letter, next.letter),
                                 Shift(column.own, next.own),
                                 Shift(column.common, next.common)};
      if (step >= kLanes) columns[step - kLanes] = finished;
      Shift(inside, step < width ? 1 : 0);
      if (lanes == kLanes && step >= kLanes && step < width) {
#pragma GCC unroll 4
        for (int64_t i = 0; i < height; ++i) CombCell(strip[i], column);
        continue;
      }
      for (int64_t i = 0; i < height; ++i) {
        Line<Vector> row = strip[i];
        Line<Vector> moved = column;
        CombCell(row, moved);
        Select(used & inside, row, strip[i]);
        Select(used & inside, moved, column);
      }
    }
    for (int64_t i = 0; i < height * lanes; ++i) {
      rows[i].own = strip[i % height].own[i / height];
      rows[i].common = strip[i % height].common[i / height];
    }
  }
};

template <typename Vector>
[[gnu::always_inline]] inline void CombEither(Lines& rows, Lines& columns,
                                              bool indel) {
  indel ? Comber<Vector, true>::CombAll(rows, columns)
        : Comber<Vector, false>::CombAll(rows, columns);
}

#ifdef __x86_64__
[[gnu::target("avx512bw")]] void CombAvx512(Lines& rows, Lines& columns,
                                            bool indel) {
  using Vector = Label __attribute__((vector_size(64)));
  CombEither<Vector>(rows, columns, indel);
}

[[gnu::target("avx2")]] void CombAvx2(Lines& rows, Lines& columns, bool indel) {
  using Vector = Label __attribute__((vector_size(32)));
  CombEither<Vector>(rows, columns, indel);
}
#endif

void CombIn([[maybe_unused]] VectorForm form, Lines& rows, Lines& columns,
            bool indel) {
#ifdef __x86_64__
  if (form == VectorForm::kAvx512) return CombAvx512(rows, columns, indel);
  if (form == VectorForm::kAvx2) return CombAvx2(rows, columns, indel);
#endif
  using Vector = Label __attribute__((vector_size(16)));
  CombEither<Vector>(rows, columns, indel);
}

}  // namespace

Seaweeds Comb(const Letters& letters, Costs costs, VectorForm form) {
  Seaweeds table{std::ssize(letters.from), std::ssize(letters.to), costs};
  const bool indel = costs == Costs::kIndel;
  const auto label = [&](int64_t vertex, int64_t offset) {
    return static_cast<Label>(table.per_letter() * vertex +
                              (indel ? 0 : offset));
  };
  // Going up the left side meets a letter before its common one; going along
  // the top, after it.
  Lines rows;
  for (const uint32_t letter : letters.from) {
    const int64_t vertex = table.rows - 1 - std::ssize(rows);
    rows.push_back(
        {static_cast<Label>(letter), label(vertex, 0), label(vertex, 1)});
  }
  Lines columns;
  for (const uint32_t letter : letters.to) {
    const int64_t vertex = table.rows + std::ssize(columns);
    columns.push_back(
        {static_cast<Label>(letter), label(vertex, 1), label(vertex, 0)});
  }
  CombIn(form, rows, columns, indel);

  for (const Line<Label>& column : columns) {
    if (!indel) table.sources.push_back(column.common);
    table.sources.push_back(column.own);
  }
  std::reverse(rows.begin(), rows.end());
  for (const Line<Label>& row : rows) {
    table.sources.push_back(row.own);
    if (!indel) table.sources.push_back(row.common);
  }
  return table;
}

}  // namespace stemma
