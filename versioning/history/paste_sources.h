#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "absl/status/statusor.h"
#include "versioning/history/lender.h"
#include "versioning/history/store.h"

namespace stemma {

// The versions that a commit of several files may have pasted from: what its
// documents were before it.
struct PasteSources {
  // A commit must not cost as much as its folder. So the documents that it
  // leaves alone are searched only if they are this few, and only up to 1 MiB.
  static constexpr size_t kMostUnchanged = 256;

  std::vector<VersionKey> changed;
  std::vector<VersionKey> unchanged;
};

// A lender of those texts. Binary and dropped ones are left out.
Lender LenderOfPastes(Store& store,
                      std::function<absl::StatusOr<PasteSources>()> list);

}  // namespace stemma
