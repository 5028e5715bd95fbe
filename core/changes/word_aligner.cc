#include "core/changes/word_aligner.h"

#include <cmath>

#include "absl/container/flat_hash_map.h"
#include "core/base/status.h"
#include "core/unit/flat.h"

namespace stemma {

void WordAligner::CountLetters() {
  bits_.assign(letters_.alphabet, 0);
  for (const uint32_t letter : letters_.from) ++bits_[letter];
  for (const uint32_t letter : letters_.to) ++bits_[letter];
  const auto all = static_cast<float>(letters_.whole().size());
  for (float& bits : bits_) bits = std::log2(all / bits);
}

std::vector<Match> WordAligner::UniquePhrases(const Box& box) {
  constexpr int64_t kLength = 4;
  // A phrase counts if chance would give it to one such box in 2^8.
  const double least_bits =
      std::log2(static_cast<double>(box.rows() * box.columns())) + 8;
  struct Places {
    int32_t from = 0;  // Counted from the box, or -1 if there are several.
    int32_t times_in_to = 0;
  };
  if (bits_.size() != letters_.alphabet) CountLetters();
  absl::flat_hash_map<uint64_t, Places> phrases(box.rows());
  for (int32_t i = 0; i + kLength <= box.rows(); ++i) {
    const auto [entry, is_new] = phrases.try_emplace(
        HashPhrase(&letters_.from[box.begin.from + i], kLength), Places{i});
    if (!is_new) entry->second.from = -1;
  }
  std::vector<std::pair<int64_t, const Places*>> shared;
  for (int64_t j = box.begin.to; j + kLength <= box.end.to; ++j) {
    const auto entry = phrases.find(HashPhrase(&letters_.to[j], kLength));
    if (entry == phrases.end() || entry->second.from < 0) continue;
    if (entry->second.times_in_to++ == 0) {
      shared.emplace_back(j, &entry->second);
    }
  }
  std::vector<Match> matches;
  int64_t taken = box.begin.to;
  int64_t seen = taken;
  for (const auto& [j, places] : shared) {
    if (places->times_in_to > 1 || j + kLength <= seen) continue;
    Match match{box.begin.from + places->from, j, 0};
    while (match.from > box.begin.from && match.to > taken &&
           letters_.from[match.from - 1] == letters_.to[match.to - 1]) {
      match = match.Skip(-1);
    }
    if (match.to < taken) match = match.Skip(taken - match.to);
    double bits = 0;
    for (match.length = 0;
         match.from_end() < box.end.from && match.to_end() < box.end.to &&
         letters_.from[match.from_end()] == letters_.to[match.to_end()];
         ++match.length) {
      bits += bits_[letters_.to[match.to_end()]];
    }
    seen = match.to_end();
    if (bits < least_bits) continue;
    matches.push_back(match);
    taken = seen;
  }
  return LongestChain(matches);
}

absl::Status WordAligner::AlignShortest(const Box& box, Changes& changes) {
  // The engines take time for each letter of the alphabet.
  small_numbers_.resize(letters_.alphabet);
  Letters small{.alphabet = 1};
  for (int64_t i = box.begin.from; i < box.end.from; ++i) {
    uint32_t& number = small_numbers_[letters_.from[i]];
    if (number == 0) number = small.alphabet++;
    small.from.push_back(number);
  }
  bool shares = false;
  for (int64_t j = box.begin.to; j < box.end.to; ++j) {
    small.to.push_back(small_numbers_[letters_.to[j]]);
    shares = shares || small.to.back() != 0;
  }
  for (int64_t i = box.begin.from; i < box.end.from; ++i) {
    small_numbers_[letters_.from[i]] = 0;
  }
  if (!shares) {
    AddChange(box, changes);
    return absl::OkStatus();
  }
  ASSIGN_OR_RETURN(const Changes found, FlatChanges(small, ctx_));
  AddShifted(found, box.begin, changes);
  return absl::OkStatus();
}

absl::Status WordAligner::Align(Box box, int depth, Changes& changes) {
  // A phrase that a text repeats can still be unique in a part of it.
  constexpr int kMostDepth = 3;
  constexpr int64_t kLeastSide = 8;
  box = letters_.Trim(box);
  if (box.rows() == 0 || box.columns() == 0) {
    AddChange(box, changes);
    return absl::OkStatus();
  }
  std::vector<Match> phrases;
  if (depth < kMostDepth && std::min(box.rows(), box.columns()) >= kLeastSide) {
    phrases = UniquePhrases(box);
  }
  if (phrases.empty()) return AlignShortest(box, changes);
  for (const Match& phrase : phrases) {
    RETURN_IF_ERROR(
        Align(box.Until({phrase.from, phrase.to}), depth + 1, changes));
    box.begin = {phrase.from_end(), phrase.to_end()};
  }
  return Align(box, depth + 1, changes);
}

}  // namespace stemma
