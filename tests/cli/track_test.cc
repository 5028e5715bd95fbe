// track, untrack and locate.
#include "absl/strings/str_format.h"
#include "tests/support/cli.h"
#include "tests/support/texts.h"

namespace stemma {
namespace {

using testing::HasSubstr;

class TrackTest : public CliTest {
 protected:
  void SetUp() override {
    Commit("a", "the cat sat on the mat");
    Commit("b", "the dog sat on the log");
  }
};

TEST_F(TrackTest, LineEndsAreNotedAtTheStartAndAStoredAnswerReadsNoText) {
  Commit("dos", "red\r\n");
  Commit("unix", "red\n");
  EXPECT_THAT(Stemma({"track", "dos", "--against", "unix"}).err,
              HasSubstr("unix@1 has LF, dos@1 has CRLF"));
  EXPECT_EQ(Stemma({"distance", "dos@1", "unix@1"}).err, "");
  EXPECT_THAT(Stemma({"diff", "dos@1", "unix@1"}).err,
              HasSubstr("line ends differ"));
}

TEST_F(TrackTest, EveryWriteKeepsPairsCurrent) {
  EXPECT_EQ(Ok({"track", "a", "--against", "head"}), "a\ta@1\t0\n");
  EXPECT_EQ(
      Ok({"track", "a", "--against", "b", "--costs", "indel", "--json"}),
      R"({"document":"a","against":"b@head","costs":"indel","unit":"char","distance":12})"
      "\n");
  Ok({"edit", "a", "--replace", "4:7", "--text", "dog"});
  Commit("b", "the dog sat on the mat!");
  EXPECT_EQ(Ok({"track", "--list"}),
            "a\ta@1\t3\na\tb@head\t1\t--costs indel\n");
  EXPECT_THAT(Ok({"distance", "a@2", "a@1", "--explain", "--json"}),
              HasSubstr("\"results_reused\":1"));
  EXPECT_THAT(
      Ok({"distance", "a@2", "a@1", "--explain", "--json", "--no-cache"}),
      HasSubstr("\"results_reused\":0"));
  EXPECT_THAT(Ok({"log", "a", "--against", "1", "--explain", "--json"}),
              HasSubstr("\"results_reused\":2"));
  EXPECT_EQ(Stemma({"distance", "a@1", "a@2", "--max", "2"}).out, ">2\n");

  EXPECT_EQ(Ok({"untrack", "a", "--against", "1", "--json"}),
            "{\"document\":\"a\",\"untracked\":1}\n");
  Ok({"untrack", "a"});
  EXPECT_EQ(Ok({"track", "--list", "--json"}),
            "{\"tracked\":[],\"bytes\":0,\"budget\":268435456}\n");
}

TEST_F(TrackTest, ABudgetOfNothingChangesNoAnswer) {
  Ok({"track", "a", "--against", "b@1", "--budget", "1M"});
  EXPECT_THAT(Ok({"track", "--budget", "0", "--json"}),
              HasSubstr("\"bytes\":0,\"budget\":0"));
  EXPECT_EQ(Ok({"edit", "a", "--delete", "0:4", "--against", "b@1"}),
            "a@2\t10\n");
  EXPECT_EQ(Ok({"track", "--list"}), "a\tb@1\t10\n");
}

TEST_F(TrackTest, APairThatCannotBeUpdatedLosesNoVersion) {
  Ok({"edit", "b", "--delete", "0:1"});
  Ok({"tag", "b", "draft"});
  Ok({"track", "a", "--against", "b@draft~1"});
  const Outcome moved = Stemma({"tag", "b@1", "draft", "--force"});
  EXPECT_EQ(moved.status, 0);
  EXPECT_THAT(
      moved.err,
      HasSubstr("the alignment of a with b@draft~1 could not be updated"));
  EXPECT_EQ(Commit("a", "still stored"), "a@2\n");
  EXPECT_EQ(Ok({"cat", "a"}), "still stored");
  EXPECT_EQ(Ok({"track", "--list"}), "a\tb@draft~1\tout of date\n");
}

TEST_F(TrackTest, ALongUpdateComesAfterTheVersionIsStored) {
  Shell(
      "seq 1000000 > long; stemma commit long --doc b; tr 0-9 a-j < long > "
      "other");
  Ok({"track", "a", "--against", "b@2"});
  // The update would take minutes, and is killed once the version is printed.
  EXPECT_EQ(Shell(R"(coproc exec stemma commit other --doc a
read -r made <&"${COPROC[0]}"; kill -KILL "$COPROC_PID"; stemma cat "$made" | cmp - other; echo "$made")"),
            "a@2\n");
  EXPECT_EQ(Ok({"track", "--list"}), "a\tb@2\tout of date\n");
}

TEST_F(TrackTest, OthersNeitherWaitForALongUpdateNorRepeatIt) {
  Shell(
      "seq 1000000 > long; stemma commit long --doc b; tr 0-9 a-j < long > "
      "other; echo note > c");
  Ok({"track", "a", "--against", "b@2"});
  EXPECT_EQ(Shell(R"(coproc exec stemma commit other --doc a
slow=$COPROC_PID; read -r made <&"${COPROC[0]}"; sleep 0.5
timeout 60 stemma commit c; kill -KILL "$slow")"),
            "c@1\n");
}

// Without the tree, each of these distances would be found afresh.
TEST_F(TrackTest, PastedTextGetsABandTreeThatOutlastsGc) {
  Commit("p", "abcab");
  Ok({"edit", "p", "--copy", "0:5", "--at", "0", "--length", "1000000000"});
  Random random(1);
  const auto edits = [&](int count) {
    std::string script;
    for (int i = 0; i < count; ++i) {
      const int64_t at = random.Between(0, 999'000'000);
      absl::StrAppendFormat(
          &script,
          "{\"op\":\"replace\",\"from\":%d,\"to\":%d,\"text\":\"x\"}\n", at,
          at + random.Between(0, 2));
    }
    return script;
  };
  Ok({"edit", "p", "-"}, edits(700));
  const auto expect_tree = [&](const std::string& costs) {
    SCOPED_TRACE(costs);
    const Outcome edited = Stemma(
        {"edit", "p", "-", "--against", "2", "--costs", costs, "--explain"},
        edits(1));
    EXPECT_THAT(edited.err, HasSubstr("band tree"));
    const std::string fresh =
        Ok({"distance", "p@2", "p@head", "--costs", costs, "--no-cache"});
    EXPECT_THAT(edited.out, testing::EndsWith("\t" + fresh));
  };
  for (const std::string costs : {"1,1,1", "2,2,3"}) {
    Ok({"track", "p", "--against", "2", "--costs", costs});
    Ok({"edit", "p", "-"}, edits(2));
    expect_tree(costs);
  }
  Ok({"gc"});
  expect_tree("2,2,3");
  Ok({"verify"});
}

TEST_F(TrackTest, LocateFindsTheClosestStretch) {
  EXPECT_EQ(Ok({"locate", "a@1[8:18]", "b"}), "b@1[8:18]\t0\n");
  for (const char* engine : {"auto", "hierarchy"}) {
    EXPECT_EQ(
        Ok({"locate", "-", "b@1[8:]", "--engine", engine, "--json"}, "she fog"),
        "{\"start\":15,\"end\":22,\"distance\":2}\n");
  }
  EXPECT_THAT(Error({"locate", "a", "c"}),
              HasSubstr("there is no document \"c\""));
}

TEST_F(TrackTest, BadRequestsAreNamed) {
  EXPECT_THAT(Error({"track", "a"}), HasSubstr("--against"));
  EXPECT_THAT(Error({"track", "a", "--against", "b@2"}),
              HasSubstr("no version 2"));
  EXPECT_THAT(Error({"track", "a", "--against", "b@1[0:3]"}),
              HasSubstr("a whole version is needed"));
  EXPECT_THAT(Error({"track", "--budget", "lots"}), HasSubstr("--budget: "));
  EXPECT_THAT(Error({"untrack", "a"}), HasSubstr("\"a\" is not tracked"));
}

}  // namespace
}  // namespace stemma
