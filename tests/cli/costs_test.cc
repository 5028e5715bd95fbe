// --costs, --scores, --unit and --ignore, through the program.
#include "tests/support/cli.h"
#include "tests/support/texts.h"

namespace stemma {
namespace {

using testing::HasSubstr;

constexpr const char* kBlosum = "/usr/share/ncbi/data/BLOSUM62";

class CostsTest : public CliTest {
 protected:
  Words Compare(std::string_view from, std::string_view to, Words options,
                const std::string& command = "distance") const {
    folder_.Write("a", from);
    folder_.Write("b", to);
    options.insert(options.begin(), {command, "a", "b"});
    return options;
  }
  std::string Distance(std::string_view from, std::string_view to,
                       const Words& options) const {
    return Ok(Compare(from, to, options));
  }
  std::string UnderTable(std::string_view from, std::string_view to,
                         std::string_view table) const {
    folder_.Write("t", table);
    return Distance(from, to, {"--costs", "t"});
  }
  std::string TableError(std::string_view table) const {
    folder_.Write("t", table);
    return Error(Compare("a", "b", {"--costs", "t"}));
  }
};

TEST_F(CostsTest, ThreeNumbersPriceAnInsertionADeletionAndASubstitution) {
  EXPECT_EQ(Distance("ab", "abc", {"--costs", "1,2,3"}), "1\n");
  EXPECT_EQ(Distance("abc", "ab", {"--costs", "1,2,3"}), "2\n");
  EXPECT_EQ(Distance("cat", "cot", {"--costs", "2,2,3"}), "3\n");
  EXPECT_EQ(Distance("cat", "cot", {"--costs", "1,2,9"}), "3\n");
  EXPECT_EQ(
      Distance("aaa", "bbb", {"--costs", "1000000000,1000000000,1000000000"}),
      "3000000000\n");
}

TEST_F(CostsTest, DecimalsAreExactAndSoIsTheLimit) {
  EXPECT_EQ(Distance("", "abc", {"--costs", "0.1,0.2,0.25", "--json"}),
            "{\"distance\":0.3}\n");
  EXPECT_EQ(Distance("", "abc", {"--costs", "0.1,1,1", "--max", "0.3"}),
            "0.3\n");
  const Outcome over =
      Stemma(Compare("", "abc", {"--costs", "0.1,1,1", "--max", "0.299"}));
  EXPECT_EQ(over.out, ">0.299\n");
  EXPECT_EQ(over.status, 1);
}

TEST_F(CostsTest, TheMostSpecificLineOfATableWins) {
  const std::string table =
      "*\t*\t5\n\t*\t4\n*\t\t4\na\t*\t3\n*\tb\t2\na\tc\t7\n\tz\t0.5\n\\*"
      "\tx\t6\n";
  EXPECT_EQ(UnderTable("q", "r", table), "5\n");
  EXPECT_EQ(UnderTable("a", "r", table), "3\n");
  EXPECT_EQ(UnderTable("a", "b", table), "2\n");
  EXPECT_EQ(UnderTable("a", "c", table), "7\n");
  EXPECT_EQ(UnderTable("a", "az", table), "0.5\n");
  EXPECT_EQ(UnderTable("*", "x", table), "6\n");
  EXPECT_EQ(UnderTable("ab", "ba", "a\tb\t0.25\n"), "1.25\n");
  EXPECT_EQ(Distance("Oslo 1.", "0slo l",
                     {"--costs", STEMMA_SOURCE "/examples/ocr.tsv"}),
            "0.9\n");
}

TEST_F(CostsTest, ATableReadsTheSameHoweverItWasSaved) {
  std::string utf16 = "\xFF\xFE";
  for (const char byte : std::string("\"\t,\t0.5\r\n\t \t0.25\r\n")) {
    utf16 += {byte, '\0'};
  }
  for (const std::string& table :
       Words{"\"\t,\t0.5\n\t \t0.25", utf16,
             "\xEF\xBB\xBF\"\"\"\",\",\",0.5\r\n,,\r\n,\" \",0.25\r\n",
             "From;To;Cost\r\n\"\"\"\";,;0,5;;\r\n\r\n; ;0,25;;\r\n",
             "sep=,\r\"from\",\"to\",cost\rU+0022, \",\", 5E-01\r,U+0020,.25\r",
             "# a note, 1, 2\n\"\"\"\"\t\",\"\t\"0,5\"\n\t\t\n\t \t0.250\n"}) {
    EXPECT_EQ(UnderTable("\"", ", ", table), "0.75\n") << table;
  }
}

TEST_F(CostsTest, ABadTableNamesItsLine) {
  EXPECT_EQ(TableError("a\tb\t1\n\nb\tc\t-2\n"),
            "error: t: line 3: the cost -2 is negative\n");
  const std::vector<std::pair<std::string, std::string>> faults = {
      {"a\tb\t0\n", "line 1: a change must cost more than 0"},
      {"a\t*\t0\n", "line 1: a change must cost more than 0"},
      {"a\tb\t1\na b 1\n", "line 2: it has 1 field, not 3"},
      {"a\tb\tmuch\n", "line 1: the cost \"much\" is not a number"},
      {"rn\tm\t1\n", "line 1: \"rn\" is 2 characters, not one"},
      {"a\ta\t1\n", "line 1: keeping \"a\" as it is must cost 0"},
      {"\t\t1\n", "line 1: both FROM and TO are empty"},
      {"a\tb\t1\na\tb\t2\n", "line 2: line 1 gives the same pair another cost"},
      {"a;b;1,000\n", "line 1: \"1,000\" is ambiguous"},
      {"a, , 1\n", "line 1: a field of only spaces is ambiguous"},
      {"to,from,cost\na,b,1\n", "line 1: the columns must be in the order"},
      {"a\tb\t0.30000000000000004\n",
       "line 1: 0.30000000000000004 has more than 9"},
      {"a\tb\t1e17\n", "line 1: 100000000000000000 is too large"},
      {"a\tb\t1\n\xE9\te\t1\n", "line 2"}};
  for (const auto& [table, message] : faults) {
    EXPECT_THAT(TableError(table), HasSubstr(message));
  }
}

TEST_F(CostsTest, BadOptionsSayWhatIsWrong) {
  const std::vector<std::pair<Words, std::string>> faults = {
      {{"--costs", "1,-1,1"},
       "--costs: a change must cost more than 0, not -1"},
      {{"--costs", "1,1,0"}, "more than 0, not 0"},
      {{"--costs", "1,1"}, "is not three numbers"},
      {{"--costs", "idnel"}, "hint: --costs takes I,D,S or indel"},
      {{"--scores", kBlosum}, "needs --gap"},
      {{"--gap", "-1"}, "--gap goes only with --scores FILE"},
      {{"--scores", "1,-1,-1", "--costs", "1,1,1"},
       "either --costs or --scores"},
      {{"--scores", "1,-1,-1", "--max", "3"}, "does not go with --scores"},
      {{"--ignore", "accents"}, "is not eol, case, space or form"},
      {{"--unit", "byte", "--ignore", "form"}, "have no Unicode form"}};
  for (const auto& [options, message] : faults) {
    EXPECT_THAT(Error(Compare("a", "b", options)), HasSubstr(message));
  }
}

TEST_F(CostsTest, ATotalThatCouldOverflowIsRefused) {
  Commit("d", "ab");
  Ok({"edit", "d", "--copy", "0:2", "--at", "0", "--length", "1000000000000"});
  EXPECT_EQ(Ok({"distance", "d@1", "d@2", "--costs", "3,2,4"}),
            "3000000000000\n");
  EXPECT_THAT(Error({"distance", "d@1", "d@2", "--costs", "1e9,1e9,1e9"}),
              HasSubstr("the total could overflow"));
}

TEST_F(CostsTest, ScoresAreMaximized) {
  EXPECT_EQ(Distance("GATTACA", "GCATGCU", {"--scores", "1,-1,-1", "--json"}),
            "{\"score\":0}\n");
  EXPECT_EQ(Distance("", "ab", {"--scores", "1,-1,-0.75"}), "-1.5\n");
  const Words blosum = {"--scores", kBlosum, "--gap", "-4"};
  EXPECT_EQ(Distance("WXB*", "WXN", blosum), "10\n");
  EXPECT_THAT(Error(Compare("WUW", "W", blosum)),
              HasSubstr("no scores for \"U\""));
  EXPECT_THAT(Error(Compare("W\n", "W", blosum)),
              HasSubstr("U+000A, which is in the text\nhint: --ignore space"));
  EXPECT_EQ(
      Distance("w\n", "W",
               {"--scores", kBlosum, "--gap", "-4", "--ignore", "space,case"}),
      "11\n");
  folder_.Write("m", "A B\nA 1 2\nB 1\n");
  EXPECT_THAT(Error(Compare("A", "B", {"--scores", "m", "--gap", "-1"})),
              HasSubstr("m: line 3: the row of \"B\" has 1 scores, not 2"));
}

TEST_F(CostsTest, WordsAndLinesAreReplacedWhole) {
  EXPECT_EQ(Ok(Compare("un piñón", "un cañón",
                       {"--unit", "word", "--format", "edits"}, "diff")),
            "{\"op\":\"replace\",\"from\":3,\"to\":8,\"text\":\"cañón\"}\n");
  EXPECT_EQ(Distance("p q r", "q q s r r", {"--unit", "word"}), "5\n");
  EXPECT_EQ(
      Distance("p q r", "q q s r r", {"--unit", "word", "--ignore", "space"}),
      "3\n");
  EXPECT_EQ(Distance("a\nb\nc\n", "a\nbee\nc\nd", {"--unit", "line"}), "2\n");
  folder_.Write("t", "colour\tcolor\t0.1\n");
  EXPECT_EQ(Distance("a colour", "a color", {"--unit", "word", "--costs", "t"}),
            "0.1\n");
}

TEST_F(CostsTest, IgnoredDifferencesCountForNothing) {
  const Outcome noted = Stemma(Compare("red\r\nblue\r\n", "red\nblue\n", {}));
  EXPECT_EQ(noted.out, "2\n");
  EXPECT_THAT(noted.err, HasSubstr("--ignore eol"));
  for (const char* unit : {"char", "word", "line"}) {
    for (const Words& row :
         {Words{"red\r\nblue\r", "red\nblue\n", "eol"},
          Words{"STRASSE Σ", "straße ς", "case"},
          Words{"a \t b\u00A0\n", " a b\n", "space"},
          Words{"e\u0301 \u1112\u1161\u11AB", "é 한", "form"}}) {
      const Words options = {"--unit", unit, "--ignore", row[2]};
      EXPECT_EQ(Distance(row[0], row[1], options), "0\n") << unit << row[2];
      EXPECT_NE(Distance(row[0], row[1], {"--unit", unit}), "0\n");
      EXPECT_EQ(Ok(Compare(row[0], row[1], options, "diff")), "");
    }
  }
  EXPECT_EQ(Distance("a", "a\nb\n", {"--unit", "line", "--ignore", "space"}),
            "2\n");
  EXPECT_THAT(
      Ok(Compare("A\r\nb\r\n", "a\nc\n", {"--ignore", "eol,case"}, "diff")),
      testing::EndsWith("@@ -1,2 +1,2 @@\n A\r\n-b\r\n+c\n"));
}

TEST_F(CostsTest, EveryCommandThatComparesTakesThem) {
  Commit("d", "stone");
  Commit("d", "stane stoone");
  const auto run = [&](Words words, const Words& options) {
    words.insert(words.end(), options.begin(), options.end());
    return Ok(words);
  };
  const Words costs = {"--costs", "0.5,2,3"};
  EXPECT_THAT(run({"log", "d", "--distance"}, costs), HasSubstr("d@2\t3.5\t"));
  EXPECT_THAT(run({"log", "d", "--against", "2"}, costs),
              HasSubstr("d@1\t14\t"));
  EXPECT_EQ(run({"locate", "d@1", "d@2"}, costs), "d@2[6:12]\t0.5\n");
  EXPECT_EQ(run({"nearest", "d@2[6:12]", "d", "-n", "2"}, costs),
            "d@1\t2\nd@2\t3\n");
  EXPECT_EQ(run({"track", "d", "--against", "1"}, costs),
            "d\td@1\t3.5\t--costs 0.5,2,3\n");
  EXPECT_EQ(run({"edit", "d", "--delete", "0:6", "--against", "1"}, costs),
            "d@3\t0.5\n");
  const Words scores = {"--scores", "2,-1,-1", "--json"};
  EXPECT_EQ(run({"nearest", "d@3", "d", "-n", "2"}, scores),
            "{\"versions\":[{\"version\":3,\"score\":12},{\"version\":1,"
            "\"score\":9}]}\n");
  EXPECT_EQ(run({"locate", "d@1", "d@2"}, scores),
            "{\"start\":6,\"end\":12,\"score\":9}\n");
  EXPECT_EQ(Ok({"locate", "d@3", "d@2", "--unit", "word"}), "d@2[6:12]\t0\n");
}

TEST_F(CostsTest, ATrackedPairOutlivesItsTablesFile) {
  Commit("d", "one Two");
  folder_.Write("t", "two\ttoo\t0.25\n");
  Ok({"track", "d", "--against", "1", "--costs", "t", "--unit", "word",
      "--ignore", "case"});
  Shell("rm t");
  Commit("d", "ONE too");
  EXPECT_EQ(Ok({"track", "--list"}),
            "d\td@1\t0.25\t--costs t\t--unit word\t--ignore case\n");
}

TEST_F(CostsTest, AnIndexIsStoredKeptUnderBlockEditsAndUsed) {
  Random random(1);
  std::string text;
  while (text.size() < 150'000) {
    text += random.Pick({"aaaaaaaaaaab", "aaaaaaaaaab"});
  }
  Commit("d", text);
  // Wavefronts, which would be quicker here, cannot serve these.
  const std::string costs = "--costs=1.31,1.29,1.37";
  EXPECT_EQ(Ok({"track", "d", "--index", "--max", "40", costs}),
            "d\td@head\tindexed\t--costs 1.31,1.29,1.37\t--index --max 40 "
            "--effort 1\n");
  Ok({"edit", "d", "--move", "100:60000", "--at", "120000"});
  Ok({"edit", "d", "-", "--doc", "near"},
     R"({"op":"replace","from":20,"to":32,"text":"xxxxxxxxxxxx"}
        {"op":"replace","from":149000,"to":149012,"text":"xxxxxxxxxxxx"})");
  for (const Words& pair : {Words{"d@2", "near@1"}, Words{"near@1", "d@2"}}) {
    const std::string plan =
        Ok({"distance", pair[0], pair[1], costs, "--explain", "--json"});
    EXPECT_THAT(plan, HasSubstr("{\"distance\":32.88,"));
    EXPECT_THAT(plan, HasSubstr("\"index\""));
    EXPECT_THAT(plan, HasSubstr("\"matrices_built\":0,"));
  }
  EXPECT_THAT(Error({"track", "d", "--index", costs}),
              HasSubstr("needs --max"));
  EXPECT_THAT(Error({"track", "d", "--index", "--max", "100000", costs}),
              HasSubstr("up to 84541.44"));
  EXPECT_THAT(Error({"track", "d", "--index", "--max", "5"}),
              HasSubstr("an index serves --costs other than"));
}

}  // namespace
}  // namespace stemma
