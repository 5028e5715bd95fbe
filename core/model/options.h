#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>

#include "core/grammar/symbol.h"
#include "core/kernel/kernel.h"
#include "core/model/box.h"
#include "core/model/tuning.h"
#include "core/model/work.h"

namespace stemma {

class SeaweedMatrices;
class PieceMemo;
class WeightedMatrices;
class Weights;

// Every engine gives the same distance.
enum class Engine {
  kAuto,
  kWavefront,    // Wavefronts over the grammar.
  kBitParallel,  // The vector kernel over the expanded texts.
  kGuided,       // A guide and certified cuts, even where they would not pay.
  kHierarchy,    // Boundary matrices of pairs of symbols.
  // These two force a method of core/tracking, and elsewhere mean kAuto.
  kPieces,
  kFrontier,
  kIndex,  // Band matrices under weights; otherwise the same as kAuto.
};

inline bool IsAutomatic(Engine engine) {
  return engine == Engine::kAuto || engine == Engine::kPieces ||
         engine == Engine::kFrontier || engine == Engine::kIndex;
}

// No distance is larger.
inline constexpr int64_t kNoLimit = 2 * kMaxBytes;

struct DistanceOptions {
  Unit unit = Unit::kChar;
  Costs costs = Costs::kLevenshtein;
  // If set, these replace `costs`.
  const Weights* weights = nullptr;
  Engine engine = Engine::kAuto;
  VectorForm form = BestVectorForm();
  int threads = 1;

  // A larger distance is reported only as being over this.
  int64_t max = kNoLimit;
  // The caller's promise that the distance is at most this.
  int64_t known_upper = kNoLimit;

  std::optional<std::chrono::steady_clock::time_point> deadline;
  // Called now and then with the share of the work done, from one thread at a
  // time but not always the caller's.
  std::function<void(double)> progress;

  // If set, pieces are looked up here and added to it.
  PieceMemo* memo = nullptr;
  // If set, boundary matrices are kept here; otherwise they last one call.
  SeaweedMatrices* matrices = nullptr;
  WeightedMatrices* weighted_matrices = nullptr;

  Tuning tuning;

  // These options without `max` and `known_upper`, for a part of a comparison.
  DistanceOptions Unlimited() const {
    DistanceOptions options = *this;
    options.max = options.known_upper = kNoLimit;
    return options;
  }
  // The same, with unit or indel costs in place of the weights.
  DistanceOptions Unweighted(Costs edits) const {
    DistanceOptions options = Unlimited();
    options.weights = nullptr;
    options.costs = edits;
    return options;
  }
};

}  // namespace stemma
