// `redact` and `drop DOC@N`, and what the store's records hold afterwards.
#include "tests/support/cli.h"
#include "tests/support/contents.h"
#include "tests/support/leaks.h"
#include "tests/support/texts.h"

namespace stemma {
namespace {

using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

class ErasureTest : public CliTest {
 protected:
  std::vector<std::string> Holding(std::string_view bytes = "hunter2") const {
    const std::filesystem::path store = folder_.path() / ".stemma";
    Must(CheckSound(*Must(Store::Read({LocalDatabase(store)}))));
    return Leaks(store, bytes);
  }

  Outcome Redact(const std::string& document, Words more = {}) const {
    more.insert(more.begin(), {"redact", document, "--text", "hunter2"});
    Outcome outcome = Stemma(more);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    return outcome;
  }

  std::string OnTerminal(const std::string& command,
                         const std::string& answer) const {
    return folder_
        .Run({"script", "-qec", "'" STEMMA_PROGRAM "' " + command, "/dev/null"},
             answer)
        .out;
  }

  // Types "hunter2" into a@2 to a@8, and deletes it from the front.
  void TypeAndDelete() const {
    Commit("a", "<>");
    std::string script;
    for (int i = 0; i < 7; ++i) {
      absl::StrAppendFormat(&script,
                            "{\"op\":\"insert\",\"at\":%d,\"text\":\"%c\"}\n",
                            i + 1, "hunter2"[i]);
    }
    script += Repeat("{\"op\":\"delete\",\"from\":1,\"to\":2}\n", 7);
    Ok({"edit", "a", "-", "--each"}, script);
  }
};

TEST_F(ErasureTest, RedactSaysWhatItChangesAndLeavesNothing) {
  Commit("a", "one\n");
  Commit("a", "one\nkey hunter2\n", {"-m", "Add hunter2", "--author", "Ann"});
  Commit("a", "one\nkey hunter2\ntwo\n");
  Shell(R"(stemma tag a@2 has-hunter2; stemma tag a@3 hunter2
stemma track a --against hunter2; stemma track a --against 2)");
  const std::string changes =
      "redact 2 occurrences in 2 versions\n"
      "  the text of a@2-3\n"
      "  1 log message, or the author's name beside it\n"
      "  a tag or branch, which becomes has-7\n"
      "  1 label with no usable name left, removed\n"
      "  1 tracked pair, ended\n";
  const auto files = folder_.Files(".");
  EXPECT_EQ(Redact("a", {"--with", "7", "--dry-run"}).out, "would " + changes);
  EXPECT_TRUE(folder_.Files(".") == files);
  EXPECT_THAT(Holding(), Not(IsEmpty()));

  const Outcome outcome = Redact("a", {"--with", "7"});
  EXPECT_EQ(outcome.out, "redacted" + changes.substr(6));
  EXPECT_THAT(outcome.err, HasSubstr("the file a still holds the passage"));
  EXPECT_THAT(Holding(), IsEmpty());
  EXPECT_EQ(Ok({"cat", "a@has-7"}), "one\nkey 7\n");
  EXPECT_THAT(Ok({"show", "a@2"}), HasSubstr("Add 7"));
  EXPECT_EQ(Ok({"blame", "a", "--by", "char"}),
            "[@1]one\n[@2]key 7\n[@3]two\n");
  EXPECT_THAT(Ok({"track", "--list", "--json"}), HasSubstr("\"distance\":4"));
  EXPECT_THAT(Redact("a").err, HasSubstr("was not found"));
}

TEST_F(ErasureTest, RedactReachesRepeatsAndKeepsThemSmall) {
  Commit("a", "a hunter2 ");
  Ok({"edit", "a", "--copy", ":", "--at", "0", "--length", "1000000000000"});
  EXPECT_THAT(Redact("a", {"--with", "*"}).out,
              HasSubstr("100000000002 occurrences"));
  EXPECT_EQ(Ok({"cat", "a[399999999996:]"}), "a * a * ");
  EXPECT_THAT(Holding(), IsEmpty());
}

TEST_F(ErasureTest, VersionsStillShareTheirText) {
  Shell(R"((seq 3000; echo hunter2; seq 3001 6000) > a
for i in $(seq 10); do echo $i >> a; stemma commit a; done)");
  const auto counters = [&] {
    return Must(Store::Read({LocalDatabase(folder_.path() / ".stemma")}))
        ->transaction()
        .counters();
  };
  const Counters before = counters();
  Redact("a", {"--with", "***"});
  EXPECT_EQ(counters().text_bytes, before.text_bytes - 4);
  EXPECT_LT(counters().rules, before.rules + 20);
}

TEST_F(ErasureTest, TypedTextIsNotStoredInOnePiece) {
  TypeAndDelete();
  EXPECT_THAT(Redact("a").err,
              HasSubstr("much of the passage stays in a@5-7,9-11,"));
  EXPECT_EQ(Shell("for i in 7 8 9; do stemma cat a@$i; done"),
            "<hunter><><unter2>");
  EXPECT_THAT(Holding(), IsEmpty());
  Ok({"gc"});
  EXPECT_THAT(Holding(), IsEmpty());
}

TEST_F(ErasureTest, PartsOfTypedTextGoOnRequest) {
  TypeAndDelete();
  EXPECT_THAT(Redact("a", {"--parts", "--with", "*"}).out, HasSubstr("a@2-14"));
  EXPECT_EQ(Shell("for i in 2 7 8 9; do stemma cat a@$i; done"), "<><><*><>");
  EXPECT_THAT(Holding("unter"), IsEmpty());
}

TEST_F(ErasureTest, APassageThatTheReplacementFormsGoesToo) {
  Commit("a", "[hunhunhunter2ter2ter2]");
  EXPECT_THAT(Redact("a").out, HasSubstr("3 occurrences"));
  EXPECT_EQ(Ok({"cat", "a"}), "[]");
  EXPECT_THAT(Holding(), IsEmpty());
  Commit("a", "aabb");
  EXPECT_THAT(Error({"redact", "a", "--text", "ab", "--with", "bbaa"}),
              HasSubstr("keeps forming the passage"));
  EXPECT_THAT(Error({"redact", "a", "--text", "ab", "--with", "cabc"}),
              HasSubstr("holds the passage itself"));
}

TEST_F(ErasureTest, OtherSpellingsGoToo) {
  Shell(R"(printf '<clé\nun>' > utf8; printf '<clé\r\nun>' > crlf
printf '<cle\xcc\x81\nun>' > nfd
for e in UTF-16 UTF-16LE UTF-16BE UTF-32LE latin1; do iconv -t $e utf8 > $e; done
cp latin1 named; stemma commit named --encoding latin1; stemma commit *)");
  EXPECT_THAT(Error({"redact", ".", "--text", "clé\nun", "--with", "█"}),
              HasSubstr("lacks"));
  const Outcome outcome = Stemma(
      {"redact", ".", "--text-file", "-", "--with", "ß"}, "\nclé\nun \n\n");
  EXPECT_THAT(outcome.out, HasSubstr("9 occurrences in 9 versions"));
  EXPECT_THAT(outcome.err, HasSubstr("the file UTF-16BE still holds"));
  EXPECT_EQ(Shell(R"(for d in utf8 crlf nfd; do stemma cat $d; done
stemma cat named | iconv -f latin1
for e in UTF-16 UTF-16LE UTF-16BE UTF-32LE latin1; do stemma cat $e | iconv -f $e; done)"),
            Repeat("<ß>", 9));
}

TEST_F(ErasureTest, RedactSaysWhoElseHoldsIt) {
  Commit("a", "x hunter2");
  Shell(R"(stemma edit a --doc copy --insert y --at 0
echo other | stemma commit - --doc note -m hunter2
echo hunter2 | stemma commit - --doc gone; stemma drop gone; rm a)");
  EXPECT_THAT(Redact("a").err,
              HasSubstr("still holds the passage in copy@1, note@1;"));
  EXPECT_EQ(Shell("stemma cat a; stemma cat copy"), "x yx hunter2");
  EXPECT_EQ(Redact(".").err, "");
  EXPECT_THAT(Holding(), IsEmpty());
  Commit("hunter2.txt", "x");
  EXPECT_THAT(Redact(".").err, HasSubstr("the name hunter2.txt still holds"));
}

TEST_F(ErasureTest, AnUnfinishedImportGoes) {
  folder_.Write("t.json", R"({"txns":[{"patches":[[0,0,"hunter2"]]},
      {"patches":[[0,0,"b"]]},{"patches":[[99,0,"c"]]}]})");
  Commit("a", "x");
  ASSERT_EQ(
      Stemma({"import", "trace", "t.json", "--doc", "t", "--save-every", "0"})
          .status,
      2);
  ASSERT_THAT(Holding(), Not(IsEmpty()));
  Redact("a");
  EXPECT_THAT(Holding(), IsEmpty());
}

