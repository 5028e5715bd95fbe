// Whom `blame` names: across merges, pastes, renames and dropped versions.
#include "tests/support/cli.h"

namespace stemma {
namespace {

using testing::HasSubstr;

constexpr const char* kClause =
    "Either party may end this agreement by a month's notice, given in "
    "writing to the other.\n";

class BlameTest : public CliTest {
 protected:
  std::string ByWord(const std::string& revision) const {
    return Ok({"blame", revision, "--by", "word"});
  }
  void CommitAs(const std::string& author, std::string_view text,
                Words more = {}) const {
    more.insert(more.end(), {"--author", author});
    Commit("f", text, more);
  }
};

TEST_F(BlameTest, LinesAreChosenAsInGit) {
  Commit("f", "1\n2\n3\n4\né");
  for (const auto& [range, lines] :
       std::map<std::string, std::string>{{"2,3", "23"},
                                          {"3,2", "23"},
                                          {"2,+1", "2"},
                                          {"3,-2", "23"},
                                          {"4,", "45"},
                                          {"4", "45"},
                                          {",2", "12"},
                                          {"4,99", "45"}}) {
    EXPECT_EQ(Shell("stemma blame f -L " + range +
                    R"( | sed 's/.* \([0-9]\)|.*/\1/' | tr -d '\n')"),
              lines)
        << range;
  }
  EXPECT_THAT(Ok({"blame", "f", "-L", "4,5", "--json"}),
              HasSubstr(R"([{"start":6,"end":9,)"));
  EXPECT_EQ(Error({"blame", "f", "-L", "6"}), "error: f@1 has only 5 lines\n");
  for (const char* bad : {"0,2", "a", "1,+0", "/x/"}) {
    EXPECT_THAT(Error({"blame", "f", "-L", bad}), HasSubstr("is not a range"));
  }
}

TEST_F(BlameTest, WhoeverShortensAWordWritesIt) {
  for (const auto& [before, after, marked] :
       std::vector<std::array<std::string, 3>>{
           {"It is illegal.", "It is legal.", "It is [@2]legal[@1]."},
           {"Pay 1000 now", "Pay 100 now", "Pay [@2]100 [@1]now"},
           {"### Title", "## Title", "[@2]## [@1]Title"},
           {"- **Bold**", "* **Bold**", "[@2]* [@1]**Bold**"},
           {"cats and cat", "cat", "cat"},
           {"a big cat", "a cat", "a cat"}}) {
    Shell("rm -rf .stemma");
    Commit("f", kClause + before + "\n" + kClause);
    Commit("f", kClause + after + "\n" + kClause);
    EXPECT_EQ(ByWord("f"), "[@1]" + (kClause + marked) + "\n" + kClause);
  }
}

TEST_F(BlameTest, AMergeWritesOnlyWhatMendsItsConflict) {
  CommitAs("ann", "red fox and old dog by the slow river\n");
  CommitAs("bo", "shy fox and big dog by the slow river\n", {"--branch", "b"});
  CommitAs("cy", "red fox and wet dog by the wide river\n");
  ASSERT_EQ(Stemma({"merge", "f@b"}).status, 1);
  CommitAs("mo", "shy fox and tame dog by the wide river\n");
  EXPECT_EQ(ByWord("f"),
            "[@2]shy [@1]fox and [@4]tame [@1]dog by the [@3]wide [@1]river\n");
  EXPECT_THAT(Ok({"blame", "f[0:3]", "--json"}), HasSubstr(R"("author":"bo")"));
}

TEST_F(BlameTest, APasteKeepsItsOriginInACommitOfSeveralFiles) {
  for (const char* files : {"a b c", "."}) {
    for (const bool cut : {false, true}) {
      SCOPED_TRACE(testing::Message() << files << cut);
      Shell("rm -rf .stemma c");
      folder_.Write("a", std::string("Terms\n") + kClause);
      folder_.Write("b", "Annex\n");
      Ok({"commit", "."});
      if (cut) folder_.Write("a", "Terms\n");
      folder_.Write("b", std::string("Annex\n") + kClause);
      folder_.Write("c", std::string("New\n") + kClause);
      Shell(std::string("stemma commit ") + files);
      EXPECT_EQ(ByWord("b"), std::string("[@1]Annex\n[a@1]") + kClause);
      EXPECT_EQ(ByWord("c"), std::string("[@1]New\n[a@1]") + kClause);
    }
  }
}

TEST_F(BlameTest, OriginsOutlastTheRenameOfTheirDocument) {
  Commit("a", "one two three");
  Commit("b", "one 2 three", {"--parent", "a@1"});
  Ok({"mv", "a", "moved"});
  EXPECT_EQ(ByWord("b"), "[moved@1]one [@1]2 [moved@1]three\n");
}

TEST_F(BlameTest, ADroppedVersionKeepsOnlyTheWordsThatItWrote) {
  const std::string end = std::string(" jumps\n") + kClause;
  CommitAs("ann", "one two three" + end);
  CommitAs("bo", "ONE two THREE" + end + "secret");
  Ok({"edit", "f", "--delete", std::to_string(13 + end.size()) + ":"});
  Ok({"drop", "f@2"});
  EXPECT_EQ(ByWord("f"), "[@2]ONE [@1]two [@2]THREE [@1]" + end.substr(1));
  EXPECT_THAT(Ok({"blame", "f[0:3]", "--json"}), HasSubstr(R"("author":"bo")"));
}

TEST_F(BlameTest, ALineIsItsLatestVersionsWhateverTheClocksSaid) {
  CommitAs("ann", "one two\n", {"--date", "2024-05-01"});
  CommitAs("bo", "one 2\n", {"--date", "2020-05-01"});
  EXPECT_EQ(Ok({"blame", "f"}), "@2  2020-05-01  bo  1| one 2\n");
  Commit("g", "new ", {"--date", "2025-05-01"});
  Ok({"edit", "f", "--copy", "0:4", "--source", "g", "--at", "0"});
  EXPECT_THAT(Ok({"blame", "f"}), testing::StartsWith("g@1  2025-05-01"));
}

TEST_F(BlameTest, ATerminalGetsLinesThatFit) {
  CommitAs("Annabel Featherstone <ann@example.org>", kClause,
           {"--date", "2024-05-01"});
  EXPECT_EQ(Shell("COLUMNS=80 NO_COLOR=1 STEMMA_PAGER=cat script -qec 'stemma "
                  "blame f' /dev/null | tr -d '\\r'"),
            "@1  2024-05-01  Annabel Feath…  1| Either party may end this "
            "agreement by a\n"
            "                                 | month's notice, given in "
            "writing to the\n"
            "                                 | other.\n");
}

}  // namespace
}  // namespace stemma
