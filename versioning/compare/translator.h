#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "absl/status/statusor.h"
#include "core/estimate/sampler.h"
#include "core/search/searcher.h"
#include "core/tokens/projection.h"
#include "core/tokens/token_letters.h"
#include "core/tracking/aligner.h"
#include "core/weighted/letter_sums.h"
#include "versioning/history/store.h"
#include "versioning/metric/pricing.h"

namespace stemma {

// Two texts, and the letters that the engines compare for them.
struct Translation {
  Children source;  // In the store.
  Children letters;
  int64_t potential = 0;  // Under scores, the sum over both; see LetterSums.
};

// Translates between a metric and the engines, for texts of one unit. The
// engines know only letters and whole costs. Under `--unit word` with costs of
// 0.5, "to be" is two letters, and a distance of 3 is the value 1.5.
// Not thread-safe.
class Translator {
 public:
  // The pointers must outlive the translator. `memory` belongs to `store`'s
  // grammar. Errors: those of Tokenizer::Make and Price.
  static absl::StatusOr<std::unique_ptr<Translator>> Make(
      Store* store, AlignmentMemory* memory, const Metric* metric,
      const Reading& reading, Unit unit, const Tuning& tuning);

  // Whether the letters are words, lines or folded characters. Those are kept
  // in a temporary grammar.
  bool projects() const { return projection_.has_value(); }
  // Whether that grammar is so large that the translator should be replaced.
  bool overgrown() const;
  Grammar& grammar() { return *grammar_; }
  Aligner& aligner() { return *aligner_; }
  // These two hold symbols of that grammar, so they are owned here.
  std::unique_ptr<Searcher>& searcher() { return searcher_; }
  Sampler& sampler(uint64_t seed);
  const Pricing& pricing() const { return pricing_; }
  Unit unit() const { return tokenizer_->unit(); }

  // Sets the unit, the costs and the matrices.
  void Configure(DistanceOptions& options) const;

  // Errors: InvalidArgument for a letter that a matrix lacks, or a total that
  // could overflow; those of Projection::Of.
  absl::StatusOr<Translation> Translate(const Symbol& from, const Symbol& to);
  // The same for the aligner, which reads the letters that it needs itself. So
  // `letters` may be left empty.
  absl::StatusOr<Translation> TranslateLazily(const Symbol& from,
                                              const Symbol& to);

  // ValueOf turns the engines' distance into the metric's value. DistanceLimit
  // goes the other way, and is negative if no distance is within `max`.
  int64_t ValueOf(int64_t distance, const Translation& translation) const;
  int64_t DistanceLimit(int64_t max, const Translation& translation) const;
  // Rewrites a timeout's bounds on the distance as bounds on the value.
  absl::Status TranslateTimeout(const absl::Status& status,
                                const Translation& translation) const;

  // Changes of letters as changes of the source's bytes.
  absl::StatusOr<Changes> InBytes(const Translation& translation,
                                  const Changes& changes);
  // The source's bytes for letters [begin, end) of the translation's second
  // text.
  absl::StatusOr<ByteRange> InBytes(const Translation& translation,
                                    int64_t begin, int64_t end);

 private:
  explicit Translator(const Metric* metric) : metric_(*metric) {}
  // Whether no total can overflow, in texts of this many letters.
  bool Fits(int64_t letters) const;

  const Metric& metric_;
  std::unique_ptr<Tokenizer> tokenizer_;
  Pricing pricing_;
  std::unique_ptr<Store> scratch_;
  Grammar* grammar_ = nullptr;
  AlignmentMemory* memory_ = nullptr;
  SampleStore* samples_ = nullptr;
  std::optional<Projection> projection_;
  std::optional<LetterSums> sums_;
  std::unique_ptr<LetterSource> source_;
  std::optional<Aligner> aligner_;
  std::unique_ptr<Searcher> searcher_;
  std::optional<Sampler> sampler_;
};

}  // namespace stemma
