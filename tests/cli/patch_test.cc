// Patches as the scripts of `edit`.
#include "tests/support/cli.h"
#include "tests/support/texts.h"

namespace stemma {
namespace {

using std::string_literals::operator""s;
using testing::HasSubstr;

class PatchTest : public CliTest {
 protected:
  void SetUp() override { Commit("f", "a\nb\nc\n"); }

  // The text that a patch makes of a version.
  std::string Patched(const std::string& patch,
                      const std::string& version = "f@1") const {
    const std::string made = Ok({"edit", version, "-"}, patch);
    return made.empty() ? "" : Ok({"cat", made.substr(0, made.size() - 1)});
  }

  std::string Refusal(const std::string& patch,
                      const std::string& version = "f@1") const {
    return Error({"edit", version, "-"}, patch);
  }

  std::string Notes(const std::string& patch,
                    const std::string& version = "f@1") const {
    return Stemma({"edit", version, "-"}, patch).err;
  }

  // What a script prints in a new repository whose one commit has f and g.
  std::string InGit(const std::string& script) const {
    return Shell(R"(rm -rf r; git init -q r; cd r
save() { git add -A; git commit -qm "${1:-Change}"; }
printf 'a\nb\nc\n' > f; seq 20 > g; save
)" + script);
  }

  std::string Diff(const std::string& before, const std::string& after,
                   const std::string& options = "-au") const {
    folder_.Write("before", before);
    folder_.Write("after", after);
    return Shell("diff " + options + " before after || :");
  }
};

TEST_F(PatchTest, EveryCommitOfASeriesApplies) {
  const std::string commits = "sed -i s/a/A/ f; save; sed -i s/c/C/ f; save\n";
  for (const std::string print :
       {"git format-patch -2 --stdout", "git format-patch -2 --stdout -U0",
        "git format-patch -2 --stdout --cover-letter --interdiff=HEAD~2",
        "git format-patch -2 --stdout --attach --no-stat",
        "git format-patch -2 --stdout | sed 's/$/\\r/'",
        "git log -2 --reverse -p --stat",
        "git diff HEAD~2 HEAD~; git diff --no-prefix HEAD~ HEAD"}) {
    EXPECT_EQ(Patched(InGit(commits + print)), "A\nb\nC\n") << print;
  }
  const std::string files = "sed s/a/A/ f > x; sed s/c/C/ x > y; set +e\n";
  for (const std::string print :
       {"diff -u f x; diff -u x y", "diff -u -L f -L f f x; diff -u x -L f y",
        "diff -u -L v1 -L v2 f x; diff -u -L v2 -L v3 x y",
        "diff -u -L f.orig -L f f x; diff -u -L f.orig -L f x y"}) {
    EXPECT_EQ(Patched(Shell(files + print + "; :")), "A\nb\nC\n") << print;
  }
}

TEST_F(PatchTest, AMessageIsNoPartOfThePatch) {
  const std::string mail = InGit(R"(sed -i s/a/A/ f; save 'Raise a

---
- a list
+ and a sum
@@ -1,9 +1,9 @@ is how a hunk starts

This was wrong:

diff --git a/f b/f
--- a/f
+++ b/f
@@ -2,2 +2,2 @@
 b
-c
+wrong'
git format-patch -1 --stdout)");
  EXPECT_EQ(Patched(mail), "A\nb\nc\n");
  EXPECT_THAT(Notes(mail), HasSubstr("the diff that a message quotes"));
  EXPECT_THAT(
      Refusal("Subject: x\nContent-Transfer-Encoding: quoted-printable\n\n"
              "--- a/f\n+++ b/f\n@@ -3 +3 @@\n-c\n+c=3D1\n"),
      HasSubstr("line 6: this mail is encoded as quoted-printable"));
}

TEST_F(PatchTest, AFileIsFollowedThroughRenames) {
  const std::string series =
      InGit(R"(sed -i s/a/A/ f; save; git mv f 'h é'; save
sed -i s/c/C/ 'h é'; seq 21 > g; save; git format-patch -3 --stdout)");
  EXPECT_EQ(Patched(series), "A\nb\nC\n");
  EXPECT_THAT(Notes(series), HasSubstr(R"(renames "f" to "h é")"));
  Commit("h é", "a\nb\nc\n");
  EXPECT_EQ(Patched(series, "h é"), "A\nb\nC\n");

  EXPECT_EQ(Patched(InGit("git mv f h; save; echo new > f; save\n"
                          "git format-patch -2 --stdout")),
            "new\n");
  EXPECT_THAT(Refusal(InGit("git rm -q f; save; git mv g f; save\n"
                            "git format-patch -2 --stdout")),
              HasSubstr(R"(puts "g" in the place of "f")"));
}

TEST_F(PatchTest, ACopyStartsFromTheFileAsItsCommitFoundIt) {
  const std::string patch = InGit(
      "cp f h; echo d >> h; sed -i s/a/A/ f; save; git diff -C HEAD~ HEAD");
  ASSERT_THAT(patch, HasSubstr("copy from f"));
  EXPECT_EQ(Patched(patch), "A\nb\nc\n");
  Ok({"edit", "f@1", "-", "--doc", "h"}, patch);
  EXPECT_EQ(Ok({"cat", "h"}), "a\nb\nc\nd\n");
}

TEST_F(PatchTest, CreatingNeedsAnEmptyTextAndDeletingLeavesOne) {
  Commit("empty", "");
  for (const std::string make :
       {"diff -u /dev/null f", "mkdir o n; cp f n; TZ=EST5 diff -ruN o n"}) {
    const std::string patch = Shell(make + " || :");
    EXPECT_THAT(Refusal(patch), HasSubstr("creates the file, but the text is"));
    EXPECT_EQ(Patched(patch, "empty@1"), "a\nb\nc\n");
  }
  EXPECT_THAT(Refusal(InGit("echo x > h; save; git show")),
              HasSubstr("none is named \"f\"\nhint: it changes \"h\""));
  const std::string deletion = InGit("git rm -q f; git diff HEAD");
  EXPECT_EQ(Patched(deletion), "");
  EXPECT_THAT(Notes(deletion), HasSubstr("deletes the file"));
  Commit("f", "a\nb\nc\nd\n", {"--doc", "x/f"});
  EXPECT_THAT(Refusal(deletion, "x/f"),
              HasSubstr("has lines that it does not remove"));
  EXPECT_EQ(Patched(InGit("git rm -q f; save; echo x > f; save\n"
                          "git format-patch -2 --stdout")),
            "x\n");
}

TEST_F(PatchTest, AnEntryWithNoHunkMakesNoVersion) {
  for (const std::string change : {"chmod +x f", "git mv f h"}) {
    const Outcome outcome = Stemma(
        {"edit", "f", "-"}, InGit(change + "; seq 21 > g; git diff HEAD"));
    EXPECT_EQ(outcome.out, "f@1\n");
    EXPECT_THAT(outcome.err, HasSubstr("no version was made"));
  }
  EXPECT_EQ(Ok({"edit", "f", "-"}, InGit("chmod +x f; git diff")), "f@1\n");
  EXPECT_EQ(Patched(InGit(R"(: > e; printf '\0' > bin; chmod +x g
sed -i s/b/B/ f; save; git show --binary)")),
            "a\nB\nc\n");
}

TEST_F(PatchTest, OtherFormatsAreNamed) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"-c", "a context diff"},
      {"", "a normal diff"},
      {"-e", "an ed script"},
      {"-n", "an RCS diff"},
      {"-u --color=always", "a diff with colour codes"}};
  for (const auto& [option, format] : cases) {
    EXPECT_THAT(Refusal(Diff("a\nb\nc\n", "a\nB\nc\n", option)),
                HasSubstr("this is " + format));
  }
  for (const std::string print :
       {"git diff", "git diff --binary", "diff ../f f || :"}) {
    EXPECT_THAT(Refusal(InGit("printf '\\0' > f; " + print)),
                HasSubstr("this is a binary patch"));
  }
  EXPECT_THAT(Refusal("diff --cc f\n--- a/f\n+++ b/f\n@@@ -1 -1 +1 @@@\n"),
              HasSubstr("the combined diff of a merge"));
}

