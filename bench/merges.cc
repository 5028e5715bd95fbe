// `merge-file` beside `git merge-file`.
#include <algorithm>
#include <array>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "bench/measure.h"
#include "bench/workspace.h"
#include "tests/support/merge_cases.h"
#include "tests/support/texts.h"

namespace stemma {
namespace {

struct MergeTally {
  int as_git = 0;
  // Of the cases in which git finds a conflict.
  int equal = 0;
  int equal_but_for_space = 0;
  std::vector<std::string> different;
  int conflicts = 0;
  std::vector<double> seconds;
};

struct TimedMerge {
  Outcome outcome;
  double seconds = 0;
};

TimedMerge RunMergeFile(const Folder& folder, const std::string& program,
                        const std::string& path) {
  TimedMerge run;
  run.seconds = TimeOnce([&] {
    run.outcome = folder.Run({program, "merge-file", "-p", "-q", path + "ours",
                              path + "base", path + "theirs"});
  });
  return run;
}

void Tally(const Folder& folder, const MergeCase& merge, const TimedMerge& run,
           const TimedMerge& git, MergeTally& tally) {
  const std::string& text = run.outcome.out;
  const std::string committed = folder.Read(merge.path + "result");
  tally.seconds.push_back(run.seconds);
  if (merge.git_merges) {
    if (run.outcome.status == 0 && text == git.outcome.out) ++tally.as_git;
  } else if (run.outcome.status != 0) {
    ++tally.conflicts;
  } else if (EqualButForSpace(text, committed)) {
    ++tally.equal_but_for_space;
    if (text == committed) ++tally.equal;
  } else {
    tally.different.push_back(
        std::filesystem::path(merge.path).parent_path().filename());
  }
}

void BenchRealMerges(const Workspace& workspace) {
  const Folder& folder = workspace.folder();
  MergeTally ours;
  MergeTally git;
  for (const MergeCase& merge :
       UnpackMerges(folder, workspace.Data("merges.tar.xz"))) {
    const TimedMerge by_git = RunMergeFile(folder, "git", merge.path);
    Tally(folder, merge, by_git, by_git, git);
    Tally(folder, merge, RunMergeFile(folder, STEMMA_PROGRAM, merge.path),
          by_git, ours);
  }
  PrintTable("Real merges", {"Cases", "Stemma", "`git merge-file`"});
  const auto print = [&](const std::string& name, auto cell) {
    PrintRow({name, cell(ours), cell(git)});
  };
  const auto count = [&](const std::string& name, int MergeTally::*field) {
    print(name, [&](const MergeTally& t) { return std::to_string(t.*field); });
  };
  count("That git merges: with git's bytes", &MergeTally::as_git);
  count("Git's conflicts: as committed, but for white space",
        &MergeTally::equal_but_for_space);
  count("Of those, byte for byte", &MergeTally::equal);
  print("Git's conflicts: clean, but not as committed",
        [](const MergeTally& t) { return std::to_string(t.different.size()); });
  count("Git's conflicts: still conflicts", &MergeTally::conflicts);
  print("Mean time",
        [](const MergeTally& t) { return Duration(Mean(t.seconds)); });
  print("Longest time", [](const MergeTally& t) {
    return Duration(*std::max_element(t.seconds.begin(), t.seconds.end()));
  });
  absl::PrintF("\nClean, but not as committed: %s\n",
               absl::StrJoin(ours.different, " "));
}

using Prose = std::vector<Words>;  // Paragraphs.

std::string SetProse(const Prose& prose, size_t words_per_line) {
  std::string text;
  for (const Words& words : prose) {
    for (size_t i = 0; i < words.size(); ++i) {
      if (i > 0) text += i % words_per_line == 0 ? '\n' : ' ';
      text += words[i];
    }
    text += "\n\n";
  }
  return text;
}

Prose RandomProse(Random& random) {
  Words vocabulary(20'000);
  for (std::string& word : vocabulary) {
    word = Utf8(random.Text(kProse.substr(0, 26), random.Between(2, 8)));
  }
  Prose prose(3000, Words(60));
  for (Words& words : prose) {
    for (std::string& word : words) {
      word = vocabulary[random.Skewed(std::ssize(vocabulary) - 1)];
    }
  }
  return prose;
}

void BenchHardMerges(const Workspace& workspace) {
  const Folder& folder = workspace.folder();
  Random random(1);
  const Prose base = RandomProse(random);
  const auto edited = [](Prose prose, size_t first, size_t step, size_t word) {
    for (size_t i = first; i < prose.size(); i += step) prose[i][word] += "ed";
    return prose;
  };
  const auto shuffled = [](Prose prose) {
    Random order(2);
    for (int64_t i = 1; i < std::ssize(prose); ++i) {
      std::swap(prose[i], prose[order.Between(0, i)]);
    }
    return prose;
  };
  const Prose theirs = edited(base, 0, 10, 3);
  folder.Write("base", SetProse(base, 12));
  folder.Write("theirs", SetProse(theirs, 12));
  PrintTable("1 MB of prose, in which theirs edits every tenth paragraph",
             {"Ours", "Stemma", "Result", "`git merge-file`", "Result"});
  const auto print = [&](const std::string& name, const Prose& ours,
                         size_t width, const Prose& wanted) {
    folder.Write("ours", SetProse(ours, width));
    std::array<std::string, 4> cells;
    for (const size_t i : {0, 2}) {
      TimedMerge run;
      cells[i] = Duration(Least([&] {
        run = RunMergeFile(folder, i == 0 ? STEMMA_PROGRAM : "git", "");
        return run.seconds;
      }));
      const bool clean = run.outcome.status == 0;
      Require(!clean || run.outcome.out == SetProse(wanted, width), name);
      cells[i + 1] = clean ? "merged" : "conflict";
    }
    PrintRow({name, cells[0], cells[1], cells[2], cells[3]});
  };
  print("Edits other paragraphs", edited(base, 5, 10, 3), 12,
        edited(theirs, 5, 10, 3));
  print("Edits the same lines", edited(base, 0, 10, 8), 12,
        edited(theirs, 0, 10, 8));
  print("Rewraps all", base, 10, theirs);
  print("Shuffles all", shuffled(base), 12, shuffled(theirs));
  print("Shuffles and rewraps all", shuffled(base), 10, shuffled(theirs));
  print("Writes all anew", RandomProse(random), 12, {});
}

}  // namespace

void BenchMerges(Workspace& workspace) {
  BenchRealMerges(workspace);
  BenchHardMerges(workspace);
}

}  // namespace stemma
