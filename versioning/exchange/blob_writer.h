#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "versioning/history/history.h"
#include "versioning/history/lender.h"

namespace stemma {

// Turns the files of a history with branches into versions, and stores no text
// twice. Such a history is full of files that it has had before: a change is
// picked onto another branch, is undone, or a file is copied.
class BlobWriter {
 public:
  // `store` must outlive the writer.
  explicit BlobWriter(Store* store) : store_(*store) {}

  // A later file with these bytes will share all of this content.
  void Remember(const Content& content);

  struct Blob {
    std::string bytes;
    Stamp stamp;
    std::optional<std::string> encoding;  // As for Committer::Commit.
  };

  // Appends a version with these `parents`, and returns its lineage. The text
  // is shared with all of them, and with those of `others`, which may be null.
  // The document's head may move.
  // Errors: those of Committer::Commit.
  absl::StatusOr<Lineage> Write(const Document& document,
                                const std::vector<int64_t>& parents, Blob blob,
                                Lender* others);

 private:
  absl::StatusOr<std::optional<Content>> FindSame(std::string_view bytes);

  Store& store_;
  // By bytes, characters and lines; the latest last.
  absl::flat_hash_map<std::tuple<int64_t, int64_t, int64_t>,
                      std::vector<Content>>
      by_size_;
};

}  // namespace stemma
