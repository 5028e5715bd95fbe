#include "cli/render/words.h"

#include <utility>

#include "absl/strings/str_replace.h"
#include "cli/render/hunks.h"
#include "cli/render/style.h"
#include "cli/terminal.h"
#include "core/base/status.h"
#include "core/base/utf8.h"

namespace stemma {
namespace {

std::string Unchanged(const std::string& text) {
  return Printable(absl::StrReplaceAll(text, {{"\r\n", "\n"}}));
}

// Takes any of `bytes` off the end of `text`.
std::string TakeLast(std::string& text, std::string_view bytes) {
  const size_t end = text.find_last_not_of(bytes) + 1;
  std::string ends = text.substr(end);
  text.resize(end);
  return ends;
}

// The first and last words of text that is shown in full elsewhere.
std::string Abridged(std::string text) {
  constexpr int64_t kEdge = 30;
  if (std::ssize(text) > 3 * kEdge) {
    const std::string_view all = text;
    text = absl::StrFormat("%s … %s", WholeCharacters(all.substr(0, kEdge)),
                           WholeCharacters(all.substr(all.size() - kEdge)));
  }
  return absl::StrReplaceAll(text, {{"\n\n", " "}, {"\n", " "}});
}

class WordWriter {
 public:
  explicit WordWriter(bool colour) : colour_(colour) {}

  std::string Write(const HunkPart& part);

 private:
  std::string Changed(const std::string& text, bool added) const;
  std::string TextOf(const HunkPart& part);

  bool colour_;
  bool in_block_ = false;
  bool at_line_start_ = true;
  std::string held_;  // A block's last line end, which follows its bracket.
};

std::string WordWriter::Changed(const std::string& text, bool added) const {
  const bool blank = text.find_first_not_of(" \t\r\n") == std::string::npos;
  std::string shown = blank ? Printable(text) : Unchanged(text);
  // Colour alone would not show white space, and a removed line end must not
  // break the line.
  if (blank) shown = absl::StrReplaceAll(shown, {{"\n", added ? "¶\n" : "¶"}});
  const std::string ends = TakeLast(shown, "\n");
  if (!colour_ || blank) {
    shown = added ? "{+" + shown + "+}" : "[-" + shown + "-]";
  }
  return Styled(shown, added ? Style::kAdded : Style::kRemoved, colour_) + ends;
}

std::string WordWriter::TextOf(const HunkPart& part) {
  using Kind = HunkPart::Kind;
  if (part.kind == Kind::kEndBlock) {
    in_block_ = false;
    return Styled("}", Style::kMoved, colour_) + std::exchange(held_, "");
  }
  std::string text = std::exchange(held_, "");
  switch (part.kind) {
    case Kind::kBeginHunk:
      return Styled(
          absl::StrFormat("@@ -%d +%d @@\n", part.lines.from, part.lines.to),
          Style::kPlace, colour_);
    case Kind::kEndHunk:
      return at_line_start_ ? "" : "\n";
    case Kind::kBeginBlock:
      in_block_ = true;
      return Styled(
          absl::StrFormat("{%s from line %d: ",
                          part.move > 0 ? "moved" : "copied", part.lines.from),
          Style::kMoved, colour_);
    case Kind::kMovedAway: {
      std::string moved = Unchanged(part.text);
      const std::string ends = TakeLast(moved, " \t\n");
      return Styled(absl::StrFormat("[moved to line %d: %s]", part.lines.to,
                                    Abridged(moved)),
                    Style::kMoved, colour_) +
             ends;
    }
    case Kind::kKept:
    case Kind::kRespaced:
      text += Styled(Unchanged(part.text), Style::kMoved, colour_ && in_block_);
      break;
    default:
      text += Changed(part.text, part.kind == Kind::kAdded);
  }
  if (in_block_) held_ = TakeLast(text, "\n");
  return text;
}

std::string WordWriter::Write(const HunkPart& part) {
  std::string text = TextOf(part);
  if (!text.empty()) at_line_start_ = text.back() == '\n';
  return text;
}

}  // namespace

std::string WordDiffHeader(const TextDiff& diff, bool colour) {
  if (diff.words.changes.empty() && !diff.words.hides_space) return "";
  return Styled(
      Printable("--- " + diff.from.name + "\n+++ " + diff.to.name + "\n"),
      Style::kHeading, colour);
}

absl::Status WriteWordDiff(const TextDiff& diff, int64_t context, bool colour,
                           TextSink sink) {
  WordWriter writer(colour);
  RETURN_IF_ERROR(WalkHunks(
      *diff.grammar, diff.sides, diff.words, context,
      [&](const HunkPart& part) { return sink(writer.Write(part)); }));
  if (!diff.words.hides_space) return absl::OkStatus();
  return sink(Styled(
      absl::StrFormat("\\ %s; `diff --show-space` marks it\n",
                      diff.words.changes.empty() ? "Only white space changed"
                                                 : "White space changed too"),
      Style::kPlace, colour));
}

}  // namespace stemma