TEST_F(ErasureTest, BothAskOnATerminal) {
  Commit("a", "one");
  Commit("a", "one hunter2");
  EXPECT_THAT(OnTerminal("redact a --text hunter2", "\n"),
              testing::AllOf(HasSubstr("the text of a@2"), HasSubstr("[y/N]")));
  EXPECT_THAT(OnTerminal("drop a@2", "n\n"),
              HasSubstr("the head moves to a@1"));
  EXPECT_EQ(Ok({"cat", "a"}), "one hunter2");
  EXPECT_THAT(OnTerminal("redact a --text hunter2", "y\n"),
              HasSubstr("redacted 1 occurrence"));
  EXPECT_THAT(OnTerminal("drop a@2", "y\n"), HasSubstr("dropped a@2"));
  EXPECT_THAT(OnTerminal("redact a --text o --force", ""),
              Not(HasSubstr("[y/N]")));
  EXPECT_EQ(Ok({"cat", "a"}), "ne");
}

TEST_F(ErasureTest, BadRequestsChangeNothing) {
  Commit("a", "one");
  EXPECT_THAT(Error({"redact", "a"}), HasSubstr("--text"));
  EXPECT_THAT(Error({"redact", "a", "--text", ""}), HasSubstr("empty"));
  EXPECT_THAT(Error({"redact", "b", "--text", "o"}), HasSubstr("no document"));
  EXPECT_THAT(Error({"redact", "a", "--text", "o", "--with", "\xFF"}),
              HasSubstr("not UTF-8"));
  EXPECT_THAT(Error({"drop", "a@1"}), HasSubstr("only version"));
  Commit("a", "two");
  EXPECT_THAT(Error({"drop", "a@3"}), HasSubstr("no version 3"));
  EXPECT_THAT(Error({"drop", "a@1[0:1]"}), HasSubstr("whole version"));
  EXPECT_THAT(Error({"drop", "a@1", "--expect", "1"}), HasSubstr("has moved"));
}

