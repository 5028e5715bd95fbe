#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <tuple>
#include <vector>

#include "absl/container/btree_map.h"
#include "absl/status/statusor.h"
#include "core/grammar/build.h"
#include "core/grammar/fold.h"
#include "core/grammar/replace.h"
#include "versioning/history/store.h"
#include "versioning/upkeep/passage.h"

namespace stemma {

// Takes a passage out of the texts of a store. The results are drafts, and
// share what the texts shared. A replacement gets the writer of what it
// replaces, so blame is as before. Cost: that of Replacer, for each spelling.
class TextRedactor {
 public:
  // Both must outlive the redactor.
  TextRedactor(Store* store, const Passage* passage);
  TextRedactor(const TextRedactor&) = delete;
  TextRedactor& operator=(const TextRedactor&) = delete;

  absl::StatusOr<bool> IsIn(const Content& content);

  // Replaces every occurrence, and returns their number, up to kMaxBytes.
  // Errors: those of Passage::Repeat; InvalidArgument if the content's encoding
  // lacks a character of the replacement; OutOfRange if it grows too long.
  absl::StatusOr<int64_t> Redact(Content& content);

  // A passage that was typed key by key, or edited later, is stored once, and
  // versions that hold only a part of it share that. These two count and cut
  // the bytes that were in any occurrence that Redact has met so far.
  absl::StatusOr<int64_t> CountParts(const Symbol& root) {
    return part_bytes_.Of(root);
  }
  absl::StatusOr<Symbol> WithoutParts(const Symbol& root) {
    return without_parts_.Of(root);
  }

 private:
  // The places in `spellings()` that apply, the likeliest first.
  absl::StatusOr<std::vector<size_t>> SpellingsFor(const Content& content);
  absl::StatusOr<Symbol> ReplacementAt(size_t spelling, uint64_t address);
  void NoteCut(uint64_t address, int64_t bytes);
  std::vector<Replacement> PartsOf(const Symbol& leaf) const;

  Store& store_;
  const Passage& passage_;
  std::vector<Replacer> replacers_;  // One for each spelling.
  // By spelling, document and version.
  std::map<std::tuple<size_t, uint64_t, int64_t>, Symbol> replacements_;
  bool first_round_ = false;
  absl::btree_map<uint64_t, uint64_t> cuts_;  // From end to start; apart.
  SymbolFold<int64_t> part_bytes_;
  SymbolFold<Symbol> without_parts_;
};

}  // namespace stemma
