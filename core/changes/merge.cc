#include "core/changes/merge.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "core/base/lines.h"
#include "core/base/status.h"
#include "core/base/utf8.h"
#include "core/changes/merge_carry.h"
#include "core/changes/merge_contests.h"
#include "core/changes/merge_markers.h"

namespace stemma {
namespace {

enum class LineEnds { kNoneOrMixed, kLf, kCrLf };

LineEnds LineEndsOf(std::string_view text) {
  bool lf = false;
  bool crlf = false;
  for (size_t at = text.find('\n'); at != std::string_view::npos;
       at = text.find('\n', at + 1)) {
    (at > 0 && text[at - 1] == '\r' ? crlf : lf) = true;
  }
  if (lf == crlf) return LineEnds::kNoneOrMixed;
  return lf ? LineEnds::kLf : LineEnds::kCrLf;
}

Patchwork WithLineEnds(const Patchwork& text, LineEnds ends) {
  Patchwork converted;
  int64_t done = 0;
  for (size_t at = text.text().find('\n'); at != std::string::npos;
       at = text.text().find('\n', at + 1)) {
    const auto end = static_cast<int64_t>(at);
    converted.Append(text, {done, ends == LineEnds::kLf ? end - 1 : end});
    if (ends == LineEnds::kCrLf) converted.AppendNew("\r");
    done = end;
  }
  converted.Append(text, {done, text.size()});
  return converted;
}

// If a side has converted every line end, the other's new lines follow suit.
void ShareLineEnds(ThreeOf<Patchwork>& texts) {
  ThreeOf<LineEnds> ends;
  for (size_t side = 0; side < 3; ++side) {
    ends[side] = LineEndsOf(texts[side].text());
    if (ends[side] == LineEnds::kNoneOrMixed) return;
  }
  const LineEnds wanted =
      ends[ends[kOurSide] == ends[kBaseSide] ? kTheirSide : kOurSide];
  for (size_t side = 0; side < 3; ++side) {
    if (ends[side] != wanted) texts[side] = WithLineEnds(texts[side], wanted);
  }
}

// ISO 2022 spells Japanese with ASCII's bytes, after an escape.
bool IsUtf8(std::string_view text) {
  return IsText(text) && text.find("\x1B$") == std::string_view::npos;
}

class TextMerger {
 public:
  TextMerger(const MergeOptions& options, bool unicode)
      : options_(options), unicode_(unicode) {}

  // `carries` is how many times over edits may still follow moved blocks.
  absl::StatusOr<MergeDraft> Draft(const ThreeOf<Patchwork>& texts,
                                   int carries) {
    for (const int side : kBothSides) {
      const std::string& other = texts[1 - side].text();
      if (other == texts[kBaseSide].text() || other == texts[side].text()) {
        return MergeDraft{texts[side]};
      }
    }
    ASSIGN_OR_RETURN(std::vector<MergeZone> zones, FindZones(texts, ctx_));
    WordMerge merge{texts};
    if (std::any_of(zones.begin(), zones.end(),
                    [](const MergeZone& zone) { return zone.shared; })) {
      RETURN_IF_ERROR(ReadWords(zones, merge));
    }
    if (carries > 0) {
      ASSIGN_OR_RETURN(
          const auto carried,
          CarryEdits(merge, zones, [&](const ThreeOf<Patchwork>& block) {
            return Draft(block, carries - 1);
          }));
      if (carried) return Draft(*carried, carries - 1);
    }
    FindContests(merge, zones);
    return Assemble(merge, zones);
  }

 private:
  absl::Status ReadWords(const std::vector<MergeZone>& zones,
                         WordMerge& merge) {
    if (unicode_ && breaker_ == nullptr) {
      ASSIGN_OR_RETURN(breaker_, WordBreaker::Make(/*split_unspaced=*/true));
    }
    ASSIGN_OR_RETURN(merge.words,
                     SplitZones(merge.texts, zones, breaker_.get()));
    for (const int side : kBothSides) {
      ASSIGN_OR_RETURN(
          merge.edits[side],
          AlignSide(merge.words, side, options_.least_moved_bytes, ctx_));
    }
    return absl::OkStatus();
  }

  static MergeDraft Assemble(const WordMerge& merge,
                             const std::vector<MergeZone>& zones) {
    const Patchwork& ours = merge.texts[kOurSide];
    MergeDraft draft;
    int64_t done = 0;
    for (size_t z = 0; z < zones.size(); ++z) {
      draft.text.Append(ours, {done, zones[z].bytes[kOurSide].begin});
      if (zones[z].disputed) {
        MergeByWords(merge, z, draft);
      } else {
        MergeByLines(merge.texts, zones[z], draft.text);
      }
      done = zones[z].bytes[kOurSide].end;
    }
    draft.text.Append(ours, {done, ours.size()});
    return draft;
  }

  const MergeOptions& options_;
  bool unicode_;
  const DistanceOptions engine_{.costs = Costs::kIndel};
  RunContext ctx_{&engine_};
  std::unique_ptr<WordBreaker> breaker_;
};

std::vector<MergedLines> LinesOfBoth(const ThreeOf<Patchwork>& texts,
                                     const MergedText& merged) {
  // Without their ends, which a last line may have gained.
  absl::flat_hash_set<std::string_view> known;
  for (const int side : kBothSides) {
    for (std::string_view rest = texts[side].text(); !rest.empty();) {
      known.insert(FirstLine(TakeLine(rest)));
    }
  }
  std::vector<MergedLines> spans;
  const std::vector<Patchwork::Piece>& pieces = merged.result.pieces();
  auto carried = pieces.begin();
  auto conflict = merged.conflicts.begin();
  std::string_view rest = merged.result.text();
  for (int64_t number = 1; !rest.empty(); ++number) {
    const int64_t begin = merged.result.size() - std::ssize(rest);
    const std::string_view line = FirstLine(TakeLine(rest));
    carried = std::find_if(carried, pieces.end(), [&](const auto& piece) {
      return piece.carried && piece.at + piece.bytes > begin;
    });
    if (conflict != merged.conflicts.end() && conflict->first <= number) {
      if (conflict->last == number) ++conflict;
    } else if (!known.contains(line) ||
               (carried != pieces.end() &&
                carried->at <= begin + std::ssize(line))) {
      if (spans.empty() || spans.back().last + 1 < number) {
        spans.push_back({number});
      }
      spans.back().last = number;
    }
  }
  return spans;
}

}  // namespace

absl::StatusOr<MergedText> MergeTexts(std::string ours, std::string base,
                                      std::string theirs,
                                      const MergeOptions& options) {
  // A block may have been moved within one that the other side moved.
  constexpr int kMostCarries = 2;
  TextMerger merger(options, IsUtf8(ours) && IsUtf8(base) && IsUtf8(theirs));
  ThreeOf<Patchwork> texts = {
      Patchwork(std::move(ours), Patchwork::Source::kOurs),
      Patchwork(std::move(theirs), Patchwork::Source::kTheirs),
      Patchwork(std::move(base), Patchwork::Source::kNeither)};
  ShareLineEnds(texts);
  ASSIGN_OR_RETURN(MergeDraft draft, merger.Draft(texts, kMostCarries));
  const std::vector<Patchwork::Piece>& pieces = draft.text.pieces();
  const bool mixed = draft.by_words || std::any_of(pieces.begin(), pieces.end(),
                                                   [](const auto& piece) {
                                                     return piece.carried;
                                                   });
  MergedText merged = MarkConflicts(std::move(draft), options);
  if (mixed) merged.both_changed = LinesOfBoth(texts, merged);
  return merged;
}

}  // namespace stemma
