#include "core/match/match.h"

#include "core/grammar/build.h"
#include "core/grammar/read.h"
#include "core/grammar/revise.h"
#include "core/grammar/shared.h"
#include "tests/support/check.h"
#include "tests/support/memory_symbols.h"
#include "tests/support/texts.h"

namespace stemma {
namespace {

void CheckMatches(const std::string& from, const std::string& to,
                  const std::vector<Match>& matches, bool chain) {
  Match last;
  for (const Match& match : matches) {
    ASSERT_GT(match.length, 0);
    ASSERT_GE(match.to, last.to_end());
    ASSERT_GE(match.from, chain ? last.from_end() : 0);
    ASSERT_LE(match.from_end(), std::ssize(from));
    ASSERT_EQ(from.substr(match.from, match.length),
              to.substr(match.to, match.length));
    last = match;
  }
}

TEST(Matches, AreTrueAndInOrder) {
  for (int seed = 0; seed < 500; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const std::u32string alphabet = random.Alphabet();
    const std::u32string letters =
        random.AnyText(alphabet, random.Skewed(1500));
    const std::string from = Utf8(letters);
    const std::string to =
        Utf8(random.Mutate(letters, alphabet, random.Between(0, 8), 200));
    const std::vector<Match> hashed =
        HashMatches(from, to, random.Between(1, 17));
    CheckMatches(from, to, hashed, /*chain=*/false);
    CheckMatches(from, to, LongestChain(hashed), /*chain=*/true);

    MemorySymbols store;
    Grammar grammar(&store, random.Pick({2, 9, 100}));
    const Symbol old = grammar.Spell(from);
    const Symbol revised = Must(Revise(
        grammar, old, from, to,
        {random.Between(1, 9), random.Between(1, 9), random.Between(1, 30)}));
    ASSERT_EQ(Must(Extract(grammar, revised)), to);
    const std::vector<Match> shared = Must(SharedMatches(
        grammar, {old, 0, old.size.bytes},
        {revised, random.Skewed(revised.size.bytes), revised.size.bytes},
        random.Pick({5, 100'000})));
    CheckMatches(from, to, shared, /*chain=*/false);
    CheckMatches(from, to, LongestChain(shared), /*chain=*/true);
  }
}

TEST(Matches, ChainPrefersTheLongerOfTwoCrossingBlocks) {
  const std::vector<Match> crossing = {
      {0, 0, 5}, {50, 5, 10}, {5, 15, 40}, {42, 60, 9}};
  EXPECT_THAT(
      LongestChain(crossing),
      testing::ElementsAre(Match{0, 0, 5}, Match{5, 15, 40}, Match{45, 63, 6}));
}

TEST(Revise, StoresOnlyWhatIsNewEvenInOneLongLine) {
  MemorySymbols store;
  Grammar grammar(&store);
  Random random(3);
  const std::string from = Utf8(random.Text(U"abcdefgh", 400'000));
  const Symbol old = grammar.Persist(grammar.Spell(from));
  const size_t old_rules = store.rules.size();
  // An insertion, a deletion, and a block moved to the end.
  const std::string to = from.substr(0, 1000) + "NEW" +
                         from.substr(1000, 99'000) +
                         from.substr(150'000, 100'000) + from.substr(250'500) +
                         from.substr(100'000, 50'000);
  const Symbol revised = grammar.Persist(Must(Revise(grammar, old, from, to)));
  EXPECT_EQ(Must(Extract(grammar, revised)), to);
  EXPECT_EQ(store.text.substr(from.size()), "NEW");
  EXPECT_LT(store.rules.size() - old_rules, 60);

  store.bytes_read = 0;
  int64_t shared = 0;
  for (const Match& match :
       Must(SharedMatches(grammar, {old, 0, old.size.bytes},
                          {revised, 0, revised.size.bytes}, 1000))) {
    shared += match.length;
  }
  EXPECT_EQ(shared, std::ssize(to) - 3);
  EXPECT_EQ(store.bytes_read, 0);
}

}  // namespace
}  // namespace stemma
