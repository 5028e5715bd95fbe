#pragma once

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "core/grammar/revise.h"
#include "versioning/history/history.h"

namespace stemma {

// Commits whole files, one after another, to a lineage.
class Committer {
 public:
  // `store` and `lineage` must outlive the committer, and nothing else may
  // append to the lineage meanwhile.
  Committer(Store* store, Lineage* lineage, ReviseOptions options = {})
      : store_(store), lineage_(lineage), options_(std::move(options)) {}

  // Appends a version that shares what it can with the tip. Returns false, and
  // appends nothing, if the tip has these bytes.
  //
  // Without `encoding`, a file that is not UTF-8 is tried in the tip's
  // encoding. Errors: those of Decode. Cost: about linear in both texts.
  absl::StatusOr<bool> Commit(std::string bytes, Stamp stamp,
                              const std::optional<std::string>& encoding = {});

  // The same for a regular file. It takes little memory if the file is binary
  // or in UTF-8, and no `encoding` is named or inherited.
  // Errors: those of ReadFile too.
  absl::StatusOr<bool> CommitFile(
      const std::string& path, Stamp stamp,
      const std::optional<std::string>& encoding = {});

  // Whether a file is so long that it should not be read into memory.
  bool IsLarge(const std::string& path) const;

  // The start of the text of the last commit, if that appended.
  std::string_view tip_start() const {
    return tip_text_ ? *tip_text_ : streamed_start_;
  }

 private:
  // Errors: Cancelled, with nothing added, if the file starts with a mark.
  absl::StatusOr<Content> SpellFile(const std::string& path);
  // The same for any mark but that of UTF-8.
  absl::StatusOr<Content> ReviseFromFile(const std::string& path);

  Store* store_;
  Lineage* lineage_;
  ReviseOptions options_;
  std::optional<std::string> tip_text_;
  std::string streamed_start_;
};

// Decodes a file as the next version after `like`: see Committer::Commit.
absl::StatusOr<Decoded> DecodeLike(std::string bytes, const Content& like);

}  // namespace stemma
