#include "cli/render/hunks.h"

#include <algorithm>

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
      if (transfer.moved) moves_.push_back(transfer.box);
    }
    std::sort(moves_.begin(), moves_.end(), [](const Box& a, const Box& b) {
      return a.begin.from < b.begin.from;
    });
  }

  absl::Status Walk(int64_t context) {
    context = std::min(context, sides_.from.size.newlines + 1);
    int64_t end_line = -1;  // Of the open hunk's changes.
    int64_t done = 0;
    for (const Box& change : diff_.changes) {
      ASSIGN_OR_RETURN(const Cell line, LinesAt(change.begin));
      if (end_line < 0 || line.from - end_line > 2 * context) {
        if (end_line >= 0) RETURN_IF_ERROR(EndHunk(done, end_line + context));
        const int64_t before = std::min({context, line.from, line.to});
        ASSIGN_OR_RETURN(done,
                         LineOffset(grammar_, sides_.from, line.from - before));
        RETURN_IF_ERROR(visit_(
            {PartKind::kBeginHunk, "", line + Cell{1 - before, 1 - before}}));
      }
      RETURN_IF_ERROR(Show(PartKind::kKept, done, change.begin.from));
      RETURN_IF_ERROR(ShowRemoved(change));
      RETURN_IF_ERROR(ShowAdded(change));
      done = change.end.from;
      ASSIGN_OR_RETURN(end_line, LineAfter(change.end));
    }
    return end_line < 0 ? absl::OkStatus() : EndHunk(done, end_line + context);
  }

 private:
  absl::StatusOr<Cell> LinesAt(const Cell& bytes) {
    Cell lines;
    ASSIGN_OR_RETURN(lines.from, LineAt(grammar_, sides_.from, bytes.from));
    ASSIGN_OR_RETURN(lines.to, LineAt(grammar_, sides_.to, bytes.to));
    return lines;
  }

  // The first line of the old text after a change that ends at `end`.
  absl::StatusOr<int64_t> LineAfter(const Cell& end) {
    ASSIGN_OR_RETURN(const Cell line, LinesAt(end));
    ASSIGN_OR_RETURN(const int64_t from,
                     LineOffset(grammar_, sides_.from, line.from));
    ASSIGN_OR_RETURN(const int64_t to,
                     LineOffset(grammar_, sides_.to, line.to));
    return line.from + (end == Cell{from, to} ? 0 : 1);
  }

  absl::Status EndHunk(int64_t done, int64_t line) {
    ASSIGN_OR_RETURN(const int64_t end,
                     LineOffset(grammar_, sides_.from, line));
    RETURN_IF_ERROR(Show(PartKind::kKept, done, end));
    return visit_({PartKind::kEndHunk});
  }

  // Bytes of the new text for an addition, and otherwise of the old.
  absl::Status Show(PartKind kind, int64_t begin, int64_t end,
                    const Cell& lines = {}) {
    constexpr int64_t kMostShown = int64_t{1} << 20;
    constexpr int64_t kEdge = 200;
    if (begin >= end) return absl::OkStatus();
    const Symbol& root = kind == PartKind::kAdded ? sides_.to : sides_.from;
    const bool whole = end - begin <= kMostShown;
    ASSIGN_OR_RETURN(std::string text, Extract(grammar_, root, begin,
                                               whole ? end : begin + kEdge));
    if (!whole) {
      ASSIGN_OR_RETURN(const std::string last,
                       Extract(grammar_, root, end - kEdge, end));
      text = absl::StrFormat("%s… (%d bytes in all) …%s", WholeCharacters(text),
                             end - begin, WholeCharacters(last));
    }
    return visit_({kind, std::move(text), lines});
  }

  absl::Status ShowRemoved(const Box& change) {
    int64_t done = change.begin.from;
    for (; next_move_ < moves_.size() &&
           moves_[next_move_].begin.from < change.end.from;
         ++next_move_) {
      const Box& move = moves_[next_move_];
      ASSIGN_OR_RETURN(const Cell lines, LinesAt(move.begin));
      RETURN_IF_ERROR(Show(PartKind::kRemoved, done, move.begin.from));
      RETURN_IF_ERROR(Show(PartKind::kMovedAway, move.begin.from, move.end.from,
                           lines + Cell{1, 1}));
      done = move.end.from;
    }
    return Show(PartKind::kRemoved, done, change.end.from);
  }

  absl::Status ShowBlock(const Transfer& transfer) {
    ASSIGN_OR_RETURN(const Cell lines, LinesAt(transfer.box.begin));
    RETURN_IF_ERROR(visit_(
        {PartKind::kBeginBlock,
         absl::StrFormat("%s from line %d", transfer.moved ? "moved" : "copied",
                         lines.from + 1)}));
    int64_t done = transfer.box.begin.from;
    for (const auto& [begin, end] : transfer.edits) {
      RETURN_IF_ERROR(Show(PartKind::kKept, done, begin.from));
      RETURN_IF_ERROR(Show(PartKind::kRemoved, begin.from, end.from));
      RETURN_IF_ERROR(Show(PartKind::kAdded, begin.to, end.to));
      done = end.from;
    }
    RETURN_IF_ERROR(Show(PartKind::kKept, done, transfer.box.end.from));
    return visit_({PartKind::kEndBlock});
  }

  absl::Status ShowAdded(const Box& change) {
    int64_t done = change.begin.to;
    const std::vector<Transfer>& transfers = diff_.transfers;
    for (; next_block_ < transfers.size() &&
           transfers[next_block_].box.begin.to < change.end.to;
         ++next_block_) {
      const Transfer& transfer = transfers[next_block_];
      RETURN_IF_ERROR(Show(PartKind::kAdded, done, transfer.box.begin.to));
      RETURN_IF_ERROR(ShowBlock(transfer));
      done = transfer.box.end.to;
    }
    return Show(PartKind::kAdded, done, change.end.to);
  }

  Grammar& grammar_;
  const Sides& sides_;
  const WordDiff& diff_;
  absl::FunctionRef<absl::Status(const HunkPart&)> visit_;
  std::vector<Box> moves_;  // In the order of the old text.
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
