#include "core/tracking/path_edits.h"

#include <algorithm>

#include "core/base/status.h"

namespace stemma {
namespace {

// Grows along every path, so it orders the cells of one.
int64_t Progress(const Cell& cell) { return cell.from + cell.to; }

// Walks a path once from its beginning, bending it around each edit in turn.
class EditFollower {
 public:
  EditFollower(Path& path, bool of_rows)
      : path_(path), side_(of_rows ? &Cell::from : &Cell::to) {
    for (const Path::Entry& entry : path.entries()) {
      ahead_.push_back(entry.node);
    }
    std::reverse(ahead_.begin(), ahead_.end());
  }

  // Letters [begin, end) give way to `inserted` others. Positions count the
  // edits so far.
  absl::Status Replace(int64_t begin, int64_t end, int64_t inserted) {
    RETURN_IF_ERROR(Seek(std::min(begin + 1, end), /*keep=*/true));
    const Path::Entry first{ahead_.back(), cell_};
    RETURN_IF_ERROR(Seek(end, /*keep=*/false));
    const Path::Entry last{ahead_.back(), cell_};

    PricedChanges changes;
    Box gap = {Before(first, begin, changes)};
    PricedChanges later;
    gap.end = After(last, end, later);
    Cell growth;
    growth.*side_ = inserted - (end - begin);
    gap.end = gap.end + growth;

    // The old way across the gap, mended, may be cheaper than the worst.
    const PathCosts& costs = path_.model().costs();
    const Box edit{{}, {end - begin, inserted}};
    int64_t mended = skipped_cost_ + last.node->cost + costs.MostCost(edit);
    for (const PricedChange& change : changes) mended -= change.cost;
    for (const PricedChange& change : later) mended -= change.cost;
    if (gap.size() > 0) {
      changes.push_back({gap, std::min(mended, costs.MostCost(gap)), true});
    }
    for (PricedChange change : later) {
      change.box = {change.box.begin + growth, change.box.end + growth};
      changes.push_back(change);
    }

    PathNode block{.edited = true};
    if (first.node == last.node) {
      block.floors = first.node->floors;
      block.wear = first.node->wear +
                   (side_ == &Cell::from ? std::max(end - begin, inserted) : 0);
    }
    ahead_.back() =
        MakeBlock(path_.model(), {first.begin, last.box().end + growth},
                  changes, std::move(block));
    cell_ = first.begin;
    return absl::OkStatus();
  }

  void Finish() {
    behind_.insert(behind_.end(), ahead_.rbegin(), ahead_.rend());
    path_.Assign(std::move(behind_));
  }

 private:
  // Moves on to the first block that reaches `position`.
  absl::Status Seek(int64_t position, bool keep) {
    skipped_cost_ = 0;
    while (true) {
      const std::shared_ptr<const PathNode> node = ahead_.back();
      if ((cell_ + node->size).*side_ < position && ahead_.size() > 1) {
        ahead_.pop_back();
        cell_ = cell_ + node->size;
        skipped_cost_ += node->cost;
        if (keep) behind_.push_back(node);
        continue;
      }
      if (!path_.CanOpen(*node)) return absl::OkStatus();
      ASSIGN_OR_RETURN(const PathNodes parts, path_.Open(node));
      ahead_.pop_back();
      ahead_.insert(ahead_.end(), parts.rbegin(), parts.rend());
    }
  }

  // The last cell of a block that an edit from `position` on leaves alone, and
  // the changes before it. A change that the edit touches joins the edit.
  Cell Before(const Path::Entry& block, int64_t position,
              PricedChanges& changes) const {
    Cell cell = block.begin;
    for (const PricedChange& change : block.changes()) {
      if (change.box.end.*side_ >= position) {
        position = std::min(position, change.box.begin.*side_);
        break;
      }
      changes.push_back(change);
      cell = change.box.end;
    }
    const int64_t matches = position - cell.*side_;
    return cell + Cell{matches, matches};
  }

