#include "core/changes/passage_seeds.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "core/changes/word_aligner.h"
#include "core/match/match.h"

namespace stemma {
namespace {

constexpr int64_t kLeastSeedWords = 3;

// The phrases of kLeastSeedWords in some spans of the old text.
class SourcePhrases {
 public:
  SourcePhrases(const Letters& letters, const std::vector<WordSpan>& sources)
      : letters_(letters),
        ends_(letters.from.size()),
        next_(letters.from.size()) {
    uint64_t count = 1;
    for (const auto& [begin, end] : sources) count += end - begin;
    shift_ = std::countl_zero(count) - 1;
    buckets_.resize(size_t{1} << (64 - shift_));
    for (const auto& [begin, end] : sources) {
      std::fill(&ends_[begin], &ends_[end], static_cast<int32_t>(end));
      for (int64_t i = begin; i + kLeastSeedWords <= end; ++i) {
        Bucket& bucket = buckets_[BucketOf(&letters.from[i])];
        next_[i] = std::exchange(bucket.first, static_cast<int32_t>(i));
        ++bucket.count;
      }
    }
  }

  // Tells the sources apart: the end of the one that has this word.
  int64_t SourceOf(int64_t word) const { return ends_[word]; }

  // The longest of a few matches for the new text's `words`, from their start.
  // `likely` is tried first.
  Match Longest(const WordSpan& words, int64_t likely) const {
    constexpr int kMostTries = 8;
    Match best{0, words.begin, 0};
    const auto consider = [&](int64_t source) {
      const int64_t most =
          std::min(ends_[source] - source, words.end - words.begin);
      int64_t length = 0;
      while (length < most && letters_.from[source + length] ==
                                  letters_.to[words.begin + length]) {
        ++length;
      }
      if (length > best.length) best = {source, words.begin, length};
    };
    if (likely < std::ssize(ends_)) consider(likely);
    int32_t source = buckets_[BucketOf(&letters_.to[words.begin])].first;
    for (int i = 0; i < kMostTries && source >= 0;
         ++i, source = next_[source]) {
      consider(source);
    }
    return best;
  }

  bool HasRarePhrase(const Match& match) const {
    constexpr int32_t kMostTimes = 3;
    for (int64_t i = match.from; i + kLeastSeedWords <= match.from_end(); ++i) {
      if (buckets_[BucketOf(&letters_.from[i])].count <= kMostTimes) {
        return true;
      }
    }
    return false;
  }

 private:
  struct Bucket {
    int32_t first = -1;
    int32_t count = 0;
  };

  size_t BucketOf(const uint32_t* phrase) const {
    return HashPhrase(phrase, kLeastSeedWords) >> shift_;
  }

  const Letters& letters_;
  std::vector<int32_t> ends_;  // 0 outside the sources.
  std::vector<int32_t> next_;  // In the same bucket, or -1.
  std::vector<Bucket> buckets_;
  int shift_ = 0;
};

// A seed for each equal phrase.
std::vector<PassageSeed> SeedsOfTarget(const WordPair& words,
                                       const SourcePhrases& phrases,
                                       const WordSpan& target) {
  std::vector<PassageSeed> seeds;
  Match last{0, target.begin, 0};  // The last that is likely to go on.
  for (int64_t at = target.begin; at + kLeastSeedWords <= target.end;) {
    const Match match =
        phrases.Longest({at, target.end}, last.from + at - last.to);
    if (match.length < kLeastSeedWords) {
      ++at;
      continue;
    }
    const Box box{{match.from, at}, {match.from_end(), match.to_end()}};
    seeds.push_back({box, box.begin + Cell{match.length / 2, match.length / 2},
                     match.length, words.Heavier(box),
                     phrases.HasRarePhrase(match)});
    if (match.length >= std::min(last.length, 2 * kLeastSeedWords)) {
      last = match;
    }
    at = match.to_end();
  }
  return seeds;
}

class SeedJoiner {
 public:
  // `claims` are the cores of the long phrases in the old text, in order.
  SeedJoiner(const WordPair& words, const SourcePhrases& phrases,
             const std::vector<int64_t>& claims)
      : words_(words), phrases_(phrases), claims_(claims) {}

  void Add(PassageSeed seed) {
    while (JoinEarlier(seed)) {
    }
    seeds_.push_back(seed);
  }

  const std::vector<PassageSeed>& seeds() const { return seeds_; }

 private:
  bool Continues(const PassageSeed& a, const PassageSeed& b) const {
    constexpr int64_t kUsualEdit = 6 * kWordWeight;
    // After an insertion, the same few words can end one and begin the other.
    if (b.box.begin.from + kLeastSeedWords < a.box.end.from ||
        b.box.end.from <= a.box.end.from ||
        phrases_.SourceOf(a.core.from) != phrases_.SourceOf(b.core.from) ||
        words_.Heavier({a.box.end, b.box.begin}) >
            kUsualEdit + std::min(a.weight, b.weight)) {
      return false;
    }
    // What lies between them may have gone elsewhere.
    const auto claim =
        std::lower_bound(claims_.begin(), claims_.end(), a.box.end.from);
    return claim == claims_.end() || *claim >= b.box.begin.from;
  }

  // Passes over a few light seeds, which are chance within an edit.
  bool JoinEarlier(PassageSeed& seed) {
    constexpr size_t kMostPassed = 6;
    for (size_t back = 1; back <= std::min(kMostPassed, seeds_.size());
         ++back) {
      const PassageSeed earlier = seeds_[seeds_.size() - back];
      if (Continues(earlier, seed)) {
        seed.box.begin = earlier.box.begin;
        if (earlier.longest > seed.longest) seed.core = earlier.core;
        seed.longest = std::max(seed.longest, earlier.longest);
        seed.weight += earlier.weight;
        seed.rare = seed.rare || earlier.rare;
        seeds_.resize(seeds_.size() - back);
        return true;
      }
      if (earlier.weight >= 8 * kWordWeight) break;
    }
    return false;
  }

  const WordPair& words_;
  const SourcePhrases& phrases_;
  const std::vector<int64_t>& claims_;
  std::vector<PassageSeed> seeds_;
};

}  // namespace

std::vector<PassageSeed> FindPassageSeeds(
    const WordPair& words, const std::vector<WordSpan>& sources,
    const std::vector<WordSpan>& targets) {
  constexpr int64_t kLeastClaim = 12 * kWordWeight;
  const SourcePhrases phrases(words.letters(), sources);
  std::vector<std::vector<PassageSeed>> by_target;
  std::vector<int64_t> claims;
  for (const WordSpan& target : targets) {
    by_target.push_back(SeedsOfTarget(words, phrases, target));
    for (const PassageSeed& seed : by_target.back()) {
      if (seed.weight >= kLeastClaim) claims.push_back(seed.core.from);
    }
  }
  std::sort(claims.begin(), claims.end());
  std::vector<PassageSeed> all;
  for (const std::vector<PassageSeed>& seeds : by_target) {
    SeedJoiner joiner(words, phrases, claims);
    for (const PassageSeed& seed : seeds) joiner.Add(seed);
    all.insert(all.end(), joiner.seeds().begin(), joiner.seeds().end());
  }
  std::stable_sort(all.begin(), all.end(),
                   [](const PassageSeed& a, const PassageSeed& b) {
                     return a.weight > b.weight;
                   });
  return all;
}

}  // namespace stemma
