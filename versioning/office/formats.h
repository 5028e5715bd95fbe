// The two readers behind ReadOfficeText. Each gives nothing for an archive that
// is not in its format. Errors: those of ParseXmlPart and ProseBuilder.
#pragma once

#include <optional>

#include "absl/status/statusor.h"
#include "versioning/office/office_text.h"
#include "versioning/office/zip.h"

namespace stemma {

absl::StatusOr<std::optional<OfficeText>> ReadDocx(ZipReader& zip,
                                                   const OfficeLimits& limits);

// Errors: also InvalidArgument if it is encrypted.
absl::StatusOr<std::optional<OfficeText>> ReadOdt(ZipReader& zip,
                                                  const OfficeLimits& limits);

inline constexpr std::string_view kOdtMediaType =
    "application/vnd.oasis.opendocument.text";

}  // namespace stemma
