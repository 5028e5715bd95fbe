#include "cli/render/graph.h"

#include <algorithm>

#include "core/base/lines.h"

namespace stemma {

std::string Graph::Draw(size_t marked) const {
  std::string row;
  for (size_t lane = 0; lane < lanes_.size(); ++lane) {
    const char line = lanes_[lane] == 0 ? ' ' : '|';
    row += {lane == marked ? '*' : line, ' '};
  }
  return row;
}

std::string Graph::DrawSlant(size_t lane, size_t other, char slant) const {
  std::string row = Draw(SIZE_MAX);
  std::replace(row.begin() + static_cast<int64_t>(2 * lane),
               row.begin() + static_cast<int64_t>(2 * other), ' ', '_');
  row[2 * other - 1] = slant;
  return row.substr(0, row.find_last_not_of(' ') + 1) + "\n";
}

size_t Graph::FreeLane(size_t first) {
  while (first < lanes_.size() && lanes_[first] != 0) ++first;
  if (first == lanes_.size()) lanes_.push_back(0);
  return first;
}

std::string Graph::Next(int64_t version, const std::vector<int64_t>& parents,
                        std::string_view entry) {
  const auto own = std::find(lanes_.begin(), lanes_.end(), version);
  const size_t lane = own == lanes_.end() ? FreeLane(0) : own - lanes_.begin();
  lanes_[lane] = version;
  std::string text;
  for (size_t other = lanes_.size() - 1; other > lane; --other) {
    if (lanes_[other] != version) continue;
    lanes_[other] = 0;
    text += DrawSlant(lane, other, '/');
  }
  while (lanes_.back() == 0) lanes_.pop_back();
  text.append(Draw(lane)).append(TakeLine(entry));
  lanes_[lane] = parents.empty() ? 0 : parents[0];
  for (size_t i = 1; i < parents.size(); ++i) {
    const auto awaited =
        std::find(lanes_.begin() + static_cast<int64_t>(lane + 1), lanes_.end(),
                  parents[i]);
    const size_t other =
        awaited == lanes_.end() ? FreeLane(lane + 1) : awaited - lanes_.begin();
    text += DrawSlant(lane, other, '\\');
    lanes_[other] = parents[i];
  }
  const std::string beside = Draw(SIZE_MAX);
  while (!entry.empty()) text.append(beside).append(TakeLine(entry));
  return text;
}

}  // namespace stemma
