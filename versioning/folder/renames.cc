#include "versioning/folder/renames.h"

#include <xxhash.h>

#include <algorithm>
#include <map>
#include <memory>
#include <tuple>

#include "absl/container/flat_hash_map.h"
#include "core/base/status.h"

namespace stemma {
namespace {

constexpr size_t kSampleRuns = 256;

class RunSampler {
 public:
  void Add(std::string_view bytes) {
    constexpr int64_t kRunBytes = 12;
    for (const uint8_t byte : bytes) {
      if (byte == 0) continue;  // Half of most UTF-16 says nothing.
      older_ = older_ << 8 | static_cast<uint32_t>(newer_ >> 56);
      newer_ = newer_ << 8 | byte;
      if (++seen_ < kRunBytes) continue;
      const uint64_t hash = Scramble(Scramble(newer_) + older_);
      if (hash >= ceiling_) continue;
      sample_.push_back(hash);
      if (sample_.size() == 4 * kSampleRuns) Trim();
    }
  }

  std::vector<uint64_t> Sample() {
    Trim();
    return sample_;
  }

 private:
  static uint64_t Scramble(uint64_t word) {
    word *= 0x9E3779B97F4A7C15;
    return (word ^ word >> 32) * 0x9E3779B97F4A7C15;
  }

  void Trim() {
    std::ranges::sort(sample_);
    sample_.erase(std::unique(sample_.begin(), sample_.end()), sample_.end());
    if (sample_.size() < kSampleRuns) return;
    sample_.resize(kSampleRuns);
    ceiling_ = sample_.back();
  }

  uint64_t newer_ = 0;
  uint32_t older_ = 0;
  int64_t seen_ = 0;
  uint64_t ceiling_ = UINT64_MAX;
  std::vector<uint64_t> sample_;
};

std::string_view LastPartOf(const FileSketch& file) {
  return std::string_view(file.path).substr(file.path.rfind('/') + 1);
}

class RenameMatcher {
 public:
  RenameMatcher(const std::vector<FileSketch>& gone,
                const std::vector<FileSketch>& arrived)
      : gone_(gone),
        arrived_(arrived),
        gone_taken_(gone.size()),
        arrived_taken_(arrived.size()) {}

  std::vector<std::pair<size_t, size_t>> Run() {
    MatchEqual(/*same_name=*/true);
    MatchEqual(/*same_name=*/false);
    MatchSimilar();
    return std::move(pairs_);
  }

 private:
  void Take(size_t from, size_t to) {
    if (gone_taken_[from] || arrived_taken_[to]) return;
    gone_taken_[from] = arrived_taken_[to] = true;
    pairs_.emplace_back(from, to);
  }

  void MatchEqual(bool same_name) {
    const auto key = [&](const FileSketch& file) {
      return std::tuple(file.hash, file.bytes,
                        same_name ? LastPartOf(file) : std::string_view());
    };
    std::multimap<std::tuple<uint64_t, int64_t, std::string_view>, size_t> free;
    for (size_t from = 0; from < gone_.size(); ++from) {
      if (!gone_taken_[from] && (same_name || gone_[from].bytes > 0)) {
        free.emplace(key(gone_[from]), from);
      }
    }
    for (size_t to = 0; to < arrived_.size(); ++to) {
      const auto found = free.lower_bound(key(arrived_[to]));
      if (arrived_taken_[to] || found == free.end() ||
          found->first != key(arrived_[to])) {
        continue;
      }
      Take(found->second, to);
      free.erase(found);
    }
  }

  // The few files that share the most runs with `file`, and some that have its
  // last part.
  std::vector<size_t> Candidates(const FileSketch& file) const {
    constexpr size_t kMostCandidates = 8;
    absl::flat_hash_map<size_t, int> votes;
    for (const uint64_t run : file.sample) {
      const auto holders = holders_.find(run);
      if (holders == holders_.end()) continue;
      for (const size_t from : holders->second) ++votes[from];
    }
    std::vector<std::pair<int, size_t>> ranked;
    ranked.reserve(votes.size());
    for (const auto& [from, count] : votes) ranked.emplace_back(-count, from);
    std::ranges::sort(ranked);
    ranked.resize(std::min(ranked.size(), kMostCandidates));
    const auto named = by_last_part_.find(LastPartOf(file));
    std::vector<size_t> best =
        named == by_last_part_.end() ? std::vector<size_t>() : named->second;
    for (const auto& [count, from] : ranked) best.push_back(from);
    return best;
  }

