#include "cli/render/hit_line.h"

#include "absl/strings/str_replace.h"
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

}  // namespace

absl::StatusOr<std::string> HitLine(Grammar& grammar, const Symbol& root,
                                    Unit unit, const Hit& hit,
                                    const Metric& metric, bool colour) {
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
  return absl::StrFormat(
      "%d:%d:%s:%s%s%s%s%s", line + 1, hit.start - line_start + 1,
      metric.Format(hit.distance), first > line_start ? kOmission : "",
      Printable(before),
      colour ? Styled(marked, Style::kHit, colour) : "[" + marked + "]",
      Printable(after), cut ? kOmission : "");
}

}  // namespace stemma
