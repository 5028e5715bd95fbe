// The vector kernel alone: unrelated texts, one thread.
#include <benchmark/benchmark.h>

#include <functional>
#include <map>

#include "bench/measure.h"
#include "bench/peers.h"
#include "bench/workspace.h"
#include "tests/support/texts.h"

namespace stemma {
namespace {

// Keeps the least time of each benchmark, and prints nothing.
class Collector : public benchmark::BenchmarkReporter {
 public:
  bool ReportContext(const Context& /*context*/) override { return true; }
  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.run_type != Run::RT_Iteration || run.iterations == 0) continue;
      const double seconds =
          run.real_accumulated_time / static_cast<double>(run.iterations);
      double& least = times.try_emplace(std::stoul(run.run_name.args), seconds)
                          .first->second;
      least = std::min(least, seconds);
    }
  }

  std::map<size_t, double> times;
};

struct Contender {
  std::string name;
  std::function<void()> work;
};

std::vector<Contender>& Contenders() {
  static std::vector<Contender> contenders;
  return contenders;
}

void RunContender(benchmark::State& state) {
  if (state.range(0) >= std::ssize(Contenders())) {
    return state.SkipWithError("not on this processor");
  }
  while (state.KeepRunning()) Contenders()[state.range(0)].work();
}

// edlib, and up to three forms of the kernel.
BENCHMARK(RunContender)
    ->DenseRange(0, 3)
    ->Repetitions(5)
    ->MinTime(0.2)
    ->UseRealTime();

}  // namespace

void BenchKernel(Workspace& /*workspace*/) {
  Random random(1);
  const auto prose = [&] {
    return Utf8(random.Text(U"abcdefghijklmnopqrstuvwxyz     \n", 100'000));
  };
  const PeerPair pair{prose(), prose()};
  const int64_t distance = Edlib(pair);
  const auto store = Check(Store::Detached());
  const Text from = SpellText(store->grammar(), "from", {pair.from});
  const Text to = SpellText(store->grammar(), "to", {pair.to});

  const std::vector<std::pair<std::string, VectorForm>> forms = {
      {"AVX-512", VectorForm::kAvx512},
      {"AVX2", VectorForm::kAvx2},
      {"portable", VectorForm::kPortable}};
  std::vector<Contender>& contenders = Contenders();
  contenders = {{"edlib", [&] { Require(Edlib(pair) == distance, "edlib"); }}};
  for (const auto& entry : forms) {
    if (!Supported(entry.second)) continue;
    contenders.push_back(
        {entry.first, [&] {
           Comparator comparator(store.get(), {.form = entry.second},
                                 {.earlier = false});
           Require(Check(comparator.Distance(from, to)) == distance,
                   entry.first);
         }});
  }
  Collector collector;
  benchmark::RunSpecifiedBenchmarks(&collector);

  PrintTable("Unrelated 100 KB texts, one thread",
             {"Kernel", "Stemma", "edlib", "Speed-up"});
  const double edlib = collector.times[0];
  for (size_t i = 1; i < contenders.size(); ++i) {
    PrintRow({contenders[i].name, Duration(collector.times[i]), Duration(edlib),
              Ratio(edlib / collector.times[i])});
  }
  contenders.clear();
}

}  // namespace stemma
