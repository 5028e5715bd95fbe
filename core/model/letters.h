#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "core/base/bytes.h"
#include "core/grammar/symbol.h"
#include "core/model/box.h"

namespace stemma {

// Two texts in memory, as numbers below `alphabet`.
struct Letters {
  std::vector<uint32_t> from;
  std::vector<uint32_t> to;
  uint32_t alphabet = 0;
  // The code points of the alphabet's last letters. Each earlier letter is its
  // own code point.
  std::vector<uint32_t> renumbered;

  uint32_t Original(uint32_t letter) const {
    const size_t first = alphabet - renumbered.size();
    return letter < first ? letter : renumbered[letter - first];
  }

  Box whole() const { return {{}, {std::ssize(from), std::ssize(to)}}; }

  // `box` without its common prefix and suffix, which no distance depends on.
  Box Trim(Box box) const;

 private:
  static const char* Bytes(const std::vector<uint32_t>& text, int64_t at) {
    return reinterpret_cast<const char*>(text.data() + at);
  }
};

// Numbers the code points beyond ASCII in the order they appear.
class Renumbering {
 public:
  static constexpr uint32_t kAscii = 128;

  uint32_t alphabet() const {
    return kAscii + static_cast<uint32_t>(code_points_.size());
  }
  // The code point of each number from kAscii on.
  const std::vector<uint32_t>& code_points() const { return code_points_; }
  void Apply(std::vector<uint32_t>& text);

 private:
  struct Slot {
    uint32_t code_point = 0;
    uint32_t number = 0;
  };

  uint32_t Number(uint32_t code_point);

  std::array<Slot, 4096> recent_;
  absl::flat_hash_map<uint32_t, uint32_t> numbers_;
  std::vector<uint32_t> code_points_;
};

// Appends the bytes or the code points of `text`.
void AppendLetters(std::string_view text, Unit unit,
                   std::vector<uint32_t>& out);

// Numbers the units of two texts densely. Cost: linear.
Letters ToLetters(std::string_view from, std::string_view to, Unit unit);

}  // namespace stemma
