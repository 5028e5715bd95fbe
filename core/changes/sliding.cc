#include "core/changes/sliding.h"

namespace stemma {
namespace {

Box SlidBy(const Box& box, int64_t steps) {
  return {box.begin + Cell{steps, steps}, box.end + Cell{steps, steps}};
}

// Whether a change can go one letter on. Requires: a kept letter follows it.
bool SlidesOn(const Letters& letters, const Box& box) {
  if (box.rows() > 0 && box.columns() > 0) return false;
  return box.rows() > 0
             ? letters.from[box.begin.from] == letters.from[box.end.from]
             : letters.to[box.begin.to] == letters.to[box.end.to];
}

}  // namespace

Changes SlideChanges(const Letters& letters, const Changes& changes,
                     absl::FunctionRef<int(const Box&)> merit) {
  Changes slid;
  for (size_t next = 0; next < changes.size();) {
    Box change = changes[next++];
    while (true) {
      if (!slid.empty() && slid.back().end == change.begin) {
        change.begin = slid.back().begin;
        slid.pop_back();
      } else if (change.begin.from > 0 && change.begin.to > 0 &&
                 SlidesOn(letters, SlidBy(change, -1))) {
        change = SlidBy(change, -1);
      } else {
        break;
      }
    }
    Box best = change;
    while (true) {
      if (next < changes.size() && changes[next].begin == change.end) {
        change.end = changes[next++].end;
        best = change;
      } else if (change.end != letters.whole().end &&
                 SlidesOn(letters, change)) {
        change = SlidBy(change, 1);
        if (merit(change) >= merit(best)) best = change;
      } else {
        break;
      }
    }
    slid.push_back(best);
  }
  return slid;
}

}  // namespace stemma
