#include "core/changes/word_diff.h"

#include <algorithm>
#include <utility>

#include "absl/types/span.h"
#include "core/base/status.h"
#include "core/changes/calming.h"
#include "core/changes/copy_sources.h"
#include "core/changes/line_diff.h"
#include "core/changes/passages.h"
#include "core/changes/word_marks.h"

namespace stemma {
namespace {

// Changed lines, with a few unchanged ones around and among them. All in bytes.
struct WordZone {
  Box box;
  Changes blocks;
};

// Whether the lines between two blocks may be equal by chance.
bool MayBeChance(const Box& a, const Box& b) {
  constexpr int64_t kBlankLineBytes = 2;
  constexpr int64_t kMostChanceBytes = 160;
  constexpr int64_t kMostJoinedBytes = int64_t{64} << 10;
  const int64_t between = b.begin.from - a.end.from;
  return between <= kBlankLineBytes ||
         (between <= kMostChanceBytes &&
          4 * between <= std::min(a.size(), b.size()) &&
          a.size() + b.size() <= kMostJoinedBytes);
}

// The bytes of a block and of the lines beside it, which say where sentences
// end and let changes slide. `room` has the lines that are free for that.
absl::StatusOr<Box> WithMargins(SymbolPair& pair, const Box& lines,
                                const Box& bytes, const Box& room) {
  constexpr int64_t kLines = 2;
  constexpr int64_t kMostBytes = 8 << 10;
  const Cell above = lines.begin - room.begin;
  const Cell below = room.end - lines.end;
  const int64_t up = std::min({kLines, above.from, above.to});
  const int64_t down = std::min({kLines, below.from, below.to});
  ASSIGN_OR_RETURN(Box wide,
                   BytesOfLines(pair, {lines.begin - Cell{up, up},
                                       lines.end + Cell{down, down}}));
  if (wide.Until(bytes.begin).size() > kMostBytes) wide.begin = bytes.begin;
  if (wide.From(bytes.end).size() > kMostBytes) wide.end = bytes.end;
  return wide;
}

absl::StatusOr<std::vector<WordZone>> FindWordZones(SymbolPair& pair,
                                                    const Changes& lines,
                                                    int64_t most_bytes) {
  Box all;
  ASSIGN_OR_RETURN(all.end.from, CountLines(pair.grammar(), pair.from()));
  ASSIGN_OR_RETURN(all.end.to, CountLines(pair.grammar(), pair.to()));
  std::vector<WordZone> zones;
  for (size_t i = 0; i < lines.size(); ++i) {
    ASSIGN_OR_RETURN(const Box block, BytesOfLines(pair, lines[i]));
    const Box room{i > 0 ? lines[i - 1].end : all.begin,
                   i + 1 < lines.size() ? lines[i + 1].begin : all.end};
    Box wide = block;
    if (block.size() <= most_bytes) {
      ASSIGN_OR_RETURN(wide, WithMargins(pair, lines[i], block, room));
    }
    if (zones.empty() || (zones.back().box.end.from < wide.begin.from &&
                          zones.back().box.end.to < wide.begin.to)) {
      zones.push_back({wide, {block}});
      continue;
    }
    WordZone& last = zones.back();
    if (last.box.Until(block.end).size() > most_bytes) {
      last.box.end = last.blocks.back().end;
      zones.push_back({wide, {block}});
      continue;
    }
    last.box.end = wide.end;
    if (MayBeChance(last.blocks.back(), block)) {
      last.blocks.back().end = block.end;
    } else {
      last.blocks.push_back(block);
    }
  }
  return zones;
}

// A passage that one change both removes and adds has not moved. This takes
// those out of `passages`, and splits the changes around them.
Changes WithPassagesInPlace(const Changes& changes,
                            std::vector<SharedPassage>& passages) {
  Changes split;
  std::vector<SharedPassage> moved;
  auto next = passages.begin();
  for (Box rest : changes) {
    for (; next != passages.end() && next->box.begin.to < rest.end.to; ++next) {
      if (next->box.begin.from < rest.begin.from ||
          next->box.end.from > rest.end.from) {
        moved.push_back(std::move(*next));
        continue;
      }
      AddChange(rest.Until(next->box.begin), split);
      AddShifted(next->edits, {}, split);
      rest.begin = next->box.end;
    }
    AddChange(rest, split);
  }
  passages = std::move(moved);
  return split;
}

// What `changes` take from one side, less what `moves` add there.
std::vector<WordSpan> ChangedSpans(const Changes& changes, size_t side,
                                   const std::vector<SharedPassage>& moves) {
  std::vector<WordSpan> spans;
  auto move = moves.begin();
  for (const Box& change : changes) {
    WordSpan rest = SpanOf(change, side);
    for (; move != moves.end() && move->box.begin.to < rest.end; ++move) {
      spans.push_back({rest.begin, move->box.begin.to});
      rest.begin = move->box.end.to;
    }
    spans.push_back(rest);
  }
  std::erase_if(spans,
                [](const WordSpan& span) { return span.end - span.begin < 3; });
  return spans;
}

// Compares some zones together, so that a passage can move among them.
class ZoneComparer {
 public:
  ZoneComparer(SymbolPair& pair, const WordDiffOptions& options,
               Tokenizer* folder, RunContext& ctx)
      : pair_(pair),
        options_(options),
        words_(folder),
        aligner_(&words_.letters(), &ctx) {}

