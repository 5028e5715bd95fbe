#pragma once

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "core/grammar/revise.h"
#include "versioning/history.h"

namespace stemma {

// Commits whole files, one after another, to a lineage.
class Committer {
 public:
  // `store` and `lineage` must outlive the committer, and nothing else may
  // append to the lineage meanwhile.
  Committer(Store* store, Lineage* lineage, const ReviseOptions& options = {})
      : store_(store), lineage_(lineage), options_(options) {}

  // Appends a version that shares what it can with the tip. Returns false, and
  // appends nothing, if the tip has these bytes.
  //
  // Without `encoding`, a file that is not UTF-8 is tried in the tip's
  // encoding. Errors: those of Decode. Cost: about linear in both texts.
  absl::StatusOr<bool> Commit(std::string bytes, Stamp stamp,
                              const std::optional<std::string>& encoding = {});

  // Requires: a commit that appended.
  std::string_view tip_text() const { return *tip_text_; }

 private:
  Store* store_;
  Lineage* lineage_;
  ReviseOptions options_;
  std::optional<std::string> tip_text_;
};

// Decodes a file as the next version after `like`: see Committer::Commit.
absl::StatusOr<Decoded> DecodeLike(std::string bytes, const Content& like);

}  // namespace stemma
