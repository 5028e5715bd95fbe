#pragma once

#include <cstdint>
#include <functional>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/grammar/byte_source.h"
#include "core/grammar/grammar.h"
#include "core/grammar/window_matches.h"

namespace stemma {

// Sharing a run costs rules, so a short run is cheaper to store again.
struct ReviseOptions {
  int64_t block_bytes = 16;
  int64_t min_kept_bytes = 32;    // For a run that stays in order.
  int64_t min_moved_bytes = 256;  // For one that was moved or copied.
  // New text is spelled in parts of this length, which is over 3.
  int64_t streamed_bytes = int64_t{4} << 20;
  // A file of over this length is not read into memory.
  int64_t most_held_bytes = int64_t{16} << 20;
  WindowOptions windows;
  // If set, it stands in for Grammar::Spell on text that the parent lacks, and
  // may find that elsewhere.
  std::function<absl::StatusOr<Symbol>(std::string_view)> spell = nullptr;
};

inline absl::StatusOr<Symbol> SpellNew(Grammar& grammar, std::string_view text,
                                       const ReviseOptions& options) {
  return options.spell ? options.spell(text) : grammar.Spell(text);
}

// Returns a symbol for `text` that shares what it can with `parent`, which
// must spell `parent_text`.
// Cost: about linear time; O(log n) new rules for each changed place.
absl::StatusOr<Symbol> Revise(Grammar& grammar, const Symbol& parent,
                              std::string_view parent_text,
                              std::string_view text,
                              const ReviseOptions& options = {});

// The same with neither text in memory; see WindowMatches. Gives `parent`
// itself if that spells `text`. Errors: those of `text`.
absl::StatusOr<Symbol> Revise(Grammar& grammar, const Symbol& parent,
                              ByteSource& text,
                              const ReviseOptions& options = {});

}  // namespace stemma
