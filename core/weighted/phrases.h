// A grammar in which a phrase is named by its content. Symbols are shared only
// where text was copied; phrases are shared wherever it is equal, even if it
// was typed twice. Runs of one phrase are collapsed, and neighbours are paired
// by a rule that looks only at their own neighbours, in turn (Jeż's
// recompression). So two equal stretches have the same phrases, apart from a
// few of each length at their ends.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/types/span.h"
#include "core/model/letters.h"

namespace stemma {

struct Phrase {
  uint32_t id = 0;  // A letter's code point, or the name of a rule.
  uint32_t length = 0;
};

class Phrases {
 public:
  // The phrase that spells `text`, a part of `letters`.
  // Requires: from 1 to 2^31 letters. Cost: linear, expected.
  Phrase Parse(absl::Span<const uint32_t> text, const Letters& letters);

  // Requires: at least two letters.
  std::pair<Phrase, Phrase> Sides(const Phrase& phrase) const {
    return rules_[phrase.id - kFirstRule];
  }

  int64_t rules() const { return std::ssize(rules_); }

 private:
  static constexpr uint32_t kFirstRule = uint32_t{1} << 31;

  Phrase Pair(const Phrase& left, const Phrase& right);
  Phrase Repeated(const Phrase& base, uint32_t count);
  // Phrases longer than `limit` wait for the others, which keeps rules
  // balanced.
  void CollapseRuns(std::vector<Phrase>& text, uint64_t limit);
  void PairNeighbours(std::vector<Phrase>& text, uint64_t limit);

  std::vector<std::pair<Phrase, Phrase>> rules_;
  absl::flat_hash_map<uint64_t, uint32_t> ids_;
};

// A number for two phrases that no other two have.
inline uint64_t NameOfBoth(const Phrase& first, const Phrase& second) {
  return uint64_t{first.id} << 32 | second.id;
}

}  // namespace stemma
