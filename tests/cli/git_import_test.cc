// `import git` on unusual repositories, commits, files and settings.
#include "tests/support/git.h"

namespace stemma {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

class GitImportTest : public GitTest {
 protected:
  void MakeThreeVersions() const {
    Git("for i in 1 2 3; do echo $i > f; save $i; done");
  }

  // Ten long lines and twenty short ones. The rename changes the short ones.
  void MakeRenameWithManyChangedLines() const {
    Git(R"(long() { for i in {1..10}; do echo line $i is long: {1..20}; done; }
{ long; seq -f a%g 20; } > old; save One
rm old; { long; seq -f b%g 20; } > f; save Two)");
  }

  std::string ImportNotes(const std::string& repository = "repo") const {
    return Notes({"import", "git", repository, "f"});
  }
};

TEST_F(GitImportTest, APlainHistoryNeedsNoNote) {
  MakeThreeVersions();
  Git("export TZ=UTC; git rebase -q --root --ignore-date");
  EXPECT_EQ(ImportNotes(),
            "note: created the store .stemma\nnote: imported 3 versions\n");
}

TEST_F(GitImportTest, FollowsTheRenamesAndCopiesThatGitFinds) {
  MakeRenameWithManyChangedLines();
  EXPECT_THAT(ImportNotes(), AllOf(HasSubstr("renamed or copied from old"),
                                   HasSubstr("imported 2 versions")));
  Git("cp f copy; echo more >> copy; save Three");
  EXPECT_EQ(Ok({"import", "git", "repo", "copy"}), "copy@3\n");
}

// A graft hides the rename from the first import.
TEST_F(GitImportTest, VersionsKeepTheirNumbersWhenGitFindsOlderOnes) {
  MakeRenameWithManyChangedLines();
  const std::string first = Git("git replace --graft HEAD; cat f");
  EXPECT_EQ(Ok({"import", "git", "repo", "f"}), "f@1\n");
  Git("git replace -d $(git replace -l); echo new > f; save Three");
  EXPECT_THAT(ImportNotes(), HasSubstr("starts before the document"));
  EXPECT_EQ(Texts("f"), first + "new\n");
}

TEST_F(GitImportTest, AShallowCloneGetsANoteAndCanBeDeepened) {
  MakeThreeVersions();
  Git("echo x > other; save Other; git clone -q --depth 1 file://$PWD "
      "../clone");
  EXPECT_THAT(ImportNotes("clone"), HasSubstr("clone is a shallow clone"));
  Git("echo 4 > f; save 4; git -C ../clone pull -q --unshallow");
  EXPECT_THAT(ImportNotes("clone"), HasSubstr("starts before the document"));
  EXPECT_EQ(Texts("f"), "3\n4\n");
}

TEST_F(GitImportTest, AWholeHistoryNeedsNoNoteWhenImportedAgain) {
  Git("seq 9 > other; save Other; rm other; echo 1 > f; save One");
  ImportNotes();
  EXPECT_EQ(ImportNotes(), "note: imported 0 versions\n");
}

TEST_F(GitImportTest, ARewrittenHistoryFollowsTheOldOne) {
  Git("echo 1 > f; save One");
  ImportNotes();
  Git("echo 2 > f; git commit -qa --amend -m Two");
  EXPECT_THAT(ImportNotes(), HasSubstr("none of these commits"));
  EXPECT_EQ(Texts("f"), "1\n2\n");
}

TEST_F(GitImportTest, ReadsEveryKindOfRepository) {
  Shell("git init -q -b main --object-format=sha256 repo");
  MakeThreeVersions();
  Git(R"(git config uploadpack.allowFilter true
git clone -q --sparse --filter=blob:none file://$PWD ../sparse
git clone -q --bare --filter=tree:0 file://$PWD ../treeless
git clone -q --shared . ../shared; echo damaged > ../shared/.git/index
git worktree add -q --detach ../worktree)");
  for (const std::string name :
       {"repo", "sparse", "treeless", "shared", "worktree"}) {
    Shell("name=" + name + R"(
env -u GIT_NO_LAZY_FETCH stemma import git $name f --doc $name)");
    EXPECT_EQ(Texts(name), "1\n2\n3\n") << name;
  }
}

TEST_F(GitImportTest, APartialCloneFetchesOnceOrGetsAHint) {
  Git(R"(for i in 1 2 3 4 5 6; do echo $i > f; save $i; done
git config uploadpack.allowFilter true
for name in near far; do git clone -q --bare --filter=blob:none file://$PWD ../$name; done
mv ../repo ../away)");
  EXPECT_THAT(Error({"import", "git", "far", "f"}),
              HasSubstr("`git fetch --refetch --no-filter`"));
  EXPECT_EQ(
      Shell(R"(mv away repo; env -u GIT_NO_LAZY_FETCH stemma import git near f
ls near/objects/pack/*.pack | wc -l
git -C far fetch -q --refetch --no-filter; mv repo away; stemma import git far f --doc g)"),
      "f@6\n2\ng@6\n");
}

TEST_F(GitImportTest, ReadsABareRepositoryWithoutAConfigFile) {
  MakeThreeVersions();
  Shell("git clone -q --bare repo bare; rm bare/config");
  EXPECT_EQ(Ok({"import", "git", "bare", "f"}), "f@3\n");
}

TEST_F(GitImportTest, GitDecidesWhetherToTrustAnotherUsersRepository) {
  MakeThreeVersions();
  EXPECT_THAT(
      Shell(
          R"(export GIT_TEST_ASSUME_DIFFERENT_OWNER=1 LC_ALL=C GIT_CONFIG_NOSYSTEM=1
stemma import git repo f 2>&1 && exit 1
printf '[safe]\ndirectory = *\n' > config
GIT_CONFIG_GLOBAL=$PWD/config stemma import git repo f)"),
      AllOf(HasSubstr("dubious ownership"), HasSubstr("safe.directory"),
            testing::EndsWith("f@3\n")));
}

TEST_F(GitImportTest, FollowsGrafts) {
  MakeThreeVersions();
  Git("git checkout -q --orphan new; echo 4 > f; save 4; git replace --graft "
      "HEAD main");
  ImportNotes();
  EXPECT_EQ(Texts("f"), "1\n2\n3\n4\n");
}

TEST_F(GitImportTest, SettingsAndTheEnvironmentChangeNothing) {
  MakeRenameWithManyChangedLines();
  Git("echo '* diff=upper' > .gitattributes; echo x > F; echo é >> f; save é");
  Ok({"import", "git", "repo", "f", "--doc", "plain"});
  Git(R"(for setting in log.showSignature=true log.showRoot=false log.follow=true log.diffMerges=off \
    diff.renames=false diff.renameLimit=1 diff.orderFile=none diff.external=false diff.relative=true \
    diff.upper.textconv=false core.quotePath=true core.abbrev=5 core.autocrlf=true core.pager=false \
    i18n.logOutputEncoding=UTF-16 color.ui=always format.pretty=oneline; do
  git config "${setting%=*}" "${setting#*=}"
done
cd ..; git init -q other
GIT_DIR=$PWD/other/.git GIT_WORK_TREE=$PWD/other GIT_OBJECT_DIRECTORY=none GIT_TRACE=/dev/stdout \
  GIT_ICASE_PATHSPECS=1 GIT_LITERAL_PATHSPECS=1 GIT_EXTERNAL_DIFF=false stemma import git repo f
trap '' CHLD PIPE; stemma import git repo f --doc ignoring <&-)");
  for (const char* document : {"f", "ignoring"}) {
    EXPECT_EQ(Texts(document), Texts("plain"));
    EXPECT_THAT(Ok({"show", document}), HasSubstr("\né\n"));
  }
}

TEST_F(GitImportTest, NamesAreNeverOptionsPatternsOrCommands) {
  const Words names = {"--all",    "-p",   "*",       ":(top)x",
                       ":!x",      "HEAD", "[a]",     "a\nb",
                       "$(false)", "a\\b", "caf\xe9", "a"};
  for (const std::string& name : names) {
    folder_.Write("repo/-d\n/" + name, name);
  }
  Git("git init -q; save One");
  for (size_t i = 0; i < names.size(); ++i) {
    const std::string document = "d" + std::to_string(i);
    Ok({"import", "git", "--doc", document, "repo/-d\n", "./" + names[i]});
    EXPECT_EQ(Texts(document), names[i]);
  }
}

TEST_F(GitImportTest, APathMayBeAbsoluteOrLeadUpwards) {
  MakeThreeVersions();
  Git("mkdir d");
  EXPECT_THAT(Error({"import", "git", "repo", "../f"}),
              HasSubstr("no commit of"));
  EXPECT_THAT(Error({"import", "git", "repo/d", "..", "--doc", "x"}),
              HasSubstr("is a folder"));
  EXPECT_EQ(Ok({"import", "git", "repo/d", "../f"}), "f@3\n");
  for (const char* opened : {"repo", "repo/d", "repo/.git"}) {
    EXPECT_EQ(Ok({"import", "git", opened, folder_.path() / "repo/f"}),
              "f@3\n");
  }
}

TEST_F(GitImportTest, KeepsWhatItCanOfOddAuthorsAndTimes) {
  Git(R"(committer='committer C <c@example.com> 1 +0000'
echo 1 > f; forge 'author Bare 86400 +0000' "$committer"
echo 2 > f; forge 'author Empty <> -631152000 +0100' "$committer"
echo 3 > f; forge 'author <a@example.com> never' "$committer" 'gpgsig x' ' author y'
echo 4 > f; forge 'author caf\xe9 <a@example.com> 1 +0000' "$committer"
echo 5 > f; chmod +x f; forge "$committer"; git tag v1)");
  EXPECT_THAT(
      ImportNotes(),
      AllOf(HasSubstr("3 commits: the author has no address"),
            HasSubstr("2 commits: the time cannot be read"),
            HasSubstr("1 commit: the author or the message is not in"),
            HasSubstr(
                "not kept: the committer of 5 "
                "commits, "
                "the signature of 1 commit, the executable bit, 1 git tag")));
  EXPECT_THAT(
      Ok({"log", "f", "--json"}),
      AllOf(HasSubstr(R"("1970-01-02T00:00:00Z","author":"Bare")"),
            HasSubstr(R"("1950-01-01T00:00:00Z","author":"Empty")"),
            HasSubstr(R"("author":"<a@example.com>","message":"Forged")")));
}

TEST_F(GitImportTest, ConvertsTheMessageAndAuthorFromTheCommitsEncoding) {
  Git(R"(git config i18n.commitEncoding ISO-8859-1
echo 1 > f; GIT_AUTHOR_NAME=$'t\xe9ster' save $'caf\xe9'
git config i18n.commitEncoding EUC-JP; echo 2 > f; save $'\xc6\xfc')");
  ImportNotes();
  EXPECT_THAT(Ok({"show", "f@1"}),
              AllOf(HasSubstr("téster"), HasSubstr("\ncafé\n")));
  EXPECT_THAT(Ok({"show", "f@2"}), HasSubstr("\n日\n"));
}

TEST_F(GitImportTest, EncodingReadsTheVersionsThatAreNotUtf8) {
  Git(R"(printf 'cafe\n' > f; save 1; printf 'caf\xe9\n' > f; save 2; echo cafés > f; save 3)");
  EXPECT_THAT(Error({"import", "git", "repo", "f", "--encoding", "nothing"}),
              HasSubstr("nothing"));
  EXPECT_THAT(Error({"import", "git", "repo", "f", "--encoding", "UTF-8"}),
              HasSubstr("f in commit "));
  EXPECT_THAT(Notes({"import", "git", "repo", "f", "--doc", "t", "--encoding",
                     "latin1"}),
              HasSubstr("1 commit: the file is UTF-8"));
  EXPECT_EQ(Texts("t"), "cafe\ncaf\xe9\ncafés\n");
  EXPECT_EQ(Ok({"distance", "t@2", "t@3"}), "1\n");
  EXPECT_THAT(ImportNotes(),
              AllOf(HasSubstr("is not UTF-8 text"), HasSubstr("--encoding")));
}

TEST_F(GitImportTest, NotesPointersLinksSubmodulesDeletionsAndMerges) {
  Git(R"(printf 'version https://git-lfs.github.com/spec/v1\noid sha256:%064d\nsize 9\n' 0 > f
save Pointer; rm f; ln -s target f; save Link; rm f
git update-index --cacheinfo 160000,$(git rev-parse HEAD),f; git commit -qm Submodule)");
  EXPECT_THAT(Error({"import", "git", "repo", "f"}),
              HasSubstr("f is a submodule"));
  Git(R"(git checkout -qb side; git rm -q --cached f; echo text > f; save Side
git checkout -q main; git merge -q --no-ff side -m Merge; rm f; save Gone)");
  EXPECT_THAT(
      Notes({"import", "git", "repo", "f", "--save-every", "0"}),
      AllOf(HasSubstr("1 commit: the file is kept in Git LFS"),
            HasSubstr("1 commit: the file is a symbolic link"),
            HasSubstr("1 commit: a merge is one version"),
            HasSubstr("1 commit: the file was deleted"),
            HasSubstr("f was a submodule"), HasSubstr("f is deleted at HEAD")));
  EXPECT_THAT(Texts("f"), testing::EndsWith("size 9\ntargettext\n"));
  EXPECT_THAT(ImportNotes(), Not(HasSubstr("LFS")));
}

TEST_F(GitImportTest, ADamagedRepositoryImportsNothing) {
  MakeThreeVersions();
  for (const std::string object : {"HEAD~1:f", "HEAD~1^{tree}", "HEAD~1"}) {
    Git("file=.git/objects/$(git rev-parse " + object +
        " | sed 's|..|&/|'); rm -f $file");
    EXPECT_THAT(Error({"import", "git", "repo", "f"}),
                AllOf(HasSubstr("cannot read the git repository repo"),
                      Not(HasSubstr("hint"))));
  }
}

TEST_F(GitImportTest, SaysWhenGitIsMissingOrDies) {
  MakeThreeVersions();
  EXPECT_THAT(
      Shell("PATH=/nowhere $(which stemma) import git repo f 2>&1 || echo $?"),
      AllOf(HasSubstr("needs the program git"), testing::EndsWith("2\n")));
  // It fills more than a pipe with warnings, and stops in mid-output.
  folder_.Write("bin/git", R"(#!/bin/bash
[[ $* == *$FAILING* ]] || exec "$REAL" "$@"
yes warning | head -c 2000000 >&2; "$REAL" "$@" | head -c 60; kill -9 $$)");
  EXPECT_EQ(
      Shell(R"(chmod +x bin/git; export REAL=$(which git) PATH=$PWD/bin:$PATH
for command in rev-parse rev-list diff-tree cat-file; do
  FAILING=$command stemma import git repo f || echo $?
done; test ! -e .stemma)"),
      "2\n2\n2\n2\n");
}

}  // namespace
}  // namespace stemma
