// What people who come from git expect.
#include "tests/support/cli.h"
#include "tests/support/texts.h"

namespace stemma {
namespace {

using testing::HasSubstr;

class HabitsTest : public CliTest {
 protected:
  // What a script prints on a terminal of 80 columns.
  std::string Seen(const std::string& script) const {
    folder_.Write(".script", "stty cols 80\n" + script + "\ntrue");
    return Shell(
        "NO_COLOR=1 STEMMA_PAGER=cat script -qec 'bash .script' /dev/null | "
        "tr -d '\\r'");
  }

  int64_t WidestLine(const std::string& text) const {
    folder_.Write(".seen", text);
    return std::stoll(Shell("LC_ALL=C.UTF-8 wc -L < .seen"));
  }
};

TEST_F(HabitsTest, HeadCanBeSpelledAsInGit) {
  Commit("f", "1\n");
  Commit("f", "1\nb\n", {"--branch", "b"});
  Commit("f", "a\n1\n");
  Ok({"merge", "f@b"});
  EXPECT_EQ(Shell("for v in HEAD HEAD~1 HEAD^ HEAD^2 HEAD^^ HEAD~~ HEAD^2~1 "
                  "b^ HEAD^0; do stemma show f@$v | head -1; done | xargs"),
            "f@4 (head) f@3 f@3 f@2 f@1 f@1 f@1 f@1 f@4 (head)\n");
  EXPECT_THAT(Error({"cat", "f@HEAD^3"}), HasSubstr("no version HEAD^3"));
  // Such names were always allowed.
  Ok({"tag", "f@1", "HEAD"});
  Ok({"tag", "f@3", "b^"});
  EXPECT_EQ(Ok({"cat", "f@HEAD"}), "1\n");
  EXPECT_EQ(Ok({"cat", "f@b^"}), "a\n1\n");
}

TEST_F(HabitsTest, HeadAloneNamesASnapshot) {
  Shell("echo 1 > f; stemma commit; echo 2 > f; stemma commit");
  EXPECT_EQ(Ok({"cat", "HEAD~1:f"}), "1\n");
  EXPECT_EQ(Ok({"show"}), Ok({"show", "HEAD"}));
  EXPECT_THAT(Stemma({"diff", "HEAD~1..HEAD"}).err, HasSubstr("diff A B"));
  EXPECT_THAT(Stemma({"log", "-2"}).err, HasSubstr("-n COUNT"));
  EXPECT_THAT(Stemma({"log", "f", "-12"}).err, HasSubstr("-n COUNT"));
  EXPECT_THAT(Stemma({"branch", "new"}).err, HasSubstr("branch . new"));
}

TEST_F(HabitsTest, LogShowsPatchesAndCounts) {
  Commit("f", "a\nb\n", {"--author", "Ann"});
  Commit("f", "a\nB\nc\n");
  const std::string log = Ok({"log", "f", "-p"});
  EXPECT_THAT(log, HasSubstr(Ok({"diff", "f@1", "f@2"})));
  EXPECT_THAT(log, HasSubstr("Author:   Ann\n"));
  EXPECT_THAT(log, HasSubstr("@@ -0,0 +1,2 @@\n+a\n+b\n"));
  EXPECT_THAT(Ok({"log", "f", "--stat"}), HasSubstr(" f | 3 lines ++-\n"));
  EXPECT_THAT(
      Ok({"log", "f", "--stat", "-p", "--json"}),
      HasSubstr(R"("lines_added":2,"lines_removed":1,"diff":"--- a/f)"));
  EXPECT_THAT(Seen("stemma log f -p"), HasSubstr("[-b-]"));
  Commit("f", std::string(1, '\0'));
  EXPECT_THAT(Ok({"log", "f", "--stat", "-p"}),
              HasSubstr(" f | binary\n\nBinary files f@2 and f@3 differ\n"));
}

TEST_F(HabitsTest, SearchCanIgnoreCase) {
  Commit("f", "Die Straße\n");
  EXPECT_EQ(Stemma({"search", "STRASSE", "f"}).status, 1);
  EXPECT_THAT(Ok({"search", "-i", "STRASSE", "f"}), HasSubstr("[Straße]"));
  EXPECT_THAT(Ok({"search", "-i", "DIES", "f", "--ignore", "space"}),
              HasSubstr("[Die S]"));
}

TEST_F(HabitsTest, BranchesAreListedMadeAndDeleted) {
  Commit("f", "1\n", {"-m", "First"});
  Commit("g", "1\n");
  Commit("g", "2\n", {"--branch", "draft", "-m", "Try"});
  Ok({"tag", "f", "signed"});
  EXPECT_EQ(Ok({"branch", "f", "new"}), "f@1\n");
  EXPECT_EQ(Ok({"branch"}), "f@new\t1\tFirst\ng@draft\t2\tTry\n");
  EXPECT_EQ(Ok({"branch", "g", "--json"}),
            R"({"branches":[{"document":"g","branch":"draft","version":2}]})"
            "\n");
  EXPECT_EQ(Ok({"branch", "--tags"}), "f@signed\t1\tFirst\n");
  EXPECT_THAT(Stemma({"branch", "g", "draft"}).err, HasSubstr("--force"));
  EXPECT_THAT(Stemma({"branch", "f", "signed"}).err, HasSubstr("is a tag"));
  EXPECT_THAT(Stemma({"branch", "-d", "f", "signed"}).err,
              HasSubstr("no branch"));
  EXPECT_EQ(Ok({"branch", "-d", "g", "draft"}), "g@2\n");
  EXPECT_EQ(Ok({"branch", "g"}), "");
  EXPECT_EQ(Ok({"cat", "g@2"}), "2\n");
}

TEST_F(HabitsTest, GitsWordsGetAHint) {
  for (const auto& [word, ours] : {std::pair{"add", "commit"},
                                   {"checkout", "restore"},
                                   {"grep", "search"},
                                   {"fsck", "verify"},
                                   {"pull", "import git"},
                                   {"apply", "edit"},
                                   {"rebase", "merge"}}) {
    EXPECT_THAT(Error({word, "x"}), HasSubstr(std::string("`stemma ") + ours));
  }
  EXPECT_THAT(Error({"commit", "-am", "x"}), HasSubstr("the whole folder"));
  EXPECT_THAT(Error({"diff", "a", "--word-diff=color"}),
              HasSubstr("--format word"));
}

TEST_F(HabitsTest, HelpFitsEightyColumns) {
  EXPECT_LE(WidestLine(Shell(R"(stemma --help
for name in $(stemma --help | sed -n '/^Subcommands/,/^$/s/^  \([a-z-]*\).*/\1/p') \
  'import git' 'import trace' 'export git'; do stemma help $name; done)")),
            80);
}

TEST_F(HabitsTest, OutputFitsATerminalAndLogNamesAuthors) {
  const std::string name = "the-terms-of-service-for-enterprise-accounts.md";
  const Words stamp = {"--author", "Ada Lovelace <ada@example.org>", "-m",
                       Repeat("很长的说明 and more ", 12)};
  const std::string text = Repeat("许多 words ", 40);
  folder_.Write(name, text + "needle " + text + "\n");
  Words folder = {"commit", "."};
  folder.insert(folder.end(), stamp.begin(), stamp.end());
  Ok(folder);
  Words branch = stamp;
  branch.insert(branch.end(), {"--branch", "a-branch-with-a-long-name"});
  Commit(name, "other\n", branch);
  Ok({"track", name, "--against", "1"});
  for (const std::string command :
       {"log $f", "log $f --graph --distance", "log $f --long --stat --graph",
        "log .", "log . --stat", "ls", "status", "branch", "track", "show $f",
        "search needle $f@1", "search -i NEEDLE .", "cat $f@9", "checkout",
        "diff --stat $f@1 $f@2", "drop $f@1 --dry-run", "blame $f@1"}) {
    const std::string seen =
        Seen(absl::StrFormat("f=%s; stemma %s", name, command));
    EXPECT_LE(WidestLine(seen), 80) << seen;
    if (command.starts_with("log")) {
      EXPECT_THAT(seen, HasSubstr("@1")) << command;
      EXPECT_THAT(seen, HasSubstr("Ada Lovelace")) << command;
    } else if (command.starts_with("search")) {
      EXPECT_THAT(seen, HasSubstr("[needle]"));
    }
  }
}

}  // namespace
}  // namespace stemma
