#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace stemma {

// Draws the lines of descent beside a list of versions, newest first.
class Graph {
 public:
  // The lines of `entry`, each after a part of the drawing, and lines of their
  // own where forks join and merges part.
  std::string Next(int64_t version, const std::vector<int64_t>& parents,
                   std::string_view entry);

 private:
  std::string Draw(size_t marked) const;
  // A line that leads from `lane` towards `other`.
  std::string DrawSlant(size_t lane, size_t other, char slant) const;
  // The first empty lane from `first` on, which may be a new one.
  size_t FreeLane(size_t first);

  std::vector<int64_t> lanes_;  // The next version that each lane will show.
};

}  // namespace stemma