TEST_F(PatchTest, NamesMayBeQuotedSpacedOrInAnyFolder) {
  for (const std::string name :
       {"café.txt", "my b/ file", R"(say "a\b")", "sub/f"}) {
    SCOPED_TRACE(name);
    Commit(name, "a\nb\nc\n");
    Shell("rm -rf top");
    for (const std::string& file : {name, "deep/" + name, "other"s}) {
      folder_.Write("top/old/" + file, "a\nb\nc\n");
      folder_.Write("top/new/" + file, file == name ? "a\nB\nc\n" : "a\nc\n");
    }
    for (const std::string print :
         {"diff -ru top/old top/new", "diff -ru $PWD/top/old/ ./top/new",
          "diff -ru top/old top/new | expand",
          "git diff --no-index top/old top/new"}) {
      EXPECT_EQ(Patched(Shell(print + " || :"), name + "@1"), "a\nB\nc\n")
          << print;
    }
  }
  const std::string hunk = "@@ -3 +3 @@\n-c\n+C\n";
  EXPECT_THAT(Refusal("--- a/x/f\n+++ b/x/f\n" + hunk +
                      "--- a/y/f\n+++ b/y/f\n" + hunk),
              HasSubstr(R"("x/f" and "y/f", and either could be "f")"));
  EXPECT_THAT(Notes("--- a/g\n+++ b/g\n" + hunk),
              HasSubstr(R"(the patch of "g" was applied to "f")"));
}

