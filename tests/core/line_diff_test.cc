#include "core/changes/line_diff.h"

#include <map>

#include "tests/support/check.h"
#include "tests/support/engines.h"
#include "tests/support/memory_symbols.h"

namespace stemma {
namespace {

// One element for each line.
std::u32string Lines(const std::string& text,
                     std::map<std::string, char32_t>& numbers) {
  std::u32string lines;
  for (size_t begin = 0; begin < text.size();) {
    const size_t end = std::min(text.find('\n', begin), text.size() - 1) + 1;
    lines += numbers.emplace(text.substr(begin, end - begin), numbers.size())
                 .first->second;
    begin = end;
  }
  return lines;
}

TEST(LineDiff, IsTrueAlwaysAndShortestWhenTheTextsExpand) {
  for (int seed = 0; seed < 1500; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const auto alphabet =
        random.Pick<std::u32string>({U"a\n", U"abé\n\n", U"abcdefg\n"});
    const std::u32string letters = random.AnyText(alphabet, random.Skewed(300));
    const std::string from = Utf8(letters);
    const std::string to =
        Utf8(random.Mutate(letters, alphabet, random.Between(0, 5), 20));
    MemorySymbols store;
    Grammar grammar(&store, 7);
    DistanceOptions options;
    options.tuning = TinyTuning(random);
    const bool expands = random.OneIn(2);
    const auto search =
        random.Pick({LineSearch::kFewest, LineSearch::kNearChanges});
    if (!expands) options.tuning.max_letters = 64;
    const Changes changes = Must(DiffLines(grammar, grammar.Spell(from),
                                           grammar.Spell(to), options, search))
                                .changes;
    std::map<std::string, char32_t> numbers;
    const std::u32string old_lines = Lines(from, numbers);
    const std::u32string new_lines = Lines(to, numbers);
    const int64_t cost =
        CheckedCost(old_lines, new_lines, changes, Costs::kIndel);
    if (expands && search == LineSearch::kFewest) {
      ASSERT_EQ(cost, TableDistance(old_lines, new_lines, Costs::kIndel));
    }
  }
}

}  // namespace
}  // namespace stemma
