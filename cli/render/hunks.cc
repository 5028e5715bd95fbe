#include "cli/render/hunks.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/base/status.h"
#include "core/base/utf8.h"

namespace stemma {
namespace {

using PartKind = HunkPart::Kind;

class HunkWalker {
 public:
  HunkWalker(Grammar& grammar, const Sides& sides, const WordDiff& diff,
             absl::FunctionRef<absl::Status(const HunkPart&)> visit)
      : grammar_(grammar), sides_(sides), diff_(diff), visit_(visit) {
    for (const Transfer& transfer : diff.transfers) {
      if (transfer.moved) moves_.emplace_back(transfer.box, moves_.size() + 1);
    }
    std::sort(moves_.begin(), moves_.end(), [](const auto& a, const auto& b) {
      return a.first.begin.from < b.first.begin.from;
    });
  }

  absl::Status Walk(int64_t context) {
    context = std::min(context, sides_.to.size.newlines + 1);
    int64_t end_line = -1;  // Of the open hunk's changes.
    Cell done;
    for (const Box& change : diff_.changes) {
      ASSIGN_OR_RETURN(const int64_t line,
                       LineAt(grammar_, sides_.to, change.begin.to));
      if (end_line < 0 || line - end_line > 2 * context) {
        const Box kept{done, change.begin};
        if (end_line >= 0) RETURN_IF_ERROR(EndHunk(kept, end_line + context));
        ASSIGN_OR_RETURN(
            done, StartOfLine(kept, std::max<int64_t>(0, line - context)));
        ASSIGN_OR_RETURN(const Cell first, LinesAt(done));
        RETURN_IF_ERROR(visit_({PartKind::kBeginHunk, "", first + Cell{1, 1}}));
      }
      RETURN_IF_ERROR(ShowKept({done, change.begin}));
      RETURN_IF_ERROR(ShowRemoved(change));
      RETURN_IF_ERROR(ShowAdded(change));
      done = change.end;
      ASSIGN_OR_RETURN(end_line, LineAfter(change));
    }
    if (end_line < 0) return absl::OkStatus();
    return EndHunk({done, {sides_.from.size.bytes, sides_.to.size.bytes}},
                   end_line + context);
  }

 private:
  static constexpr int64_t kMostShown = int64_t{1} << 20;

  absl::StatusOr<Cell> LinesAt(const Cell& bytes) {
    Cell lines;
    ASSIGN_OR_RETURN(lines.from, LineAt(grammar_, sides_.from, bytes.from));
    ASSIGN_OR_RETURN(lines.to, LineAt(grammar_, sides_.to, bytes.to));
    return lines;
  }

  // The first line of the new text after a change.
  absl::StatusOr<int64_t> LineAfter(const Box& change) {
    ASSIGN_OR_RETURN(const int64_t line,
                     LineAt(grammar_, sides_.to, change.end.to));
    ASSIGN_OR_RETURN(const int64_t start,
                     LineOffset(grammar_, sides_.to, line));
    if (start != change.end.to) return line + 1;
    if (change.end.from == 0) return line;
    ASSIGN_OR_RETURN(const char last,
                     ByteAt(grammar_, sides_.from, change.end.from - 1));
    return last == '\n' ? line : line + 1;
  }

  // The first respaced place that begins at or after a byte of the new text.
  Changes::const_iterator RespacedFrom(int64_t position) const {
    return std::partition_point(
        diff_.respaced.begin(), diff_.respaced.end(),
        [&](const Box& box) { return box.begin.to < position; });
  }

  // The start of a line of the new text, and its place in the old.
  absl::StatusOr<Cell> StartOfLine(const Box& kept, int64_t line) {
    ASSIGN_OR_RETURN(const int64_t to, LineOffset(grammar_, sides_.to, line));
    if (to <= kept.begin.to) return kept.begin;
    if (to >= kept.end.to) return kept.end;
    // After the last place that is respaced, the texts have the same lines.
    Cell known = kept.begin;
    if (const auto next = RespacedFrom(to);
        next != diff_.respaced.begin() && next[-1].end.to > known.to) {
      known = next[-1].end;
    }
    if (known.to >= to) return Cell{known.from, to};
    ASSIGN_OR_RETURN(const Cell lines, LinesAt(known));
    ASSIGN_OR_RETURN(
        const int64_t from,
        LineOffset(grammar_, sides_.from, lines.from + line - lines.to));
    return Cell{std::clamp(from, known.from, kept.end.from), to};
  }

  absl::Status EndHunk(const Box& kept, int64_t line) {
    ASSIGN_OR_RETURN(const Cell end, StartOfLine(kept, line));
    RETURN_IF_ERROR(ShowKept(kept.Until(end)));
    return visit_({PartKind::kEndHunk});
  }