TEST_F(PatchTest, HunksAreTiedToTheStartAndTheEnd) {
  for (const std::string after : {"a\nb\nc\nd\n", "z\na\nb\nc\n"}) {
    const std::string patch = Diff("a\nb\nc\n", after);
    const std::string made = Ok({"edit", "f@1", "-"}, patch).substr(0, 3);
    EXPECT_EQ(Ok({"cat", made}), after);
    EXPECT_THAT(Refusal(patch, made),
                testing::ContainsRegex("line 3: this hunk .*(end|start)"
                                       ".*has this hunk's result already"));
  }
}

TEST_F(PatchTest, NoTwoLinesAreJoined) {
  const std::string open = "\\ No newline at end of file\n";
  EXPECT_THAT(Refusal("@@ -1,2 +1,2 @@\n a\n-b\n+B\n" + open),
              HasSubstr("must end the text"));
  EXPECT_THAT(Refusal("@@ -2 +2 @@\n-b\n+B\n" + open),
              HasSubstr("line 2 is not the text's last"));
  EXPECT_THAT(Refusal("@@ -2,2 +2,2 @@\n-b\n+B\n" + open + " c\n"),
              HasSubstr("after a line that ends the file"));
  EXPECT_EQ(Patched("@@ -1,2 +1,2 @@\n-a\n+A\n b\n" + open), "A\nb\nc\n");
  Commit("x", "x\nend");
  EXPECT_EQ(Patched("@@ -2,0 +3 @@\n+new\n", "x"), "x\nend\nnew\n");
}

TEST_F(PatchTest, AHunkThatIsCutOrMiscountedIsRefused) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"@@ -1,3 +1,3 @@\n a\n-b\n", "is cut short"},
      {"@@ -3 +3 @@\n-c\n+Cut sho", "is cut short"},
      {"@@ -1,3 +1,3 @@\n-a\n+A\n@@ -3 +3 @@\n-c\n+C\n", "has fewer lines"},
      {"@@ -3 +3 @@\n-c\n+C\n+D\n", "has more lines"},
      {"@@ -1 +1 @@\n-a\n+A\n b\n-c\n", "has more lines"},
      {"@@ -1 +1 @@\n-a\n+A\n--b\n", "has more lines"},
      {"@@ -1 +1,2 @@\n-a\n-b\n+A\n", "header does not count line 5"},
      {"@@ -1 +1 @@\n a\n", "adds and removes no line"},
      {"@@ -1,x +1 @@\n", "header is not like"},
      {"@@\n-a\n+A\n", "header is not like"}};
  for (const auto& [hunks, reason] : cases) {
    EXPECT_THAT(Refusal("--- a/f\n+++ b/f\n" + hunks),
                testing::ContainsRegex("line 3: this hunk.*" + reason));
  }
  EXPECT_THAT(Refusal("diff --git a/f b/f\n--- a/f\n+++ b/f\n"),
              HasSubstr("line 1: no hunk follows"));
}

