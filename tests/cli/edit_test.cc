#include "tests/support/cli.h"

namespace stemma {
namespace {

using std::string_literals::operator""s;
using testing::HasSubstr;

class EditTest : public CliTest {
 protected:
  void SetUp() override {
    Commit("a", "0123456789");
    Commit("b", "αβγδ");
  }
};

TEST_F(EditTest, FlagsAndScriptsDoTheSame) {
  const std::vector<std::tuple<Words, std::string, std::string>> cases = {
      {{"--insert", "-é", "--at", "10"},
       R"("insert","at":10,"text":"-é")",
       "0123456789-é"},
      {{"--delete", "2:8"}, R"("delete","from":2,"to":8)", "0189"},
      {{"--replace", "0:3", "--text", ""},
       R"("replace","from":0,"to":3,"text":"")",
       "3456789"},
      {{"--text=", "--replace=0:9"},
       R"("replace","from":0,"to":9,"text":"")",
       "9"},
      {{"--insert", "--text=", "--at=0"},
       R"("insert","at":0,"text":"--text=")",
       "--text=0123456789"},
      {{"--copy", "0:3", "--at", "1"},
       R"("copy","from":0,"to":3,"at":1)",
       "0012123456789"},
      {{"--copy", "1:3", "--at", "0", "--length", "5", "--source", "b@1"},
       R"("copy","source":"b@1","from":1,"to":3,"at":0,"length":5)",
       "βγβγβ0123456789"},
      {{"--move", "0:2", "--at", "5"},
       R"("move","from":0,"to":2,"at":5)",
       "2340156789"},
      {{"--move", "7:", "--at", "1"},
       R"("move","from":7,"to":10,"at":1)",
       "0789123456"}};
  const auto text_of = [&](const std::string& printed) {
    return Ok({"cat", printed.substr(0, printed.size() - 1)});
  };
  for (auto [flags, fields, expected] : cases) {
    flags.insert(flags.begin(), {"edit", "a@1"});
    EXPECT_EQ(text_of(Ok(flags)), expected);
    EXPECT_EQ(text_of(Ok({"edit", "a@1", "-"}, "{\"op\":" + fields + "}")),
              expected);
  }
}

TEST_F(EditTest, EachMakesAVersionForEveryOperation) {
  const std::string script =
      "\xEF\xBB\xBF{\"op\":\"delete\",\"from\":0,\"to\":2}\r\n\r\n"
      "{\"op\":\"insert\",\"at\":8,\"text\":\"!\"}\r\n";
  EXPECT_EQ(Ok({"edit", "a", "-", "--each", "--against", "head"}, script),
            "a@2\t2\na@3\t3\n");
  EXPECT_EQ(Ok({"edit", "a@1", "-", "--json", "--against", "b"}, script),
            "{\"versions\":[{\"version\":4,\"distance\":9}]}\n");
  EXPECT_EQ(Ok({"edit", "a", "-"}, ""), "a@3\n");
}

TEST_F(EditTest, BinaryContentCountsBytesUntilItIsTextAgain) {
  Commit("c", "é\xFF");
  Ok({"edit", "c", "--delete", "2:3"});
  EXPECT_THAT(Ok({"show", "c"}), HasSubstr("1 character\n"));
  Ok({"edit", "b", "-"}, R"({"op":"insert","at":1,"base64":"AP8="})");
  EXPECT_EQ(Ok({"cat", "b[1:5]"}), "\xB1\0\xFF\xCE"s);
}

TEST_F(EditTest, ABadLineIsNamedAndNothingApplies) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {R"({"op":"delete","from":0,"to":12})",
       "range 0:12 is past the end of a@1 as edited so far (11 characters)"},
      {R"({"op":"insert","at":12,"text":""})", "position 12 is past the end"},
      {R"({"op":"insert","at":1,"text":"x")", "malformed JSON"},
      {R"({"op":"insert","at":1,"text":"\ud800"})", "malformed JSON"},
      {"[1]", "expected a JSON object"},
      {R"({"op":"paste"})", "there is no operation \"paste\""},
      {R"({"op":"insert","text":"x"})", "the field \"at\" is missing"},
      {R"({"op":"insert","at":-1,"text":"x"})",
       "\"at\" must be a whole number"},
      {R"({"op":"insert","at":1.5,"text":"x"})",
       "\"at\" must be a whole number"},
      {R"({"op":"insert","at":1,"text":7})", "\"text\" must be a string"},
      {R"({"op":"copy","from":0,"to":1,"at":0,"lenght":4})",
       "copy takes no field \"lenght\""},
      {R"({"op":"copy","from":0,"to":1,"at":0,"length":9223372036854775807})",
       "the result would be longer"},
      {R"({"op":"copy","from":0,"to":1,"at":0,"length":9223372036854775808})",
       "\"length\" is too large"},
      {R"({"op":"copy","from":0,"to":1,"at":0,"length":1e999})",
       "a number is too large"},
      {R"({"op":"copy","from":1,"to":1,"at":0,"length":4})",
       "an empty range cannot be repeated"},
      {R"({"op":"copy","source":"b@2","from":0,"to":1,"at":0})",
       "document \"b\" has no version 2"},
      {R"({"op":"copy","source":"b","from":0,"to":5,"at":0})",
       "range 0:5 is past the end of b@1"},
      {R"({"op":"move","from":0,"to":4,"at":2})",
       "position 2 is inside the range"},
      {"\"caf\xE9\"", "this is not UTF-8 text"}};
  for (const auto& [line, message] : cases) {
    EXPECT_THAT(Error({"edit", "a", "-", "--each"},
                      "{\"op\":\"insert\",\"at\":0,\"text\":\"x\"}\n\n" + line),
                HasSubstr("error: line 3: " + message));
  }
}

