#pragma once

#include <cstdint>
#include <string_view>

#include "absl/status/status.h"
#include "versioning/service/requests.h"

namespace stemma {

struct DiffPageOptions {
  int64_t context = 3;  // Lines around each change.
  // Whether texts of up to a megabyte are there in full, for folds to open.
  bool whole = true;
};

// Writes a word diff as one HTML page that needs no other file. The marked text
// is plain HTML, and a script lays it out where scripts may run.
absl::Status WriteDiffPage(const TextDiff& diff, const DiffPageOptions& options,
                           TextSink sink);

// What a page says of differences that it does not mark, or that there are
// none.
std::string_view RemarkOn(const WordDiff& diff);

}  // namespace stemma
