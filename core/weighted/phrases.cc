#include "core/weighted/phrases.h"

#include <bit>

namespace stemma {

Phrase Phrases::Parse(absl::Span<const uint32_t> text, const Letters& letters) {
  std::vector<Phrase> phrases(text.size());
  for (size_t i = 0; i < text.size(); ++i) {
    phrases[i] = {letters.Original(text[i]), 1};
  }
  for (uint64_t limit = 1; phrases.size() > 1; limit += limit / 2 + 1) {
    CollapseRuns(phrases, limit);
    PairNeighbours(phrases, limit);
  }
  return phrases[0];
}

Phrase Phrases::Pair(const Phrase& left, const Phrase& right) {
  const auto [known, added] = ids_.try_emplace(
      NameOfBoth(left, right), kFirstRule + static_cast<uint32_t>(rules()));
  if (added) rules_.emplace_back(left, right);
  return {known->second, left.length + right.length};
}

Phrase Phrases::Repeated(const Phrase& base, uint32_t count) {
  if (count == 1) return base;
  const uint32_t most = std::bit_floor(count - 1);
  const Phrase left = Repeated(base, most);
  return Pair(left, 2 * most == count ? left : Repeated(base, count - most));
}

void Phrases::CollapseRuns(std::vector<Phrase>& text, uint64_t limit) {
  size_t kept = 0;
  for (size_t i = 0; i < text.size();) {
    const Phrase base = text[i];
    uint32_t count = 1;
    for (++i; base.length <= limit && i < text.size() && text[i].id == base.id;
         ++i) {
      ++count;
    }
    text[kept++] = Repeated(base, count);
  }
  text.resize(kept);
}

void Phrases::PairNeighbours(std::vector<Phrase>& text, uint64_t limit) {
  // A pair is joined if its hash is below those of the two that overlap it.
  const auto rank = [&](size_t i) {
    if (i + 1 >= text.size() || text[i].length > limit ||
        text[i + 1].length > limit) {
      return UINT64_MAX;
    }
    constexpr uint64_t kOdd = 0x9e37'79b9'7f4a'7c15;
    const uint64_t hash = (NameOfBoth(text[i], text[i + 1]) + limit) * kOdd;
    return (hash ^ hash >> 32) * kOdd >> 1;
  };
  size_t kept = 0;
  uint64_t before = UINT64_MAX;
  uint64_t here = rank(0);
  for (size_t i = 0; i < text.size(); ++i) {
    const uint64_t after = rank(i + 1);
    if (here < before && here <= after) {
      text[kept++] = Pair(text[i], text[i + 1]);
      before = after;
      here = rank(++i + 1);
    } else {
      text[kept++] = text[i];
      before = std::exchange(here, after);
    }
  }
  text.resize(kept);
}

}  // namespace stemma
