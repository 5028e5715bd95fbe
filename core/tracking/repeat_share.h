// How much of a text repeats so closely that floors can certify nothing there.
#pragma once

#include <cstdint>

#include "absl/status/statusor.h"
#include "core/tracking/letter_source.h"

namespace stemma {

// The share of up to 16 samples of `text` that occur again within `reach`
// letters, but for a few edits. It is 1 for "abcab" pasted many times, and 0
// for prose. Passages pasted in no order lie in between.
// Errors: those of the source. Cost: a floor for each sample.
absl::StatusOr<double> RepeatShare(LetterSource& source, const Symbol& text,
                                   int64_t letters, int64_t reach,
                                   RunContext& ctx);

}  // namespace stemma
