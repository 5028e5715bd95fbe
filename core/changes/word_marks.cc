#include "core/changes/word_marks.h"

#include <algorithm>
#include <array>

#include "absl/strings/str_replace.h"

namespace stemma {
namespace {

// A gap with its text, or a part of one.
struct Spacing {
  WordGap gap;
  int64_t begin = 0;
  std::string_view text;

  int64_t end() const { return begin + std::ssize(text); }
  Spacing Head(size_t bytes) const {
    return {gap, begin, text.substr(0, bytes)};
  }
  Spacing Tail(size_t skipped) const {
    return {gap, begin + static_cast<int64_t>(skipped), text.substr(skipped)};
  }
};

std::string WithLf(std::string_view text) {
  return absl::StrReplaceAll(std::string(text), {{"\r\n", "\n"}, {"\r", "\n"}});
}

// Whether wrapping or indenting could turn one into the other.
bool DiffersByLayout(const Spacing& a, const Spacing& b) {
  using Width = WordGap::Width;
  if ((a.gap.first && b.gap.first) || (a.gap.last && b.gap.last)) return true;
  const bool a_less = a.gap.width < b.gap.width;
  const WordGap& narrow = a_less ? a.gap : b.gap;
  const WordGap& wide = a_less ? b.gap : a.gap;
  if (narrow.width != wide.width) {
    return wide.width == Width::kLine && !wide.hard &&
           (narrow.width == Width::kSpace ||
            (narrow.wraps_unspaced && wide.wraps_unspaced));
  }
  // Another number of tabs puts a cell in another column.
  const int64_t a_tabs = std::count(a.text.begin(), a.text.end(), '\t');
  const int64_t b_tabs = std::count(b.text.begin(), b.text.end(), '\t');
  return wide.width != Width::kSpace || a_tabs == b_tabs ||
         std::min(a_tabs, b_tabs) == 0;
}

class WordMarker {
 public:
  // With `bare`, the gaps at the two ends of `box` are left out.
  WordMarker(const WordPair& words, const WordDiffOptions& options,
             const Box& box, bool bare, WordDiff& diff)
      : words_(words), options_(options), box_(box), bare_(bare), diff_(diff) {}

  void Mark(const Changes& changes) {
    Cell gaps = box_.begin;
    for (const Box& change : changes) {
      for (; gaps != change.begin; gaps = gaps + Cell{1, 1}) CompareGaps(gaps);
      if (change.rows() > 0 && change.columns() > 0) {
        MarkReplacement(change);
      } else {
        MarkOneSided(change, change.rows() > 0 ? 0 : 1);
      }
      gaps = change.end + Cell{1, 1};
    }
    for (; gaps.from <= box_.end.from; gaps = gaps + Cell{1, 1}) {
      CompareGaps(gaps);
    }
  }

 private:
  Spacing At(size_t side, int64_t index) const {
    const WordList& list = words_.side(side);
    const ByteRange bytes = list.GapBytes(index);
    const WordSpan span = SpanOf(box_, side);
    if (bare_ && index == span.begin) return {{.first = true}, bytes.end};
    if (bare_ && index == span.end) return {{.last = true}, bytes.begin};
    return {list.gap(index), bytes.begin, list.GapText(index)};
  }

  bool ReadsTheSame(const Spacing& a, const Spacing& b) const {
    return a.text == b.text || options_.ignoring.ignore_space ||
           (options_.ignoring.ignore_eol && WithLf(a.text) == WithLf(b.text));
  }
  bool GoesUnmarked(const Spacing& a, const Spacing& b) const {
    return ReadsTheSame(a, b) ||
           (!options_.show_space && DiffersByLayout(a, b));
  }

  static Box BoxOf(const Spacing& from, const Spacing& to) {
    return {{from.begin, to.begin}, {from.end(), to.end()}};
  }

  // For two spacings that stand for each other.
  void Keep(const Spacing& from, const Spacing& to) {
    if (from.text == to.text) return;
    const bool counts = !ReadsTheSame(from, to);
    const bool shown = counts && options_.show_space;
    if (counts && !shown) diff_.hides_space = true;
    AddChange(BoxOf(from, to), shown ? diff_.changes : diff_.respaced);
  }

  void CompareGaps(const Cell& gaps) {
    const WordGap& a = words_.from().gap(gaps.from);
    const WordGap& b = words_.to().gap(gaps.to);
    if (a.plain && b.plain && a.width == b.width) return;
    const Spacing from = At(0, gaps.from);
    const Spacing to = At(1, gaps.to);
    if (GoesUnmarked(from, to)) return Keep(from, to);
    // Of a line end that became two, only the second is new.
    size_t same = std::min(from.text.size(), to.text.size());
    if (from.text.substr(0, same) != to.text.substr(0, same) ||
        from.text.substr(0, same).ends_with('\r')) {
      same = 0;
    }
    AddChange(BoxOf(from.Tail(same), to.Tail(same)), diff_.changes);
  }

  // As "in to" and "into".
  bool OnlyPartsWordsOtherwise(const Box& change) const {
    std::array<std::string, 2> joined;
    for (const size_t side : {0, 1}) {
      const WordSpan span = SpanOf(change, side);
      for (int64_t i = span.begin; i < span.end; ++i) {
        joined[side] += words_.side(side).Text({i, i + 1});
      }
    }
    return joined[0] == joined[1];
  }

