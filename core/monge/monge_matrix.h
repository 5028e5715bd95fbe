#pragma once

#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "core/monge/condensed.h"

namespace stemma {

// A Monge matrix in whichever form multiplies faster. Small weights give a
// sparse core, and core-sparse products. Large ones fill the core, and the
// entries are then kept too, for SMAWK.
class MongeMatrix {
 public:
  // The entries are kept if there are at most `density` times as many of them
  // as the condensed form has numbers.
  MongeMatrix(CondensedMatrix condensed, int64_t density);

  const CondensedMatrix& condensed() const { return condensed_; }
  size_t rows() const { return condensed_.left.size(); }
  size_t columns() const { return condensed_.top.size(); }
  bool dense() const { return !entries_.empty(); }
  size_t bytes() const;

  // The (min,+) product of a row vector with this.
  // Cost: linear in the sides, or nearly so in a sparse core.
  std::vector<int64_t> Push(absl::Span<const int64_t> vector) const;

  // The (min,+) product of this with `next`. `steps` is as in MinPlusProduct.
  CondensedMatrix Times(const MongeMatrix& next,
                        int64_t* steps = nullptr) const;

  // Cost: linear in the rows and the core.
  std::vector<int64_t> Column(size_t column) const;

 private:
  CondensedMatrix condensed_;
  std::vector<int64_t> entries_;  // By row; empty if the core is sparse.
  CondensedMatrix transposed_;    // Empty if it is dense.
};

}  // namespace stemma
