#include "versioning/office/reflow.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "core/base/utf8.h"
#include "versioning/office/tracked_docx.h"

namespace stemma {
namespace {

constexpr std::string_view kLineEnders = "\n\r\v\f";

int64_t CountLineEnders(std::string_view space) {
  int64_t count = 0;
  for (size_t i = 0; i < space.size(); ++i) {
    const bool ends = kLineEnders.find(space[i]) != std::string_view::npos;
    if (ends && space.substr(i, 2) != "\r\n") ++count;
  }
  return count;
}

// Whether a line starts like "- ", "## ", "12. " or "(b) ".
bool StartsWithItemMark(std::string_view line) {
  constexpr size_t kLongestMark = 6;
  std::string_view mark = line.substr(0, kLongestMark + 1);
  mark = mark.substr(0, mark.find_first_of(" \t\r\n"));
  if (mark.size() > kLongestMark) return false;
  if (mark == "\u2022" ||
      mark.find_first_not_of("-*+#>|=`") == std::string_view::npos) {
    return true;
  }
  if (!mark.ends_with('.') && !mark.ends_with(')')) return false;
  mark.remove_suffix(1);
  if (mark.starts_with('(')) mark.remove_prefix(1);
  return mark.size() == 1 ||
         mark.find_first_not_of("0123456789.ivx") == std::string_view::npos;
}

}  // namespace

bool Reflow::HasBlankLine(std::string_view text) {
  const Reflow reflow(text, Layout::kBlocks);
  for (int64_t at = reflow.SkipSpace(0); at < std::ssize(text); ++at) {
    const int64_t end = reflow.SkipSpace(at);
    if (end < std::ssize(text) &&
        CountLineEnders(text.substr(at, end - at)) > 1) {
      return true;
    }
    at = end;
  }
  return false;
}

bool Reflow::IsSpaceAt(int64_t position) const {
  return position >= 0 && position < std::ssize(text_) &&
         absl::ascii_isspace(text_[position]);
}

int64_t Reflow::SkipSpace(int64_t position) const {
  while (IsSpaceAt(position)) ++position;
  return position;
}

int64_t Reflow::SkipSpaceBack(int64_t position) const {
  while (IsSpaceAt(position - 1)) --position;
  return position;
}

bool Reflow::IsWrapped(int64_t begin, int64_t end) const {
  constexpr int64_t kShortestFull = 50;
  constexpr int64_t kLongestFull = 100;
  const int64_t reach = std::min(begin, 4 * kLongestFull + 1);
  std::string_view line = text_.substr(begin - reach, reach);
  line.remove_prefix(line.find_last_of(kLineEnders) + 1);
  const int64_t length = CountChars(line);
  return length >= kShortestFull && length <= kLongestFull &&
         !StartsWithItemMark(text_.substr(end)) &&
         (layout_ == Layout::kBlocks || absl::ascii_islower(text_[end]));
}

std::string Reflow::OfSpace(int64_t begin, int64_t end) const {
  if (end == std::ssize(text_)) return "";
  const std::string_view space = text_.substr(begin, end - begin);
  const int64_t ends = CountLineEnders(space);
  if (ends == 0) return std::string(space);
  if (layout_ == Layout::kExtracted) {
    return absl::StrReplaceAll(std::string(space), {{"\n\n", "\n"},
                                                    {"\n", "\v"},
                                                    {"\r\n", "\v"},
                                                    {"\r", "\v"},
                                                    {"\f", "\v"}});
  }
  std::string indent(space.substr(space.find_last_of(kLineEnders) + 1));
  if (begin == 0) return indent;
  if (ends == 1 && IsWrapped(begin, end)) return " ";
  return (ends > 1 || layout_ == Layout::kLines ? TrackedDocx::kParagraphEnd
                                                : TrackedDocx::kLineBreak) +
         indent;
}

std::string Reflow::Of(ByteRange range) const {
  std::string result;
  int64_t at = range.begin;
  if (IsSpaceAt(at - 1)) {
    while (at < range.end && IsSpaceAt(at)) ++at;
  }
  while (at < range.end) {
    const int64_t end = SkipSpace(at);
    if (end == at) {
      result += text_[at++];
    } else {
      result += OfSpace(std::exchange(at, end), end);
    }
  }
  return result;
}

}  // namespace stemma
