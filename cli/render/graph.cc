#include "cli/render/graph.h"

#include <algorithm>

namespace stemma {

std::string Graph::Draw(size_t marked) const {
  std::string row;
  for (size_t lane = 0; lane < lanes_.size(); ++lane) {
    const char line = lanes_[lane] == 0 ? ' ' : '|';
    row += {lane == marked ? '*' : line, ' '};
  }
  return row;
}

Graph::Row Graph::Next(int64_t version, int64_t parent) {
  auto own = std::find(lanes_.begin(), lanes_.end(), version);
  if (own == lanes_.end()) own = std::find(lanes_.begin(), lanes_.end(), 0);
  const size_t lane = own - lanes_.begin();
  if (own == lanes_.end()) lanes_.push_back(version);
  Row row;
  for (size_t other = lanes_.size() - 1; other > lane; --other) {
    if (lanes_[other] != version) continue;
    lanes_[other] = 0;
    std::string join = Draw(SIZE_MAX);
    std::replace(join.begin() + static_cast<int64_t>(2 * lane),
                 join.begin() + static_cast<int64_t>(2 * other), ' ', '_');
    join[2 * other - 1] = '/';
    row.before += join.substr(0, join.find_last_not_of(' ') + 1) + "\n";
  }
  while (lanes_.size() > lane + 1 && lanes_.back() == 0) lanes_.pop_back();
  row.first = Draw(lane);
  lanes_[lane] = parent;
  row.rest = Draw(SIZE_MAX);
  return row;
}

}  // namespace stemma
