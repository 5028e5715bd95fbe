#include "versioning/compare/overview.h"

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "core/base/status.h"
#include "versioning/compare/estimator.h"
#include "versioning/history/blame.h"
#include "versioning/history/history.h"

namespace stemma {
namespace {

absl::StatusOr<std::vector<Overview::Layer>> LayersOf(Blamer& blamer,
                                                      const Content& content,
                                                      Overview& overview) {
  // Finer stretches would be under a pixel high.
  constexpr int64_t kMostLayers = 400;
  std::vector<Overview::Layer> layers;
  const absl::StatusOr<std::vector<BlameSpan>> spans =
      blamer.Blame(content.root);
  if (absl::IsResourceExhausted(spans.status())) return layers;
  RETURN_IF_ERROR(spans.status());
  const int64_t size = content.root.size.bytes;
  std::map<int64_t, int64_t> shares;
  int64_t begin = 0;
  int64_t letters_before = 0;
  for (const BlameSpan& span : *spans) {
    const Origin& origin = *span.origin;
    const bool own = origin.document.id == overview.document.id;
    if (own) {
      overview.authors.try_emplace(origin.version.number,
                                   origin.version.stamp.author);
    }
    shares[own ? origin.version.number : 0] += span.end - span.begin;
    if (span.end - begin < size / kMostLayers && span.end < size) continue;
    ASSIGN_OR_RETURN(const int64_t end, UnitAt(*overview.grammar, content.root,
                                               span.end, content.unit()));
    const int64_t most = std::max_element(shares.begin(), shares.end(),
                                          [](const auto& a, const auto& b) {
                                            return a.second < b.second;
                                          })
                             ->first;
    if (layers.empty() || layers.back().version != most) {
      layers.push_back({0, most});
    }
    layers.back().letters += end - std::exchange(letters_before, end);
    begin = span.end;
    shares.clear();
  }
  return layers;
}

absl::StatusOr<Overview::Distance> Measure(Comparator& comparator,
                                           const Text& from, const Text& to) {
  // Where the exact distance could take over a few milliseconds, a bound will
  // do.
  constexpr int64_t kMostCells = 2'000'000'000;
  ASSIGN_OR_RETURN(const ValueEstimate estimate,
                   Estimator(&comparator, {}).Between(from, to));
  const auto [lower, upper] = estimate.bounds;
  const int64_t length = std::max(from.content.length(), to.content.length());
  if (lower == upper || upper > kMostCells / length) {
    return Overview::Distance{upper, lower == upper};
  }
  ASSIGN_OR_RETURN(const int64_t distance, comparator.Follow(from, to));
  return Overview::Distance{distance};
}

// Indexes into the versions. Requires: at most as many samples as versions.
std::set<int64_t> ChooseSamples(const Overview& overview, int64_t samples) {
  const int64_t count = std::ssize(overview.versions);
  const int64_t latest = samples < 3 ? 1 : std::max<int64_t>(2, samples / 4);
  std::set<int64_t> chosen = {0};
  for (int64_t i = count - latest; i < count; ++i) chosen.insert(i);
  for (int64_t i = 0; i < count && std::ssize(chosen) < samples; ++i) {
    if (overview.versions[i].number == overview.document.head) chosen.insert(i);
  }
  const int64_t steps = samples - std::ssize(chosen) + 1;
  for (int64_t step = 1; step < steps; ++step) {
    // Only the head can be in the way.
    int64_t index = step * (count - latest) / steps;
    while (!chosen.insert(index).second) index = (index + 1) % count;
  }
  return chosen;
}

// Those that a reader is the most likely to ask for come first.
std::vector<Overview::Difference> PairsByInterest(int64_t samples) {
  std::vector<Overview::Difference> pairs;
  for (int64_t to = 1; to < samples; ++to) {
    for (int64_t from = 0; from < to; ++from) pairs.push_back({from, to});
  }
  const auto rank = [&](const Overview::Difference& pair) {
    return std::tuple(pair.to - pair.from > 1,
                      pair.from > 0 && pair.to + 1 < samples,
                      pair.to - pair.from, -pair.to);
  };
  std::sort(pairs.begin(), pairs.end(),
            [&](const auto& a, const auto& b) { return rank(a) < rank(b); });
  return pairs;
}

absl::Status AddDifferences(Comparator& comparator, Overview& overview) {
  // These bound the time, and the size of a page.
  int64_t bytes_left = int64_t{48} << 20;
  int64_t boxes_left = 250'000;
  ASSIGN_OR_RETURN(const auto differ, WordDiffer::Make(overview.grammar, {}));
  for (Overview::Difference& pair :
       PairsByInterest(std::ssize(overview.samples))) {
    if (bytes_left <= 0 || boxes_left <= 0) break;
    const Content& from = overview.samples[pair.from].version.content;
    const Content& to = overview.samples[pair.to].version.content;
    if (from.binary || to.binary ||
        std::max(from.root.size.bytes, to.root.size.bytes) >
            Overview::kMostTextBytes) {
      continue;
    }
    ASSIGN_OR_RETURN(const Changes lines,
                     comparator.Lines({from.root, to.root}));
    ASSIGN_OR_RETURN(pair.words, differ->Diff(from.root, to.root, lines,
                                              comparator.options()));
    bytes_left -= from.root.size.bytes + to.root.size.bytes;
    boxes_left -=
        std::ssize(pair.words.changes) + std::ssize(pair.words.respaced);
    overview.differences.push_back(std::move(pair));
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Overview> MakeOverview(Comparator& comparator,
                                      const Document& document, int64_t samples,
                                      const Progress& progress) {
  Store& store = comparator.store();
  Overview overview{&store.grammar(), document};
  ASSIGN_OR_RETURN(overview.versions, AllVersions(store, document));
  const int64_t count = std::ssize(overview.versions);
  samples = std::min(samples, count);
  Blamer blamer(&store);
  for (const int64_t index : ChooseSamples(overview, samples)) {
    Overview::Sample sample{overview.versions[index]};
    const Content& content = sample.version.content;
    ASSIGN_OR_RETURN(sample.layers, LayersOf(blamer, content, overview));
    for (const Overview::Sample& earlier : overview.samples) {
      ASSIGN_OR_RETURN(sample.from_earlier.emplace_back(),
                       Measure(comparator, {.content = earlier.version.content},
                               {.content = content}));
    }
    overview.samples.push_back(std::move(sample));
    const int64_t done = std::ssize(overview.samples);
    ReportProgress(progress, done * done, samples * samples);
  }
  RETURN_IF_ERROR(AddDifferences(comparator, overview));
  return overview;
}

}  // namespace stemma
