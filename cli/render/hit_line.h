#pragma once

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "versioning/compare/pattern_search.h"

namespace stemma {

// "LINE:COLUMN:COST:" and the line of `root` in which `hit` starts, with the
// hit in colour or in brackets. Lines and columns count from 1. What is far
// from the hit's ends is left out.
// With `columns`, it is cut to that width.
absl::StatusOr<std::string> HitLine(Grammar& grammar, const Symbol& root,
                                    Unit unit, const Hit& hit,
                                    const Metric& metric, bool colour,
                                    std::optional<int64_t> columns = {});

}  // namespace stemma
