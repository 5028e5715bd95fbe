// commit, cat, ls, show, log and tag, and how versions are named.
#include "tests/support/cli.h"

namespace stemma {
namespace {

using std::string_literals::operator""s;
using testing::HasSubstr;

class VersionsTest : public CliTest {
 protected:
  void CommitThree() const {
    Commit("a.txt", "one\n",
           {"-m", "First\n\nMore.", "--date", "2024-04-30T23:59:59Z"});
    Commit("a.txt", "one two\n", {"--date", "2024-05-01T23:59:59.250Z"});
    Commit("a.txt", "öne two three\n", {"-m", "Third", "--date", "2024-05-02"});
  }
};

TEST_F(VersionsTest, CommitCreatesTheStoreAndSkipsUnchangedContent) {
  folder_.Write("a.txt", "one\n");
  const Outcome first = Stemma({"commit", "a.txt"});
  EXPECT_EQ(first.out, "a.txt@1\n");
  EXPECT_EQ(first.err, "note: created the store .stemma\n");
  const auto before = folder_.Files(".stemma");
  EXPECT_EQ(Ok({"commit", "a.txt", "--json"}),
            "{\"document\":\"a.txt\",\"version\":1}\n");
  EXPECT_EQ(folder_.Files(".stemma"), before);
  EXPECT_EQ(Ok({"commit", "-", "--doc", "a.txt"}, ""), "a.txt@2\n");
  EXPECT_EQ(Ok({"cat", "a.txt"}), "");
}

TEST_F(VersionsTest, TheStoreComesFromTheFlagTheEnvironmentOrAbove) {
  Commit("sub/x.txt", "above");
  EXPECT_EQ(
      Shell(
          "cd sub; echo env | STEMMA_STORE=../e stemma commit - --doc d\n"
          "echo flag | STEMMA_STORE=../e stemma --store ../f commit - --doc d\n"
          "stemma commit x.txt; stemma cat d --store ../e; stemma cat d "
          "--store ../f\n"
          "stemma cat sub/x.txt"),
      "d@1\nd@1\nsub/x.txt@1\nenv\nflag\nabove");
}

TEST_F(VersionsTest, OperandsNameVersionsInEveryWay) {
  CommitThree();
  EXPECT_EQ(Ok({"tag", "a.txt@2", "signed off"}), "a.txt@2\n");
  for (const char* operand :
       {"a.txt@2", "a.txt@head~1", "a.txt@head~", "a.txt@3~1",
        "a.txt@signed off", "a.txt@2024-05-01", "a.txt@2[:]"}) {
    EXPECT_EQ(Ok({"cat", operand}), "one two\n") << operand;
  }
  EXPECT_EQ(Ok({"cat", "a.txt[0:3]"}), "öne");
  EXPECT_EQ(Ok({"cat", "a.txt@head[8:]"}), "three\n");
}

TEST_F(VersionsTest, TheHeadMovesOnlyFromTheHead) {
  CommitThree();
  EXPECT_EQ(Commit("a.txt", "fork", {"--parent", "1"}), "a.txt@4\n");
  EXPECT_EQ(Commit("a.txt", "idea", {"--branch", "idea"}), "a.txt@5\n");
  EXPECT_EQ(Commit("a.txt", "idea 2", {"--branch", "idea"}), "a.txt@6\n");
  EXPECT_EQ(Ok({"edit", "a.txt@idea", "--delete", "0:1"}), "a.txt@7\n");
  EXPECT_EQ(Ok({"cat", "a.txt@idea"}), "dea 2");
  EXPECT_EQ(Ok({"cat", "a.txt@idea~3"}), "öne two three\n");
  EXPECT_EQ(Ok({"cat", "a.txt"}), "öne two three\n");
  EXPECT_THAT(Error({"commit", "a.txt", "--branch", "idea", "--parent", "2"}),
              HasSubstr("is at version 7"));
}

TEST_F(VersionsTest, AnotherDocumentCanBeTheParent) {
  CommitThree();
  EXPECT_EQ(Commit("b.txt", "one two\n", {"--parent", "a.txt@2"}), "b.txt@1\n");
  EXPECT_THAT(Ok({"show", "b.txt"}), HasSubstr("Origin:   a.txt@2\n"));
  EXPECT_EQ(Ok({"edit", "a.txt@1", "--doc", "c", "--insert", ">", "--at", "0"}),
            "c@1\n");
  EXPECT_EQ(Ok({"cat", "c"}), ">one\n");
}

TEST_F(VersionsTest, ListingsReadAsPinned) {
  CommitThree();
  Ok({"tag", "a.txt@1", "draft"});
  EXPECT_EQ(Ok({"ls"}),
            "a.txt\t3 versions\t14 characters\t2024-05-02T00:00:00Z\n");
  EXPECT_EQ(Ok({"show", "a.txt@draft"}),
            "a.txt@1\nTags:     draft\nAuthor:   tester\nTime:     "
            "2024-04-30T23:59:59Z\n"
            "Length:   4 characters\nChanges:  +4 -0\n"
            "Encoding: UTF-8\n\nFirst\n\nMore.\n");
  EXPECT_EQ(Ok({"log", "a.txt", "--distance"}),
            "a.txt@3\t7\t2024-05-02T00:00:00Z\t14 characters\t+7 "
            "-1\t63%\t(head) Third\n"
            "a.txt@2\t4\t2024-05-01T23:59:59.250Z\t8 characters\t+4 -0\t66%\n"
            "a.txt@1\t-\t2024-04-30T23:59:59Z\t4 characters\t+4 -0\t-\t(draft) "
            "First\n");
  EXPECT_EQ(
      Ok({"log", "a.txt", "--against", "1", "-n", "1", "--json"}),
      R"({"versions":[{"version":3,"parent":2,"parents":[2],"time":"2024-05-02T00:00:00Z","author":"tester",)"
      R"("message":"Third","length":14,"added":7,"removed":1,"similarity":63,)"
      R"("tags":[],"branches":[],"distance":11}]})"
      "\n");
  EXPECT_EQ(Ok({"nearest", "-", "a.txt", "-n", "2"}, "one tw\n"),
            "a.txt@2\t1\na.txt@1\t3\n");
}

TEST_F(VersionsTest, ControlCharactersInMessagesAreShownAndNotSent) {
  Commit("a", "x", {"-m", "red \x1b[31m \xff"});
  EXPECT_THAT(Ok({"log", "a"}), HasSubstr("red \\x1b[31m \\xff\n"));
  EXPECT_THAT(Ok({"show", "a", "--json"}), HasSubstr("red \\u001b[31m \uFFFD"));
}

TEST_F(VersionsTest, EveryEncodingComparesAsTextAndComesBackAsItWas) {
  folder_.Write("clean", "cöt\n");
  const std::vector<std::pair<std::string, Words>> files = {
      {"\xEF\xBB\xBF"
       "cat\n",
       {}},
      {"\xFF\xFE"
       "c\0a\0t\0\n\0"s,
       {}},
      {"\xFE\xFF\0c\xD8\x3D\xDC\x31\0t\0\n"s, {}},
      {"\xFF\xFE\0\0c\0\0\0a\0\0\0t\0\0\0\n\0\0\0"s, {}},
      {"c\xE4t\n", {"--encoding", "windows-1252"}},
      {"c\x80t\n", {}},  // The encoding is remembered.
  };
  for (const auto& [bytes, options] : files) {
    Commit("a", bytes, options);
    EXPECT_EQ(Ok({"cat", "a"}), bytes);
    EXPECT_EQ(Ok({"distance", "a@head", "a"}), "0\n");
    EXPECT_EQ(Ok({"distance", "a@head", "clean"}), "1\n");
    // Only UTF-8's mark stays in the first line, where `patch` needs it.
    const std::string mark =
        bytes.starts_with('\xEF') ? bytes.substr(0, 3) : "";
    EXPECT_THAT(Ok({"diff", "a@head", "clean"}),
                testing::EndsWith("t\n+" + mark + "cöt\n"));
  }
  Ok({"edit", "a", "--insert", "é", "--at", "0"});
  EXPECT_EQ(Ok({"cat", "a"}),
            "\xE9"
            "c\x80t\n");
  EXPECT_EQ(Error({"edit", "a", "--insert", "中", "--at", "0"}),
            "error: the text has a character that windows-1252 lacks\n");
}

TEST_F(VersionsTest, WhatOnlyLooksLikeTextIsKeptAsBytes) {
  for (const std::string& bytes :
       {"\xFF\xFE"
        "odd"s,
        "\xFF\xFE\0\xD8"s, "\xEF\xBB\xBF\xFF"s, "é\0"s}) {
    Commit("a", bytes);
    EXPECT_EQ(Ok({"cat", "a"}), bytes);
    EXPECT_THAT(Ok({"show", "a"}),
                testing::ContainsRegex(std::to_string(bytes.size()) +
                                       " bytes\n.*\nEncoding: binary"));
  }
}

TEST_F(VersionsTest, BadOperandsAreNamed) {
  EXPECT_EQ(
      Error({"ls"}),
      "error: there is no store at .stemma\n"
      "hint: `stemma commit FILE` creates one; --store DIR names another\n");
  EXPECT_EQ(Error({"commit", "."}), "error: . has no files to commit\n");
  EXPECT_EQ(Error({"commit", "gone"}),
            "error: cannot read gone: No such file or directory\n");
  EXPECT_THAT(Error({"commit", "-", "--doc", "a", "--parent", "1"}),
              HasSubstr("no document \"a\""));
  CommitThree();
  Ok({"tag", "a.txt@1", "v1"});
  EXPECT_EQ(Error({"cat", "a.txt@12"}),
            "error: document \"a.txt\" has no version 12\n"
            "hint: `stemma log a.txt` lists its versions\n");
  const std::vector<std::pair<Words, std::string>> cases = {
      {{"cat", "b"}, "there is no document \"b\""},
      {{"show", "a.txt@0"}, "no version 0"},
      {{"show", "a.txt@head~3"}, "no version head~3"},
      {{"show", "a.txt@99999999999999999999"},
       "no version 99999999999999999999"},
      {{"show", "a.txt@2020-01-01"}, "no version as of 2020-01-01"},
      {{"show", "a.txt@2024-02-30"}, "2024-02-30 is not a date"},
      {{"cat", "a.txt@1[2:5]"},
       "range 2:5 is past the end of a.txt@1 (4 characters)"},
      {{"cat", "a.txt@1[3:2]"}, "range 3:2 ends before it begins"},
      {{"cat", "a.txt@1[0:99999999999999999999]"}, "overflows"},
      {{"cat", "a.txt@1[-1:2]"}, "\"-1\" is not a whole number"},
      {{"tag", "a.txt", "7"}, "cannot name a tag"},
      {{"tag", "a.txt", "v1"}, "\"v1\" already names a.txt@1"},
      {{"tag", "a.txt[0:1]", "v2"}, "a whole version is needed"},
      {{"commit", "a.txt", "--doc", "../up"}, "cannot name a document"},
      {{"commit", "a.txt", "--encoding", "klingon"}, "no encoding \"klingon\""},
      {{"commit", "a.txt", "--date", "soon"}, "--date: \"soon\""},
      {{"commit", "a.txt", "--store", "a.txt"}, "not a folder"},
      {{"cat"}, "REV is required"},
      {{"ls", "--frob"}, "unknown option \"--frob\""},
      {{"ls", "extra"}, "unexpected operand \"extra\""},
      {{"frob"}, "unknown command \"frob\""},
      {{"import"}, "`stemma import --help`"},
      {{}, "a command is needed"}};
  for (const auto& [words, message] : cases) {
    EXPECT_THAT(Error(words), HasSubstr(message));
  }
}

TEST_F(VersionsTest, HelpHasAnExample) {
  EXPECT_THAT(Ok({"--help"}), HasSubstr("distance"));
  EXPECT_THAT(Ok({"help", "import", "git"}),
              HasSubstr("Example:\n  stemma import git "));
}

TEST_F(VersionsTest, AFailedWriteOfTheOutputIsAnError) {
  CommitThree();
  EXPECT_EQ(Shell("stemma cat a.txt 2>&1 >/dev/full || echo $?"),
            "error: cannot write the output: No space left on device\n2\n");
}

}  // namespace
}  // namespace stemma
