#include "core/wavefront/run_index.h"

#include <algorithm>

namespace stemma {
namespace {

bool Continues(const WordRun& first, const WordRun& second) {
  return first.end == second.begin && first.word == second.word &&
         (second.origin - first.origin) % first.word->period == 0;
}

}  // namespace

size_t RunIndex::CountUpTo(int64_t position) const {
  return std::partition_point(
             runs_.begin(), runs_.end(),
             [&](const WordRun& run) { return run.begin <= position; }) -
         runs_.begin();
}

void RunIndex::Seek(int64_t position) {
  constexpr int kNearRuns = 12;
  for (int step = 0; step < kNearRuns; ++step) {
    if (runs_[finger_].begin > position) {
      if (finger_ == 0) return;
      --finger_;
    } else {
      if (finger_ + 1 == runs_.size() || runs_[finger_ + 1].begin > position) {
        return;
      }
      ++finger_;
    }
  }
  finger_ = std::max<size_t>(1, CountUpTo(position)) - 1;
}

int64_t RunIndex::NextBegin(int64_t position, int64_t limit) const {
  const size_t next = CountUpTo(position);
  return next < runs_.size() ? std::min(limit, runs_[next].begin) : limit;
}

void RunIndex::Add(WordRun run, int64_t position) {
  auto next = runs_.begin() + static_cast<int64_t>(CountUpTo(position));
  if (next != runs_.end()) {
    run.end = std::min(run.end, next->begin);
    if (Continues(run, *next)) {
      run.end = next->end;
      next = runs_.erase(next);
    }
  }
  if (next != runs_.begin()) {
    run.begin = std::max(run.begin, next[-1].end);
    if (Continues(next[-1], run)) {
      run.begin = next[-1].begin;
      run.origin = next[-1].origin;
      next = runs_.erase(next - 1);
    }
  }
  next = runs_.insert(next, run);
  finger_ = next - runs_.begin();
}

}  // namespace stemma
