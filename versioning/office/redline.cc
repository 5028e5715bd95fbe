#include "versioning/office/redline.h"

#include <algorithm>
#include <map>
#include <vector>

#include "versioning/office/reflow.h"
#include "versioning/office/tracked_docx.h"

namespace stemma {
namespace {

Reflow ReflowOf(const RedlineSide& side, const RedlineSide& other) {
  using enum Reflow::Layout;
  if (side.extracted) return {side.text, kExtracted};
  const bool blocks = Reflow::HasBlankLine(side.text) ||
                      (!other.extracted && Reflow::HasBlankLine(other.text));
  return {side.text, blocks ? kBlocks : kLines};
}

class RedlineWriter {
 public:
  RedlineWriter(const Redline& redline, const WordDiff& diff)
      : diff_(diff),
        from_(ReflowOf(redline.from, redline.to)),
        to_(ReflowOf(redline.to, redline.from)),
        exact_(redline.from.extracted && redline.to.extracted),
        file_(redline.author, redline.unix_millis) {
    for (const Transfer& transfer : diff.transfers) {
      if (!transfer.moved) continue;
      by_old_start_[transfer.box.begin.from] = &transfer;
      by_new_start_[transfer.box.begin.to] = &transfer;
    }
  }

  absl::StatusOr<std::string> Write(std::string_view header) {
    int64_t done = 0;
    for (const Box& wide : WideChanges()) {
      const Box change = WithoutSharedSpace(wide);
      file_.Add(Mark::kKept, to_.Of({done, change.begin.to}));
      AddChanged({change.begin.from, change.end.from}, /*away=*/true);
      AddChanged({change.begin.to, change.end.to}, /*away=*/false);
      done = change.end.to;
    }
    file_.Add(Mark::kKept, to_.Of({done, std::ssize(to_.text())}));
    return file_.Finish(header);
  }

 private:
  using Mark = TrackedDocx::Mark;

  // How far the same word goes on in both texts, from `cell` in the direction
  // `step`. It is 0 for a long word, or one that differs.
  int64_t RestOfWord(Cell cell, int64_t step) const {
    constexpr int64_t kLongestWord = 64;
    const auto byte_at = [](const Reflow& side, int64_t at) {
      const bool ends =
          at < 0 || at >= std::ssize(side.text()) || side.IsSpaceAt(at);
      return ends ? ' ' : side.text()[at];
    };
    for (int64_t length = 0; length < kLongestWord; ++length) {
      const int64_t offset = step > 0 ? length : -1 - length;
      const char byte = byte_at(from_, cell.from + offset);
      if (byte != byte_at(to_, cell.to + offset)) break;
      if (byte == ' ') return length;
    }
    return 0;
  }

  // The changes, each with all the white space around it, so that no run of it
  // is partly kept. One that may end a paragraph also takes whole words, since
  // pandoc puts a space where it joins two paragraphs.
  std::vector<Box> WideChanges() const {
    std::vector<Box> all(diff_.changes.begin(), diff_.changes.end());
    if (exact_) {
      all.insert(all.end(), diff_.respaced.begin(), diff_.respaced.end());
    }
    std::ranges::stable_sort(
        all, {}, [](const Box& box) { return box.begin.from + box.begin.to; });
    std::vector<Box> wide;
    for (const Box& box : all) AddJoined(WithSpace(box), wide);
    all.clear();
    for (const Box& box : wide) AddJoined(WithSpace(WithWords(box)), all);
    return all;
  }

  Box WithSpace(const Box& box) const {
    return {
        {from_.SkipSpaceBack(box.begin.from), to_.SkipSpaceBack(box.begin.to)},
        {from_.SkipSpace(box.end.from), to_.SkipSpace(box.end.to)}};
  }

  Box WithWords(const Box& box) const {
    const Box inner = WithoutSharedSpace(box);
    const std::string both = from_.Of({inner.begin.from, inner.end.from}) +
                             to_.Of({inner.begin.to, inner.end.to});
    if (both.find(TrackedDocx::kParagraphEnd) == std::string::npos) return box;
    // A side that starts with white space already starts between words.
    const auto in_word = [](const Reflow& side, int64_t at) {
      return at >= 0 && at < std::ssize(side.text()) && !side.IsSpaceAt(at);
    };
    const bool cuts_first =
        in_word(from_, box.begin.from) || in_word(to_, box.begin.to);
    const bool cuts_last =
        in_word(from_, box.end.from - 1) || in_word(to_, box.end.to - 1);
    const int64_t before = cuts_first ? RestOfWord(box.begin, -1) : 0;
    const int64_t after = cuts_last ? RestOfWord(box.end, 1) : 0;
    return {box.begin + Cell{-before, -before}, box.end + Cell{after, after}};
  }

