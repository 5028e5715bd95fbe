// Histories of Word and OpenDocument files, seen as histories of their texts.
#pragma once

#include <memory>
#include <vector>

#include "absl/status/statusor.h"
#include "versioning/history/history.h"
#include "versioning/history/text_reader.h"

namespace stemma {

// Gives each document among `versions` its text as its content. One that cannot
// be read gets a note.
absl::Status ReadVersions(TextReader& reader, const Document& document,
                          std::vector<Version>& versions);

// What a version's counts compare it with: its first parent, or the version of
// another document that it started from.
absl::StatusOr<std::optional<Revision>> FindBaseOf(Store& store,
                                                   const Document& document,
                                                   const Version& version);

// As ReadVersions for one version, which also gets the counts of its change in
// characters. If that version or its parent stays binary, it is left as it is,
// and the result is false.
absl::StatusOr<bool> RecountAsText(Store& store, TextReader& reader,
                                   const Document& document, Version& version);

// A store in memory with the given versions and their ancestors, as if their
// texts had been committed: same numbers, parents and stamps. Blame and reports
// run on it unchanged. A version that has no text repeats that of its parent.
// Null if none of `tips` is a document that can be read.
// Cost: that of reading and committing each of those versions.
absl::StatusOr<std::unique_ptr<Store>> MirrorAsText(
    Store& store, TextReader& reader, const Document& document,
    const std::vector<Version>& tips);

}  // namespace stemma