TEST_F(EditTest, AGuardedScriptRefusesEveryOtherText) {
  Commit("p", "Pay 500\n");
  Commit("p", "Pay 900\n");
  Commit("p", "Send 500\n");
  Commit("p", "Owe 500\n");
  const std::string plain = Ok({"diff", "p@1", "p@2", "--format", "edits"});
  EXPECT_EQ(plain, R"({"op":"replace","from":4,"to":5,"text":"9"})"
                   "\n");
  const std::string guarded =
      Ok({"diff", "p@1", "p@2", "--format", "edits", "--guard"});
  EXPECT_EQ(
      guarded,
      R"({"op":"expect","bytes":8,"xxh128":"ce9558ef62c91029873ecc227e1873eb"})"
      "\n" +
          plain);
  EXPECT_THAT(Error({"edit", "p@3", "-"}, guarded),
              HasSubstr("made for another text: p@3 has 9 bytes, not 8"));
  EXPECT_THAT(Error({"edit", "p@4", "-"}, guarded),
              HasSubstr("made for another text: p@4 has another hash"));
  EXPECT_EQ(Ok({"edit", "p@1", "-", "--each"}, guarded), "p@5\n");
  EXPECT_EQ(Ok({"cat", "p@5"}), "Pay 900\n");
  EXPECT_EQ(Ok({"edit", "p@3", "-"}, plain), "p@6\n");
}

TEST_F(EditTest, AGuardAloneIsNoDifferenceAndMakesNoVersion) {
  const std::string guard =
      Ok({"diff", "a@1", "a@1", "--format=edits", "--guard", "--exit-code"});
  EXPECT_EQ(Ok({"edit", "a", "-"}, guard), "a@1\n");
  EXPECT_THAT(Error({"edit", "b", "-"}, guard), HasSubstr("another text"));
  EXPECT_EQ(
      Stemma({"diff", "a@1", "b@1", "--format=edits", "--guard", "--max=1"})
          .out,
      ">1\n");
  EXPECT_THAT(Ok({"diff", "a@1", "b@1", "--format=edits", "--guard", "--json"}),
              HasSubstr(R"("},{"op":"replace")"));
  EXPECT_THAT(Error({"diff", "a@1", "b@1", "--guard"}),
              HasSubstr("goes with --format edits"));
}

TEST_F(EditTest, AScriptCanQuoteWhatItExpects) {
  const std::string script = R"({"op":"expect","from":1,"to":3,"text":"βγ"}
{"op":"delete","from":1,"to":3}
{"op":"expect","text":"αδ"})";
  EXPECT_THAT(Error({"edit", "a", "-"}, script),
              HasSubstr(R"(at 1, a@1 has "12", not "βγ")"));
  EXPECT_EQ(Ok({"edit", "b", "-", "--each"}, script), "b@2\n");
  EXPECT_THAT(Error({"edit", "b", "-"}, R"({"op":"expect","text":"α"})"),
              HasSubstr("another text"));
  EXPECT_THAT(
      Error({"edit", "a", "-"}, R"({"op":"expect","bytes":1,"xxh128":"f"})"),
      HasSubstr("32 hexadecimal digits"));
}

TEST_F(EditTest, CommittingAFolderLeavesOutAStaleFile) {
  Ok({"edit", "a", "--delete", "0:1"});
  Ok({"edit", "a", "--delete", "0:1"});
  Ok({"edit", "b", "-", "--date", "2020-01-01"}, "@@ -0,0 +1 @@\n+top\n");
  EXPECT_THAT(Stemma({"status"}).err, HasSubstr("a is still a@1"));
  const Outcome outcome = Stemma({"commit", "."});
  EXPECT_EQ(outcome.out, "a@3\nb@2\n");
  EXPECT_THAT(outcome.err, HasSubstr("left out: a is still a@1"));
  EXPECT_THAT(outcome.err, HasSubstr("left out: b is still b@1"));
  // A file that is written again is meant as it is.
  Shell("sleep 0.02; stemma restore a@1");
  const Outcome restored = Stemma({"commit", "."});
  EXPECT_EQ(restored.out, "a@4\nb@2\n");
  EXPECT_THAT(restored.err, HasSubstr("same as a@1, so it undoes a@3"));
}

