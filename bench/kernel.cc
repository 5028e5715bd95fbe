// The vector kernel alone: unrelated texts, one thread.
#include <benchmark/benchmark.h>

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
      if (run.run_type != Run::RT_Iteration) continue;
      const double seconds =
          run.real_accumulated_time / static_cast<double>(run.iterations);
      double& least =
          times.try_emplace(run.run_name.function_name, seconds).first->second;
      least = std::min(least, seconds);
    }
  }

  std::map<std::string, double> times;
};

template <typename Work>
void Register(const std::string& name, int64_t expected, Work work) {
  // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): the library owns
  // it.
  benchmark::RegisterBenchmark(name.c_str(),
                               [=](benchmark::State& state) {
                                 while (state.KeepRunning())
                                   Require(work() == expected, name);
                               })
      ->Repetitions(5)
      ->MinTime(0.2)
      ->UseRealTime();
}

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
  Register("edlib", distance, [&] { return Edlib(pair); });
  for (const auto& entry : forms) {
    if (!Supported(entry.second)) continue;
    Register(entry.first, distance, [&] {
      return Check(
          Comparator(store.get(), {.form = entry.second}, {.earlier = false})
              .Distance(from, to));
    });
  }
  Collector collector;
  benchmark::RunSpecifiedBenchmarks(&collector);
  benchmark::ClearRegisteredBenchmarks();

  PrintTable("Unrelated 100 KB texts, one thread",
             {"Kernel", "Stemma", "edlib", "Speed-up"});
  const double edlib = collector.times["edlib"];
  for (const auto& [name, form] : forms) {
    if (!Supported(form)) continue;
    PrintRow({name, Duration(collector.times[name]), Duration(edlib),
              Ratio(edlib / collector.times[name])});
  }
}

}  // namespace stemma
