// The band matrices of a pair, multiplied up a persistent balanced tree, so
// that an edit of either text rebuilds one path (Gorbachev and Kociumaka,
// Lemma 8.5).
//
// A leaf holds a few stretches, and each stretch has a band of its own. Cells
// outside it count as matches, which makes the result a lower bound, and the
// distance itself if every band covers BandCosts::Needed. So bands can drift
// with the text, and be widened a few leaves at a time.
//
// The largest nodes have no matrix: pushing a vector through several of their
// descendants is quicker than one product.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/monge/permutation.h"
#include "core/tracking/band_costs.h"
#include "core/tracking/records.h"
#include "core/tracking/stretch_reader.h"

namespace stemma {

// One update of a tree. Nodes never change, so the old root stays whole. Parts
// that the store has lost are made again from the texts.
// Errors: those of the store and of the reader. Not thread-safe.
class BandTree {
 public:
  // A tree of which nothing is known yet. Requires: rows > 0.
  static BandLink New(int64_t rows, const Band& band);

  // `store` may be null. The pointers must outlive this.
  BandTree(BandLink root, const BandCosts* costs, TrackingStore* store,
           RunContext* ctx)
      : root_(std::move(root)), costs_(*costs), store_(store), ctx_(*ctx) {}

  // Has no node once the row text is empty.
  const BandLink& root() const { return root_; }

  // Follows the changes of the row text and of the column text, without reading
  // either. Cost: O(log leaves) for each.
  absl::Status Follow(const Changes& of_rows, const Changes& of_columns);

  // Gives `band` to the first `count` leaves that do not cover `least`, or that
  // reach far beyond `band`.
  absl::Status Rebase(const Band& band, const Band& least, int64_t count);

  // Surveys new stretches, and then makes the missing matrices. Both return
  // whether they got there before the work in the context passed `most_ns`; a
  // later call goes on. Complete does both.
  absl::StatusOr<bool> Survey(StretchReader& reader, double most_ns);
  absl::StatusOr<bool> Complete(StretchReader& reader, double most_ns);

  // The cost of reaching the last row on diagonal `shift`.
  // Requires: Complete, and bands that cover diagonals 0 and `shift`.
  absl::StatusOr<int64_t> Distance(int64_t shift);
  // The same path, as its box in each leaf where it costs something. Nothing if
  // the store has lost a part of the tree.
  // Requires: also that the bands cover BandCosts::Needed.
  // Cost: the band's width for each node.
  absl::StatusOr<std::optional<std::vector<Segment>>> Trace(int64_t shift);

 private:
  using MaybeLink = absl::StatusOr<BandLink>;
  using Visit = absl::FunctionRef<MaybeLink(int64_t row, const Stretches&)>;
  using Filter = absl::FunctionRef<bool(int64_t row, BandLink&)>;

  // The children or the stretches, on the same diagonals as `link`.
  absl::StatusOr<BandContents> Open(const BandLink& link);
  absl::StatusOr<bool> HasMatrix(const BandNode& node);

  int64_t WorkOf(const Stretch& stretch) const;
  BandLink Leaf(Stretches stretches) const;
  // Leaves of about equal work, under a balanced tree.
  BandLink Group(const Stretches& stretches) const;
  MaybeLink Join(const BandLink& left, const BandLink& right);
  // `tall` comes on `side` of `other`.
  MaybeLink JoinToTaller(const BandLink& tall, const BandLink& other,
                         size_t side);
  // Replaces each leaf that `enters` leads to. That may also shift a subtree
  // that it passes by.
  MaybeLink Rewrite(BandLink link, int64_t row, Filter enters, Visit visit);

  MaybeLink Multiply(const BandLink& link, int64_t row, StretchReader& reader,
                     double most_ns);
  MaybeLink CombLeaf(Stretches stretches, int64_t row, StretchReader& reader);
  // The node's matrix, over all the lanes of `outer`.
  Permutation Unpack(const BandLink& link, const Band& outer) const;

  // A row of costs, as a bit for each seaweed of the root: whether the cost
  // rises there, or falls.
  using Rises = std::vector<uint64_t>;
  int64_t SeaweedsBelow(int64_t diagonal) const;
  Rises FirstRow() const;
  // These give NotFound for a leaf without a matrix.
  absl::Status Push(const BandLink& link, Rises& rises);
  // Appends the boxes of the path that ends at `end`, last first, and moves
  // `end` to the subtree's first row, whose costs are `rises`.
  absl::Status TraceBack(const BandLink& link, const Rises& rises, Cell& end,
                         std::vector<Segment>& segments);
  Segment CrossLeaf(const BandLink& leaf, const Rises& rises, const Cell& end);

  BandLink root_;
  const BandCosts& costs_;
  TrackingStore* store_;
  RunContext& ctx_;
  bool unfinished_ = false;  // Whether Multiply has left a matrix out.
};

// Stores the nodes and matrices that have no id yet.
absl::Status SaveBandTree(const BandNode& node, TrackingStore& store);

}  // namespace stemma
