#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/model/weights.h"
#include "core/tokens/tokenizer.h"
#include "storage/catalog.h"
#include "versioning/metric/cost_table.h"

namespace stemma {

// How two texts are compared: what a letter is, and what each edit costs.
//
// A comparison's *value* is its distance, or its score negated, so that less is
// always closer. It counts the smallest decimal place that any cost has.
class Metric {
 public:
  // Levenshtein distance in characters.
  Metric() = default;

  // Errors: InvalidArgument or OutOfRange, naming the option and the line.
  static absl::StatusOr<Metric> Parse(MetricSpec spec);

  // Whether a value of --costs or --scores is the name of a file.
  static bool NamesTable(std::string_view value);

  const MetricSpec& spec() const { return spec_; }
  // Equal for metrics that are written differently and mean the same.
  const WeightsId& id() const { return id_; }
  // Names the metric's stored distances. It changes whenever the way that texts
  // are read does, so that a store's older answers are not used.
  WeightsId distances_id() const;
  const Reading& reading() const { return reading_; }
  bool always_bytes() const { return spec_.unit == "byte"; }

  bool scores() const { return !spec_.scores.empty(); }
  // "distance" or "score".
  std::string noun() const { return scores() ? "score" : "distance"; }
  // The distance or score that a value stands for.
  std::string Format(int64_t value) const {
    return FormatDecimal(scores() ? -value : value, places_);
  }
  // The largest value that is no more than a distance.
  int64_t ValueOf(const Decimal& distance) const {
    return distance.In(places_);
  }

  const std::vector<CostRule>& rules() const { return rules_; }
  int places() const { return places_; }
  // Of two equal letters that no rule names.
  const Decimal& match() const { return match_; }
  // What errors in the rules are blamed on.
  std::string source() const;

 private:
  absl::Status ReadCosts();
  absl::Status ReadScores();
  absl::Status ReadReading();
  void SetId();

  MetricSpec spec_;
  WeightsId id_ = {};
  Reading reading_;
  std::vector<CostRule> rules_;
  Decimal match_;
  int places_ = 0;
};

}  // namespace stemma
