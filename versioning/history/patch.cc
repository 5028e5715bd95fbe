#include "versioning/history/patch.h"

#include <algorithm>

#include "absl/strings/str_replace.h"
#include "core/base/lines.h"
#include "core/base/status.h"
#include "core/changes/line_diff.h"
#include "versioning/text/encoding.h"

namespace stemma {
namespace {

struct LineCount {
  int64_t first = 0;
  int64_t count = 1;
};

// Takes "12,3 " or "12 " off the front.
absl::StatusOr<LineCount> TakeLineCount(std::string_view& text) {
  const std::string_view word = text.substr(0, text.find(' '));
  text.remove_prefix(word.size());
  const size_t comma = word.find(',');
  LineCount lines;
  ASSIGN_OR_RETURN(lines.first, ParseCount(word.substr(0, comma)));
  if (comma != std::string_view::npos) {
    ASSIGN_OR_RETURN(lines.count, ParseCount(word.substr(comma + 1)));
  }
  return lines;
}

class PatchReader {
 public:
  explicit PatchReader(std::string_view text) : rest_(text) {}

  int64_t number() const { return number_; }

  absl::StatusOr<std::vector<FilePatch>> Read() {
    std::vector<FilePatch> files;
    while (!rest_.empty()) {
      const std::string_view line = NextLine();
      if (line.starts_with("+++ ")) {
        files.push_back(
            {std::string(line.substr(4, line.find_first_of("\t\r") - 4))});
      } else if (line.starts_with("@@ -")) {
        if (files.empty()) files.emplace_back();
        ASSIGN_OR_RETURN(files.back().hunks.emplace_back(), ReadHunk(line));
      } else if (in_hunks_ && line.find_first_of("+-") == 0 &&
                 !line.starts_with("--")) {
        return kInvalid("the hunk before has more lines than its header says");
      }
      in_hunks_ = line.starts_with("@@ -");
    }
    return files;
  }

 private:
  std::string_view NextLine() {
    ++number_;
    return FirstLine(TakeLine(rest_));
  }

  absl::StatusOr<Hunk> ReadHunk(std::string_view header) {
    const bool added_cr = header.ends_with('\r');
    header.remove_prefix(4);
    ASSIGN_OR_RETURN(LineCount old_lines, TakeLineCount(header));
    if (!header.starts_with(" +")) {
      return kInvalid("the hunk's header is malformed");
    }
    header.remove_prefix(2);
    ASSIGN_OR_RETURN(LineCount new_lines, TakeLineCount(header));
    Hunk hunk{
        number_,
        std::max<int64_t>(0, old_lines.first - (old_lines.count == 0 ? 0 : 1))};
    while (old_lines.count > 0 || new_lines.count > 0) {
      if (rest_.empty()) return kInvalid("the hunk is cut short");
      std::string line(NextLine());
      if (added_cr && line.ends_with('\r')) line.pop_back();
      // Editors drop the space of an empty line.
      if (line.empty()) line = " ";
      old_lines.count -= line[0] == '+' ? 0 : 1;
      new_lines.count -= line[0] == '-' ? 0 : 1;
      if (line.find_first_of(" -+") != 0 ||
          std::min(old_lines.count, new_lines.count) < 0) {
        return kInvalid(
            "the hunk does not have the lines that its header says");
      }
      if (hunk.old_line == 0 &&
          std::string_view(line).substr(1).starts_with(kUtf8Mark)) {
        line.erase(1, kUtf8Mark.size());
      }
      if (rest_.starts_with('\\')) {
        NextLine();
      } else {
        line += '\n';
      }
      hunk.lines.push_back(std::move(line));
    }
    return hunk;
  }

  std::string_view rest_;
  int64_t number_ = 0;
  bool in_hunks_ = false;
};

class Patcher {
 public:
  Patcher(Grammar& grammar, const Text& text)
      : grammar_(grammar),
        root_(text.content.root),
        unit_(text.content.unit()) {}

