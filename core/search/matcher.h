#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "core/model/run_context.h"
#include "core/model/weights.h"
#include "core/search/analysis.h"
#include "core/search/end_costs.h"
#include "core/search/periodic_search.h"
#include "core/search/pigeonhole_filter.h"

namespace stemma {

// Finds one pattern in texts that are in memory, under the options' costs and
// within their maximum. It filters first: with 1 edit, "borrow" cannot occur
// without "bor" or "row". Cost: about linear in the text; docs/search.md has
// the worst cases. Not thread-safe.
class Matcher {
 public:
  // Requires: deleting the whole pattern costs more than the maximum, and
  // matches are free. `ctx` must outlive this.
  Matcher(std::string pattern, SearchGoal goal, RunContext* ctx);
  Matcher(const Matcher&) = delete;
  Matcher& operator=(const Matcher&) = delete;

  // Every occurrence has fewer bytes than this.
  int64_t reach() const { return reach_; }

  // Every occurrence has at least this many letters.
  int64_t least_length() const {
    return std::max<int64_t>(1, std::ssize(reversed_) - edits_);
  }

  // The starts of occurrences among the first `bytes` of `text`, which may
  // begin and end inside characters. Positions count the letters that begin in
  // the text. Errors: DeadlineExceeded.
  absl::StatusOr<Progressions> Starts(std::string_view text, int64_t bytes);

  // The letters in a best occurrence at the start of `text`: of several, the
  // one nearest to the pattern's length, and then the longer.
  absl::StatusOr<int64_t> Length(std::string_view text);

 private:
  void PrepareFilter();
  // The pattern's numbers for the letters of `text`, last first.
  std::vector<uint32_t> Reversed(std::string_view text) const;
  int64_t LettersIn(std::string_view text) const;
  // The first byte from `byte` on at which a letter begins, or the text ends.
  int64_t LetterAt(std::string_view text, int64_t byte) const;
  int64_t AllowanceOf(const PatternPart& region) const;

  // Starts [0, count) of `text`, which begins at position `offset`.
  absl::Status Verify(std::string_view text, int64_t count, int64_t offset,
                      Progressions& starts);
  absl::StatusOr<std::vector<int64_t>> StartCosts(std::string_view text,
                                                  int64_t count);
  absl::StatusOr<std::vector<int64_t>> WeightedStartCosts(std::string_view text,
                                                          int64_t count);
  // The byte ranges in which an occurrence may start.
  absl::StatusOr<std::vector<Interval>> Candidates(std::string_view text,
                                                   int64_t bytes);
  absl::StatusOr<std::vector<Vote>> VotesOfRegions(std::string_view text,
                                                   int64_t& needed);
  // The times to verify `count` starts in `length` letters.
  double WavefrontsNs(int64_t count) const;
  double SweepNs(int64_t length) const;
  // The time that the periodic method must keep within to be the quicker way.
  double PeriodicBudget(const std::vector<Interval>& candidates) const;
  // The starts in `candidates`, if the periodic method is the quicker way.
  absl::StatusOr<std::optional<Progressions>> PeriodicStarts(
      std::string_view text, const std::vector<Interval>& candidates);

  RunContext& ctx_;
  const SearchGoal goal_;
  const Unit unit_;
  const std::string pattern_;
  const Weights& weights_;
  const bool levenshtein_;
  const int64_t limit_;
  int64_t edits_ = 0;  // The most in an occurrence.
  int64_t slack_ = 0;  // The bytes by which they can move a letter.
  int64_t reach_ = 0;
  std::array<uint32_t, 256> small_numbers_{};
  absl::flat_hash_map<uint32_t, uint32_t> numbers_;
  std::vector<uint32_t> reversed_;
  PatternShape shape_;  // Of the reversed letters.
  // Of the whole, or 0 for none. It is looked for when first it could pay.
  std::optional<int64_t> period_;
  double missed_ns_ = 0;  // What a period might have saved until then.
  std::optional<PeriodicSearch> periodic_;
  std::vector<PeriodicSearch> regions_;  // One for each part of the shape.
  std::optional<PigeonholeFilter> filter_;
  std::optional<ShortScanner> scanner_;
};

}  // namespace stemma
