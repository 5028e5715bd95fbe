#include "core/changes/copy_sources.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/base/utf8.h"
#include "core/match/match_index.h"

namespace stemma {
namespace {

// Some text on each side of `match`, up to a line's end if one is near.
ByteRange SurroundingsOf(std::string_view text, const Match& match) {
  constexpr int64_t kReach = 200;
  const int64_t begin =
      CharStartAtOrBefore(text, std::max<int64_t>(0, match.from - kReach));
  const int64_t end = CharStartAtOrAfter(
      text, std::min(std::ssize(text), match.from_end() + kReach));
  ByteRange range{begin, end};
  const size_t first = text.substr(begin, match.from - begin).find('\n');
  if (begin > 0 && first != std::string_view::npos) {
    range.begin += static_cast<int64_t>(first) + 1;
  }
  const size_t last =
      text.substr(match.from_end(), end - match.from_end()).rfind('\n');
  if (end < std::ssize(text) && last != std::string_view::npos) {
    range.end = match.from_end() + static_cast<int64_t>(last) + 1;
  }
  return range;
}

}  // namespace

absl::StatusOr<std::vector<WordSpan>> AddCopySources(
    Grammar& grammar, const Symbol& old_text,
    const std::vector<WordSpan>& added, WordPair& words) {
  constexpr int64_t kLeastAdded = 12 * kWordWeight;
  constexpr int64_t kBlockBytes = 24;
  constexpr int64_t kLeastMatchBytes = 48;
  std::string wanted;
  for (const WordSpan& span : added) {
    if (words.to().Weight(span) < kLeastAdded) continue;
    wanted.append(words.to().Text(span)).push_back('\xFF');
  }
  std::vector<WordSpan> sources;
  if (wanted.empty() || old_text.size.bytes < kLeastMatchBytes) return sources;
  ASSIGN_OR_RETURN(const std::string text, Extract(grammar, old_text));
  std::vector<ByteRange> ranges;
  for (const Match& match : MatchIndex(text, kBlockBytes).Find(wanted, 0)) {
    if (match.length >= kLeastMatchBytes) {
      ranges.push_back(SurroundingsOf(text, match));
    }
  }
  std::sort(ranges.begin(), ranges.end(),
            [](const auto& a, const auto& b) { return a.begin < b.begin; });
  for (size_t i = 0; i < ranges.size();) {
    ByteRange range = ranges[i];
    for (; i < ranges.size() && ranges[i].begin <= range.end; ++i) {
      range.end = std::max(range.end, ranges[i].end);
    }
    const int64_t first = words.from().size();
    RETURN_IF_ERROR(words.Add(0,
                              text.substr(range.begin, range.end - range.begin),
                              range.begin, std::ssize(text)));
    sources.push_back({first, words.from().size() - 1});
  }
  return sources;
}

}  // namespace stemma
