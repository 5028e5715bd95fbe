// Runs the suites named on the command line, or all of them.
#include <algorithm>
#include <cstdlib>
#include <exception>
#include <string_view>

#include "absl/strings/str_format.h"
#include "bench/workspace.h"
#include "cli/allocator.h"

namespace stemma {
namespace {

struct Suite {
  std::string_view name;
  void (*run)(Workspace&);
};

constexpr std::array kSuites = {
    Suite{"kernel", BenchKernel},
    Suite{"commands", BenchCommands},
    Suite{"reading", BenchReading},
    Suite{"redlines", BenchRedlines},
    Suite{"office", BenchOffice},
    Suite{"patches", BenchPatches},
    Suite{"upkeep", BenchUpkeep},
    Suite{"folders", BenchFolders},
    Suite{"merges", BenchMerges},
    Suite{"size", BenchSize},
    Suite{"git", BenchGit},
    Suite{"histories", BenchHistories},
    Suite{"scripts", BenchScripts},
    Suite{"synthetic", BenchSynthetic},
    Suite{"grid", BenchGrid},
    Suite{"billion", BenchBillion},
    Suite{"tracking", BenchTracking},
    Suite{"updates", BenchUpdates},
    Suite{"repeats", BenchRepeats},
    Suite{"logs", BenchLogs},
    Suite{"hierarchy", BenchHierarchy},
    Suite{"costs", BenchCosts},
    Suite{"tables", BenchTables},
    Suite{"weighted-tracking", BenchWeightedTracking},
    Suite{"index", BenchIndex},
    Suite{"bands", BenchBands},
    Suite{"search", BenchSearch},
    Suite{"puzzles", BenchPuzzles},
    Suite{"estimates", BenchEstimates},
    Suite{"sampling", BenchSampling}};

void RunSuites(const Words& names) {
  const char* data = std::getenv("STEMMA_DATA");
  Workspace workspace(data == nullptr ? "" : data);
  absl::PrintF("%s, %d threads\n",
               workspace.folder()
                   .Shell("lscpu | sed -n 's/^Model name: *//p' | tr -d '\\n'")
                   .out,
               DefaultThreads());
  for (const std::string& name : names) {
    const auto* suite =
        std::find_if(kSuites.begin(), kSuites.end(),
                     [&](const Suite& s) { return s.name == name; });
    if (suite == kSuites.end()) {
      throw std::runtime_error("there is no suite " + name);
    }
    suite->run(workspace);
  }
}

}  // namespace
}  // namespace stemma

int main(int argc, char** argv) {
  // As the command line does. The peers gain from it too.
  stemma::KeepFreedPages();
  try {
    stemma::Words names(argv + 1, argv + argc);
    if (names.empty()) {
      for (const stemma::Suite& suite : stemma::kSuites) {
        names.emplace_back(suite.name);
      }
    }
    stemma::RunSuites(names);
  } catch (const std::exception& error) {
    absl::FPrintF(stderr, "error: %s\n", error.what());
    return 1;
  }
}
