// The fuzzers of Word and OpenDocument files. They abort on a fault.
#pragma once

#include <string>

#include "absl/status/status.h"

namespace stemma {

// Reads the input as a whole file.
absl::Status FuzzArchives(const std::string& input);

// An archive's checksums stop most changes of its parts, so this packs the
// input itself: as the body of each format, and as the texts of a redline.
absl::Status FuzzDocuments(const std::string& input);

}  // namespace stemma
