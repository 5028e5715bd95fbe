#include "core/changes/merge_markers.h"

#include <algorithm>
#include <utility>

#include "core/base/lines.h"
#include "core/base/utf8.h"

namespace stemma {
namespace {

using OnConflict = MergeOptions::OnConflict;

// Conflicts that are no further apart are easier to read as one.
constexpr int64_t kMostLinesBetween = 3;

std::string_view LastLine(std::string_view text) {
  if (text.size() < 2) return text;
  return text.substr(text.rfind('\n', text.size() - 2) + 1);
}

// The length of the lines that the first `count` texts all begin with, or all
// end with. It takes them off.
int64_t TrimCommonLines(ThreeOf<std::string_view>& texts, size_t count,
                        bool at_start) {
  const auto edge = [&](std::string_view text) {
    return at_start ? TakeLine(text) : LastLine(text);
  };
  for (int64_t trimmed = 0;;) {
    if (std::any_of(texts.begin(), texts.begin() + count, [&](auto text) {
          return text.empty() || edge(text) != edge(texts[kOurSide]);
        })) {
      return trimmed;
    }
    const size_t bytes = edge(texts[kOurSide]).size();
    for (size_t side = 0; side < count; ++side) {
      at_start ? texts[side].remove_prefix(bytes)
               : texts[side].remove_suffix(bytes);
    }
    trimmed += static_cast<int64_t>(bytes);
  }
}

class ConflictMarker {
 public:
  ConflictMarker(const MergeDraft& draft, const MergeOptions& options)
      : draft_(draft), text_(draft.text.text()), options_(options) {}

  MergedText Run() {
    for (size_t first = 0, end = 0; first < draft_.clashes.size();
         first = end) {
      end = first + 1;
      while (end < draft_.clashes.size() &&
             AreNear(draft_.clashes[end - 1], draft_.clashes[end])) {
        ++end;
      }
      AddConflict(first, end);
    }
    merged_.result.Append(draft_.text, {done_, draft_.text.size()});
    return std::move(merged_);
  }

 private:
  bool AreNear(const MergeDraft::Clash& a, const MergeDraft::Clash& b) const {
    const int64_t breaks = CountNewlines(draft_.text.View({a.at, b.at}));
    if (options_.on_conflict != OnConflict::kMarkers) return breaks == 0;
    const auto ends_line = [&](int side) {
      return a.texts[side].size() == 0 ? a.at == 0 || text_[a.at - 1] == '\n'
                                       : a.texts[side].text().ends_with('\n');
    };
    const bool whole = ends_line(kOurSide) && ends_line(kTheirSide);
    return breaks - (whole ? 0 : 1) <= kMostLinesBetween;
  }

  // The lines written so far.
  int64_t CountLinesWritten() {
    lines_ +=
        CountNewlines(merged_.result.View({counted_, merged_.result.size()}));
    counted_ = merged_.result.size();
    return lines_;
  }

  void AddLines(const Patchwork& lines) {
    merged_.result.Append(lines);
    if (lines.size() > 0 && !lines.text().ends_with('\n')) {
      merged_.result.AppendNew(line_end_);
    }
  }

  void AddMarker(char sign, const std::string& label) {
    merged_.result.AppendNew(std::string(options_.marker_size, sign) +
                             (label.empty() ? "" : " " + label));
    merged_.result.AppendNew(line_end_);
  }

  void AddVersions(const ThreeOf<Patchwork>& versions) {
    if (options_.on_conflict == OnConflict::kBoth) {
      AddLines(versions[kOurSide]);
      merged_.result.Append(versions[kTheirSide]);
      return;
    }
    const int64_t first = CountLinesWritten() + 1;
    AddMarker('<', options_.ours_label);
    AddLines(versions[kOurSide]);
    if (options_.on_conflict == OnConflict::kMarkersWithBase) {
      AddMarker('|', options_.base_label);
      AddLines(versions[kBaseSide]);
    }
    AddMarker('=', "");
    AddLines(versions[kTheirSide]);
    AddMarker('>', options_.theirs_label);
    merged_.conflicts.push_back({first, CountLinesWritten()});
  }

  // Writes clashes [first, end) as one conflict.
  void AddConflict(size_t first, size_t end) {
    const int64_t start = draft_.clashes[first].at;
    const size_t stop = text_.find('\n', draft_.clashes[end - 1].at);
    const ByteRange lines{
        static_cast<int64_t>(text_.substr(0, start).rfind('\n') + 1),
        static_cast<int64_t>(std::min(stop, text_.size() - 1) + 1)};
    ThreeOf<Patchwork> texts;
    ThreeOf<std::string_view> differing;
    for (size_t side = 0; side < 3; ++side) {
      int64_t at = lines.begin;
      for (size_t i = first; i < end; ++i) {
        texts[side].Append(draft_.text, {at, draft_.clashes[i].at});
        texts[side].Append(draft_.clashes[i].texts[side]);
        at = draft_.clashes[i].at;
      }
      texts[side].Append(draft_.text, {at, lines.end});
      differing[side] = texts[side].text();
    }
    merged_.result.Append(draft_.text, {done_, lines.begin});
    done_ = lines.end;

    const Patchwork& ours = texts[kOurSide];
    const bool has_end = ours.text().find('\n') != std::string::npos;
    line_end_ = FirstLine(has_end ? ours.text() : text_).ends_with('\r')
                    ? "\r\n"
                    : "\n";
    const size_t shown =
        options_.on_conflict == OnConflict::kMarkersWithBase ? 3 : 2;
    const int64_t before = TrimCommonLines(differing, shown, /*at_start=*/true);
    const int64_t after = TrimCommonLines(differing, shown, /*at_start=*/false);
    ThreeOf<Patchwork> versions;
    for (size_t side = 0; side < shown; ++side) {
      versions[side] = texts[side].Slice({before, texts[side].size() - after});
    }
    merged_.result.Append(ours, {0, before});
    AddVersions(versions);
    merged_.result.Append(ours, {ours.size() - after, ours.size()});
  }

  const MergeDraft& draft_;
  std::string_view text_;
  const MergeOptions& options_;
  MergedText merged_;
  std::string_view line_end_;
  int64_t done_ = 0;     // Bytes of the draft.
  int64_t counted_ = 0;  // Bytes of the result, which have `lines_` lines.
  int64_t lines_ = 0;
};

Patchwork FilledFrom(const MergeDraft& draft, int side) {
  Patchwork filled;
  int64_t done = 0;
  for (const MergeDraft::Clash& clash : draft.clashes) {
    filled.Append(draft.text, {done, clash.at});
    filled.Append(clash.texts[side]);
    done = clash.at;
  }
  filled.Append(draft.text, {done, draft.text.size()});
  return filled;
}

}  // namespace

MergedText MarkConflicts(MergeDraft draft, const MergeOptions& options) {
  if (draft.clashes.empty()) return {std::move(draft.text)};
  switch (options.on_conflict) {
    case OnConflict::kOurs:
      return {FilledFrom(draft, kOurSide)};
    case OnConflict::kTheirs:
      return {FilledFrom(draft, kTheirSide)};
    default:
      return ConflictMarker(draft, options).Run();
  }
}

}  // namespace stemma
