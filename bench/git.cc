// A whole repository into a store and out again, beside git.
#include "absl/strings/str_format.h"
#include "bench/measure.h"
#include "bench/workspace.h"
#include "tests/support/git_agreement.h"

namespace stemma {
namespace {

std::string DescribeShare(const GitAgreement::Share& share) {
  return absl::StrFormat("%d of %d (%.1f%%)", share.agreed, share.all,
                         share.percent());
}

void BenchRoundTrip(Workspace& workspace) {
  const auto shell = [&](const std::string& script) {
    return workspace.TimeProcess(
        {"bash", "-euo", "pipefail", "-c", script, STEMMA_PROGRAM});
  };
  const auto print = [&](const std::string& task, const std::string& ours,
                         const std::string& peer, const std::string& theirs) {
    const double our_time = shell(ours);
    const double their_time = shell(theirs);
    PrintRow({task, Duration(our_time), peer, Duration(their_time),
              Ratio(our_time / their_time)});
  };
  PrintTable("The whole of `policy`",
             {"Task", "Stemma", "git's way", "Time", "Ours over its"});
  print("`import git`", R"("$0" --store whole import git policy.git)",
        "`fast-export`, `fast-import`",
        "git init -q copy.git; git -C policy.git fast-export HEAD | "
        "git -C copy.git fast-import --quiet");
  print("The same with nothing new",
        R"("$0" --store whole import git policy.git)", "`fetch`",
        "git -C copy.git fetch -q ../policy.git");
  print("`export git`", R"("$0" --store whole export git)", "`fast-export`",
        "git -C policy.git fast-export HEAD");
  const std::string each_file = "for f in $(git -C policy.git ls-files); do ";
  print("`blame` of each file",
        each_file + R"("$0" --store whole blame "$f@head"; done)",
        "`blame -w -M`",
        each_file + R"(git -C policy.git blame -w -M "$f"; done)");

  const GitAgreement agreement(workspace.folder(), "policy.git", "whole");
  PrintTable("Agreement with git on `policy`", {"Measure", "Agreed"});
  PrintRow({"Commits with the same tree hash after `export git`",
            DescribeShare(agreement.Exported("%T"))});
  PrintRow({"Commits with the same commit hash",
            DescribeShare(agreement.Exported("%H"))});
  PrintRow({"Lines not by their file's main author, where git's is among ours",
            DescribeShare(agreement.Blamed())});
}

}  // namespace

void BenchGit(Workspace& workspace) {
  workspace.Clone("policy");
  BenchRoundTrip(workspace);
}

}  // namespace stemma
