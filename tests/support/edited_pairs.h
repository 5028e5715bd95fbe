// Generated pairs whose edits are spread in different ways. A sample of a text
// sees each way differently.
#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/options.h"
#include "tests/support/texts.h"

namespace stemma {

// With these a Sampler prunes no node and misses no shift.
inline DistanceOptions UnsampledOptions() {
  DistanceOptions options;
  options.tuning.sampling.samples = 0;
  options.tuning.sampling.value_per_radius = 2;
  return options;
}

enum class Spread {
  kScattered,  // Single letters, anywhere.
  kClustered,  // Single letters, in up to 8 short stretches.
  kBlocks,     // Up to 20 long stretches, typed, deleted or rewritten.
};
inline constexpr std::array kSpreads = {Spread::kScattered, Spread::kClustered,
                                        Spread::kBlocks};

struct EditedPair {
  std::string from;
  std::string to;
};

// Random letters of four kinds or of many, or lines that differ only in part.
inline std::string GeneratedText(Random& random, int64_t length) {
  const int kind = random.Pick({0, 1, 2});
  if (kind == 0) return Utf8(random.Text(U"acgt", length));
  if (kind == 1) {
    return Utf8(random.Text(U"abcdefghijklmnopqrstuvwxyz     \n", length));
  }
  std::string text;
  while (std::ssize(text) < length) {
    text += random.Pick({"GET /items/", "PUT /users/", "warning: slow job "});
    text += std::to_string(random.Skewed(1'000'000));
    text += random.Pick({" status=200\n", " status=404 retry=no\n"});
  }
  return text.substr(0, length);
}

// About `edits` letters of `length` are edited. Requires: 8 * edits <= length.
inline EditedPair GeneratedPair(Random& random, Spread spread, int64_t length,
                                int64_t edits) {
  EditedPair pair{GeneratedText(random, length)};
  const int64_t count =
      spread == Spread::kBlocks ? random.Between(1, 20) : edits;
  const int64_t size = std::max<int64_t>(1, edits / count);
  const int64_t clusters =
      spread == Spread::kClustered ? random.Between(1, 8) : 1;
  const int64_t width =
      spread == Spread::kClustered ? 8 * edits / clusters : length - size;
  std::vector<int64_t> starts(clusters);
  for (int64_t& start : starts) start = random.Between(0, length - width);
  std::vector<int64_t> places(count);
  for (int64_t& place : places) {
    place = starts[random.Between(0, clusters - 1)] + random.Between(0, width);
  }
  std::ranges::sort(places);

  const bool same_length = random.OneIn(4);
  int64_t done = 0;
  for (const int64_t place : places) {
    if (place < done) continue;
    pair.to.append(pair.from, done, place - done);
    const int way = same_length ? 0 : random.Pick({-1, 0, 1});
    for (int64_t i = 0; way >= 0 && i < size; ++i) {
      pair.to += pair.from[random.Between(0, length - 1)];
    }
    done = std::min(length, way <= 0 ? place + size : place);
  }
  pair.to.append(pair.from, done);
  return pair;
}

}  // namespace stemma
