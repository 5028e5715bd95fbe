// Whole processes, beside git.
#include <fstream>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "bench/measure.h"
#include "bench/workspace.h"
#include "tests/support/texts.h"

namespace stemma {
namespace {

using absl::StrFormat;

void PrintBeside(const std::string& work, double ours, const std::string& peer,
                 double theirs) {
  PrintRow(
      {work, Duration(ours), peer, Duration(theirs), Ratio(ours / theirs)});
}

// Medians of runs that take turns, so that both meet the same noise.
std::pair<double, double> Alternate(const Workspace& workspace, int runs,
                                    const Words& ours, const Words& theirs) {
  std::vector<double> our_times;
  std::vector<double> their_times;
  for (int run = 0; run < runs; ++run) {
    our_times.push_back(workspace.TimeProcess(ours));
    their_times.push_back(workspace.TimeProcess(theirs));
  }
  return {Median(our_times), Median(their_times)};
}

void BenchImport(Workspace& workspace, const std::string& file) {
  const auto import = [&](const std::string& store) {
    return workspace.Stemma(store, {"import", "git", "pci.git", file});
  };
  const double megabytes = workspace.PeakMegabytes(import("import-1"));
  const double ours = workspace.TimeProcess(import("import-2"));
  PrintBeside(
      StrFormat("`import git` of `pci`: %.0f MB of memory, a %.1f MB store",
                megabytes,
                static_cast<double>(workspace.StoreBytes("import-2")) / 1e6),
      ours, "`git log --numstat`",
      workspace.TimeProcess({"git", "-C", "pci.git", "log", "--numstat"}));
}

void BenchCat(Workspace& workspace, const std::string& file) {
  std::istringstream commits(
      workspace.Run({"git", "-C", "pci.git", "rev-list", "--reverse", "HEAD"}));
  std::vector<std::tuple<double, double, double, int>> results;
  int number = 0;
  for (std::string commit; commits >> commit;) {
    const auto [ours, theirs] = Alternate(
        workspace, 5,
        workspace.Stemma("pci", {"cat", StrFormat("pci@%d", ++number)}),
        {"git", "-C", "pci.git", "show", StrFormat("%s:%s", commit, file)});
    results.emplace_back(ours / theirs, ours, theirs, number);
  }
  std::sort(results.begin(), results.end());
  for (const auto& [which, result] :
       {std::pair{"median", results[results.size() / 2]},
        {"worst", results.back()}}) {
    const auto& [ratio, ours, theirs, version] = result;
    PrintBeside(
        StrFormat("`cat`, the %s of %d versions (%d)", which, number, version),
        ours, "`git show`", theirs);
  }
}

void BenchCommit(Workspace& workspace, const std::string& file) {
  workspace.folder().Shell(
      "cp -r pci pci-commits; cp -r pci.git pci-commits.git");
  const std::string path = "pci-commits.git/" + file;
  const auto git = [&](Words words) {
    words.insert(words.begin(),
                 {"git", "-C", "pci-commits.git", "-c", "core.fsync=all", "-c",
                  "gc.auto=0", "-c", "user.name=bench", "-c",
                  "user.email=bench@example.com"});
    return workspace.TimeProcess(words);
  };
  Random random(1);
  std::string text = workspace.folder().Read(path);
  std::vector<double> ours;
  std::vector<double> theirs;
  for (int run = 0; run < 41; ++run) {
    text.insert(text.find('\n', random.Between(0, std::ssize(text) - 1)),
                " (revised)");
    workspace.folder().Write(path, text);
    ours.push_back(workspace.TimeProcess(
        workspace.Stemma("pci-commits", {"commit", path, "--doc", "pci"})));
    theirs.push_back(git({"add", file}));
    theirs.back() += git({"commit", "-q", "-m", "Revise"});
  }
  PrintBeside("`commit` of a small change to `pci`", Median(ours),
              "`git add` and `commit`, synced", Median(theirs));
}

void BenchEdit(Workspace& workspace) {
  Random random(2);
  const auto create = [&](const std::string& store, int64_t length) {
    std::ofstream file(workspace.folder().path() / "text");
    for (int64_t done = 0; done < length; done += 10'000) {
      file << Utf8(random.Text(U"abcdefghijklmnopqrstuvwxyz     \n", 10'000));
    }
    file.close();
    workspace.Run(workspace.Stemma(store, {"commit", "text"}));
  };
  const auto edit = [&](const std::string& store, int64_t length) {
    const int64_t at = random.Between(0, length - 10);
    return workspace.TimeProcess(workspace.Stemma(
        store, {"edit", "text", "--replace", StrFormat("%d:%d", at, at + 7),
                "--text", "revised"}));
  };
  constexpr int64_t kSmall = 10'000;
  constexpr int64_t kLarge = 1'000'000'000;
  create("large", kLarge);
  create("old", kSmall);
  for (int command = 0; command < 10'000; ++command) edit("old", kSmall);
  workspace.Run({"sync"});
  std::array<std::vector<double>, 3> times;
  for (int run = 0; run < 201; ++run) {
    const std::string fresh = StrFormat("fresh-%d", run);
    create(fresh, kSmall);
    times[0].push_back(edit(fresh, kSmall));
    times[1].push_back(edit("large", kLarge));
    times[2].push_back(edit("old", kSmall));
  }
  for (const auto& [name, average] : kAverages) {
    const std::string peer = "the first `edit` of 10 KB";
    PrintBeside(StrFormat("`edit` of a 1 GB document, %s", name),
                average(times[1]), peer, average(times[0]));
    PrintBeside(StrFormat("`edit` after 10,000 commands, %s", name),
                average(times[2]), peer, average(times[0]));
  }
}

void BenchEnormous(Workspace& workspace) {
  constexpr int64_t kLength = 1'000'000'000'000;
  PrintTable("A document grown to 10^12 characters, against five edits of it",
             {"Grown from", "Distance", "Time", "Memory", "Store"});
  Random random(3);
  for (const int64_t seed_length : {1, 45, 100'000}) {
    const std::string store = StrFormat("grown-%d", seed_length);
    workspace.Run(
        workspace.Stemma(store, {"commit", "-", "--doc", "d"}),
        Utf8(random.Text(U"abcdefghijklmnopqrstuvwxyzé \n", seed_length)));
    workspace.Run(workspace.Stemma(
        store, {"edit", "d", "--copy", ":", "--at", std::to_string(seed_length),
                "--length", std::to_string(kLength - seed_length)}));
    // Each of the 50 digits costs one edit, and nothing else need cost any.
    for (int64_t i = 1; i <= 5; ++i) {
      const int64_t at = kLength / 6 * i;
      workspace.Run(workspace.Stemma(
          store,
          {"edit", "d", "--replace", StrFormat("%d:%d", at, at + i % 2 * 8),
           "--text", "0123456789"}));
    }
    const Words distance = workspace.Stemma(store, {"distance", "d@2", "d@7"});
    Require(workspace.Run(distance) == "50\n",
            "the distance in the enormous document");
    PrintRow({DescribeLength(seed_length, Unit::kChar), "50",
              Duration(Least([&] { return workspace.TimeProcess(distance); })),
              StrFormat("%.0f MB", workspace.PeakMegabytes(distance)),
              StrFormat("%d KB", workspace.StoreBytes(store) / 1000)});
  }
}

}  // namespace

void BenchReading(Workspace& workspace) {
  const std::string file = workspace.Clone("pci");
  workspace.Import("pci");
  PrintTable("Reading the history of `pci`",
             {"Stemma", "Time", "git", "Its time", "Speed-up"});
  const auto compare = [&](int runs, const Words& ours, Words theirs) {
    const std::string name = absl::StrJoin(theirs, " ");
    theirs.insert(theirs.begin(), {"git", "-C", "pci.git"});
    const auto [our_time, their_time] =
        Alternate(workspace, runs, workspace.Stemma("pci", ours), theirs);
    PrintRow({"`" + absl::StrJoin(ours, " ") + "`", Duration(our_time),
              "`" + name + "`", Duration(their_time),
              Ratio(their_time / our_time)});
  };
  compare(3, {"blame", "pci"}, {"blame", file});
  compare(3, {"log", "pci"}, {"log", "--numstat"});
  for (const int back : {0, 200, 400, 600, 708}) {
    compare(
        21,
        {"diff", StrFormat("pci@%d", 709 - back),
         StrFormat("pci@%d", 719 - back)},
        {"diff", StrFormat("HEAD~%d", back + 10), StrFormat("HEAD~%d", back)});
  }
}

void BenchCommands(Workspace& workspace) {
  const std::string file = workspace.Clone("pci");
  workspace.Import("pci");
  PrintTable("Whole commands",
             {"Work", "Time", "Beside", "Its time", "Ours over its"});
  BenchImport(workspace, file);
  BenchCat(workspace, file);
  BenchCommit(workspace, file);
  BenchEdit(workspace);
  BenchEnormous(workspace);
}

}  // namespace stemma
