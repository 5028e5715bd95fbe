#include "core/estimate/estimate.h"

#include <array>
#include <bit>
#include <cstring>

#include "core/base/status.h"
#include "core/base/utf8.h"
#include "core/grammar/read.h"
#include "core/unit/guide.h"
#include "core/weighted/weighted_flat.h"

namespace stemma {
namespace {

// An edit removes at most one letter and adds at most one. Anchors have the
// same letters on both sides, so only the gaps are counted. Letters that share
// a counter only weaken the bound.
absl::StatusOr<int64_t> ByCounts(SymbolPair& pair, Guide guide,
                                 RunContext& ctx) {
  std::vector<int64_t> surplus(4096);
  std::vector<uint32_t> letters;
  for (const Gap& gap : guide) {
    for (const bool old : {true, false}) {
      const Box box = old ? gap.box : gap.box.Flipped();
      ASSIGN_OR_RETURN(
          const std::string text,
          ExtractUnits(pair.grammar(), old ? pair.from() : pair.to(),
                       box.begin.from, box.end.from, ctx.unit()));
      letters.clear();
      AppendLetters(text, ctx.unit(), letters);
      for (const uint32_t letter : letters) {
        surplus[letter % surplus.size()] += old ? 1 : -1;
      }
    }
  }
  std::array<int64_t, 2> sums{};
  for (const int64_t count : surplus) {
    sums[count > 0 ? 0 : 1] += std::abs(count);
  }
  return ctx.costs() == Costs::kIndel ? sums[0] + sums[1]
                                      : std::max(sums[0], sums[1]);
}

// A set that may claim grams that it lacks, which only loses a seed.
class GramSet {
 public:
  GramSet(int64_t gram_bytes, int64_t capacity)
      : gram_bytes_(gram_bytes),
        bits_(static_cast<int>(std::bit_width<uint64_t>(capacity | 63)) + 3),
        seen_(size_t{1} << bits_) {}

  void AddAll(std::string_view text) {
    for (int64_t at = 0; at + gram_bytes_ <= std::ssize(text); ++at) {
      seen_[Slot(text.data() + at)] = true;
    }
  }

  // The most grams of `text` that are not in the set and share no letter.
  int64_t CountMissing(std::string_view text, Unit unit) const {
    int64_t missing = 0;
    for (int64_t at = 0; at + gram_bytes_ <= std::ssize(text); ++at) {
      if (seen_[Slot(text.data() + at)] ||
          (unit == Unit::kChar && !StartsChar(text[at]))) {
        continue;
      }
      ++missing;
      at += gram_bytes_ - 1;
    }
    return missing;
  }

 private:
  size_t Slot(const char* gram) const {
    uint64_t word = 0;
    std::memcpy(&word, gram, gram_bytes_);
    return (word * 0x9E3779B97F4A7C15) >> (64 - bits_);
  }

