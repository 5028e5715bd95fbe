#pragma once

#include <cstdint>
#include <string>

#include "absl/status/status.h"
#include "versioning/service/requests.h"

namespace stemma {

// The two lines that name the texts, or nothing if they read the same.
std::string WordDiffHeader(const TextDiff& diff, bool colour);

// Writes a word diff as text: in colour, or with [-removed-] and {+added+}. A
// last line says if white space changed that is not marked.
absl::Status WriteWordDiff(const TextDiff& diff, int64_t context, bool colour,
                           TextSink sink);

}  // namespace stemma
