#include "storage/table_merging.h"

#include <numeric>

#include "tests/support/check.h"
#include "tests/support/texts.h"

namespace stemma {
namespace {

TEST(TableMerging, TakesTheNewestTablesThatAreOfASize) {
  const TableRun run =
      ChooseTablesToMerge({1, 1, 3, 90, 500, 2000, 9000, 40000}, 64);
  EXPECT_EQ(run.begin, 0);
  EXPECT_EQ(run.end, 3);
  EXPECT_EQ(ChooseTablesToMerge({1, 1, 1}, 64).size(), 0);
}

TEST(TableMerging, BoundsTheTablesWhateverTheirSizes) {
  for (int seed = 0; seed < Seeds(40); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const auto most = random.Pick<size_t>({1, 2, 7, 64});
    std::vector<uint64_t> sizes;
    for (int write = 0; write < 500; ++write) {
      sizes.insert(sizes.begin(), uint64_t{1} << random.Between(10, 31));
      const TableRun run = ChooseTablesToMerge(sizes, most);
      if (run.size() > 0) {
        ASSERT_GT(run.size(), 1);
        ASSERT_LE(run.end, sizes.size());
        const auto begin = sizes.begin() + static_cast<int64_t>(run.begin);
        const auto end = sizes.begin() + static_cast<int64_t>(run.end);
        *begin = std::accumulate(begin, end, uint64_t{0});
        sizes.erase(begin + 1, end);
      }
      ASSERT_LE(sizes.size(), most);
    }
  }
}

}  // namespace
}  // namespace stemma
