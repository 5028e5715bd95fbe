#include "versioning/office/tracked_docx.h"

#include <algorithm>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/utf8.h"
#include "versioning/office/zip.h"
#include "versioning/text/time.h"

namespace stemma {
namespace {

using DocxMark = TrackedDocx::Mark;

std::string EscapeXml(std::string_view text) {
  constexpr uint32_t kControlPictures = 0x2400;
  std::vector<uint32_t> code_points;
  AppendCodePoints(text, code_points);
  std::string escaped;
  for (const uint32_t code : code_points) {
    if (code == '&' || code == '<' || code == '>' || code == '"') {
      absl::StrAppend(&escaped, "&#", code, ";");
    } else if (code < ' ') {
      AppendUtf8(kControlPictures + code, escaped);
    } else {
      AppendUtf8(code == 0xFFFE || code == 0xFFFF ? 0xFFFD : code, escaped);
    }
  }
  return escaped;
}

std::string DocxRun(std::string_view text, const char* element) {
  std::string run = "<w:r>";
  while (!text.empty()) {
    const size_t end = std::min(text.find_first_of("\t\v\n"), text.size());
    if (end == 0) {
      run += text[0] == '\t' ? "<w:tab/>" : "<w:br/>";
    } else {
      absl::StrAppend(&run, "<w:", element, R"( xml:space="preserve">)",
                      EscapeXml(text.substr(0, end)), "</w:", element, ">");
    }
    text.remove_prefix(std::max<size_t>(end, 1));
  }
  return run + "</w:r>";
}

const char* ElementOfMark(DocxMark mark) {
  if (mark == DocxMark::kDeleted) return "del";
  if (mark == DocxMark::kInserted) return "ins";
  return mark == DocxMark::kMovedAway ? "moveFrom" : "moveTo";
}

constexpr const char* kXmlDeclaration =
    R"(<?xml version="1.0" encoding="UTF-8" standalone="yes"?>)"
    "\n";
constexpr const char* kRelationTypes =
    "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

std::string WordPart(const char* root, const std::string& content) {
  return absl::StrCat(
      kXmlDeclaration, "<w:", root,
      R"( xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main")",
      R"( xmlns:r=")", kRelationTypes, R"(">)", content, "</w:", root, ">");
}

// Each is named after its kind.
std::string RelationsPart(
    std::initializer_list<std::pair<const char*, const char*>> targets) {
  std::string xml = absl::StrCat(
      kXmlDeclaration,
      R"(<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">)");
  for (const auto& [kind, target] : targets) {
    absl::StrAppendFormat(&xml,
                          R"(<Relationship Id="%s" Type="%s/%s" Target="%s"/>)",
                          kind, kRelationTypes, kind, target);
  }
  return xml + "</Relationships>";
}

std::string ContentTypesPart() {
  std::string xml = absl::StrCat(
      kXmlDeclaration,
      R"(<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">)"
      R"(<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>)"
      R"(<Default Extension="xml" ContentType="application/xml"/>)");
  for (const auto& [part, type] : {std::pair("document", "document.main"),
                                   {"styles", "styles"},
                                   {"settings", "settings"},
                                   {"header1", "header"}}) {
    absl::StrAppendFormat(
        &xml,
        R"(<Override PartName="/word/%s.xml" ContentType="application/vnd.openxmlformats-officedocument.wordprocessingml.%s+xml"/>)",
        part, type);
  }
  return xml + "</Types>";
}

constexpr const char* kDocxStyles =
    R"(<w:docDefaults><w:rPrDefault><w:rPr>)"
    R"(<w:rFonts w:ascii="Times New Roman" w:hAnsi="Times New Roman"/>)"
    R"(<w:sz w:val="22"/></w:rPr></w:rPrDefault>)"
    R"(<w:pPrDefault><w:pPr><w:spacing w:after="160"/></w:pPr></w:pPrDefault>)"
    R"(</w:docDefaults>)"
    R"(<w:style w:type="paragraph" w:default="1" w:styleId="Normal">)"
    R"(<w:name w:val="Normal"/></w:style>)"
    R"(<w:style w:type="paragraph" w:styleId="Header"><w:name w:val="header"/>)"
    R"(<w:rPr><w:color w:val="595959"/><w:sz w:val="18"/></w:rPr></w:style>)";

