// Every command on Word and OpenDocument files.
#include "tests/support/cli.h"
#include "tests/support/office.h"

namespace stemma {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

class WordFileTest : public CliTest {
 protected:
  // `flags` are those of zip.
  void WriteZipped(const std::string& name, const ZipParts& parts,
                   const std::string& flags = "") const {
    for (const auto& [part, bytes] : parts) {
      folder_.Write(".parts/" + part, bytes);
    }
    Shell("rm -f " + name + "; cd .parts; zip -qrXD " + flags +
          " - . | cat > ../" + name + "; cd ..; rm -r .parts");
  }

  void WriteDocument(const std::string& name, const Words& paragraphs) const {
    const bool odt = name.ends_with(".odt");
    std::string body;
    for (const std::string& text : paragraphs) {
      body += odt ? "<text:p>" + text + "</text:p>" : WordParagraph(text);
    }
    WriteZipped(name, odt ? OdtParts(body) : DocxParts(body));
  }

  void CommitDocument(const std::string& name, const Words& paragraphs,
                      Words more = {}) const {
    WriteDocument(name, paragraphs);
    more.insert(more.begin(), {"commit", name});
    const Outcome outcome = Stemma(more);
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.err,
                testing::AnyOf("", "note: created the store .stemma\n"));
  }

  void CommitLease(const std::string& name = "a.docx") const {
    CommitDocument(name, {"Rent is due in ten days.", "No pets."},
                   {"--author", "Ann", "--date", "2024-01-01"});
    CommitDocument(name, {"Rent is due in five days.", "No pets."},
                   {"--author", "Bo <bo@example.org>", "--date", "2024-02-02"});
  }
};

TEST_F(WordFileTest, TheStoreKeepsBytesAndComparisonsReadText) {
  for (const std::string name : {"a.docx", "a.odt"}) {
    CommitLease(name);
    const std::string old = name + "@1";
    EXPECT_EQ(Ok({"cat", name}), folder_.Read(name));
    EXPECT_EQ(Ok({"cat", name, "--text"}),
              "Rent is due in five days.\n\nNo pets.\n");
    EXPECT_THAT(Ok({"diff", old, "--format", "word"}),
                HasSubstr("due in [-ten-]{+five+} days."));
    EXPECT_THAT(Ok({"diff", old, name + "@2", "--format", "html"}),
                HasSubstr("five"));
    EXPECT_THAT(Ok({"diff", old, name, "--stat", "--threads", "1"}),
                HasSubstr("lines +1 -1, 9"));
    const Outcome distance = Stemma({"distance", old, name + "@2"});
    EXPECT_EQ(distance.out, "4\n");
    EXPECT_THAT(distance.err, HasSubstr("--unit byte"));
    EXPECT_EQ(Ok({"nearest", name, name, "-n", "2", "--json"}),
              R"({"versions":[{"version":2,"distance":0},)"
              R"({"version":1,"distance":4}]})"
              "\n");
  }
  folder_.Write("plain", "Rent is due in five days.\n\nNo cats.\n");
  EXPECT_EQ(Ok({"distance", "a.docx", "a.odt"}), "0\n");
  EXPECT_EQ(Ok({"distance", "-", "plain"}, folder_.Read("a.docx")), "2\n");
}

TEST_F(WordFileTest, EditsFragmentsAndPatchesStayOnBytes) {
  CommitLease();
  // With a byte in front, they are the same bytes but no documents.
  folder_.Write("old", "x" + Ok({"cat", "a.docx@1"}));
  folder_.Write("new", "x" + folder_.Read("a.docx"));
  const std::string bytes = Ok({"distance", "old", "new"});
  EXPECT_EQ(Ok({"distance", "a.docx@1", "a.docx@2", "--unit", "byte"}), bytes);
  EXPECT_EQ(Ok({"distance", "a.docx@1[0:]", "a.docx@2"}), bytes);
  EXPECT_EQ(Ok({"cat", "a.docx[0:2]"}), "PK");
  const Outcome unified = Stemma({"diff", "a.docx@1", "a.docx@2"});
  EXPECT_EQ(unified.out, "Binary files a.docx@1 and a.docx@2 differ\n");
  EXPECT_THAT(unified.err, HasSubstr("--format word"));
  EXPECT_THAT(Stemma({"track", "a.docx", "--against", "1"}).err,
              HasSubstr("counts its bytes"));
  Ok({"edit", "a.docx@1", "-"},
     Ok({"diff", "a.docx@1", "a.docx@2", "--format", "edits"}));
  EXPECT_EQ(Ok({"cat", "a.docx@3"}), folder_.Read("a.docx"));
}