TEST_F(ErasureTest, ADroppedVersionLeavesAGapThatCommandsCopeWith) {
  Commit("a", "one\n");
  Commit("a", "one\nhunter2\ntwo\n", {"-m", "hunter2"});
  Commit("a", "one\ntwo\nthree\n");
  Shell(
      R"(stemma tag a@2 bad; stemma track a --against 2; stemma track a --against 1
printf 'one\nhunter2\ntwo\n' | stemma commit - --doc a --parent 2 --branch side)");
  const std::string changes =
      " a@2\n  a@3 follows a@1\n  the tag bad goes\n"
      "  the branch side moves to a@1\n  tracking ends for 1 pair\n";
  const auto files = folder_.Files(".");
  EXPECT_EQ(Ok({"drop", "a@2", "--dry-run"}), "would drop" + changes);
  EXPECT_EQ(Ok({"drop", "a", "--dry-run"}), "would drop a, with 3 versions\n");
  EXPECT_TRUE(folder_.Files(".") == files);
  EXPECT_EQ(Ok({"drop", "a@2"}), "dropped" + changes);
  EXPECT_THAT(Holding(), IsEmpty());
  EXPECT_THAT(Error({"cat", "a@2"}), HasSubstr("it was dropped"));
  EXPECT_EQ(Shell(R"(stemma cat a@head~1; stemma cat a@side; stemma ls | cut -f2
stemma log a | wc -l; stemma verify; stemma nearest a@1 a -n 9 | wc -l
stemma search one a --history --count
git init -qb main g; stemma export git a | git -C g fast-import --quiet
git -C g rev-list --count main
(stemma log a --graph; stemma log a --distance; stemma blame a
stemma report a -o page.html; stemma gc) > /dev/null)"),
            "one\none\n2 versions\n2\nok: 1 document, 2 versions\n2\n2\n2\n");

  // Numbers are never used again.
  const Outcome head = Stemma({"drop", "a@head"});
  EXPECT_THAT(head.out, HasSubstr("the head moves to a@1"));
  EXPECT_THAT(head.err, HasSubstr("the file a still has its text"));
  EXPECT_EQ(Commit("a", "one\nfour\n"), "a@4\n");
  EXPECT_EQ(Ok({"drop", "a@1"}),
            "dropped a@1\n  a@4 loses that parent\n  the branch side goes\n"
            "  tracking ends for 1 pair\n");
}

TEST_F(ErasureTest, DropSaysWhereTheVersionsTextLivesOn) {
  Commit("a", "one\n");
  Ok({"edit", "a", "--insert", "hunter2", "--at", "0"});
  Ok({"edit", "a", "--insert", "x", "--at", "0"});
  EXPECT_THAT(Stemma({"drop", "a@2"}).err, HasSubstr("stays in a@3;"));
}

}  // namespace
}  // namespace stemma
