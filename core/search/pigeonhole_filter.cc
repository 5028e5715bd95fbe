#include "core/search/pigeonhole_filter.h"

#include <algorithm>
#include <array>
#include <bit>

#include "core/base/bytes.h"

namespace stemma {
namespace {

constexpr uint64_t kHashBase = 0x9E3779B97F4A7C15;
constexpr int kSeenBits = 16;

// A vote costs about as much as comparing this many bytes.
constexpr int64_t kVoteBytes = 256;

uint64_t Roll(uint64_t hash, char byte) {
  return (hash + static_cast<uint8_t>(byte)) * kHashBase;
}

}  // namespace

PigeonholeFilter::PigeonholeFilter(std::string_view pattern,
                                   std::vector<int64_t> offsets, int64_t length,
                                   int64_t slack, const RunContext& ctx)
    : pattern_(pattern),
      offsets_(std::move(offsets)),
      length_(length),
      slack_(slack),
      kernels_(ScanKernelsFor(ctx.form())) {
  if (parts() <= ctx.tuning().search.probed_parts) {
    for (const int64_t offset : offsets_) {
      probes_.push_back({length / 2, length - 1, pattern[offset],
                         pattern[offset + length / 2],
                         pattern[offset + length - 1]});
    }
    return;
  }
  for (int64_t i = 0; i < length; ++i) leaving_ *= kHashBase;
  hash_seen_.resize(size_t{1} << kSeenBits);
  for (const int64_t offset : offsets_) {
    uint64_t hash = 0;
    for (const char byte : pattern.substr(offset, length)) {
      hash = Roll(hash, byte);
    }
    hash_seen_[hash >> (64 - kSeenBits)] = true;
    by_hash_[hash].push_back(offset);
  }
}

bool PigeonholeFilter::Check(std::string_view text, int64_t at, int64_t offset,
                             int64_t& budget, std::vector<Vote>& votes) const {
  if (text[at] != pattern_[offset]) return true;
  const int64_t equal =
      EqualBytesAfter(text.data() + at, pattern_.data() + offset, length_);
  budget -= equal;
  if (equal == length_) {
    votes.push_back({{at - offset - slack_, at - offset + slack_}});
    budget -= kVoteBytes;
  }
  return budget >= 0;
}

bool PigeonholeFilter::ByProbes(std::string_view text, int64_t budget,
                                std::vector<Vote>& votes) const {
  constexpr int64_t kWords = 64;
  const int64_t places = std::ssize(text) - length_ + 1;
  std::array<uint64_t, kWords> found;
  for (int64_t done = 0; done < places;) {
    int64_t words = std::min(kWords, (places - done) / kProbeBytes);
    int64_t base = done;
    if (words > 0) {
      kernels_.probe(text.data() + done, words, probes_.data(), parts(),
                     found.data());
    } else if (words = 1; places >= kProbeBytes) {
      // The last word overlaps the one before.
      base = places - kProbeBytes;
      kernels_.probe(text.data() + base, 1, probes_.data(), parts(),
                     found.data());
      found[0] &= ~uint64_t{0} << (done - base);
    } else {
      found[0] = (uint64_t{1} << places) - 1;
    }
    for (int64_t word = 0; word < words; ++word) {
      for (uint64_t bits = found[word]; bits != 0; bits &= bits - 1) {
        const int64_t at = base + word * kProbeBytes + std::countr_zero(bits);
        if (!std::all_of(offsets_.begin(), offsets_.end(), [&](int64_t offset) {
              return Check(text, at, offset, budget, votes);
            })) {
          return false;
        }
      }
    }
    done = base + words * kProbeBytes;
  }
  return true;
}

bool PigeonholeFilter::ByHash(std::string_view text, int64_t budget,
                              std::vector<Vote>& votes) const {
  uint64_t hash = 0;
  for (int64_t end = 1; end <= std::ssize(text); ++end) {
    if (end > length_) {
      hash -= static_cast<uint8_t>(text[end - length_ - 1]) * leaving_;
    }
    hash = Roll(hash, text[end - 1]);
    if (end < length_ || !hash_seen_[hash >> (64 - kSeenBits)]) continue;
    const auto found = by_hash_.find(hash);
    if (found == by_hash_.end()) continue;
    for (const int64_t offset : found->second) {
      if (!Check(text, end - length_, offset, budget, votes)) return false;
    }
  }
  return true;
}

bool PigeonholeFilter::Collect(std::string_view text, int64_t most,
                               std::vector<Vote>& votes) const {
  const int64_t budget = most * (kVoteBytes + length_) + 8 * std::ssize(text);
  return probes_.empty() ? ByHash(text, budget, votes)
                         : ByProbes(text, budget, votes);
}

}  // namespace stemma