  void MatchSimilar() {
    // A run that many files have, as in a licence, would make this quadratic.
    const auto add = [](std::vector<size_t>& list, size_t from) {
      constexpr size_t kMostListed = 16;
      if (list.size() < kMostListed) list.push_back(from);
    };
    for (size_t from = 0; from < gone_.size(); ++from) {
      if (gone_taken_[from]) continue;
      add(by_last_part_[LastPartOf(gone_[from])], from);
      for (const uint64_t run : gone_[from].sample) add(holders_[run], from);
    }
    std::vector<std::tuple<double, bool, size_t, size_t>> ranked;
    for (size_t to = 0; to < arrived_.size(); ++to) {
      if (arrived_taken_[to]) continue;
      for (const size_t from : Candidates(arrived_[to])) {
        const double share = Resemblance(gone_[from], arrived_[to]);
        if (share < 0.5) continue;
        ranked.emplace_back(-share,
                            LastPartOf(gone_[from]) != LastPartOf(arrived_[to]),
                            from, to);
      }
    }
    std::ranges::sort(ranked);
    for (const auto& [share, other_name, from, to] : ranked) Take(from, to);
  }

  const std::vector<FileSketch>& gone_;
  const std::vector<FileSketch>& arrived_;
  std::vector<bool> gone_taken_;
  std::vector<bool> arrived_taken_;
  absl::flat_hash_map<uint64_t, std::vector<size_t>> holders_;  // Of each run.
  std::map<std::string_view, std::vector<size_t>> by_last_part_;
  std::vector<std::pair<size_t, size_t>> pairs_;
};

}  // namespace

absl::StatusOr<FileSketch> SketchFile(std::string path, TextSource bytes) {
  const std::unique_ptr<XXH3_state_t, decltype(&XXH3_freeState)> hash(
      XXH3_createState(), XXH3_freeState);
  if (XXH3_64bits_reset(hash.get()) != XXH_OK) {
    return kTooLarge("out of memory");
  }
  FileSketch sketch{std::move(path)};
  RunSampler sampler;
  RETURN_IF_ERROR(bytes([&](std::string_view piece) {
    sketch.bytes += std::ssize(piece);
    XXH3_64bits_update(hash.get(), piece.data(), piece.size());
    sampler.Add(piece);
    return absl::OkStatus();
  }));
  sketch.hash = XXH3_64bits_digest(hash.get());
  sketch.sample = sampler.Sample();
  return sketch;
}

double Resemblance(const FileSketch& a, const FileSketch& b) {
  // Only up to the lower ceiling are both samples complete.
  uint64_t ceiling = UINT64_MAX;
  for (const FileSketch* file : {&a, &b}) {
    if (file->sample.size() < kSampleRuns) continue;
    ceiling = std::min(ceiling, file->sample.back());
  }
  const auto a_end = std::ranges::upper_bound(a.sample, ceiling);
  const auto b_end = std::ranges::upper_bound(b.sample, ceiling);
  std::vector<uint64_t> shared;
  std::set_intersection(a.sample.begin(), a_end, b.sample.begin(), b_end,
                        std::back_inserter(shared));
  const int64_t total = (a_end - a.sample.begin()) + (b_end - b.sample.begin());
  return total == 0 ? 0
                    : 2 * static_cast<double>(shared.size()) /
                          static_cast<double>(total);
}

std::vector<std::pair<size_t, size_t>> MatchRenames(
    const std::vector<FileSketch>& gone,
    const std::vector<FileSketch>& arrived) {
  return RenameMatcher(gone, arrived).Run();
}

}  // namespace stemma
