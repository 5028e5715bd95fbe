#include "versioning/history/patch_placement.h"

#include <algorithm>
#include <optional>

#include "absl/strings/str_replace.h"
#include "core/base/status.h"
#include "core/base/utf8.h"
#include "core/changes/line_diff.h"
#include "core/grammar/read.h"
#include "versioning/history/line_finder.h"

namespace stemma {
namespace {

std::string WithCrlf(const std::string& text) {
  return absl::StrReplaceAll(text, {{"\r\n", "\r\n"}, {"\n", "\r\n"}});
}

int64_t LinesIn(std::string_view text) {
  return CountNewlines(text) + (text.empty() || text.ends_with('\n') ? 0 : 1);
}

// What is sought in the text for one hunk.
struct SoughtHunk {
  explicit SoughtHunk(const Hunk& source)
      : hunk(source), text(source.OldText()), lines(LinesIn(text)) {
    const auto changes = [](const std::string& line) { return line[0] != ' '; };
    const auto& all = hunk.lines;
    leading = std::find_if(all.begin(), all.end(), changes) - all.begin();
    trailing = std::find_if(all.rbegin(), all.rend(), changes) - all.rbegin();
    const std::string left = hunk.NewText();
    growth = LinesIn(left) - lines;
    ends_text = !left.empty() && !left.ends_with('\n');
  }

  const Hunk& hunk;
  std::string text;
  std::string crlf_text;  // If that may match too.
  int64_t lines;
  int64_t leading = 0;  // Lines of context.
  int64_t trailing = 0;
  int64_t growth = 0;      // In lines.
  bool ends_text = false;  // Its last new line has no newline.
  // That line is context, and the text's may go on with white space.
  bool open_context = false;
};

// How a hunk's old lines stand in the text.
struct HunkMatch {
  ByteRange bytes;
  bool crlf = false;
  // The white space by which the text's line is longer than a last line of
  // context that has no newline.
  int64_t excess = 0;
};

class HunkPlacer {
 public:
  HunkPlacer(Grammar& grammar, const Symbol& root, int64_t lines,
             const PlacementOptions& options)
      : grammar_(grammar),
        root_(root),
        lines_(lines),
        options_(options),
        finder_(&grammar, root) {}

  absl::Status Place(const Hunk& hunk) {
    SoughtHunk sought(hunk);
    if (options_.crlf) sought.crlf_text = WithCrlf(sought.text);
    const bool open = sought.trailing > 0 && sought.ends_text;
    const bool past_end = open && sought.trailing >= sought.leading &&
                          options_.rule == PlacementRule::kGnuPastEnd;
    sought.open_context = open && !gnu();
    ASSIGN_OR_RETURN(std::optional<int64_t> line, Locate(sought));
    if (!line && past_end) {
      sought.open_context = true;
      ASSIGN_OR_RETURN(line, LocatePastEnd(sought));
    }
    if (!line) return Refusal(sought);
    const int64_t end = *line + sought.lines;
    if (gnu() && !placed_.empty() && *line < placed_.back().end) {
      return kInvalid(
          "this hunk's lines are not after those of the one before");
    }
    if (!gnu() && *line == lines_ && EndsOpen()) {
      return kInvalid("this hunk adds to a last line that has no newline");
    }
    if (sought.ends_text && end < lines_ && !past_end) {
      return kInvalid(
          "this hunk ends with no newline, but line %d is not the text's last",
          end);
    }
    if (options_.crlf && sought.text.find('\n') == std::string::npos) {
      ASSIGN_OR_RETURN(match_.crlf, NearCrlf(*line));
    }
    Record(sought, *line);
    return absl::OkStatus();
  }

