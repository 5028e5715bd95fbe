// Redlines, read back by our own reader. tests/office has other programs read
// them.
#include "versioning/office/redline.h"

#include "absl/strings/str_replace.h"
#include "core/changes/line_diff.h"
#include "tests/support/check.h"
#include "tests/support/drafts.h"
#include "tests/support/office.h"
#include "versioning/history/store.h"
#include "versioning/office/office_text.h"
#include "versioning/office/zip.h"

namespace stemma {
namespace {

using testing::HasSubstr;

std::string RedlineOf(const std::string& from, const std::string& to,
                      bool extracted = false) {
  const auto store = Must(Store::Detached());
  Grammar& grammar = store->grammar();
  const Symbol before = grammar.Spell(from);
  const Symbol after = grammar.Spell(to);
  const Changes lines = Must(DiffLines(grammar, before, after, {})).changes;
  return Must(WriteRedline(
      {{"old", from, extracted}, {"new", to, extracted}, "A \"&\" \xFF", 1500},
      Must(Must(WordDiffer::Make(&grammar, {}))
               ->Diff(before, after, lines, {}))));
}

std::string MainPartOf(const std::string& redline) {
  StringSource bytes(redline);
  std::string xml;
  Must(Must(ZipReader::Open(&bytes, {}))
           ->Unpack("word/document.xml", [&](std::string_view piece) {
             xml += piece;
             return absl::OkStatus();
           }));
  return xml;
}

std::string Accepted(const std::string& redline) {
  StringSource bytes(redline);
  return Must(ReadOfficeText(bytes, "a.docx")).value_or(OfficeText()).text;
}

// To reject changes is to accept their opposites.
std::string Rejected(const std::string& redline) {
  ZipParts parts = DocxParts("");
  parts.back().second =
      absl::StrReplaceAll(MainPartOf(redline), {{"w:delText", "w:t"},
                                                {"w:del", "w:ins"},
                                                {"w:ins", "w:del"},
                                                {"w:moveFrom", "w:moveTo"},
                                                {"w:moveTo", "w:moveFrom"}});
  return Accepted(Must(WriteZip(parts)));
}

TEST(RedlineTest, AcceptingGivesTheNewTextAndRejectingTheOld) {
  int moves = 0;
  for (int seed = 0; seed < Seeds(150); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Draft draft = RandomDraft(random, random.Skewed(200));
    const std::string from = DraftText(draft);
    const std::string to = DraftText(Revised(random, draft));
    const std::string exact = RedlineOf(from, to, /*extracted=*/true);
    ASSERT_EQ(Accepted(exact), to);
    ASSERT_EQ(Rejected(exact), from);
    if (MainPartOf(exact).find("<w:moveTo ") != std::string::npos) ++moves;

    const std::string title = "Title\n\n";
    const std::string plain = RedlineOf(title + from, title + to);
    ASSERT_EQ(WordsByParagraph(Accepted(plain)), WordsByParagraph(title + to));
    ASSERT_EQ(WordsByParagraph(Rejected(plain)),
              WordsByParagraph(title + from));
  }
  EXPECT_GT(moves, 0);
}

TEST(RedlineTest, OnlyWhatChangedIsMarked) {
  const std::string xml = MainPartOf(
      RedlineOf("Pay in ten days.\n\nEnd.\n", "Pay in five days.\n\nEnd.\n"));
  const std::string stamp =
      " w:author=\"A &#34;&#38;&#34; \uFFFD\" w:date=\"1970-01-01T00:00:01Z\">";
  EXPECT_THAT(
      xml,
      HasSubstr("<w:p>" + WordRun("Pay in ") + "<w:del w:id=\"1\"" + stamp +
                "<w:r><w:delText xml:space=\"preserve\">ten</w:delText>"
                "</w:r></w:del><w:ins w:id=\"2\"" +
                stamp + WordRun("five") + "</w:ins>" + WordRun(" days.") +
                "</w:p>" + WordParagraph("End.")));
}

TEST(RedlineTest, WrappedLinesAreJoinedAndOthersKept) {
  const std::string full = "The tenant shall keep the garden tidy, and shall";
  const std::string text = full + " not\r\nfell trees. " + full +
                           "\r\n(a) mow;\r\n(b) weed.\r\n\r\nYours,\r\nAnn\r\n";
  EXPECT_EQ(Accepted(RedlineOf("", text)),
            full + " not fell trees. " + full +
                "\n(a) mow;\n(b) weed.\n\nYours,\nAnn\n");
  EXPECT_EQ(Accepted(RedlineOf("", "one\ntwo\n")), "one\n\ntwo\n");
}

TEST(RedlineTest, WhatXmlCannotHoldIsShownByAStandIn) {
  EXPECT_EQ(Accepted(RedlineOf("a\n", "a\x1B\x01 \uFFFF\n")), "a␛␁ \uFFFD\n");
}

}  // namespace
}  // namespace stemma
