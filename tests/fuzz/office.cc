#include "tests/fuzz/office.h"

#include <algorithm>
#include <cstdlib>

#include "absl/strings/ascii.h"
#include "core/base/utf8.h"
#include "tests/support/office.h"
#include "versioning/office/office_text.h"
#include "versioning/office/redline.h"
#include "versioning/office/zip.h"

namespace stemma {
namespace {

// Nothing if the file is refused.
std::optional<std::string> FuzzedText(const std::string& file,
                                      const char* name) {
  constexpr OfficeLimits kSmall{.unpacked_bytes = 1 << 20,
                                .parser_bytes = 1 << 20,
                                .text_bytes = 1 << 16,
                                .depth = 24};
  StringSource bytes(file);
  const auto read = ReadOfficeText(bytes, name, kSmall);
  if (absl::IsInvalidArgument(read.status()) ||
      absl::IsResourceExhausted(read.status())) {
    return std::nullopt;
  }
  const std::optional<OfficeText>& document = read.value();
  if (!document) return std::nullopt;
  if (!IsText(document->text)) std::abort();
  return document->text;
}

std::string PrintingBytes(std::string text) {
  std::erase_if(text, absl::ascii_isspace);
  return text;
}

// The first half of the input is replaced by the second.
void FuzzRedline(const std::string& input) {
  const std::string from = input.substr(0, input.size() / 2);
  const std::string to = input.substr(from.size());
  const bool extracted = input.size() % 2 == 0;
  const WordDiff diff{{Box{{0, 0}, {std::ssize(from), std::ssize(to)}}}};
  const std::optional<std::string> accepted = FuzzedText(
      WriteRedline({{to, from, extracted}, {from, to, extracted}, input}, diff)
          .value(),
      "a.docx");
  if (!accepted) std::abort();
  const std::string letters = PrintingBytes(to);
  if (std::ranges::all_of(letters, absl::ascii_isprint) &&
      PrintingBytes(*accepted) != letters) {
    std::abort();
  }
}

}  // namespace

absl::Status FuzzArchives(const std::string& input) {
  for (const char* name : {"a.docx", "a.odt", "a"}) FuzzedText(input, name);
  return absl::OkStatus();
}

absl::Status FuzzDocuments(const std::string& input) {
  ZipParts word = DocxParts(input);
  word.emplace_back("word/footnotes.xml", WordXml("footnotes", input));
  FuzzedText(WriteZip(word).value(), "a.docx");
  FuzzedText(WriteZip(OdtParts(input)).value(), "a.odt");
  FuzzRedline(input);
  return absl::OkStatus();
}

}  // namespace stemma
