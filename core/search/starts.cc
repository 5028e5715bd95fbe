#include "core/search/starts.h"

#include <algorithm>
#include <utility>

namespace stemma {

std::vector<Interval> Elect(const std::vector<Vote>& votes, int64_t needed,
                            const Interval& range, int64_t apart) {
  std::vector<std::pair<int64_t, int64_t>> events;
  for (const auto& [places, weight] : votes) {
    if (places.last < range.first || places.first > range.last) continue;
    events.emplace_back(std::max(places.first, range.first), weight);
    events.emplace_back(std::min(places.last, range.last) + 1, -weight);
  }
  std::sort(events.begin(), events.end());
  std::vector<Interval> elected;
  int64_t weight = 0;
  for (size_t i = 0; i + 1 < events.size(); ++i) {
    weight += events[i].second;
    const Interval places{events[i].first, events[i + 1].first - 1};
    if (weight < needed || places.last < places.first) continue;
    if (!elected.empty() && places.first - elected.back().last <= apart) {
      elected.back().last = places.last;
    } else {
      elected.push_back(places);
    }
  }
  return elected;
}

std::vector<Interval> PlacesNear(const Progressions& positions,
                                 int64_t radius) {
  std::vector<Vote> votes;
  for (const Progression& some : positions) {
    if (some.step <= 2 * radius + 1) {
      votes.push_back({{some.first - radius, some.last() + radius}});
      continue;
    }
    for (int64_t at = some.first; at <= some.last(); at += some.step) {
      votes.push_back({{at - radius, at + radius}});
    }
  }
  return Elect(votes, 1, {INT64_MIN, INT64_MAX}, 1);
}

void AddPosition(int64_t position, int64_t cost, Progressions& progressions) {
  if (!progressions.empty()) {
    Progression& open = progressions.back();
    const int64_t step = position - open.last();
    if (open.cost == cost && step > 0 &&
        (open.count == 1 || step == open.step)) {
      open = {open.first, step, open.count + 1, cost};
      return;
    }
  }
  progressions.push_back({position, 1, 1, cost});
}

}  // namespace stemma
