#include "core/estimate/tree_distance.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/estimate/precision.h"

namespace stemma {
namespace {

int64_t PartsOf(int64_t whole, int64_t part) {
  return (whole + part - 1) / part;
}

int64_t NodesOfTree(int64_t letters, const SamplingTuning& tuning) {
  if (letters <= tuning.leaf_letters) return letters > 0 ? 1 : 0;
  const int64_t child = ChildLetters(letters, tuning);
  return 1 + letters / child * NodesOfTree(child, tuning) +
         NodesOfTree(letters % child, tuning);
}

class TreeWalk {
 public:
  TreeWalk(absl::Span<const uint8_t> from, absl::Span<const uint8_t> to,
           RunContext* ctx)
      : from_(from),
        to_(to),
        shifts_(std::ssize(to) - std::ssize(from)),
        leaves_(shifts_),
        ctx_(*ctx) {}

  // Of the node of `size` letters from `begin`.
  absl::StatusOr<ShiftValues> Values(int64_t begin, int64_t size,
                                     int64_t precision, uint64_t seed) {
    const SamplingTuning& tuning = ctx_.tuning().sampling;
    const int64_t letters = ChildLetters(size, tuning);
    const int64_t count = PartsOf(size, letters);
    const std::vector<KeptChild> kept =
        SampleChildren(count, letters, precision, seed);
    ShiftValues sums(shifts_);
    for (const KeptChild& child : kept) {
      const int64_t first = begin + child.index * letters;
      const int64_t own = std::min(letters, begin + size - first);
      if (own <= tuning.leaf_letters) {
        leaves_.Add(from_.subspan(first, own), &to_[first], sums);
        ++nodes_;
        continue;
      }
      ASSIGN_OR_RETURN(
          const ShiftValues values,
          Values(first, own, child.precision, SeedFor(seed, child.index)));
      AddValues(values, sums);
    }
    Recover(std::ssize(kept), count, sums);
    Relax(sums, size);
    if (count > 1) ++nodes_;
    if (size >= tuning.cell_letters) RETURN_IF_ERROR(ctx_.Tick());
    return sums;
  }

  int64_t nodes() const { return nodes_; }

 private:
  absl::Span<const uint8_t> from_;
  absl::Span<const uint8_t> to_;
  int64_t shifts_;
  LeafCounter leaves_;
  RunContext& ctx_;
  int64_t nodes_ = 0;  // That were kept.
};

}  // namespace

int64_t ChildLetters(int64_t letters, const SamplingTuning& tuning) {
  int64_t size = tuning.leaf_letters;
  while (size * tuning.degree < letters) size *= tuning.degree;
  return size;
}

// Let each node take the shift of its middle child, and each leaf the shift
// that an optimal alignment has at its middle letter. An edit then parts at
// most half of a node's children from their parent, by one step.
int64_t StretchAbove(int64_t parts, const SamplingTuning& tuning) {
  int64_t stretch = 0;
  for (; parts > 1; parts = PartsOf(parts, tuning.degree)) {
    stretch += std::min(parts, tuning.degree) / 2 * 2;
  }
  return stretch;
}

int64_t StretchWithin(int64_t letters, const SamplingTuning& tuning) {
  return std::min(letters, tuning.leaf_letters) / 2 + 1 +
         StretchAbove(PartsOf(letters, tuning.leaf_letters), tuning);
}

absl::StatusOr<ShiftValues> TreeValues(absl::Span<const uint8_t> from,
                                       absl::Span<const uint8_t> to,
                                       int64_t precision, uint64_t seed,
                                       RunContext& ctx) {
  TreeWalk walk(from, to, &ctx);
  ASSIGN_OR_RETURN(ShiftValues values,
                   walk.Values(0, std::ssize(from), precision, seed));
  ctx.Count(&SamplingWork::sample_nodes_kept, walk.nodes());
  ctx.Count(
      &SamplingWork::sample_nodes_pruned,
      NodesOfTree(std::ssize(from), ctx.tuning().sampling) - walk.nodes());
  ctx.Count(&SamplingWork::sample_values, walk.nodes() * std::ssize(values));
  return values;
}

}  // namespace stemma
