// The room that a store takes on the disk, and a large commit in memory.
#include <array>

#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "bench/measure.h"
#include "bench/workspace.h"
#include "tests/support/texts.h"
#include "versioning/history/revision.h"

namespace stemma {
namespace {

std::string InKilobytes(double bytes) {
  return absl::StrFormat("%.0f KB", bytes / 1000);
}

void BenchPackedSizes(Workspace& workspace) {
  PrintTable("All the files of a store after `gc`",
             {"History", "Stemma", "git's aggressive pack, without its index",
              "Ours over its", "`gc`"});
  workspace.Import("spec");
  workspace.Import("pci");
  workspace.Clone("policy");
  workspace.Run(
      workspace.Stemma("whole-policy", {"import", "git", "policy.git"}));
  for (const std::string history : {"spec", "pci", "policy"}) {
    const std::string store = "packed-" + history;
    workspace.Run(
        {"cp", "-r", history == "policy" ? "whole-policy" : history, store});
    const double seconds =
        workspace.TimeProcess(workspace.Stemma(store, {"gc"}));
    const auto ours = static_cast<double>(workspace.StoreBytes(store));
    const double theirs = std::stod(workspace.Run(
        {"bash", "-euc",
         R"(git clone -q --bare --no-local "$0.git" "$0.pack"; git -C "$0.pack" gc -q --aggressive --prune=now
cat "$0.pack"/objects/pack/*.pack | wc -c)",
         history}));
    PrintRow({"`" + history + "`", InKilobytes(ours), InKilobytes(theirs),
              Ratio(ours / theirs), Duration(seconds)});
  }
}

void BenchPackedReading(const Workspace& workspace) {
  PrintTable("Reading a store, as a whole process",
             {"Command", "Before `gc`", "After", "After over before"});
  const std::string terms = "Policies/github-terms/github-terms-of-service.md";
  for (const auto& [history, words] :
       std::vector<std::pair<std::string, Words>>{
           {"spec", {"cat", "spec"}},
           {"spec", {"distance", "spec@418", "spec@428"}},
           {"pci", {"cat", "pci"}},
           {"pci", {"distance", "pci@718", "pci@719"}},
           {"policy", {"cat", terms}},
           {"policy", {"distance", terms + "@head~1", terms + "@head"}}}) {
    const auto least = [&, &command = words](const std::string& store) {
      return Least([&] {
        return workspace.TimeProcess(workspace.Stemma(store, command));
      });
    };
    const double before = least(history == "policy" ? "whole-policy" : history);
    const double after = least("packed-" + history);
    PrintRow({absl::StrFormat("`%s`, in `%s`", words[0], history),
              Duration(before), Duration(after), Ratio(after / before)});
  }
}

void BenchPackedTraces(const Workspace& workspace) {
  PrintTable("A keystroke trace after `gc`",
             {"Trace", "Versions", "Bytes for each", "`gc`",
              "`redact` of \"the\"", "Its memory"});
  for (const std::string trace : {"seph-blog1", "json-crdt-patch"}) {
    const std::string store = "packed-" + trace;
    workspace.Run(workspace.Stemma(
        store,
        {"import", "trace", workspace.Data(trace + ".json.gz"), "--doc", "t"}));
    const double gc = workspace.TimeProcess(workspace.Stemma(store, {"gc"}));
    const int64_t versions =
        Check(FindDocument(*workspace.Open(store), "t")).versions;
    const int64_t bytes = workspace.StoreBytes(store);
    double megabytes = 0;
    const double redact = TimeOnce([&] {
      megabytes = workspace.PeakMegabytes(workspace.Stemma(
          store, {"redact", "t", "--text", "the", "--with", "***"}));
    });
    PrintRow({"`" + trace + "`", std::to_string(versions),
              std::to_string(bytes / versions), Duration(gc), Duration(redact),
              absl::StrFormat("%.0f MB", megabytes)});
  }
}

// `text` with a word added to `count` of its lines.
std::string WithChangedLines(std::string_view text, int64_t count) {
  Random random(1);
  std::string changed;
  const int64_t step = std::ssize(text) / count;
  size_t done = 0;
  for (int64_t i = 0; i < count; ++i) {
    const size_t end = text.find('\n', i * step + random.Between(0, step / 2));
    changed += text.substr(done, end - done);
    changed += " changed";
    done = end;
  }
  return changed += text.substr(done);
}

void BenchLaterCommits(Workspace& workspace) {
  constexpr size_t kBytes = 250'000'000;
  PrintTable("A later `commit` of a file of 250 MB",
             {"Change", "Memory", "`git add`'s", "Time", "`git add`'s",
              "Our time over its"});
  const Folder& folder = workspace.folder();
  const std::string lines = folder.Read("pci.git/" + workspace.Clone("pci"));
  std::string text;
  for (int copy = 0; text.size() < kBytes; ++copy) {
    // Every line differs from its other copies.
    text +=
        absl::StrReplaceAll(lines, {{"\n", absl::StrFormat(" %d\n", copy)}});
  }
  text.resize(text.rfind('\n', kBytes) + 1);
  workspace.Run({"git", "init", "-q", "later.git"});
  folder.Write("later.git/f", text);
  workspace.Run(workspace.Stemma("first", {"commit", "later.git/f"}));
  const auto measure = [&](const std::string& change, std::string_view bytes) {
    folder.Write("later.git/f", bytes);
    folder.Shell("rm -rf later; cp -r first later; sync");
    std::array<double, 2> megabytes{};
    const double ours = TimeOnce([&] {
      megabytes[0] = workspace.PeakMegabytes(
          workspace.Stemma("later", {"commit", "later.git/f"}));
    });
    const double theirs = TimeOnce([&] {
      megabytes[1] =
          workspace.PeakMegabytes({"git", "-C", "later.git", "add", "f"});
    });
    PrintRow({change, absl::StrFormat("%.0f MB", megabytes[0]),
              absl::StrFormat("%.0f MB", megabytes[1]), Duration(ours),
              Duration(theirs), Ratio(ours / theirs)});
  };
  measure("one line", WithChangedLines(text, 1));
  measure("both ends", "first\n" + text + "last\n");
  measure("10,000 scattered lines", WithChangedLines(text, 10'000));
  const size_t middle = text.find('\n', text.size() / 2) + 1;
  measure("the halves swapped", text.substr(middle) + text.substr(0, middle));
  folder.Shell("rm -rf first later later.git");
}

}  // namespace

void BenchSize(Workspace& workspace) {
  BenchPackedSizes(workspace);
  BenchPackedReading(workspace);
  BenchPackedTraces(workspace);
  BenchLaterCommits(workspace);
}

}  // namespace stemma
