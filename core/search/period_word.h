#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/types/span.h"
#include "core/base/bytes.h"

namespace stemma {

// How many of the `limit` letters from `a` and from `b` agree before the first
// difference.
inline int64_t EqualLetters(const uint32_t* a, const uint32_t* b,
                            int64_t limit) {
  return EqualBytesAfter(reinterpret_cast<const char*>(a),
                         reinterpret_cast<const char*>(b), 4 * limit) /
         4;
}

// A word that is no power of a shorter one, repeated without end. A text has
// *phase* p in it if its letter i is letter i + p of the repetition: "cabca"
// has phase 2 in "abc". Phases count modulo the word's length.
class PeriodWord {
 public:
  // Nothing if `letters` is a power, as "abab" is. Requires: a letter.
  static std::optional<PeriodWord> Make(absl::Span<const uint32_t> letters);

  int64_t size() const { return size_; }
  int64_t Wrap(int64_t phase) const { return (phase % size_ + size_) % size_; }

  // The phase of size() letters, if they are a rotation of the word.
  // Cost: linear.
  std::optional<int64_t> PhaseOf(absl::Span<const uint32_t> letters) const;

  // The least Levenshtein distance from `text` to a stretch of the repetition,
  // or `cap` if that is less. A phase that is given must hold at that end.
  // Cost: O(size() * distance) extensions.
  int64_t Distance(absl::Span<const uint32_t> text,
                   std::optional<int64_t> first_phase,
                   std::optional<int64_t> last_phase, int64_t cap) const;

  // At most that distance with both ends free, and equal to it unless the word
  // is so like its own rotations that finding it would be slow.
  int64_t QuickDistance(absl::Span<const uint32_t> text, int64_t cap) const;

  // Where both texts repeat the word for this many rows of a table, some best
  // path of any cost up to `limit` meets a diagonal that has only matches. It
  // is a few periods for most words, and at most `limit` + 1.
  int64_t SettlingRows(int64_t limit) const;

  // How many letters two places that are out of phase agree in, on average over
  // a sample: under 1 for a random word, and a third of "00000000001".
  double TypicalAgreement() const;

 private:
  class Wavefront;

  explicit PeriodWord(absl::Span<const uint32_t> letters);

  int64_t size_;
  std::vector<uint32_t> repeated_;  // At least twice.
};

}  // namespace stemma
