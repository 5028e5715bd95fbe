// `import git` of a whole repository, and `export git` of a whole store.
#include <sstream>

#include "tests/support/git.h"
#include "tests/support/random_repository.h"

namespace stemma {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

class GitRepositoryTest : public GitTest {
 protected:
  void Grow(RandomRepository& repository, int commits) const {
    folder_.Write("stream", repository.Grow(commits));
    Git("git fast-import --quiet --force --import-marks-if-exists=../marks "
        "--export-marks=../marks < ../stream");
  }

  void StartAgain() const { Shell("rm -rf repo marks .stemma staged"); }

  // Exports into a new repository "out", and runs `script` there.
  std::string Exported(const std::string& script,
                       const std::string& operand = "") const {
    return Shell(
        "set -o pipefail; rm -rf out; git init -q -b main out\n"
        "stemma export git " +
        operand + " | git -C out fast-import --quiet; cd out\n" + script);
  }

  std::string Documents() const {
    return Shell("stemma ls | sed '/removed$/d' | cut -f1");
  }

  // Who wrote each line.
  std::string Authors(const std::string& revision) const {
    return Shell("stemma blame " + revision + " | awk '{printf \"%s \", $3}'");
  }

  // Every word that starts with "wNx" must be blamed on commit N.
  void ExpectTrueAuthors(const std::string& revision) const {
    const std::string text = Ok({"cat", revision});
    std::istringstream spans(Shell(
        "stemma blame --json " + revision +
        R"( | tr '{' '\n' | sed -n 's/.*"end":\([0-9]*\).*"author":"\([0-9]*\).*/\1 \2/p')"));
    size_t end = 0;
    std::string author;
    for (size_t at = text.find('w'); at != std::string::npos;
         at = text.find('w', at + 1)) {
      // The ends of a word can be those of the word that it replaced.
      const size_t mark = text.find('x', at);
      while (end <= mark + 4 && spans >> end >> author) {
      }
      ASSERT_EQ(author, text.substr(at + 1, mark - at - 1))
          << text.substr(at, 12) << " in " << revision;
    }
  }

  // Ann writes f. Bo and Cy each change a word on a branch, and Mo merges.
  void MergeTwoAuthors() const {
    Git(R"(
as() { export GIT_AUTHOR_NAME=$1; }
as Ann; seq -f 'line %g' 5 > f; save Start
git checkout -q -b side; as Bo; sed -i '1s/line/top/' f; save Top
git checkout -q main; as Cy; sed -i '5s/line/end/' f; save End
as Mo; git merge -q side -m Merge)");
  }
};

constexpr const char* kAllReferences = "git for-each-ref";

TEST_F(GitRepositoryTest, RandomRepositoriesComeBackWithTheSameCommits) {
  for (int seed = 0; seed < Seeds(4); ++seed) {
    SCOPED_TRACE(seed);
    StartAgain();
    RandomRepository repository(seed, /*plain=*/false);
    for (const int commits : {30, 15}) {
      Grow(repository, commits);
      EXPECT_THAT(Ok({"import", "git", "repo", "--json"}),
                  HasSubstr(absl::StrFormat(R"("imported":%d,)", commits)));
      ASSERT_EQ(Exported(kAllReferences), Git(kAllReferences));
    }
    Ok({"verify"});
  }
}

TEST_F(GitRepositoryTest, TheDocumentsAreTheFilesOfHead) {
  for (int seed = 0; seed < Seeds(2); ++seed) {
    SCOPED_TRACE(seed);
    StartAgain();
    RandomRepository repository(seed, /*plain=*/true);
    for (int round = 0; round < 3; ++round) {
      Grow(repository, 12);
      Ok({"import", "git", "repo"});
      const std::string files = Git("git ls-tree -r --name-only HEAD");
      ASSERT_EQ(Documents(), files);
      folder_.Write("files", files);
      EXPECT_EQ(Shell("for f in $(< files); do stemma cat $f@head; done"),
                Git("for f in $(< ../files); do git show HEAD:$f; done"));
    }
  }
}

TEST_F(GitRepositoryTest, SavingAfterEachCommitChangesNothing) {
  for (int seed = 0; seed < Seeds(3); ++seed) {
    SCOPED_TRACE(seed);
    StartAgain();
    RandomRepository repository(seed, /*plain=*/true);
    Grow(repository, 25);
    // Only the numbers that tell removed documents apart may differ.
    const std::string show =
        "; stemma ls | sed 's/~removed[0-9]*//' | sort; stemma export git\n"
        "for f in $(stemma ls | sed '/removed$/d' | cut -f1); do stemma log "
        "$f; done";
    EXPECT_EQ(Shell("stemma import git repo" + show),
              Shell("export STEMMA_STORE=staged\n"
                    "stemma import git repo --save-every 0" +
                    show));
  }
}

TEST_F(GitRepositoryTest, AKilledImportGoesOnToTheSameResult) {
  constexpr int kCrashed = 99;
  RandomRepository repository(1, /*plain=*/true);
  Grow(repository, 12);
  const std::string show = "stemma verify > log; stemma ls; stemma export git";
  const std::string whole = Shell("stemma import git repo > log;" + show);
  Shell("rm -r .stemma");
  // Each run is killed at a later system call.
  int step = 10;
  while (folder_
             .Run({std::string("LD_PRELOAD=") + STEMMA_CRASH_SHIM,
                   "ASAN_OPTIONS=verify_asan_link_order=0",
                   "STEMMA_CRASH_AT=" + std::to_string(step), STEMMA_PROGRAM,
                   "import", "git", "repo", "--save-every", "0"})
             .status == kCrashed) {
    step += 3;
  }
  EXPECT_GT(step, 20);
  EXPECT_EQ(Shell(show), whole);
}

TEST_F(GitRepositoryTest, BlameNamesWhoWroteEachWordOfRandomRepositories) {
  for (int seed = 0; seed < Seeds(4); ++seed) {
    SCOPED_TRACE(seed);
    StartAgain();
    RandomRepository repository(seed, /*plain=*/true);
    Grow(repository, 50);
    Ok({"import", "git", "repo"});
    std::istringstream names(Documents());
    for (std::string name; names >> name;) ExpectTrueAuthors(name + "@head");
  }
}

TEST_F(GitRepositoryTest, AMergeOfOneFileHasBothParentsAndWritesNothing) {
  MergeTwoAuthors();
  EXPECT_EQ(Ok({"import", "git", "repo"}), ".@4\n");
  EXPECT_EQ(Authors("f"), "Bo Ann Ann Ann Cy ");
  EXPECT_EQ(Exported("git log --format=%an HEAD^@ --no-walk=unsorted", "f"),
            "Cy\nBo\n");
  EXPECT_EQ(Notes({"import", "git", "repo"}),
            "note: imported 0 snapshots, with 0 versions\n");
  EXPECT_THAT(Notes({"import", "git", "repo", "f"}),
              HasSubstr("imported 0 versions"));
}

TEST_F(GitRepositoryTest, ARenameKeepsTheDocumentAndFreesItsName) {
  Git(R"(seq 100 > old; echo gone > gone; save One
git mv old new; git rm -q gone; save Two; seq 101 > new; echo other > old; save Three)");
  Ok({"import", "git", "repo"});
  EXPECT_EQ(Documents(), "new\nold\n");
  EXPECT_EQ(Shell("stemma log new | cut -f1; stemma log old | cut -f1\n"
                  "stemma cat gone@1"),
            "new@2\nnew@1\nold@1\ngone\n");
  Git("echo back > gone; git mv new newer; save Four");
  Ok({"import", "git", "repo"});
  EXPECT_EQ(
      Shell("stemma ls | sed '/removed$/d' | cut -f1; stemma cat gone@head~1"),
      "gone\nnewer\nold\ngone\n");
}

TEST_F(GitRepositoryTest, NamesThatAStoreForbidsAreChangedWithANote) {
  Git(R"(echo x > 'a[1:2]'; echo y > $'caf\xe9'; save One
git tag 7; git tag app@1; git tag -a v1 -m First; git branch v1; git tag blob HEAD:caf$'\xe9')");
  EXPECT_THAT(Notes({"import", "git", "repo"}),
              AllOf(HasSubstr(R"(the tag "7" is imported as "_7")"),
                    HasSubstr(R"(the tag "app@1" is imported as "app_1")"),
                    HasSubstr(R"(the tag "v1" is imported as "v1_")"),
                    HasSubstr("2 files: the path cannot name a document"),
                    HasSubstr("1 tag: the message and the tagger")));
  EXPECT_EQ(Documents(), "a%5B1:2%5D\ncaf%E9\n");
  EXPECT_EQ(Exported("git rev-parse HEAD"), Git("git rev-parse HEAD"));
}

TEST_F(GitRepositoryTest, HeadNeedNotBeMainNorTheTopFolder) {
  Git(R"(mkdir d; echo 1 > d/f; echo 1 > g; save One; git checkout -q -b topic
echo 2 > g; save Two; git checkout -q main; echo 3 > g; save Three; git checkout -q topic)");
  Ok({"import", "git", "repo/d"});
  EXPECT_EQ(Ok({"cat", "g"}), "2\n");
  EXPECT_EQ(Exported(kAllReferences), Git(kAllReferences));
  Git("git checkout -q main");
  Ok({"import", "git", "repo"});
  EXPECT_EQ(Ok({"cat", "g"}), "3\n");
}

TEST_F(GitRepositoryTest, AShallowCloneAndItsDeepeningAreNoted) {
  Git("for i in 1 2 3; do echo $i > f; save $i; done");
  Shell("git clone -q --depth 1 file://$PWD/repo shallow");
  EXPECT_THAT(Notes({"import", "git", "shallow"}),
              HasSubstr("is a shallow clone"));
  EXPECT_THAT(Notes({"import", "git", "repo"}),
              AllOf(HasSubstr("the history in git starts before the store's"),
                    HasSubstr("imported 0 snapshots")));
}

TEST_F(GitRepositoryTest, AnEncodingIsTriedOnFilesThatAreNotUtf8) {
  Git(R"(printf 'caf\xe9' > old; printf 'caf\xc3\xa9' > new; printf '\0\xe9' > raw; save One)");
  EXPECT_THAT(Notes({"import", "git", "repo", "--store", "other"}),
              HasSubstr("1 version: the file is not UTF-8"));
  Ok({"import", "git", "repo", "--encoding", "windows-1252"});
  EXPECT_EQ(Ok({"distance", "old@1", "new@1"}), "0\n");
  EXPECT_EQ(Exported("git rev-parse HEAD"), Git("git rev-parse HEAD"));
}

TEST_F(GitRepositoryTest, BadRequestsChangeNothing) {
  Git("");
  EXPECT_THAT(Error({"import", "git", "repo"}), HasSubstr("has no commits"));
  Git("echo 1 > f; save One");
  EXPECT_THAT(Error({"import", "git", "repo", "--doc", "d"}),
              HasSubstr("--doc is for one file"));
  EXPECT_THAT(Error({"import", "git", "repo", "--encoding", "none"}),
              HasSubstr("none"));
}

TEST_F(GitRepositoryTest, TheRestoredFolderIsCleanAndCanBeCommittedTo) {
  Git(R"(mkdir d; seq 50 > d/old; echo run > run; chmod +x run; ln -s run link; echo x > gone; save One
git mv d/old new; rmdir d; git rm -q gone; save Two)");
  EXPECT_EQ(Shell(R"(mkdir work; cd work; {
stemma import git ../repo; stemma restore .@head; } > /dev/null
diff -r --no-dereference -x .git -x .stemma . ../repo; stemma status; [ -x run ]
echo mine >> new; stemma commit . -m Mine > /dev/null)"),
            "unchanged\tnew\nunchanged\trun\n");
  Git("echo theirs > g; save Three");
  EXPECT_THAT(Shell("cd work; stemma import git ../repo 2>&1"),
              HasSubstr("it is now the branch .@before-import"));
  Shell("mv work/.stemma .");
  EXPECT_EQ(Exported("git rev-parse HEAD; git log --format=%s before-import"),
            Git("git rev-parse HEAD") + "Mine\nTwo\nOne\n");
}

TEST_F(GitRepositoryTest, AnImportIntoItsOwnCheckoutPointsToStemmaignore) {
  Git("echo '*.o' > .gitignore; echo 1 | tee a > a.o; save One");
  EXPECT_THAT(Shell("cd repo; stemma import git . 2>&1"),
              HasSubstr("`ln -s .gitignore .stemmaignore`"));
  EXPECT_EQ(Shell("cd repo; ln -s .gitignore .stemmaignore; stemma status"),
            "unchanged\t.gitignore\nunchanged\ta\n");
}

TEST_F(GitRepositoryTest, AMergeOfOursIsExportedWithBothParents) {
  Commit("f", "one two three four five", {"-m", "Base"});
  Commit("f", "ONE two three four five", {"-m", "Side", "--branch", "side"});
  Commit("f", "one two three four FIVE", {"-m", "Main"});
  Ok({"merge", "f@side", "-m", "Merge"});
  for (const char* operand : {"", "f"}) {
    EXPECT_EQ(Exported("git log --format=%s --no-walk=unsorted HEAD HEAD^@ "
                       "HEAD^2^; git show HEAD:f",
                       operand),
              "Merge\nMain\nSide\nBase\nONE two three four FIVE");
  }
}

TEST_F(GitRepositoryTest, OneDocumentKeepsItsTimeZones) {
  Git("echo 1 > f; GIT_AUTHOR_DATE='1700000000 -0330' save One");
  EXPECT_EQ(Notes({"import", "git", "repo", "f"}).find("zone"),
            std::string::npos);
  EXPECT_EQ(Exported("git log --format=%ad --date=raw", "f"),
            "1700000000 -0330\n");
}

TEST_F(GitRepositoryTest, ADroppedDocumentIsLeftOutAndCanStartAgain) {
  Git("echo 1 > f; echo 1 > g; save One");
  Ok({"import", "git", "repo"});
  Ok({"drop", "g"});
  EXPECT_EQ(Exported("git ls-tree --name-only HEAD"), "f\n");
  Git("echo 2 > g; save Two");
  Ok({"import", "git", "repo"});
  EXPECT_EQ(Exported("git rev-parse HEAD^{tree}"),
            Git("git rev-parse HEAD^{tree}"));
}

TEST_F(GitRepositoryTest, VersionsOutsideSnapshotsGetCommitsOfTheirOwn) {
  const auto commit = [&](const std::string& name, const std::string& text,
                          const std::string& day, Words more = {}) {
    more.insert(more.end(), {"-m", text, "--date", "2024-01-0" + day});
    Commit(name, text, more);
  };
  commit("a", "a1", "1");
  commit("b", "b1", "2");
  commit("a", "a2", "3");
  commit("b", "draft", "4", {"--branch", "draft"});
  commit("a", "fork", "5", {"--parent", "1"});
  Ok({"tag", "a@1", "first"});
  Ok({"commit", "-", "--doc", "a/inner", "-m", "inner"}, "inner");
  EXPECT_EQ(Exported("git fsck --strict; git log --format=%s; git ls-tree "
                     "--name-only HEAD\n"
                     "git for-each-ref --format='%(subject)' | sort\n"
                     "git show a/first:a b/draft:b b/draft:a"),
            "inner\na2\nb1\na1\na\na_inner\nb\na1\ndraft\nfork\ninner\n"
            "a1drafta1");
}

TEST_F(GitRepositoryTest, AnEditAfterTheImportOutlastsTheNextOne) {
  Git("echo 1 > f; echo 1 > g; save One");
  Ok({"import", "git", "repo"});
  Ok({"edit", "f", "--insert", "mine ", "--at", "0", "-m", "Mine"});
  Git("git checkout -q -b side; echo 3 > f; save Side; git checkout -q main\n"
      "echo 2 > g; save Two");
  Ok({"import", "git", "repo"});
  EXPECT_EQ(Exported("git log --format=%s; git show HEAD:f HEAD:g; git branch"),
            "Mine\nTwo\nOne\nmine 1\n2\n* main\n  side\n");
}

TEST_F(GitRepositoryTest, AHeadThatGivesWayToGitsIsNamedAndCanBeMerged) {
  Git("echo one two three > f; save One; git tag v1");
  EXPECT_THAT(Notes({"import", "git", "repo"}),
              HasSubstr("`stemma restore .` writes them"));
  Ok({"edit", "f", "--insert", "my ", "--at", "0"});
  Git("echo one two THREE > f; save Two");
  EXPECT_THAT(Notes({"import", "git", "repo"}),
              HasSubstr("f@2 is no longer the head"));
  EXPECT_EQ(Shell("stemma merge f@2; stemma cat f; stemma cat f@v1"),
            "f@4\nmy one two THREE\none two three\n");
}

TEST_F(GitRepositoryTest, OneFileKeepsItsNumbersAndPointsToTheFullHistory) {
  MergeTwoAuthors();
  EXPECT_THAT(
      Notes({"import", "git", "repo", "f"}),
      AllOf(HasSubstr("merges hide the work of 1 author"),
            HasSubstr("--full-history"), HasSubstr("imported 3 versions")));
  EXPECT_EQ(Authors("f"), "Mo Ann Ann Ann Cy ");
  EXPECT_THAT(Notes({"import", "git", "repo", "f", "--full-history"}),
              AllOf(HasSubstr("the document lacks older commits"),
                    HasSubstr("imported 0 versions")));
  EXPECT_THAT(
      Notes({"import", "git", "repo", "f", "--full-history", "--doc", "all"}),
      AllOf(Not(HasSubstr("merge")), HasSubstr("imported 4 versions")));
  EXPECT_EQ(Authors("all"), "Bo Ann Ann Ann Cy ");
}

TEST_F(GitRepositoryTest, AMergeThatTakesOneSideIsNoVersionOfAFullHistory) {
  Git(R"(seq 50 > old; save One; git checkout -q -b side
seq 51 > old; save Two; git mv old f; save Move; seq 52 > f; save Three
git checkout -q main; git merge -q --no-ff side -m Merge)");
  EXPECT_THAT(Notes({"import", "git", "repo", "f", "--doc", "line"}),
              Not(HasSubstr("--full-history")));
  EXPECT_EQ(Ok({"import", "git", "repo", "f", "--full-history"}), "f@3\n");
  Git("seq 53 > f; save Four");
  EXPECT_EQ(Ok({"import", "git", "repo", "f"}), "f@4\n");
}

TEST_F(GitRepositoryTest, FullHistoriesOfRandomFilesHaveWhatGitLists) {
  for (int seed = 0; seed < Seeds(4); ++seed) {
    SCOPED_TRACE(seed);
    StartAgain();
    RandomRepository repository(seed, /*plain=*/true);
    Grow(repository, 25);
    // It may not exist yet.
    Stemma(
        {"import", "git", "repo", "a", "--full-history", "--save-every", "0"});
    Grow(repository, 25);
    if (Git("git ls-tree HEAD a").empty()) continue;
    const std::string notes =
        Notes({"import", "git", "repo", "a", "--full-history"});
    EXPECT_EQ(Ok({"cat", "a@head"}), Git("git show HEAD:a"));
    if (notes.find("lacks older commits") != std::string::npos) continue;
    EXPECT_EQ(
        Exported(
            R"(blobs() { git log "$@" -m --raw --no-renames --no-abbrev --format= -- a |
  cut -d' ' -f4 | grep -v '^0*$' | sort -u; }
comm -13 <(blobs --all --full-history) <(cd ../repo; blobs --full-history))",
            "a"),
        "");
  }
}

TEST_F(GitRepositoryTest, ABranchOfTheFolderIsExportedAsOneBranch) {
  Shell(R"(echo 1 > a; echo 1 > b; stemma commit
echo 2 > a; stemma commit --branch draft; echo 2 > b; stemma commit b --branch draft)");
  EXPECT_EQ(Exported("git for-each-ref --format='%(refname:short)'"),
            "b/draft\ndraft\nmain\n");
}

}  // namespace
}  // namespace stemma