  std::vector<PatchedStretch> Stretches() const {
    std::vector<PatchedStretch> stretches;
    for (const Placed& placed : placed_) {
      const size_t first = stretches.size();
      AddStretches(placed, stretches);
      // Lines that are added after a last line with no newline give it one.
      if (placed.begin < lines_ || first == stretches.size()) continue;
      bool open = lines_ > root_.size.newlines;
      if (first > 0 && stretches[first - 1].end == root_.size.bytes) {
        const std::string& before = stretches[first - 1].text;
        open = !before.empty() && !before.ends_with('\n');
      }
      if (!open) continue;
      stretches[first].text.insert(0, placed.match.crlf ? "\r\n" : "\n");
    }
    return stretches;
  }

 private:
  struct Placed {
    const Hunk* hunk;
    int64_t begin;  // Lines of the text.
    int64_t end;
    int64_t grown;  // Lines added by this hunk and all above it.
    HunkMatch match;
  };

  bool gnu() const { return options_.rule != PlacementRule::kGit; }

  // Whether the text, as patched so far, has no newline at its end.
  bool EndsOpen() const {
    if (placed_.empty() || placed_.back().end < lines_) {
      return lines_ > root_.size.newlines;
    }
    return SoughtHunk(*placed_.back().hunk).ends_text;
  }

  bool TiedToStart(const SoughtHunk& sought) const {
    if (sought.hunk.old_line > 0) return false;
    return !gnu() || sought.leading < sought.trailing;
  }

  bool TiedToEnd(const SoughtHunk& sought) const {
    return gnu() ? sought.trailing < sought.leading : sought.trailing == 0;
  }

  // The first placed hunk that ends after `line`.
  std::vector<Placed>::const_iterator PlacedAfter(int64_t line) const {
    return std::partition_point(
        placed_.begin(), placed_.end(),
        [&](const Placed& placed) { return placed.end <= line; });
  }

  // Git measures distances in the text as the hunks so far have left it. These
  // two convert between lines of that text and of the original.
  int64_t Patched(int64_t line) const {
    const auto after = PlacedAfter(line);
    return line + (gnu() || after == placed_.begin() ? 0 : after[-1].grown);
  }
  int64_t Original(int64_t patched) const {
    if (gnu()) return patched;
    const auto after = std::partition_point(
        placed_.begin(), placed_.end(), [&](const Placed& placed) {
          return placed.end + placed.grown <= patched;
        });
    const int64_t line =
        patched - (after == placed_.begin() ? 0 : after[-1].grown);
    return after != placed_.end() && line > after->begin ? after->end : line;
  }

  bool Overlaps(int64_t line, int64_t count) const {
    const auto after = PlacedAfter(line);
    return after != placed_.end() && after->begin < line + count;
  }

  // The line at which the hunk stands. It sets `match_`.
  absl::StatusOr<std::optional<int64_t>> Locate(const SoughtHunk& sought) {
    const int64_t guess =
        gnu() ? sought.hunk.old_line + offset_ : sought.hunk.new_line;
    const bool at_start = TiedToStart(sought);
    const bool at_end = TiedToEnd(sought);
    int64_t line = Original(guess);
    if (at_end) line = Original(Patched(lines_) - sought.lines);
    if (at_start) line = 0;
    if (sought.lines == 0) line = std::clamp<int64_t>(line, 0, lines_);
    if (at_start && at_end && Patched(lines_) != sought.lines) {
      return std::nullopt;
    }
    ASSIGN_OR_RETURN(const bool fits, Fits(sought, line));
    if (fits &&
        (at_start || at_end || Patched(line) == guess || sought.lines == 0)) {
      return line;
    }
    if (at_start || at_end || sought.lines == 0) return std::nullopt;
    return Search(sought, std::clamp<int64_t>(guess, 0, Patched(lines_)));
  }

