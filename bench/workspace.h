#pragma once

#include <filesystem>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "tests/support/folder.h"
#include "versioning/compare/comparator.h"

namespace stemma {

using Words = std::vector<std::string>;

// The letters of random texts that stand for prose.
inline constexpr std::u32string_view kProse =
    U"abcdefghijklmnopqrstuvwxyz     \n";

// The value of a call that must succeed.
void Check(const absl::Status& status);
template <typename T>
T Check(absl::StatusOr<T> result) {
  Check(result.status());
  return *std::move(result);
}

// A temporary folder with the stores and repositories of one run. A store is
// named by its folder here. Methods throw on failure.
class Workspace {
 public:
  // `data` holds the real histories.
  explicit Workspace(std::filesystem::path data) : data_(std::move(data)) {}

  const Folder& folder() const { return folder_; }
  std::filesystem::path Data(const std::string& name) const;

  // Clones a history to NAME.git, and gives the name of its one file.
  std::string Clone(const std::string& history);
  // Imports it, once, as the document and the store of its name.
  void Import(const std::string& history);

  // A command line for the program under test.
  Words Stemma(const std::string& store, Words words) const;
  // What the command prints.
  std::string Run(const Words& words, std::string_view input = {}) const;
  // The wall time of the whole process, its output discarded.
  double TimeProcess(const Words& words) const;
  double PeakMegabytes(const Words& words) const;
  int64_t StoreBytes(const std::string& store) const;

  std::unique_ptr<Store> Open(const std::string& store) const;

 private:
  std::filesystem::path data_;
  Folder folder_;
  std::set<std::string> imported_;
};

Text Find(Store& store, const std::string& document, int64_t version);
std::string Spelling(Store& store, const Text& text);

// As many threads as the command line would use.
int DefaultThreads();

// The suites.
void BenchKernel(Workspace& workspace);
void BenchCommands(Workspace& workspace);
void BenchReading(Workspace& workspace);
void BenchRedlines(Workspace& workspace);
void BenchOffice(Workspace& workspace);
void BenchPatches(Workspace& workspace);
void BenchUpkeep(Workspace& workspace);
void BenchSize(Workspace& workspace);
void BenchGit(Workspace& workspace);
void BenchFolders(Workspace& workspace);
void BenchMerges(Workspace& workspace);
void BenchHistories(Workspace& workspace);
void BenchScripts(Workspace& workspace);
void BenchSynthetic(Workspace& workspace);
void BenchGrid(Workspace& workspace);
void BenchBillion(Workspace& workspace);
void BenchTracking(Workspace& workspace);
void BenchUpdates(Workspace& workspace);
void BenchRepeats(Workspace& workspace);
void BenchLogs(Workspace& workspace);
void BenchHierarchy(Workspace& workspace);
void BenchCosts(Workspace& workspace);
void BenchTables(Workspace& workspace);
void BenchWeightedTracking(Workspace& workspace);
void BenchIndex(Workspace& workspace);
void BenchBands(Workspace& workspace);
void BenchSearch(Workspace& workspace);
void BenchPuzzles(Workspace& workspace);
void BenchEstimates(Workspace& workspace);
void BenchSampling(Workspace& workspace);

}  // namespace stemma
