#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/tracking/records.h"

namespace stemma {

// The pieces of a pair's table, in order, stored in groups so that a new
// version shares all but the groups that it changes.
class PieceList {
 public:
  PieceList() = default;
  explicit PieceList(std::vector<Piece> pieces) : pieces_(std::move(pieces)) {}

  // Nothing if a group is no longer stored.
  static absl::StatusOr<std::optional<PieceList>> Load(
      TrackingStore& store, const std::vector<PartId>& ids);
  absl::StatusOr<std::vector<PartId>> Save(TrackingStore& store,
                                           int64_t group_size);

  size_t size() const { return pieces_.size(); }
  Piece& operator[](size_t index) { return pieces_[index]; }
  const std::vector<Piece>& pieces() const { return pieces_; }
  int64_t distance() const;
  // Cost: linear in `index`.
  Box BoxOf(size_t index) const;

  // Follows an alignment from the old text of one side to its new text. Cuts
  // that a change comes near are dropped, and so are those that do not last to
  // `age`. Returns the changed pieces, whose distances are now only upper
  // bounds, and under weights not even that. Renumbers `follow`, or makes it -1
  // if that piece has joined another.
  std::vector<size_t> Edit(bool edits_from, const Changes& changes, Costs costs,
                           int64_t age, int64_t& follow);

 private:
  struct Group {
    PartId id;
    std::vector<Piece> pieces;
  };

  std::vector<Piece> pieces_;
  std::vector<Group> stored_;
};

}  // namespace stemma