  // Seeks the hunk without its outermost context, which must then match too.
  absl::StatusOr<std::optional<int64_t>> LocatePastEnd(
      const SoughtHunk& sought) {
    const int64_t skipped = sought.leading == sought.trailing ? 1 : 0;
    const Hunk inner{.lines = {sought.hunk.lines.begin() + skipped,
                               sought.hunk.lines.end() - 1}};
    SoughtHunk core(inner);
    if (options_.crlf) core.crlf_text = WithCrlf(core.text);
    std::optional<int64_t> line = sought.hunk.old_line + offset_ + skipped;
    if (core.lines > 0) {
      ASSIGN_OR_RETURN(line,
                       Search(core, std::clamp<int64_t>(*line, 0, lines_)));
    }
    if (!line || (TiedToStart(sought) && *line > 0)) return std::nullopt;
    ASSIGN_OR_RETURN(const bool fits, Matches(sought, *line - skipped));
    return fits ? std::optional(*line - skipped) : std::nullopt;
  }

  // Looks below and above `guess` in rings that double.
  absl::StatusOr<std::optional<int64_t>> Search(const SoughtHunk& sought,
                                                int64_t guess) {
    constexpr int64_t kMostOffset = 5'000'000;
    const std::vector<uint32_t> hashes = LineFinder::HashLines(sought.text);
    const int64_t lowest =
        gnu() ? std::max<int64_t>(0, last_changed_ - sought.leading) : 0;
    const auto find = [&](int64_t begin, int64_t end, bool backward) {
      return finder_.Find(
          hashes, std::max(Original(begin), backward ? lowest : 0),
          std::min(Original(end), lines_ - sought.lines + 1), backward,
          [&](int64_t line) { return Fits(sought, line); });
    };
    const int64_t reach =
        std::min(kMostOffset, std::max(guess, Patched(lines_) - guess));
    for (int64_t near = 0; near <= reach; near = 2 * near + 4) {
      const int64_t far = std::min(2 * near + 4, reach + 1);
      ASSIGN_OR_RETURN(const std::optional<int64_t> below,
                       find(guess + near, guess + far, false));
      const int64_t nearer = below ? Patched(*below) - guess : far;
      ASSIGN_OR_RETURN(const std::optional<int64_t> above,
                       find(guess - nearer + 1, guess - near + 1, true));
      if (above || below) return above ? above : below;
    }
    return std::nullopt;
  }

  // Sets `match_` if it does.
  absl::StatusOr<bool> Fits(const SoughtHunk& sought, int64_t line) {
    if (!gnu() && Overlaps(line, sought.lines)) return false;
    return Matches(sought, line);
  }

  absl::StatusOr<bool> Matches(const SoughtHunk& sought, int64_t line) {
    constexpr int64_t kMostExcess = 4096;
    if (line < 0 || line + sought.lines > lines_) return false;
    ByteRange bytes;
    ASSIGN_OR_RETURN(bytes.begin, LineOffset(grammar_, root_, line));
    ASSIGN_OR_RETURN(bytes.end,
                     LineOffset(grammar_, root_, line + sought.lines));
    for (const bool crlf : {false, true}) {
      if (crlf && !options_.crlf) break;
      const std::string& wanted = crlf ? sought.crlf_text : sought.text;
      const int64_t excess = bytes.end - bytes.begin - std::ssize(wanted);
      if (excess < 0 || excess > (sought.open_context ? kMostExcess : 0)) {
        continue;
      }
      ASSIGN_OR_RETURN(const std::string found,
                       Extract(grammar_, root_, bytes.begin, bytes.end));
      if (found.starts_with(wanted) &&
          found.find_first_not_of(" \t\r\n", wanted.size()) ==
              std::string::npos) {
        match_ = {bytes, crlf, excess};
        return true;
      }
    }
    return false;
  }

  // A hunk whose old lines show no line end takes that of the line above it, or
  // else of the first.
  absl::StatusOr<bool> NearCrlf(int64_t line) const {
    if (root_.size.newlines == 0) return false;
    ASSIGN_OR_RETURN(
        const int64_t end,
        LineOffset(grammar_, root_,
                   std::clamp<int64_t>(line, 1, root_.size.newlines)));
    ASSIGN_OR_RETURN(
        const std::string ending,
        Extract(grammar_, root_, std::max<int64_t>(0, end - 2), end));
    return ending == "\r\n";
  }

