#include "cli/render/hit_line.h"

#include <algorithm>

#include "absl/strings/str_replace.h"
#include "cli/render/columns.h"
#include "cli/render/style.h"
#include "cli/terminal.h"
#include "core/base/status.h"

namespace stemma {
namespace {

constexpr int64_t kShownLetters = 100;
constexpr const char* kOmission = "…";

absl::StatusOr<std::string> Marked(Grammar& grammar, const Symbol& root,
                                   Unit unit, const Hit& hit) {
  const bool whole = hit.end - hit.start <= 2 * kShownLetters;
  ASSIGN_OR_RETURN(
      std::string text,
      ExtractUnits(grammar, root, hit.start,
                   whole ? hit.end : hit.start + kShownLetters, unit));
  if (!whole) {
    ASSIGN_OR_RETURN(
        const std::string end,
        ExtractUnits(grammar, root, hit.end - kShownLetters, hit.end, unit));
    text += kOmission + end;
  }
  return Printable(absl::StrReplaceAll(text, {{"\n", "\\n"}, {"\r", "\\r"}}));
}

struct HitParts {
  std::string before;
  std::string hit;
  std::string after;
};

// The hit comes first, and the two sides share the room that is left.
void FitHit(int64_t columns, HitParts& parts) {
  for (std::string* part : {&parts.before, &parts.hit, &parts.after}) {
    std::replace(part->begin(), part->end(), '\t', ' ');
  }
  columns = std::max<int64_t>(columns, 3);
  parts.hit = CutEnd(parts.hit, columns - 2);
  columns -= ColumnsOf(parts.hit);
  parts.before = CutStart(
      parts.before, std::max(columns / 2, columns - ColumnsOf(parts.after)));
  parts.after = CutEnd(parts.after, columns - ColumnsOf(parts.before));
}

}  // namespace

absl::StatusOr<std::string> HitLine(Grammar& grammar, const Symbol& root,
                                    Unit unit, const Hit& hit,
                                    const Metric& metric, bool colour,
                                    std::optional<int64_t> columns) {
  ASSIGN_OR_RETURN(const int64_t byte,
                   ByteOffset(grammar, root, hit.start, unit));
  ASSIGN_OR_RETURN(const int64_t line, LineAt(grammar, root, byte));
  ASSIGN_OR_RETURN(const int64_t line_byte, LineOffset(grammar, root, line));
  ASSIGN_OR_RETURN(const int64_t line_start,
                   UnitAt(grammar, root, line_byte, unit));
  const int64_t first = std::max(line_start, hit.start - kShownLetters);
  ASSIGN_OR_RETURN(const std::string before,
                   ExtractUnits(grammar, root, first, hit.start, unit));
  ASSIGN_OR_RETURN(const std::string marked, Marked(grammar, root, unit, hit));
  const int64_t last = std::min(root.size.In(unit), hit.end + kShownLetters);
  ASSIGN_OR_RETURN(std::string after,
                   ExtractUnits(grammar, root, hit.end, last, unit));
  const size_t line_end = marked.ends_with("\\n") ? 0 : after.find('\n');
  const bool cut = line_end == std::string::npos && last < root.size.In(unit);
  after.resize(std::min(line_end, after.size()));
  if (after.ends_with('\r')) after.pop_back();
  const std::string place =
      absl::StrFormat("%d:%d:%s:", line + 1, hit.start - line_start + 1,
                      metric.Format(hit.distance));
  HitParts parts{(first > line_start ? kOmission : "") + Printable(before),
                 marked, Printable(after) + (cut ? kOmission : "")};
  if (columns) FitHit(*columns - std::ssize(place) - (colour ? 0 : 2), parts);
  return place + parts.before +
         (colour ? Styled(parts.hit, Style::kHit, colour)
                 : "[" + parts.hit + "]") +
         parts.after;
}

}  // namespace stemma
