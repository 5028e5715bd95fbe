#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "versioning/history/store.h"
#include "versioning/text/progress.h"

namespace stemma {

struct Damage {
  std::string problem;
  // The versions that cannot be read whole, as ranges with both ends included.
  std::string document;
  std::vector<std::pair<int64_t, int64_t>> versions;
  // Whether it is only in alignments, or in records that nothing uses.
  bool disposable = false;
};

struct VerifyResult {
  int64_t documents = 0;
  int64_t versions = 0;
  std::vector<Damage> damage;

  bool repairable() const {
    return !damage.empty() && std::all_of(damage.begin(), damage.end(),
                                          std::mem_fn(&Damage::disposable));
  }
};

// Checks every record's checksum, every rule's balance and sizes against the
// text under it, and every reference. Damage is a result, not an error.
// Errors: Unavailable. Cost: linear in the store, with 20 to 40 bytes of memory
// for each rule.
absl::StatusOr<VerifyResult> Verify(Store& store,
                                    const Progress& progress = {});

}  // namespace stemma
