// `search` and --estimate, through the program.
#include "tests/support/cli.h"
#include "tests/support/texts.h"

namespace stemma {
namespace {

using testing::HasSubstr;

class SearchCommandTest : public CliTest {
 protected:
  std::string Search(const std::string& pattern, std::string_view text,
                     Words options) const {
    folder_.Write("t", text);
    options.insert(options.begin(), {"search", pattern, "t"});
    return Ok(options);
  }
};

TEST_F(SearchCommandTest, AHitAtEitherEndIsFound) {
  EXPECT_EQ(Search("marble", "warble on", {"-k", "1", "--json"}),
            "{\"hits\":[{\"start\":0,\"end\":6,\"distance\":1}]}\n");
  EXPECT_EQ(Search("marble", "arble on", {"-k", "1"}), "t:1:1:1:[arble] on\n");
  EXPECT_EQ(Search("marble", "on\r\nthe marbl", {"-k", "1"}),
            "t:2:5:1:the [marbl]\n");
}

TEST_F(SearchCommandTest, WorseHitsComeBackToo) {
  EXPECT_EQ(Search("melon", "melon, felon", {"-k", "1"}),
            "t:1:1:0:[melon], felon\nt:1:8:1:melon, [felon]\n");
  EXPECT_EQ(Search("melon", "melon, felon", {"-k", "1", "--starts"}),
            "0\n1\n7\n8\n");
  EXPECT_EQ(Search("melon", "melon, felon", {"-k", "1", "--count"}), "4\n");
}

TEST_F(SearchCommandTest, TheCostsDecideWhatIsBest) {
  EXPECT_EQ(Search("stone", "stane stoone", {"-k", "3", "--costs", "1,2,3"}),
            "t:1:7:1:stane [stoone]\nt:1:1:3:[stane] stoone\n");
  EXPECT_THAT(Search("stone", "stane stoone",
                     {"-k", "3", "--costs", "1,2,3", "--sort", "position"}),
              testing::StartsWith("t:1:1:3:"));
  EXPECT_EQ(Search("Oslo", "0slo",
                   {"-k", "0.2", "--costs", STEMMA_SOURCE "/examples/ocr.tsv"}),
            "t:1:1:0.2:[0slo]\n");
}

TEST_F(SearchCommandTest, ABadByteDoesNotEndIt) {
  EXPECT_EQ(Search("pear", "pear\n\xFF\npear\x1b\n", {}),
            "t:1:1:0:[pear]\nt:3:1:0:[pear]\\x1b\n");
}

TEST_F(SearchCommandTest, PositionsAreThoseOfTheTextWhateverIsIgnored) {
  EXPECT_EQ(Search("piñon", "語 un piñón", {"-k", "1"}),
            "t:1:6:1:語 un [piñón]\n");
  EXPECT_EQ(Search("strasse nord", "Die STRAßE\r\n Nord.\r\n",
                   {"--ignore", "case,space"}),
            "t:1:5:0:Die [STRAßE\\r\\n Nord].\n");
  EXPECT_EQ(Search("s", "ß", {"--ignore", "case", "--count"}), "1\n");
  EXPECT_EQ(Search("a red fox", "see a tan fox", {"--unit", "word", "-k", "1"}),
            "t:1:5:1:see [a tan fox]\n");
}

TEST_F(SearchCommandTest, NoHitIsANoAndAHopelessPatternAnError) {
  folder_.Write("t", "abc");
  const Outcome none = Stemma({"search", "xyzzy", "t", "--count"});
  EXPECT_EQ(none.out, "0\n");
  EXPECT_EQ(none.status, 1);
  EXPECT_EQ(Error({"search", "", "t"}), "error: the pattern is empty\n");
  EXPECT_THAT(Error({"search", "ab", "t", "-k", "2"}),
              HasSubstr("every position would match"));
  EXPECT_THAT(Error({"search", "t"}), HasSubstr("give PATTERN and TARGET"));
  EXPECT_THAT(Error({"search", "a", "t", "--scores", "1,-1,-1"}),
              HasSubstr("--scores"));
}

TEST_F(SearchCommandTest, AHistoryListsEachPassageOnceWithItsVersions) {
  for (const char* text : {"none\n", "a red fox\n", "title\na red fox ran\n",
                           "a rad fox\n", "a red fox\nand a red fox\n"}) {
    Commit("d", text);
  }
  EXPECT_EQ(Ok({"search", "red fox", "d", "-k", "1", "--history"}),
            "d@2-3,5:1:3:0:a [red fox]\n"
            "d@5:2:7:0:and a [red fox]\n"
            "d@4:1:3:1:a [rad fox]\n");
  EXPECT_EQ(Ok({"search", "--pattern-from", "d@2[2:9]", "d@3", "--history",
                "--json"}),
            "{\"hits\":[{\"start\":8,\"end\":15,\"distance\":0,\"versions\":[["
            "2,3]]}]}\n");
  EXPECT_EQ(Ok({"search", "red", "d", "--history", "--count"}), "4\n");
  EXPECT_EQ(Ok({"search", "red", "d@3", "--history", "--starts"}),
            "d@2\t2\nd@3\t8\n");
  EXPECT_EQ(Ok({"search", "red", "d@5[5:]", "--starts"}), "16\n");
}

TEST_F(SearchCommandTest, AnEnormousTextIsCountedButNotGrouped) {
  Commit("d", "abc");
  Ok({"edit", "d", "--copy", "0:3", "--at", "0", "--length", "2999999999997"});
  EXPECT_EQ(Ok({"search", "cab", "d@2", "--count"}), "999999999999\n");
  EXPECT_THAT(Error({"search", "cab", "d@2"}),
              HasSubstr("hint: --count and --starts"));
  EXPECT_EQ(Stemma({"search", "--pattern-from", "d@2", "d@1"}).status, 1);
}

class EstimateCommandTest : public CliTest {};

TEST_F(EstimateCommandTest, BoundsArePrintedAsARange) {
  Commit("d", "kitten");
  Commit("d", "sitting");
  EXPECT_EQ(Ok({"distance", "d@1", "d@2", "--estimate"}), "3..3\n");
  EXPECT_EQ(Ok({"distance", "d@1", "d@2", "--estimate", "--costs",
                "0.5,0.5,0.75", "--json"}),
            "{\"lower\":1.5,\"upper\":2}\n");
  EXPECT_THAT(Ok({"log", "d", "--estimate"}),
              testing::StartsWith("d@2\t3..3\t"));
  EXPECT_THAT(Ok({"log", "d", "--estimate", "--against", "2", "--json"}),
              HasSubstr("\"lower\":3,\"upper\":3}]}"));
  EXPECT_THAT(Error({"distance", "d@1", "d@2", "--engine", "sampling"}),
              HasSubstr("needs --estimate"));
  EXPECT_THAT(Error({"distance", "d@1", "d@2", "--seed", "1"}),
              HasSubstr("--seed goes with"));
}

TEST_F(EstimateCommandTest,
       SamplingSaysThatItIsProbabilisticAndIsKeptUnderEdits) {
  Random random(1);
  const std::string text = Utf8(random.Text(U"abcdefghijklmnop", 60'000));
  Commit("a", text);
  Commit("b", text);
  const Outcome same =
      Stemma({"distance", "a@1", "b@1", "--estimate", "--engine", "sampling"});
  EXPECT_EQ(same.out, "0..0\n");
  EXPECT_THAT(same.err, HasSubstr("probabilistic"));
  EXPECT_EQ(Ok({"track", "a", "--against", "b", "--estimate", "--seed", "5"}),
            "a\tb@head\t0..0\t--estimate --seed 5\n");
  Ok({"edit", "a", "--replace", "100:110", "--text", "xxxxxxxxxx"});
  Ok({"edit", "b", "--replace", "50000:50010", "--text", "yyyyyyyyyy"});
  EXPECT_THAT(Ok({"track", "--list", "--json"}),
              HasSubstr("\"lower\":1,\"upper\":22,\"probabilistic\":true,"
                        "\"tree_distance\":20}"));
}

}  // namespace
}  // namespace stemma