TEST_F(WordFileTest, LogAndShowCountCharacters) {
  CommitLease();
  EXPECT_THAT(Ok({"log", "a.docx", "-n", "1", "--distance", "--json"}),
              AllOf(HasSubstr(R"("length":36,"added":)"),
                    HasSubstr(R"("distance":4)")));
  EXPECT_THAT(Ok({"log", "a.docx"}), HasSubstr("35 characters\t+35 -0"));
  EXPECT_THAT(Ok({"log", "a.docx", "--against", "1"}), HasSubstr("@2\t4\t"));
  EXPECT_THAT(
      Ok({"log", "a.docx", "-p", "--stat"}),
      AllOf(HasSubstr("a.docx | 2 lines"),
            HasSubstr("-Rent is due in ten days.\n+Rent is due in five")));
  const std::string size = std::to_string(folder_.Read("a.docx").size());
  EXPECT_THAT(Ok({"log", "a.docx", "--unit", "byte"}),
              HasSubstr(size + " bytes"));
  EXPECT_THAT(Ok({"show", "a.docx", "--json"}),
              AllOf(HasSubstr("\"length\":" + size),
                    HasSubstr(R"("text":{"length":36,)")));
}

TEST_F(WordFileTest, BlameAndReportFollowTheText) {
  CommitLease();
  CommitDocument("a.docx", {"Rent is due in five days.", "No large pets."});
  EXPECT_EQ(
      Ok({"blame", "a.docx", "--by", "word"}),
      "[@1]Rent is due in [@2]five [@1]days.\n\nNo [@3]large [@1]pets.\n");
  EXPECT_THAT(Ok({"blame", "a.docx@2", "-L", "1,1"}),
              AllOf(HasSubstr("@2  2024-02-02  Bo"), Not(HasSubstr("pets"))));
  EXPECT_THAT(Ok({"blame", "a.docx", "--json"}),
              HasSubstr(R"({"start":0,"end":15,"version":1,)"));
  CommitDocument("b.odt", {"Rent is due in five days.", "Cats."},
                 {"--parent", "a.docx@2"});
  EXPECT_THAT(Ok({"blame", "b.odt", "--by", "word"}),
              HasSubstr("[a.docx@1]Rent is due in [a.docx@2]five"));
  Ok({"report", "a.docx", "-o", "page.html"});
  EXPECT_THAT(folder_.Read("page.html"), HasSubstr("large"));
}

TEST_F(WordFileTest, SearchReadsFilesVersionsHistoriesAndFolders) {
  CommitLease();
  CommitDocument("b.odt", {"In ten days."});
  EXPECT_EQ(Ok({"search", "five", "a.docx", "--json"}),
            R"({"hits":[{"start":15,"end":19,"distance":0}]})"
            "\n");
  EXPECT_THAT(Ok({"search", "No pets", "a.docx", "--history"}),
              HasSubstr("a.docx@1-2:3:"));
  EXPECT_THAT(Ok({"search", "days", "."}),
              AllOf(HasSubstr("a.docx@2:1:"), HasSubstr("b.odt@1:1:")));
  EXPECT_THAT(Ok({"search", "ten days", ".", "--history"}),
              HasSubstr("a.docx@1:1:"));
  EXPECT_EQ(Stemma({"search", "word/document", "a.docx"}).status, 1);
  Ok({"search", "word/document", "a.docx", "--unit", "byte"});
  EXPECT_EQ(Ok({"batch"}, R"({"args":["distance","a.docx@1","a.docx@2"]}
{"args":["distance","a.docx@2","a.docx@2"]}
{"args":["search","ten","b.odt@1","--count"]}
)"),
            R"({"status":0,"result":{"distance":4}}
{"status":0,"result":{"distance":0}}
{"status":0,"result":{"count":1}}
)");
}

TEST_F(WordFileTest, AFolderShowsTextAndItsPatchStillApplies) {
  WriteDocument("a.docx", {"ten days"});
  Ok({"commit"});
  const std::string before = folder_.Read("a.docx");
  WriteDocument("a.docx", {"five days"});
  EXPECT_THAT(Ok({"status"}), HasSubstr("modified"));
  EXPECT_THAT(Ok({"diff", "--format", "word"}), HasSubstr("[-ten-]{+five+}"));
  EXPECT_THAT(Ok({"diff", "--stat"}), HasSubstr("a.docx: lines +1 -1"));
  Ok({"commit"});
  EXPECT_THAT(Ok({"log", "--stat", "-n", "1"}), HasSubstr("lines +1 -1"));
  Shell("stemma diff .@1 .@2 | git apply -R");
  EXPECT_EQ(folder_.Read("a.docx"), before);
}

