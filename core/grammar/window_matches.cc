#include "core/grammar/window_matches.h"

#include <algorithm>
#include <bit>
#include <optional>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/hash/hash.h"
#include "core/base/bytes.h"

namespace stemma {
namespace {

// Evenly spaced samples of a text, by hash.
class SampleIndex {
 public:
  static absl::StatusOr<SampleIndex> Of(ByteSource& text,
                                        int64_t sample_bytes) {
    constexpr uint64_t kMostSamples = 1 << 18;
    const int64_t step = std::max(
        2 * sample_bytes,
        static_cast<int64_t>(std::bit_ceil(text.size() / kMostSamples)));
    SampleIndex index;
    for (int64_t at = 0; at + sample_bytes <= text.size(); at += step) {
      ASSIGN_OR_RETURN(const std::string_view sample,
                       text.Read(at, at + sample_bytes));
      index.starts_.insert(HashOfStart(sample));
      index.places_.emplace_back(absl::HashOf(sample), at);
    }
    std::sort(index.places_.begin(), index.places_.end());
    return index;
  }

  // Where `sample` may stand: the first place from `near` on, or else the last.
  std::optional<int64_t> Find(std::string_view sample, int64_t near) const {
    if (!starts_.contains(HashOfStart(sample))) return std::nullopt;
    const size_t hash = absl::HashOf(sample);
    const auto next =
        std::lower_bound(places_.begin(), places_.end(), std::pair(hash, near));
    if (next != places_.end() && next->first == hash) return next->second;
    if (next != places_.begin() && next[-1].first == hash) {
      return next[-1].second;
    }
    return std::nullopt;
  }

 private:
  static size_t HashOfStart(std::string_view sample) {
    return absl::HashOf(sample.substr(0, 32));
  }

  absl::flat_hash_set<size_t> starts_;  // Rules most places out cheaply.
  std::vector<std::pair<size_t, int64_t>> places_;
};

// Adds to `strong` the parts of `others` that it does not cover. Both are in
// order and disjoint in `to`, and so is the result.
std::vector<Match> FillGaps(const std::vector<Match>& strong,
                            const std::vector<Match>& others) {
  std::vector<Match> all;
  auto next = strong.begin();
  for (Match match : others) {
    for (; next != strong.end() && next->to <= match.to; ++next) {
      all.push_back(*next);
    }
    if (!all.empty() && all.back().to_end() > match.to) {
      match = match.Skip(all.back().to_end() - match.to);
    }
    if (next != strong.end()) {
      match.length = std::min(match.length, next->to - match.to);
    }
    if (match.length > 0) all.push_back(match);
  }
  all.insert(all.end(), next, strong.end());
  return all;
}

class WindowMatcher {
 public:
  WindowMatcher(ByteSource& from, ByteSource& to, int64_t block_bytes,
                const WindowOptions& options)
      : from_(from), to_(to), block_bytes_(block_bytes), options_(options) {}

  absl::StatusOr<std::vector<Match>> Run() {
    while (at_ < to_.size()) {
      ASSIGN_OR_RETURN(
          window_,
          to_.Read(at_, std::min(to_.size(), at_ + options_.window_bytes)));
      ASSIGN_OR_RETURN(const std::vector<Match> found, MatchWindow());
      Advance(found);
    }
    return std::move(matches_);
  }

 private:
  absl::StatusOr<std::string_view> ReadFrom(int64_t begin, int64_t bytes) {
    return from_.Read(begin, std::min(from_.size(), begin + bytes));
  }

  // Here and below, a match's `to` counts from the start of the window.
  absl::StatusOr<std::vector<Match>> MatchWindow() {
    const int64_t bytes = std::ssize(window_);
    ASSIGN_OR_RETURN(std::string_view near, ReadFrom(expected_, bytes));
    if (near == window_) return std::vector<Match>{{expected_, 0, bytes}};
    ASSIGN_OR_RETURN(near, ReadFrom(expected_, options_.window_bytes * 3 / 2));
    std::vector<Match> found = HashMatches(near, window_, block_bytes_);
    for (Match& match : found) match.from += expected_;

    std::vector<Match> far;
    int64_t done = 0;
    for (const Match& match : found) {
      if (!IsStrong(match)) continue;
      RETURN_IF_ERROR(SearchFar(done, match.to, far));
      done = match.to_end();
    }
    RETURN_IF_ERROR(SearchFar(done, bytes, far));
    return FillGaps(far, found);
  }

