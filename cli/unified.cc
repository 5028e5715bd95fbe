#include "cli/unified.h"

#include <filesystem>

#include "cli/terminal.h"
#include "core/base/status.h"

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

absl::Status WriteLines(Grammar& grammar, const Symbol& root, int64_t first,
                        int64_t last, std::string_view sign, TextSink sink) {
  if (first == last) return absl::OkStatus();
  ASSIGN_OR_RETURN(const int64_t begin, LineOffset(grammar, root, first));
  ASSIGN_OR_RETURN(const int64_t end, LineOffset(grammar, root, last));
  bool at_line_start = true;
  RETURN_IF_ERROR(Stream(
      grammar, root, begin, end, [&](std::string_view piece) -> absl::Status {
        while (!piece.empty()) {
          if (at_line_start) RETURN_IF_ERROR(sink(sign));
          const size_t length =
              std::min(piece.find('\n'), piece.size() - 1) + 1;
          RETURN_IF_ERROR(sink(piece.substr(0, length)));
          at_line_start = piece[length - 1] == '\n';
          piece.remove_prefix(length);
        }
        return absl::OkStatus();
      }));
  return at_line_start ? absl::OkStatus()
                       : sink("\n\\ No newline at end of file\n");
}

absl::Status WriteHunk(Grammar& grammar, const Sides& sides,
                       absl::Span<const Box> changes, int64_t before,
                       int64_t after, TextSink sink) {
  const Cell& first = changes.front().begin;
  const Cell& last = changes.back().end;
  RETURN_IF_ERROR(sink(absl::StrFormat(
      "@@ -%s +%s @@\n", HunkRange(first.from - before, last.from + after),
      HunkRange(first.to - before, last.to + after))));
  int64_t done = first.from - before;
  for (const auto& [begin, end] : changes) {
    RETURN_IF_ERROR(
        WriteLines(grammar, sides.from, done, begin.from, " ", sink));
    RETURN_IF_ERROR(
        WriteLines(grammar, sides.from, begin.from, end.from, "-", sink));
    RETURN_IF_ERROR(WriteLines(grammar, sides.to, begin.to, end.to, "+", sink));
    done = end.from;
  }
  return WriteLines(grammar, sides.from, done, done + after, " ", sink);
}

}  // namespace

absl::Status WriteUnified(Grammar& grammar, const Text& from, const Text& to,
                          const Sides& sides, const Changes& lines,
                          int64_t context, TextSink sink) {
  if (lines.empty()) return absl::OkStatus();
  ASSIGN_OR_RETURN(const int64_t total, CountLines(grammar, sides.from));
  context = std::min(context, total);
  RETURN_IF_ERROR(sink(Header("--- a/", from) + Header("+++ b/", to)));
  for (size_t first = 0, next = 1; first < lines.size(); first = next++) {
    while (next < lines.size() &&
           lines[next].begin.from - lines[next - 1].end.from <= 2 * context) {
      ++next;
    }
    RETURN_IF_ERROR(WriteHunk(
        grammar, sides, absl::MakeSpan(lines).subspan(first, next - first),
        std::min(context, lines[first].begin.from),
        std::min(context, total - lines[next - 1].end.from), sink));
  }
  return absl::OkStatus();
}

}  // namespace stemma
