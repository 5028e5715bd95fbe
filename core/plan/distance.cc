#include "core/plan/distance.h"

#include <array>
#include <limits>
#include <string>
#include <vector>

#include "core/base/status.h"
#include "core/grammar/read.h"
#include "core/plan/pieces.h"
#include "core/plan/weighted_distance.h"
#include "core/unit/byte_wavefront.h"
#include "core/unit/cuts.h"
#include "core/unit/guide.h"
#include "core/unit/tiling.h"
#include "core/unit/wavefront.h"

namespace stemma {
namespace {

// Decides how one comparison is split up, from cheap steps to dear ones.
class Planner {
 public:
  Planner(Grammar& grammar, const Symbol& from, const Symbol& to,
          RunContext& ctx, Bounds& bounds, Changes* changes)
      : pair_(&grammar, from, to, &ctx),
        ctx_(ctx),
        limit_(std::min(ctx.options().max, ctx.options().known_upper)),
        changes_(changes),
        bounds_(bounds) {}

  absl::Status Run() {
    bounds_ = LengthBounds(pair_.whole(), ctx_.options());
    if (bounds_.lower > limit_) return absl::OkStatus();
    RETURN_IF_ERROR(ctx_.Tick());
    if (const Box all = pair_.whole();
        all.size() <= ctx_.tuning().plan.small_letters &&
        ByteWavefrontFits(all)) {
      ASSIGN_OR_RETURN(const bool answered,
                       Probe(all, 2 * all.size(), /*on_bytes=*/true));
      if (answered) return absl::OkStatus();
    }
    ASSIGN_OR_RETURN(const Box box, pair_.Trim());
    bounds_.upper = box.MaxCost(ctx_.costs());
    std::vector<Gap> gaps = {{box, bounds_.upper, false}};
    if (WantsGuide(box)) {
      ASSIGN_OR_RETURN(const Box bytes, pair_.InBytes(box));
      ASSIGN_OR_RETURN(const std::vector<Match> shared,
                       SharedAnchors(pair_, bytes, ctx_));
      ASSIGN_OR_RETURN(const bool answered,
                       ProbeBeforeGuide(box, bytes, shared));
      if (answered) return absl::OkStatus();
      ASSIGN_OR_RETURN(gaps, FindGaps(pair_, bytes, shared, ctx_));
    }
    if (gaps.size() > 1) {
      RETURN_IF_ERROR(PriceGaps(pair_, gaps, ctx_));
      ctx_.work().guide_cost = CostOf(gaps);
      bounds_.upper = std::min(bounds_.upper, CostOf(gaps));
    }
    RETURN_IF_ERROR(Divide(gaps));
    ASSIGN_OR_RETURN(const bool tiled, TryHierarchy(box));
    if (tiled) return absl::OkStatus();
    return SolvePieces(pair_, pieces_, limit_, ctx_, bounds_, changes_);
  }

 private:
  bool forced() const { return ctx_.engine() == Engine::kGuided; }

  bool automatic() const { return IsAutomatic(ctx_.engine()); }

  bool WantsGuide(const Box& box) const {
    if (box.rows() == 0 || box.columns() == 0) return false;
    return forced() ||
           (automatic() && box.size() > ctx_.tuning().plan.small_letters);
  }

  // Whether each byte is a letter, and both texts are short enough to copy out.
  bool ByteWavefrontFits(const Box& bytes) const {
    return automatic() && bytes.size() <= ctx_.tuning().max_letters &&
           pair_.whole().end ==
               Cell{pair_.from().size.bytes, pair_.to().size.bytes};
  }

  // The bytes of one side, copied to `copy` unless they lie in one leaf.
  absl::StatusOr<std::string_view> View(const Symbol& root, int64_t begin,
                                        int64_t end, std::string& copy) {
    if (root.is_leaf() && begin < end) {
      return pair_.grammar().Text(root.id + begin, end - begin);
    }
    ASSIGN_OR_RETURN(copy, Extract(pair_.grammar(), root, begin, end));
    return copy;
  }

  // Runs wavefronts for about `cells`, and returns whether that settled it.
  absl::StatusOr<bool> Probe(const Box& box, int64_t cells, bool on_bytes) {
    std::optional<int64_t> distance;
    if (on_bytes) {
      // Copying one side could invalidate a view of the other, so a view comes
      // last.
      std::array<std::string, 2> copies;
      std::array<std::string_view, 2> texts;
      const bool from_last = pair_.from().is_leaf();
      for (const bool from : {!from_last, from_last}) {
        ASSIGN_OR_RETURN(
            texts[from ? 0 : 1],
            from ? View(pair_.from(), box.begin.from, box.end.from, copies[0])
                 : View(pair_.to(), box.begin.to, box.end.to, copies[1]));
      }
      const ByteWavefront result =
          TryByteWavefront(texts[0], texts[1], ctx_.costs(), limit_, cells);
      ctx_.work().wavefront_cells += result.cells;
      bounds_.lower = result.lower;
      distance = result.distance;
    } else {
      const int64_t reach =
          std::min(limit_, WavefrontReach(box, static_cast<double>(cells)));
      ASSIGN_OR_RETURN(distance, WavefrontDistance(pair_, box, reach, ctx_));
      bounds_.lower = std::max(bounds_.lower, reach + 1);
    }
    if (!distance) return bounds_.lower > limit_;
    bounds_ = {*distance, *distance};
    ++ctx_.work().pieces_by_wavefront;
    if (changes_ != nullptr) {
      RETURN_IF_ERROR(WavefrontAlign(pair_, box, *distance, ctx_, *changes_));
    }
    return true;
  }