  absl::Status Compare(absl::Span<const WordZone> zones, WordDiff& diff) {
    ASSIGN_OR_RETURN(Changes changes, Align(zones));
    ASSIGN_OR_RETURN(
        std::vector<SharedPassage> moves,
        FindPassages(words_, aligner_, ChangedSpans(changes, 0, {}),
                     ChangedSpans(changes, 1, {}), PassageKind::kMoved));
    changes = WithPassagesInPlace(changes, moves);
    MarkWords(words_, changes, options_, diff);
    for (const SharedPassage& move : moves) {
      MarkPassage(words_, move, PassageKind::kMoved, options_, diff);
    }
    if (pair_.from().size.bytes > options_.most_searched_bytes) {
      return absl::OkStatus();
    }
    const std::vector<WordSpan> added = ChangedSpans(changes, 1, moves);
    ASSIGN_OR_RETURN(
        const std::vector<WordSpan> sources,
        AddCopySources(pair_.grammar(), pair_.from(), added, words_));
    ASSIGN_OR_RETURN(
        const std::vector<SharedPassage> copies,
        FindPassages(words_, aligner_, sources, added, PassageKind::kCopied));
    for (const SharedPassage& copy : copies) {
      MarkPassage(words_, copy, PassageKind::kCopied, options_, diff);
    }
    return absl::OkStatus();
  }

 private:
  absl::StatusOr<Changes> Align(absl::Span<const WordZone> zones) {
    for (const WordZone& zone : zones) {
      ASSIGN_OR_RETURN(auto texts, pair_.Texts(zone.box));
      RETURN_IF_ERROR(words_.Add(0, std::move(texts[0]), zone.box.begin.from,
                                 pair_.from().size.bytes));
      RETURN_IF_ERROR(words_.Add(1, std::move(texts[1]), zone.box.begin.to,
                                 pair_.to().size.bytes));
    }
    Changes changes;
    Cell done;
    for (size_t i = 0; i < zones.size(); ++i) {
      // Lines that are equal but for ignored space can have other words, so
      // those between the blocks are aligned too.
      const auto align_until = [&](const Cell& bytes) {
        const Cell end{words_.from().GapAt(i, bytes.from),
                       words_.to().GapAt(i, bytes.to)};
        return aligner_.Align({std::exchange(done, end), end}, changes);
      };
      for (const Box& block : zones[i].blocks) {
        RETURN_IF_ERROR(align_until(block.begin));
        RETURN_IF_ERROR(align_until(block.end));
      }
      RETURN_IF_ERROR(align_until(zones[i].box.end));
      done = done + Cell{1, 1};
    }
    return CalmChanges(words_, {{}, done - Cell{1, 1}}, std::move(changes));
  }

  SymbolPair& pair_;
  const WordDiffOptions& options_;
  WordPair words_;
  WordAligner aligner_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<WordDiffer>> WordDiffer::Make(
    Grammar* grammar, const WordDiffOptions& options) {
  std::unique_ptr<WordDiffer> differ(new WordDiffer(grammar, options));
  const Reading folding{.ignore_case = options.ignoring.ignore_case,
                        .ignore_form = options.ignoring.ignore_form};
  if (folding.ignores()) {
    ASSIGN_OR_RETURN(differ->folder_, Tokenizer::Make(folding, Unit::kChar));
  }
  return differ;
}

absl::StatusOr<WordDiff> WordDiffer::Diff(const Symbol& from, const Symbol& to,
                                          const Changes& lines,
                                          const DistanceOptions& resources) {
  DistanceOptions by_byte = resources.Unweighted(Costs::kIndel);
  by_byte.unit = Unit::kByte;
  RunContext ctx(&by_byte);
  SymbolPair pair(&grammar_, from, to, &ctx);
  const int64_t most = options_.most_worded_bytes;
  ASSIGN_OR_RETURN(const std::vector<WordZone> zones,
                   FindWordZones(pair, lines, most));
  const auto too_long = [&](const WordZone& zone) {
    return zone.blocks.front().size() > most;
  };
  WordDiff diff;
  for (size_t first = 0, end = 1; first < zones.size(); first = end++) {
    const Box& box = zones[first].box;
    if (!too_long(zones[first])) {
      for (int64_t bytes = box.size();
           end < zones.size() && !too_long(zones[end]) &&
           (bytes += zones[end].box.size()) <= 2 * most;) {
        ++end;
      }
      RETURN_IF_ERROR(ZoneComparer(pair, options_, folder_.get(), ctx)
                          .Compare({&zones[first], end - first}, diff));
    } else if (box.rows() == 0 || box.columns() == 0) {
      AddChange(box, diff.changes);
    } else {
      RETURN_IF_ERROR(AddCharacterChanges(pair, box, ctx, diff.changes));
    }
  }
  std::sort(diff.transfers.begin(), diff.transfers.end(),
            [](const Transfer& a, const Transfer& b) {
              return a.box.begin.to < b.box.begin.to;
            });
  return diff;
}

}  // namespace stemma
