#include <algorithm>
#include <bit>
#include <numeric>

#include "core/base/bytes.h"
#include "core/match/match.h"
#include "core/match/match_index.h"

namespace stemma {

// The blocks of a text that start at multiples of the block size, by hash.
class BlockIndex {
 public:
  BlockIndex(std::string_view text, int64_t block_bytes)
      : block_bytes_(block_bytes),
        blocks_(text.size() / block_bytes),
        bucket_bits_(static_cast<int>(std::bit_width(blocks_.size() | 1))),
        starts_((size_t{1} << bucket_bits_) + 1) {
    for (int64_t i = 0; i < std::ssize(blocks_); ++i) {
      ++starts_[Bucket(text.data() + i * block_bytes)];
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (int64_t i = std::ssize(blocks_) - 1; i >= 0; --i) {
      blocks_[--starts_[Bucket(text.data() + i * block_bytes)]] =
          static_cast<uint32_t>(i);
    }
  }

  int64_t block_bytes() const { return block_bytes_; }

  // Calls `visit` with a few offsets at which `block` may stand: those around
  // `expected`, which keep matches in order, and the first, which runs longest
  // in periodic text.
  template <typename Visit>
  void ForEachCandidate(const char* block, int64_t expected,
                        Visit visit) const {
    const size_t bucket = Bucket(block);
    const uint32_t* begin = blocks_.data() + starts_[bucket];
    const uint32_t* end = blocks_.data() + starts_[bucket + 1];
    const uint32_t* next =
        std::lower_bound(begin, end, expected / block_bytes_);
    if (next < end) visit(next[0] * block_bytes_);
    if (end - next > 1) visit(next[1] * block_bytes_);
    if (next > begin) visit(next[-1] * block_bytes_);
    if (next - begin > 1) visit(*begin * block_bytes_);
  }

 private:
  size_t Bucket(const char* block) const {
    constexpr uint64_t kOdd = 0x9E3779B97F4A7C15;
    uint64_t hash = 0;
    int64_t i = 0;
    for (; i + 8 <= block_bytes_; i += 8) {
      hash = (std::rotl(hash, 29) ^ LoadWord(block + i)) * kOdd;
    }
    for (; i < block_bytes_; ++i) {
      hash = (std::rotl(hash, 29) ^ static_cast<uint8_t>(block[i])) * kOdd;
    }
    return hash >> (64 - bucket_bits_);
  }

  int64_t block_bytes_;
  std::vector<uint32_t> blocks_;  // Block numbers by bucket, each ascending.
  int bucket_bits_;
  std::vector<uint32_t> starts_;
};

namespace {

// A short chance match inside new text can hide the start of a real one, so a
// match also grows backward, over as much of its predecessors as its own
// length. That limit keeps the total work linear.
void AppendMatch(std::string_view from, std::string_view to, Match match,
                 std::vector<Match>& matches) {
  const int64_t covered = matches.empty() ? 0 : matches.back().to_end();
  const int64_t grown = EqualBytesBefore(
      from.data() + match.from, to.data() + match.to,
      std::min({match.from, match.to, match.to - covered + match.length}));
  match = match.Skip(-grown);
  while (!matches.empty() && matches.back().to >= match.to) matches.pop_back();
  if (!matches.empty() && matches.back().to_end() > match.to) {
    Match& last = matches.back();
    const int64_t overlap = last.to_end() - match.to;
    if (last.length >= match.length) {
      match = match.Skip(overlap);
    } else {
      last.length -= overlap;
    }
  }
  matches.push_back(match);
}

// `to` is expected to continue `from` at offset `start`.
std::vector<Match> ScanForMatches(std::string_view from,
                                  const BlockIndex& index, std::string_view to,
                                  int64_t start) {
  // After this many misses the scan takes longer strides. They are odd, so
  // they still meet the blocks of any long match.
  constexpr int64_t kMissesPerStride = 4096;
  std::vector<Match> matches;
  const int64_t block_bytes = index.block_bytes();
  // The last long match says where the texts are in step.
  Match trusted{start, 0, 0};
  int64_t misses = 0;
  for (int64_t at = 0; at + block_bytes <= std::ssize(to);) {
    Match best{0, at, 0};
    const auto consider = [&](int64_t source) {
      const int64_t length = EqualBytesAfter(
          from.data() + source, to.data() + at,
          std::min(std::ssize(from) - source, std::ssize(to) - at));
      if (length > best.length) best = {source, at, length};
    };
    const int64_t in_step = trusted.from + (at - trusted.to);
    if (in_step < std::ssize(from)) consider(in_step);
    index.ForEachCandidate(to.data() + at, trusted.from_end(), consider);
    if (best.length < block_bytes) {
      at += 1 + 2 * std::min<int64_t>(misses++ / kMissesPerStride, 16);
      continue;
    }
    AppendMatch(from, to, best, matches);
    if (matches.back().length >= 8 * block_bytes) trusted = matches.back();
    at = best.to_end();
    misses = 0;
  }
  return matches;
}

}  // namespace

MatchIndex::MatchIndex(std::string_view from, int64_t block_bytes)
    : from_(from), blocks_(std::make_unique<BlockIndex>(from, block_bytes)) {}

MatchIndex::~MatchIndex() = default;

std::vector<Match> MatchIndex::Find(std::string_view to, int64_t near) const {
  return ScanForMatches(from_, *blocks_, to, near);
}

std::vector<Match> HashMatches(std::string_view from, std::string_view to,
                               int64_t block_bytes) {
  const int64_t shorter = std::min(std::ssize(from), std::ssize(to));
  const int64_t prefix = EqualBytesAfter(from.data(), to.data(), shorter);
  const int64_t suffix = EqualBytesBefore(
      from.data() + from.size(), to.data() + to.size(), shorter - prefix);
  std::vector<Match> matches;
  if (prefix > 0) matches.push_back({0, 0, prefix});

  // Much new text may be a copy of any part of `from`; for a little, indexing
  // the unchanged ends would cost more than it could save.
  const std::string_view changed =
      to.substr(prefix, to.size() - prefix - suffix);
  const bool search_ends = std::ssize(changed) >= 64 * block_bytes;
  const int64_t skipped = search_ends ? 0 : prefix;
  const std::string_view source =
      search_ends ? from : from.substr(prefix, from.size() - prefix - suffix);
  if (std::min(std::ssize(source), std::ssize(changed)) >= block_bytes) {
    for (const Match& match :
         MatchIndex(source, block_bytes).Find(changed, prefix - skipped)) {
      matches.push_back(
          {match.from + skipped, match.to + prefix, match.length});
    }
  }
  if (suffix > 0) {
    matches.push_back(
        {std::ssize(from) - suffix, std::ssize(to) - suffix, suffix});
  }
  return matches;
}

}  // namespace stemma
