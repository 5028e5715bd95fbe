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

// An insertion or a deletion between two matches can often stand in several
// places. Blame reads best if it starts a line, or else a word.
void SlideGap(std::string_view text, int64_t begin, int64_t end, Match& before,
              Match& after) {
  constexpr int64_t kReach = 256;
  const auto same = [&](int64_t shift) {
    return text[begin + shift] == text[end + shift];
  };
  const auto merit = [&](int64_t at) {
    if (at == 0 || text[at - 1] == '\n') return 2;
    return text[at - 1] == ' ' ? 1 : 0;
  };
  int64_t shift = 0;
  while (-shift < std::min(kReach, before.length) && same(shift - 1)) --shift;
  int64_t best = 0;
  for (int best_merit = 1;; ++shift) {
    if (const int here = std::min(merit(begin + shift), merit(end + shift));
        here >= best_merit) {
      best_merit = here;
      best = shift;
    }
    if (shift == std::min(kReach, after.length) || !same(shift)) break;
  }
  before.length += best;
  after = after.Skip(best);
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
  kept.insert(kept.begin(), Match());
  for (size_t i = 1; i < kept.size(); ++i) {
    Match& before = kept[i - 1];
    Match& after = kept[i];
    if (before.from_end() == after.from) {
      SlideGap(text, before.to_end(), after.to, before, after);
    } else if (before.to_end() == after.to) {
      SlideGap(parent_text, before.from_end(), after.from, before, after);
    }
  }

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
    // Sliding may have used a match up; the last one marks the end.
    if (match.length == 0 && &match != &kept.back()) continue;
    ASSIGN_OR_RETURN(const Symbol between, spell(last.to_end(), match.to));
    if (match.from > last.from_end() || !between.empty()) {
      replacements.push_back({last.from_end(), match.from, between});
    }
    last = match;
  }
  return Splice(grammar, parent, replacements);
}

}  // namespace stemma