  int64_t gram_bytes_;
  int bits_;
  std::vector<bool> seen_;
};

// A gram of a gap that the other text lacks, anywhere in the band, needs an
// edit. Gaps whose bands overlap are taken together.
absl::StatusOr<int64_t> BySeeds(SymbolPair& pair, Guide guide, int64_t upper,
                                RunContext& ctx) {
  const Unit unit = ctx.unit();
  const Box all = pair.whole();
  const Band band = BandOf(all, upper);
  // Short grams are more, but in a wide band few of them are missing.
  const int64_t gram = std::min<int64_t>(
      ctx.tuning().guide.seed_bytes,
      1 + static_cast<int>(std::bit_width<uint64_t>(band.width())) / 3);
  int64_t budget = 16 * (upper + 1024);
  int64_t seeds = 0;
  for (size_t first = 0, next = 1; first < guide.size(); first = next++) {
    while (next < guide.size() &&
           guide[next].box.begin.from - guide[next - 1].box.end.from <
               band.width()) {
      ++next;
    }
    const Box rows = BoxOf(guide.subspan(first, next - first));
    const int64_t begin =
        std::clamp<int64_t>(rows.begin.from + band.low, 0, all.columns());
    const int64_t end =
        std::clamp(rows.end.from + band.high, begin, all.columns());
    if (end - begin > std::min(budget, ctx.tuning().max_letters)) continue;
    budget -= end - begin;
    ASSIGN_OR_RETURN(const std::string other,
                     ExtractUnits(pair.grammar(), pair.to(), begin, end, unit));
    GramSet grams(gram, std::ssize(other));
    grams.AddAll(other);
    ctx.Count(&CommonWork::bytes_hashed, std::ssize(other));
    for (const Gap& gap : guide.subspan(first, next - first)) {
      ASSIGN_OR_RETURN(
          const std::string own,
          ExtractUnits(pair.grammar(), pair.from(), gap.box.begin.from,
                       gap.box.end.from, unit));
      seeds += grams.CountMissing(own, unit);
    }
  }
  return seeds;
}

// Raises `bounds.lower`, under unit or indel costs. A bound that cannot help is
// not tried.
absl::Status RaiseLowerBound(SymbolPair& pair, Guide guide, RunContext& ctx,
                             Bounds& bounds) {
  int64_t letters = 0;
  for (const Gap& gap : guide) letters += gap.box.size();
  // Where one text has grown by most of the distance, neither adds much.
  if (3 * bounds.lower >= 2 * bounds.upper ||
      letters > ctx.tuning().max_letters) {
    return absl::OkStatus();
  }
  ASSIGN_OR_RETURN(const int64_t counted, ByCounts(pair, guide, ctx));
  bounds.lower = std::max(bounds.lower, counted);
  if (2 * bounds.lower >= bounds.upper) return absl::OkStatus();
  ASSIGN_OR_RETURN(const int64_t seeds,
                   BySeeds(pair, guide, bounds.upper, ctx));
  bounds.lower = std::max(bounds.lower, seeds);
  return ctx.Tick();
}

// What the gap's alignment costs at most, or better if it is quick to solve.
absl::StatusOr<int64_t> WeightedCost(SymbolPair& pair, const Gap& gap,
                                     RunContext& ctx) {
  const Weights& weights = *ctx.weights();
  const Box& box = gap.box;
  int64_t most = gap.cost * (weights.steepest() - 1);
  if (weights.kinds() == 1) {
    const int64_t both = weights.least_insertion() + weights.least_deletion();
    const int64_t two_edits =
        std::max(both, 2 * std::min(both, weights.Substitution(0, 0)));
    most = weights.ShiftCost(box.shift()) +
           (gap.cost - box.MinCost()) * two_edits / 2;
  } else {
    // A substitution may have to be a deletion and an insertion.
    most += (gap.cost - box.MinCost()) * (weights.steepest() - 1);
  }
  if (!pair.CanExpand(box) ||
      box.rows() * box.columns() > ctx.tuning().guide.exact_gap_cells) {
    return most;
  }
  ASSIGN_OR_RETURN(const WeightedLetters letters,
                   ExpandWeighted(pair, box, ctx));
  ASSIGN_OR_RETURN(const std::optional<int64_t> cost,
                   WeightedFlatDistance(letters, letters.whole(), most,
                                        /*close=*/true, ctx, nullptr));
  return cost.value_or(most);
}

// Among many gaps, those that could save least are not aligned: as many as
// could together save a twentieth of the distance.
int64_t LeastSaving(Guide gaps, int64_t lower) {
  constexpr size_t kFewGaps = 64;
  if (gaps.size() <= kFewGaps) return 0;
  std::vector<int64_t> savings;
  for (const Gap& gap : gaps) savings.push_back(gap.cost - gap.box.MinCost());
  std::sort(savings.begin(), savings.end());
  int64_t spare = lower / 20;
  for (const int64_t saving : savings) {
    if ((spare -= saving) < 0) return saving;
  }
  return kNoLimit;
}

// Fills in a guide, and the bounds that it and the lengths give.
absl::Status FindGuide(SymbolPair& pair, RunContext& ctx,
                       std::vector<Gap>& gaps, Bounds& bounds) {
  ASSIGN_OR_RETURN(const Box box, pair.Trim());
  bounds = LengthBounds(box, ctx.options());
  gaps = {{box, bounds.upper}};
  if (bounds.lower == bounds.upper) return absl::OkStatus();
  ASSIGN_OR_RETURN(const Box bytes, pair.InBytes(box));
  ASSIGN_OR_RETURN(const std::vector<Match> shared,
                   SharedAnchors(pair, bytes, ctx.tuning().guide.shared_steps));
  // A guide that need not prove anything can be rougher.
  DistanceOptions options = ctx.options();
  RunContext rough(&options);
  options.tuning.guide.hashed_blocks *= 32;
  // No exact pass follows to correct a wrong anchor, so detours are looked for.
  options.tuning.guide.detour_letters = 16;
  ASSIGN_OR_RETURN(gaps, FindGaps(pair, bytes, shared, rough));
  options.tuning.guide.least_gap_saving = LeastSaving(gaps, bounds.lower);
  if (options.tuning.guide.least_gap_saving > 0) {
    options.tuning.guide.gap_aspect = 8;
  }
  RETURN_IF_ERROR(PriceGaps(pair, gaps, rough));
  ctx.work() += rough.work();
  bounds.upper = std::min(bounds.upper, CostOf(gaps));
  if (gaps.size() == 1 && gaps[0].exact) bounds.lower = bounds.upper;
  return absl::OkStatus();
}

absl::Status EstimateEdits(SymbolPair& pair, RunContext& ctx,
                           std::vector<Gap>& gaps, Bounds& bounds) {
  RETURN_IF_ERROR(FindGuide(pair, ctx, gaps, bounds));
  return RaiseLowerBound(pair, gaps, ctx, bounds);
}

absl::Status Estimated(Grammar& grammar, const Symbol& from, const Symbol& to,
                       RunContext& ctx, Bounds& bounds) {
  const Weights* weights = ctx.weights();
  SymbolPair pair(&grammar, from, to, &ctx);
  std::vector<Gap> gaps;
  bounds = LengthBounds(pair.whole(), ctx.options());
  if (weights == nullptr) return EstimateEdits(pair, ctx, gaps, bounds);

  const DistanceOptions options = ctx.options().Unweighted(Costs::kLevenshtein);
  RunContext counting(&options);
  Bounds edits;
  RETURN_IF_ERROR(EstimateEdits(pair, counting, gaps, edits));
  ctx.work() += counting.work();
  bounds.lower = weights->LeastCost(pair.whole(), edits.lower);
  if (!weights->matches_are_free()) return absl::OkStatus();
  int64_t upper = 0;
  for (const Gap& gap : gaps) {
    ASSIGN_OR_RETURN(const int64_t cost, WeightedCost(pair, gap, ctx));
    upper += cost;
  }
  bounds.upper = std::min(bounds.upper, upper);
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<int64_t> GuideCost(Grammar& grammar, const Symbol& from,
                                  const Symbol& to,
                                  const DistanceOptions& options) {
  RunContext ctx(&options);
  SymbolPair pair(&grammar, from, to, &ctx);
  std::vector<Gap> gaps;
  Bounds bounds;
  RETURN_IF_ERROR(FindGuide(pair, ctx, gaps, bounds));
  return bounds.upper;
}

absl::StatusOr<Estimate> EstimateDistance(Grammar& grammar, const Symbol& from,
                                          const Symbol& to,
                                          const DistanceOptions& options) {
  RETURN_IF_ERROR(CheckSupported(options.form));
  const DistanceOptions unlimited = options.Unlimited();
  const int64_t rules_before = grammar.rules_read();
  RunContext ctx(&unlimited);
  Estimate estimate;
  const absl::Status status =
      Estimated(grammar, from, to, ctx, estimate.bounds);
  if (absl::IsDeadlineExceeded(status)) return TimeRanOut(estimate.bounds);
  RETURN_IF_ERROR(status);
  estimate.work = ctx.work();
  estimate.work.guide_cost = estimate.bounds.upper;
  estimate.work.rules_read = grammar.rules_read() - rules_before;
  return estimate;
}

}  // namespace stemma
