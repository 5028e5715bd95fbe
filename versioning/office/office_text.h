// The text of Word and OpenDocument files. docs/word.md says what that covers.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/grammar/byte_source.h"
#include "versioning/office/limits.h"

namespace stemma {

enum class OfficeFormat : uint8_t { kWord, kOpenDocument };

// "a Word file"
std::string_view Describe(OfficeFormat format);

// The format that a name such as "terms.docx" promises.
std::optional<OfficeFormat> FormatOfName(std::string_view path);

struct OfficeText {
  OfficeFormat format = OfficeFormat::kWord;
  std::string text;  // As ProseBuilder lays it out.
  // It includes a file of another kind, whose text is not read.
  bool includes_file = false;
};

// The text of a file, with its tracked changes accepted. Its bytes decide
// whether it is such a document; if it is not, and `path` does not promise one,
// the result is nothing. Only parts of the archive itself are ever read.
//
// Errors: InvalidArgument, saying that it is encrypted, cut, damaged or falsely
// named; ResourceExhausted beyond a limit; those of ZipReader.
// Cost: linear in the XML that holds the text.
absl::StatusOr<std::optional<OfficeText>> ReadOfficeText(
    ByteSource& bytes, std::string_view path, const OfficeLimits& limits = {});

// Whether an error of ReadOfficeText leaves the rest of a request possible.
inline bool IsUnreadable(const absl::Status& status) {
  return absl::IsInvalidArgument(status) || absl::IsResourceExhausted(status) ||
         absl::IsUnavailable(status);
}

// How much of a file's start the functions below look at.
inline constexpr int64_t kSignatureBytes = 4096;

// Whether a file that starts so is a PDF, or is in the container of Word's old
// and encrypted files.
bool IsPdf(std::string_view start);
bool IsCompoundFile(std::string_view start);

// For a PDF or an old Word file, a note that names a converter.
std::optional<std::string> SuggestConverter(std::string_view name,
                                            std::string_view path,
                                            std::string_view start);

}  // namespace stemma
