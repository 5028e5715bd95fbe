#pragma once

#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

#include "core/base/bytes.h"
#include "core/wavefront/pair_text.h"

namespace stemma {

// What reading has cost, and its first error. Returning a status would slow the
// inner loop, so after an error the letters are arbitrary.
struct ReadingCost {
  int64_t rules = 0;
  int64_t letters = 0;
  absl::Status status;
};

// One side of a box, from its beginning or from its end, so that a front that
// runs backward needs no code of its own. Positions count in that direction.
//
// At first it holds only small windows, around the places that were asked for.
// Once flat, it holds all the text up to the furthest place, which is quicker
// to use and slower to fill.
class LetterReader {
 public:
  // The pointers must outlive this.
  LetterReader(PairText* text, Axis axis, const Box& box, bool backward,
               const WavefrontTuning* tuning, ReadingCost* cost);

  int64_t size() const { return size_; }
  // The position in the whole text.
  int64_t Absolute(int64_t position) const {
    return backward_ ? origin_ - position : origin_ + position;
  }

  bool flat() const { return flat_ != nullptr; }
  void Flatten();
  // Of a flat reader: the letters, and how many can start a whole word so far.
  const char* flat_bytes() const { return flat_.get(); }
  int64_t ready() const { return ready_; }

  // The 8 bytes of letters from `position` on, with zeros past the end.
  // Requires, as for the rest: 0 <= position < size().
  uint64_t WordAt(int64_t position) { return LoadWord(Find(position)); }
  uint32_t LetterAt(int64_t position) {
    const uint64_t word = WordAt(position);
    return shift_ == 0 ? static_cast<uint8_t>(word)
                       : static_cast<uint32_t>(word);
  }
  // The bytes of one or more letters from `position` on. Unless the reader is
  // flat, they last until the next call.
  std::string_view BytesAt(int64_t position);

 private:
  struct Slot {
    int64_t window = -1;
    const char* bytes = nullptr;
  };
  // Its bytes start uninitialized, since most of a flat one may stay unused.
  using Buffer = std::unique_ptr<char[]>;  // NOLINT(modernize-avoid-c-arrays)

  size_t Home(int64_t window) const {
    constexpr uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;
    return static_cast<uint64_t>(window) * kGoldenRatio >> hash_shift_;
  }
  const char* Find(int64_t position) {
    if (position < ready_) return flat_.get() + (position << shift_);
    const int64_t window = position >> window_shift_;
    if (!slots_.empty()) {
      const Slot& slot = slots_[Home(window)];
      if (slot.window == window) return slot.bytes + WindowOffset(position);
    }
    return FindSlowly(position);
  }
  int64_t WindowOffset(int64_t position) const {
    return (position & ((int64_t{1} << window_shift_) - 1)) << shift_;
  }
  const char* FindSlowly(int64_t position);
  Slot& SlotFor(int64_t window);
  void MakeRoom();
  // Letters [begin, end), and a word of zeros.
  void Fill(int64_t begin, int64_t end, char* out);

  PairText& text_;
  const WavefrontTuning& tuning_;
  ReadingCost& cost_;
  Axis axis_;
  bool backward_;
  int64_t origin_;
  int64_t size_;
  int shift_;
  int window_shift_;

  Buffer flat_;
  int64_t filled_ = 0;
  int64_t ready_ = 0;  // Before this, a whole word is filled in.

  std::vector<Slot> slots_;  // Open addressing, at most a quarter full.
  int hash_shift_ = 0;
  std::vector<Buffer> windows_;
};

}  // namespace stemma