TEST_F(WordFileTest, AChangeOfFormattingAloneIsNotPassedOver) {
  CommitDocument("a.docx", {"Rent"});
  WriteZipped(
      "a.docx",
      DocxParts("<w:p><w:r><w:rPr><w:b/></w:rPr><w:t>Rent</w:t></w:r></w:p>"));
  const Outcome pair =
      Stemma({"diff", "a.docx", "--format", "word", "--exit-code"});
  EXPECT_EQ(pair.status, 0);
  EXPECT_EQ(pair.out, "");
  EXPECT_THAT(pair.err, HasSubstr("same text"));
  const Outcome folder = Stemma({"diff", "--stat"});
  EXPECT_EQ(folder.out, "");
  EXPECT_THAT(folder.err, HasSubstr("same text"));
}

TEST_F(WordFileTest, ABadFileIsAnErrorAloneAndANoteAmongOthers) {
  CommitLease();
  Commit("a.docx", folder_.Read("a.docx").substr(0, 300));
  for (const Words& command : {Words{"diff", "a.docx@2", "--format", "word"},
                               {"diff", "a.docx@2", "a.docx@3", "--stat"},
                               {"distance", "a.docx@3", "a.docx@2"},
                               {"search", "Rent", "a.docx"},
                               {"blame", "a.docx"},
                               {"cat", "a.docx", "--text"}}) {
    EXPECT_THAT(Error(command), HasSubstr("it is cut short"));
  }
  CommitDocument("a.docx", {"Rent is due in five days."});
  for (const Words& command : {Words{"log", "a.docx", "-p", "--distance"},
                               {"search", "Rent", "a.docx", "--history"},
                               {"report", "a.docx", "-o", "page.html"},
                               {"blame", "a.docx"}}) {
    const Outcome outcome = Stemma(command);
    EXPECT_EQ(outcome.status, 0);
    EXPECT_EQ(outcome.err,
              "note: cannot read the text of a.docx@3: it is cut short: the "
              "end of its zip archive is missing\n");
  }
  EXPECT_THAT(Ok({"blame", "a.docx"}), HasSubstr("@2 "));
  folder_.Write("letter.docx", "Dear Sir\n");
  EXPECT_THAT(Error({"search", "Sir", "letter.docx"}),
              HasSubstr("named as a Word file, but it is plain text"));
  WriteZipped("locked.docx", DocxParts(""), "-P secret");
  EXPECT_THAT(Error({"search", "a", "locked.docx"}), HasSubstr("is encrypted"));
}

TEST_F(WordFileTest, AZipBombIsRefusedUnderAMemoryCap) {
  Shell(
      "mkdir word; truncate -s 134217729 word/document.xml; "
      "zip -q1 bomb.docx word/document.xml; rm -r word");
  WriteZipped("spaces.odt",
              OdtParts("<text:p><text:s text:c='9000000000'/></text:p>"));
  for (const std::string name : {"bomb.docx", "spaces.odt"}) {
    EXPECT_THAT(
        Shell((STEMMA_SANITIZED ? "" : "ulimit -d 50000\n") +
              ("stemma search a " + name) + " 2>&1 && exit 1; test $? = 2"),
        HasSubstr("over the limit of"));
  }
}

TEST_F(WordFileTest, APdfOrAnOldWordFileGetsAConverter) {
  folder_.Write("a.pdf", std::string("%PDF-1.7\n\0\xFF", 11));
  folder_.Write("b.doc", "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1");
  const auto both = AllOf(HasSubstr("pdftotext"), HasSubstr("soffice"));
  EXPECT_THAT(Stemma({"commit"}).err, both);
  EXPECT_THAT(Stemma({"diff", "a.pdf@1", "b.doc"}).err, both);
  EXPECT_THAT(Stemma({"distance", "a.pdf", "b.doc"}).err, both);
  EXPECT_THAT(Stemma({"search", "rent", "."}).err, both);
  EXPECT_THAT(Stemma({"blame", "a.pdf"}).err, HasSubstr("pdftotext"));
  Shell("for i in $(seq 20); do cp a.pdf copy$i.pdf; done; stemma commit");
  const std::string notes = Stemma({"search", "rent", "."}).err;
  EXPECT_EQ(std::ranges::count(notes, '\n'), 6);
  EXPECT_THAT(notes, HasSubstr("other PDF or .doc files"));
}

