#pragma once

#include "core/model/tuning.h"
#include "core/model/work.h"

namespace stemma {

// The work of a comparison as a time. It comes from the counters, so that the
// machine's load changes no plan.
double WorkNanoseconds(const Work& work, const Tuning& tuning);

}  // namespace stemma
