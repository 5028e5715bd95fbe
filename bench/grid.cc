// The default against every forced engine, and against edlib and WFA2, on the
// generated grid. STEMMA_GRID, a regular expression, picks cases by name,
// and STEMMA_SEED changes the texts and the edits.
#include "tests/support/grid.h"

#include <cstdlib>
#include <map>
#include <regex>

#include "absl/strings/str_format.h"
#include "bench/measure.h"
#include "bench/peers.h"
#include "bench/workspace.h"
#include "core/grammar/read.h"
#include "core/plan/distance.h"
#include "tests/support/memory_symbols.h"

namespace stemma {
namespace {

constexpr double kGraceSeconds = 0.01;
constexpr int64_t kMostPeerLetters = 10'000'000;

struct GridSize {
  int64_t letters;
  int64_t edits;
};

constexpr std::array<GridSize, 11> kGridSizes = {{{10'000, 10},
                                                  {10'000, 300},
                                                  {100'000, 100},
                                                  {100'000, 3000},
                                                  {1'000'000, 30},
                                                  {1'000'000, 2000},
                                                  {1'000'000, 30'000},
                                                  {10'000'000, 10},
                                                  {10'000'000, 5000},
                                                  {1'000'000'000, 2000},
                                                  {1'000'000'000'000, 200}}};

void AddGridCases(GridText text, const GridSize& size,
                  std::vector<GridCase>& cases) {
  for (const bool even : {false, true}) {
    cases.push_back({text, size.letters, size.edits, even});
    if (size.letters > kMostPeerLetters) continue;
    cases.push_back({text, size.letters, size.edits, even, /*apart=*/true});
  }
  for (const GridCosts costs : absl::MakeConstSpan(kGridCosts).subspan(1)) {
    // Every engine is much slower under these.
    const bool dear = costs >= GridCosts::kHundredths;
    cases.push_back({text, size.letters, size.edits / (dear ? 10 : 1),
                     /*even=*/cases.size() % 3 == 0, /*apart=*/false, costs});
  }
}

struct GridRun {
  double seconds = 0;
  std::optional<int64_t> distance;  // Nothing if it was stopped or refused.
};

// The quickest of up to 25 runs, as many as fit in a twentieth of a second.
GridRun RunOnGrid(Grammar& grammar, const Children& texts, GridCosts costs,
                  Engine engine, double limit) {
  DistanceOptions options = OptionsFor(costs);
  options.engine = engine;
  options.threads = DefaultThreads();
  GridRun best{limit};
  double total = 0;
  for (int run = 0; run < 25 && total < 0.05; ++run) {
    options.deadline = std::chrono::steady_clock::now() +
                       std::chrono::microseconds(std::llround(limit * 1e6));
    absl::StatusOr<Comparison> result;
    const double seconds = TimeOnce(
        [&] { result = Distance(grammar, texts.left, texts.right, options); });
    if (!result.ok()) break;
    best = {std::min(best.seconds, seconds), result->distance};
    total += seconds;
  }
  return best;
}

class GridBench {
 public:
  void Measure(const GridCase& pair) {
    MemorySymbols store;
    Grammar grammar(&store);
    const Children texts = MakePair(grammar, pair);
    const GridRun ours =
        RunOnGrid(grammar, texts, pair.costs, Engine::kAuto, 30);
    // No engine matters unless it is quicker than the default.
    std::string rival = "none";
    double best = ours.seconds;
    for (const auto& [name, engine] : ForcedEngines(pair.costs)) {
      if (ours.seconds < kGraceSeconds) break;
      const GridRun forced =
          RunOnGrid(grammar, texts, pair.costs, engine, best);
      if (!forced.distance) continue;
      Require(forced.distance == ours.distance || !ours.distance, pair.Name());
      if (forced.seconds >= best) continue;
      rival = name;
      best = forced.seconds;
    }
    const bool near = ours.distance && ours.seconds <= 2 * best + kGraceSeconds;
    engine_ratios_.push_back(
        std::max(1.0, (ours.seconds - kGraceSeconds) / best));
    const std::optional<double> peer = TimeBestPeer(grammar, texts, pair, ours);
    if (peer) speed_ups_[pair.letters].push_back(*peer / ours.seconds);
    if (near && peer.value_or(ours.seconds) >= ours.seconds && !all_rows_) {
      return;
    }
    PrintRow({pair.Name(), std::to_string(ours.distance.value_or(-1)),
              Duration(ours.seconds), rival, Ratio(ours.seconds / best),
              peer ? Ratio(*peer / ours.seconds) : ""});
  }

  void Summarize() const {
    PrintTable("The default over the best forced engine, less 10 ms",
               {"Cases", "Over 2", "Geometric mean", "Worst"});
    PrintRow({std::to_string(engine_ratios_.size()),
              std::to_string(std::ranges::count_if(
                  engine_ratios_, [](double ratio) { return ratio > 2; })),
              Ratio(GeometricMean(engine_ratios_)),
              Ratio(std::ranges::max(engine_ratios_))});
    PrintTable("Speed-up over the faster of edlib and WFA2",
               {"Letters", "Cases", "Slower", "Least", "Geometric mean"});
    for (const auto& [letters, ratios] : speed_ups_) {
      PrintRow({std::to_string(letters), std::to_string(ratios.size()),
                std::to_string(std::ranges::count_if(
                    ratios, [](double ratio) { return ratio < 1; })),
                Ratio(std::ranges::min(ratios)), Ratio(GeometricMean(ratios))});
    }
  }

  void PrintAllRows() { all_rows_ = true; }

 private:
  // The texts of a case that is apart are those of the case before it.
  std::optional<double> TimeBestPeer(Grammar& grammar, const Children& texts,
                                     const GridCase& pair,
                                     const GridRun& ours) {
    if (pair.costs != GridCosts::kUnit || pair.letters > kMostPeerLetters ||
        !ours.distance) {
      return std::nullopt;
    }
    const PeerPair plain = {Check(Extract(grammar, texts.left)),
                            Check(Extract(grammar, texts.right)),
                            *ours.distance};
    if (plain.to != timed_text_) peer_seconds_ = TimeFasterPeer(plain);
    timed_text_ = plain.to;
    return peer_seconds_;
  }

  bool all_rows_ = false;
  std::vector<double> engine_ratios_;
  std::map<int64_t, std::vector<double>> speed_ups_;
  std::string timed_text_;
  double peer_seconds_ = 0;
};

}  // namespace

void BenchGrid(Workspace& /*workspace*/) {
  const char* filter = std::getenv("STEMMA_GRID");
  const std::regex wanted(filter == nullptr ? "" : filter);
  std::vector<GridCase> cases;
  for (const GridText text : kGridTexts) {
    for (const GridSize& size : kGridSizes) AddGridCases(text, size, cases);
  }
  GridBench bench;
  if (filter != nullptr) bench.PrintAllRows();
  PrintTable(filter == nullptr ? "Cases that miss a goal" : "Cases",
             {"Case", "Distance", "Default", "Quicker engine",
              "Default over it", "Speed-up over peers"});
  const char* seed = std::getenv("STEMMA_SEED");
  for (GridCase& pair : cases) {
    if (seed != nullptr) pair.seed = std::stoull(seed);
    if (std::regex_search(pair.Name(), wanted)) bench.Measure(pair);
  }
  bench.Summarize();
}

}  // namespace stemma
