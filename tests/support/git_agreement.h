// How far a store that was imported from a git repository agrees with git.
#pragma once

#include <algorithm>
#include <map>
#include <set>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

#include "core/base/utf8.h"
#include "nlohmann/json.hpp"
#include "tests/support/folder.h"

namespace stemma {

class GitAgreement {
 public:
  struct Share {
    int64_t agreed = 0;
    int64_t all = 0;

    double percent() const {
      return 100.0 * static_cast<double>(agreed) / static_cast<double>(all);
    }
  };

  // Both are folders in `folder`. Methods throw if a program fails.
  GitAgreement(const Folder& folder, std::string repository, std::string store)
      : folder_(folder),
        repository_(std::move(repository)),
        store_(std::move(store)) {}

  // Exports the store, and counts the commits of HEAD that come back with the
  // same `format`, such as "%T" for the tree. Messages tell commits apart.
  Share Exported(const std::string& format) const {
    const std::string copy = store_ + ".exported";
    Lines({"bash", "-euo", "pipefail", "-c",
           R"([ -d "$2" ] && exit; git init -q -b main "$2"
"$0" --store "$1" export git | git -C "$2" fast-import --quiet)",
           STEMMA_PROGRAM, store_, copy});
    const auto list = [&](const std::string& repository) {
      return Lines({"git", "-C", repository, "log", "--format=%s " + format});
    };
    const std::vector<std::string> theirs = list(repository_);
    const std::vector<std::string> ours = list(copy);
    const std::set<std::string> returned(ours.begin(), ours.end());
    return {
        std::ranges::count_if(
            theirs, [&](const auto& one) { return returned.contains(one); }),
        std::max(std::ssize(theirs), std::ssize(ours))};
  }

  // Of the lines at HEAD that `git blame -w -M` does not give to their file's
  // main author: on how many git's author wrote some of the line, by our blame.
  Share Blamed() const {
    Share share;
    for (const std::string& file : Lines({"git", "-C", repository_, "ls-tree",
                                          "-r", "--name-only", "HEAD"})) {
      AddFile(file, share);
    }
    return share;
  }

 private:
  struct GitLine {
    std::string author;
    int64_t end = 0;  // In characters.
  };

  std::vector<std::string> Lines(const std::vector<std::string>& words) const {
    const Outcome outcome = folder_.Run(words);
    if (outcome.status != 0) throw std::runtime_error(outcome.err);
    std::istringstream stream(outcome.out);
    std::vector<std::string> lines;
    for (std::string line; std::getline(stream, line);) lines.push_back(line);
    return lines;
  }

  std::vector<GitLine> GitBlame(const std::string& file) const {
    std::vector<GitLine> lines;
    GitLine next;
    for (const std::string& line :
         Lines({"git", "-C", repository_, "blame", "-w", "-M",
                "--line-porcelain", "HEAD", "--", file})) {
      const std::string value = line.substr(line.find(' ') + 1);
      if (line.starts_with("author ")) next.author = value;
      if (line.starts_with("author-mail ")) next.author += " " + value;
      if (!line.starts_with('\t')) continue;
      next.end += CountChars(line);  // The tab stands in for the line end.
      lines.push_back(next);
    }
    return lines;
  }

  void AddFile(const std::string& file, Share& share) const {
    const std::vector<GitLine> lines = GitBlame(file);
    std::map<std::string, int64_t> counts;
    for (const GitLine& line : lines) ++counts[line.author];
    const auto main = std::ranges::max_element(
        counts, {}, [](const auto& count) { return count.second; });
    const nlohmann::json spans =
        nlohmann::json::parse(Lines({STEMMA_PROGRAM, "--store", store_, "blame",
                                     "--json", file + "@head"})[0])["spans"];
    auto first = spans.begin();
    int64_t begin = 0;
    for (const auto& [author, end] : lines) {
      while (first != spans.end() && first->at("end") <= begin) ++first;
      begin = end;
      if (author == main->first) continue;
      ++share.all;
      for (auto span = first; span != spans.end() && span->at("start") < end;
           ++span) {
        if (span->at("author") != author) continue;
        ++share.agreed;
        break;
      }
    }
  }

  const Folder& folder_;
  std::string repository_;
  std::string store_;
};

}  // namespace stemma
