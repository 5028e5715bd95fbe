// One large commit, and growth with the number of versions.
#include <fstream>

#include "absl/strings/str_format.h"
#include "bench/measure.h"
#include "bench/workspace.h"
#include "tests/support/texts.h"

namespace stemma {
namespace {

void BenchLargeCommit(Workspace& workspace) {
  PrintTable("`commit` of a new file of 1 GB",
             {"Content", "Time", "Memory", "`git add`", "Ours over its"});
  const std::string lines =
      workspace.folder().Read("pci.git/" + workspace.Clone("pci"));
  for (const bool text : {true, false}) {
    workspace.folder().Shell(
        "rm -rf big big.git; git init -q big.git; head -c 1000000000 "
        "/dev/urandom > big.git/f");
    if (text) {
      std::ofstream file(workspace.folder().path() / "big.git/f");
      for (size_t done = 0; done < 1'000'000'000; done += lines.size()) {
        file << lines;
      }
    }
    workspace.Run({"sync"});
    double megabytes = 0;
    const double ours = TimeOnce([&] {
      megabytes = workspace.PeakMegabytes(
          workspace.Stemma("big", {"commit", "big.git/f"}));
    });
    const double theirs =
        workspace.TimeProcess({"git", "-C", "big.git", "add", "f"});
    PrintRow({text ? "`pci.ids`, repeated" : "random bytes", Duration(ours),
              absl::StrFormat("%.0f MB", megabytes), Duration(theirs),
              Ratio(ours / theirs)});
  }
  workspace.folder().Shell("rm -rf big big.git");
}

// Returns the words that import it. Each version rewrites a few characters.
Words MakeHistory(const Workspace& workspace, const std::string& name,
                  bool in_git, int64_t versions) {
  constexpr int64_t kLength = 20'000;
  Random random(1);
  const auto letters = [&](int64_t count) {
    return Utf8(random.Text(U"abcdefghijklmnopqrstuvwxyz    ", count));
  };
  std::string text = letters(kLength);
  std::string stream =
      in_git ? "" : R"({"startContent":")" + text + R"(","txns":[)";
  for (int64_t version = 0; version < versions; ++version) {
    const int64_t at = random.Between(0, kLength - 8);
    text.replace(at, 8, letters(8));
    stream +=
        in_git
            ? absl::StrFormat(
                  "commit refs/heads/main\ncommitter b <> 0 +0000\ndata 0\n"
                  "M 100644 inline d\ndata %d\n%s\n",
                  kLength, text)
            : absl::StrFormat(R"(%s{"patches":[[%d,8,"%s"]]})",
                              version == 0 ? "" : ",", at, text.substr(at, 8));
  }
  if (!in_git) {
    workspace.folder().Write(name, stream + "]}");
    return {"import", "trace", name, "--doc", "d"};
  }
  workspace.Run({"git", "init", "-qb", "main", name});
  workspace.Run({"git", "-C", name, "fast-import", "--quiet"}, stream);
  return {"import", "git", name, "d"};
}

struct Usage {
  double seconds = 1e9;
  double megabytes = 0;
};

// For `import`, `log`, `verify` and `gc`: the least time of three runs.
std::array<Usage, 4> MeasureHistory(const Workspace& workspace, bool in_git,
                                    int64_t versions) {
  const std::string name = absl::StrFormat("history-%d-%d", in_git, versions);
  const std::array<Words, 4> commands = {
      MakeHistory(workspace, name, in_git, versions), Words{"log", "d"},
      Words{"verify"}, Words{"gc"}};
  std::array<Usage, 4> usages;
  for (int run = 0; run < 3; ++run) {
    for (size_t i = 0; i < commands.size(); ++i) {
      const Words line = workspace.Stemma(
          absl::StrFormat("%s-store-%d", name, run), commands[i]);
      Usage& usage = usages[i];
      usage.seconds = std::min(usage.seconds, TimeOnce([&] {
                                 usage.megabytes =
                                     std::max(usage.megabytes,
                                              workspace.PeakMegabytes(line));
                               }));
    }
  }
  return usages;
}

void BenchGrowth(const Workspace& workspace) {
  constexpr std::array kCommands = {"`import`", "`log`", "`verify`", "`gc`"};
  PrintTable("Ten times the versions of a 20 KB document",
             {"History", "Command", "Time", "Growth", "Memory", "Growth"});
  for (const auto& [in_git, versions] :
       {std::pair(true, 1000), {false, 10'000}}) {
    const auto few = MeasureHistory(workspace, in_git, versions);
    const auto many = MeasureHistory(workspace, in_git, 10 * versions);
    for (size_t i = 0; i < kCommands.size(); ++i) {
      PrintRow({absl::StrFormat("%s, %d to %d", in_git ? "git" : "trace",
                                versions, 10 * versions),
                kCommands[i], Duration(many[i].seconds),
                Ratio(many[i].seconds / few[i].seconds),
                absl::StrFormat("%.0f MB", many[i].megabytes),
                Ratio(many[i].megabytes / few[i].megabytes)});
    }
  }
}

}  // namespace

void BenchUpkeep(Workspace& workspace) {
  BenchLargeCommit(workspace);
  BenchGrowth(workspace);
}

}  // namespace stemma