// Without the second, Word opens the file in its compatibility mode.
constexpr const char* kDocxSettings =
    R"(<w:trackRevisions/><w:compat><w:compatSetting w:name="compatibilityMode")"
    R"( w:uri="http://schemas.microsoft.com/office/word" w:val="15"/></w:compat>)";

constexpr const char* kDocxSection =
    R"(<w:sectPr><w:headerReference w:type="default" r:id="header"/>)"
    R"(<w:pgSz w:w="11906" w:h="16838"/>)"
    R"(<w:pgMar w:top="1440" w:right="1440" w:bottom="1440" w:left="1440")"
    R"( w:header="720" w:footer="720" w:gutter="0"/></w:sectPr>)";

}  // namespace

TrackedDocx::TrackedDocx(std::string_view author, int64_t unix_millis)
    : stamp_(absl::StrFormat(
          R"(w:author="%s" w:date="%s")", EscapeXml(author),
          FormatTime(unix_millis - (unix_millis % 1000 + 1000) % 1000))) {}

std::string TrackedDocx::NextChange() {
  return absl::StrFormat(R"(w:id="%d" %s)", ++changes_, stamp_);
}

void TrackedDocx::AddRun(Mark mark, std::string_view text) {
  if (text.empty()) return;
  if (mark == Mark::kKept) {
    runs_ += DocxRun(text, "t");
    return;
  }
  const char* element = ElementOfMark(mark);
  absl::StrAppend(&runs_, "<w:", element, " ", NextChange(), ">");
  runs_ += DocxRun(text, mark == Mark::kDeleted ? "delText" : "t");
  absl::StrAppend(&runs_, "</w:", element, ">");
}

void TrackedDocx::EndParagraph(Mark mark) {
  body_ += "<w:p>";
  if (mark != Mark::kKept) {
    // Not every reader knows a paragraph's end that is marked as moved.
    const bool added = mark == Mark::kInserted || mark == Mark::kMovedHere;
    absl::StrAppend(&body_, "<w:pPr><w:rPr><w:", added ? "ins " : "del ",
                    NextChange(), "/></w:rPr></w:pPr>");
  }
  absl::StrAppend(&body_, runs_, "</w:p>");
  runs_.clear();
}

void TrackedDocx::Add(Mark mark, std::string_view text) {
  for (size_t end = text.find(kParagraphEnd); end != std::string_view::npos;
       end = text.find(kParagraphEnd)) {
    AddRun(mark, text.substr(0, end));
    EndParagraph(mark);
    text.remove_prefix(end + 1);
  }
  AddRun(mark, text);
}

void TrackedDocx::StartMove(Mark end, int64_t number) {
  absl::StrAppendFormat(&runs_, R"(<w:%sRangeStart %s w:name="move%d"/>)",
                        ElementOfMark(end), NextChange(), number);
  open_move_ = changes_;
}

void TrackedDocx::EndMove(Mark end) {
  absl::StrAppendFormat(&runs_, R"(<w:%sRangeEnd w:id="%d"/>)",
                        ElementOfMark(end), open_move_);
}

absl::StatusOr<std::string> TrackedDocx::Finish(std::string_view header) {
  EndParagraph(Mark::kKept);
  return WriteZip(
      {{"[Content_Types].xml", ContentTypesPart()},
       {"_rels/.rels",
        RelationsPart({{"officeDocument", "word/document.xml"}})},
       {"word/document.xml",
        WordPart("document",
                 absl::StrCat("<w:body>", body_, kDocxSection, "</w:body>"))},
       {"word/_rels/document.xml.rels",
        RelationsPart({{"styles", "styles.xml"},
                       {"settings", "settings.xml"},
                       {"header", "header1.xml"}})},
       {"word/styles.xml", WordPart("styles", kDocxStyles)},
       {"word/settings.xml", WordPart("settings", kDocxSettings)},
       {"word/header1.xml",
        WordPart("hdr", R"(<w:p><w:pPr><w:pStyle w:val="Header"/></w:pPr>)" +
                            DocxRun(header, "t") + "</w:p>")}});
}

}  // namespace stemma