TEST_F(WordFileTest, ARedlineHasAnAuthorAndADateAndSaysWhatItLacks) {
  CommitLease();
  const Outcome outcome = Stemma(
      {"diff", "a.docx@1", "a.docx@2", "--format", "docx", "-o", "r.docx"});
  EXPECT_EQ(outcome.out, "r.docx\n");
  EXPECT_THAT(outcome.err, HasSubstr("not their formatting"));
  EXPECT_THAT(Shell("unzip -p r.docx word/document.xml word/header1.xml"),
              AllOf(HasSubstr(R"(w:author="Bo" w:date="2024-02-02T00:00:00Z")"),
                    HasSubstr("not their formatting")));
  EXPECT_EQ(Ok({"distance", "r.docx", "a.docx"}), "0\n");
  EXPECT_EQ(Ok({"diff", "a.docx@1", "a.docx@2", "--format", "docx"}),
            folder_.Read("r.docx"));
  EXPECT_EQ(Ok({"diff", "a.docx@1", "--format", "docx", "-o", "r.docx",
                "--author", "Cy", "--date", "2025-03-03", "--json"}),
            "{\"file\":\"r.docx\"}\n");
  EXPECT_THAT(Shell("unzip -p r.docx word/document.xml"),
              HasSubstr(R"(w:author="Cy" w:date="2025-03-03T00:00:00Z")"));
  EXPECT_THAT(Error({"diff", "a.docx@1", "--format", "docx", "-o", "a.docx"}),
              HasSubstr("is being compared"));
  EXPECT_THAT(Error({"diff", "a.docx@1", "--format", "docx", "--json"}),
              HasSubstr("-o"));
  EXPECT_THAT(Error({"diff", "a.docx@1[0:99]", "a.docx", "--format", "docx"}),
              HasSubstr("needs text"));
}

TEST_F(WordFileTest, AMergeTakesAWholeFileOrNone) {
  CommitDocument("a.docx", {"one", "two"});
  CommitDocument("a.docx", {"one", "2"}, {"--branch", "draft"});
  const std::string theirs = folder_.Read("a.docx");
  CommitDocument("a.docx", {"1", "two"});
  const std::string ours = folder_.Read("a.docx");
  folder_.Write("theirs", theirs);
  folder_.Write("base", Ok({"cat", "a.docx@1"}));
  Error({"merge-file", "a.docx", "base", "theirs"});
  Error({"merge-file", "a.docx", "base", "theirs", "--encoding", "ISO-8859-1"});
  EXPECT_EQ(Stemma({"merge", "a.docx@draft"}).status, 1);
  EXPECT_EQ(folder_.Read("a.docx"), ours);
  Ok({"merge", "a.docx@draft", "--theirs"});
  EXPECT_EQ(folder_.Read("a.docx"), theirs);
}

TEST_F(WordFileTest, RedactSaysWhichZippedVersionsStillHoldAPassage) {
  Commit("plain", "hunter2\n");
  const auto commit = [&](const ZipParts& parts,
                          const std::string& flags = "") {
    WriteZipped("a.docx", parts, flags);
    Ok({"commit", "a.docx"});
  };
  commit(DocxParts("<w:p>" + WordRun("hun") + WordRun("ter2") + "</w:p>"));
  commit(DocxParts("<w:del>" + WordRun("hun") + "</w:del><w:ins>" +
                   WordRun("x") + "</w:ins><w:del>" + WordRun("ter2") +
                   "</w:del>"));
  commit(DocxParts(WordParagraph("nothing")));
  commit(DocxParts(""), "-P secret");
  ZipParts parts = DocxParts("");
  parts.emplace_back("docProps/note.txt", "hunter2");
  commit(parts, "-0");
  const Outcome outcome = Stemma({"redact", ".", "--text", "hunter2"});
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.out, HasSubstr("not redacted: a.docx@1-2,5"));
  EXPECT_THAT(outcome.err,
              AllOf(HasSubstr("still holds the passage in a.docx@1-2,5"),
                    HasSubstr("`stemma drop a.docx@1`"),
                    HasSubstr("a.docx@4 could not be searched"),
                    HasSubstr("the file a.docx still holds")));
  EXPECT_EQ(Ok({"cat", "plain"}), "\n");
  EXPECT_EQ(Ok({"cat", "a.docx@5"}), folder_.Read("a.docx"));
  const Outcome again =
      Stemma({"redact", "a.docx", "--text", "hunter2", "--json"});
  EXPECT_THAT(
      again.out,
      HasSubstr(
          R"("zipped":[{"document":"a.docx","versions":[[1,2],[5,5]]}])"));
  EXPECT_THAT(again.err, Not(HasSubstr("not found")));
  for (const std::string version : {"1", "2", "5"}) {
    Ok({"drop", "a.docx@" + version});
  }
  Ok({"redact", ".", "--text", "hunter2"});
}

}  // namespace
}  // namespace stemma