  absl::Status Apply(Hunk hunk) {
    ASSIGN_OR_RETURN(std::optional<int64_t> byte, Place(hunk));
    if (!byte) {
      for (std::string& line : hunk.lines) {
        line = absl::StrReplaceAll(line, {{"\r\n", "\r\n"}, {"\n", "\r\n"}});
      }
      ASSIGN_OR_RETURN(byte, Place(hunk));
    }
    if (!byte) {
      return kInvalid(
          "line %d: the text does not have this hunk's lines near line %d",
          hunk.line, hunk.old_line + 1);
    }
    ASSIGN_OR_RETURN(int64_t at, UnitAt(grammar_, root_, *byte, unit_));
    at += grown_;
    bool open = false;
    for (const std::string& line : hunk.lines) {
      const std::string_view text = std::string_view(line).substr(1);
      const int64_t length = MeasureLeaf(text).In(unit_);
      if (line[0] != ' ' && !open) {
        operations_.push_back({.kind = Operation::Kind::kReplace,
                               .range = {at, at},
                               .whole_lines = true,
                               .line = hunk.line});
      }
      open = line[0] != ' ';
      if (line[0] == '-') {
        *operations_.back().range.end += length;
        grown_ -= length;
        continue;
      }
      at += length;
      if (line[0] == ' ') continue;
      operations_.back().text += text;
      grown_ += length;
    }
    return absl::OkStatus();
  }

  std::vector<Operation> Take() { return std::move(operations_); }

 private:
  // The byte at which the hunk's old lines stand, nearest to where it says.
  absl::StatusOr<std::optional<int64_t>> Place(const Hunk& hunk) {
    constexpr int64_t kMostDrift = 10'000;
    std::string old;
    int64_t count = 0;
    for (const std::string& line : hunk.lines) {
      if (line[0] == '+') continue;
      old += line.substr(1);
      ++count;
    }
    ASSIGN_OR_RETURN(const int64_t lines, CountLines(grammar_, root_));
    const int64_t expected = std::min(hunk.old_line, kMaxBytes) + drift_;
    for (int64_t step = 0; step <= (count == 0 ? 0 : 2 * kMostDrift); ++step) {
      const int64_t line =
          expected + (step % 2 == 0 ? step / 2 : -(step + 1) / 2);
      if (line < free_line_ || line + count > lines) continue;
      ASSIGN_OR_RETURN(const int64_t begin, LineOffset(grammar_, root_, line));
      ASSIGN_OR_RETURN(const int64_t end,
                       LineOffset(grammar_, root_, line + count));
      if (end - begin != std::ssize(old)) continue;
      ASSIGN_OR_RETURN(const std::string found,
                       Extract(grammar_, root_, begin, end));
      if (found != old) continue;
      drift_ = line - hunk.old_line;
      free_line_ = line + count;
      return begin;
    }
    return std::nullopt;
  }

  Grammar& grammar_;
  const Symbol root_;
  const Unit unit_;
  int64_t drift_ = 0;      // Of the last hunk.
  int64_t free_line_ = 0;  // The first after it.
  int64_t grown_ = 0;      // By the operations so far.
  std::vector<Operation> operations_;
};

}  // namespace

bool LooksLikePatch(std::string_view text) {
  return text.starts_with("@@ -") ||
         text.find("\n@@ -") != std::string_view::npos;
}

absl::StatusOr<std::vector<FilePatch>> ParsePatch(std::string_view text) {
  PatchReader reader(text);
  absl::StatusOr<std::vector<FilePatch>> files = reader.Read();
  return WithContext(std::move(files),
                     absl::StrFormat("line %d", reader.number()));
}

absl::StatusOr<std::vector<Operation>> PatchOperations(
    Grammar& grammar, const Text& text, const std::vector<FilePatch>& patch) {
  const auto own =
      std::find_if(patch.begin(), patch.end(), [&](const FilePatch& file) {
        return patch.size() == 1 || file.path == text.path ||
               file.path == "b/" + text.path;
      });
  if (own == patch.end()) {
    return kInvalid("the patch changes %d files, and none is named \"%s\"",
                    patch.size(), text.path);
  }
  Patcher patcher(grammar, text);
  for (const Hunk& hunk : own->hunks) RETURN_IF_ERROR(patcher.Apply(hunk));
  return patcher.Take();
}

}  // namespace stemma
