// `status` and `commit` among many files, beside git.
#include <chrono>
#include <thread>

#include "absl/strings/str_format.h"
#include "bench/measure.h"
#include "bench/workspace.h"
#include "tests/support/texts.h"

namespace stemma {
namespace {

constexpr int kFolderFiles = 20'000;

struct FolderShape {
  std::string name;
  int files_in_each;
  std::string ignore;
};

std::string PathOfFile(const FolderShape& shape, int file) {
  const int leaf = file / shape.files_in_each;
  if (shape.files_in_each == kFolderFiles) {
    return absl::StrFormat("page-%d.md", file);
  }
  return absl::StrFormat("part-%d/chapter-%d/page-%d.md", leaf / 20, leaf,
                         file);
}

void BenchFolder(Workspace& workspace, const FolderShape& shape) {
  const Folder& folder = workspace.folder();
  Random random(1);
  const auto prose = [&] { return Utf8(random.Text(kProse, 400)); };
  for (int file = 0; file < kFolderFiles; ++file) {
    folder.Write("many/" + PathOfFile(shape, file), prose());
  }
  folder.Write("many/.stemmaignore", shape.ignore);
  folder.Write("many/.gitignore", ".*\n" + shape.ignore);
  // Git reads again the files of the second in which it wrote its index.
  std::this_thread::sleep_for(std::chrono::milliseconds(1100));
  const auto in_folder = [](Words words) {
    words.insert(words.begin(), {"env", "-u", "STEMMA_STORE", "-C", "many"});
    return words;
  };
  const auto ours = [&](Words words) {
    words.insert(words.begin(), STEMMA_PROGRAM);
    return in_folder(words);
  };
  workspace.Run(ours({"commit"}));
  Require(folder.Shell("cd many; git init -q; git config gc.auto 0; git config "
                       "user.name Bench;"
                       "git config user.email bench@example.com; git add -A;"
                       "git commit -qm First; git status; sync -f .")
                  .status == 0,
          "git's first commit");
  const auto print = [&](const std::string& work, double stemma, double git) {
    PrintRow({shape.name, work, Duration(stemma), Duration(git),
              Ratio(stemma / git)});
  };
  constexpr int kRuns = 15;
  std::array<std::vector<double>, 4> times;
  for (int run = 0; run < kRuns; ++run) {
    times[0].push_back(workspace.TimeProcess(ours({"status"})));
    times[1].push_back(workspace.TimeProcess(in_folder({"git", "status"})));
  }
  for (int run = 0; run < kRuns; ++run) {
    const std::string path = "many/" + PathOfFile(shape, run * 1009);
    folder.Write(path, folder.Read(path) + prose());
    times[2].push_back(workspace.TimeProcess(ours({"commit", "-m", "More"})));
    times[3].push_back(
        workspace.TimeProcess(in_folder({"git", "commit", "-am", "More"})));
  }
  Require(workspace.Run(ours({"diff", ".@1", "--stat"})).find("\n15 files,") !=
              std::string::npos,
          "the changes that were committed");
  print("`status`", Median(times[0]), Median(times[1]));
  print("`commit` of one change", Median(times[2]), Median(times[3]));
  folder.Shell("rm -rf many");
}

}  // namespace

void BenchFolders(Workspace& workspace) {
  std::string patterns =
      "build/\n/out\n**/cache/**\n*.py[cod]\n*~\n#*#\n*.tmp.*\n";
  for (int i = 0; i < 50; ++i) absl::StrAppendFormat(&patterns, "*.x%d\n", i);
  PrintTable("A folder of 20,000 files: the median of 15 runs",
             {"Folder", "Work", "Stemma", "git", "Ours over its"});
  BenchFolder(workspace, {"100 files in each", 100, ""});
  BenchFolder(workspace, {"all in one", kFolderFiles, ""});
  BenchFolder(workspace, {"10 in each, 56 patterns", 10, patterns});
}

}  // namespace stemma
