#include "core/changes/diff_stat.h"
#include "core/changes/line_diff.h"
#include "core/changes/word_trace.h"
#include "tests/support/check.h"
#include "tests/support/memory_symbols.h"
#include "tests/support/texts.h"

namespace stemma {
namespace {

// Throws unless the text between the changes is equal within `box`.
void CheckChanges(const std::string& from, const std::string& to,
                  const Box& box, Changes changes) {
  for (Box& change : changes) {
    change = {
        {change.begin.from - box.begin.from, change.begin.to - box.begin.to},
        {change.end.from - box.begin.from, change.end.to - box.begin.to}};
  }
  CheckedCost(Bytes(from.substr(box.begin.from, box.rows())),
              Bytes(to.substr(box.begin.to, box.columns())), changes);
}

TEST(WordTrace, WhatItLeavesAloneOrTransfersIsEqual) {
  int64_t transfers = 0;
  for (int seed = 0; seed < Seeds(400); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const auto alphabet =
        random.Pick<std::u32string>({U"ab \n", U"abcdefgé中  \n", U"abcde. "});
    const std::u32string letters =
        random.AnyText(alphabet, random.Between(0, 500));
    const std::string from = Utf8(letters);
    const std::string to =
        Utf8(random.Mutate(letters, alphabet, random.Between(0, 5), 200));
    MemorySymbols store;
    Grammar grammar(&store, 7);
    const Symbol old_root = grammar.Spell(from);
    const Symbol new_root = grammar.Spell(to);
    const Changes lines =
        Must(DiffLines(
                 grammar, old_root, new_root, {},
                 random.Pick({LineSearch::kFewest, LineSearch::kNearChanges})))
            .changes;
    const auto tracer = Must(WordTracer::Make(
        &grammar, {.least_moved_bytes = 12,
                   .least_copied_bytes = 20,
                   .most_worded_bytes = random.Pick({8, 1 << 20})}));
    const WordDiff diff = Must(tracer->Trace(old_root, new_root, lines));
    CheckChanges(from, to, {{}, {std::ssize(from), std::ssize(to)}},
                 diff.changes);
    for (const Transfer& transfer : diff.transfers) {
      CheckChanges(from, to, transfer.box, transfer.edits);
      ++transfers;
    }
  }
  EXPECT_GT(transfers, 20);
}

TEST(DiffStat, IsThatOfSomeScript) {
  for (int seed = 0; seed < Seeds(400); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const std::u32string alphabet = random.Alphabet();
    const std::u32string from = random.AnyText(alphabet, random.Skewed(400));
    const std::u32string to =
        random.Mutate(from, alphabet, random.Between(0, 4), 50);
    MemorySymbols store;
    Grammar grammar(&store, 7);
    const DiffStat diff_stat =
        Must(CountChanges(grammar, grammar.Spell(Utf8(from)),
                          grammar.Spell(Utf8(to)), Unit::kChar));
    ASSERT_EQ(diff_stat.added - diff_stat.removed,
              std::ssize(to) - std::ssize(from));
    ASSERT_GE(diff_stat.added + diff_stat.removed,
              TableDistance(from, to, Costs::kIndel));
    ASSERT_LE(diff_stat.added, std::ssize(to));
    ASSERT_EQ(diff_stat == DiffStat(), from == to);
  }
}

}  // namespace
}  // namespace stemma
