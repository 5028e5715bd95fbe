// Random prose and its revisions, for redlines.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "tests/support/texts.h"

namespace stemma {

// Words, each with the white space after it.
using Draft = std::vector<std::pair<std::string, std::string>>;

inline std::string RandomGap(Random& random) {
  if (!random.OneIn(4)) return " ";
  return random.Pick({"\n\n", "\n\n", "\n\n", "\n", "  ", "\t", "\n\n  "});
}

inline Draft RandomDraft(Random& random, int64_t words) {
  Draft draft;
  while (std::ssize(draft) < words) {
    const std::string word =
        random.OneIn(6)
            ? random.Pick({"the", "R&amp;D", "</w:t>", "]]>", "\"a\"", "(b)",
                           "§", "契約", "🙂", "<!--", "12."})
            : Utf8(random.Text(U"abcdefghijé", random.Between(2, 8))) +
                  random.Pick({"", "", "", "", ",", "."});
    draft.emplace_back(word, RandomGap(random));
  }
  return draft;
}

// Replaces, adds, removes or moves some words, or splits, joins or respaces.
inline Draft Revised(Random& random, Draft draft) {
  for (int64_t edits = random.Between(1, 6); edits > 0; --edits) {
    const int64_t size = std::ssize(draft);
    const auto first =
        draft.begin() + (random.OneIn(5) ? random.Pick({int64_t{0}, size})
                                         : random.Between(0, size));
    const auto last = first + std::min(draft.end() - first, random.Skewed(40));
    const int64_t kind = random.Between(0, 4);
    if (kind == 0) {
      std::rotate(first, last, last + random.Between(0, draft.end() - last));
    } else if (kind == 1 && first != draft.end()) {
      first->second = random.Pick({"", " ", "\n", "\n\n"});
    } else {
      const Draft added =
          RandomDraft(random, kind == 2 ? 0 : random.Skewed(20));
      draft.insert(draft.erase(first, kind == 3 ? first : last), added.begin(),
                   added.end());
    }
  }
  return draft;
}

inline std::string DraftText(const Draft& draft) {
  std::string text;
  for (const auto& [word, gap] : draft) text.append(word).append(gap);
  text.erase(text.find_last_not_of(" \t\n") + 1);
  return text.empty() ? text : text + "\n";
}

// A line for each paragraph, with one space between its words.
inline std::string WordsByParagraph(const std::string& text) {
  std::string lines;
  for (const absl::string_view block : absl::StrSplit(text, "\n\n")) {
    const std::string line = absl::StrJoin(
        absl::StrSplit(block, absl::ByAnyChar(" \t\n\f"), absl::SkipEmpty()),
        " ");
    if (!line.empty()) lines.append(line).append("\n");
  }
  return lines;
}

}  // namespace stemma
