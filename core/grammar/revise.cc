#include "core/grammar/revise.h"

#include <algorithm>
#include <vector>

#include "core/base/status.h"
#include "core/base/utf8.h"
#include "core/grammar/build.h"
#include "core/match/match.h"

namespace stemma {
namespace {

// Trims matches so that no leaf splits a character, and drops short ones.
void KeepWholeChars(std::string_view text, int64_t min_bytes,
                    std::vector<Match>& matches) {
  for (Match& match : matches) {
    match = match.Skip(CharStartAtOrAfter(text, match.to) - match.to);
    match.length = CharStartAtOrBefore(text, match.to_end()) - match.to;
  }
  std::erase_if(matches,
                [&](const Match& match) { return match.length < min_bytes; });
}

}  // namespace

absl::StatusOr<Symbol> Revise(Grammar& grammar, const Symbol& parent,
                              std::string_view parent_text,
                              std::string_view text,
                              const ReviseOptions& options) {
  std::vector<Match> matches =
      HashMatches(parent_text, text, options.block_bytes);
  KeepWholeChars(text, options.min_kept_bytes, matches);
  std::vector<Match> kept = LongestChain(matches);
  KeepWholeChars(text, 1, kept);
  kept.push_back({std::ssize(parent_text), std::ssize(text), 0});

  // Spells text[begin, end) from moved runs and new text. Calls ascend.
  auto moved = matches.begin();
  const auto spell = [&](int64_t begin, int64_t end) -> absl::StatusOr<Symbol> {
    Symbol result;
    for (; moved != matches.end() && moved->to < end; ++moved) {
      const int64_t length = std::min(moved->to_end(), end) - moved->to;
      if (moved->to < begin || length < options.min_moved_bytes) continue;
      const Symbol fresh = grammar.Spell(text.substr(begin, moved->to - begin));
      ASSIGN_OR_RETURN(
          const Symbol copy,
          Substring(grammar, parent, moved->from, moved->from + length));
      ASSIGN_OR_RETURN(result, Merge(grammar, result, fresh));
      ASSIGN_OR_RETURN(result, Merge(grammar, result, copy));
      begin = moved->to + length;
    }
    return Merge(grammar, result,
                 grammar.Spell(text.substr(begin, end - begin)));
  };

  std::vector<Replacement> replacements;
  Match last;
  for (const Match& match : kept) {
    ASSIGN_OR_RETURN(const Symbol between, spell(last.to_end(), match.to));
    if (match.from > last.from_end() || !between.empty()) {
      replacements.push_back({last.from_end(), match.from, between});
    }
    last = match;
  }
  return Splice(grammar, parent, replacements);
}

}  // namespace stemma
