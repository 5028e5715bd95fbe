// The text of Word and OpenDocument files, and the files that are refused.
#include "tests/support/office.h"

#include "absl/strings/str_replace.h"
#include "stemma/stemma.h"
#include "tests/support/check.h"
#include "tests/support/folder.h"
#include "tests/support/texts.h"
#include "versioning/office/office_text.h"
#include "versioning/office/zip.h"

namespace stemma {
namespace {

constexpr auto kBadFile = absl::StatusCode::kInvalidArgument;
constexpr auto kOverLimit = absl::StatusCode::kResourceExhausted;

absl::StatusOr<std::string> ReadOffice(const std::string& bytes,
                                       const std::string& path = "a.docx",
                                       const OfficeLimits& limits = {}) {
  StringSource source(bytes);
  ASSIGN_OR_RETURN(const auto document, ReadOfficeText(source, path, limits));
  return document ? document->text : "(bytes)";
}

std::string Zipped(const ZipParts& parts) { return Must(WriteZip(parts)); }

// "{a}" stands for a run, and "[a]" for a paragraph.
std::string WordBody(const std::string& sketch) {
  return absl::StrReplaceAll(sketch, {{"{", "<w:r><w:t>"},
                                      {"}", "</w:t></w:r>"},
                                      {"[", "<w:p><w:r><w:t>"},
                                      {"]", "</w:t></w:r></w:p>"}});
}

std::string TextOfDocx(const std::string& sketch, const ZipParts& more = {}) {
  ZipParts parts = DocxParts(WordBody(sketch));
  parts.insert(parts.end(), more.begin(), more.end());
  return Must(ReadOffice(Zipped(parts)));
}

std::string TextOfOdt(const std::string& sketch) {
  return Must(ReadOffice(Zipped(OdtParts(absl::StrReplaceAll(
                             sketch, {{"[", "<text:p>"}, {"]", "</text:p>"}}))),
                         "a.odt"));
}

TEST(DocxTest, RunsJoinAndParagraphsPart) {
  EXPECT_EQ(TextOfDocx("<w:p>{Ten}{ant &amp; }<w:hyperlink>{é}</w:hyperlink>"
                       "</w:p><w:p/>[ ][a\nb]"),
            "Tenant & é\n\na b\n");
  EXPECT_EQ(
      TextOfDocx("<w:p><w:pPr><w:tabs><w:tab/></w:tabs></w:pPr>"
                 "<w:r><w:br/></w:r>{a}<w:r><w:tab/></w:r>{b}"
                 "<w:r><w:br/><w:noBreakHyphen/><w:sym w:char='2713'/>"
                 "</w:r><m:oMath><m:r><m:t>x</m:t></m:r></m:oMath></w:p>"),
      "a\tb\n\u2011✓x\n");
  EXPECT_EQ(TextOfDocx("<w:p><w:r><w:instrText>PAGE</w:instrText></w:r>{7}"
                       "<w:r><w:ruby><w:rt>{かん}</w:rt><w:rubyBase>{漢}"
                       "</w:rubyBase></w:ruby></w:r></w:p>"),
            "7漢\n");
  EXPECT_EQ(TextOfDocx(""), "");
}

TEST(DocxTest, ARowIsAParagraphWithATabForEachCell) {
  EXPECT_EQ(TextOfDocx("[a]<w:tbl><w:tr><w:tc>[b]</w:tc><w:tc><w:p/></w:tc>"
                       "<w:tc>[c][d]</w:tc></w:tr><w:tr><w:tc><w:p/></w:tc>"
                       "<w:tc>[e]</w:tc></w:tr></w:tbl>[f]"),
            "a\n\nb\t\tc\n\nd\n\n\te\n\nf\n");
}

TEST(DocxTest, ATextBoxIsReadOnceAfterItsParagraph) {
  const auto either = [](const std::string& first, const std::string& second) {
    return "<w:r><mc:AlternateContent><mc:Choice>" + first +
           "</mc:Choice><mc:Fallback>" + second +
           "</mc:Fallback></mc:AlternateContent></w:r>";
  };
  const std::string box = "<w:txbxContent>[x][y]</w:txbxContent>";
  EXPECT_EQ(TextOfDocx("<w:p>{a}" + either(box, box) + "{b}</w:p>[c]"),
            "ab\n\nx\n\ny\n\nc\n");
  EXPECT_EQ(
      TextOfDocx("<w:p>" + either("<new/>", "<w:t>🙂</w:t>") + "</w:p>"),
      "🙂\n");
}

TEST(DocxTest, TrackedChangesAreAccepted) {
  EXPECT_EQ(
      TextOfDocx("<w:p>{a}<w:del><w:r><w:delText>x</w:delText><w:tab/>"
                 "</w:r></w:del><w:ins>{b}<w:del>{y}</w:del></w:ins>"
                 "<w:moveFrom>{z}</w:moveFrom><w:moveTo>{c}</w:moveTo></w:p>"),
      "abc\n");
  EXPECT_EQ(
      TextOfDocx("<w:p><w:pPr><w:rPr><w:del/></w:rPr></w:pPr>{a}</w:p>"
                 "<w:p><w:pPr><w:rPr><w:ins/></w:rPr></w:pPr>{b}</w:p>[c]"),
      "ab\n\nc\n");
  EXPECT_EQ(TextOfDocx("<w:tbl><w:tr><w:trPr><w:del/></w:trPr><w:tc>[x]</w:tc>"
                       "</w:tr><w:tr><w:tc><w:tcPr><w:cellDel/></w:tcPr>[y]"
                       "</w:tc><w:tc>[a]</w:tc></w:tr></w:tbl>"),
            "a\n");
}

TEST(DocxTest, NotesFollowInTheOrderOfTheirReferences) {
  EXPECT_EQ(
      TextOfDocx("<w:p>{a}<w:r><w:footnoteReference w:id='3'/>"
                 "<w:endnoteReference w:id='2'/><w:footnoteReference w:id='2'/>"
                 "</w:r><w:del><w:r><w:footnoteReference w:id='4'/></w:r>"
                 "</w:del></w:p>[b]",
                 {{"word/footnotes.xml",
                   WordXml("footnotes",
                           WordBody("<w:footnote w:id='2'>[f2]</w:footnote>"
                                    "<w:footnote w:id='3'>[f3]</w:footnote>"
                                    "<w:footnote w:id='4'>[f4]</w:footnote>"))},
                  {"word/endnotes.xml",
                   WordXml("endnotes",
                           WordBody("<w:endnote w:id='2'>[e2]</w:endnote>"))}}),
      "a\n\nb\n\nf3\n\ne2\n\nf2\n");
}

TEST(DocxTest, PrefixesPartNamesAndEncodingsDoNotMatter) {
  ZipParts parts = DocxParts(WordParagraph("a") + "<w:p xmlns:w='other'>" +
                             WordRun("x") + "</w:p>" + WordParagraph("b"));
  auto& [name, xml] = parts.back();
  const std::string usual = xml;
  xml = absl::StrReplaceAll(
      usual, {{"<w:", "<"}, {"</w:", "</"}, {"xmlns:w=", "xmlns="}});
  EXPECT_EQ(Must(ReadOffice(Zipped(parts))), "a\n\nb\n");
  xml = "\xFF\xFE";
  for (const char byte : usual) xml += {byte, '\0'};
  name = "Text\\Main.xml";
  absl::StrReplaceAll({{"word/document.xml", "/text/main.xml"}},
                      &parts[1].second);
  EXPECT_EQ(Must(ReadOffice(Zipped(parts), "no extension")), "a\n\nb\n");
}

TEST(OdtTest, WhiteSpaceCollapsesAndMarkupIsSkipped) {
  EXPECT_EQ(TextOfOdt("<text:h>\n a <text:span> b</text:span></text:h>\n[]"
                      "<text:list><text:list-item>[c<text:s text:c='2'/>d"
                      "<text:tab/>e<text:line-break/>f]</text:list-item>"
                      "</text:list>"),
            "a b\n\nc  d\te\nf\n");
  EXPECT_EQ(TextOfOdt("<text:tracked-changes><text:deletion>[x]</text:deletion>"
                      "</text:tracked-changes>[a<office:annotation>[y]"
                      "</office:annotation>b]"),
            "ab\n");
}

TEST(OdtTest, TablesBoxesAndNotesAreLaidOutAsInWordFiles) {
  EXPECT_EQ(
      TextOfOdt(
          "[a<text:note> <text:note-citation>1</text:note-citation>"
          "<text:note-body>[n]</text:note-body></text:note> b<draw:frame> "
          "<svg:title>y</svg:title><draw:text-box>[x]</draw:text-box>"
          "</draw:frame> c]<table:table><table:table-row>"
          "<table:table-cell>[d]</table:table-cell><table:table-cell>[e]"
          "</table:table-cell></table:table-row></table:table>"),
      "a b c\n\nx\n\nd\te\n\nn\n");
}

TEST(DocxTest, TheLibraryCountsBytes) {
  const Folder folder;
  const Repository store =
      Must(Repository::Open(folder.path() / "store", {.create = true}));
  const std::string bytes = Zipped(DocxParts(WordParagraph("rent")));
  Must(store.Commit("a.docx", bytes));
  Must(store.Commit("a.docx", bytes + "xy"));
  EXPECT_EQ(Must(store.Distance("a.docx@1", "a.docx@2")).digits, 2);
  EXPECT_EQ(Must(store.Search("word/", "a.docx@1", {0})).at(0).start,
            bytes.find("word/"));
}

TEST(BadOfficeTest, AFalseNameIsSaidToBeOne) {
  const std::string compound = "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1";
  ZipParts workbook = DocxParts("");
  workbook.back().second = "<workbook/>";
  for (const auto& [bytes, what] :
       ZipParts{{"Dear Sir", "plain text"},
                {"%PDF-1.7", "a PDF"},
                {"{\\rtf1 a}", "RTF"},
                {compound, "in the old format"},
                {std::string(9, '\0'), "not a zip archive"},
                {Zipped({{"a", "b"}}), "a zip archive of something else"},
                {Zipped(workbook), "a zip archive of something else"}}) {
    EXPECT_THAT(ReadOffice(bytes, "A.DOCX"),
                FailsWith(kBadFile, "named as a Word file, but it is " + what));
    EXPECT_EQ(Must(ReadOffice(bytes, "a.bin")), "(bytes)");
  }
  EXPECT_EQ(Must(ReadOffice("")), "");
}

TEST(BadOfficeTest, EncryptionIsNamed) {
  std::string word = "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1";
  word.resize(5120);
  for (const char byte : std::string("EncryptedPackage")) word += {byte, '\0'};
  EXPECT_THAT(ReadOffice(word), FailsWith(kBadFile, "it is encrypted"));
  ZipParts parts = OdtParts("");
  parts.back().second = "\x93\x01 noise";
  parts.emplace_back("META-INF/manifest.xml", "<manifest:encryption-data/>");
  EXPECT_THAT(ReadOffice(Zipped(parts), "a.odt"),
              FailsWith(kBadFile, "it is encrypted"));
}

TEST(BadOfficeTest, NoCutOrFlippedByteGivesAnotherText) {
  for (const ZipParts& parts :
       {DocxParts(WordParagraph("rent")), OdtParts("<text:p>rent</text:p>")}) {
    const std::string whole = Zipped(parts);
    for (size_t at = 1; at < whole.size(); ++at) {
      ASSERT_THAT(ReadOffice(whole.substr(0, at)),
                  FailsWith(kBadFile, "cut short"));
      std::string flipped = whole;
      flipped[at] = static_cast<char>(whole[at] ^ (1 << at % 8));
      const absl::StatusOr<std::string> text = ReadOffice(flipped);
      ASSERT_TRUE(text.ok() ? *text == "rent\n" : IsUnreadable(text.status()))
          << at;
    }
  }
}

TEST(BadOfficeTest, APartThatIsThereTwiceIsRefused) {
  ZipParts parts = DocxParts(WordParagraph("a"));
  parts.emplace_back("WORD/document.xml", parts.back().second);
  EXPECT_THAT(ReadOffice(Zipped(parts)), FailsWith(kBadFile, "twice"));
}

TEST(BadOfficeTest, EachLimitIsKept) {
  const std::string many = Zipped(DocxParts(Repeat(WordParagraph("abc"), 100)));
  const auto over = [](const std::string& what) {
    return FailsWith(kOverLimit, what);
  };
  EXPECT_THAT(ReadOffice(many, "a.docx", {.directory_bytes = 100}),
              over("list of parts"));
  EXPECT_THAT(ReadOffice(many, "a.docx", {.unpacked_bytes = 5000}),
              over("unpacks to over the limit of 5000"));
  EXPECT_THAT(ReadOffice(many, "a.docx", {.text_bytes = 400}),
              over("its text"));
  EXPECT_THAT(ReadOffice(many, "a.docx", {.namespaces = 2}),
              over("namespaces"));
  EXPECT_THAT(
      ReadOffice(Zipped(DocxParts("<a b='" + Repeat("c", 600'000) + "'/>")),
                 "a.docx", {.parser_bytes = 500'000}),
      over("memory"));
  const auto nested = [](int depth) {
    return ReadOffice(Zipped(
        DocxParts(Repeat("<w:del>", depth) + Repeat("</w:del>", depth))));
  };
  EXPECT_TRUE(nested(254).ok());
  EXPECT_THAT(nested(255), over("256 levels"));
  for (const std::string count : {"40000000", "99999999999999999999"}) {
    EXPECT_THAT(ReadOffice(Zipped(OdtParts("<text:p><text:s text:c='" + count +
                                           "'/></text:p>"))),
                over("its text"));
  }
}

TEST(BadOfficeTest, AStatedSizeIsNotTrusted) {
  std::string bytes = Zipped(DocxParts(Repeat(WordParagraph("abc"), 10'000)));
  const size_t entry = bytes.rfind("PK\1\2");
  bytes.replace(entry + 24, 4, std::string("\x10\0\0\0", 4));
  EXPECT_THAT(ReadOffice(bytes), FailsWith(kBadFile, "cannot be unpacked"));
}

TEST(BadOfficeTest, NoEntityOrLinkIsFollowed) {
  const Folder folder;
  folder.Write("other.xml", WordXml("footnotes", "<w:footnote w:id='1'>" +
                                                     WordParagraph("private") +
                                                     "</w:footnote>"));
  const std::string other = folder.path() / "other.xml";
  for (const std::string& declaration :
       {"[<!ENTITY e SYSTEM 'file://" + other + "'>]", "SYSTEM '" + other + "'",
        std::string("[<!ENTITY d 'aa'><!ENTITY e '&d;&d;'>]")}) {
    ZipParts parts = DocxParts(WordParagraph("&e;"));
    parts.back().second.insert(0, "<!DOCTYPE d " + declaration + ">");
    EXPECT_THAT(ReadOffice(Zipped(parts)), FailsWith(kBadFile, "entities"));
  }
  ZipParts parts = DocxParts(
      WordBody("<w:p>{a}<w:r><w:footnoteReference w:id='1'/></w:r></w:p>"));
  const auto link = [&](const std::string& target, const std::string& mode) {
    parts.resize(3);
    parts.emplace_back("word/_rels/document.xml.rels",
                       "<Relationships><Relationship Type='a/footnotes' "
                       "Target='" +
                           target + "' TargetMode='" + mode +
                           "'/></Relationships>");
    return ReadOffice(Zipped(parts));
  };
  EXPECT_EQ(Must(link(other, "External")), "a\n");
  EXPECT_THAT(link("../../../../.." + other, "Internal"),
              FailsWith(kBadFile, "is missing"));
}

}  // namespace
}  // namespace stemma