  void Record(const SoughtHunk& sought, int64_t line) {
    const int64_t end = line + sought.lines;
    auto at = placed_.begin() + (PlacedAfter(line) - placed_.cbegin());
    const int64_t grown = at == placed_.begin() ? 0 : at[-1].grown;
    at = placed_.insert(at, {&sought.hunk, line, end, grown, match_});
    for (; at != placed_.end(); ++at) at->grown += sought.growth;
    if (sought.lines > 0) offset_ = line - sought.hunk.old_line;
    last_changed_ = end - sought.trailing;
  }

  void AddStretches(const Placed& placed,
                    std::vector<PatchedStretch>& stretches) const {
    const Hunk& hunk = *placed.hunk;
    const int64_t offset = placed.begin - hunk.old_line;
    int64_t at = placed.match.bytes.begin;
    bool in_change = false;
    for (const std::string& line : hunk.lines) {
      const std::string text =
          placed.match.crlf ? WithCrlf(line.substr(1)) : line.substr(1);
      if (line[0] != ' ' && !in_change) {
        stretches.push_back({at, at, "", hunk.line, offset});
      }
      in_change = line[0] != ' ';
      if (line[0] == '+') {
        stretches.back().text += text;
        continue;
      }
      at += std::ssize(text);
      if (in_change) stretches.back().end = at;
    }
    // As in git, the text then ends as the hunk does.
    if (!gnu() && placed.match.excess > 0) {
      stretches.push_back({at, placed.match.bytes.end, "", hunk.line, offset});
    }
  }

  absl::Status Refusal(const SoughtHunk& sought) {
    const Hunk& hunk = sought.hunk;
    ASSIGN_OR_RETURN(const bool there, Matches(sought, hunk.old_line));
    absl::Status status =
        kInvalid("the text does not have this hunk's lines near line %d",
                 hunk.old_line + 1);
    if (there && Overlaps(hunk.old_line, sought.lines)) {
      status = kInvalid("this hunk overlaps the one at line %d",
                        PlacedAfter(hunk.old_line)->hunk->line);
    } else if (TiedToEnd(sought) && (there || !TiedToStart(sought))) {
      status = kInvalid(
          "this hunk has no context after its change, so it must end the "
          "text, and the text does not end with its lines");
    } else if (TiedToStart(sought)) {
      status = kInvalid(
          "this hunk is for the start of the text, and the text does not "
          "start with its lines");
    }
    const Hunk result{.lines = {"-" + hunk.NewText()}};
    SoughtHunk left(result);
    left.crlf_text = WithCrlf(left.text);
    ASSIGN_OR_RETURN(const bool applied, Matches(left, hunk.new_line));
    if (applied && left.lines > 0) {
      return WithHint(status, "the text has this hunk's result already");
    }
    if (sought.text.find("\r\n") != std::string::npos) {
      return WithHint(status, "its lines end in CRLF, and so must the text's");
    }
    return status;
  }

  Grammar& grammar_;
  const Symbol root_;
  const int64_t lines_;
  const PlacementOptions options_;
  LineFinder finder_;
  std::vector<Placed> placed_;  // From top to bottom.
  HunkMatch match_;             // The last that was found.
  int64_t offset_ = 0;          // Of the last hunk.
  int64_t last_changed_ = 0;    // The line after its last change.
};

}  // namespace

absl::StatusOr<std::vector<PatchedStretch>> PlaceHunks(
    Grammar& grammar, const Symbol& root, absl::Span<const Hunk> hunks,
    const PlacementOptions& options) {
  ASSIGN_OR_RETURN(const int64_t lines, CountLines(grammar, root));
  HunkPlacer placer(grammar, root, lines, options);
  for (const Hunk& hunk : hunks) {
    if (const absl::Status status = placer.Place(hunk); !status.ok()) {
      return WithContext(status, absl::StrFormat("line %d", hunk.line));
    }
  }
  return placer.Stretches();
}

}  // namespace stemma
