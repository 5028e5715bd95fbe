// Generated pairs on which a planner can go wrong: text that repeats in several
// ways, at any length, with few edits or many, under each kind of cost.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/grammar/grammar.h"
#include "core/model/options.h"
#include "core/model/weights.h"

namespace stemma {

enum class GridText {
  kPeriod2,
  kPeriod5,  // "abcab".
  kPeriod80,
  kPeriod1000,
  kBlocks,  // A few passages, pasted again and again in no order.
  kFibonacci,
  kLog,  // Beyond a megabyte, these two are pasted.
  kTable,
};

inline constexpr std::array kGridTexts = {
    GridText::kPeriod2,    GridText::kPeriod5, GridText::kPeriod80,
    GridText::kPeriod1000, GridText::kBlocks,  GridText::kFibonacci,
    GridText::kLog,        GridText::kTable};

enum class GridCosts {
  kUnit,
  kIndel,
  kSmall,       // 2,2,3.
  kHundredths,  // 1.01,0.99,1.37.
  kByLetter,    // A table, in which insertions and deletions vary too.
};

inline constexpr std::array kGridCosts = {
    GridCosts::kUnit, GridCosts::kIndel, GridCosts::kSmall,
    GridCosts::kHundredths, GridCosts::kByLetter};

struct GridCase {
  GridText text = GridText::kPeriod5;
  int64_t letters = 0;
  int64_t edits = 0;
  // Substitutions of "x" at even intervals, or else replacements of 0 to 2
  // letters by "x" at random places.
  bool even = false;
  // The texts were written out apart, so that they share no symbol.
  bool apart = false;
  GridCosts costs = GridCosts::kUnit;
  uint64_t seed = 1;

  std::string Name() const;
};

// The two texts, as lasting symbols.
Children MakePair(Grammar& grammar, const GridCase& pair);

// The options for those costs. Their weights last for ever.
DistanceOptions OptionsFor(GridCosts costs);

// The engines that can be forced under those costs.
std::vector<std::pair<std::string, Engine>> ForcedEngines(GridCosts costs);

}  // namespace stemma
