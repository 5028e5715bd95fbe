// Encodings, Unicode and awkward files, through the program.
#include "tests/support/cli.h"

namespace stemma {
namespace {

using namespace std::string_literals;
using testing::HasSubstr;
using testing::Not;

class TextTest : public CliTest {
 protected:
  std::string Apart(std::string_view from, std::string_view to,
                    Words options) const {
    folder_.Write("a", from);
    folder_.Write("b", to);
    options.insert(options.begin(), {"distance", "a", "b"});
    return Ok(options);
  }

  // The version that blame gives each line, after two commits.
  std::string BlameAfter(std::string_view first, std::string_view second) {
    const std::string name = "d" + std::to_string(++documents_);
    Commit(name, first);
    Commit(name, second);
    return Shell("stemma blame " + name + " | cut -c2 | tr -d '\\n'");
  }

  // Runs `drop` on a terminal, where the user types `answer`.
  std::string DropOnTerminal(const std::string& operands,
                             const std::string& answer) const {
    return folder_
        .Run({"script", "-qec", "'" STEMMA_PROGRAM "' drop " + operands,
              "/dev/null"},
             answer)
        .out;
  }

  int documents_ = 0;
};

TEST_F(TextTest, AnInvisibleCharacterThatTheEncodingLacksIsRefused) {
  Commit("f", "caf\xE9", {"--encoding", "windows-1252"});
  EXPECT_THAT(
      Error({"edit", "f", "-"}, R"({"op":"insert","at":1,"text":"\u200b"})"),
      HasSubstr("a character that windows-1252 lacks\nhint: U+200B"));
}

TEST_F(TextTest, CharactersThatTheEncodingLosesOnlyTogetherAreRefused) {
  // In ISCII, two viramas in a row spell a virama and a non-joiner.
  Commit("f", "\xB3\xE8\xB3", {"--encoding", "ISCII,respell"});
  EXPECT_THAT(
      Error({"edit", "f", "-"}, R"({"op":"insert","at":2,"text":"\u094d"})"),
      HasSubstr("U+094D would be lost"));
}

TEST_F(TextTest, WhatIsIgnoredMovesNoWordBoundary) {
  EXPECT_EQ(Apart("バージョン", "ハ\u3099ーシ\u3099ョン",
                  {"--unit", "word", "--ignore", "form"}),
            "0\n");
  EXPECT_EQ(Apart("a\u202Fb", "a b", {"--unit", "word", "--ignore", "space"}),
            "0\n");
  EXPECT_EQ(Apart("é", "e\n\u0301", {"--ignore", "space,form"}), "0\n");
  EXPECT_EQ(Apart("a\n ", "a\n", {"--unit", "line", "--ignore", "space"}),
            "0\n");
}

TEST_F(TextTest, AnAtSignIsALetterAndAColonIsNot) {
  EXPECT_EQ(Apart("", "a@b", {"--unit", "word"}), "1\n");
  EXPECT_EQ(Apart("", "a:b", {"--unit", "word"}), "3\n");
  EXPECT_EQ(Apart("a@b", "aab", {"--unit", "word"}), "1\n");
}

TEST_F(TextTest, TheHintForASecondSpellingNamesAnOptionThatWorks) {
  folder_.Write("f", "\xEE\xE0\x8B\xB4");
  EXPECT_THAT(Error({"commit", "f", "--encoding", "windows-31j"}),
              HasSubstr("hint: --encoding windows-31j,respell "));
  Ok({"commit", "f", "--encoding", "windows-31j,respell"});
  folder_.Write("utf8", "髙橋");
  EXPECT_EQ(Ok({"distance", "f@1", "utf8"}), "0\n");
  EXPECT_EQ(Ok({"cat", "f"}), "\xFB\xFC\x8B\xB4");
  EXPECT_THAT(Ok({"status"}), Not(HasSubstr("modified")));
  Commit("f", "\xEE\xE0");
  EXPECT_EQ(Ok({"distance", "f@1", "f@2"}), "1\n");
}

TEST_F(TextTest, TheHintForAMissingMarkNamesAnOptionThatWorks) {
  for (const Words& row : {Words{"h\0i\0"s, "UTF-16", "UTF-16LE"},
                           Words{"\0h\0i"s, "utf16", "UTF-16BE"},
                           Words{"h\0\0\0"s, "UTF-32", "UTF-32LE"},
                           Words{"\x9E\x8A", "UTF-16", "UTF-16LE"}}) {
    folder_.Write("f", row[0]);
    EXPECT_THAT(Error({"commit", "f", "--encoding", row[1]}),
                HasSubstr("try --encoding " + row[2]));
    Ok({"commit", "f", "--encoding", row[2]});
    EXPECT_EQ(Ok({"cat", "f"}), row[0]);
  }
}

TEST_F(TextTest, AFileWithoutWordsOrFormsIsNamed) {
  Commit("old.txt", "caf\xE9");
  folder_.Write("new.txt", "café");
  for (const Words& words :
       {Words{"distance", "old.txt", "old.txt", "--ignore", "form"},
        Words{"distance", "new.txt", "old.txt", "--unit", "word"},
        Words{"diff", "old.txt", "new.txt", "--ignore", "form", "--format",
              "edits"},
        Words{"search", "caf", "old.txt", "--ignore", "form"},
        Words{"search", "caf", "old.txt", "--ignore", "form", "--history"},
        Words{"track", "old.txt", "--against", "1", "--unit", "word"},
        Words{"blame", "old.txt", "--by", "word"}}) {
    EXPECT_THAT(Error(words),
                testing::ContainsRegex("error: old.txt.*\nhint: .*--encoding"));
  }
  EXPECT_EQ(Ok({"diff", "old.txt", "new.txt", "--ignore", "form"}),
            "Binary files old.txt and new.txt differ\n");
}

TEST_F(TextTest, AFileWhoseNameIsNotUtf8IsNamed) {
  folder_.Write("notes/good", "x");
  folder_.Write("notes/caf\xE9", "x");
  EXPECT_THAT(Error({"commit", "notes"}), HasSubstr("notes/caf\\xe9"));
}

TEST_F(TextTest, BlameSeesThroughWrappingAndLineEnds) {
  EXPECT_EQ(BlameAfter("図書館で読む\n", "図書\n館で読\nむ\n"), "111");
  EXPECT_EQ(BlameAfter("図書館で読む\n", "図書\n館で書く\n"), "12");
  EXPECT_EQ(BlameAfter("unbroken\n", "unbr\noken\n"), "11");
  EXPECT_EQ(BlameAfter("a\n\nb\n", "a\r\n\r\nb\r\n"), "111");
  EXPECT_EQ(BlameAfter("a\r\n\r\n\r\nb\r\n", "a\n\n\nb\n"), "1111");
  EXPECT_EQ(BlameAfter("a\n\nb\n", "a\r\n\r\nc\r\n"), "112");
  EXPECT_EQ(BlameAfter("a\n\nb\n", "c\r\n\r\nb\r\n"), "211");
  EXPECT_EQ(BlameAfter("a\n\nb\n", "\u3000a\n  \nb\n"), "111");
  EXPECT_EQ(BlameAfter("a\nb\n", "a\n\nb\n"), "121");
}

TEST_F(TextTest, NamesAreFoundInEitherUnicodeForm) {
  Commit("cafe\u0301", "decomposed");
  Ok({"tag", "café", "e\u0301te\u0301"});
  EXPECT_EQ(Ok({"cat", "café@été"}), "decomposed");
  EXPECT_EQ(Ok({"edit", "café", "--delete", "0:2"}), "cafe\u0301@2\n");
  Commit("café", "its own");
  EXPECT_EQ(Ok({"cat", "café"}), "its own");
  EXPECT_EQ(Ok({"cat", "cafe\u0301"}), "composed");
}

TEST_F(TextTest, ACostTableMayHaveATitleAndEmptyColumns) {
  for (const char* table :
       {"Scanner costs\nfrom\tto\tcost\na\tb\t0.25\n\tc\t0.5\n",
        "Costs of 2024,,\n,,\nFrom,To,Cost (0-1)\na,b,0.25\n,c,0.5\n",
        "Costs, first try, draft\nfrom,to,cost\na,b,0.25\n,c,0.5\n",
        ",a,b,0.25\n,,c,0.5\n", "a;;b;0,25\n;;c;0,5\n",
        "\t\tTitle\n\tfrom\tto\tcost\n\t# note\n\ta\tb\t.25\n\t\tc\t.5\n"}) {
    folder_.Write("t", table);
    EXPECT_EQ(Apart("a", "bc", {"--costs", "t"}), "0.75\n") << table;
  }
  for (const char* table :
       {"a b 1\nb\tc\t1\n", ",,c,0.5\n", "target,source,cost\na,b,1\n"}) {
    folder_.Write("t", table);
    EXPECT_THAT(Error({"distance", "a", "b", "--costs", "t"}),
                HasSubstr("t: line 1: "));
  }
  folder_.Write("t", "from\tto\tcost\n");
  EXPECT_EQ(Ok({"distance", "a", "b", "--costs", "t"}),
            Ok({"distance", "a", "b"}));
}

TEST_F(TextTest, AHintIsNotChosenByTheWordsOfAMessage) {
  EXPECT_THAT(Error({"import", "git", "the store is damaged", "f"}),
              Not(HasSubstr("stemma verify")));
}

TEST_F(TextTest, NoHintLeadsFromAVersionToDroppingItsDocument) {
  Commit("notes", "1");
  Commit("notes", "2");
  for (const char* name : {"notes@9", "notes@2[0:1]", "notes[0:1]"}) {
    EXPECT_THAT(Error({"drop", name}), Not(HasSubstr("did you mean")));
  }
  EXPECT_THAT(Error({"drop", "notes:2"}), Not(HasSubstr("did you mean")));
}

TEST_F(TextTest, DropAsksOnATerminal) {
  for (const char* name : {"a", "b", "c"}) Commit(name, "x");
  EXPECT_THAT(DropOnTerminal("a", "\n"),
              HasSubstr("Drop a, with 1 version, for good? [y/N]"));
  EXPECT_EQ(Ok({"cat", "a"}), "x");
  EXPECT_THAT(DropOnTerminal("a", "y\n"), HasSubstr("dropped a"));
  EXPECT_THAT(DropOnTerminal("b --force", ""), Not(HasSubstr("[y/N]")));
  Ok({"drop", "c"});
  EXPECT_EQ(Ok({"ls"}), "");
}

}  // namespace
}  // namespace stemma
