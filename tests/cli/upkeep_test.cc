// `drop`, `gc`, `stats`, `backup` and `export git`.
#include "tests/support/cli.h"
#include "tests/support/texts.h"

namespace stemma {
namespace {

using testing::HasSubstr;
using UpkeepTest = CliTest;

TEST_F(UpkeepTest, GcErasesWhatWasDroppedAndKeepsWhatIsShared) {
  Random random(1);
  folder_.Write("big",
                "shared " + Utf8(random.Text(U"abcdefghijklmnop", 200'000)));
  folder_.Write("kept", "text");
  Ok({"commit", "big", "kept"});
  Ok({"edit", "kept", "--copy", "0:7", "--source", "big", "--at", "0"});
  Ok({"track", "kept", "--against", "big"});
  Ok({"track", "kept", "--against", "1"});
  EXPECT_EQ(Ok({"drop", "big"}),
            "dropped big, with 1 version; `stemma gc` frees the room\n");
  EXPECT_THAT(Error({"cat", "big"}), HasSubstr("there is no document \"big\""));
  EXPECT_THAT(Ok({"gc"}),
              testing::MatchesRegex(
                  "the store went from [0-9]{6} to [0-9]{4,5} bytes\n"));
  EXPECT_EQ(
      Shell("stemma stats | grep -v '^align\\|^disk'; stemma track --list\n"
            "stemma blame kept --by word; stemma commit big"),
      "format           2\ndocuments        1\nversions         2\n"
      "rules            1\ntext bytes       11\ntracked pairs    1\n"
      "kept\tkept@1\t7\n[(dropped)]shared [@1]text\nbig@1\n");
}

TEST_F(UpkeepTest, BlameEndsWhenADroppedParentsNameIsTakenByItsChild) {
  Commit("a", "one two");
  Commit("b", "one two three", {"--parent", "a@1"});
  Ok({"drop", "a"});
  Ok({"edit", "b", "--doc", "a", "--insert", "", "--at", "0"});
  EXPECT_EQ(Ok({"blame", "b", "--by", "word"}), "[@1]one two three\n");
}

TEST_F(UpkeepTest, ABackupIsAStoreThatSharesNoFile) {
  EXPECT_THAT(Error({"backup", "copy"}), HasSubstr("there is no store"));
  Commit("a", "one");
  EXPECT_EQ(Ok({"backup", "deep/copy"}), "deep/copy\n");
  Commit("a", "two");
  EXPECT_EQ(
      Shell("find deep -type f -links +1; stemma cat a --store deep/copy\n"
            "stemma commit a --store deep/copy"),
      "onea@2\n");
  EXPECT_EQ(Error({"backup", "deep"}),
            "error: deep exists, and is not an empty folder\n"
            "hint: give each backup a new folder\n");
  EXPECT_THAT(Error({"backup", ".stemma/db/x"}),
              HasSubstr("is inside the store"));
}

TEST_F(UpkeepTest, GitTakesAWholeHistoryAndGivesItBack) {
  const std::string name = "dir/ö \"b\".txt";
  Commit(name, "one",
         {"-m", "First\n\nWhy.", "--author", "Ann <a@example.com>", "--date",
          "2024-05-01"});
  Commit(name,
         std::string("\xFF\xFE"
                     "2\0",
                     4),
         {"--author", "<B\no"});
  Commit(name, std::string("\0\xFF", 2));
  Commit(name, "fork", {"--parent", "1"});
  Commit(name, "side", {"--parent", "1", "--branch", "main"});
  Ok({"tag", name + "@2", ".a b:c"});
  EXPECT_EQ(
      Shell(R"(git init -qb main repo; name='dir/ö "b".txt'
stemma export git "$name" | git -C repo fast-import --quiet; git -C repo fsck --strict
git -C repo for-each-ref --format '%(refname)'; git -C repo log -1 --format='%an %ae %aI %B' main~2
git -C repo show "fork-4:$name" "main_:$name"; stemma import git repo "$name" --doc back
for v in 1 2 3; do cmp <(stemma cat back@$v) <(stemma cat "$name@$v"); done)"),
      "refs/heads/fork-4\nrefs/heads/main\nrefs/heads/main_\nrefs/tags/_a_b_c\n"
      "Ann a@example.com 2024-05-01T00:00:00+00:00 "
      "First\n\nWhy.\nforksideback@3\n");
  EXPECT_THAT(Ok({"export", "git", name, "--json"}),
              HasSubstr(R"("exported":5,"base64":"ZmVhdHVy)"));
}

TEST_F(UpkeepTest, AStoreOfFormatOneOpensWholeAndCanBeWritten) {
  EXPECT_EQ(Shell("fixture='" STEMMA_SOURCE R"(/tests/fixtures/format-1'
tar xzf "$fixture.tar.gz"; bash "$fixture.bash" | diff - "$fixture.txt"
stemma gc > /dev/null; bash "$fixture.bash" | diff - "$fixture.txt"
stemma import trace trace.json --doc unfinished; stemma edit notes --delete 0:1 --against 1)"),
            "unfinished@3\nnotes@6\t53\n");
}

// It has snapshots with a summary and a list in parts, merges, a rename, a
// removal, a link, a dropped version, a tracked pair, packed text, and a merge
// that awaits its commit.
TEST_F(UpkeepTest, AStoreOfFormatTwoOpensWholeAndCanBeWritten) {
  EXPECT_EQ(Shell("fixture='" STEMMA_SOURCE R"(/tests/fixtures/format-2'
tar xzf "$fixture.tar.gz"; bash "$fixture.bash" | diff - "$fixture.txt"
stemma gc > /dev/null; bash "$fixture.bash" | diff - "$fixture.txt"
stemma restore . > /dev/null; echo Mended > notes.txt; stemma commit --json | grep -o '"snapshot".*'
stemma log notes.txt -n 1 --json | grep -o '"parents[^]]*]'
stemma edit rules.md --insert x --at 0 --against 1)"),
            "\"snapshot\":23,\"changed\":[\"notes.txt\"]}\n\"parents\":[17,16]"
            "\nrules.md@6\t23\n");
}

}  // namespace
}  // namespace stemma
