// A billion pasted letters against an edited copy, as whole processes.
// STEMMA_EARLIER names an earlier build of the program, to time beside ours.
#include <cstdlib>

#include "absl/strings/str_format.h"
#include "bench/measure.h"
#include "bench/workspace.h"
#include "tests/support/texts.h"

namespace stemma {

void BenchBillion(Workspace& workspace) {
  constexpr int64_t kLetters = 1'000'000'000;
  constexpr int64_t kEdits = 2000;
  Random random(1);
  std::string script;
  for (int64_t i = 0; i < kEdits; ++i) {
    const int64_t at = random.Between(0, kLetters - 2 * kEdits);
    absl::StrAppendFormat(&script,
                          R"({"op":"replace","from":%d,"to":%d,"text":"x"})"
                          "\n",
                          at, at + random.Between(0, 2));
  }
  PrintTable("`abcab` pasted to 10^9 letters, against 2,000 random edits of it",
             {"Program", "Costs", "Distance", "Time", "Over the first row"});
  int stores = 0;
  double first = 0;
  const auto measure = [&](const std::string& name, const std::string& program,
                           const std::string& costs) {
    const std::string store = absl::StrFormat("pasted-%d", ++stores);
    const auto run = [&](Words words, std::string_view input = {}) {
      words.insert(words.begin(), {program, "--store", store});
      return workspace.Run(words, input);
    };
    run({"commit", "-", "--doc", "p"}, "abcab");
    run({"edit", "p", "--copy", ":", "--at", "0", "--length",
         std::to_string(kLetters - 5)});
    run({"edit", "p", "-"}, script);
    std::string distance;
    const double seconds = Time([&] {
      distance =
          run({"distance", "p@2", "p@3", "--no-cache", "--costs", costs});
    });
    if (first == 0) first = seconds;
    distance.pop_back();
    PrintRow(
        {name, costs, distance, Duration(seconds), Ratio(seconds / first)});
  };
  measure("this one", STEMMA_PROGRAM, "1,1,1");
  measure("this one", STEMMA_PROGRAM, "2,2,3");
  if (const char* earlier = std::getenv("STEMMA_EARLIER")) {
    measure("the earlier one", earlier, "1,1,1");
  }
}

}  // namespace stemma
