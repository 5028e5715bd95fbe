#include "core/tracking/avoidance.h"

#include <array>

#include "core/base/status.h"
#include "core/grammar/read.h"
#include "core/unit/row.h"
#include "core/unit/seeds.h"

namespace stemma {

absl::StatusOr<int64_t> AvoidanceBySeeds(SymbolPair& pair, int64_t begin,
                                         int64_t end, int64_t radius,
                                         RunContext& ctx) {
  std::array<int64_t, 4> at = {std::max<int64_t>(0, begin - radius), begin, end,
                               std::min(pair.whole().columns(), end + radius)};
  const int64_t letters = at[3] - at[0];
  for (int64_t& position : at) {
    ASSIGN_OR_RETURN(
        position, ByteOffset(pair.grammar(), pair.to(), position, ctx.unit()));
  }
  ASSIGN_OR_RETURN(const std::string text,
                   Extract(pair.grammar(), pair.to(), at[0], at[3]));
  SeedScanner scanner(ctx.tuning().guide.seed_bytes, ctx.unit());
  scanner.Scan(text, letters, radius);
  return scanner.Count(at[1] - at[0], at[2] - at[0]);
}

absl::StatusOr<int64_t> AvoidanceByTable(SymbolPair& pair, int64_t begin,
                                         int64_t end, int64_t radius,
                                         RunContext& ctx) {
  const int64_t first = std::max<int64_t>(0, begin - radius);
  ASSIGN_OR_RETURN(
      const Letters letters,
      pair.Expand(
          {{0, first}, {0, std::min(pair.whole().columns(), end + radius)}}));
  const int64_t width = std::ssize(letters.to);
  const int64_t words = width / 64 + 1;
  std::vector<uint64_t> matches(letters.alphabet * words);
  const auto bit = [](int64_t column) { return uint64_t{1} << column % 64; };
  for (int64_t column = 0; column < width; ++column) {
    matches[letters.to[column] * words + column / 64] |= bit(column);
  }

  // The path may start anywhere on the first row, and end anywhere on the last.
  std::vector<Deltas> row(words, Deltas{0, 0});
  for (int64_t column = begin - first; column < end - first; ++column) {
    uint64_t* own = &matches[letters.to[column] * words];
    own[column / 64] ^= bit(column);
    AdvanceOneRow(row.data(), own, words, /*indel=*/false);
    own[column / 64] ^= bit(column);
  }
  ctx.Count(&TableWork::kernel_cells, 64 * words * (end - begin));
  int64_t value = end - begin;
  int64_t least = value;
  for (int64_t column = 0; column < width; ++column) {
    if ((row[column / 64].plus & bit(column)) != 0) ++value;
    if ((row[column / 64].minus & bit(column)) != 0) {
      least = std::min(least, --value);
    }
  }
  return least;
}

}  // namespace stemma