TEST_F(EditTest, CommittingAStaleFileByNameSaysWhatItUndoes) {
  Ok({"edit", "a", "--delete", "0:1"});
  const Outcome outcome = Stemma({"commit", "a"});
  EXPECT_EQ(outcome.out, "a@3\n");
  EXPECT_THAT(outcome.err,
              HasSubstr("a@3 is the same as a@1, so it undoes a@2"));

  const std::string rest = " is the price of the tools that we lend.\n";
  Commit("p", "500" + rest);
  Ok({"edit", "p", "--replace", "0:1", "--text", "9"});
  folder_.Write("p", "500" + rest + "Signed.\n");
  EXPECT_THAT(Stemma({"commit", "p"}).err,
              HasSubstr("p@3 undoes a change that p@2 made"));
  folder_.Write("p", "500" + rest + "Signed.\nSealed.\n");
  EXPECT_EQ(Stemma({"commit", "p"}).err, "");
}

TEST_F(EditTest, BadFlagsAreNamed) {
  EXPECT_THAT(Error({"edit", "a", "-"}, "[\n{}\n]"),
              HasSubstr("not a JSON array"));
  folder_.Write("s.jsonl", R"({"op":"delete","from":0,"to":99})");
  EXPECT_THAT(Error({"edit", "a", "s.jsonl"}), HasSubstr("s.jsonl: line 1: "));
  EXPECT_THAT(Error({"edit", "a"}), HasSubstr("either a SCRIPT or one of"));
  EXPECT_THAT(Error({"edit", "a", "-", "--delete", "0:1"}),
              HasSubstr("either a SCRIPT or one of"));
  EXPECT_EQ(Error({"edit", "a", "--copy", "0:1"}),
            "error: --copy needs --at\n");
  EXPECT_EQ(Error({"edit", "a", "--delete", "0:1", "--at", "1"}),
            "error: --at does not go with --delete\n");
  EXPECT_EQ(Error({"edit", "a", "--delete", "4"}),
            "error: --delete: \"4\" is not a range such as 10:20\n");
  EXPECT_THAT(Error({"edit", "a", "--delete", "0:1", "--against", "9"}),
              HasSubstr("no version 9"));
}

TEST_F(EditTest, AnEnormousVersionStreamsComparesAndTakesLittleRoom) {
  Ok({"edit", "a", "--replace", "9:10", "--text", "\n"});
  EXPECT_EQ(Ok({"edit", "a", "--copy", "0:10", "--at", "10", "--length",
                "999999999990"}),
            "a@3\n");
  EXPECT_EQ(
      Ok({"edit", "a", "-", "--against", "3"},
         R"({"op":"insert","at":900000000000,"text":"X"})"
         "\n"
         R"({"op":"replace","from":100000000001,"to":100000000003,"text":"YZ"})"),
      "a@4\t3\n");
  EXPECT_EQ(Shell("stemma cat a | head -c 12"), "012345678\n01");
  EXPECT_EQ(Ok({"diff", "a@3", "a@4", "-U0"}),
            "--- a/a\ta@3\n+++ b/a\ta@4\n@@ -10000000001 +10000000001 "
            "@@\n-012345678\n+0YZ345678\n"
            "@@ -90000000001 +90000000001 @@\n-012345678\n+X012345678\n");
  EXPECT_THAT(Error({"diff", "a@2", "a@3", "--format", "edits"}),
              HasSubstr("over the limit"));
  EXPECT_EQ(Commit("a", "012345678\n"), "a@5\n");
  size_t bytes = 0;
  for (const auto& [name, content] : folder_.Files(".stemma")) {
    bytes += content.size();
  }
  EXPECT_LT(bytes, 100'000);
}

TEST_F(EditTest, TheLongestVersionReadsBackAndOneMoreByteIsRefused) {
  Ok({"edit", "a", "--copy", "0:10", "--at", "10", "--length",
      "999999999999999990"});
  EXPECT_EQ(Ok({"cat", "a[999999999999999997:]"}), "789");
  EXPECT_EQ(Ok({"distance", "a@1", "a@2"}), "999999999999999990\n");
  EXPECT_THAT(Error({"edit", "a", "--insert", "x", "--at", "0"}),
              HasSubstr("longer than the limit"));
}

}  // namespace
}  // namespace stemma
