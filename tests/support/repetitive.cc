#include "tests/support/repetitive.h"

#include <set>
#include <stdexcept>

#include "core/grammar/build.h"
#include "core/weighted/band_distance.h"

namespace stemma {
namespace {

template <typename T>
T ValueOrThrow(absl::StatusOr<T> result) {
  if (!result.ok()) throw std::runtime_error(result.status().ToString());
  return *std::move(result);
}

Symbol FibonacciText(Grammar& grammar, int64_t length) {
  std::string shorter = "a";
  std::string longer = "ab";
  while (std::ssize(longer) + std::ssize(shorter) <= grammar.leaf_bytes()) {
    shorter.insert(0, longer);
    std::swap(shorter, longer);
  }
  Symbol last = grammar.Spell(shorter);
  Symbol word = grammar.Spell(longer);
  while (word.size.bytes < length) {
    last = std::exchange(word, ValueOrThrow(Merge(grammar, word, last)));
  }
  return ValueOrThrow(Substring(grammar, word, 0, length));
}

}  // namespace

Symbol RepetitiveText(Grammar& grammar, Repetition repetition, int64_t length) {
  if (repetition == Repetition::kFibonacci) {
    return FibonacciText(grammar, length);
  }
  if (repetition == Repetition::kTyped) {
    return grammar.Spell(Repeat("abcab", length / 5 + 1).substr(0, length));
  }
  const std::string block = repetition == Repetition::kPeriodic
                                ? "abcab"
                                : Utf8(Random(1).Text(U"abc", 5000));
  return ValueOrThrow(
      Power(grammar, grammar.Spell(block), length, Unit::kByte));
}

WeightTable CostsByLetter(int64_t least) {
  Random random(2);
  const auto cost = [&] { return random.Between(least, 2 * least); };
  WeightTable table{{'a', 'b', 'c', 'x'}, {{least, least}}, {}};
  while (table.kinds.size() < 5) table.kinds.push_back({cost(), cost()});
  while (table.substitutions.size() < 25) table.substitutions.push_back(cost());
  return table;
}

EditedTexts EditBoth(Grammar& grammar, const Symbol& text, int64_t edits,
                     Random& random, int64_t most_letters) {
  std::set<int64_t> places;
  while (std::ssize(places) < edits) {
    places.insert(4 * random.Between(0, text.size.bytes / 4 - 1));
  }
  std::array<std::vector<Replacement>, 2> replacements;
  Changes changes;
  Cell growth;
  for (const int64_t place : places) {
    const int64_t removed = random.Between(0, 2);
    const int64_t added = random.Between(1, most_letters);
    const bool in_from = random.OneIn(2);
    replacements[in_from ? 0 : 1].push_back(
        {place, place + removed, grammar.Spell(std::string(added, 'x'))});
    const Cell begin = growth + Cell{place, place};
    (in_from ? growth.from : growth.to) += added - removed;
    changes.push_back({begin, growth + Cell{place + removed, place + removed}});
  }
  return {ValueOrThrow(Splice(grammar, text, replacements[0])),
          ValueOrThrow(Splice(grammar, text, replacements[1])), changes};
}

BandResult SolveByBands(Grammar& grammar, const EditedTexts& texts,
                        const DistanceOptions& options,
                        std::vector<Segment>* segments) {
  RunContext ctx(&options);
  SymbolPair pair(&grammar, texts.from, texts.to, &ctx);
  LetterSums sums(&grammar, options.weights, options.unit);
  const std::vector<Gap> gaps =
      ValueOrThrow(WeightedGuide(pair, texts.changes, sums, ctx));
  WeightedMatrices own(nullptr);
  WeightedMatrices* lent = options.weighted_matrices;
  const std::optional<int64_t> distance = ValueOrThrow(
      BandMatrixDistance(pair, {pair.whole(), gaps}, CostOf(gaps),
                         lent != nullptr ? *lent : own, ctx, segments));
  return {distance, ctx.work()};
}

}  // namespace stemma
