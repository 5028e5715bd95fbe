#include "tests/support/git.h"

namespace stemma {
namespace {

using testing::HasSubstr;
using ImportTest = GitTest;

TEST_F(ImportTest, GitFollowsRenamesAndAddsOnlyWhatIsNew) {
  Git("echo first > 'ö b.txt'; save One; echo x > other; save Unrelated\n"
      "git mv 'ö b.txt' ü.txt; save Rename; echo second > ü.txt; save Two");
  EXPECT_EQ(Ok({"import", "git", "repo", "ü.txt"}), "ü.txt@2\n");
  EXPECT_THAT(
      Ok({"show", "ü.txt"}),
      testing::ContainsRegex("tester <tester@example.com>(.|\n)*\nTwo\n"));
  const auto before = folder_.Files(".stemma");
  EXPECT_EQ(Ok({"import", "git", "repo", "./ü.txt", "--json"}),
            "{\"document\":\"ü.txt\",\"imported\":0}\n");
  EXPECT_EQ(folder_.Files(".stemma"), before);
  Git("echo first > ü.txt; save Revert");
  EXPECT_THAT(Ok({"import", "git", "repo/.git", "ü.txt", "--json"}),
              HasSubstr("\"imported\":1"));
  EXPECT_EQ(Texts("ü.txt"), "first\nsecond\nfirst\n");
}

TEST_F(ImportTest, GitFollowsARenameWithChangesIntoAFolder) {
  Git("seq 50 > old; seq 900 950 > decoy; save One; mkdir d; git mv old d/new; "
      "git rm -q decoy\n"
      "seq 51 > d/new; save Two");
  EXPECT_EQ(Ok({"import", "git", "repo/d", "new", "--doc", "n"}), "n@2\n");
  EXPECT_EQ(Ok({"distance", "n@1", "n@2"}), "3\n");
}

TEST_F(ImportTest, GitTakesFirstParentsAndSurvivesDeletionAndShallowClones) {
  Git("echo 1 > f; save One; git checkout -q -b side; echo 2 > f; save Side; "
      "echo 3 > f; save Side\n"
      "git checkout -q main; git merge -q --no-ff side -m Merge; git rm -q f; "
      "save Gone\n"
      "echo 4 > f; save Back; git clone -q --depth 1 \"file://$PWD\" "
      "../shallow");
  Ok({"import", "git", "repo", "f"});
  EXPECT_EQ(Texts("f"), "1\n3\n4\n");
  EXPECT_EQ(Ok({"import", "git", "shallow", "f", "--doc", "s"}), "s@1\n");
}

TEST_F(ImportTest, GitErrorsLeaveNoStore) {
  EXPECT_THAT(Error({"import", "git", "nowhere", "f"}),
              HasSubstr("nowhere is not a git repository"));
  Git("");
  EXPECT_THAT(Error({"import", "git", "repo", "f"}),
              HasSubstr("has no commits"));
  Git("mkdir d; echo 1 > d/f; save One");
  EXPECT_THAT(Error({"import", "git", "repo", "f"}),
              HasSubstr("no commit of repo has the file f"));
  EXPECT_THAT(Error({"import", "git", "repo", "d"}),
              HasSubstr("d is a folder"));
}

TEST_F(ImportTest, ATraceGivesAVersionForEachTransaction) {
  folder_.Write("t.json", R"({"startContent":"🐱\n","endContent":"🐱b!\n","txns":[
      {"time":"2021-07-31T10:00:00.5Z","patches":[[1,0,"a"]]},
      {"patches":[]},
      {"time":"2021-07-31 12:00:01+02:00","patches":[[1,1,"b"],[2,0,"!"]]}]})");
  EXPECT_EQ(Ok({"import", "trace", "t.json", "--doc", "t"}), "t@3\n");
  EXPECT_EQ(Texts("t"), "🐱a\n🐱a\n🐱b!\n");
  EXPECT_THAT(Ok({"show", "t"}), HasSubstr("2021-07-31T10:00:01Z"));
  EXPECT_EQ(Shell("gzip t.json; stemma import trace t.json.gz --doc z --json"),
            "{\"document\":\"z\",\"imported\":3}\n");
  EXPECT_EQ(Ok({"import", "trace", "t.json.gz", "--doc", "t"}), "t@3\n");
  Ok({"edit", "t", "--delete", "0:1"});
  EXPECT_THAT(Error({"import", "trace", "t.json.gz", "--doc", "t"}),
              HasSubstr("does not start from the text of t@4"));
}

TEST_F(ImportTest, ASequentialTraceNotesWhatItLoses) {
  folder_.Write("t.json", R"({"kind":"sequential","txns":[
      {"parents":[],"agent":0,"time":"2021-07-31T10:00:00-05:00","patches":[[0,0,"a"]]},
      {"parents":[0],"agent":1,"patches":[[1,0,"b"]]}]})");
  EXPECT_THAT(Notes({"import", "trace", "t.json", "--doc", "t"}),
              testing::AllOf(HasSubstr("time zones"), HasSubstr("\"agent\"")));
  EXPECT_EQ(Texts("t"), "aab");
}

TEST_F(ImportTest, AGzippedTraceMayBePaddedWithZeros) {
  EXPECT_EQ(
      Shell(
          R"(pack() { printf '{"txns":[{"patches":' | gzip; printf '[[0,0,"a"]]}]}' | gzip; }
for n in 1 2 512 70000; do
  { pack; head -c $n /dev/zero; } > t.gz; gzip -t t.gz; stemma import trace t.gz --doc t$n
done; echo more >> t.gz)"),
      "t1@1\nt2@1\nt512@1\nt70000@1\n");
  EXPECT_THAT(Error({"import", "trace", "t.gz", "--doc", "t"}),
              HasSubstr("damaged"));
}

TEST_F(ImportTest, ABadTraceIsNamedAndImportsNothing) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {R"({"txns":[{"patches":[[0,0,"a"]]},{"patches":[[0,2,""]]}]})",
       "transaction 2: range 0:2 is past the end"},
      {R"({"txns":[{"patches":[[9223372036854775807,1,""]]}]})",
       "transaction 1: a patch's range overflows"},
      {R"({"txns":[{"patches":[[0,0]]}]})", "a patch must be"},
      {R"({"txns":[7]})", "\"patches\" must be a list"},
      {R"({"txns":[{"patches":[],"time":"noon"}]})", "\"noon\" is not a time"},
      {R"({"endContent":"b","txns":[{"patches":[[0,0,"a"]]}]})",
       "do not lead to the trace's endContent"},
      {R"({"kind":"concurrent","txns":[{"patches":[[0,0,"a"]]}]})",
       "the trace is of the kind \"concurrent\""},
      {R"({"txns":[{"parents":[],"patches":[]},{"parents":[],"patches":[]}]})",
       "the trace is concurrent: the \"parents\" of transaction 2"},
      {R"({"txns":[]})", "no transactions"},
      {R"({"txns":[)", "malformed JSON"},
      {"\x1f\x8b broken", "gzip stream is damaged"}};
  for (const auto& [trace, message] : cases) {
    folder_.Write("t.json", trace);
    EXPECT_THAT(
        Error({"import", "trace", "t.json", "--doc", "t"}),
        testing::AllOf(HasSubstr("error: t.json: "), HasSubstr(message)));
  }
}

}  // namespace
}  // namespace stemma
