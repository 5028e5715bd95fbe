#include "core/changes/line_diff.h"

#include "absl/container/flat_hash_map.h"
#include "core/base/lines.h"
#include "core/base/status.h"
#include "core/grammar/read.h"
#include "core/plan/distance.h"
#include "core/unit/flat.h"
#include "core/unit/guide.h"

namespace stemma {
namespace {

// Numbering a line takes about the memory of this many letters.
constexpr int64_t kLineCost = 16;

// Converts the corners of `box` from bytes to lines, or back.
absl::StatusOr<Box> Convert(SymbolPair& pair, Box box,
                            decltype(LineAt) convert) {
  for (Cell* cell : {&box.begin, &box.end}) {
    Grammar& grammar = pair.grammar();
    ASSIGN_OR_RETURN(cell->from, convert(grammar, pair.from(), cell->from));
    ASSIGN_OR_RETURN(cell->to, convert(grammar, pair.to(), cell->to));
  }
  return box;
}

// The lines that hold a box of bytes. If it ends at a line's start, that line
// is included: only after it are both sides sure to be at the end of a line.
absl::StatusOr<Box> LinesAround(SymbolPair& pair, const Box& bytes) {
  ASSIGN_OR_RETURN(Box lines, Convert(pair, bytes, LineAt));
  ASSIGN_OR_RETURN(const int64_t rows, CountLines(pair.grammar(), pair.from()));
  ASSIGN_OR_RETURN(const int64_t columns,
                   CountLines(pair.grammar(), pair.to()));
  lines.end = {std::min(lines.end.from + 1, rows),
               std::min(lines.end.to + 1, columns)};
  return lines;
}

bool Fits(const Box& lines, const Box& bytes, const Tuning& tuning) {
  return bytes.size() <= tuning.max_letters &&
         lines.size() <= tuning.max_letters / kLineCost;
}

Letters NumberLines(std::string_view from, std::string_view to) {
  absl::flat_hash_map<std::string_view, uint32_t> numbers;
  const auto number = [&](std::string_view text, std::vector<uint32_t>& out) {
    while (!text.empty()) {
      const auto next = static_cast<uint32_t>(numbers.size());
      out.push_back(numbers.try_emplace(TakeLine(text), next).first->second);
    }
  };
  Letters letters;
  number(from, letters.from);
  number(to, letters.to);
  letters.alphabet = static_cast<uint32_t>(numbers.size());
  return letters;
}

// Appends the fewest changes within `lines`, or all of it if that is too long.
absl::Status DiffRegion(SymbolPair& pair, const Box& lines, RunContext& ctx,
                        Changes& changes) {
  ASSIGN_OR_RETURN(const Box bytes, BytesOfLines(pair, lines));
  if (!Fits(lines, bytes, ctx.tuning())) {
    AddChange(lines, changes);
    return absl::OkStatus();
  }
  ASSIGN_OR_RETURN(const auto texts, pair.Texts(bytes));
  ASSIGN_OR_RETURN(const Changes local,
                   FlatChanges(NumberLines(texts[0], texts[1]), ctx));
  ctx.Count(&PlanWork::pieces_expanded);
  AddShifted(local, lines.begin, changes);
  return absl::OkStatus();
}

// Boxes of bytes, in order, outside which the texts are equal.
absl::StatusOr<Changes> FindChanged(SymbolPair& pair,
                                    const DistanceOptions& options,
                                    LineSearch search, RunContext& ctx) {
  ASSIGN_OR_RETURN(const Box middle, pair.Trim());
  if (middle.size() == 0) return Changes();
  if (search == LineSearch::kNearChanges) return GapBoxes(pair, middle, ctx);
  ASSIGN_OR_RETURN(const Box all, LinesAround(pair, middle));
  ASSIGN_OR_RETURN(const Box bytes, BytesOfLines(pair, all));
  if (Fits(all, bytes, ctx.tuning())) return Changes{middle};
  ASSIGN_OR_RETURN(Comparison aligned,
                   Align(pair.grammar(), pair.from(), pair.to(), options));
  ctx.work() += aligned.work;
  return std::move(aligned.changes);
}

// The same in lines.
absl::StatusOr<Changes> RegionsAround(SymbolPair& pair,
                                      const Changes& changed) {
  Changes regions;
  for (const Box& change : changed) {
    ASSIGN_OR_RETURN(const Box lines, LinesAround(pair, change));
    if (!regions.empty() && (lines.begin.from <= regions.back().end.from ||
                             lines.begin.to <= regions.back().end.to)) {
      regions.back().end = lines.end;
    } else {
      regions.push_back(lines);
    }
  }
  return regions;
}

}  // namespace

absl::StatusOr<Box> BytesOfLines(SymbolPair& pair, const Box& lines) {
  return Convert(pair, lines, LineOffset);
}

absl::Status AddCharacterChanges(SymbolPair& pair, const Box& bytes,
                                 const RunContext& ctx, Changes& changes) {
  ASSIGN_OR_RETURN(const Children sides, pair.Cut(bytes));
  DistanceOptions options = ctx.options();
  options.unit = Unit::kChar;
  options.costs = Costs::kLevenshtein;
  ASSIGN_OR_RETURN(const Comparison aligned,
                   Align(pair.grammar(), sides.left, sides.right, options));
  RunContext by_character(&options);
  SymbolPair characters(&pair.grammar(), sides.left, sides.right,
                        &by_character);
  for (const Box& change : aligned.changes) {
    ASSIGN_OR_RETURN(const Box local, characters.InBytes(change));
    AddShifted({local}, bytes.begin, changes);
  }
  return absl::OkStatus();
}

absl::StatusOr<int64_t> CountLines(Grammar& grammar, const Symbol& root) {
  if (root.empty()) return 0;
  ASSIGN_OR_RETURN(const char last, ByteAt(grammar, root, root.size.bytes - 1));
  return root.size.newlines + (last == '\n' ? 0 : 1);
}

absl::StatusOr<LineDiff> DiffLines(Grammar& grammar, const Symbol& from,
                                   const Symbol& to,
                                   const DistanceOptions& options,
                                   LineSearch search) {
  RETURN_IF_ERROR(CheckSupported(options.form));
  DistanceOptions by_byte = options.Unlimited();
  by_byte.unit = Unit::kByte;
  DistanceOptions by_line = by_byte;
  by_line.costs = Costs::kIndel;
  const int64_t rules_before = grammar.rules_read();
  RunContext ctx(&by_line);
  SymbolPair pair(&grammar, from, to, &ctx);
  ASSIGN_OR_RETURN(const Changes changed,
                   FindChanged(pair, by_byte, search, ctx));
  ASSIGN_OR_RETURN(const Changes regions, RegionsAround(pair, changed));
  LineDiff diff;
  for (const Box& region : regions) {
    RETURN_IF_ERROR(DiffRegion(pair, region, ctx, diff.changes));
  }
  diff.work = ctx.work();
  diff.work.rules_read = grammar.rules_read() - rules_before;
  return diff;
}

}  // namespace stemma
