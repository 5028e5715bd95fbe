// Seaweed combing along anti-diagonals, whose cells are independent.
#include <algorithm>

#include "core/monge/seaweeds.h"

namespace stemma {
namespace {

// Seaweeds are named by their entries. Two cross in a cell unless its letters
// match or they have crossed before, so the later one leaves at the bottom.
using Label = uint16_t;

// For each letter along one side: its number, and its one or two seaweeds.
struct Side {
  std::vector<Label> letters;
  std::vector<Label> common;
  std::vector<Label> own;
};

template <bool kIndel>
[[gnu::always_inline]] inline void CombCells(
    int64_t count, const Label* __restrict row_letters,
    Label* __restrict row_common, Label* __restrict row_own,
    const Label* __restrict column_letters, Label* __restrict column_common,
    Label* __restrict column_own) {
  for (int64_t i = 0; i < count; ++i) {
    Label across = row_own[i];
    Label down = column_own[i];
    if constexpr (!kIndel) {
      // The two common letters match each other, and nothing else.
      const Label turned_down = row_common[i];
      const Label turned_across = column_common[i];
      row_common[i] = std::min(turned_across, down);
      down = std::max(turned_across, down);
      column_common[i] = std::max(across, turned_down);
      across = std::min(across, turned_down);
    }
    const bool bounce = (row_letters[i] == column_letters[i]) | (across > down);
    row_own[i] = bounce ? down : across;
    column_own[i] = bounce ? across : down;
  }
}

// `rows` runs from the bottom up, so that an anti-diagonal is contiguous in
// both.
template <bool kIndel>
[[gnu::always_inline]] inline void CombAll(Side& rows, Side& columns) {
  constexpr int64_t kStrip = 2048;  // Stays in the first cache.
  const int64_t width = std::ssize(columns.letters);
  for (int64_t top = std::ssize(rows.letters); top > 0; top -= kStrip) {
    const int64_t bottom = std::max<int64_t>(0, top - kStrip);
    for (int64_t shift = 1 - top; shift < width - bottom; ++shift) {
      const int64_t first = std::max(bottom, -shift);
      const int64_t column = first + shift;
      CombCells<kIndel>(
          std::min(top, width - shift) - first, rows.letters.data() + first,
          rows.common.data() + first, rows.own.data() + first,
          columns.letters.data() + column, columns.common.data() + column,
          columns.own.data() + column);
    }
  }
}

[[gnu::always_inline]] inline void CombEither(Side& rows, Side& columns,
                                              bool indel) {
  indel ? CombAll<true>(rows, columns) : CombAll<false>(rows, columns);
}

#ifdef __x86_64__
[[gnu::target("avx512bw")]] void CombAvx512(Side& rows, Side& columns,
                                            bool indel) {
  CombEither(rows, columns, indel);
}

[[gnu::target("avx2")]] void CombAvx2(Side& rows, Side& columns, bool indel) {
  CombEither(rows, columns, indel);
}
#endif

void CombIn([[maybe_unused]] VectorForm form, Side& rows, Side& columns,
            bool indel) {
#ifdef __x86_64__
  if (form == VectorForm::kAvx512) return CombAvx512(rows, columns, indel);
  if (form == VectorForm::kAvx2) return CombAvx2(rows, columns, indel);
#endif
  CombEither(rows, columns, indel);
}

}  // namespace

Seaweeds Comb(const Letters& letters, Costs costs, VectorForm form) {
  const bool indel = costs == Costs::kIndel;
  Side rows{{letters.from.rbegin(), letters.from.rend()}};
  Side columns{{letters.to.begin(), letters.to.end()}};
  // Going up the left side meets a letter before its common one; going along
  // the top, after it.
  int next = 0;
  const auto label = [&](Side& side, bool common_first) {
    for (size_t i = 0; i < side.letters.size(); ++i) {
      side.common.push_back(static_cast<Label>(next + (common_first ? 0 : 1)));
      side.own.push_back(
          static_cast<Label>(next + (common_first && !indel ? 1 : 0)));
      next += indel ? 1 : 2;
    }
  };
  label(rows, /*common_first=*/false);
  label(columns, /*common_first=*/true);
  CombIn(form, rows, columns, indel);

  Seaweeds table{std::ssize(letters.from), std::ssize(letters.to), costs};
  for (size_t i = 0; i < columns.own.size(); ++i) {
    if (!indel) table.sources.push_back(columns.common[i]);
    table.sources.push_back(columns.own[i]);
  }
  for (size_t i = 0; i < rows.own.size(); ++i) {
    table.sources.push_back(rows.own[i]);
    if (!indel) table.sources.push_back(rows.common[i]);
  }
  return table;
}

}  // namespace stemma
