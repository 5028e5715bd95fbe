#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "absl/status/statusor.h"
#include "core/estimate/sampler.h"
#include "core/search/searcher.h"
#include "core/tokens/projection.h"
#include "core/tracking/aligner.h"
#include "core/weighted/letter_sums.h"
#include "versioning/history/store.h"
#include "versioning/metric/pricing.h"

namespace stemma {

// Two texts as the engines see them.
struct View {
  Children source;  // In the store.
  Children letters;
  int64_t potential = 0;  // Of both.
};

// Stands between a metric and the engines, for texts of one unit. Not
// thread-safe.
class Lens {
 public:
  // The pointers must outlive the lens. `memory` belongs to `store`'s grammar.
  // Errors: those of Tokenizer::Make and Price.
  static absl::StatusOr<std::unique_ptr<Lens>> Make(Store* store,
                                                    AlignmentMemory* memory,
                                                    const Metric* metric,
                                                    const Reading& reading,
                                                    Unit unit);

  // Whether the letters are not the text's own, and lie in another grammar.
  bool projects() const { return projection_.has_value(); }
  // Whether that grammar has grown so that a new lens is due.
  bool worn() const;
  Grammar& grammar() { return *grammar_; }
  Aligner& aligner() { return *aligner_; }
  // What holds symbols of that grammar lives as long as it does.
  std::unique_ptr<Searcher>& searcher() { return searcher_; }
  Sampler& sampler(uint64_t seed);
  const Pricing& pricing() const { return pricing_; }
  Unit unit() const { return tokenizer_->unit(); }

  // Sets the unit, the costs and the matrices.
  void Configure(DistanceOptions& options) const;

  // Errors: InvalidArgument for a letter that a matrix lacks, or a total that
  // could overflow; those of Projection::Of.
  absl::StatusOr<View> Look(const Symbol& from, const Symbol& to);

  // From the engines' distance to the metric's value, and from a limit on that
  // to one on the distance, which may be negative.
  int64_t ValueOf(int64_t distance, const View& view) const;
  int64_t DistanceLimit(int64_t max, const View& view) const;
  // If `status` names bounds on the distance, the same about the value.
  absl::Status Restate(const absl::Status& status, const View& view) const;

  // Changes of letters as changes of the source's bytes.
  absl::StatusOr<Changes> InBytes(const View& view, const Changes& changes);
  // The source's bytes for letters [begin, end) of the view's second text.
  absl::StatusOr<ByteRange> InBytes(const View& view, int64_t begin,
                                    int64_t end);

 private:
  explicit Lens(const Metric* metric) : metric_(*metric) {}

  const Metric& metric_;
  std::unique_ptr<Tokenizer> tokenizer_;
  Pricing pricing_;
  std::unique_ptr<Store> scratch_;
  Grammar* grammar_ = nullptr;
  AlignmentMemory* memory_ = nullptr;
  SampleStore* samples_ = nullptr;
  std::optional<Projection> projection_;
  std::optional<LetterSums> sums_;
  std::optional<Aligner> aligner_;
  std::unique_ptr<Searcher> searcher_;
  std::optional<Sampler> sampler_;
};

}  // namespace stemma
