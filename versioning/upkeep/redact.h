// Taking a passage out of a history. docs/redaction.md says what that covers.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "versioning/upkeep/passage.h"
#include "versioning/upkeep/repack.h"

namespace stemma {

struct RedactRequest {
  std::optional<std::string> document;  // Nothing for the whole store.
  std::string text;
  std::string replacement;
  bool parts = false;  // See TextRedactor::WithoutParts.
};

// What a redaction changes, and where the passage remains. Only the names of
// documents can quote it.
struct Redaction {
  std::vector<VersionRanges> versions;      // Whose text changes.
  int64_t occurrences = 0;                  // In all of them, up to kMaxBytes.
  int64_t stamps = 0;                       // Of versions and snapshots.
  std::vector<std::string> renamed_labels;  // By their new names.
  int64_t removed_labels = 0;
  int64_t paths = 0;  // Former names of files, and the targets of links.
  int64_t ended_pairs = 0;

  // Other documents that hold it: in versions, or else in labels or costs.
  std::vector<VersionRanges> holders;
  bool snapshots_hold_it = false;
  std::vector<std::string> names;    // Of documents.
  std::vector<VersionRanges> parts;  // They keep half of it or more.
  std::vector<std::string> files;    // For the service to set.
  // Zip archives, such as Word files, that hold it. They are never changed.
  std::vector<VersionRanges> zipped;
  std::vector<VersionRanges> unsearched;  // See PackedFinding::unsure.

  friend bool operator==(const Redaction&, const Redaction&) = default;
};

// The request's passage, also in the encodings of the documents' heads.
// Errors: those of Passage::Make.
absl::StatusOr<Passage> PassageFor(Store& store, const RedactRequest& request);

// Prepares a redaction, in the store's transaction and in `alterations`, which
// `passage` must outlive. Repack then does it.
// Errors: those of FindDocument and TextRedactor::Redact.
// Cost: linear in the store, with about 50 bytes of memory for each rule.
absl::StatusOr<Redaction> PlanRedaction(Store& store,
                                        const RedactRequest& request,
                                        const Passage& passage,
                                        Alterations& alterations);

}  // namespace stemma
