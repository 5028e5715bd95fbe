#include "core/tracking/piece_list.h"

#include <algorithm>
#include <utility>

#include "core/base/status.h"

namespace stemma {

absl::StatusOr<std::optional<PieceList>> PieceList::Load(
    TrackingStore& store, const std::vector<PartId>& ids) {
  PieceList list;
  for (const PartId id : ids) {
    ASSIGN_OR_RETURN(std::optional<std::vector<Piece>> group,
                     store.FindPieces(id));
    if (!group) return std::nullopt;
    list.pieces_.insert(list.pieces_.end(), group->begin(), group->end());
    list.stored_.push_back({id, *std::move(group)});
  }
  return list;
}

absl::StatusOr<std::vector<PartId>> PieceList::Save(TrackingStore& store,
                                                    int64_t group_size) {
  std::vector<Group> groups;
  auto unused = stored_.begin();
  for (auto next = pieces_.begin(); next != pieces_.end();) {
    const auto same =
        std::find_if(unused, stored_.end(), [&](const Group& group) {
          return std::mismatch(group.pieces.begin(), group.pieces.end(), next,
                               pieces_.end())
                     .first == group.pieces.end();
        });
    if (same != stored_.end()) {
      next += std::ssize(same->pieces);
      groups.push_back(*same);
      unused = same + 1;
      continue;
    }
    if (groups.empty() || groups.back().id != 0 ||
        std::ssize(groups.back().pieces) == group_size) {
      groups.push_back({0, {}});
    }
    groups.back().pieces.push_back(*next++);
  }
  std::vector<PartId> ids;
  for (Group& group : groups) {
    if (group.id == 0) {
      ASSIGN_OR_RETURN(group.id, store.SavePieces(group.pieces));
    }
    ids.push_back(group.id);
  }
  stored_ = std::move(groups);
  return ids;
}

int64_t PieceList::distance() const {
  int64_t sum = 0;
  for (const Piece& piece : pieces_) sum += piece.distance;
  return sum;
}

Box PieceList::BoxOf(size_t index) const {
  Box box;
  for (size_t i = 0; i <= index; ++i) {
    box = {box.end, box.end + Cell{pieces_[i].rows, pieces_[i].columns}};
  }
  return box;
}

std::vector<size_t> PieceList::Edit(bool edits_from, const Changes& changes,
                                    Costs costs, int64_t age, int64_t& follow) {
  int64_t Piece::*length = edits_from ? &Piece::rows : &Piece::columns;
  const int64_t followed = std::exchange(follow, -1);
  std::vector<size_t> touched;
  size_t kept = 0;
  auto change = changes.begin();
  int64_t cut = 0;  // In the old text.
  Piece open;
  size_t first = 0;
  bool changed = false;
  for (size_t i = 0; i < pieces_.size(); ++i) {
    const Piece& piece = pieces_[i];
    open = {open.rows + piece.rows,
            open.columns + piece.columns,
            open.distance + piece.distance,
            piece.guard,
            piece.life,
            open.solve_ns + piece.solve_ns};
    cut += piece.*length;
    const bool last = i + 1 == pieces_.size();
    for (; change != changes.end() &&
           (last || change->end.from < cut - piece.guard);
         ++change) {
      open.*length += change->shift();
      open.distance += change->MaxCost(costs);
      changed = true;
    }
    if (change != changes.end() && change->begin.from <= cut + piece.guard) {
      continue;
    }
    // Neighbours that no edit touches were exact together, and stay so.
    if (!last && piece.life < age) continue;
    if (changed) touched.push_back(kept);
    if (first == i && followed == static_cast<int64_t>(i)) {
      follow = static_cast<int64_t>(kept);
    }
    pieces_[kept++] = std::exchange(open, {});
    first = i + 1;
    changed = false;
  }
  pieces_.resize(kept);
  return touched;
}

}  // namespace stemma
