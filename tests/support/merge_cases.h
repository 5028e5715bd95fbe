// The real merges in merges.tar.xz.
#pragma once

#include <algorithm>
#include <filesystem>
#include <iterator>
#include <sstream>
#include <string>
#include <vector>

#include "tests/support/folder.h"

namespace stemma {

struct MergeCase {
  std::string path;  // A folder of base, ours, theirs and result.
  bool git_merges = false;
};

// Unpacks the cases in `folder`.
inline std::vector<MergeCase> UnpackMerges(
    const Folder& folder, const std::filesystem::path& archive) {
  folder.Run({"tar", "xf", archive});
  std::istringstream index(folder.Read("merges/index.tsv"));
  std::vector<MergeCase> cases;
  std::string line;
  for (std::getline(index, line); std::getline(index, line);) {
    std::string name;
    std::string git;
    std::istringstream(line) >> name >> git;
    cases.push_back({"merges/" + name + "/", git == "clean"});
  }
  return cases;
}

// Whether the same words stand in the same order.
inline bool EqualButForSpace(const std::string& a, const std::string& b) {
  std::istringstream first(a);
  std::istringstream second(b);
  using WordReader = std::istream_iterator<std::string>;
  return std::equal(WordReader(first), WordReader(), WordReader(second),
                    WordReader());
}

}  // namespace stemma
