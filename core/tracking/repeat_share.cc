#include "core/tracking/repeat_share.h"

#include <algorithm>
#include <numeric>

#include "core/base/status.h"
#include "core/tracking/floor_sweep.h"

namespace stemma {

absl::StatusOr<double> RepeatShare(LetterSource& source, const Symbol& text,
                                   int64_t letters, int64_t reach,
                                   RunContext& ctx) {
  constexpr int64_t kMostSamples = 16;
  constexpr int64_t kMostReach = 1 << 14;
  // A sample is about as long as a block of a path, and far longer than what
  // the rows of a table or a log share.
  constexpr int64_t kMostProbes = 48;
  constexpr int64_t kLeastProbes = 8;
  constexpr int64_t kRowsPerEdit = 64;
  const int64_t probe = ctx.tuning().band_tree.probe_letters;
  const int64_t rows = std::min(kMostProbes * probe, letters / 2);
  if (rows < kLeastProbes * probe) return 0;
  reach = std::min(reach, kMostReach);
  const int64_t samples = std::min(kMostSamples, letters / rows);
  int64_t repeating = 0;
  for (int64_t i = 0; i < samples; ++i) {
    const int64_t row = (letters - rows) / (2 * samples) * (2 * i + 1);
    const Box box{{row, std::max<int64_t>(0, row - reach)},
                  {row + rows, std::min(letters, row + rows + reach)}};
    ASSIGN_OR_RETURN(BoxLetters read, ReadBox(source, {text, text}, box, ctx));
    ASSIGN_OR_RETURN(const Letters both, read.pair.Expand(read.box));
    FloorQuery query{.rows = both.from,
                     .columns = both.to,
                     .alphabet = both.alphabet,
                     .forbidden = std::vector<int64_t>(rows),
                     .ends = {{0, box.columns()}}};
    std::iota(query.forbidden.begin(), query.forbidden.end(),
              row - box.begin.to);
    if (SweepFloors(query, ctx)[0] <= rows / kRowsPerEdit) ++repeating;
  }
  return static_cast<double>(repeating) / static_cast<double>(samples);
}

}  // namespace stemma
