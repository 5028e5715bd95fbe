#include "core/changes/merge_lines.h"

#include <algorithm>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/ascii.h"
#include "core/base/lines.h"
#include "core/base/status.h"
#include "core/changes/sliding.h"
#include "core/unit/flat.h"

namespace stemma {
namespace {

// Unchanged lines with fewer bytes, not counting white space, part no zones.
constexpr int64_t kLeastAnchorBytes = 16;

struct NumberedLines {
  ThreeOf<std::vector<uint32_t>> letters;
  ThreeOf<std::vector<int64_t>> offsets;  // Of each, and then the length.
  uint32_t alphabet = 0;
};

NumberedLines NumberThreeTexts(const ThreeOf<Patchwork>& texts) {
  NumberedLines lines;
  absl::flat_hash_map<std::string_view, uint32_t> numbers;
  for (const int side : {kBaseSide, kOurSide, kTheirSide}) {
    lines.offsets[side].push_back(0);
    for (std::string_view rest = texts[side].text(); !rest.empty();) {
      const auto next = static_cast<uint32_t>(numbers.size());
      lines.letters[side].push_back(
          numbers.try_emplace(TakeLine(rest), next).first->second);
      lines.offsets[side].push_back(texts[side].size() - std::ssize(rest));
    }
  }
  lines.alphabet = static_cast<uint32_t>(numbers.size());
  return lines;
}

bool IsAnchor(std::string_view lines) {
  int64_t bytes = 0;
  return std::any_of(lines.begin(), lines.end(), [&](char byte) {
    return !absl::ascii_isspace(byte) && ++bytes == kLeastAnchorBytes;
  });
}

void AddHunk(const ThreeOf<Patchwork>& texts, const LineHunk& hunk, bool shared,
             std::vector<MergeZone>& zones) {
  if (zones.empty() ||
      IsAnchor(texts[kBaseSide].View(
          {zones.back().bytes[kBaseSide].end, hunk.bytes[kBaseSide].begin}))) {
    zones.push_back({hunk.bytes});
  }
  MergeZone& zone = zones.back();
  for (size_t side = 0; side < 3; ++side) {
    zone.bytes[side].end = hunk.bytes[side].end;
  }
  zone.hunks.push_back(hunk);
  zone.shared = zone.shared || shared;
  zone.disputed =
      zone.disputed ||
      (shared && texts[kOurSide].View(hunk.bytes[kOurSide]) !=
                     texts[kTheirSide].View(hunk.bytes[kTheirSide]));
}

void TakeInWhiteSpace(std::string_view base, MergeZone& zone) {
  ByteRange wide = zone.bytes[kBaseSide];
  while (wide.begin > 0 && absl::ascii_isspace(base[wide.begin - 1])) {
    --wide.begin;
  }
  while (wide.end < std::ssize(base) && absl::ascii_isspace(base[wide.end])) {
    ++wide.end;
  }
  const ByteRange narrow = zone.bytes[kBaseSide];
  for (ByteRange& range : zone.bytes) {
    range.begin += wide.begin - narrow.begin;
    range.end += wide.end - narrow.end;
  }
}

// Joins the sides' changes that overlap or touch.
std::vector<MergeZone> ZonesOf(const ThreeOf<Patchwork>& texts,
                               const NumberedLines& lines,
                               const std::array<Changes, 2>& changes) {
  std::vector<MergeZone> zones;
  std::array<size_t, 2> next = {};
  ThreeOf<int64_t> shift = {};
  const auto start = [&](int side) {
    return next[side] < changes[side].size()
               ? changes[side][next[side]].begin.from
               : INT64_MAX;
  };
  const auto first = [&] {
    return start(kTheirSide) < start(kOurSide) ? kTheirSide : kOurSide;
  };
  while (start(first()) != INT64_MAX) {
    LineHunk hunk{.taken = first()};
    int64_t end = start(first());
    for (size_t side = 0; side < 3; ++side) {
      hunk.bytes[side].begin = lines.offsets[side][end + shift[side]];
    }
    bool shared = false;
    for (int side = first(); start(side) <= end; side = first()) {
      const Box& change = changes[side][next[side]++];
      end = std::max(end, change.end.from);
      shift[side] += change.shift();
      shared = shared || side != hunk.taken;
    }
    for (size_t side = 0; side < 3; ++side) {
      hunk.bytes[side].end = lines.offsets[side][end + shift[side]];
    }
    if (shared) hunk.taken = kOurSide;
    AddHunk(texts, hunk, shared, zones);
  }
  return zones;
}

}  // namespace

absl::StatusOr<std::vector<MergeZone>> FindZones(
    const ThreeOf<Patchwork>& texts, RunContext& ctx) {
  NumberedLines lines = NumberThreeTexts(texts);
  std::array<Changes, 2> changes;
  Letters letters{std::move(lines.letters[kBaseSide]), {}, lines.alphabet};
  for (const int side : kBothSides) {
    letters.to = std::move(lines.letters[side]);
    ASSIGN_OR_RETURN(const Changes found, FlatChanges(letters, ctx));
    changes[side] = SlideChanges(letters, found, [](const Box&) { return 0; });
  }
  std::vector<MergeZone> zones = ZonesOf(texts, lines, changes);
  for (MergeZone& zone : zones) TakeInWhiteSpace(texts[kBaseSide].text(), zone);
  return zones;
}

void MergeByLines(const ThreeOf<Patchwork>& texts, const MergeZone& zone,
                  Patchwork& merged) {
  int64_t done = zone.bytes[kOurSide].begin;
  for (const LineHunk& hunk : zone.hunks) {
    merged.Append(texts[kOurSide], {done, hunk.bytes[kOurSide].begin});
    merged.Append(texts[hunk.taken], hunk.bytes[hunk.taken]);
    done = hunk.bytes[kOurSide].end;
  }
  merged.Append(texts[kOurSide], {done, zone.bytes[kOurSide].end});
}

}  // namespace stemma
