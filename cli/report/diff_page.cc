#include "cli/report/diff_page.h"

#include <algorithm>
#include <string>

#include "absl/strings/str_replace.h"
#include "cli/render/hunks.h"
#include "cli/render/style.h"
#include "cli/report/assets.h"
#include "core/base/status.h"
#include "core/changes/line_diff.h"

namespace stemma {
namespace {

std::string HtmlOfText(const std::string& text) {
  return EscapeHtml(absl::StrReplaceAll(text, {{"\r\n", "\n"}}));
}

// A change of white space alone may be just the CR.
std::string HtmlOfChange(const std::string& text) {
  return text.find_first_not_of(" \t\r\n") == std::string::npos
             ? absl::StrReplaceAll(text, {{"\r", "␍"}})
             : HtmlOfText(text);
}

// diff_page.js reads this back.
std::string HtmlOfPart(const HunkPart& part) {
  using Kind = HunkPart::Kind;
  switch (part.kind) {
    case Kind::kBeginHunk:
      return absl::StrFormat(R"(<div data-from="%d" data-to="%d">)",
                             part.lines.from, part.lines.to);
    case Kind::kKept:
      return HtmlOfText(part.text);
    case Kind::kRespaced:
      return absl::StrFormat(R"(<span data-old="%s">%s</span>)",
                             HtmlOfText(part.old_text), HtmlOfText(part.text));
    case Kind::kRemoved:
      return "<del>" + HtmlOfChange(part.text) + "</del>";
    case Kind::kAdded:
      return "<ins>" + HtmlOfChange(part.text) + "</ins>";
    case Kind::kMovedAway:
      return absl::StrFormat(
          R"(<span class="away" data-move="%d" data-line="%d">%s</span>)",
          part.move, part.lines.to, HtmlOfText(part.text));
    case Kind::kBeginBlock:
      return absl::StrFormat(
          R"(<span class="moved" data-move="%d" data-line="%d">)", part.move,
          part.lines.from);
    case Kind::kEndBlock:
      return "</span>";
    case Kind::kEndHunk:
      break;
  }
  return "</div>\n";
}

}  // namespace

std::string_view RemarkOn(const WordDiff& diff) {
  if (diff.changes.empty()) {
    return diff.hides_space ? "Only white space changed, which is not marked."
                            : "The texts are the same.";
  }
  return diff.hides_space ? "White space changed too, which is not marked."
                          : "";
}

absl::Status WriteDiffPage(const TextDiff& diff, const DiffPageOptions& options,
                           TextSink sink) {
  constexpr int64_t kMostWholeBytes = int64_t{1} << 20;
  const Sides& sides = diff.sides;
  ASSIGN_OR_RETURN(const int64_t lines, CountLines(*diff.grammar, sides.to));
  const bool whole =
      options.whole &&
      std::max(sides.from.size.bytes, sides.to.size.bytes) <= kMostWholeBytes;
  const std::string from = EscapeHtml(diff.from.name);
  const std::string to = EscapeHtml(diff.to.name);
  RETURN_IF_ERROR(sink(absl::StrFormat(
      R"(%s<main class="alone">
<h1><span id="old-name">%s</span> <span class="to">to</span> <span id="new-name">%s</span></h1>
%s<div id="marked" data-lines="%d">
<p>%s</p>
)",
      PageHead(from + " to " + to), from, to, RedlineBody(), lines,
      RemarkOn(diff.words))));
  RETURN_IF_ERROR(WalkHunks(
      *diff.grammar, sides, diff.words, whole ? lines + 1 : options.context,
      [&](const HunkPart& part) { return sink(HtmlOfPart(part)); }));
  return sink(
      absl::StrFormat("</div>\n</main>\n<script "
                      "id=\"viewer\">\n%s</script>\n</body>\n</html>\n",
                      DiffScript()));
}

}  // namespace stemma
