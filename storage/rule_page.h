#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "core/grammar/symbol.h"

namespace stemma {

// A rule's id is its page's number times this, plus its place in the page.
inline constexpr uint64_t kPageRules = 512;

// Set in text addresses, and in no rule id.
inline constexpr uint64_t kTextAddress = uint64_t{1} << 62;

// One record of rules, read in place.
class RulePage {
 public:
  // The record for `page`. Addresses near `text_base` take the least room.
  static std::string Encode(uint64_t page, absl::Span<const Rule> rules,
                            uint64_t text_base);

  // Errors: DataLoss.
  static absl::StatusOr<RulePage> Decode(uint64_t page, std::string record);

  size_t size() const { return count_; }
  size_t bytes() const { return record_.size(); }

  // Requires: slot < size(). Cost: O(1).
  Rule Get(size_t slot) const;

 private:
  struct Column {
    uint32_t offset = 0;
    uint32_t planes = 0;
  };

  uint64_t Read(const Column& column, size_t slot) const;

  std::string record_;
  uint64_t first_id_ = 0;
  uint64_t text_base_ = 0;
  size_t count_ = 0;
  std::array<Column, 6> columns_;
};

}  // namespace stemma
