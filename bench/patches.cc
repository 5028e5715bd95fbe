// Applying a patch of many hunks, beside `git apply`.
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "bench/measure.h"
#include "bench/workspace.h"
#include "tests/support/texts.h"

namespace stemma {
namespace {

struct PatchTimes {
  double ours = 0;
  double git = 0;
};

// Git needs a patch with the text's own line ends, which is `for_git`.
PatchTimes TimePatch(const Workspace& workspace, const std::string& name,
                     const std::string& before, const std::string& after,
                     const std::string& for_git) {
  const Folder& folder = workspace.folder();
  const std::string store = "patches-" + name;
  folder.Write("patched", before);
  workspace.Run(workspace.Stemma(store, {"commit", "patched"}));
  PatchTimes times;
  times.ours = Least([&] {
    return workspace.TimeProcess(
        workspace.Stemma(store, {"edit", "patched@1", "lf.patch"}));
  });
  Require(workspace.Run(workspace.Stemma(store, {"cat", "patched"})) == after,
          "the patched text");
  times.git = Least([&] {
    folder.Write("patched", before);
    return workspace.TimeProcess(
        {"git", "apply", "--whitespace=nowarn", for_git});
  });
  Require(folder.Read("patched") == after, "the text that git patched");
  return times;
}

void WritePatch(const Folder& folder, const std::string& name,
                const std::string& before, const std::string& after) {
  folder.Write("before", before);
  folder.Write("after", after);
  folder.Shell("diff -u -L a/patched -L b/patched before after > " + name +
               " || :");
}

}  // namespace

void BenchPatches(Workspace& workspace) {
  constexpr int kLines = 100'000;
  constexpr int kHunks = 2000;
  Random random(1);
  const auto line = [&] {
    return Utf8(random.Text(U"abcdefghijklmnopqrstuvwxyz ", 40)) + "\n";
  };
  std::string before;
  std::string after;
  std::string preface;
  for (int i = 0; i < kLines; ++i) {
    const std::string kept = line();
    before += kept;
    after += i % (kLines / kHunks) == 20 ? line() : kept;
    if (i < 1000) preface += line();
  }
  const auto crlf = [](const std::string& text) {
    return absl::StrReplaceAll(text, {{"\n", "\r\n"}});
  };
  WritePatch(workspace.folder(), "lf.patch", before, after);
  WritePatch(workspace.folder(), "crlf.patch", crlf(before), crlf(after));

  PrintTable(
      "An LF patch of 2,000 hunks, on a text of 100,000 lines",
      {"Text", "Time", "Over that on LF", "`git apply`", "Ours over its"});
  const PatchTimes plain =
      TimePatch(workspace, "lf", before, after, "lf.patch");
  const auto print = [&](const std::string& text, const PatchTimes& times) {
    PrintRow({text, Duration(times.ours), Ratio(times.ours / plain.ours),
              Duration(times.git), Ratio(times.ours / times.git)});
  };
  print("LF", plain);
  print("CRLF",
        TimePatch(workspace, "crlf", crlf(before), crlf(after), "crlf.patch"));
  print("LF, moved down 1,000 lines",
        TimePatch(workspace, "moved", preface + before, preface + after,
                  "lf.patch"));
}

}  // namespace stemma
