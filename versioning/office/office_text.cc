#include "versioning/office/office_text.h"

#include <algorithm>
#include <filesystem>

#include "absl/strings/ascii.h"
#include "core/base/utf8.h"
#include "versioning/office/formats.h"
#include "versioning/text/encoding.h"

namespace stemma {
namespace {

using MaybeText = absl::StatusOr<std::optional<OfficeText>>;

std::string LowerExtension(std::string_view path) {
  return absl::AsciiStrToLower(
      std::filesystem::path(path).extension().string());
}

bool HasBytesIn(std::string_view bytes, std::string_view part) {
  return bytes.find(part) != std::string_view::npos;
}

// Word keeps an encrypted document in its old container, under this name.
absl::StatusOr<bool> HasEncryptedPackage(ByteSource& bytes) {
  constexpr int64_t kPieceBytes = 1 << 20;
  constexpr int64_t kMostBytes = int64_t{256} << 20;
  std::string wide;
  for (const char letter : std::string_view("EncryptedPackage")) {
    wide += {letter, '\0'};
  }
  // Names lie at multiples of 128 bytes, so none is cut between two pieces.
  const int64_t end = std::min(bytes.size(), kMostBytes);
  for (int64_t at = 0; at < end; at += kPieceBytes) {
    ASSIGN_OR_RETURN(const std::string_view piece,
                     bytes.Read(at, std::min(end, at + kPieceBytes)));
    if (HasBytesIn(piece, wide)) return true;
  }
  return false;
}

absl::Status FalselyNamed(OfficeFormat promised, std::string_view what) {
  return kInvalid("it is named as %s, but it is %s", Describe(promised), what);
}

absl::Status ExplainNotZip(ByteSource& bytes, std::string_view start,
                           OfficeFormat promised) {
  if (kZipSignature.starts_with(start)) return kInvalid("it is cut short");
  if (IsPdf(start)) {
    return WithHint(FalselyNamed(promised, "a PDF"),
                    "`pdftotext` turns a PDF into text");
  }
  if (IsCompoundFile(start)) {
    ASSIGN_OR_RETURN(const bool encrypted, HasEncryptedPackage(bytes));
    if (encrypted) return kInvalid("it is encrypted");
    return WithHint(FalselyNamed(promised, "in the old format of .doc files"),
                    "`soffice --convert-to docx` converts it");
  }
  if (start.starts_with("{\\rtf")) return FalselyNamed(promised, "RTF");
  const bool text = StartsWithMark(start) || IsText(WholeCharacters(start));
  return FalselyNamed(promised, text ? "plain text" : "not a zip archive");
}

MaybeText ReadArchive(ZipReader& zip, const OfficeLimits& limits) {
  ASSIGN_OR_RETURN(std::optional<OfficeText> text, ReadDocx(zip, limits));
  if (text) return text;
  return ReadOdt(zip, limits);
}

}  // namespace

std::string_view Describe(OfficeFormat format) {
  return format == OfficeFormat::kWord ? "a Word file" : "an OpenDocument text";
}

std::optional<OfficeFormat> FormatOfName(std::string_view path) {
  const std::string extension = LowerExtension(path);
  for (const char* known : {".docx", ".docm", ".dotx", ".dotm"}) {
    if (extension == known) return OfficeFormat::kWord;
  }
  if (extension == ".odt" || extension == ".ott") {
    return OfficeFormat::kOpenDocument;
  }
  return std::nullopt;
}

MaybeText ReadOfficeText(ByteSource& bytes, std::string_view path,
                         const OfficeLimits& limits) {
  const std::optional<OfficeFormat> promised = FormatOfName(path);
  // Windows makes a new document as an empty file, which Word opens.
  if (bytes.size() == 0 && promised) return OfficeText{*promised};
  ASSIGN_OR_RETURN(const std::string_view head,
                   bytes.Read(0, std::min(bytes.size(), kSignatureBytes)));
  const std::string start(head);
  if (!start.starts_with(kZipSignature)) {
    if (!promised) return std::nullopt;
    return ExplainNotZip(bytes, start, *promised);
  }
  const auto zip = ZipReader::Open(&bytes, limits);
  MaybeText text = zip.ok() ? ReadArchive(**zip, limits) : zip.status();
  if (text.ok()) {
    if (*text || !promised) return text;
    return FalselyNamed(*promised, "a zip archive of something else");
  }
  // Any other archive is just bytes, whatever is wrong with it.
  const bool document = promised || HasBytesIn(start, kOdtMediaType) ||
                        HasBytesIn(start, "word/document.xml") ||
                        (zip.ok() && (*zip)->Has("word/document.xml"));
  if (!document && IsUnreadable(text.status())) return std::nullopt;
  return text;
}

bool IsPdf(std::string_view start) { return start.starts_with("%PDF-"); }

bool IsCompoundFile(std::string_view start) {
  return start.starts_with("\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1");
}

std::optional<std::string> SuggestConverter(std::string_view name,
                                            std::string_view path,
                                            std::string_view start) {
  if (IsPdf(start)) {
    return absl::StrFormat(
        "%s is a PDF, whose text is not read; `pdftotext`, from Poppler, turns "
        "it into text",
        name);
  }
  // Spreadsheets, slides and installers have the same container.
  const std::string extension = LowerExtension(path);
  if (IsCompoundFile(start) &&
      (extension == ".doc" || extension == ".dot" || extension.empty())) {
    return absl::StrFormat(
        "%s is in Word's old .doc format, whose text is not read; "
        "LibreOffice's `soffice --convert-to docx` converts it",
        name);
  }
  return std::nullopt;
}

}  // namespace stemma
