#include "core/model/periods.h"

#include <algorithm>
#include <vector>

#include "core/base/status.h"
#include "core/grammar/read.h"
#include "core/model/symbol_pair.h"

namespace stemma {

int64_t ShortestPeriod(absl::Span<const uint32_t> text) {
  std::vector<size_t> border(text.size());
  for (size_t i = 1, length = 0; i < text.size(); ++i) {
    while (length > 0 && text[i] != text[length]) length = border[length - 1];
    if (text[i] == text[length]) ++length;
    border[i] = length;
  }
  return static_cast<int64_t>(text.size() - border.back());
}

absl::StatusOr<std::optional<PeriodicRun>> FindPeriodicRun(
    Grammar& grammar, const Symbol& root, int64_t begin, int64_t end,
    int64_t window, RunContext& ctx) {
  const Unit unit = ctx.unit();
  ASSIGN_OR_RETURN(const std::string bytes,
                   ExtractUnits(grammar, root, begin, begin + window, unit));
  std::vector<uint32_t> text;
  AppendLetters(bytes, unit, text);
  const int64_t period = ShortestPeriod(text);
  if (2 * period > window) return std::nullopt;

  auto least = text.begin();
  for (auto start = least + 1; start < text.begin() + period; ++start) {
    if (std::lexicographical_compare(start, start + period, least,
                                     least + period)) {
      least = start;
    }
  }
  PeriodicRun run{begin + (least - text.begin()), 0, period};
  ASSIGN_OR_RETURN(run.word, ExtractUnits(grammar, root, run.begin,
                                          run.begin + period, unit));
  SymbolPair itself(&grammar, root, root, &ctx);
  run.end = begin + period +
            itself.Extend({begin, begin + period}, end - begin - period);
  RETURN_IF_ERROR(itself.status());
  return run;
}

}  // namespace stemma
