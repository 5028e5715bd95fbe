#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/model/box.h"

namespace stemma {

// Tells one set of weights from another in stored alignments. All 0 is none.
using WeightsId = std::array<uint64_t, 2>;

// Integer costs for kinds of letters. Each listed letter is a kind, counted
// from 1, and kind 0 is all the others.
struct WeightTable {
  struct Kind {
    int64_t insertion = 1;  // Above 0.
    int64_t deletion = 1;   // Above 0.
    int64_t keeping = 0;    // Of aligning a letter with itself.
    // Under scores: twice an alignment's score is the sum of this over both
    // texts, less its cost.
    int64_t potential = 0;
  };

  std::vector<uint32_t> listed;
  std::vector<Kind> kinds = {{}};
  // Between two different letters, by the old one's kind and then the new.
  std::vector<int64_t> substitutions = {1};
  // If set, the texts must hold no letter of kind 0.
  bool closed = false;
};

// A cost model, which may be asymmetric and break the triangle inequality, and
// what the engines need to know of it. No cost is negative. A letter is edited
// at most once.
class Weights {
 public:
  static constexpr int64_t kMaxListed = 2048;
  static constexpr int64_t kMaxCost = 100'000'000'000'000;

  // Cost: quadratic in the kinds.
  explicit Weights(WeightTable table, const WeightsId& id = {1, 0});

  const WeightsId& id() const { return id_; }
  size_t kinds() const { return table_.kinds.size(); }
  bool closed() const { return table_.closed; }
  uint16_t KindOf(uint32_t letter) const;
  const WeightTable::Kind& kind(size_t kind) const {
    return table_.kinds[kind];
  }

  // A substitution that costs more than a deletion and an insertion is lowered
  // to their sum plus 1, since no optimal alignment has it.
  int64_t Substitution(size_t from, size_t to) const {
    return table_.substitutions[from * kinds() + to];
  }

  // What aligning two different letters, or two equal ones, saves over a
  // deletion and an insertion; 0 if nothing.
  int64_t Gain(size_t from, size_t to) const {
    return std::max<int64_t>(
        0, kind(from).deletion + kind(to).insertion - Substitution(from, to));
  }
  int64_t KeepingGain(size_t of) const {
    return std::max<int64_t>(
        0, kind(of).deletion + kind(of).insertion - kind(of).keeping);
  }
  // The most that a letter gains with any other, in the old text or the new.
  int64_t BestGainFrom(size_t kind) const { return best_from_[kind]; }
  int64_t BestGainTo(size_t kind) const { return best_to_[kind]; }

  // More than any gain, insertion or deletion. So neighbouring cells differ by
  // less, adding a letter to a text changes a cost by less, and a backward step
  // that loses this much is on no optimal path.
  int64_t steepest() const { return steepest_; }

  int64_t least_insertion() const { return least_insertion_; }
  int64_t least_deletion() const { return least_deletion_; }
  int64_t least_gap() const {
    return std::min(least_insertion_, least_deletion_);
  }
  // May be 0 under scores.
  int64_t least_edit() const {
    return std::min(least_gap(), least_substitution_);
  }

  // Whether equal texts are at distance 0.
  bool matches_are_free() const { return matches_are_free_; }
  // Whether, beyond that, a common prefix or suffix is always best matched.
  bool matches_are_best() const { return matches_are_best_; }

  // The least that a path pays to move by `shift` diagonals.
  int64_t ShiftCost(int64_t shift) const {
    return shift > 0 ? shift * least_insertion_ : -shift * least_deletion_;
  }
  // A lower bound for a box whose Levenshtein distance is at least `edits`.
  int64_t LeastCost(const Box& box, int64_t edits) const;
  // An upper bound for any box.
  int64_t MostCost(const Box& box) const { return box.size() * steepest_; }
  // As BandOf. Requires: bound >= ShiftCost(box.shift()).
  Band BandOf(const Box& box, int64_t bound) const;

  // Whether no sum over a table of this size can overflow. The engines require
  // it.
  bool Fits(const Box& box) const;

 private:
  WeightTable table_;
  WeightsId id_;
  absl::flat_hash_map<uint32_t, uint16_t> kind_of_;
  std::array<uint16_t, 256> small_kinds_{};
  std::vector<int64_t> best_from_;
  std::vector<int64_t> best_to_;
  int64_t steepest_ = 0;
  int64_t least_insertion_ = INT64_MAX;
  int64_t least_deletion_ = INT64_MAX;
  int64_t least_substitution_ = 4 * kMaxCost;
  bool matches_are_free_ = true;
  bool matches_are_best_ = true;
};

// Under weights, each of an alignment's changes is of one sort: a deletion, an
// insertion, or as many letters substituted one for one. This appends such a
// step, joining it to the last one if they touch and are of the same sort.
void AddStep(const Box& step, Changes& steps);
void AddShiftedSteps(const Changes& local, const Cell& origin, Changes& steps);

}  // namespace stemma
