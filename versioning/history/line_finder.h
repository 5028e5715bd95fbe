#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "core/grammar/grammar.h"

namespace stemma {

// Finds runs of lines in a stored text by their hashes, which leave out white
// space. It reads only the lines that are searched, and keeps their hashes for
// the next search.
class LineFinder {
 public:
  // Decides whether the run that starts at a line is the one sought.
  using Confirm = absl::FunctionRef<absl::StatusOr<bool>(int64_t)>;

  // `grammar` must outlive the finder.
  LineFinder(Grammar* grammar, const Symbol& root)
      : grammar_(grammar), root_(root) {}

  static std::vector<uint32_t> HashLines(std::string_view text);

  // The first line of [begin, end), or with `backward` the last, at which a run
  // has the hashes `wanted` and is confirmed.
  // Requires: that every such run lies inside the text, and is not empty.
  // Errors: ResourceExhausted if the lines take over 1 GiB.
  absl::StatusOr<std::optional<int64_t>> Find(absl::Span<const uint32_t> wanted,
                                              int64_t begin, int64_t end,
                                              bool backward, Confirm confirm);

 private:
  absl::Status Load(int64_t begin, int64_t end);
  absl::StatusOr<std::vector<uint32_t>> Read(int64_t begin, int64_t end);

  Grammar* grammar_;
  Symbol root_;
  int64_t first_ = 0;  // The line of hashes_[0].
  std::vector<uint32_t> hashes_;
};

}  // namespace stemma
