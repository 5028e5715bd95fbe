#pragma once

#include <algorithm>
#include <cmath>

#include "core/model/run_context.h"
#include "core/model/work_time.h"

namespace stemma {

// A time as it is stored.
inline int64_t Nanoseconds(double time) {
  return std::llround(std::clamp(time, -1e17, 1e17));
}

// The work counted so far. Requires: no task is running.
inline double SpentNs(RunContext& ctx) {
  return WorkNanoseconds(ctx.work(), ctx.tuning());
}

}  // namespace stemma