  static void AddJoined(Box box, std::vector<Box>& boxes) {
    while (!boxes.empty() && (box.begin.from <= boxes.back().end.from ||
                              box.begin.to <= boxes.back().end.to)) {
      const Box& last = boxes.back();
      box = {{std::min(box.begin.from, last.begin.from),
              std::min(box.begin.to, last.begin.to)},
             {std::max(box.end.from, last.end.from),
              std::max(box.end.to, last.end.to)}};
      boxes.pop_back();
    }
    boxes.push_back(box);
  }

  // Whether two runs of white space differ in nothing that is tracked.
  bool IsSameSpace(const Box& runs) const {
    if (runs.rows() <= 0 || runs.columns() <= 0) return false;
    const std::string before = from_.Of({runs.begin.from, runs.end.from});
    const std::string after = to_.Of({runs.begin.to, runs.end.to});
    const auto kind = [](const std::string& space) {
      if (space.empty()) return '\0';
      if (space[0] == TrackedDocx::kParagraphEnd) return space[0];
      return space.find('\t') == std::string::npos ? ' ' : '\t';
    };
    return before == after || (!exact_ && kind(before) == kind(after));
  }

  Box WithoutSharedSpace(Box box) const {
    const Cell first{std::min(box.end.from, from_.SkipSpace(box.begin.from)),
                     std::min(box.end.to, to_.SkipSpace(box.begin.to))};
    if (IsSameSpace({box.begin, first})) box.begin = first;
    const Cell last{std::max(box.begin.from, from_.SkipSpaceBack(box.end.from)),
                    std::max(box.begin.to, to_.SkipSpaceBack(box.end.to))};
    if (IsSameSpace({last, box.end})) box.end = last;
    return box;
  }

  // Writes one end of a move, up to `end`. The words that the move loses are
  // deleted at its old place, and those that it gains are inserted at its new
  // one. LibreOffice would drop a deletion inside the moved text.
  void AddEndOfMove(const Transfer& move, bool away, int64_t end) {
    const Reflow& text = away ? from_ : to_;
    const Mark moved = away ? Mark::kMovedAway : Mark::kMovedHere;
    const auto place = [&](const Cell& cell) {
      return away ? cell.from : cell.to;
    };
    file_.StartMove(moved, &move - diff_.transfers.data() + 1);
    int64_t done = place(move.box.begin);
    for (const Box& edit : move.edits) {
      if (place(edit.end) > end) break;
      file_.Add(moved, text.Of({done, place(edit.begin)}));
      done = place(edit.end);
      file_.Add(away ? Mark::kDeleted : Mark::kInserted,
                text.Of({place(edit.begin), done}));
    }
    file_.Add(moved, text.Of({done, end}));
    file_.EndMove(moved);
  }

  // Text that is removed if `away`, and otherwise added.
  void AddChanged(ByteRange range, bool away) {
    const Reflow& text = away ? from_ : to_;
    const Mark mark = away ? Mark::kDeleted : Mark::kInserted;
    const auto& moves = away ? by_old_start_ : by_new_start_;
    for (auto next = moves.lower_bound(range.begin);
         next != moves.end() && next->first < range.end; ++next) {
      const auto& [start, move] = *next;
      file_.Add(mark, text.Of({range.begin, start}));
      range.begin =
          std::min(range.end, away ? move->box.end.from : move->box.end.to);
      AddEndOfMove(*move, away, range.begin);
    }
    file_.Add(mark, text.Of(range));
  }

  const WordDiff& diff_;
  const Reflow from_;
  const Reflow to_;
  const bool exact_;  // Between two documents, all white space is tracked.
  std::map<int64_t, const Transfer*> by_old_start_;
  std::map<int64_t, const Transfer*> by_new_start_;
  TrackedDocx file_;
};

}  // namespace

absl::StatusOr<std::string> WriteRedline(const Redline& redline,
                                         const WordDiff& diff) {
  return RedlineWriter(redline, diff)
      .Write(absl::StrFormat(
          "Changes from %s to %s. This comparison carries their text and "
          "paragraphs, and not their formatting.",
          redline.from.name, redline.to.name));
}

}  // namespace stemma