  // The same from the other end, for an edit up to `position`.
  Cell After(const Path::Entry& block, int64_t position,
             PricedChanges& changes) const {
    int64_t reached = position;
    for (const PricedChange& change : block.changes()) {
      if (change.box.begin.*side_ > position) {
        changes.push_back(change);
      } else {
        reached = std::max(reached, change.box.end.*side_);
      }
    }
    const Cell cell = changes.empty() ? block.box().end : changes[0].box.begin;
    const int64_t matches = cell.*side_ - reached;
    return cell - Cell{matches, matches};
  }

  Path& path_;
  int64_t Cell::*side_;
  PathNodes behind_;
  PathNodes ahead_;           // The nearest is last.
  Cell cell_;                 // Where that one begins.
  int64_t skipped_cost_ = 0;  // Of the nodes that the last Seek passed.
};

// Columns [begin, end) give way to `inserted` others.
void AddDebt(int64_t begin, int64_t end, int64_t inserted, size_t most,
             std::vector<Debt>& debts) {
  const int64_t growth = inserted - (end - begin);
  Debt added{begin, end, std::max(end - begin, inserted),
             std::max<int64_t>(0, -growth)};
  const auto first = std::ranges::lower_bound(debts, begin, {}, &Debt::end);
  auto after = first;
  for (; after != debts.end() && after->begin <= end; ++after) {
    added = {std::min(added.begin, after->begin),
             std::max(added.end, after->end), added.letters + after->letters,
             added.removed + after->removed};
  }
  added.end += growth;
  for (auto debt = after; debt != debts.end(); ++debt) {
    debt->begin += growth;
    debt->end += growth;
  }
  debts.insert(debts.erase(first, after), added);
  if (debts.size() <= most) return;

  // A joined debt weighs on all the columns between, so join where that is
  // least.
  const auto harm = [&](size_t i) {
    return static_cast<double>(debts[i + 1].end - debts[i].begin) *
           static_cast<double>(debts[i].letters + debts[i + 1].letters);
  };
  size_t best = 0;
  for (size_t i = 1; i + 1 < debts.size(); ++i) {
    if (harm(i) < harm(best)) best = i;
  }
  debts[best].end = debts[best + 1].end;
  debts[best].letters += debts[best + 1].letters;
  debts[best].removed += debts[best + 1].removed;
  debts.erase(debts.begin() + static_cast<int64_t>(best) + 1);
}

// The matches of a path before its change number `index`, or after its last.
Box MatchesBefore(const PricedChanges& path, size_t index, const Box& box) {
  return {index == 0 ? box.begin : path[index - 1].box.end,
          index == path.size() ? box.end : path[index].box.begin};
}

struct Detour : Box {
  int64_t lost_matches = 0;  // Of the old path.
};

struct Spliced {
  PricedChanges changes;
  std::vector<Detour> detours;  // Where they are not those of the old path.
};

// Takes the old path between two cells that it shares with the optimal one,
// unless that is cheaper there.
Spliced Splice(const PricedChanges& old, const PricedChanges& optimal,
               const Box& box) {
  Spliced result;
  Cell parted = box.begin;
  size_t old_first = 0;
  size_t optimal_first = 0;
  int64_t loss = 0;  // Of the old path since they parted.
  int64_t changed_rows = 0;
  bool pending = false;
  for (size_t i = 0, j = 0;;) {
    const Box a = MatchesBefore(old, i, box);
    const Box b = MatchesBefore(optimal, j, box);
    const Cell met = std::ranges::max(a.begin, b.begin, {}, Progress);
    const Cell left = std::ranges::min(a.end, b.end, {}, Progress);
    if (Box{a.begin, b.begin}.shift() == 0 && Progress(met) <= Progress(left)) {
      const bool keep = loss == 0 && !pending;
      const auto taken =
          keep ? absl::MakeSpan(old).subspan(old_first, i - old_first)
               : absl::MakeSpan(optimal).subspan(optimal_first,
                                                 j - optimal_first);
      result.changes.insert(result.changes.end(), taken.begin(), taken.end());
      if (!keep) {
        result.detours.push_back(
            {{parted, met}, met.from - parted.from - changed_rows});
      }
      std::tie(parted, old_first, optimal_first) = std::tuple(left, i, j);
      loss = changed_rows = 0;
      pending = false;
    }
    if (i == old.size() && j == optimal.size()) return result;
    if (j == optimal.size() ||
        (i < old.size() && Progress(a.end) <= Progress(b.end))) {
      pending |= old[i].pending;
      changed_rows += old[i].box.rows();
      loss += old[i++].cost;
    } else {
      loss -= optimal[j++].cost;
    }
  }
}

// What the detours do to one block.
struct BlockFate {
  bool changed = false;
  bool corners_kept = true;
  int64_t wear = 0;
};

// Takes the detours that end in the block off the front of `detours`.
BlockFate PassBlock(const Path::Entry& block,
                    absl::Span<const Detour>& detours) {
  const int64_t begin = Progress(block.begin);
  const int64_t end = Progress(block.box().end);
  BlockFate fate{block.node->edited, true, block.node->wear};
  for (; !detours.empty() && Progress(detours[0].begin) < end;
       detours.remove_prefix(1)) {
    fate.changed = true;
    fate.wear += detours[0].lost_matches;
    fate.corners_kept &=
        Progress(detours[0].begin) >= begin && Progress(detours[0].end) <= end;
    if (Progress(detours[0].end) > end) break;
  }
  return fate;
}

// Appends the blocks of a window that has been aligned. A block that the new
// path enters and leaves as the old did keeps its floors, worn by the detours.
void Reblock(const PathWindow& window, const Path& path, PathNodes& blocks) {
  const Spliced spliced = Splice(path.ChangesOf(window.first, window.end),
                                 *window.optimal, window.box);
  absl::Span<const PricedChange> changes = spliced.changes;
  const auto take_until = [&](const Cell& cell) {
    const auto taken = changes.subspan(
        0, std::ranges::upper_bound(changes, Progress(cell), {},
                                    [](const PricedChange& change) {
                                      return Progress(change.box.end);
                                    }) -
               changes.begin());
    changes.remove_prefix(taken.size());
    return taken;
  };
  Cell done = window.box.begin;
  absl::Span<const Detour> detours = spliced.detours;
  for (size_t i = window.first; i < window.end; ++i) {
    const Path::Entry& entry = path.entries()[i];
    const Box box = entry.box();
    const auto [changed, corners_kept, wear] = PassBlock(entry, detours);
    const bool floorless =
        entry.node->floors.empty() || 4 * wear > box.rows() || box.size() == 0;
    // Small blocks join those that are cut anew, or they would pile up.
    const bool small = 4 * box.rows() < 3 * path.model().block_rows();
    if (!corners_kept || (floorless && (changed || small)) ||
        (small && done != box.begin)) {
      continue;
    }
    CutIntoBlocks(path.model(), {done, box.begin}, take_until(box.begin),
                  blocks);
    const auto own = take_until(box.end);
    blocks.push_back(
        changed ? MakeBlock(path.model(), box, own,
                            {.floors = entry.node->floors, .wear = wear})
                : entry.node);
    done = box.end;
  }
  CutIntoBlocks(path.model(), {done, window.box.end}, changes, blocks);
}

}  // namespace

absl::Status FollowEdits(const Changes& changes, bool of_rows,
                         size_t most_debts, Path& path, PathState& state) {
  EditFollower follower(path, of_rows);
  for (const Box& change : changes) {
    const int64_t end = change.begin.to + change.rows();
    RETURN_IF_ERROR(follower.Replace(change.begin.to, end, change.columns()));
    if (of_rows) {
      state.row_edits = std::min(kMaxBytes, state.row_edits + change.size());
    } else {
      AddDebt(change.begin.to, end, change.columns(), most_debts, state.debts);
    }
  }
  follower.Finish();
  return absl::OkStatus();
}

void Realign(const std::vector<PathWindow>& windows, Path& path) {
  PathNodes nodes;
  size_t next = 0;
  const auto keep_until = [&](size_t end) {
    for (; next < end; ++next) nodes.push_back(path.entries()[next].node);
  };
  for (const PathWindow& window : windows) {
    if (!window.optimal) continue;
    keep_until(window.first);
    Reblock(window, path, nodes);
    next = window.end;
  }
  keep_until(path.entries().size());
  path.Assign(std::move(nodes));
}

}  // namespace stemma
