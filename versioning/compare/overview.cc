#include "versioning/compare/overview.h"

#include <map>

#include "core/base/status.h"
#include "versioning/compare/estimator.h"
#include "versioning/history/blame.h"
#include "versioning/history/history.h"

namespace stemma {
namespace {

absl::StatusOr<std::vector<Overview::Layer>> LayersOf(Grammar& grammar,
                                                      Blamer& blamer,
                                                      const Document& document,
                                                      const Content& content) {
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
    shares[origin.document.id == document.id ? origin.version.number : 0] +=
        span.end - span.begin;
    if (span.end - begin < size / kMostLayers && span.end < size) continue;
    ASSIGN_OR_RETURN(const int64_t end,
                     UnitAt(grammar, content.root, span.end, content.unit()));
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
  for (int64_t i = 0; i < samples; ++i) {
    Overview::Sample sample{
        overview.versions[i * (count - 1) / std::max<int64_t>(1, samples - 1)]};
    const Content& content = sample.version.content;
    ASSIGN_OR_RETURN(sample.layers,
                     LayersOf(store.grammar(), blamer, document, content));
    for (const Overview::Sample& earlier : overview.samples) {
      ASSIGN_OR_RETURN(sample.from_earlier.emplace_back(),
                       Measure(comparator, {.content = earlier.version.content},
                               {.content = content}));
    }
    overview.samples.push_back(std::move(sample));
    ReportProgress(progress, (i + 1) * (i + 1), samples * samples);
  }
  return overview;
}

}  // namespace stemma
