// Search with edits, beside edlib and two fuzzy greps.
#include <edlib.h>

#include "absl/strings/str_format.h"
#include "bench/measure.h"
#include "bench/workspace.h"
#include "tests/support/texts.h"
#include "versioning/compare/pattern_search.h"
#include "versioning/history/revision.h"

namespace stemma {
namespace {

using absl::StrFormat;

constexpr int kAllowedEdits = 3;

// The least cost of an occurrence, or -1.
int EdlibInfix(const std::string& pattern, const std::string& text) {
  const EdlibAlignResult result =
      edlibAlign(pattern.data(), static_cast<int>(pattern.size()), text.data(),
                 static_cast<int>(text.size()),
                 edlibNewAlignConfig(kAllowedEdits, EDLIB_MODE_HW,
                                     EDLIB_TASK_DISTANCE, nullptr, 0));
  edlibFreeAlignResult(result);
  return result.editDistance;
}

// 30 ASCII characters of one line, from a random place, with one mistyped.
std::vector<std::string> RandomPatterns(const std::string& text, size_t count) {
  Random random(1);
  std::vector<std::string> patterns;
  while (patterns.size() < count) {
    std::string pattern =
        text.substr(random.Between(0, std::ssize(text) - 30), 30);
    pattern[random.Between(0, 29)] = 'q';
    if (std::all_of(pattern.begin(), pattern.end(),
                    [](char c) { return c >= ' '; })) {
      patterns.push_back(pattern);
    }
  }
  return patterns;
}

// The store is opened before the clock starts, anew for each run if `fresh`.
template <typename Search>
double TimeSearch(const Workspace& workspace, const std::string& pattern,
                  Pairs pairs, bool fresh, Search search) {
  auto store = workspace.Open("pci");
  return Least([&] {
    if (fresh) store = workspace.Open("pci");
    return TimeOnce([&] {
      Comparator comparator(store.get(), {});
      PatternSearch finder(&comparator,
                           SpellText(store->grammar(), "", {pattern}),
                           kAllowedEdits, pairs);
      search(*store, finder);
    });
  });
}

void BenchHistorySearch(Workspace& workspace,
                        const std::vector<std::string>& patterns) {
  PrintTable("All 719 versions of `pci`, k = 3",
             {"Pattern", "Passages", "edlib", "Stemma", "Speed-up",
              "Freshly opened store"});
  const auto store = workspace.Open("pci");
  std::array<std::vector<double>, 2> ratios;
  for (const std::string& pattern : patterns) {
    std::vector<HistoryHit> found;
    const auto search = [&](Store& own, PatternSearch& finder) {
      found = Check(finder.HitsInHistory(Check(ListHistory(own, "pci"))));
    };
    const double ours =
        TimeSearch(workspace, pattern, Pairs::kMany, /*fresh=*/false, search);
    const double fresh =
        TimeSearch(workspace, pattern, Pairs::kMany, /*fresh=*/true, search);
    std::vector<int64_t> best(720, -1);
    for (const auto& [hit, versions] : found) {
      for (const auto& [first, last] : versions) {
        for (int64_t v = first; v <= last; ++v) {
          if (best[v] < 0 || hit.distance < best[v]) best[v] = hit.distance;
        }
      }
    }
    double edlib = 0;
    for (int64_t version = 1; version <= 719; ++version) {
      const std::string text = Spelling(*store, Find(*store, "pci", version));
      edlib += TimeOnce([&] {
        Require(EdlibInfix(pattern, text) == best[version], "edlib disagrees");
      });
    }
    ratios[0].push_back(edlib / ours);
    ratios[1].push_back(edlib / fresh);
    PrintRow({"`" + pattern + "`", std::to_string(found.size()),
              Duration(edlib), Duration(ours), Ratio(edlib / ours),
              Ratio(edlib / fresh)});
  }
  PrintRow({"Geometric mean", "", "", "", Ratio(GeometricMean(ratios[0])),
            Ratio(GeometricMean(ratios[1]))});
}

void BenchVersionSearch(Workspace& workspace, const std::string& text,
                        const std::vector<std::string>& patterns) {
  workspace.folder().Write("pci.ids", text);
  std::array<double, 7> totals{};
  for (const std::string& pattern : patterns) {
    const auto search = [&](Store& store, PatternSearch& finder) {
      Require(!Check(finder.Hits(Find(store, "pci", 719))).empty(), "no hit");
    };
    const auto process = [&](const Words& words) {
      // A grep that writes to nowhere stops at its first hit.
      return Time([&] { workspace.Run(words); });
    };
    const std::array times = {
        Time([&] {
          Require(EdlibInfix(pattern, text) >= 0, "edlib finds none");
        }),
        TimeSearch(workspace, pattern, Pairs::kOne, /*fresh=*/false, search),
        TimeSearch(workspace, pattern, Pairs::kOne, /*fresh=*/true, search),
        process(workspace.Stemma(
            "pci", {"search", "-k", "3", "--", pattern, "pci@719"})),
        process(workspace.Stemma(
            "pci", {"search", "-k", "3", "--", pattern, "pci.ids"})),
        process(
            {"sh", "-c", "ugrep -Z3 -F -n -e \"$0\" pci.ids || true", pattern}),
        process({"tre-agrep", "-3", "-k", "-n", "-e", pattern, "pci.ids"})};
    for (size_t i = 0; i < times.size(); ++i) {
      totals[i] += times[i] / static_cast<double>(patterns.size());
    }
  }
  PrintTable(StrFormat("Version 719 alone: the mean over %d patterns",
                       patterns.size()),
             {"Program", "Time", "edlib's time over it"});
  const std::array names = {"edlib, text in memory",
                            "Stemma, open store",
                            "Stemma, freshly opened store",
                            "`stemma search` of the version, whole process",
                            "`stemma search` of a file, whole process",
                            "`ugrep -Z3`, whole process",
                            "`tre-agrep -3`, whole process"};
  for (size_t i = 0; i < names.size(); ++i) {
    PrintRow({names[i], Duration(totals[i]), Ratio(totals[0] / totals[i])});
  }
}

void BenchPeriodicSearch(Workspace& workspace) {
  constexpr std::u32string_view kBases = U"acgt";
  PrintTable(
      "A pattern of 100,000 characters with 10 edits off its period, counted "
      "in 10^9 characters pasted from a block of 150,000 that has 10 too; "
      "whole process",
      {"Period", "k", "Starts", "Time", "Memory"});
  Random random(1);
  for (const auto& [period, edits] :
       {std::pair(3, 20), {25, 20}, {31, 20}, {3, 200}}) {
    const std::string name = StrFormat("periodic-%d-%d", period, edits);
    const std::string unit = Utf8(random.Text(kBases, period - 1)) + "n";
    const auto nearly = [&](int64_t length) {
      return Utf8(random.Mutate(Bytes(Repeat(unit, length / std::ssize(unit))),
                                kBases, 10, 1));
    };
    workspace.Run(workspace.Stemma(name, {"commit", "-", "--doc", "t"}),
                  nearly(150'000));
    workspace.Run(workspace.Stemma(name, {"edit", "t", "--copy", "0:", "--at",
                                          "0", "--length", "1000000000"}));
    workspace.folder().Write("pattern", nearly(100'000));
    const Words search =
        workspace.Stemma(name, {"search", "--pattern-from", "pattern", "t@2",
                                "-k", std::to_string(edits), "--count"});
    const std::string count = workspace.Run(search);
    PrintRow({std::to_string(period), std::to_string(edits),
              count.substr(0, count.size() - 1),
              Duration(Time([&] { workspace.Run(search); })),
              StrFormat("%.0f MB", workspace.PeakMegabytes(search))});
  }
}

}  // namespace

void BenchSearch(Workspace& workspace) {
  workspace.Import("pci");
  const auto store = workspace.Open("pci");
  const std::string text = Spelling(*store, Find(*store, "pci", 719));
  BenchHistorySearch(workspace, RandomPatterns(text, 5));
  BenchVersionSearch(workspace, text, RandomPatterns(text, 10));
  BenchPeriodicSearch(workspace);
}

}  // namespace stemma