  // Fills in the text of `part`: bytes of the old text if they are gone from
  // here, and otherwise of the new.
  absl::Status Show(HunkPart part, int64_t begin, int64_t end) {
    constexpr int64_t kEdge = 200;
    if (begin >= end) return absl::OkStatus();
    const bool gone =
        part.kind == PartKind::kRemoved || part.kind == PartKind::kMovedAway;
    const Symbol& root = gone ? sides_.from : sides_.to;
    const bool whole = end - begin <= kMostShown;
    ASSIGN_OR_RETURN(
        part.text, Extract(grammar_, root, begin, whole ? end : begin + kEdge));
    if (!whole) {
      ASSIGN_OR_RETURN(const std::string last,
                       Extract(grammar_, root, end - kEdge, end));
      part.text = absl::StrFormat("%s… (%d bytes in all) …%s",
                                  WholeCharacters(part.text), end - begin,
                                  WholeCharacters(last));
    }
    return visit_(part);
  }

  absl::Status ShowKept(const Box& kept) {
    if (std::max(kept.rows(), kept.columns()) > kMostShown) {
      return Show({PartKind::kKept}, kept.begin.to, kept.end.to);
    }
    ASSIGN_OR_RETURN(
        const std::string from,
        Extract(grammar_, sides_.from, kept.begin.from, kept.end.from));
    ASSIGN_OR_RETURN(const std::string to,
                     Extract(grammar_, sides_.to, kept.begin.to, kept.end.to));
    Cell done;
    const auto show_until = [&](const Cell& place) {
      const Cell end{
          std::clamp(place.from - kept.begin.from, done.from, kept.rows()),
          std::clamp(place.to - kept.begin.to, done.to, kept.columns())};
      if (end == done) return absl::OkStatus();
      HunkPart part{.text = to.substr(done.to, end.to - done.to),
                    .old_text = from.substr(done.from, end.from - done.from)};
      if (part.text != part.old_text) part.kind = PartKind::kRespaced;
      done = end;
      return visit_(part);
    };
    auto box = RespacedFrom(kept.begin.to);
    if (box != diff_.respaced.begin()) --box;
    for (; box != diff_.respaced.end() && box->begin.to <= kept.end.to; ++box) {
      RETURN_IF_ERROR(show_until(box->begin));
      RETURN_IF_ERROR(show_until(box->end));
    }
    return show_until(kept.end);
  }

  absl::Status ShowRemoved(const Box& change) {
    int64_t done = change.begin.from;
    for (; next_move_ < moves_.size() &&
           moves_[next_move_].first.begin.from < change.end.from;
         ++next_move_) {
      const auto& [move, number] = moves_[next_move_];
      ASSIGN_OR_RETURN(const Cell lines, LinesAt(move.begin));
      RETURN_IF_ERROR(Show({PartKind::kRemoved}, done, move.begin.from));
      RETURN_IF_ERROR(Show({.kind = PartKind::kMovedAway,
                            .lines = lines + Cell{1, 1},
                            .move = number},
                           move.begin.from, move.end.from));
      done = move.end.from;
    }
    return Show({PartKind::kRemoved}, done, change.end.from);
  }

  absl::Status ShowBlock(const Transfer& transfer) {
    ASSIGN_OR_RETURN(const Cell lines, LinesAt(transfer.box.begin));
    RETURN_IF_ERROR(visit_({.kind = PartKind::kBeginBlock,
                            .lines = lines + Cell{1, 1},
                            .move = transfer.moved ? ++arrived_ : 0}));
    int64_t done = transfer.box.begin.to;
    for (const auto& [begin, end] : transfer.edits) {
      RETURN_IF_ERROR(Show({PartKind::kKept}, done, begin.to));
      RETURN_IF_ERROR(Show({PartKind::kRemoved}, begin.from, end.from));
      RETURN_IF_ERROR(Show({PartKind::kAdded}, begin.to, end.to));
      done = end.to;
    }
    RETURN_IF_ERROR(Show({PartKind::kKept}, done, transfer.box.end.to));
    return visit_({PartKind::kEndBlock});
  }

  absl::Status ShowAdded(const Box& change) {
    int64_t done = change.begin.to;
    const std::vector<Transfer>& transfers = diff_.transfers;
    for (; next_block_ < transfers.size() &&
           transfers[next_block_].box.begin.to < change.end.to;
         ++next_block_) {
      const Transfer& transfer = transfers[next_block_];
      RETURN_IF_ERROR(Show({PartKind::kAdded}, done, transfer.box.begin.to));
      RETURN_IF_ERROR(ShowBlock(transfer));
      done = transfer.box.end.to;
    }
    return Show({PartKind::kAdded}, done, change.end.to);
  }

  Grammar& grammar_;
  const Sides& sides_;
  const WordDiff& diff_;
  absl::FunctionRef<absl::Status(const HunkPart&)> visit_;
  // With their numbers, in the order of the old text.
  std::vector<std::pair<Box, int64_t>> moves_;
  int64_t arrived_ = 0;  // Moves so far, in the order of the new text.
  size_t next_move_ = 0;
  size_t next_block_ = 0;
};

}  // namespace

absl::Status WalkHunks(Grammar& grammar, const Sides& sides,
                       const WordDiff& diff, int64_t context,
                       absl::FunctionRef<absl::Status(const HunkPart&)> visit) {
  return HunkWalker(grammar, sides, diff, visit).Walk(context);
}

}  // namespace stemma
