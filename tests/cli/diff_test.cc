// The formats of `diff`, and patches as edit scripts.
#include "tests/support/cli.h"
#include "tests/support/section_moves.h"
#include "tests/support/texts.h"

namespace stemma {
namespace {

using testing::HasSubstr;
using testing::Not;

class DiffFormatTest : public CliTest {
 protected:
  std::string Diff(std::string_view from, std::string_view to,
                   Words options) const {
    folder_.Write("a", from);
    folder_.Write("b", to);
    options.insert(options.begin(), {"diff", "a", "b"});
    return Ok(options);
  }
  std::string ByWord(std::string_view from, std::string_view to) const {
    return Diff(from, to, {"--format", "word", "-U0"}).substr(12);
  }

  const std::string alder_ = "Alder trees grow beside the slow brown river.\n";
  const std::string rest_ =
      "Birch bark peels away in thin white ribbons.\n"
      "Cedar keeps the moths out of the winter chest, and it smells sweet.\n";
};

TEST_F(DiffFormatTest, WordsChangeWhole) {
  EXPECT_EQ(ByWord("un piñón\n", "un cañón\n"),
            "@@ -1 +1 @@\nun [-piñón-]{+cañón+}\n");
  EXPECT_EQ(ByWord("p q r", "q q s r r"), "@@ -1 +1 @@\n[-p -]q {+q s r +}r\n");
  EXPECT_EQ(ByWord("go 🐱!", "go 🐶!"), "@@ -1 +1 @@\ngo [-🐱-]{+🐶+}!\n");
  EXPECT_EQ(Diff("same", "same", {"--format", "word"}), "");
  EXPECT_THAT(Diff("a b", "a c", {"--format", "word", "--color", "always"}),
              HasSubstr("a \x1b[31mb\x1b[m\x1b[32mc\x1b[m\n"));
}

TEST_F(DiffFormatTest, MovesAndCopiesAreNamedWithTheirEdits) {
  EXPECT_EQ(
      ByWord(alder_ + rest_,
             rest_ + "Alder trees grow beside the wide brown river.\n"),
      "@@ -1 +1 @@\n"
      "[moved to line 3: Alder trees grow beside the slow brown river.]\n"
      "@@ -4 +3 @@\n"
      "{moved from line 1: Alder trees grow beside the [-slow-]{+wide+} brown "
      "river.}\n");
  EXPECT_THAT(ByWord(rest_ + alder_, rest_ + alder_ + rest_),
              HasSubstr("{copied from line 1: Birch bark"));
}

TEST_F(DiffFormatTest, RewrappingIsNotedAndNotMarked) {
  const std::string from = "one two\nthree four\n";
  EXPECT_EQ(ByWord(from, "  one two three\n  four\n"),
            "\\ Only white space changed; `diff --show-space` marks it\n");
  EXPECT_EQ(ByWord(from, "one two three\n4\n"),
            "@@ -2 +2 @@\n[-four-]{+4+}\n"
            "\\ White space changed too; `diff --show-space` marks it\n");
  EXPECT_THAT(
      Diff(from, "one two three\nfour\n", {"--format", "word", "--show-space"}),
      HasSubstr("one two[-¶-]{+ +}three[- -]{+¶+}\nfour\n"));
  EXPECT_EQ(Diff(from, "one two three\nfour\n", {"--format", "word", "-w"}),
            "");
  EXPECT_EQ(Diff("a b\n", "  a  b\n", {"-w"}), "");
}

TEST_F(DiffFormatTest, SplittingOrJoiningWordsOrParagraphsIsMarked) {
  EXPECT_THAT(ByWord("go in to it\n", "go into it\n"),
              HasSubstr("go [-in to-]{+into+} it\n"));
  EXPECT_THAT(ByWord("One. Two.\n", "One.\n\nTwo.\n"),
              HasSubstr("One.[- -]{+¶\n¶+}\nTwo.\n"));
  EXPECT_THAT(ByWord("One.\n\nTwo.\n", "One.\nTwo.\n"), HasSubstr("[-¶-]"));
}

TEST_F(DiffFormatTest, ARewrittenSentenceIsOneChange) {
  EXPECT_EQ(ByWord("Stay. Each member pays the fee of one year to the clerk "
                   "before spring. End.\n",
                   "Stay. Any guest may use the tools of our shed at the "
                   "usual hours. End.\n"),
            "@@ -1 +1 @@\nStay. [-Each member pays the fee of one year to the "
            "clerk before spring.-]{+Any guest may use the tools of our shed "
            "at the usual hours.+} End.\n");
}

TEST_F(DiffFormatTest, AMovedSectionHasItsNewWordInside) {
  const auto section = [](const std::string& verb) {
    return "8. TRANSLATION\n\nWhere a translation and the original of this "
           "charter\ndisagree, the original " +
           verb + " prevail before any court.\n\n";
  };
  const std::string others = alder_ + "\n" + rest_ + "\n";
  EXPECT_EQ(ByWord(section("will") + others, others + section("will not")),
            "@@ -1 +1 @@\n[moved to line 6: 8. TRANSLATION Where a transl … "
            "will prevail before any court.]\n\n"
            "@@ -11 +6 @@\n{moved from line 1: 8. TRANSLATION\n\nWhere a "
            "translation and the original of this charter\ndisagree, the "
            "original will {+not +}prevail before any court.}\n\n");
}

TEST_F(DiffFormatTest, LicencesHaveFewMarksAndNoChanceMoves) {
  const std::string licences = "/usr/share/common-licenses/";
  if (!std::filesystem::exists(licences)) GTEST_SKIP() << "no " << licences;
  for (const auto& [from, to] :
       {std::pair{"GFDL-1.2", "GFDL-1.3"}, {"GPL-2", "GPL-3"}}) {
    const std::string ours =
        Ok({"diff", licences + from, licences + to, "--format", "word"});
    const std::string theirs =
        folder_.Run({"wdiff", licences + from, licences + to}).out;
    EXPECT_LE(4 * CountMarks(ours), 5 * CountMarks(theirs)) << from;
    EXPECT_THAT(
        ours,
        Not(testing::ContainsRegex("moved to line [0-9]+: [^]]{0,30}\\]")));
  }
}

TEST_F(DiffFormatTest, SummariesReadAsPinned) {
  EXPECT_EQ(Diff("garden\n", "warden's\n", {"--format", "cigar"}),
            "1X5=2I1=\n");
  EXPECT_EQ(Diff("garden\n", "garden's\n", {"--stat"}),
            "a to b: characters +2 -0, lines +1 -1, 87% similar\n");
  EXPECT_EQ(Ok({"diff", "a", "b", "--stat", "--json"}),
            R"({"added":2,"removed":0,"lines_added":1,"lines_removed":1,)"
            R"("similarity":87})"
            "\n");
  for (const char* format : {"unified", "word", "edits", "cigar", "html"}) {
    for (const auto& [other, status] : {std::pair{"a", 0}, {"b", 1}}) {
      EXPECT_EQ(Stemma({"diff", "a", other, "--format", format, "--exit-code"})
                    .status,
                status)
          << format;
    }
  }
  EXPECT_EQ(Error({"diff", "a", "b", "--format", "side"}),
            "error: --format: \"side\" is not unified, word, edits, cigar, "
            "html or docx\n");
}

TEST_F(DiffFormatTest, HtmlEscapesMarkup) {
  const std::string page =
      Diff("<b>x & y</b>\n", "<b>x & z</b><script>\n", {"--format", "html"});
  EXPECT_THAT(page, HasSubstr("&lt;b&gt;x &amp; <del>y</del>"));
  EXPECT_THAT(page, Not(HasSubstr("<script>")));
}

TEST_F(DiffFormatTest, ADocumentAloneIsComparedWithItsFile) {
  Commit("my 文書.txt", "one\n");
  EXPECT_EQ(Ok({"diff", "my 文書.txt"}), "");
  folder_.Write("my 文書.txt", "two\n");
  EXPECT_EQ(Ok({"diff", "my 文書.txt"}),
            "--- a/my 文書.txt\tmy 文書.txt@1\n"
            "+++ b/my 文書.txt\tmy 文書.txt\n@@ -1 +1 @@\n-one\n+two\n");
}

TEST_F(DiffFormatTest, PatchGitAndEditAllApplyAUnifiedDiff) {
  for (int seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const std::u32string_view letters = seed % 2 == 0 ? U"aé \n" : U"ab\r\n\n";
    const std::string mark = seed % 3 == 0 ? "\xEF\xBB\xBF" : "";
    const std::u32string text = random.Text(letters, 60);
    const std::string to =
        mark + Utf8(random.Mutate(text, letters, 3, 9)) + "x";
    Commit("f g", mark + Utf8(text));
    folder_.Write("f g", to);
    folder_.Write("wanted", to);
    EXPECT_EQ(Shell(R"(stemma diff 'f g' > p
for apply in 'patch -s --binary -p1' 'git apply --whitespace=nowarn'; do
  stemma restore 'f g' --force > /dev/null; $apply < p; cmp 'f g' wanted
done
stemma edit 'f g' p > /dev/null; stemma cat 'f g')"),
              to);
  }
}

TEST_F(DiffFormatTest, APatchMayBeShiftedOrSavedOnWindows) {
  Commit("a", "new\none\ntwo\n");
  Ok({"edit", "a", "-"},
     "\xEF\xBB\xBF--- a/a\r\n+++ b/a\r\n@@ -1,2 +1,2 @@\r\n one\r\n-two\r\n"
     "+2\r\n");
  EXPECT_EQ(Ok({"cat", "a"}), "new\none\n2\n");
  EXPECT_EQ(
      Error({"edit", "a", "-"}, "--- a/a\n+++ b/a\n@@ -1 +1 @@\n-no\n+x\n"),
      "error: line 3: the text does not have this hunk's lines near line 1\n");
}

TEST_F(DiffFormatTest, NotesNameDifferencesOfForm) {
  folder_.Write("a", "red\r\nblue\r\n");
  folder_.Write("b", "red\nblue\n");
  const Outcome outcome = Stemma({"distance", "a", "b"});
  EXPECT_EQ(outcome.out + outcome.err,
            "2\nnote: the line ends differ, and each CR counts: a has CRLF, b "
            "has LF; --ignore eol overlooks that\n");
  EXPECT_EQ(Stemma({"diff", "a", "b", "--ignore", "eol"}).err, "");
  folder_.Write("a", "caf\u00e9");
  folder_.Write("b", "cafe\u0301");
  EXPECT_THAT(Stemma({"diff", "a", "b"}).err, HasSubstr("--ignore form"));
  folder_.Write("a", "caf\xe9 au lait\n");
  EXPECT_THAT(Stemma({"commit", "a"}).err,
              HasSubstr("--encoding windows-1252"));
  folder_.Write("a", std::string("c\0a\0t\0\n\0", 8));
  EXPECT_THAT(Stemma({"commit", "a"}).err, HasSubstr("--encoding UTF-16LE"));
}

}  // namespace
}  // namespace stemma
