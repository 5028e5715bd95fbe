#pragma once

#include <cstdint>
#include <map>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "core/grammar/repeat_scanner.h"
#include "core/model/letters.h"
#include "core/model/symbol_pair.h"

namespace stemma {

// One of the two texts of a table, as its coordinate in a cell.
using Axis = int64_t Cell::*;

// The two texts that wavefronts read, in memory or in the grammar. Thread-safe,
// if nothing else uses the grammar meanwhile.
class PairText {
 public:
  // A word that stretches of the texts repeat, in one direction of reading.
  struct Word {
    int64_t period = 0;
    bool backward = false;
    std::vector<int64_t> byte_offsets;  // Of each letter, and of the end.
    std::optional<RepeatScanner> scanner;
  };

  // The argument must outlive this.
  explicit PairText(const Letters* letters);
  PairText(SymbolPair* pair, Unit unit);

  bool in_memory() const { return letters_ != nullptr; }
  // A letter takes 2 to this power of bytes: 1 or 4.
  int letter_shift() const { return letter_shift_; }
  uint32_t CodePoint(uint32_t letter) const {
    return in_memory() ? letters_->Original(letter) : letter;
  }

  // Each of these adds the rules that it reads to `rules`.

  // Writes letters [begin, end) of one text to `out`.
  absl::Status Read(Axis axis, int64_t begin, int64_t end, char* out,
                    int64_t& rules);
  // How many letters agree from `cell` on, or before it, up to `limit`.
  // Requires: the grammar.
  absl::StatusOr<int64_t> Match(const Cell& cell, int64_t limit, bool backward,
                                int64_t& rules);
  // How many letters of one text repeat `word` from `position` on, or before
  // it, when `phase` letters of the word are past. Requires: the grammar.
  absl::StatusOr<int64_t> Repeats(Word& word, Axis axis, int64_t position,
                                  int64_t phase, int64_t limit, int64_t& rules);

  // The one Word for these letters, which are in the order of reading.
  Word* Intern(std::vector<uint32_t> letters, bool backward);

 private:
  const Symbol& Root(Axis axis) const {
    return axis == &Cell::from ? pair_->from() : pair_->to();
  }
  absl::Status Decode(const Symbol& root, int64_t begin, int64_t end,
                      char* out);

  const Letters* letters_ = nullptr;
  SymbolPair* pair_ = nullptr;
  Unit unit_ = Unit::kByte;  // Bytes, if each letter is one.
  int letter_shift_;
  std::mutex mutex_;  // Guards the grammar and the words.
  std::map<std::pair<bool, std::vector<uint32_t>>, Word> words_;
};

}  // namespace stemma
