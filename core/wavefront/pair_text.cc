#include "core/wavefront/pair_text.h"

#include <algorithm>
#include <cstring>
#include <string>

#include "absl/cleanup/cleanup.h"
#include "core/base/status.h"
#include "core/base/utf8.h"
#include "core/grammar/read.h"

namespace stemma {
namespace {

// Adds to `rules` what the grammar reads while the result lives.
auto CountRules(const Grammar& grammar, int64_t& rules) {
  return absl::Cleanup([&, before = grammar.rules_read()] {
    rules += grammar.rules_read() - before;
  });
}

}  // namespace

PairText::PairText(const Letters* letters)
    : letters_(letters), letter_shift_(letters->alphabet <= 256 ? 0 : 2) {}

PairText::PairText(SymbolPair* pair, Unit unit)
    : pair_(pair),
      unit_(pair->letters_are_bytes() ? Unit::kByte : unit),
      letter_shift_(pair->letters_are_bytes() ? 0 : 2) {}

absl::Status PairText::Read(Axis axis, int64_t begin, int64_t end, char* out,
                            int64_t& rules) {
  if (!in_memory()) {
    const std::lock_guard lock(mutex_);
    const auto count = CountRules(pair_->grammar(), rules);
    return Decode(Root(axis), begin, end, out);
  }
  const uint32_t* text =
      (axis == &Cell::from ? letters_->from : letters_->to).data();
  if (letter_shift_ == 0) {
    std::transform(text + begin, text + end, out,
                   [](uint32_t letter) { return static_cast<char>(letter); });
  } else {
    std::memcpy(out, text + begin, (end - begin) * sizeof *text);
  }
  return absl::OkStatus();
}

absl::Status PairText::Decode(const Symbol& root, int64_t begin, int64_t end,
                              char* out) {
  if (letter_shift_ == 0) {
    return Stream(pair_->grammar(), root, begin, end,
                  [&](std::string_view text) {
                    out = std::copy(text.begin(), text.end(), out);
                    return absl::OkStatus();
                  });
  }
  ASSIGN_OR_RETURN(const std::string text,
                   ExtractUnits(pair_->grammar(), root, begin, end, unit_));
  std::vector<uint32_t> letters;
  AppendLetters(text, unit_, letters);
  if (std::ssize(letters) != end - begin) {
    return kDamaged("the store is damaged: a text disagrees with its length");
  }
  std::memcpy(out, letters.data(), letters.size() * sizeof letters[0]);
  return absl::OkStatus();
}

absl::StatusOr<int64_t> PairText::Match(const Cell& cell, int64_t limit,
                                        bool backward, int64_t& rules) {
  const std::lock_guard lock(mutex_);
  const auto count = CountRules(pair_->grammar(), rules);
  return backward ? pair_->CommonSuffix(cell, limit)
                  : pair_->CommonPrefix(cell, limit);
}

absl::StatusOr<int64_t> PairText::Repeats(Word& word, Axis axis,
                                          int64_t position, int64_t phase,
                                          int64_t limit, int64_t& rules) {
  const std::lock_guard lock(mutex_);
  const auto count = CountRules(pair_->grammar(), rules);
  const std::vector<int64_t>& offsets = word.byte_offsets;
  const int64_t end = phase + limit;
  const int64_t most_bytes = static_cast<int64_t>(std::min<__int128_t>(
      kMaxBytes, __int128_t{end / word.period} * offsets.back() +
                     offsets[end % word.period] - offsets[phase]));
  ASSIGN_OR_RETURN(const int64_t start,
                   ByteOffset(pair_->grammar(), Root(axis), position, unit_));
  ASSIGN_OR_RETURN(
      int64_t bytes,
      word.scanner->Scan(Root(axis), start, offsets[phase], most_bytes));
  bytes += offsets[phase];
  const int64_t rest =
      std::upper_bound(offsets.begin(), offsets.end(), bytes % offsets.back()) -
      offsets.begin() - 1;
  return bytes / offsets.back() * word.period + rest - phase;
}

PairText::Word* PairText::Intern(std::vector<uint32_t> letters, bool backward) {
  const std::lock_guard lock(mutex_);
  const auto [entry, is_new] = words_.try_emplace({backward, letters});
  Word& word = entry->second;
  if (!is_new) return &word;
  word.period = std::ssize(letters);
  word.backward = backward;
  if (in_memory()) return &word;

  if (backward) std::reverse(letters.begin(), letters.end());
  std::string bytes;
  word.byte_offsets = {0};
  for (const uint32_t letter : letters) {
    if (unit_ == Unit::kByte) {
      bytes.push_back(static_cast<char>(letter));
    } else {
      AppendUtf8(letter, bytes);
    }
    word.byte_offsets.push_back(std::ssize(bytes));
  }
  if (backward) {
    std::reverse(word.byte_offsets.begin(), word.byte_offsets.end());
    for (int64_t& offset : word.byte_offsets) {
      offset = std::ssize(bytes) - offset;
    }
  }
  word.scanner.emplace(&pair_->grammar(), bytes, backward);
  return &word;
}

}  // namespace stemma