  // A guide takes time in proportion to the text that is not shared. Wavefronts
  // get a part of that first: they win if the distance or the limit is small,
  // and are the only hope for enormous periodic texts.
  absl::StatusOr<bool> ProbeBeforeGuide(const Box& box, const Box& bytes,
                                        const std::vector<Match>& shared) {
    if (forced()) return false;
    int64_t unshared = std::min(bytes.rows(), bytes.columns());
    for (const Match& match : shared) unshared -= match.length;
    const int64_t most = ctx_.tuning().max_wavefront_cells / 16;
    if (unshared > bytes.size() / 8 && ByteWavefrontFits(bytes)) {
      return Probe(box, std::min(4 * unshared, most), /*on_bytes=*/true);
    }
    return Probe(box, std::min(unshared / 8, most), /*on_bytes=*/false);
  }

  // Text that repeats has few distinct pairs of symbols, and their matrices can
  // beat a sweep. Returns whether they did.
  absl::StatusOr<bool> TryHierarchy(const Box& trimmed) {
    const int64_t bound = std::min(bounds_.upper, limit_);
    double budget_ns = std::numeric_limits<double>::infinity();
    // Whole versions are stored symbols, whose matrices last.
    Box box = pair_.whole();
    if (ctx_.engine() != Engine::kHierarchy) {
      budget_ns = 0;
      for (const Guide& piece : pieces_) {
        budget_ns += SolveNanoseconds(piece, limit_, ctx_);
      }
      budget_ns /= ctx_.options().threads;
      if (!automatic() || budget_ns < ctx_.tuning().plan.hierarchy_worth_ns) {
        return false;
      }
      if (2 * trimmed.size() < box.size()) box = trimmed;
    }
    if (trimmed.rows() == 0 || trimmed.columns() == 0) return false;
    ASSIGN_OR_RETURN(const auto symbols, pair_.Cut(box));
    Changes local;
    ASSIGN_OR_RETURN(
        const std::optional<int64_t> distance,
        TiledDistance(pair_.grammar(), symbols.left, symbols.right, bound,
                      budget_ns, ctx_, changes_ == nullptr ? nullptr : &local));
    if (!distance) return false;
    bounds_ = *distance > bound ? Bounds{bound + 1, bounds_.upper}
                                : Bounds{*distance, *distance};
    if (changes_ != nullptr) AddShifted(local, box.begin, *changes_);
    return true;
  }

  // Adds `guide` to the pieces, cut up as far as pays.
  absl::Status Divide(Guide guide) {
    const Box box = BoxOf(guide);
    const int64_t upper = CostOf(guide);
    const int64_t bound = std::min(upper, limit_);
    if (guide.size() == 1 || bound <= box.MinCost()) {
      pieces_.push_back(guide);
      return absl::OkStatus();
    }
    const double direct_ns = SolveNanoseconds(guide, limit_, ctx_);
    auto max_bytes = static_cast<double>(ctx_.tuning().max_letters);
    if (!forced()) {
      max_bytes =
          CutNanoseconds(guide, bound, ctx_) < direct_ns
              ? std::min(max_bytes, direct_ns / ctx_.tuning().ns.seed_byte)
              : 0;
    }
    ASSIGN_OR_RETURN(
        const std::vector<Guide> parts,
        CutGuide(pair_, guide, bound, static_cast<int64_t>(max_bytes), ctx_));
    for (const Guide& part : parts) {
      // Only a much narrower band turns up many more seeds.
      if (CostOf(part) < bound - bound / 2 && part.size() < guide.size()) {
        RETURN_IF_ERROR(Divide(part));
      } else {
        pieces_.push_back(part);
      }
    }
    return absl::OkStatus();
  }

  SymbolPair pair_;
  RunContext& ctx_;
  const int64_t limit_;
  Changes* changes_;
  Bounds& bounds_;
  std::vector<Guide> pieces_;
};

absl::StatusOr<Comparison> Compare(Grammar& grammar, const Symbol& from,
                                   const Symbol& to,
                                   const DistanceOptions& options, bool align) {
  RETURN_IF_ERROR(CheckSupported(options.form));
  const int64_t rules_before = grammar.rules_read();
  RunContext ctx(&options);
  Comparison result;
  Changes* changes = align ? &result.changes : nullptr;
  Bounds bounds;
  const absl::Status status =
      options.weights == nullptr
          ? Planner(grammar, from, to, ctx, bounds, changes).Run()
          : CompareWeighted(grammar, from, to, ctx, bounds, changes);
  if (absl::IsDeadlineExceeded(status)) {
    return TimeRanOut(bounds);
  }
  RETURN_IF_ERROR(status);
  if (bounds.lower <= options.max) {
    if (bounds.lower != bounds.upper) {
      return kInternal("a promised bound was false");
    }
    result.distance = bounds.lower;
  }
  result.work = ctx.work();
  result.work.rules_read = grammar.rules_read() - rules_before;
  return result;
}

}  // namespace

absl::StatusOr<Comparison> Distance(Grammar& grammar, const Symbol& from,
                                    const Symbol& to,
                                    const DistanceOptions& options) {
  return Compare(grammar, from, to, options, /*align=*/false);
}

absl::StatusOr<Comparison> Align(Grammar& grammar, const Symbol& from,
                                 const Symbol& to,
                                 const DistanceOptions& options) {
  return Compare(grammar, from, to, options, /*align=*/true);
}

}  // namespace stemma
