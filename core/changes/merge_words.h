// The zones of a merge as words. White space is no word: gap number i, which
// may be empty, lies before word number i.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/changes/merge_lines.h"
#include "core/tokens/word_breaker.h"

namespace stemma {

// How far a gap keeps two words apart.
enum class Parting : uint8_t { kNothing, kSpace, kLine, kParagraph };

class ZoneWords {
 public:
  // All that lies before, between or after the zones is one word, a wall. So
  // zone number z lies between walls z and z + 1.
  const std::vector<int64_t>& walls() const { return walls_; }
  const std::vector<uint32_t>& letters() const { return letters_; }
  int64_t size() const { return std::ssize(letters_); }
  bool IsWall(int64_t word) const { return letters_[word] == kWall; }
  // The zone that holds a gap, or a word that is no wall.
  size_t ZoneOf(int64_t index) const;

  // Words [begin, end) with the gaps among them. Requires: begin < end.
  ByteRange Words(int64_t begin, int64_t end) const {
    return {words_[begin].begin, words_[end - 1].end};
  }
  // Gaps `first` to `last` with the words among them.
  ByteRange Gaps(int64_t first, int64_t last) const {
    return {words_[first - 1].end, words_[last].begin};
  }
  std::string_view Gap(int64_t gap) const {
    return text_->View(Gaps(gap, gap));
  }
  // The two ends of the text count as line breaks at least.
  Parting PartingAt(int64_t gap) const { return partings_[gap]; }
  bool BreaksLine(int64_t gap) const {
    return PartingAt(gap) >= Parting::kLine;
  }
  // Whether a line or a sentence ends there.
  bool IsBoundary(int64_t gap) const;

 private:
  friend class ZoneSplitter;

  static constexpr uint32_t kWall = 0;

  const Patchwork* text_ = nullptr;
  std::vector<uint32_t> letters_;
  std::vector<ByteRange> words_;
  std::vector<Parting> partings_;
  std::vector<int64_t> walls_;
};

struct MergeWords {
  ThreeOf<ZoneWords> sides;
  uint32_t alphabet = 0;
};

// `texts` must outlive the result. Without `breaker`, a word is what lies
// between ASCII white space. Errors: those of WordBreaker. Cost: linear.
absl::StatusOr<MergeWords> SplitZones(const ThreeOf<Patchwork>& texts,
                                      const std::vector<MergeZone>& zones,
                                      WordBreaker* breaker);

}  // namespace stemma
