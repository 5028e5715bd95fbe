// Commits of files that are not read into memory, with tiny windows.
#include "core/base/utf8.h"
#include "tests/support/memory_symbols.h"
#include "tests/support/sample_store.h"
#include "tests/support/texts.h"
#include "versioning/text/input.h"
#include "versioning/upkeep/verify.h"

namespace stemma {
namespace {

// Notes how it is read.
class WatchedSource : public StringSource {
 public:
  using StringSource::StringSource;

  absl::StatusOr<std::string_view> Read(int64_t begin, int64_t end) override {
    EXPECT_TRUE(0 <= begin && begin <= end && end <= size());
    longest = std::max(longest, end - begin);
    total += end - begin;
    // A copy that the next read overwrites, as a file's buffer is.
    buffer_ = Must(StringSource::Read(begin, end));
    return buffer_;
  }

  int64_t longest = 0;
  int64_t total = 0;

 private:
  std::string buffer_;
};

ReviseOptions TinyWindows(Random& random) {
  return {.block_bytes = random.Between(1, 9),
          .min_kept_bytes = random.Between(1, 9),
          .min_moved_bytes = random.Between(1, 30),
          .streamed_bytes = random.Between(4, 100),
          .most_held_bytes = 0,
          .windows = {random.Between(2, 300), random.Pick({1, 4, 16})}};
}

TEST(LargeFile, IsSpelledExactlyInWholeCharacters) {
  for (int seed = 0; seed < Seeds(400); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const std::u32string alphabet = random.Alphabet();
    const std::u32string letters =
        random.AnyText(alphabet, random.Skewed(1500));
    const std::string text =
        Utf8(random.Mutate(letters, alphabet, random.Between(0, 8), 400));
    MemorySymbols store;
    Grammar grammar(&store, random.Pick({4, 9, 100}));
    const Symbol parent = grammar.Spell(Utf8(letters));
    WatchedSource source(text);
    const Symbol root =
        Must(Revise(grammar, parent, source, TinyWindows(random)));
    ASSERT_EQ(Must(Extract(grammar, root)), text);
    ASSERT_EQ(root == parent, text == Utf8(letters));
    Must(Stream(grammar, root, 0, root.size.bytes, [](std::string_view leaf) {
      EXPECT_TRUE(IsText(leaf));
      return absl::OkStatus();
    }));
  }
}

TEST(LargeFile, SharesWhatStayedOrMovedWithoutReadingMuchAtOnce) {
  constexpr int64_t kWindow = 4096;
  Random random(1);
  const auto fresh = [&](int64_t length) {
    return Utf8(random.Text(U"abcdefgh \n", length));
  };
  const std::string old = fresh(100'000);
  std::string scattered = old;
  for (size_t at = 0; at < old.size(); at += 500) scattered[at] = '!';
  const std::vector<std::pair<std::string, int64_t>> cases = {
      {"!" + old + "!", 2},
      {scattered, 200},
      {old.substr(0, 100) + old.substr(60'000), 0},
      {old.substr(0, 100) + old.substr(60'000, 20'000) + "!", 1},
      {old.substr(0, 50'000) + fresh(20'000) + old.substr(50'000), 20'000},
      {old.substr(70'000) + old.substr(0, 70'000), 0},
      {old + old, 0}};
  for (const auto& [text, added] : cases) {
    WatchedSource from(old);
    WatchedSource to(text);
    int64_t matched = 0;
    for (const Match& match :
         Must(WindowMatches(from, to, 16, {kWindow, 64}))) {
      matched += match.length;
    }
    EXPECT_LE(std::ssize(text) - matched, added + 64);
    EXPECT_LE(std::max(from.longest, to.longest), 2 * kWindow);
    EXPECT_LE(from.total + to.total, 4 * std::ssize(old + text));
  }
}

TEST(LargeFile, IsCommittedAsASmallOneIs) {
  const Folder folder;
  const StoreOptions options{.database = LocalDatabase(folder.path() / "s")};
  Must(Store::Update(options, Access::kCreate, [&](Store& store) {
    Random random(1);
    Lineage held = Must(Lineage::Of(store, "held"));
    Lineage streamed = Must(Lineage::Of(store, "streamed"));
    const std::u32string alphabet = U"ab é中\n";
    std::u32string letters = random.Text(alphabet, 600);
    for (int step = 0; step < 150; ++step) {
      SCOPED_TRACE(step);
      letters = random.Mutate(letters, alphabet, random.Between(0, 1), 50);
      const std::string bytes =
          random.Pick<std::string>({"", "", "", "\xEF\xBB\xBF", "\xFF\xFE"}) +
          Utf8(letters) + (random.OneIn(5) ? "\xC3" : "");
      folder.Write("file", bytes);
      EXPECT_EQ(Must(Committer(&store, &streamed, TinyWindows(random))
                         .CommitFile(folder.path() / "file", {})),
                Must(Committer(&store, &held).Commit(bytes, {})));
      const Content& ours = streamed.tip().version.content;
      EXPECT_EQ(ours.binary, held.tip().version.content.binary);
      EXPECT_EQ(ours.encoding, held.tip().version.content.encoding);
      FileSource file = Must(FileSource::Open(folder.path() / "file"));
      EXPECT_TRUE(Must(HasBytes(store.grammar(), ours, file)));
    }
    return absl::OkStatus();
  }));
  EXPECT_THAT(Must(Verify(*Must(Store::Read(options)))).damage,
              testing::IsEmpty());
}

TEST(LargeFile, ThatShrinksIsAnError) {
  const Folder folder;
  folder.Write("file", "some text");
  FileSource file = Must(FileSource::Open(folder.path() / "file"));
  std::filesystem::resize_file(folder.path() / "file", 4);
  EXPECT_THAT(std::string(file.Read(0, 9).status().message()),
              testing::HasSubstr("it shrank meanwhile"));
}

}  // namespace
}  // namespace stemma
