// Bringing in histories from elsewhere. Each appends to a document's head.
#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "absl/status/statusor.h"
#include "versioning/revision.h"
#include "versioning/store.h"

namespace stemma {

struct Imported {
  Revision last;  // The head afterwards.
  int64_t versions = 0;
};

// Takes the share of the work that is done. May be empty.
using Progress = std::function<void(double)>;

// Makes a version for each first-parent commit that changed the content of
// `path`, oldest first, following renames. Commits up to the latest one that
// the document already holds are left out.
// Errors: NotFound for the repository or the path; InvalidArgument for a
// folder. Cost: about linear in the new versions; memory for two of them.
absl::StatusOr<Imported> ImportGit(Store& store, const std::string& repository,
                                   const std::string& path,
                                   const std::string& document,
                                   const Progress& progress = {});

// Makes a version for each transaction of an editing trace, plain or gzipped.
// Errors: InvalidArgument or OutOfRange, naming the transaction, also if the
// result is not the trace's endContent; FailedPrecondition if the document
// exists and its head is not the trace's startContent.
absl::StatusOr<Imported> ImportTrace(Store& store, std::string bytes,
                                     const std::string& document,
                                     const Progress& progress = {});

}  // namespace stemma
