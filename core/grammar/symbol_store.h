#pragma once

#include <cstdint>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/grammar/symbol.h"

namespace stemma {

// Where a grammar keeps its rules and text. Entries never change once added.
// Ids and addresses are below 2^63, and later ones are higher. Not thread-safe.
class SymbolStore {
 public:
  virtual ~SymbolStore() = default;

  // Errors: DataLoss if the rule is missing or damaged.
  virtual absl::StatusOr<Rule> ReadRule(uint64_t id) = 0;

  // The view outlives one more ReadText, so that two can be compared, but no
  // AddText. Errors: DataLoss if the text is missing or damaged.
  virtual absl::StatusOr<std::string_view> ReadText(uint64_t address,
                                                    int64_t bytes) = 0;

  virtual uint64_t AddRule(const Rule& rule) = 0;

  // Stores at most kMaxLeafBytes and returns the first byte's address. Texts
  // whose addresses touch can be read as one.
  virtual uint64_t AddText(std::string_view text) = 0;
};

}  // namespace stemma