  // Shorter matches arise by chance in repetitive text.
  bool IsStrong(const Match& match) const {
    return match.length >= options_.sample_bytes;
  }

  // Appends long matches from anywhere for [begin, end) of the window.
  absl::Status SearchFar(int64_t begin, int64_t end, std::vector<Match>& far) {
    // As in HashMatches, the strides grow in new text, and stay odd.
    constexpr int64_t kMissesPerStride = 16384;
    const int64_t sample = options_.sample_bytes;
    if (end - begin < 2 * sample) return absl::OkStatus();
    // After the last change, the texts are in step with their ends. That guess
    // spares the index when there is only one long deletion.
    ASSIGN_OR_RETURN(
        const Match last,
        Grow(at_ + end + from_.size() - to_.size(), end, begin, end));
    if (IsStrong(last)) end = last.to;
    if (!index_ && end - begin >= 2 * sample) {
      ASSIGN_OR_RETURN(index_, SampleIndex::Of(from_, sample));
    }
    for (int64_t at = begin; index_ && at + sample <= end;) {
      Match match;
      if (const auto place =
              index_->Find(window_.substr(at, sample), expected_)) {
        ASSIGN_OR_RETURN(match, Grow(*place, at, begin, end));
      }
      if (IsStrong(match)) {
        far.push_back(match);
        at = begin = match.to_end();
        misses_ = 0;
      } else {
        at += 1 + 2 * std::min<int64_t>(misses_++ / kMissesPerStride, 16);
      }
    }
    if (IsStrong(last)) far.push_back(last);
    return absl::OkStatus();
  }

  // The longest match through these two places, within [begin, end) of the
  // window.
  absl::StatusOr<Match> Grow(int64_t from, int64_t to, int64_t begin,
                             int64_t end) {
    const int64_t step = 8 * options_.sample_bytes;
    Match match{from, to, 0};
    if (from < 0 || from > from_.size()) return match;
    for (int64_t equal = step; equal == step; match.length += equal) {
      ASSIGN_OR_RETURN(
          const std::string_view after,
          ReadFrom(match.from_end(), std::min(step, end - match.to_end())));
      equal = EqualBytesAfter(after.data(), window_.data() + match.to_end(),
                              std::ssize(after));
    }
    for (int64_t equal = step; equal == step; match = match.Skip(-equal)) {
      const int64_t bytes = std::min({step, match.from, match.to - begin});
      ASSIGN_OR_RETURN(const std::string_view before,
                       ReadFrom(match.from - bytes, bytes));
      equal = EqualBytesBefore(before.data() + bytes, window_.data() + match.to,
                               bytes);
    }
    return match;
  }

  // The next window starts where the last good match ends, so that a change is
  // not cut in two. It always moves on by at least half a window.
  void Advance(const std::vector<Match>& found) {
    const int64_t bytes = std::ssize(window_);
    const auto is_late = [&](const Match& m) { return 2 * m.to_end() > bytes; };
    const auto strong =
        std::find_if(found.rbegin(), found.rend(), [&](const Match& match) {
          return IsStrong(match) || match.length == bytes;
        });
    Match anchor{expected_, 0, 0};
    if (strong != found.rend()) anchor = *strong;
    if (!is_late(anchor)) {
      std::vector<Match> rest(strong.base(), found.end());
      std::erase_if(rest, [&](const Match& match) {
        return match.length < 2 * block_bytes_;
      });
      if (!rest.empty()) anchor = LongestChain(rest).back();
    }
    const int64_t taken = is_late(anchor) ? anchor.to_end() : bytes;
    for (const Match& match : found) {
      if (match.to >= taken) break;
      AddMatch({match.from, at_ + match.to, match.length}, matches_);
    }
    at_ += taken;
    expected_ = anchor.from_end();
  }

  ByteSource& from_;
  ByteSource& to_;
  const int64_t block_bytes_;
  const WindowOptions options_;
  std::optional<SampleIndex> index_;
  std::string_view window_;
  int64_t at_ = 0;        // Where the window starts in `to_`.
  int64_t expected_ = 0;  // Where it probably starts in `from_`.
  int64_t misses_ = 0;
  std::vector<Match> matches_;
};

}  // namespace

absl::StatusOr<std::vector<Match>> WindowMatches(ByteSource& from,
                                                 ByteSource& to,
                                                 int64_t block_bytes,
                                                 const WindowOptions& options) {
  return WindowMatcher(from, to, block_bytes, options).Run();
}

}  // namespace stemma
