#include "core/wavefront/letter_reader.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

namespace stemma {
namespace {

constexpr int64_t kWordBytes = 8;

void ReverseLetters(char* begin, char* end, int shift) {
  const auto flip = [&](uint64_t word) {
    return shift == 0 ? __builtin_bswap64(word) : std::rotl(word, 32);
  };
  for (; end - begin >= 2 * kWordBytes; begin += kWordBytes) {
    end -= kWordBytes;
    const uint64_t low = flip(LoadWord(begin));
    const uint64_t high = flip(LoadWord(end));
    std::memcpy(begin, &high, kWordBytes);
    std::memcpy(end, &low, kWordBytes);
  }
  for (const int width = 1 << shift; end - begin > width; begin += width) {
    end -= width;
    std::swap_ranges(begin, begin + width, end);
  }
}

}  // namespace

LetterReader::LetterReader(PairText* text, Axis axis, const Box& box,
                           bool backward, const WavefrontTuning* tuning,
                           ReadingCost* cost)
    : text_(*text),
      tuning_(*tuning),
      cost_(*cost),
      axis_(axis),
      backward_(backward),
      origin_((backward ? box.end : box.begin).*axis),
      size_(box.end.*axis - box.begin.*axis),
      shift_(text->letter_shift()),
      window_shift_(std::countr_zero<uint64_t>(tuning->window_bytes) - shift_) {
}

void LetterReader::Flatten() {
  if (flat()) return;
  flat_.reset(new char[(size_ << shift_) + kWordBytes]);
  slots_ = {};
  windows_.clear();
}

std::string_view LetterReader::BytesAt(int64_t position) {
  const char* bytes = Find(position);
  const int64_t end = flat() ? filled_
                             : std::min(size_, ((position >> window_shift_) + 1)
                                                   << window_shift_);
  return {bytes, static_cast<size_t>((end - position) << shift_)};
}

const char* LetterReader::FindSlowly(int64_t position) {
  // A step this long still fits the processor's first cache.
  constexpr int64_t kMostWindows = 16;
  const int64_t window_letters = int64_t{1} << window_shift_;
  if (flat()) {
    while (position >= ready_) {
      const int64_t step = std::clamp(filled_, window_letters + kWordBytes,
                                      kMostWindows * window_letters);
      const int64_t end = std::min(size_, filled_ + step);
      Fill(filled_, end, flat_.get() + (filled_ << shift_));
      filled_ = end;
      ready_ = end == size_ ? end : end - kWordBytes;
    }
    return flat_.get() + (position << shift_);
  }
  MakeRoom();
  const int64_t window = position >> window_shift_;
  Slot& slot = SlotFor(window);
  if (slot.window != window) {
    // Windows overlap by a word, so that none is read from two.
    const int64_t begin = window << window_shift_;
    const int64_t end = std::min(size_, begin + window_letters + kWordBytes);
    char* bytes =
        windows_.emplace_back(new char[((end - begin) << shift_) + kWordBytes])
            .get();
    Fill(begin, end, bytes);
    slot = {window, bytes};
  }
  return slot.bytes + WindowOffset(position);
}

LetterReader::Slot& LetterReader::SlotFor(int64_t window) {
  size_t index = Home(window);
  while (slots_[index].window != window && slots_[index].window >= 0) {
    index = (index + 1) & (slots_.size() - 1);
  }
  return slots_[index];
}

void LetterReader::MakeRoom() {
  if (4 * windows_.size() < slots_.size()) return;
  if (std::ssize(windows_) >= tuning_.most_windows) {
    windows_.clear();
    slots_.assign(slots_.size(), {});
    return;
  }
  const std::vector<Slot> old = std::exchange(
      slots_, std::vector<Slot>(std::max<size_t>(16, 4 * slots_.size())));
  hash_shift_ = 64 - std::countr_zero(slots_.size());
  for (const Slot& slot : old) {
    if (slot.window >= 0) SlotFor(slot.window) = slot;
  }
}

void LetterReader::Fill(int64_t begin, int64_t end, char* out) {
  const int64_t bytes = (end - begin) << shift_;
  const int64_t first = Absolute(backward_ ? end : begin);
  cost_.status.Update(
      text_.Read(axis_, first, first + end - begin, out, cost_.rules));
  cost_.letters += end - begin;
  if (!cost_.status.ok()) std::memset(out, 0, bytes);
  if (backward_) ReverseLetters(out, out + bytes, shift_);
  std::memset(out + bytes, 0, kWordBytes);
}

}  // namespace stemma
