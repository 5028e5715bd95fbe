// Products of weighted matrices, counted as work, and their expected times.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "absl/types/span.h"
#include "core/model/run_context.h"
#include "core/monge/monge_matrix.h"

namespace stemma {

using SharedMatrix = std::shared_ptr<const MongeMatrix>;

SharedMatrix Share(CondensedMatrix matrix, const RunContext& ctx);

// MongeMatrix::Times and MongeMatrix::Push.
CondensedMatrix Multiply(const MongeMatrix& first, const MongeMatrix& second,
                         RunContext& ctx);
std::vector<int64_t> Push(absl::Span<const int64_t> vector,
                          const MongeMatrix& matrix, RunContext& ctx);

// The boundary matrix of `box` (see many_sources.h), from those of its top and
// bottom parts if `stacked`, and otherwise of its left and right ones.
// Cost: a product along the shared border.
CondensedMatrix Joined(const CondensedMatrix& first,
                       const CondensedMatrix& second, const Box& box,
                       bool stacked, RunContext& ctx);

// For square matrices of `side` rows.
double ProductNanoseconds(int64_t side, const RunContext& ctx);
double PushNanoseconds(int64_t side, const RunContext& ctx);

}  // namespace stemma
