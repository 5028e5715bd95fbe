// The working folder as a unit: snapshots, and the commands that take them.
#include "tests/support/git.h"

namespace stemma {
namespace {

using testing::HasSubstr;

class FolderTest : public GitTest {
 protected:
  // Snapshot 1 has a, d/b and d/c. Snapshot 2 changes a, renames d/b, removes
  // d/c and adds the executable x.
  void MakeTwoSnapshots() const {
    Shell(R"(mkdir d; echo one > a; seq 100 > d/b; echo sea > d/c
stemma commit -m First --date 2024-05-01 --author Ann
echo two >> a; mv d/b e; echo more >> e; rm d/c; echo run > x; chmod +x x
stemma commit . -m Second --date 2024-06-01 --author Bo)");
  }

  std::string OnATerminal(const std::string& command) const {
    return Shell("NO_COLOR=1 PAGER=cat script -qec '" + command +
                 "' /dev/null < /dev/null | tr -d '\\r'");
  }
};

TEST_F(FolderTest, ACommitRecordsASnapshotOnlyIfSomethingChanged) {
  MakeTwoSnapshots();
  EXPECT_EQ(Ok({"commit", "--json"}),
            R"({"documents":[{"document":"a","version":2},)"
            R"({"document":"e","version":2},{"document":"x","version":1}],)"
            R"("snapshot":2,"changed":[]})"
            "\n");
  EXPECT_EQ(Notes({"commit"}), "note: nothing has changed since .@2\n");
  EXPECT_EQ(Commit("a", "alone"), "a@3\n");
  EXPECT_THAT(Ok({"commit", "--json"}),
              HasSubstr(R"("snapshot":3,"changed":["a"])"));
  EXPECT_EQ(Shell("chmod -x x; stemma status x; stemma commit x .; stemma "
                  "diff .@3 .@4"),
            "modified\tx\nx@1\na@3\ne@2\n"
            "diff --git a/x b/x\nold mode 100755\nnew mode 100644\n");
}

TEST_F(FolderTest, ACommitOfAPartLeavesTheRestOfTheSnapshot) {
  MakeTwoSnapshots();
  EXPECT_EQ(Shell(R"(mkdir -p d; echo new > d/n; rm a; echo later >> e
stemma commit d; stemma diff .@2 .@3 --stat; stemma status)"),
            "d/n@1\nnew       d/n: lines +1 -0\n1 file, lines +1 -0\n"
            "missing\ta\nunchanged\td/n\nmodified\te\nunchanged\tx\n");
}

TEST_F(FolderTest, ACommitOnABranchLeavesTheHeadSnapshot) {
  MakeTwoSnapshots();
  EXPECT_EQ(
      Shell(R"(echo draft > a; rm x; stemma commit --branch draft
stemma diff . --stat | tail -1; stemma restore .; cat a x; stemma restore .@draft; ls)"),
      "a@3\ne@2\n2 files, lines +1 -3\n.@2\none\ntwo\nrun\n.@3\na\nd\ne\n");
}

TEST_F(FolderTest, ADocumentThatNeverHadAFileIsNeitherRemovedNorRenamed) {
  EXPECT_EQ(Shell(R"(seq 50 | stemma commit - --doc virtual; seq 50 > real
stemma commit .; stemma status)"),
            "virtual@1\nreal@1\nunchanged\treal\nmissing\tvirtual\n");
}

TEST_F(FolderTest, StatusListsNewFilesButNotIgnoredOnes) {
  MakeTwoSnapshots();
  Shell(R"(mkdir -p d build; touch d/new d/old.log build/o .hidden .shown
ln -s a link; printf '*.log\nbuild/\n!.shown\na\n' > .stemmaignore; echo 3 >> a)");
  EXPECT_EQ(
      Ok({"status"}),
      "new\t.shown\nmodified\ta\nnew\td/new\nunchanged\te\nunchanged\tx\n");
  EXPECT_THAT(Ok({"status", "--json"}),
              HasSubstr(R"("unchanged"}],"new":[".shown","d/new"]})"));
  EXPECT_EQ(Ok({"status", "x", "d"}), "unchanged\tx\nnew\td/new\n");
  EXPECT_EQ(Ok({"commit"}), ".shown@1\na@3\nd/new@1\ne@2\nx@1\n");
}

TEST_F(FolderTest, AChangeThatKeepsTheSizeAndTheTimeIsSeen) {
  EXPECT_EQ(
      Shell(R"(echo 0 > a; touch -d 2020-01-01 a; sleep 0.03; stemma commit
test -s .stemma/files
for i in 1 2 3 4 5; do
  echo $i > a; touch -d 2020-01-01 a; stemma status; stemma commit > /dev/null
done | uniq -c
sleep 0.03; stemma status; echo junk > .stemma/files; stemma status; stemma cat a)"),
      "a@1\n      5 modified\ta\nunchanged\ta\nunchanged\ta\n5\n");
}

TEST_F(FolderTest, AnEditIsSeenThoughTheFileStaysTheSame) {
  EXPECT_EQ(Shell(R"(echo 0 > a; sleep 0.03; stemma commit
stemma edit a --insert x --at 0; stemma status; stemma commit; stemma status)"),
            "a@1\na@2\nmodified\ta\na@2\nmodified\ta\n");
}

TEST_F(FolderTest, SnapshotsHaveNamesLikeVersions) {
  MakeTwoSnapshots();
  EXPECT_EQ(Ok({"tag", ".@1", "draft", "--json"}),
            "{\"snapshot\":1,\"tag\":\"draft\"}\n");
  for (const char* name :
       {".@1", ".@draft", ".@head~1", ".@2^", "HEAD~1", ".@2024-05-31"}) {
    EXPECT_EQ(Ok({"tag", name, "draft"}), ".@1\n") << name;
  }
  EXPECT_THAT(Error({"tag", ".", "draft"}), HasSubstr("already names .@1"));
  EXPECT_THAT(Error({"tag", ".", "t", "--expect", "1"}),
              HasSubstr("has moved"));
  for (const char* name :
       {".@0", ".@3", ".@1~1", ".@x", ".@2024-01-01", ".@"}) {
    EXPECT_THAT(Error({"restore", name}), HasSubstr("there is no snapshot"));
  }
}

TEST_F(FolderTest, LogListsTheSnapshotsAndWhatEachChanged) {
  MakeTwoSnapshots();
  EXPECT_EQ(Ok({"log"}),
            ".@2\t2024-06-01T00:00:00Z\tBo\t4 changes\t(head) Second\n"
            ".@1\t2024-05-01T00:00:00Z\tAnn\t3 changes\tFirst\n");
  EXPECT_THAT(
      Ok({"log", ".", "--json"}),
      testing::StartsWith(
          R"({"snapshots":[{"snapshot":2,"time":"2024-06-01T00:00:00Z",)"
          R"("author":"Bo","message":"Second","changed":["a","d/c","e","x"])"));
  EXPECT_THAT(Ok({"show", "HEAD"}),
              testing::EndsWith("modified  a\nremoved   d/c\n"
                                "renamed   d/b -> e\nnew       x\n"));
  EXPECT_THAT(Ok({"log", "-p", "-n", "1"}),
              HasSubstr(Ok({"diff", ".@1", ".@2"})));
  EXPECT_THAT(Ok({"log", ".@1", "--stat"}),
              HasSubstr("3 files, lines +102 -0"));
}

TEST_F(FolderTest, SearchCoversTheHeadsASnapshotOrAllVersions) {
  MakeTwoSnapshots();
  EXPECT_EQ(Shell("stemma search more . -k 2 | cut -d: -f1 | uniq"),
            "e@2\na@2\n");
  EXPECT_EQ(Stemma({"search", "sea", "."}).status, 1);
  EXPECT_EQ(Ok({"search", "sea", ".@1", "--json"}),
            R"({"hits":[{"document":"d/c","start":0,"end":3,"distance":0,)"
            R"("versions":[[1,1]]}]})"
            "\n");
  EXPECT_EQ(Shell("stemma search sea . --history --starts; stemma search one . "
                  "--history --count"),
            "d/c@1\t0\n2\n");
}

TEST_F(FolderTest, RestoreGoesBackAndForth) {
  MakeTwoSnapshots();
  const std::string list = "; find * -type f -printf '%p %m %s\\n' | sort";
  EXPECT_EQ(Shell("umask 22; echo mine > n; stemma restore .@1" + list),
            ".@1\na 644 4\nd/b 644 292\nd/c 644 4\nn 644 5\n");
  EXPECT_EQ(Shell("umask 22; stemma restore .; ls -d *" + list),
            ".@2\na\ne\nn\nx\na 644 8\ne 644 297\nn 644 5\nx 755 4\n");
  EXPECT_EQ(Shell("rm x; stemma restore x; test -x x"), "x@1\n");
}

TEST_F(FolderTest, RestoreKeepsWhatNoVersionHolds) {
  MakeTwoSnapshots();
  for (const char* name : {"a", "x", "d/c"}) {
    folder_.Write(name, "unsaved");
    EXPECT_THAT(Error({"restore", ".@1"}),
                HasSubstr(name + std::string(" has changes that no version")));
    Shell("stemma restore .@1 --force; stemma restore .@2");
  }
  Shell("rm a; mkdir a; echo mine > a/f");
  EXPECT_THAT(Error({"restore", ".@1", "-f"}),
              HasSubstr("no version holds a/f"));
  EXPECT_EQ(Shell("stemma commit; stemma restore .@1; cat a; stemma restore ."
                  "; cat a/f"),
            "a/f@1\ne@2\nx@1\n.@1\none\n.@3\nmine\n");
}

TEST_F(FolderTest, RestoreNeverWritesThroughALink) {
  EXPECT_EQ(
      Shell(R"(mkdir -p outside work/d; echo out | tee outside/a > outside/b
cd work; echo in | tee a h > d/b; stemma commit > /dev/null
rm -r a d h; ln -s ../outside/a a; ln -s ../outside d; ln ../outside/a h
stemma restore . 2>&1 | head -1; stemma rm d/b -f 2>&1 | grep -c 'cannot open'
stemma restore . --force; cat a d/b h ../outside/*; find . -type l)"),
      "error: a, d, h have changes that no version holds\n1\n"
      ".@1\nin\nin\nin\nout\nout\n");
}

TEST_F(FolderTest, MvTakesTheHistoryAndTrackedPairsAlong) {
  MakeTwoSnapshots();
  EXPECT_EQ(Shell(R"(stemma track a --against 1 > /dev/null; stemma mv a f/g
stemma cat f/g@1; stemma track --list; stemma diff; stemma mv f h; stemma mv e h
stemma commit; ls h)"),
            "f/g@2\none\nf/g\tf/g@1\t4\n"
            "diff --git a/a b/f/g\nrename from a\nrename to f/g\n"
            "h/g@2\nh/e@2\nh/e@2\nh/g@2\nx@1\ne\ng\n");
  EXPECT_THAT(Error({"cat", "a"}), HasSubstr("hint: it is now \"h/g\""));
  EXPECT_THAT(Error({"mv", "x", "h/g"}), HasSubstr("already a document"));
  folder_.Write("mine", "");
  EXPECT_THAT(Error({"mv", "x", "mine"}), HasSubstr("already exists"));
  for (const char* target : {"../out", ".stemma/x", "h/deeper"}) {
    EXPECT_THAT(Error({"mv", "h", target}), HasSubstr("cannot be moved"));
  }
}

TEST_F(FolderTest, RmKeepsTheHistoryAndFreesTheName) {
  MakeTwoSnapshots();
  folder_.Write("e", "unsaved");
  EXPECT_THAT(Error({"rm", "a", "e"}), HasSubstr("e has changes"));
  EXPECT_EQ(Shell(R"(stemma rm a e -f; stemma status; stemma cat a@1
echo again > a; stemma mv x e; stemma commit; stemma cat e~removed@1 | wc -l
stemma gc > /dev/null; stemma restore .@2; cat a; wc -l < e; stemma verify)"),
            "removed a\nremoved e\nunchanged\tx\none\ne@1\na@3\ne@1\n100\n"
            ".@2\none\ntwo\n101\nok: 4 documents, 7 versions\n");
}

TEST_F(FolderTest, ADroppedDocumentLeavesTheSnapshots) {
  MakeTwoSnapshots();
  for (const char* command : {"stemma drop e; rm e", "stemma gc"}) {
    Shell(command);
    EXPECT_EQ(Shell("stemma diff .@1 .@2 --stat | tail -1; stemma restore .@1;"
                    "ls d; stemma verify"),
              "3 files, lines +2 -1\n.@1\nc\nok: 3 documents, 4 versions\n");
  }
}

TEST_F(FolderTest, NamesMayStartInTheCurrentFolder) {
  EXPECT_EQ(Shell(R"(mkdir d; echo top > a; echo inner > d/a; echo bee > d/b
stemma commit > /dev/null; cd d; stemma cat a; stemma cat ./a; stemma cat b@1
stemma cat d/b; stemma distance ../a@1 ./a@1; stemma mv b c; stemma restore c@1)"),
            "top\ninner\nbee\nbee\n5\nd/c@1\nd/c@1\n");
}

TEST_F(FolderTest, OnATerminalOnlyChangesAreListed) {
  MakeTwoSnapshots();
  Shell("mv e f; echo > g; rm x");
  EXPECT_EQ(OnATerminal("stemma status"),
            "missing   e\nnew       f\nnew       g\nmissing   x\n"
            "1 document unchanged\n");
  EXPECT_EQ(OnATerminal("stemma commit"),
            "renamed   e -> f\nnew       g\nremoved   x\n"
            "snapshot .@3, with 3 changes\n");
}

}  // namespace
}  // namespace stemma
