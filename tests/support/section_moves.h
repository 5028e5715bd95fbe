// Counts of the marks in a word diff, and random moves of Markdown sections.
#pragma once

#include <algorithm>
#include <regex>
#include <string>
#include <vector>

#include "absl/strings/str_join.h"
#include "tests/support/folder.h"
#include "tests/support/texts.h"

namespace stemma {

inline int64_t CountTimes(std::string_view text, std::string_view part) {
  int64_t times = 0;
  for (size_t at = text.find(part); at != std::string_view::npos;
       at = text.find(part, at + 1)) {
    ++times;
  }
  return times;
}

// In the output of `diff --format word`, or of wdiff.
inline int64_t CountMarks(std::string_view diff) {
  int64_t marks = 0;
  for (const char* mark :
       {"[-", "{+", "[moved to line ", "{moved from ", "{copied from "}) {
    marks += CountTimes(diff, mark);
  }
  return marks;
}

// Each begins with a heading. What stands before the first is left out.
inline std::vector<std::string> MarkdownSections(const std::string& text) {
  std::vector<std::string> sections;
  for (size_t at = text.find("\n\n#"); at != std::string::npos;) {
    const size_t next = text.find("\n\n#", at + 1);
    std::string section = text.substr(at + 2, next - at - 2);
    section.erase(section.find_last_not_of(" \r\n") + 1);
    sections.push_back(section + "\n\n");
    at = next;
  }
  return sections;
}

// Replaces, adds or removes one plain word.
inline void ChangeOneWord(Random& random, std::string& section) {
  const std::regex plain(" [a-z]+(?= )");
  const std::vector<std::smatch> words(
      std::sregex_iterator(section.begin(), section.end(), plain), {});
  if (words.empty()) return;
  const std::smatch& word = words[random.Between(0, std::ssize(words) - 1)];
  const std::string other = random.Pick({" not", " never", " only", " also"});
  section.replace(word.position(), word.length(),
                  random.Pick({other, other + word.str(), std::string()}));
}

// Moves a section of 20 words or more within one of the files of `texts`,
// changes up to 3 of its words, and diffs the result. That is one whole move if
// it has one move, and at most as many insertions, and deletions, as changed
// words. Gives the diffs that are not.
inline std::vector<std::string> BrokenSectionMoves(
    const Folder& folder, const std::string& program,
    const std::vector<std::string>& texts, int trials, uint64_t seed) {
  Random random(seed);
  std::vector<std::string> broken;
  while (trials > 0) {
    std::vector<std::string> sections =
        MarkdownSections(texts[random.Between(0, std::ssize(texts) - 1)]);
    if (sections.size() < 3) continue;
    const int64_t from = random.Between(0, std::ssize(sections) - 1);
    const int64_t to = random.Between(0, std::ssize(sections) - 1);
    std::string section = sections[from];
    if (from == to || CountTimes(section, " ") < 19) continue;
    --trials;
    const std::string before = absl::StrJoin(sections, "");
    const int64_t changed = random.Between(0, 3);
    for (int64_t i = 0; i < changed; ++i) ChangeOneWord(random, section);
    sections.erase(sections.begin() + from);
    sections.insert(sections.begin() + to, section);
    folder.Write("before.md", before);
    folder.Write("after.md", absl::StrJoin(sections, ""));
    const std::string diff = folder
                                 .Run({program, "diff", "before.md", "after.md",
                                       "--format", "word", "-U0"})
                                 .out;
    if (CountTimes(diff, "{moved from ") != 1 ||
        CountTimes(diff, "{copied from ") > 0 ||
        std::max(CountTimes(diff, "{+"), CountTimes(diff, "[-")) > changed) {
      broken.push_back(diff);
    }
  }
  return broken;
}

// The policies at the head of a clone of policy.bundle.
inline std::vector<std::string> PolicyTexts(const Folder& folder,
                                            const std::string& clone) {
  std::vector<std::string> texts;
  for (const auto& [path, text] : folder.Files(clone + "/Policies")) {
    if (path.ends_with(".md")) texts.push_back(text);
  }
  return texts;
}

}  // namespace stemma
