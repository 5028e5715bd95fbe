// Finding renames, and trusting a file's stat.
#include <set>

#include "tests/support/check.h"
#include "tests/support/folder.h"
#include "tests/support/texts.h"
#include "versioning/folder/renames.h"
#include "versioning/folder/stat_cache.h"

namespace stemma {
namespace {

FileSketch SketchOf(const std::string& path, std::string_view text) {
  return Must(SketchFile(path, [&](TextSink sink) {
    Must(sink(text.substr(0, text.size() / 3)));
    return sink(text.substr(text.size() / 3));
  }));
}

double PlainResemblance(std::string_view a, std::string_view b) {
  std::set<std::string_view> first;
  std::set<std::string_view> second;
  for (size_t i = 0; i + 12 <= a.size(); ++i) first.insert(a.substr(i, 12));
  for (size_t i = 0; i + 12 <= b.size(); ++i) second.insert(b.substr(i, 12));
  double shared = 0;
  for (const std::string_view run : first) {
    shared += second.contains(run) ? 1 : 0;
  }
  return 2 * shared / static_cast<double>(first.size() + second.size());
}

TEST(RenamesTest, ASampleResemblesAsTheWholeTextDoes) {
  Random random(1);
  const auto prose = [&](int64_t length) {
    return Utf8(random.Text(U"abcdefgh 字é\n", length));
  };
  for (const int64_t length : {20, 60, 500, 3000}) {
    for (const int64_t other : {int64_t{0}, length / 4, length, 2 * length}) {
      const std::string kept = prose(length);
      const std::string a = prose(other / 2) + kept;
      const std::string b = kept + prose(other);
      const bool sampled = std::max(a.size(), b.size()) > 256;
      EXPECT_NEAR(Resemblance(SketchOf("a", a), SketchOf("b", b)),
                  PlainResemblance(a, b), sampled ? 0.1 : 1e-9);
    }
  }
}

TEST(RenamesTest, EditedFilesFindTheirOriginsDespiteASharedHeader) {
  Random random(2);
  const auto prose = [&](int64_t length) {
    return Utf8(random.Text(U"abcdefghijklmnop ", length));
  };
  const std::string header = prose(100);
  constexpr size_t kFiles = 60;
  std::vector<FileSketch> gone;
  std::vector<FileSketch> arrived(kFiles);
  std::set<std::pair<size_t, size_t>> expected;
  for (size_t i = 0; i < kFiles; ++i) {
    const std::string text = header + prose(400);
    gone.push_back(SketchOf("old" + std::to_string(i), text));
    const size_t to = kFiles - 1 - i;
    arrived[to] =
        SketchOf("new", i % 3 == 0 ? header + prose(400) : text + prose(80));
    if (i % 3 != 0) expected.emplace(i, to);
  }
  EXPECT_THAT(MatchRenames(gone, arrived),
              testing::UnorderedElementsAreArray(expected));
}

TEST(RenamesTest, EqualFilesKeepTheirLastPartAndEmptyOnesNeedTo) {
  EXPECT_THAT(
      MatchRenames({SketchOf("d/a", "x"), SketchOf("d/b", "x"),
                    SketchOf("d/c", ""), SketchOf("d/e", "")},
                   {SketchOf("z", "x"), SketchOf("a", "x"), SketchOf("y", ""),
                    SketchOf("e", "")}),
      testing::UnorderedElementsAre(testing::Pair(0, 1), testing::Pair(1, 0),
                                    testing::Pair(3, 3)));
}

TEST(StatCacheTest, AFileIsTrustedOnlyOnceItsClockHasTicked) {
  constexpr int64_t kSecond = 1'000'000'000;
  EXPECT_FALSE(IsSettled(kSecond + 7, kSecond + 4'000'007));
  EXPECT_TRUE(IsSettled(kSecond + 7, kSecond + 20'000'007));
  EXPECT_FALSE(IsSettled(kSecond, 2 * kSecond + 7));
  EXPECT_TRUE(IsSettled(kSecond, 3 * kSecond + 7));
  EXPECT_FALSE(IsSettled(9 * kSecond + 7, kSecond));
}

TEST(StatCacheTest, ItHoldsOnlyForItsStoreEpochVersionAndStat) {
  const Folder folder;
  const StoreIdentity identity{{1, 2}, 3};
  const FileStat settled{.signature = 7, .settled = true};
  const FileStat racy{.signature = 8};
  StatCache first(folder.path(), identity);
  first.Remember(settled, {5, 1});
  first.Remember(racy, {6, 1});
  first.Save(identity);
  const StatCache second(folder.path(), identity);
  EXPECT_TRUE(second.Holds(settled, {5, 1}));
  EXPECT_FALSE(second.Holds(settled, {5, 2}));
  EXPECT_FALSE(second.Holds(racy, {5, 1}));
  EXPECT_FALSE(second.Holds(racy, {6, 1}));
  EXPECT_FALSE(StatCache(folder.path(), {{1, 2}, 4}).Holds(settled, {5, 1}));
  EXPECT_FALSE(StatCache(folder.path(), {{1, 9}, 3}).Holds(settled, {5, 1}));
}

}  // namespace
}  // namespace stemma
