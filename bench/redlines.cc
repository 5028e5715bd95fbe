// Word diffs beside wdiff and git: how calm they are, and how quick.
#include <cstdlib>

#include "absl/strings/str_format.h"
#include "bench/measure.h"
#include "bench/workspace.h"
#include "tests/support/section_moves.h"

namespace stemma {
namespace {

Words WordDiffCommand(const std::string& from, const std::string& to) {
  return {STEMMA_PROGRAM, "diff", from, to, "--format", "word"};
}

void BenchLicenceMarks(const Workspace& workspace) {
  const std::string licences = "/usr/share/common-licenses/";
  PrintTable("Marks in a word diff",
             {"Licences", "Stemma", "Of those, ends of moves and copies",
              "wdiff", "Ours over its"});
  for (const auto& [from, to] : {std::pair{"GFDL-1.2", "GFDL-1.3"},
                                 {"GPL-2", "GPL-3"},
                                 {"GPL-1", "GPL-2"},
                                 {"LGPL-2", "LGPL-2.1"},
                                 {"MPL-1.1", "MPL-2.0"}}) {
    const std::string diff =
        workspace.Run(WordDiffCommand(licences + from, licences + to));
    const int64_t ours = CountMarks(diff);
    const int64_t theirs = CountMarks(
        workspace.folder().Run({"wdiff", licences + from, licences + to}).out);
    PrintRow(
        {absl::StrFormat("%s and %s", from, to), std::to_string(ours),
         std::to_string(ours - CountTimes(diff, "{+") - CountTimes(diff, "[-")),
         std::to_string(theirs),
         Ratio(static_cast<double>(ours) / static_cast<double>(theirs))});
  }
}

void BenchSectionMoves(Workspace& workspace) {
  constexpr int kTrials = 200;
  workspace.Clone("policy");
  const char* seed = std::getenv("STEMMA_SEED");
  const size_t broken =
      BrokenSectionMoves(workspace.folder(), STEMMA_PROGRAM,
                         PolicyTexts(workspace.folder(), "policy.git"), kTrials,
                         seed == nullptr ? 1 : std::stoull(seed))
          .size();
  PrintTable("Random moves of a section of `policy`",
             {"Moves", "Shown as one whole move"});
  PrintRow({std::to_string(kTrials), std::to_string(kTrials - broken)});
}

void BenchWordDiffTimes(Workspace& workspace) {
  const Folder& folder = workspace.folder();
  PrintTable("A word diff of two files, as a whole process",
             {"Texts", "Stemma", "`git diff --word-diff`", "Ours over its"});
  const auto print = [&](const std::string& name, const std::string& script) {
    workspace.Run({"bash", "-euc", script});
    const double ours = Least([&] {
      return workspace.TimeProcess(WordDiffCommand("a.txt", "b.txt"));
    });
    const double theirs = Time([&] {
      folder.Run(
          {"git", "diff", "--no-index", "--word-diff", "a.txt", "b.txt"});
    });
    PrintRow({name, Duration(ours), Duration(theirs), Ratio(ours / theirs)});
  };
  for (const auto& [history, lag] : {std::pair{"spec", 10},
                                     {"spec", 427},
                                     {"zh", 55},
                                     {"pci", 10},
                                     {"pci", 718}}) {
    print(absl::StrFormat("`%s`, %d versions apart", history, lag),
          absl::StrFormat("git -C %1$s.git show HEAD~%2$d:%3$s > a.txt;"
                          "cp %1$s.git/%3$s b.txt",
                          history, lag, workspace.Clone(history)));
  }
  const std::string spec = "cp spec.git/spec.txt a.txt;";
  print("`spec`, rewrapped", spec + "fmt -w 50 a.txt > b.txt");
  print("`spec`, its lines shuffled",
        spec + "shuf --random-source=a.txt a.txt > b.txt");
  print("`spec` against `pci`", spec + "cp pci.git/pci.ids b.txt");
}

}  // namespace

void BenchRedlines(Workspace& workspace) {
  BenchLicenceMarks(workspace);
  BenchSectionMoves(workspace);
  BenchWordDiffTimes(workspace);
}

}  // namespace stemma
