#include "core/tracking/path_costs.h"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "core/base/status.h"
#include "core/weighted/letter_sums.h"
#include "core/weighted/weighted_letters.h"

namespace stemma {
namespace {

absl::StatusOr<int64_t> PriceStep(SymbolPair& pair, const Box& step,
                                  LetterSums& sums, RunContext& ctx) {
  const Weights& weights = *ctx.weights();
  if (weights.kinds() == 1) {
    return step.shift() == 0 ? step.rows() * weights.Substitution(0, 0)
                             : weights.ShiftCost(step.shift());
  }
  if (step.shift() != 0) {
    ASSIGN_OR_RETURN(const Children sides, pair.Cut(step));
    ASSIGN_OR_RETURN(const LetterTotals totals,
                     sums.Of(step.shift() > 0 ? sides.right : sides.left));
    return step.shift() > 0 ? totals.insertion : totals.deletion;
  }
  ASSIGN_OR_RETURN(const WeightedLetters letters,
                   ExpandWeighted(pair, step, ctx));
  int64_t cost = 0;
  for (int64_t i = 0; i < step.rows(); ++i) {
    cost += letters.Pairing(letters.from[i], letters.to[i]);
  }
  return cost;
}

}  // namespace

PathCosts::PathCosts(const DistanceOptions& options)
    : weights_(options.weights), costs_(options.costs) {
  if (weights_ == nullptr) return;
  least_edit_ = least_gap_ = weights_->least_gap();
  for (size_t kind = weights_->closed() ? 1 : 0; kind < weights_->kinds();
       ++kind) {
    most_gap_ = std::max({most_gap_, weights_->kind(kind).insertion,
                          weights_->kind(kind).deletion});
  }
  JoinCheapLetters();
}

// Joins from the cheapest substitution up, as Kruskal's algorithm does, and
// stops before a group is so large that unrelated texts would match.
void PathCosts::JoinCheapLetters() {
  const size_t kinds = weights_->kinds();
  const size_t first = weights_->closed() ? 1 : 0;
  std::vector<std::tuple<int64_t, size_t, size_t>> cheap;
  for (size_t a = first; a < kinds; ++a) {
    for (size_t b = first; b < kinds; ++b) {
      const int64_t cost = weights_->Substitution(a, b);
      if ((a != b || a == 0) && cost < least_gap_) {
        cheap.emplace_back(cost, a, b);
      }
    }
  }
  std::sort(cheap.begin(), cheap.end());
  constexpr int64_t kLargestGroup = 8;
  const int64_t most = std::min(kLargestGroup, static_cast<int64_t>(kinds / 2));
  std::vector<size_t> groups(kinds);
  std::iota(groups.begin(), groups.end(), 0);
  for (const auto& [cost, a, b] : cheap) {
    const size_t kept = groups[a];
    const size_t joined = groups[b];
    if (kept == joined && a != 0) continue;
    // Kind 0 is all the letters that are not listed.
    if (a == 0 || b == 0 ||
        std::count(groups.begin(), groups.end(), kept) +
                std::count(groups.begin(), groups.end(), joined) >
            most) {
      least_edit_ = cost;
      break;
    }
    std::replace(groups.begin(), groups.end(), joined, kept);
    groups_ = groups;
  }
}

bool PathCosts::AllowsPath(const Cell& size) const {
  constexpr int64_t kMostCost = int64_t{1} << 56;
  return (weights_ == nullptr || weights_->matches_are_free()) &&
         least_edit_ > 0 && size.from > 0 && size.to > 0 &&
         size.from + size.to <= kMostCost / most_gap_;
}

void PathCosts::Fold(Letters& letters) const {
  if (groups_.empty()) return;
  std::vector<uint32_t> folded(letters.alphabet);
  std::vector<std::optional<uint32_t>> first_of_group(groups_.size());
  for (uint32_t letter = 0; letter < letters.alphabet; ++letter) {
    const size_t kind = weights_->KindOf(letters.Original(letter));
    std::optional<uint32_t>& first = first_of_group[groups_[kind]];
    if (kind == 0 || !first) first = letter;
    folded[letter] = *first;
  }
  for (std::vector<uint32_t>* side : {&letters.from, &letters.to}) {
    for (uint32_t& letter : *side) letter = folded[letter];
  }
}

absl::StatusOr<PricedChanges> PathCosts::Price(Grammar& grammar,
                                               const Children& sides,
                                               const Changes& changes,
                                               RunContext& ctx) const {
  PricedChanges priced;
  priced.reserve(changes.size());
  for (const Box& change : changes) {
    priced.push_back({change, MostCost(change)});
  }
  if (weights_ == nullptr) return priced;
  SymbolPair pair(&grammar, sides.left, sides.right, &ctx);
  LetterSums sums(&grammar, weights_, ctx.unit());
  for (PricedChange& step : priced) {
    ASSIGN_OR_RETURN(step.cost, PriceStep(pair, step.box, sums, ctx));
  }
  return priced;
}

}  // namespace stemma
