#pragma once

#include <string>
#include <vector>

#include "core/grammar/symbol_store.h"

namespace stemma {

// The plain twin of StoredSymbols. It counts the text that is read.
struct MemorySymbols : SymbolStore {
  absl::StatusOr<Rule> ReadRule(uint64_t id) override { return rules.at(id); }

  absl::StatusOr<std::string_view> ReadText(uint64_t address,
                                            int64_t bytes) override {
    bytes_read += bytes;
    return std::string_view(text).substr(address, bytes);
  }

  uint64_t AddRule(const Rule& rule) override {
    rules.push_back(rule);
    return rules.size() - 1;
  }

  uint64_t AddText(std::string_view piece) override {
    text += piece;
    return text.size() - piece.size();
  }

  std::vector<Rule> rules;
  std::string text;
  int64_t bytes_read = 0;
};

}  // namespace stemma
