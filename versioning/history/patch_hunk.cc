#include "versioning/history/patch_hunk.h"

#include <algorithm>

#include "core/base/lines.h"
#include "core/base/status.h"
#include "versioning/text/text.h"

namespace stemma {
namespace {

// The old or the new lines of a hunk that is being read.
struct HunkSide {
  int64_t first = 0;   // From 0.
  int64_t left = 1;    // Still to read.
  bool ended = false;  // By a line with no newline.
};

// Takes " -12,3" or " +12" off the front.
std::optional<HunkSide> TakeHunkSide(std::string_view& text,
                                     std::string_view sign) {
  if (!text.starts_with(sign)) return std::nullopt;
  text.remove_prefix(sign.size());
  const std::string_view word = text.substr(0, text.find(' '));
  text.remove_prefix(word.size());
  const size_t comma = word.find(',');
  const absl::StatusOr<int64_t> first = ParseCount(word.substr(0, comma));
  const absl::StatusOr<int64_t> count =
      comma == std::string_view::npos ? 1 : ParseCount(word.substr(comma + 1));
  if (!first.ok() || !count.ok()) return std::nullopt;
  // An empty range names the line before it.
  return HunkSide{
      std::clamp<int64_t>(*first - (*count == 0 ? 0 : 1), 0, kMaxBytes),
      *count};
}

absl::Status CountHunkLine(HunkSide& side, const std::string& line,
                           int64_t number) {
  if (side.left-- == 0) {
    return kInvalid("this hunk's header does not count line %d", number);
  }
  if (side.ended) {
    return kInvalid(
        "this hunk goes on at line %d, after a line that ends the file",
        number);
  }
  side.ended = !line.ends_with('\n');
  return absl::OkStatus();
}

absl::StatusOr<std::string> TakeHunkLine(PatchLines& lines, bool added_cr) {
  std::string line(lines.TakeWhole());
  if (!line.ends_with('\n')) {
    return WithHint(kInvalid("this hunk is cut short"),
                    line.empty() ? "its header counts more lines than follow"
                                 : "its last line has no newline");
  }
  if (added_cr && line.ends_with("\r\n")) line.erase(line.size() - 2, 1);
  // Editors drop the space of an empty line.
  if (line == "\n" || line == "\r\n") line.insert(0, " ");
  if (line[0] != ' ' && line[0] != '-' && line[0] != '+') {
    return kInvalid(
        "this hunk has fewer lines than its header says: line %d starts with "
        "no space, - or +",
        lines.number());
  }
  if (lines.Peek().starts_with('\\')) {
    lines.Take();
    line.pop_back();
  }
  return line;
}

// Whether changes follow a hunk's last counted line. Git and `patch` skip them,
// and so apply only a part of what was meant.
bool ChangesFollow(PatchLines lines) {
  std::string_view line = lines.Take();
  while (line.starts_with(' ')) line = lines.Take();
  if (line.starts_with('+')) return true;
  const bool rule_or_signature =
      line.starts_with("--") &&
      line.find_first_not_of("- ") == std::string_view::npos;
  const bool header =
      line.starts_with("--- ") && lines.Peek().starts_with("+++ ");
  const bool mime_boundary = line.starts_with("------");
  return line.starts_with('-') && !rule_or_signature && !header &&
         !mime_boundary;
}

std::string TextWithout(const Hunk& hunk, char sign) {
  std::string text;
  for (const std::string& line : hunk.lines) {
    if (line[0] != sign) text.append(line, 1);
  }
  return text;
}

}  // namespace

std::string Hunk::OldText() const { return TextWithout(*this, '+'); }
std::string Hunk::NewText() const { return TextWithout(*this, '-'); }

std::string_view PatchLines::TakeWhole() {
  ++number_;
  return done() ? rest_ : TakeLine(rest_);
}

std::string_view PatchLines::Take() {
  std::string_view line = FirstLine(TakeWhole());
  if (line.ends_with('\r')) line.remove_suffix(1);
  return line;
}

absl::StatusOr<Hunk> ReadHunk(std::string_view header, bool added_cr,
                              PatchLines& lines) {
  std::optional<HunkSide> before = TakeHunkSide(header, "@@ -");
  std::optional<HunkSide> after = TakeHunkSide(header, " +");
  if (!before || !after || !header.starts_with(" @@")) {
    return kInvalid("this hunk's header is not like \"@@ -12,3 +12,4 @@\"");
  }
  Hunk hunk{lines.number(), before->first, after->first};
  bool changes = false;
  while (before->left > 0 || after->left > 0) {
    const int64_t number = lines.number() + 1;
    ASSIGN_OR_RETURN(std::string line, TakeHunkLine(lines, added_cr));
    if (line[0] != '+') RETURN_IF_ERROR(CountHunkLine(*before, line, number));
    if (line[0] != '-') RETURN_IF_ERROR(CountHunkLine(*after, line, number));
    changes = changes || line[0] != ' ';
    // A sign alone, with no newline, stands for no text.
    if (line.size() > 1) hunk.lines.push_back(std::move(line));
  }
  if (ChangesFollow(lines)) {
    return kInvalid("this hunk has more lines than its header says");
  }
  if (!changes) return kInvalid("this hunk adds and removes no line");
  return hunk;
}

}  // namespace stemma
