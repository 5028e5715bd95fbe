#include "core/model/periods.h"

#include <algorithm>
#include <vector>

#include "core/base/status.h"
#include "core/grammar/read.h"

namespace stemma {

int64_t LeastRotation(absl::Span<const uint32_t> word) {
  const int64_t length = std::ssize(word);
  const auto at = [&](int64_t i) { return word[i < length ? i : i - length]; };
  int64_t least = 0;
  for (int64_t rival = 1; rival < length;) {
    int64_t equal = 0;
    while (equal < length && at(least + equal) == at(rival + equal)) ++equal;
    if (equal == length) break;
    // No rotation that starts within the loser's equal letters can win.
    if (at(least + equal) < at(rival + equal)) {
      rival += equal + 1;
    } else {
      least = std::max(least + equal + 1, rival);
      rival = least + 1;
    }
  }
  return least;
}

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
    SymbolPair& itself, int64_t begin, int64_t end, int64_t window, Unit unit) {
  Grammar& grammar = itself.grammar();
  const Symbol& root = itself.from();
  ASSIGN_OR_RETURN(const std::string bytes,
                   ExtractUnits(grammar, root, begin, begin + window, unit));
  std::vector<uint32_t> text;
  AppendLetters(bytes, unit, text);
  const int64_t period = ShortestPeriod(text);
  if (2 * period > window) return std::nullopt;

  PeriodicRun run{begin + LeastRotation(absl::MakeSpan(text).first(period)), 0,
                  period};
  ASSIGN_OR_RETURN(run.word, ExtractUnits(grammar, root, run.begin,
                                          run.begin + period, unit));
  ASSIGN_OR_RETURN(
      const int64_t repeated,
      itself.CommonPrefix({begin, begin + period}, end - begin - period));
  run.end = begin + period + repeated;
  return run;
}

}  // namespace stemma
