// Looking for a passage where its bytes do not show: in zipped documents.
#pragma once

#include <cstdint>

#include "absl/status/statusor.h"
#include "core/grammar/byte_source.h"
#include "versioning/upkeep/passage.h"

namespace stemma {

struct PackedFinding {
  // It is a sound zip archive, which any change of its bytes would ruin.
  bool archive = false;
  bool holds = false;
  // Some of it could not be searched: it is encrypted, damaged, too large, a
  // PDF, gzipped, or has such a file or another archive in it.
  bool unsure = false;
};

// Searches every part of an archive, so also comments, page headers, properties
// and deleted text, even where formatting divides the passage. For a file that
// is not packed, all fields are false. Errors: those of `bytes`.
// Cost: linear in what it unpacks to, up to OfficeLimits.
absl::StatusOr<PackedFinding> SearchPacked(ByteSource& bytes,
                                           std::string_view path,
                                           const Passage& passage);

}  // namespace stemma
