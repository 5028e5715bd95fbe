// Results that are kept between commands. All are derived from the grammar, so
// any record may vanish at any time, and only speed is lost.
#pragma once

#include <cstdint>

#include "core/grammar/grammar.h"
#include "core/model/options.h"
#include "core/model/weights.h"

namespace stemma {

// Two symbols under one cost model.
struct PairKey {
  Symbol from;
  Symbol to;
  Costs costs = Costs::kLevenshtein;
  Unit unit = Unit::kChar;
  WeightsId weights = {};
  // Whether the sides were exchanged, which matters under asymmetric weights.
  bool flipped = false;

  static PairKey Of(const Symbol& from, const Symbol& to,
                    const DistanceOptions& options) {
    return {from, to, options.costs, options.unit,
            options.weights == nullptr ? WeightsId() : options.weights->id()};
  }

  bool storable() const {
    return !Grammar::IsDraft(from) && !Grammar::IsDraft(to);
  }
  bool weighted() const { return (weights[0] | weights[1]) != 0; }
  PairKey Flipped() const {
    return {to, from, costs, unit, weights, weighted() && !flipped};
  }
  Box box() const { return {{}, {from.size.In(unit), to.size.In(unit)}}; }

  friend bool operator==(const PairKey&, const PairKey&) = default;
  template <typename Hash>
  friend Hash AbslHashValue(Hash hash, const PairKey& key) {
    return Hash::combine(std::move(hash), key.from, key.to, key.costs, key.unit,
                         key.weights[0]);
  }
};

// Names a record that several alignments can share. 0 is "not stored".
using PartId = uint64_t;

// The base of each subsystem's store. Keys hold no draft symbols. Errors are
// the database's. A store may ignore any Save. Not thread-safe.
class DerivedStore {
 public:
  virtual ~DerivedStore() = default;

  // Whether every lookup would find nothing.
  virtual bool empty() const = 0;
};

}  // namespace stemma
