#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/grammar/revise.h"
#include "core/match/match_index.h"

namespace stemma {

class Lender;

struct LenderOptions {
  // A passage with less in common is taken for chance, and is stored again.
  int64_t least_bytes = 64;
  // Sources are searched in their order, as long as they fit in this.
  int64_t most_bytes = int64_t{16} << 20;
  // If set, it is asked for what these sources lack.
  Lender* next = nullptr;
};

// Lends passages of stored texts to new versions. A paragraph that was pasted
// from another document, or that a merge takes from its second parent, is then
// not stored twice, and blame finds who wrote it:
//
//   Lender lender(&grammar, [&] { return Sources{other.root}; });
//   Committer(&store, &lineage, lender.Revising(tip.root)).Commit(...);
//
// The passage may have been rewrapped or lightly edited. Not thread-safe.
class Lender {
 public:
  using Sources = std::vector<Symbol>;  // Lasting symbols of UTF-8 texts.

  // `list` is called at most once, when some new text is long enough to be a
  // passage. Cost, at that time: linear in the sources.
  Lender(Grammar* grammar, std::function<absl::StatusOr<Sources>()> list,
         const LenderOptions& options = {})
      : grammar_(*grammar), list_(std::move(list)), options_(options) {}

  // Options for revising `parent` that borrow from this lender. If `parent` is
  // a source, it is preferred to others that have the same passage.
  ReviseOptions Revising(const Symbol& parent);

 private:
  struct Source {
    Symbol root;
    int64_t start = 0;  // In `joined_`.
  };

  absl::Status IndexSources();
  const Source& SourceAt(int64_t offset) const;
  std::vector<Match> FindPassages(std::string_view text, int64_t near) const;
  absl::StatusOr<Symbol> Spell(std::string_view text, const Symbol& parent);
  absl::StatusOr<Symbol> SpellRest(std::string_view text, const Symbol& parent);

  Grammar& grammar_;
  std::function<absl::StatusOr<Sources>()> list_;
  LenderOptions options_;
  std::vector<Source> sources_;
  std::string joined_;
  std::optional<MatchIndex> index_;
};

}  // namespace stemma
