#include "core/changes/transfers.h"

#include <algorithm>

#include "absl/container/btree_map.h"
#include "absl/strings/ascii.h"
#include "core/base/status.h"
#include "core/base/utf8.h"
#include "core/match/match.h"

namespace stemma {
namespace {

// An edit inside a block, or at its end, is at most this long.
constexpr int64_t kInnerEditBytes = 48;
constexpr int64_t kMatchBlockBytes = 12;

// Stretches of one text, joined by a byte that no text has.
class JoinedRanges {
 public:
  explicit JoinedRanges(char separator) : separator_(separator) {}

  absl::Status Add(Grammar& grammar, const Symbol& root,
                   const ByteRange& range) {
    ASSIGN_OR_RETURN(const std::string part,
                     Extract(grammar, root, range.begin, range.end));
    starts_.push_back(std::ssize(text_));
    ranges_.push_back(range);
    text_ += part + separator_;
    return absl::OkStatus();
  }

  const std::string& text() const { return text_; }
  const std::vector<ByteRange>& ranges() const { return ranges_; }
  size_t IndexAt(int64_t offset) const {
    return std::upper_bound(starts_.begin(), starts_.end(), offset) -
           starts_.begin() - 1;
  }
  const ByteRange& RangeAt(int64_t offset) const {
    return ranges_[IndexAt(offset)];
  }
  int64_t InText(int64_t offset) const {
    return RangeAt(offset).begin + offset - starts_[IndexAt(offset)];
  }

 private:
  char separator_;
  std::string text_;
  std::vector<int64_t> starts_;
  std::vector<ByteRange> ranges_;
};

bool InsideWord(std::string_view text, int64_t at) {
  return !StartsChar(text[at]) ||
         (at > 0 && absl::ascii_isalnum(text[at - 1]) &&
          absl::ascii_isalnum(text[at]));
}

// Matches that cut no word in two, on either side.
std::vector<Match> WordMatches(std::string_view from, std::string_view to) {
  std::vector<Match> matches = HashMatches(from, to, kMatchBlockBytes);
  for (Match& match : matches) {
    while (match.length > 0 &&
           (InsideWord(from, match.from) || InsideWord(to, match.to))) {
      match = match.Skip(1);
    }
    while (match.length > 0 && (InsideWord(from, match.from_end()) ||
                                InsideWord(to, match.to_end()))) {
      --match.length;
    }
  }
  std::erase_if(matches, [](const Match& match) { return match.length == 0; });
  return matches;
}

// Runs of matches with small edits between, that have `least` bytes in common.
// With `to_ends`, one that nearly fills both its stretches takes them whole.
std::vector<Box> FindBlocks(const JoinedRanges& sources,
                            const JoinedRanges& added, int64_t least,
                            bool to_ends) {
  const std::vector<Match> matches = WordMatches(sources.text(), added.text());
  const auto continues = [&](const Match& a, const Match& b) {
    return b.from >= a.from_end() && b.from - a.from_end() <= kInnerEditBytes &&
           b.to - a.to_end() <= kInnerEditBytes &&
           sources.IndexAt(a.from) == sources.IndexAt(b.from) &&
           added.IndexAt(a.to) == added.IndexAt(b.to);
  };
  std::vector<Box> blocks;
  for (size_t first = 0, next = 1; first < matches.size(); first = next++) {
    int64_t common = matches[first].length;
    for (; next < matches.size() && continues(matches[next - 1], matches[next]);
         ++next) {
      common += matches[next].length;
    }
    if (common < least) continue;
    const Match& head = matches[first];
    const Match& tail = matches[next - 1];
    Box block{{sources.InText(head.from), added.InText(head.to)},
              {sources.InText(tail.from_end()), added.InText(tail.to_end())}};
    const Box room{
        {sources.RangeAt(head.from).begin, added.RangeAt(head.to).begin},
        {sources.RangeAt(head.from).end, added.RangeAt(head.to).end}};
    const auto slight = [&](const Box& edge) {
      return to_ends && std::min(edge.rows(), edge.columns()) > 0 &&
             std::max(edge.rows(), edge.columns()) <=
                 std::min(kInnerEditBytes, common / 2);
    };
    if (slight(room.Until(block.begin))) block.begin = room.begin;
    if (slight(room.From(block.end))) block.end = room.end;
    if (blocks.empty() || blocks.back().end.to <= block.begin.to) {
      blocks.push_back(block);
    }
  }
  return blocks;
}

absl::StatusOr<std::vector<Transfer>> FindMoves(SymbolPair& pair,
                                                const Changes& changes,
                                                const WordTraceOptions& options,
                                                JoinedRanges& added) {
  JoinedRanges removed('\xFF');
  const auto fits = [&](int64_t bytes, const JoinedRanges& so_far) {
    return bytes >= options.least_moved_bytes &&
           bytes <= options.most_worded_bytes - std::ssize(so_far.text());
  };
  for (const Box& change : changes) {
    if (fits(change.rows(), removed)) {
      RETURN_IF_ERROR(removed.Add(pair.grammar(), pair.from(),
                                  {change.begin.from, change.end.from}));
    }
    if (fits(change.columns(), added)) {
      RETURN_IF_ERROR(added.Add(pair.grammar(), pair.to(),
                                {change.begin.to, change.end.to}));
    }
  }
  std::vector<Transfer> transfers;
  absl::btree_map<int64_t, int64_t> claimed;  // Begins, by their ends.
  for (const Box& block : FindBlocks(removed, added, options.least_moved_bytes,
                                     /*to_ends=*/true)) {
    const auto next = claimed.upper_bound(block.begin.from);
    const bool moved = next == claimed.end() || next->second >= block.end.from;
    if (moved) claimed[block.end.from] = block.begin.from;
    transfers.push_back({block, moved});
  }
  return transfers;
}

}  // namespace

absl::StatusOr<std::vector<Transfer>> FindTransfers(
    SymbolPair& pair, const Changes& changes, const WordTraceOptions& options) {
  JoinedRanges added('\xFE');
  ASSIGN_OR_RETURN(std::vector<Transfer> transfers,
                   FindMoves(pair, changes, options, added));
  if (pair.from().size.bytes > options.most_searched_bytes) return transfers;

  JoinedRanges rest('\xFE');
  const auto add = [&](const ByteRange& range) {
    return range.end - range.begin < options.least_copied_bytes
               ? absl::OkStatus()
               : rest.Add(pair.grammar(), pair.to(), range);
  };
  auto moved = transfers.begin();
  for (ByteRange range : added.ranges()) {
    for (; moved != transfers.end() && moved->box.begin.to < range.end;
         ++moved) {
      RETURN_IF_ERROR(add({range.begin, moved->box.begin.to}));
      range.begin = moved->box.end.to;
    }
    RETURN_IF_ERROR(add(range));
  }
  if (rest.ranges().empty()) return transfers;
  JoinedRanges whole('\xFF');
  RETURN_IF_ERROR(
      whole.Add(pair.grammar(), pair.from(), {0, pair.from().size.bytes}));
  for (const Box& block :
       FindBlocks(whole, rest, options.least_copied_bytes, /*to_ends=*/false)) {
    transfers.push_back({block});
  }
  std::sort(transfers.begin(), transfers.end(),
            [](const Transfer& a, const Transfer& b) {
              return a.box.begin.to < b.box.begin.to;
            });
  return transfers;
}

}  // namespace stemma
