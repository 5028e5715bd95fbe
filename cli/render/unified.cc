#include "cli/render/unified.h"

#include <filesystem>

#include "cli/render/style.h"
#include "cli/terminal.h"
#include "core/base/lines.h"
#include "core/base/status.h"
#include "core/base/utf8.h"
#include "versioning/text/encoding.h"

namespace stemma {
namespace {

std::string Header(std::string_view prefix, const Text& text) {
  const std::string path =
      std::filesystem::path(text.path).lexically_normal().relative_path();
  // A tab ends the name, so that it may hold spaces.
  return absl::StrFormat("%s%s\t%s\n", prefix, Printable(path),
                         Printable(text.name));
}

// Lines count from 1, and an empty range names the line before it.
std::string HunkRange(int64_t begin, int64_t end) {
  if (end - begin == 1) return std::to_string(end);
  return absl::StrFormat("%d,%d", end == begin ? begin : begin + 1,
                         end - begin);
}

class UnifiedWriter {
 public:
  UnifiedWriter(Grammar& grammar, const Sides& sides, const UnifiedStyle& style,
                bool marked, TextSink sink)
      : grammar_(grammar),
        sides_(sides),
        style_(style),
        marked_(marked),
        sink_(sink) {}

  absl::Status WriteHunks(const Changes& changes) {
    ASSIGN_OR_RETURN(const int64_t total, CountLines(grammar_, sides_.from));
    const int64_t context = std::min(style_.context, total);
    for (size_t first = 0, next = 1; first < changes.size(); first = next++) {
      while (next < changes.size() &&
             changes[next].begin.from - changes[next - 1].end.from <=
                 2 * context) {
        ++next;
      }
      RETURN_IF_ERROR(
          WriteHunk(absl::MakeSpan(changes).subspan(first, next - first),
                    std::min(context, changes[first].begin.from),
                    std::min(context, total - changes[next - 1].end.from)));
    }
    return absl::OkStatus();
  }

 private:
  absl::Status WriteHunk(absl::Span<const Box> changes, int64_t before,
                         int64_t after) {
    const Cell& first = changes.front().begin;
    const Cell& last = changes.back().end;
    RETURN_IF_ERROR(sink_(Styled(
        absl::StrFormat("@@ -%s +%s @@\n",
                        HunkRange(first.from - before, last.from + after),
                        HunkRange(first.to - before, last.to + after)),
        Style::kPlace, style_.colour)));
    int64_t done = first.from - before;
    for (const auto& [begin, end] : changes) {
      RETURN_IF_ERROR(WriteLines(' ', done, begin.from));
      RETURN_IF_ERROR(WriteLines('-', begin.from, end.from));
      RETURN_IF_ERROR(WriteLines('+', begin.to, end.to));
      done = end.from;
    }
    return WriteLines(' ', done, done + after);
  }

  // `text` may end inside a character. That part is held for the next call.
  absl::Status Write(char sign, std::string_view text) {
    if (!style_.for_reading && !style_.colour) return sink_(text);
    held_ += text;
    const std::string whole(WholeCharacters(held_));
    held_.erase(0, whole.size());
    return sink_(Styled(style_.for_reading ? Printable(whole) : whole,
                        sign == '-' ? Style::kRemoved : Style::kAdded,
                        style_.colour && sign != ' '));
  }

  absl::Status WriteLines(char sign, int64_t first, int64_t last) {
    if (first == last) return absl::OkStatus();
    const Symbol& root = sign == '+' ? sides_.to : sides_.from;
    ASSIGN_OR_RETURN(const int64_t begin, LineOffset(grammar_, root, first));
    ASSIGN_OR_RETURN(const int64_t end, LineOffset(grammar_, root, last));
    std::string start = {sign};
    if (marked_ && first == 0) start += kUtf8Mark;
    RETURN_IF_ERROR(Stream(grammar_, root, begin, end,
                           [&](std::string_view piece) -> absl::Status {
                             while (!piece.empty()) {
                               const std::string_view line = TakeLine(piece);
                               RETURN_IF_ERROR(Write(sign, start.append(line)));
                               start.assign(line.ends_with('\n') ? 1 : 0, sign);
                             }
                             return absl::OkStatus();
                           }));
    return start.empty() ? sink_("\n\\ No newline at end of file\n")
                         : absl::OkStatus();
  }

  Grammar& grammar_;
  const Sides& sides_;
  const UnifiedStyle& style_;
  const bool marked_;  // The first line starts with a byte-order mark.
  TextSink sink_;
  std::string held_;
};

}  // namespace

absl::Status WriteUnified(Grammar& grammar, const Text& from, const Text& to,
                          const Sides& sides, const Changes& lines,
                          const UnifiedStyle& style, TextSink sink) {
  if (lines.empty()) return absl::OkStatus();
  ASSIGN_OR_RETURN(const int64_t total, CountLines(grammar, sides.from));
  // `patch` sees the mark as part of the first line, so it must stay there.
  const bool marked = from.content.encoding == Encoding{"", true} &&
                      !from.fragment && !style.for_reading && total > 0;
  Changes changes = lines;
  ASSIGN_OR_RETURN(const int64_t new_total, CountLines(grammar, sides.to));
  if (Box& top = changes[0]; marked && top.begin == Cell() &&
                             std::min(top.rows(), top.columns()) == 0 &&
                             top.end.from < total && top.end.to < new_total) {
    top.end = top.end + Cell{1, 1};
  }
  RETURN_IF_ERROR(sink(Styled(Header("--- a/", from) + Header("+++ b/", to),
                              Style::kHeading, style.colour)));
  return UnifiedWriter(grammar, sides, style, marked, sink).WriteHunks(changes);
}

absl::Status WriteUnifiedHunks(Grammar& grammar, const Sides& sides,
                               const Changes& lines, const UnifiedStyle& style,
                               TextSink sink) {
  return UnifiedWriter(grammar, sides, style, /*marked=*/false, sink)
      .WriteHunks(lines);
}

}  // namespace stemma
