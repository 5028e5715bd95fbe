// Bringing in a whole git repository.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "versioning/exchange/import.h"

namespace stemma {

struct ImportedRepository {
  int64_t head = 0;       // The store's head snapshot afterwards.
  int64_t snapshots = 0;  // New ones, and so are the versions.
  int64_t versions = 0;
};

// A snapshot for each commit of HEAD, the local branches and the tags, unless
// the store has it. They keep their parents, renames, modes and names. The head
// moves to that of git, unless the store's own snapshots lead on from there.
// `encoding` is tried on files that are not UTF-8.
//
// The work is saved now and then, as whole commits. So after an interruption
// the store has an earlier state of the repository, and another import goes on
// from there, to the same result.
//
// Errors: NotFound for the repository, or if it has no commits; Unavailable if
// git is missing or fails; InvalidArgument for the encoding; those of `update`.
// Cost: about linear in the new files, and a few reads for each stored change.
absl::StatusOr<ImportedRepository> ImportRepository(
    const std::string& repository, const std::optional<std::string>& encoding,
    Updater update, const ImportOptions& options = {});

}  // namespace stemma
