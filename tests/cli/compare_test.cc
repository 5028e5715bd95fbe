// distance and diff.
#include "core/base/utf8.h"
#include "tests/support/cli.h"
#include "tests/support/engines.h"

namespace stemma {
namespace {

using std::string_literals::operator""s;
using testing::HasSubstr;

class CompareTest : public CliTest {
 protected:
  void Files(std::string_view a, std::string_view b) const {
    folder_.Write("a", a);
    folder_.Write("b", b);
  }
};

TEST_F(CompareTest, FilesNeedNoStoreAndEveryEngineAgrees) {
  Files("garden", "warden");
  for (const NamedEngine& engine : AllEngines()) {
    if (!Supported(engine.form)) continue;
    EXPECT_EQ(
        Ok({"diff", "a", "./b", "--format", "edits", "--engine", engine.name,
            "--json"}),
        R"({"distance":1,"edits":[{"op":"replace","from":0,"to":1,"text":"w"}]})"
        "\n");
  }
  EXPECT_EQ(Ok({"distance", "a", "-", "--costs", "indel"}, "warden"), "2\n");
  EXPECT_EQ(folder_.Files(".").size(), 2);
}

TEST_F(CompareTest, OverTheLimitIsStatusOne) {
  Files("xbcdefgh", "bcdefghy");
  for (const std::string limit : {"0", "1"}) {
    const Outcome outcome = Stemma({"distance", "a", "b", "--max", limit});
    EXPECT_EQ(outcome.out, ">" + limit + "\n");
    EXPECT_EQ(outcome.status, 1);
  }
  for (const std::string limit : {"2", "3", "9223372036854775807"}) {
    EXPECT_EQ(Ok({"distance", "a", "b", "--max", limit}), "2\n");
  }
  Files("plum", "");
  EXPECT_EQ(Stemma({"distance", "a", "b", "--max", "3", "--json"}).out,
            "{\"distance\":null,\"exceeds\":3}\n");
  EXPECT_EQ(Ok({"distance", "a", "b", "--max", "4", "--json"}),
            "{\"distance\":4}\n");
  EXPECT_EQ(Stemma({"diff", "a", "b", "--exit-code"}).status, 1);
}

TEST_F(CompareTest, TextCountsCharactersAndBinaryCountsBytes) {
  Commit("doc", "中文 text");
  Files("中 text", "\xFF text");
  EXPECT_EQ(Ok({"distance", "doc@1", "a"}), "1\n");
  EXPECT_EQ(Ok({"distance", "doc@1", "a", "--unit", "byte"}), "3\n");
  EXPECT_EQ(Ok({"distance", "doc@1", "b"}), "6\n");
  EXPECT_EQ(Ok({"distance", "doc@1[2:]", "a[1:]"}), "0\n");
  EXPECT_EQ(Ok({"distance", "doc@1[6:]", "b[1:]"}), "0\n");
  EXPECT_EQ(Ok({"diff", "doc@1", "b"}), "Binary files doc@1 and b differ\n");
}

TEST_F(CompareTest, LineEndsCountAndAreNoted) {
  Files("red\r\nblue\r\n", "red\nblue\n");
  const Outcome outcome = Stemma({"distance", "a", "b"});
  EXPECT_EQ(outcome.out, "2\n");
  EXPECT_THAT(outcome.err, HasSubstr("line ends differ"));
}

TEST_F(CompareTest, UnifiedDiffReadsAsPinned) {
  Commit("a", "1\n2\n3\n4\n5\n6\n7\ngo 🐱!");
  folder_.Write("a", "0\n1\n2\n3\n4\n5\n6\n7\ngo 🐶!");
  EXPECT_EQ(
      Ok({"diff", "a@1", "a", "-U", "1"}),
      "--- a/a\ta@1\n+++ b/a\ta\n@@ -1 +1,2 @@\n+0\n 1\n@@ -7,2 +8,2 @@\n "
      "7\n-go 🐱!\n"
      "\\ No newline at end of file\n+go 🐶!\n\\ No newline at end of file\n");
  for (const char* context : {"0", "2", "9223372036854775807"}) {
    EXPECT_TRUE(IsText(Ok({"diff", "a@1", "a", "-U", context})));
  }
  EXPECT_EQ(Ok({"diff", "a@1", "a@1", "--exit-code"}), "");
}

TEST_F(CompareTest, PatchRebuildsTheTarget) {
  std::vector<std::pair<std::string, std::string>> pairs = {
      {"oak\nelm", "ash\noak\nelm\nfir"},
      {"", "x"},
      {"x\n", "x"},
      {"p\nq\nr\n", "q\nq\ns\nr\nr\n"},
      {"a\r\nb\r\n", "a\r\nc\r\n"}};
  Random random(5);
  for (int i = 0; i < 25; ++i) {
    const std::u32string from = random.Text(U"aé\n", 120);
    pairs.emplace_back(Utf8(from),
                       Utf8(random.Mutate(from, U"bc\n", 4, 10)) + "!");
  }
  for (const auto& [from, to] : pairs) {
    Files(from, to);
    EXPECT_EQ(
        Shell("stemma diff a b -U" + std::to_string(random.Between(0, 3)) +
              " | patch --quiet --binary --fuzz=0 a; cat a"),
        to);
  }
}

TEST_F(CompareTest, TheEditsScriptTurnsAnyContentIntoAnyOther) {
  const std::vector<std::string> contents = {"", "naïve \"text\"\n",
                                             "na\xC3\xFFve\0"s, "nǟve 🐱\r\n"};
  for (const std::string& content : contents) Commit("a", content);
  for (size_t from = 1; from <= contents.size(); ++from) {
    for (size_t to = 1; to <= contents.size(); ++to) {
      EXPECT_EQ(Shell("from=a@" + std::to_string(from) + " to=a@" +
                      std::to_string(to) +
                      "; stemma cat $(stemma diff $from $to --format edits | "
                      "stemma edit $from -)"),
                contents[to - 1]);
    }
  }
}

TEST_F(CompareTest, ExplainAndTimeoutReportTheWork) {
  Files(Repeat("ab", 20'000), Repeat("cde", 14'000));
  EXPECT_THAT(
      Ok({"distance", "a[0:90]", "b[0:90]", "--engine", "portable", "--json",
          "--explain"}),
      testing::StartsWith(R"({"distance":90,"plan":{"engines":["portable"],)"));
  EXPECT_THAT(Stemma({"distance", "a", "b", "--explain", "--max", "2500"}).err,
              HasSubstr("kernel cells: "));
  EXPECT_THAT(Error({"distance", "a", "b", "--timeout", "0.000001"}),
              testing::ContainsRegex(
                  "time ran out: the distance is in 2...\\.\\.42000"));
}

TEST_F(CompareTest, BadOptionsAreNamed) {
  Files("x", "y");
  EXPECT_THAT(Error({"distance", "a", "doc"}),
              HasSubstr("hint: a stored version needs an @, as in doc@head"));
  EXPECT_THAT(Error({"distance", "a", "./"}), HasSubstr("is a folder"));
  EXPECT_THAT(Error({"distance", "-", "-"}), HasSubstr("only once"));
  for (const std::string option :
       {"--max", "--engine", "--costs", "--unit", "--threads", "--timeout",
        "--format", "--context"}) {
    EXPECT_THAT(Error({"diff", "a", "b", option, "-1"}),
                HasSubstr("error: " + option + ": "));
  }
}

}  // namespace
}  // namespace stemma
