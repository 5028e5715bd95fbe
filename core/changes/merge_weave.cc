#include "core/changes/merge_weave.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/types/span.h"

namespace stemma {
namespace {

// A gap of each text.
using GapTriple = ThreeOf<int64_t>;

// Whether two gaps differ only as wrapping a paragraph anew would make them. To
// part or join paragraphs, or to indent a line, is more than that.
bool DiffersByWrapping(std::string_view a, std::string_view b) {
  const auto breaks = [](std::string_view gap) {
    return std::count(gap.begin(), gap.end(), '\n');
  };
  if (breaks(a) == 0 || breaks(b) == 0) return breaks(a) + breaks(b) <= 1;
  return breaks(a) == breaks(b) &&
         a.substr(a.rfind('\n')) == b.substr(b.rfind('\n'));
}

// Changes that overlap or touch, from the gap before them to the one after.
struct ChangeGroup {
  GapTriple first;
  GapTriple last;
  std::array<bool, 2> changed = {};
};

class Weaver {
 public:
  Weaver(const WordMerge& merge, size_t zone, MergeDraft& draft)
      : merge_(merge), words_(merge.words.sides), draft_(draft) {
    for (size_t side = 0; side < 3; ++side) {
      at_[side] = words_[side].walls()[zone] + 1;
    }
    end_ = words_[kBaseSide].walls()[zone + 1];
    for (const int side : kBothSides) {
      const Changes& all = merge.edits[side].changes;
      const auto before = [&](int64_t gap) {
        return std::partition_point(
                   all.begin(), all.end(),
                   [&](const Box& c) { return c.begin.from < gap; }) -
               all.begin();
      };
      const int64_t skipped = before(at_[kBaseSide]);
      changes_[side] =
          absl::MakeConstSpan(all).subspan(skipped, before(end_ + 1) - skipped);
    }
    open_ = {at_};
  }

  void Run() {
    while (!changes_[kOurSide].empty() || !changes_[kTheirSide].empty()) {
      KeepUntil(changes_[NextSide()].front().begin.from);
      AddGroup(TakeGroup());
      after_change_ = true;
    }
    KeepUntil(end_);
    CloseGap();
  }

 private:
  // The gap after the last word that was written.
  struct OpenGap {
    GapTriple gaps;
    // The side whose change it borders, if there is just one. That side decides
    // it, if the other has only wrapped it anew.
    std::optional<int> editor;
    // Whether that side decides it in any case.
    bool alone = false;
  };

  std::string_view Gap(const GapTriple& gaps, int side) const {
    return words_[side].Gap(gaps[side]);
  }
  bool OnlyWrapped(const GapTriple& gaps, int side) const {
    return DiffersByWrapping(Gap(gaps, kBaseSide), Gap(gaps, side));
  }

  // Whether a change leaves the gap at one of its corners between itself and
  // the word beyond. What is added to a line, or removed from it, may as well
  // have been on either side of a space, so it touches both words.
  bool StandsOff(int side, const Box& change, const Cell& corner) const {
    const Parting before = words_[kBaseSide].PartingAt(corner.from);
    const Parting after = words_[side].PartingAt(corner.to);
    if (change.rows() > 0 && change.columns() > 0) {
      return std::min(before, after) > Parting::kNothing;
    }
    return std::min(before, after) >= Parting::kLine;
  }

  // Requires: `left` ends at the gap where `right`, of the other side, begins.
  bool Touch(int left_side, const Box& left, const Box& right) const {
    const int right_side = 1 - left_side;
    if (!StandsOff(left_side, left, left.end) ||
        !StandsOff(right_side, right, right.begin)) {
      return true;
    }
    const auto replaces = [](const Box& c) {
      return c.rows() > 0 && c.columns() > 0;
    };
    if (replaces(left) || replaces(right)) return false;
    // A blank line keeps apart all but whole paragraphs.
    const auto parts = [&](int side, const Cell& corner) {
      return words_[kBaseSide].PartingAt(corner.from) == Parting::kParagraph &&
             words_[side].PartingAt(corner.to) == Parting::kParagraph;
    };
    if (parts(left_side, left.end) && parts(right_side, right.begin)) {
      return parts(left_side, left.begin) && parts(right_side, right.end);
    }
    // A line break does not tell which of two insertions comes first.
    return (left.rows() == 0 && right.rows() == 0) ||
           (StandsOff(left_side, left, left.begin) &&
            StandsOff(right_side, right, right.end));
  }

  int NextSide() const {
    if (changes_[kOurSide].empty()) return kTheirSide;
    if (changes_[kTheirSide].empty()) return kOurSide;
    const Box& ours = changes_[kOurSide].front();
    const Box& theirs = changes_[kTheirSide].front();
    const auto a = std::pair(ours.begin.from, ours.end.from);
    const auto b = std::pair(theirs.begin.from, theirs.end.from);
    if (a != b) return a < b ? kOurSide : kTheirSide;
    return ours.rows() > 0 || Touch(kTheirSide, theirs, ours) ? kOurSide
                                                              : kTheirSide;
  }

