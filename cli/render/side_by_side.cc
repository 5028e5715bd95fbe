#include "cli/render/side_by_side.h"

#include "absl/strings/str_replace.h"
#include "cli/render/style.h"
#include "cli/report/assets.h"
#include "core/base/lines.h"
#include "core/base/status.h"
#include "core/base/utf8.h"

namespace stemma {

std::string SideBySideWriter::Header(const Text& from, const Text& to) {
  const std::string old_name = EscapeHtml(from.name);
  const std::string new_name = EscapeHtml(to.name);
  return PageHead(old_name + " to " + new_name) +
         absl::StrFormat(
             "<main>\n<table class=\"diff\">\n<colgroup><col "
             "class=\"number\"><col>"
             "<col class=\"number\"><col></colgroup>\n<thead><tr><th "
             "colspan=\"2\">%s</th>"
             "<th colspan=\"2\">%s</th></tr></thead>\n",
             old_name, new_name);
}

std::string SideBySideWriter::Footer(const std::string& remark) {
  return "</table>\n" +
         (remark.empty() ? "" : "<p>" + EscapeHtml(remark) + "</p>\n") +
         "</main>\n</body>\n</html>\n";
}

void SideBySideWriter::Add(size_t side, std::string_view tag,
                           const std::string& text) {
  const std::string html =
      EscapeHtml(absl::StrReplaceAll(text, {{"\r\n", "\n"}}));
  cells_[side] +=
      tag.empty() ? html : absl::StrFormat("<%s>%s</%s>", tag, html, tag);
  at_line_start_[side] = text.ends_with('\n');
  // Text removed from a moved block is shown on the new side, but its line ends
  // do not count there.
  if (side == 0 || tag != "del") lines_[side] += CountNewlines(text);
}

std::string SideBySideWriter::EndRow() {
  if (cells_[0].empty() && cells_[1].empty()) return "";
  std::string row = "<tr>";
  for (const size_t side : {0, 1}) {
    absl::StrAppendFormat(
        &row, R"(<td class="number">%s</td><td dir="auto">%s</td>)",
        cells_[side].empty() ? "" : std::to_string(first_lines_[side]),
        cells_[side]);
  }
  cells_ = {};
  first_lines_ = lines_;
  return row + "</tr>\n";
}

std::string SideBySideWriter::AddKept(std::string_view text) {
  std::string rows = at_line_start_[0] && at_line_start_[1] ? EndRow() : "";
  while (!text.empty()) {
    const std::string line(TakeLine(text));
    for (const size_t side : {0, 1}) Add(side, "", line);
    if (line.ends_with('\n')) rows += EndRow();
  }
  return rows;
}

std::string SideBySideWriter::Write(const HunkPart& part) {
  using Kind = HunkPart::Kind;
  switch (part.kind) {
    case Kind::kBeginHunk:
      first_lines_ = lines_ = {part.lines.from, part.lines.to};
      at_line_start_ = {true, true};
      return "<tbody>\n";
    case Kind::kEndHunk:
      return EndRow() + "</tbody>\n";
    case Kind::kKept:
      if (!in_block_) return AddKept(part.text);
      Add(1, "", part.text);
      break;
    case Kind::kRemoved:
      Add(in_block_ ? 1 : 0, "del", part.text);
      break;
    case Kind::kAdded:
      Add(1, "ins", part.text);
      break;
    case Kind::kMovedAway:
      absl::StrAppendFormat(
          cells_.data(),
          "<span class=\"moved\"><small>moved to line %d</small>",
          part.lines.to);
      Add(0, "", part.text);
      cells_[0] += "</span>";
      break;
    case Kind::kBeginBlock:
    case Kind::kEndBlock:
      in_block_ = part.kind == Kind::kBeginBlock;
      cells_[1] +=
          in_block_ ? "<span class=\"moved\"><small>" + part.text + "</small>"
                    : "</span>";
  }
  return "";
}

}  // namespace stemma