TEST_F(PatchTest, APatchMayBeInTheDocumentsEncodingOrInUtf8) {
  const std::vector<std::array<std::string, 3>> cases = {
      {"windows-1252", "caf\xE9\nb\n", "caf\xE9\n\x80\n"},
      {"windows-1252", "a\n", "a\n\xC3\xA9\n"},
      {"Shift_JIS", "\x95\x5C\nb\n", "\x95\x5C\n\x82\xA0\n"},
      {"UTF-16LE", "\xFF\xFE\xE9\0\n\0b\0\n\0"s, "\xFF\xFE\xE9\0\n\0c\0\n\0"s}};
  int number = 0;
  for (const auto& [encoding, before, after] : cases) {
    const std::string name = "d" + std::to_string(++number);
    Commit(name, before, {"--encoding", encoding});
    Commit(name, after, {"--encoding", encoding});
    EXPECT_EQ(Patched(Diff(before, after), name + "@1"), after);
    EXPECT_EQ(Patched(Ok({"diff", name + "@1", name + "@2"}), name + "@1"),
              after);
  }
  EXPECT_THAT(Ok({"show", "d1@3"}), HasSubstr("windows-1252"));
  EXPECT_THAT(Refusal("@@ -2 +2 @@\n-b\n+→\n", "d1@1"),
              HasSubstr("windows-1252"));
  Commit("bin", "\xFF\n\0\nb\n"s);
  EXPECT_EQ(Patched(Diff("\xFF\n\0\nb\n"s, "\xFE\n\0\né\n"s), "bin"),
            "\xFE\n\0\né\n"s);
  EXPECT_THAT(Notes("@@ -3 +3 @@\n-c\n+\xE9\n"), HasSubstr("result is binary"));
}

TEST_F(PatchTest, AByteOrderMarkIsAPartOfTheFirstLine) {
  const std::string plain = "a\nb\nc\n";
  const std::string marked = "\xEF\xBB\xBF" + plain;
  Commit("m", marked);
  EXPECT_EQ(Patched(Diff(marked, plain), "m@1"), plain);
  EXPECT_EQ(Patched(Diff(plain, marked)), marked);
  EXPECT_EQ(Ok({"distance", "f@1", "f@2"}), "0\n");
  EXPECT_THAT(Refusal(Diff(marked, plain)), HasSubstr("this hunk"));
  EXPECT_THAT(Refusal(Diff(plain, marked), "m@1"), HasSubstr("this hunk"));
  // A patch that leaves the mark alone need not agree on it.
  EXPECT_EQ(Patched(Diff(plain, plain + "d\n"), "m@1"), marked + "d\n");
  EXPECT_EQ(Patched(Diff(marked, marked + "d\n")), plain + "d\n");
}

TEST_F(PatchTest, AnLfPatchKeepsTheCrlfOfTheText) {
  Commit("w", "a\r\nb\r\nc");
  for (const std::string context : {"-U0", "-U1"}) {
    EXPECT_EQ(Patched(Diff("a\nb\nc", "z\na\nb\nC\nd", context) +
                          Diff("z\na\nb\nC\nd", "z\na\nB\nC\nd", context),
                      "w@1"),
              "z\r\na\r\nB\r\nC\r\nd");
  }
  Commit("mixed", "a\nb\r\n");
  EXPECT_EQ(Patched("@@ -1 +1 @@\n-a\n+A\n@@ -2 +2 @@\n-b\n+B\n", "mixed"),
            "A\nB\r\n");
  EXPECT_THAT(Refusal(Diff("a\r\nb\r\nc\r\n", "a\r\nc\r\n")),
              HasSubstr("end in CRLF"));
}

TEST_F(PatchTest, AHunkIsFoundFarAwayAndInAnEnormousText) {
  const std::string filler = Repeat("x\n", 30'000);
  Commit("long", filler + "a\nb\nc\n");
  const std::string patch = "@@ -2,3 +2,3 @@\n a\n-b\n+B\n c\n";
  EXPECT_EQ(Patched(patch, "long@1"), filler + "a\nB\nc\n");
  EXPECT_THAT(Notes(patch, "long@1"), HasSubstr("29999 lines below"));
  Ok({"edit", "f", "--copy", ":", "--at", "0", "--length", "600000000000"});
  Ok({"edit", "f", "-"}, "@@ -3000000001 +3000000001 @@\n-b\n+B\n");
  EXPECT_EQ(Ok({"cat", "f[6000000000:6000000006]"}), "a\nB\nc\n");
}

TEST_F(PatchTest, EachMakesAVersionForEveryChangedStretch) {
  EXPECT_EQ(Ok({"edit", "f", "-", "--each"},
               Diff("a\nb\nc\n", "é\nb\nC\n") + Diff("é\nb\nC\n", "é\nC\n")),
            "f@2\nf@3\nf@4\n");
  EXPECT_EQ(Ok({"cat", "f@2"}), "é\nb\nc\n");
  EXPECT_EQ(Ok({"cat", "f@4"}), "é\nC\n");
}

}  // namespace
}  // namespace stemma