  // Whether the side's next change belongs to a group that ends at gap `end`.
  bool Joins(int side, int64_t end,
             const std::array<const Box*, 2>& latest) const {
    if (changes_[side].empty()) return false;
    const Box& next = changes_[side].front();
    if (next.begin.from != end) return next.begin.from < end;
    const Box* other = latest[1 - side];
    return other != nullptr && other->end.from == end &&
           Touch(1 - side, *other, next);
  }

  ChangeGroup TakeGroup() {
    ChangeGroup group{at_};
    std::array<const Box*, 2> latest = {};
    std::array<int64_t, 2> growth = {};
    int64_t end = at_[kBaseSide];
    for (int side = NextSide();;) {
      const Box& change = changes_[side].front();
      changes_[side].remove_prefix(1);
      latest[side] = &change;
      group.changed[side] = true;
      growth[side] += change.shift();
      end = std::max(end, change.end.from);
      if (Joins(1 - side, end, latest)) {
        side = 1 - side;
      } else if (!Joins(side, end, latest)) {
        break;
      }
    }
    const int64_t words = end - at_[kBaseSide];
    at_ = {at_[kOurSide] + words + growth[kOurSide],
           at_[kTheirSide] + words + growth[kTheirSide], end};
    group.last = at_;
    return group;
  }

  // White space that all three texts have at one end stays outside it.
  void AddClash(ThreeOf<ByteRange> ranges) {
    const auto all_have_space = [&](auto end) {
      std::string bytes;
      for (size_t side = 0; side < 3; ++side) {
        const std::string_view text = merge_.texts[side].View(ranges[side]);
        if (!text.empty()) bytes += end(text);
      }
      return bytes == std::string(3, bytes[0]) && absl::ascii_isspace(bytes[0]);
    };
    const ByteRange ours = ranges[kOurSide];
    while (all_have_space([](std::string_view text) { return text.front(); })) {
      for (ByteRange& range : ranges) ++range.begin;
    }
    while (all_have_space([](std::string_view text) { return text.back(); })) {
      for (ByteRange& range : ranges) --range.end;
    }
    draft_.text.Append(merge_.texts[kOurSide],
                       {ours.begin, ranges[kOurSide].begin});
    MergeDraft::Clash& clash = draft_.clashes.emplace_back();
    clash.at = draft_.text.size();
    for (size_t side = 0; side < 3; ++side) {
      clash.texts[side] = merge_.texts[side].Slice(ranges[side]);
    }
    draft_.text.Append(merge_.texts[kOurSide],
                       {ranges[kOurSide].end, ours.end});
  }

  std::optional<int> Decider(const OpenGap& gap) const {
    if (gap.alone) return gap.editor;
    const std::string_view ours = Gap(gap.gaps, kOurSide);
    const std::string_view base = Gap(gap.gaps, kBaseSide);
    const std::string_view theirs = Gap(gap.gaps, kTheirSide);
    if (theirs == ours || theirs == base) return kOurSide;
    if (ours == base) return kTheirSide;
    if (gap.editor && OnlyWrapped(gap.gaps, 1 - *gap.editor)) return gap.editor;
    return std::nullopt;
  }

  void CloseGap() {
    if (!open_) return;
    ThreeOf<ByteRange> ranges;
    for (size_t side = 0; side < 3; ++side) {
      ranges[side] = words_[side].Gaps(open_->gaps[side], open_->gaps[side]);
    }
    if (const std::optional<int> side = Decider(*open_)) {
      draft_.text.Append(merge_.texts[*side], ranges[*side]);
    } else {
      AddClash(ranges);
    }
    open_.reset();
  }

  void AddWords(int side, int64_t begin, int64_t end) {
    CloseGap();
    draft_.text.Append(merge_.texts[side], words_[side].Words(begin, end));
  }

  void KeepUntil(int64_t gap) {
    while (at_[kBaseSide] < gap) {
      AddWords(kOurSide, at_[kOurSide], at_[kOurSide] + 1);
      for (int64_t& index : at_) ++index;
      open_ = {at_};
      after_change_ = false;
    }
  }

  // Whether the side that kept the group's words only wrapped gaps [begin, end)
  // of it anew, counted from its first.
  bool OnlyWrapped(const ChangeGroup& group, int side, int64_t begin,
                   int64_t end) const {
    for (GapTriple gaps = group.first; begin < end; ++begin) {
      gaps[kBaseSide] = group.first[kBaseSide] + begin;
      gaps[side] = group.first[side] + begin;
      if (!OnlyWrapped(gaps, side)) return false;
    }
    return true;
  }

