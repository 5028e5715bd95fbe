#include "core/model/weights.h"

#include "core/grammar/symbol.h"

namespace stemma {

Weights::Weights(WeightTable table, const WeightsId& id)
    : table_(std::move(table)),
      id_(id),
      best_from_(kinds()),
      best_to_(kinds()) {
  for (size_t i = 0; i < table_.listed.size(); ++i) {
    const uint32_t letter = table_.listed[i];
    (letter < small_kinds_.size() ? small_kinds_[letter] : kind_of_[letter]) =
        static_cast<uint16_t>(i + 1);
  }
  const size_t first = closed() ? 1 : 0;
  for (size_t from = first; from < kinds(); ++from) {
    for (size_t to = first; to < kinds(); ++to) {
      if (from == to && from != 0) continue;
      int64_t& cost = table_.substitutions[from * kinds() + to];
      cost = std::min(cost, kind(from).deletion + kind(to).insertion + 1);
      least_substitution_ = std::min(least_substitution_, cost);
      best_from_[from] = std::max(best_from_[from], Gain(from, to));
      best_to_[to] = std::max(best_to_[to], Gain(from, to));
    }
  }
  for (size_t k = first; k < kinds(); ++k) {
    matches_are_free_ &= kind(k).keeping == 0;
    matches_are_best_ &= matches_are_free_ &&
                         KeepingGain(k) >= std::max(best_from_[k], best_to_[k]);
    best_from_[k] = std::max(best_from_[k], KeepingGain(k));
    best_to_[k] = std::max(best_to_[k], KeepingGain(k));
    least_insertion_ = std::min(least_insertion_, kind(k).insertion);
    least_deletion_ = std::min(least_deletion_, kind(k).deletion);
    steepest_ =
        std::max({steepest_, best_from_[k], kind(k).insertion, kind(k).deletion,
                  kind(k).insertion - kind(k).potential});
  }
  ++steepest_;
}

uint16_t Weights::KindOf(uint32_t letter) const {
  if (letter < small_kinds_.size()) return small_kinds_[letter];
  const auto found = kind_of_.find(letter);
  return found == kind_of_.end() ? 0 : found->second;
}

int64_t Weights::LeastCost(const Box& box, int64_t edits) const {
  const int64_t two_edits =
      std::min(2 * least_substitution_, least_insertion_ + least_deletion_);
  return ShiftCost(box.shift()) +
         (std::max<int64_t>(0, edits - box.MinCost()) * two_edits + 1) / 2;
}

Band Weights::BandOf(const Box& box, int64_t bound) const {
  const int64_t slack =
      (bound - ShiftCost(box.shift())) / (least_insertion_ + least_deletion_);
  return {std::max(-box.rows(), std::min<int64_t>(0, box.shift()) - slack),
          std::min(box.columns(), std::max<int64_t>(0, box.shift()) + slack)};
}

bool Weights::Fits(const Box& box) const {
  // Matrices and stripes reach a little beyond the texts.
  constexpr int64_t kMargin = 2048;
  return box.size() + kMargin <= kMaxBytes / steepest_;
}

void AddStep(const Box& step, Changes& steps) {
  if (step.size() == 0) return;
  if (!steps.empty() && steps.back().end == step.begin &&
      (steps.back().rows() == 0) == (step.rows() == 0) &&
      (steps.back().columns() == 0) == (step.columns() == 0)) {
    steps.back().end = step.end;
  } else {
    steps.push_back(step);
  }
}

void AddShiftedSteps(const Changes& local, const Cell& origin, Changes& steps) {
  for (const Box& step : local) {
    AddStep({origin + step.begin, origin + step.end}, steps);
  }
}

}  // namespace stemma
