// The parts of small Word and OpenDocument files.
#pragma once

#include <string>
#include <utility>
#include <vector>

namespace stemma {

using ZipParts = std::vector<std::pair<std::string, std::string>>;

inline std::string WordXml(const std::string& root, const std::string& inner) {
  return "<w:" + root +
         R"( xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main")"
         R"( xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math")"
         R"( xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006">)" +
         inner + "</w:" + root + ">";
}

inline std::string WordRun(const std::string& text) {
  return R"(<w:r><w:t xml:space="preserve">)" + text + "</w:t></w:r>";
}

inline std::string WordParagraph(const std::string& text) {
  return "<w:p>" + WordRun(text) + "</w:p>";
}

inline ZipParts DocxParts(const std::string& body) {
  return {
      {"[Content_Types].xml",
       R"(<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">)"
       R"(<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>)"
       R"(<Default Extension="xml" ContentType="application/vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml"/>)"
       R"(</Types>)"},
      {"_rels/.rels",
       R"(<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">)"
       R"(<Relationship Id="r" Target="word/document.xml")"
       R"( Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"/>)"
       R"(</Relationships>)"},
      {"word/document.xml",
       WordXml("document", "<w:body>" + body + "</w:body>")}};
}

inline ZipParts OdtParts(const std::string& body) {
  std::string content = "<office:document-content";
  for (const auto& [prefix, name] : ZipParts{{"office", "office"},
                                             {"text", "text"},
                                             {"table", "table"},
                                             {"draw", "drawing"},
                                             {"svg", "svg-compatible"}}) {
    content.append(" xmlns:").append(prefix);
    content.append("=\"urn:oasis:names:tc:opendocument:xmlns:");
    content.append(name).append(":1.0\"");
  }
  return {{"mimetype", "application/vnd.oasis.opendocument.text"},
          {"content.xml", content + "><office:body><office:text>" + body +
                              "</office:text></office:body>"
                              "</office:document-content>"}};
}

}  // namespace stemma
