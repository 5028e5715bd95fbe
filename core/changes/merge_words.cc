#include "core/changes/merge_words.h"

#include <algorithm>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/ascii.h"
#include "core/base/status.h"
#include "core/base/utf8.h"

namespace stemma {

class ZoneSplitter {
 public:
  explicit ZoneSplitter(WordBreaker* breaker) : breaker_(breaker) {}

  uint32_t alphabet() const {
    return static_cast<uint32_t>(numbers_.size() + 1);
  }

  absl::Status Split(const Patchwork& text, int side,
                     const std::vector<MergeZone>& zones, ZoneWords& words) {
    words.text_ = &text;
    int64_t done = 0;
    for (const MergeZone& zone : zones) {
      Add({done, zone.bytes[side].begin}, ZoneWords::kWall, words);
      RETURN_IF_ERROR(SplitZone(zone.bytes[side], words));
      done = zone.bytes[side].end;
    }
    Add({done, text.size()}, ZoneWords::kWall, words);
    return absl::OkStatus();
  }

 private:
  static void Add(const ByteRange& word, uint32_t letter, ZoneWords& words) {
    const int64_t gap = words.words_.empty() ? 0 : words.words_.back().end;
    Parting parting = gap < word.begin ? Parting::kSpace : Parting::kNothing;
    const std::string_view space = words.text_->View({gap, word.begin});
    if (const size_t line = space.find('\n'); line != space.rfind('\n')) {
      parting = Parting::kParagraph;
    } else if (line != std::string_view::npos || gap == 0 ||
               word.begin == words.text_->size()) {
      parting = Parting::kLine;
    }
    if (letter == ZoneWords::kWall) words.walls_.push_back(words.size());
    words.letters_.push_back(letter);
    words.words_.push_back(word);
    words.partings_.push_back(parting);
  }

  // Adds the runs of `range` that have no white space. To ICU, a space and a
  // combining mark after it are one word.
  void AddWords(const ByteRange& range, ZoneWords& words) {
    const std::string& text = words.text_->text();
    for (int64_t begin = range.begin; begin < range.end;) {
      int64_t end = begin;
      while (end < range.end && !absl::ascii_isspace(text[end])) ++end;
      if (begin < end) {
        const uint32_t next = alphabet();
        const std::string_view word = words.text_->View({begin, end});
        Add({begin, end}, numbers_.try_emplace(word, next).first->second,
            words);
      }
      begin = end + 1;
    }
  }

  absl::Status SplitZone(const ByteRange& zone, ZoneWords& words) {
    if (breaker_ == nullptr) {
      AddWords(zone, words);
      return absl::OkStatus();
    }
    RETURN_IF_ERROR(breaker_->Start(words.text_->View(zone)));
    for (int64_t begin = zone.begin, end = 0; begin < zone.end; begin = end) {
      end = zone.begin + static_cast<int64_t>(breaker_->Next());
      AddWords({begin, end}, words);
    }
    return absl::OkStatus();
  }

  WordBreaker* breaker_;
  absl::flat_hash_map<std::string_view, uint32_t> numbers_;
};

size_t ZoneWords::ZoneOf(int64_t index) const {
  return std::lower_bound(walls_.begin(), walls_.end(), index) -
         walls_.begin() - 1;
}

bool ZoneWords::IsBoundary(int64_t gap) const {
  // The last five are the ideographic full stop, the wide "!" and "?", the
  // danda and the Arabic question mark.
  static constexpr std::array<std::string_view, 8> kStops = {
      ".", "!", "?", "\u3002", "\uFF01", "\uFF1F", "\u0964", "\u061F"};
  if (BreaksLine(gap)) return true;
  const std::string_view word = text_->View(words_[gap - 1]);
  return std::any_of(kStops.begin(), kStops.end(), [&](std::string_view stop) {
    return word.ends_with(stop);
  });
}

absl::StatusOr<MergeWords> SplitZones(const ThreeOf<Patchwork>& texts,
                                      const std::vector<MergeZone>& zones,
                                      WordBreaker* breaker) {
  MergeWords words;
  ZoneSplitter splitter(breaker);
  for (const int side : {kBaseSide, kOurSide, kTheirSide}) {
    RETURN_IF_ERROR(
        splitter.Split(texts[side], side, zones, words.sides[side]));
  }
  words.alphabet = splitter.alphabet();
  return words;
}

}  // namespace stemma
