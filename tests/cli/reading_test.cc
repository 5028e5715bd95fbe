// `blame`, `log`, and the files on disk.
#include "tests/support/cli.h"

namespace stemma {
namespace {

using testing::HasSubstr;
using ReadingTest = CliTest;

TEST_F(ReadingTest, BlameFollowsMovesCopiesAndRewrapping) {
  const std::string cedar =
      "Cedar keeps the moths out of the winter chest, and it smells sweet.\n";
  Commit("t", "Alder trees grow beside the slow brown river.\n" + cedar,
         {"--date", "2024-01-01", "--author", "ann"});
  Commit("t", cedar + "Alder trees grow beside the wide brown river.\n",
         {"--date", "2024-01-02", "--author", "bo"});
  Commit("t", folder_.Read("t") + cedar);
  EXPECT_EQ(Ok({"blame", "t"}),
            "@1  2024-01-01  ann  1| " + cedar +
                "@2  2024-01-02  bo   2| Alder trees grow beside the wide "
                "brown river.\n@1  2024-01-01  ann  3| " +
                cedar);
  EXPECT_EQ(Shell("stemma cat t@2 | fold -sw 30 | sed 's/ $//' > t\n"
                  "stemma commit t; stemma blame t --by word"),
            "t@4\n[@1]Cedar keeps the moths out of\nthe winter chest, and it\n"
            "smells sweet.\nAlder trees grow beside the\n"
            "[@2]wide [@1]brown river.\n");
}

TEST_F(ReadingTest, BlameCrossesDocumentsAndCountsRetypedTextAsNew) {
  Commit("terms", "é shared");
  Commit("a", "one two");
  Ok({"edit", "a", "--copy", "0:2", "--source", "terms", "--at", "0"});
  Ok({"edit", "a", "--replace", "6:9", "--text", "two"});
  EXPECT_EQ(Ok({"blame", "a", "--by", "char"}), "[terms@1]é [@1]one [@3]two\n");
  EXPECT_EQ(
      Ok({"blame", "a@3[1:7]", "--json"}),
      R"({"spans":[{"start":1,"end":2,"version":1,"document":"terms","author":"tester"},)"
      R"({"start":2,"end":6,"version":1,"document":"a","author":"tester"},)"
      R"({"start":6,"end":7,"version":3,"document":"a","author":"tester"}]})"
      "\n");
  EXPECT_EQ(Error({"blame", "a", "--by", "page"}),
            "error: --by: \"page\" is not line, word or char\n");
}

TEST_F(ReadingTest, AnInsertedParagraphOwnsItsOwnFullStop) {
  const std::string first = "The first paragraph is long enough to keep.\n";
  const std::string last = "The last paragraph is long enough to keep, too.\n";
  Commit("a", first + last);
  Commit("a", first + "The middle is new.\n" + last);
  EXPECT_EQ(Ok({"blame", "a", "--by", "char"}),
            "[@1]" + first + "[@2]The middle is new.\n[@1]" + last);
}

TEST_F(ReadingTest, LogDrawsForksAndKeepsToItsLimits) {
  Commit("a", "one two", {"--date", "2024-01-01", "-m", "Start\n\nWhy."});
  Ok({"edit", "a", "--delete", "0:4", "--date", "2024-01-02", "--branch", "b"});
  Ok({"edit", "a", "--insert", "!", "--at", "7", "--date", "2024-01-03"});
  EXPECT_EQ(Ok({"log", "a", "--graph"}),
            "* a@3\t2024-01-03T00:00:00Z\t8 characters\t+1 -0\t93%\t"
            "(head, from 1)\n"
            "| * a@2\t2024-01-02T00:00:00Z\t3 characters\t+0 -4\t60%\t(b)\n"
            "|/\n"
            "* a@1\t2024-01-01T00:00:00Z\t7 characters\t+7 -0\t-\tStart\n");
  EXPECT_EQ(Ok({"log", "a", "--long", "--until", "2024-01-01"}),
            "a@1\nAuthor:   tester\nTime:     2024-01-01T00:00:00Z\n"
            "Length:   7 characters\nChanges:  +7 -0\n\n"
            "    Start\n    \n    Why.\n\n");
  EXPECT_EQ(Shell("stemma log a --since 2024-01-02 | cut -f1\n"
                  "stemma log a@b -n 5 | cut -f1"),
            "a@3\na@2\na@2\na@1\n");
  EXPECT_THAT(Error({"log", "a", "--since", "May"}),
              HasSubstr("--since: \"May\" is not a time"));
}

TEST_F(ReadingTest, AFolderIsCommittedWholeOrNotAtAll) {
  folder_.Write("book/1 one", "1");
  folder_.Write("book/part/два", "2");
  folder_.Write("book/.hidden", "3");
  EXPECT_THAT(Error({"commit", "book", "gone"}), HasSubstr("cannot read gone"));
  EXPECT_EQ(Ok({"commit", "book"}), "book/1 one@1\nbook/part/два@1\n");
  folder_.Write("book/1 one", "changed");
  EXPECT_EQ(Ok({"commit", ".", "--json"}),
            R"({"documents":[{"document":"book/1 one","version":2},)"
            R"({"document":"book/part/два","version":1}],)"
            R"("snapshot":2,"changed":["book/1 one"]})"
            "\n");
}

TEST_F(ReadingTest, RestoreNeverLosesUnsavedChanges) {
  Commit("a", "first");
  Commit("a", "second");
  Commit("d/b", "b");
  Commit("c", "c");
  EXPECT_EQ(Shell("rm -r d; stemma restore a@1; stemma status"),
            "a@1\nmodified\ta\nunchanged\tc\nmissing\td/b\n");
  EXPECT_EQ(folder_.Read("a"), "first");
  folder_.Write("a", "unsaved");
  EXPECT_THAT(Error({"restore", "a"}),
              HasSubstr("has changes that no version holds\nhint: `stemma "
                        "commit` saves them, and --force discards them\n"));
  EXPECT_EQ(Shell("stemma restore a -f; stemma restore d/b; cat a d/b"),
            "a@2\nd/b@1\nsecondb");
}

TEST_F(ReadingTest, RestoreStaysInTheWorkingFolder) {
  for (const char* name : {"../up", "/abs", "a/../../up"}) {
    EXPECT_THAT(Error({"commit", "-", "--doc", name}),
                HasSubstr("cannot name a document"));
  }
  EXPECT_EQ(Shell(R"(mkdir outside work; cd work
ln -s ../outside link; ln -s ../outside/new dangling
for name in link/f dangling .stemma/format; do
  echo x | stemma commit - --doc $name > /dev/null
  stemma restore $name -f 2>&1 | grep -c 'leads out' || true
done; ls ../outside; cat dangling)"),
            "1\n0\n1\nx\n");
}

}  // namespace
}  // namespace stemma
