#pragma once

#include <string>
#include <vector>

#include "core/base/utf8.h"
#include "tests/support/prices.h"
#include "versioning/history/operation.h"

namespace stemma {

// Applies an insertion, a deletion or a replacement, and returns its cost: it
// substitutes letter for letter, and then inserts or deletes the rest.
inline int64_t Replay(const Operation& operation, const Prices& prices,
                      std::u32string& text) {
  std::vector<uint32_t> letters;
  AppendCodePoints(operation.text, letters);
  const std::u32string typed(letters.begin(), letters.end());
  const bool inserts = operation.kind == Operation::Kind::kInsert;
  const size_t at = inserts ? operation.at : operation.range.begin;
  const size_t cut = inserts ? 0 : *operation.range.end - at;
  int64_t cost = 0;
  for (size_t i = 0; i < std::max(cut, typed.size()); ++i) {
    cost += prices(i < cut ? text.at(at + i) : kGap,
                   i < typed.size() ? typed[i] : kGap);
  }
  text.replace(at, cut, typed);
  return cost;
}

}  // namespace stemma