  void MarkReplacement(const Box& change) {
    const std::array before = {At(0, change.begin.from),
                               At(1, change.begin.to)};
    const std::array after = {At(0, change.end.from), At(1, change.end.to)};
    Box bytes{BoxOf(before[0], before[1]).begin, BoxOf(after[0], after[1]).end};
    if (options_.ignoring.ignore_space && OnlyPartsWordsOtherwise(change)) {
      return AddChange(bytes, diff_.respaced);
    }
    if (GoesUnmarked(before[0], before[1])) {
      Keep(before[0], before[1]);
      bytes.begin = BoxOf(before[0], before[1]).end;
    }
    const bool keeps_after = GoesUnmarked(after[0], after[1]);
    if (keeps_after) bytes.end = BoxOf(after[0], after[1]).begin;
    AddChange(bytes, diff_.changes);
    if (keeps_after) Keep(after[0], after[1]);
  }

  // Words that only `side` has. They have two gaps, where the other text has
  // one, so one gap's worth is marked with them.
  void MarkOneSided(const Box& change, size_t side) {
    const WordSpan span = SpanOf(change, side);
    const Spacing before = At(side, span.begin);
    const Spacing after = At(side, span.end);
    const Spacing lone = At(1 - side, SpanOf(change, 1 - side).begin);
    const auto add = [&](const Box& box) {
      AddChange(side == 0 ? box : box.Flipped(), diff_.changes);
    };
    // Keeps the first bytes of `before` and of `lone`, and what follows the
    // first bytes of `after` and of `lone`.
    const auto cut = [&](size_t in_before, size_t in_lone, size_t in_after) {
      const std::array heads = {before.Head(in_before), lone.Head(in_lone)};
      const std::array tails = {after.Tail(in_after), lone.Tail(in_lone)};
      Keep(heads[side], heads[1 - side]);
      add({{heads[0].end(), heads[1].end()}, {tails[0].begin, tails[1].begin}});
      Keep(tails[side], tails[1 - side]);
    };
    const bool as_before = GoesUnmarked(lone, before);
    const bool as_after = GoesUnmarked(lone, after);
    // Whole lines are marked from the start of one to the start of another.
    const auto line = [&](const Spacing& spacing) {
      return 1 +
             (as_before ? spacing.text.rfind('\n') : spacing.text.find('\n'));
    };
    if (!as_before && !as_after) {
      add({{before.begin, lone.begin}, {after.end(), lone.end()}});
    } else if (line(lone) > 0 && line(before) > 0 && line(after) > 0) {
      cut(line(before), line(lone), line(after));
    } else if (!as_before || (as_after && lone.text == after.text &&
                              lone.text != before.text)) {
      cut(0, 0, 0);
    } else {
      cut(before.text.size(), lone.text.size(), after.text.size());
    }
  }

  const WordPair& words_;
  const WordDiffOptions& options_;
  Box box_;
  bool bare_;
  WordDiff& diff_;
};

// The bytes of one side of a passage, with its indent and the space after it,
// as far as a change has them. That space would otherwise be a mark of its own.
ByteRange WithOwnSpace(const WordList& words, const WordSpan& span, size_t side,
                       const Changes& changes) {
  ByteRange bytes = words.Bytes(span);
  const WordSpan change = SpanOf(
      *std::ranges::partition_point(
          changes,
          [&](const Box& box) { return SpanOf(box, side).end < bytes.end; }),
      side);
  const int64_t gap = words.GapBytes(span.begin).begin;
  if (change.begin >= gap) {
    const size_t line = words.GapText(span.begin).find_last_of("\r\n") + 1;
    bytes.begin = std::max(change.begin, gap + static_cast<int64_t>(line));
  }
  bytes.end = std::min(change.end, words.GapBytes(span.end).end);
  return bytes;
}

}  // namespace

void MarkWords(const WordPair& words, const Changes& changes,
               const WordDiffOptions& options, WordDiff& diff) {
  const Box all{{}, words.letters().whole().end - Cell{1, 1}};
  WordMarker(words, options, all, /*bare=*/false, diff).Mark(changes);
}

void MarkPassage(const WordPair& words, const SharedPassage& passage,
                 PassageKind kind, const WordDiffOptions& options,
                 WordDiff& diff) {
  WordDiff inside;
  WordMarker(words, options, passage.box, /*bare=*/true, inside)
      .Mark(passage.edits);
  const auto bytes_of = [&](size_t side) {
    const WordSpan span = SpanOf(passage.box, side);
    return options.show_space || (side == 0 && kind == PassageKind::kCopied)
               ? words.side(side).Bytes(span)
               : WithOwnSpace(words.side(side), span, side, diff.changes);
  };
  const ByteRange from = bytes_of(0);
  const ByteRange to = bytes_of(1);
  diff.hides_space = diff.hides_space || inside.hides_space;
  diff.transfers.push_back({{{from.begin, to.begin}, {from.end, to.end}},
                            kind == PassageKind::kMoved,
                            std::move(inside.changes)});
}

}  // namespace stemma
