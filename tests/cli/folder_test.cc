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
stemma diff . --stat | tail -1; stemma restore .@head; cat a x; stemma restore .@draft; ls)"),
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
            ".\na\ne\nn\nx\na 644 8\ne 644 297\nn 644 5\nx 755 4\n");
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
            "a/f@1\ne@2\nx@1\n.@1\none\n.\nmine\n");
}

TEST_F(FolderTest, RestoreNeverWritesThroughALink) {
  EXPECT_EQ(
      Shell(R"(mkdir -p outside work/d; echo out | tee outside/a > outside/b
cd work; echo in | tee a h > d/b; stemma commit > /dev/null
rm -r a d h; ln -s ../outside/a a; ln -s ../outside d; ln ../outside/a h
stemma restore . 2>&1 | head -1; stemma rm d/b -f 2>&1 | grep -c 'cannot open'
stemma restore . --force; cat a d/b h ../outside/*; find . -type l)"),
      "error: a, d, h have changes that no version holds\n1\n"
      ".\nin\nin\nin\nout\nout\n");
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

TEST_F(FolderTest, RestoreOfAFolderWritesItsHeadsAndNothingBesideIt) {
  EXPECT_EQ(
      Shell(R"(mkdir d e; echo 1 | tee a d/b > e/c; stemma commit > /dev/null
echo 2 > d/b; echo 1 > d/n; stemma commit d/b d/n > /dev/null
echo mine | tee a > d/b; rm -r e d/n; cd d; stemma restore . --force; cd ..
cat a d/*; stemma restore e; cat e/c)"),
      ".\nmine\n2\n1\ne\n1\n");
  EXPECT_EQ(Ok({"restore", ".@1", "d", "--json"}),
            R"({"snapshot":1,"written":["d/b"],"removed":["d/n"]})"
            "\n");
  EXPECT_THAT(Error({"restore", "."}), HasSubstr("a has changes"));
  EXPECT_THAT(Error({"restore", ".@1", "d/n"}), HasSubstr("has nothing at"));
  EXPECT_THAT(Error({"restore", ".@1", ".."}), HasSubstr("is not in the"));
  EXPECT_THAT(Error({"restore", ".@1", "", "-f"}), HasSubstr("is not in the"));
}

TEST_F(FolderTest, RestoreLeavesAFileThatRmLeft) {
  EXPECT_EQ(Shell(R"({ echo 1 > a; echo key > .env; stemma commit . .env
stemma rm --cached .env; stemma commit; stemma restore .; stemma restore .@2; } > /dev/null
cat .env)"),
            "key\n");
}

TEST_F(FolderTest, RestoreSaysWhatItLeavesOutOrUnfinished) {
  Shell(R"(echo one > a; stemma commit; echo two > a; stemma commit a --branch b
echo three > a; stemma commit; stemma merge a@b || true; echo | stemma commit - --doc a/b)");
  EXPECT_THAT(Notes({"restore", ".", "-f"}),
              testing::AllOf(HasSubstr("left out a/b"),
                             HasSubstr("a is still being merged")));
}

TEST_F(FolderTest, RmAndMvTakeNoOtherDocumentThanTheOneThatIsNamed) {
  Shell(
      "mkdir d; echo 1 > a; echo 2 > a@1; echo 3 > b; stemma commit; echo 4 > "
      "d/b");
  EXPECT_THAT(Error({"rm", "b@1"}), HasSubstr("is a version"));
  EXPECT_THAT(Error({"mv", "b@head", "c"}), HasSubstr("is a version"));
  EXPECT_THAT(Error({"rm", "-r", ""}), HasSubstr("there is no document"));
  EXPECT_EQ(Shell("stemma rm a@1; cd d; ! stemma rm b 2>&1; ls .. ."),
            "removed a@1\nerror: there is no document "
            "\"d/b\"\n.:\nb\n\n..:\na\nb\nd\n");
  EXPECT_THAT(Notes({"status"}),
              HasSubstr("1 document: the rename or removal"));
  EXPECT_THAT(Notes({"export", "git"}),
              HasSubstr("1 document: the rename or removal"));
  EXPECT_THAT(Notes({"commit"}), HasSubstr(".@2 has 0 renames and 1 removal"));
}

TEST_F(FolderTest, MvTakesSeveralDocumentsOrNone) {
  Shell("mkdir d; echo 1 > a; echo 2 > d/a; echo 3 > b; stemma commit");
  EXPECT_THAT(Error({"mv", "a", "b", "c"}), HasSubstr("need a folder"));
  EXPECT_THAT(Error({"mv", "b", "a", "d/a", "e/"}),
              HasSubstr("cannot move d/a"));
  EXPECT_EQ(Shell("stemma mv a b e/; cat e/a e/b"), "e/a@1\ne/b@1\n1\n3\n");
}

TEST_F(FolderTest, ARenameIsFoundOfAFileThatWasCommittedAlone) {
  EXPECT_EQ(Shell("seq 50 > a; stemma commit a; mv a b; echo 51 >> b; stemma "
                  "commit; stemma ls | wc -l"),
            "a@1\nb@2\n1\n");
}

TEST_F(FolderTest, ARemovedFileThatComesBackKeepsItsOwnHistory) {
  EXPECT_EQ(
      Shell(
          R"({ seq 50 > a; seq 51 > b; stemma commit; rm a; stemma commit; } > /dev/null
seq 50 > a; rm b; stemma commit; stemma ls | cut -f1,5)"),
      "a@1\na\nb\tremoved\n");
}

TEST_F(FolderTest, ARestoreFromBeforeARenameAndARewriteKeepsTheHistory) {
  EXPECT_EQ(
      Shell(R"({ seq 50 > a; seq 100 150 | iconv -t UTF-16 > u; stemma commit
stemma mv a b; stemma mv u v; echo new > b; echo other | iconv -t UTF-16 > v; stemma commit
stemma restore .@1; } > /dev/null; seq 50 | tr 1 x > c; stemma commit; stemma ls | wc -l)"),
      "a@3\nc@1\nu@3\n3\n");
}

TEST_F(FolderTest, AnIgnoreFileMayHaveAnyLineEndsAndAMark) {
  Shell("echo 1 > a; stemma commit; touch é.log kept.log b");
  for (const char* filter : {"cat", "sed 's/$/\\r/'", R"(tr '\n' '\r')",
                             "iconv -f UTF-8 -t UTF-16"}) {
    EXPECT_EQ(Shell(R"(printf '# Logs\n*.log\n!kept.log\nb\n' | )" +
                    std::string(filter) + " > .stemmaignore; stemma status"),
              "unchanged\ta\nnew\tkept.log\n")
        << filter;
  }
}

TEST_F(FolderTest, StatusGivesAnyFileOneLine) {
  Shell("echo 1 > a; stemma commit");
  folder_.Write("b\nc\td", "");
  EXPECT_EQ(Ok({"status"}), "unchanged\ta\nnew\tb\\x0ac\\x09d\n");
}

TEST_F(FolderTest, ADiffOfSnapshotsTakesAPath) {
  MakeTwoSnapshots();
  EXPECT_EQ(Shell(R"(rm a; for words in '.@2 a' '.@2 d' '.@2 d/c' a; do
stemma diff .@1 $words --stat | sed '$d'; done)"),
            "modified  a: lines +1 -0\n"
            "removed   d/c: lines +0 -1\nrenamed   d/b -> e: lines +1 -0\n"
            "removed   d/c: lines +0 -1\nremoved   a: lines +0 -1\n");
  EXPECT_THAT(Error({"diff", ".@1", ".@2", "z"}), HasSubstr("no document"));
  EXPECT_THAT(Error({"diff", ".@1", "a@2"}), HasSubstr("is not a file"));
  EXPECT_THAT(Error({"diff", "a@1", "a@2", "e"}), HasSubstr("unexpected"));
}

TEST_F(FolderTest, ABackupInTheFolderIsLeftOut) {
  EXPECT_EQ(
      Shell("echo 1 > a; stemma commit; stemma backup copy; stemma status"),
      "a@1\ncopy\nunchanged\ta\n");
}

TEST_F(FolderTest, AFileOfASnapshotIsAVersion) {
  MakeTwoSnapshots();
  EXPECT_EQ(
      Shell(R"(stemma tag .@1 v1; stemma cat .@1:a; stemma cat '.@v1:d/c[1:]'
stemma distance e@v1 .@head~1:d/b; stemma restore .@1:a; cd d; stemma cat .@1:c)"),
      ".@1\none\nea\n0\na@1\nsea\n");
  EXPECT_THAT(Error({"cat", ".@1:x"}), HasSubstr(".@1 has no file \"x\""));
  EXPECT_THAT(Error({"cat", "x@v1"}), HasSubstr("no version, tag or branch"));
  EXPECT_THAT(Error({"tag", ".", "a:b"}), HasSubstr("a colon starts a path"));
}

TEST_F(FolderTest, ABranchOfTheFolderStartsFromItsSnapshotsVersions) {
  EXPECT_EQ(
      Shell(
          R"({ echo one two three > a; stemma commit; echo ONE two three > a; stemma commit
stemma branch .@1 b; echo one two THREE > a; stemma commit --branch b -m Side; } > /dev/null
stemma branch; stemma merge a@b; cat a; stemma branch -d . b; stemma branch)"),
      ".@b\t3\tSide\na@b\t3\tSide\na@4\nONE two THREE\n.@3\n");
  EXPECT_THAT(Error({"branch", "-d", ".", "b"}), HasSubstr("has no branch"));
}

TEST_F(FolderTest, DiffLogAndSearchTakeASubfolder) {
  EXPECT_EQ(Shell(R"({ mkdir d dd; echo 1 | tee d/a > dd/a; stemma commit
echo 2 > dd/a; stemma commit; echo 3 | tee d/a > dd/a; } > /dev/null
stemma diff d --stat; stemma diff .@1 dd/ --stat | head -1; stemma log d -n 1 | cut -f1,4
stemma search 1 d --history --starts)"),
            "modified  d/a: lines +1 -1\n1 file, lines +1 -1\n"
            "modified  dd/a: lines +1 -1\n.@1\t1 change\nd/a@1\t0\n");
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