  bool IsContested(const ChangeGroup& group, int side) const {
    const std::vector<int64_t>& words = merge_.contested[side];
    const auto word =
        std::lower_bound(words.begin(), words.end(), group.first[side]);
    return word != words.end() && *word < group.last[side];
  }

  // The side to take, if both made the same change but for its wrapping.
  std::optional<int> SideOfCommonChange(const ChangeGroup& group) const {
    const int64_t words = group.last[kOurSide] - group.first[kOurSide];
    if (words != group.last[kTheirSide] - group.first[kTheirSide]) {
      return std::nullopt;
    }
    std::optional<int> side;
    for (int64_t i = 0; i < words; ++i) {
      const GapTriple at = {group.first[kOurSide] + i,
                            group.first[kTheirSide] + i};
      if (words_[kOurSide].letters()[at[kOurSide]] !=
          words_[kTheirSide].letters()[at[kTheirSide]]) {
        return std::nullopt;
      }
      const std::string_view ours = Gap(at, kOurSide);
      const std::string_view theirs = Gap(at, kTheirSide);
      if (i == 0 || ours == theirs) continue;
      if (!DiffersByWrapping(ours, theirs)) return std::nullopt;
      // Either would do, but it must not matter which side is ours.
      if (!side) side = ours < theirs ? kOurSide : kTheirSide;
    }
    return side.value_or(kOurSide);
  }

  bool ChangeFollows() const {
    return std::any_of(changes_.begin(), changes_.end(), [&](const auto& rest) {
      return !rest.empty() && rest.front().begin.from == at_[kBaseSide];
    });
  }

  // Where words are added, a gap of the base becomes two, and where they are
  // removed, two become one. This tells whether it is the later of the two that
  // stands for the single one.
  bool LaterGapStays(const ChangeGroup& group, int side) const {
    if (ChangeFollows()) return true;
    if (after_change_) return false;
    const auto kept = [&](const GapTriple& gaps) {
      return Gap(gaps, side) == Gap(gaps, kBaseSide);
    };
    if (kept(group.first) != kept(group.last)) return kept(group.last);
    return words_[1 - side].PartingAt(group.last[1 - side]) >=
           words_[1 - side].PartingAt(group.first[1 - side]);
  }

  // Returns false if the other side's changes of white space would be lost.
  bool TakeChange(const ChangeGroup& group, int side) {
    const int64_t removed = group.last[kBaseSide] - group.first[kBaseSide];
    const bool adds = group.last[side] > group.first[side];
    const bool later = LaterGapStays(group, side);
    // The other side's gaps that have no place in the result.
    const int64_t lost_begin = !adds && later ? 0 : 1;
    const int64_t lost_end = !adds && !later ? removed + 1 : removed;
    if (!OnlyWrapped(group, 1 - side, lost_begin, lost_end) ||
        (removed == 0 && !OnlyWrapped(group.first, 1 - side) &&
         Gap(group.first, side) == Gap(group.last, side) && !after_change_ &&
         !ChangeFollows())) {
      return false;
    }
    if (!adds) {
      if (open_ && !after_change_) {
        open_ = {later ? group.last : group.first, side};
      }
      return true;
    }
    if (!after_change_) open_ = {group.first, side, removed == 0 && later};
    AddWords(side, group.first[side], group.last[side]);
    open_ = {group.last, side, removed == 0 && !later};
    return true;
  }

  bool TakeCommonChange(const ChangeGroup& group) {
    const std::optional<int> side = SideOfCommonChange(group);
    if (!side) return false;
    if (group.last[*side] > group.first[*side]) {
      AddWords(*side, group.first[*side], group.last[*side]);
      open_ = {group.last};
    }
    return true;
  }

  void AddGroup(const ChangeGroup& group) {
    const int side = group.changed[kOurSide] ? kOurSide : kTheirSide;
    if (group.changed[1 - side]
            ? TakeCommonChange(group)
            : !IsContested(group, side) && TakeChange(group, side)) {
      return;
    }
    // A conflict takes in the gaps around it, unless an earlier one has.
    ThreeOf<ByteRange> ranges;
    for (size_t s = 0; s < 3; ++s) {
      ranges[s] = words_[s].Gaps(group.first[s], group.last[s]);
      if (!open_) {
        ranges[s].begin = words_[s].Gaps(group.first[s], group.first[s]).end;
      }
    }
    AddClash(ranges);
    open_.reset();
  }

  const WordMerge& merge_;
  const ThreeOf<ZoneWords>& words_;
  MergeDraft& draft_;
  std::array<absl::Span<const Box>, 2> changes_;  // Those still to come.
  GapTriple at_;
  int64_t end_;  // The zone's last gap in the base.
  std::optional<OpenGap> open_;
  bool after_change_ = false;  // Whether no word has been kept since one.
};

}  // namespace

void MergeByWords(const WordMerge& merge, size_t zone, MergeDraft& draft) {
  draft.by_words = true;
  Weaver(merge, zone, draft).Run();
}

}  // namespace stemma
