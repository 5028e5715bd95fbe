// Reads the texts under stretches: to find out where they repeat, and to take
// seaweeds across them.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "absl/status/statusor.h"
#include "core/tracking/band_costs.h"
#include "core/tracking/letter_source.h"
#include "core/tracking/stretch.h"
#include "core/tracking/stretch_comber.h"
#include "core/tracking/stretch_matches.h"

namespace stemma {

// Errors: those of the source; ResourceExhausted if a band is too wide to
// read; DeadlineExceeded. Not thread-safe.
class StretchReader {
 public:
  // `texts` and `size` give the rows first. The pointers must outlive this.
  StretchReader(LetterSource* source, const Children& texts, const Cell& size,
                const BandCosts* costs, RunContext* ctx)
      : source_(*source),
        texts_(texts),
        size_(size),
        costs_(*costs),
        ctx_(*ctx) {}

  // Appends surveyed stretches for one that begins at `row`. Once the work in
  // the context has passed `most_ns`, the rest of it stays unknown.
  // Cost: about the band's width for each place where the text stops repeating,
  // and a common-prefix query.
  absl::Status Survey(int64_t row, const Stretch& stretch, double most_ns,
                      Stretches& out);

  // Takes the seaweeds of the band's lanes across a surveyed stretch.
  absl::Status Cross(int64_t row, const Stretch& stretch,
                     absl::Span<uint32_t> lanes);

 private:
  using MaybeStretch = absl::StatusOr<std::optional<Stretch>>;

  const BandTreeTuning& tuning() const { return ctx_.tuning().band_tree; }
  // The box around the band in `rows` rows from `row` on.
  Box BoxOf(int64_t row, int64_t rows, const Band& band) const;
  absl::StatusOr<Letters> Read(const Box& box);
  absl::StatusOr<std::unique_ptr<StretchComber>> ComberOf(int64_t row,
                                                          int64_t rows,
                                                          const Band& band);

  // The stretch with all the matching diagonals that its band has room for,
  // unless one of them does not match.
  MaybeStretch Rematch(int64_t row, Stretch stretch);
  absl::StatusOr<bool> ColumnsRepeat(int64_t begin, int64_t end,
                                     int64_t period);
  // The most rows of a matched stretch that Settles looks at; 0 if it has too
  // few to be worth a look.
  int64_t TrialRows(const Stretch& stretch) const;
  absl::StatusOr<bool> Settles(int64_t row, const Stretch& stretch);

  absl::Status Discover(int64_t row, Stretch rest, double most_ns,
                        Stretches& out);
  // These give a first part of `rest`, which begins at `row`, if they can say
  // something of one.
  MaybeStretch Probe(int64_t row, const Stretch& rest, StretchMatches& matches);
  MaybeStretch AsSettled(int64_t row, Stretch rest, StretchMatches& matches);
  MaybeStretch AsCrossed(int64_t row, const Stretch& rest, int64_t period,
                         StretchMatches& matches);

  LetterSource& source_;
  const Children texts_;
  const Cell size_;
  const BandCosts& costs_;
  RunContext& ctx_;
};

}  // namespace stemma
