#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace stemma {

// Draws the lines of descent beside a list of versions, newest first.
class Graph {
 public:
  struct Row {
    std::string before;  // Whole lines, where forks join.
    std::string first;   // The prefix of the version's own line.
    std::string rest;    // The prefix of its further lines.
  };

  // `parent` is 0 if none is going to be listed.
  Row Next(int64_t version, int64_t parent);

 private:
  std::string Draw(size_t marked) const;

  std::vector<int64_t> lanes_;  // The next version that each lane will show.
};

}  // namespace stemma
