#include "core/model/symbol_pair.h"

#include "core/base/status.h"
#include "core/base/utf8.h"
#include "core/grammar/build.h"
#include "core/grammar/read.h"

namespace stemma {

SymbolPair::SymbolPair(Grammar* grammar, const Symbol& from, const Symbol& to,
                       RunContext* ctx)
    : grammar_(grammar),
      ctx_(ctx),
      unit_(ctx->unit()),
      from_(from),
      to_(to),
      comparer_(grammar, from, to, ctx->tuning().pair.patience_bytes) {}

absl::StatusOr<Cell> SymbolPair::InBytes(const Cell& cell) {
  Cell bytes;
  ASSIGN_OR_RETURN(bytes.from, ByteOffset(*grammar_, from(), cell.from, unit_));
  ASSIGN_OR_RETURN(bytes.to, ByteOffset(*grammar_, to(), cell.to, unit_));
  return bytes;
}

absl::StatusOr<Box> SymbolPair::InBytes(const Box& box) {
  Box bytes;
  ASSIGN_OR_RETURN(bytes.begin, InBytes(box.begin));
  ASSIGN_OR_RETURN(bytes.end, InBytes(box.end));
  return bytes;
}

absl::StatusOr<CommonEnds> SymbolPair::FindCommonEnds() {
  const Box all = whole();
  const int64_t shorter = std::min(all.rows(), all.columns());
  CommonEnds ends;
  ASSIGN_OR_RETURN(ends.prefix, CommonPrefix(all.begin, shorter));
  ASSIGN_OR_RETURN(ends.suffix, CommonSuffix(all.end, shorter));
  return ends;
}

absl::StatusOr<Box> SymbolPair::Trim() {
  ASSIGN_OR_RETURN(const CommonEnds ends, FindCommonEnds());
  return ends.Trim(whole());
}

absl::StatusOr<Children> SymbolPair::Cut(const Box& box) {
  ASSIGN_OR_RETURN(const Box bytes, InBytes(box));
  Children sides;
  ASSIGN_OR_RETURN(sides.left, Substring(*grammar_, from(), bytes.begin.from,
                                         bytes.end.from));
  ASSIGN_OR_RETURN(sides.right,
                   Substring(*grammar_, to(), bytes.begin.to, bytes.end.to));
  return sides;
}

absl::StatusOr<std::array<std::string, 2>> SymbolPair::Texts(const Box& bytes) {
  std::array<std::string, 2> texts;
  ASSIGN_OR_RETURN(
      texts[0], Extract(*grammar_, from(), bytes.begin.from, bytes.end.from));
  ASSIGN_OR_RETURN(texts[1],
                   Extract(*grammar_, to(), bytes.begin.to, bytes.end.to));
  return texts;
}

absl::StatusOr<Letters> SymbolPair::Expand(const Box& box) {
  if (!CanExpand(box)) {
    return kTooLarge(
        "the differing stretches hold %d characters, over the limit of %d "
        "that can be expanded",
        box.size(), ctx_->tuning().max_letters);
  }
  ctx_->Count(&CommonWork::letters_expanded, box.size());
  ASSIGN_OR_RETURN(const Box bytes, InBytes(box));
  ASSIGN_OR_RETURN(const auto texts, Texts(bytes));
  Letters letters = ToLetters(texts[0], texts[1], unit_);
  if (letters.whole().end != Cell{box.rows(), box.columns()}) {
    return kDamaged("the store is damaged: a text disagrees with its length");
  }
  return letters;
}

int64_t SymbolPair::MostBytes(int64_t letters) const {
  constexpr int64_t kMaxCharBytes = 4;
  return from_.size.In(unit_) == from_.size.bytes ? letters
                                                  : letters * kMaxCharBytes;
}

absl::StatusOr<int64_t> SymbolPair::CommonPrefix(const Cell& cell,
                                                 int64_t limit) {
  ASSIGN_OR_RETURN(const Cell start, InBytes(cell));
  ASSIGN_OR_RETURN(
      const int64_t bytes,
      comparer_.CommonPrefix(start.from, start.to, MostBytes(limit)));
  ASSIGN_OR_RETURN(const int64_t row,
                   UnitAt(*grammar_, from_, start.from + bytes, unit_));
  return std::min(limit, row - cell.from);
}

absl::StatusOr<int64_t> SymbolPair::CommonSuffix(const Cell& cell,
                                                 int64_t limit) {
  ASSIGN_OR_RETURN(const Cell end, InBytes(cell));
  ASSIGN_OR_RETURN(const int64_t bytes,
                   comparer_.CommonSuffix(end.from, end.to, MostBytes(limit)));
  if (bytes == end.from) return std::min(limit, cell.from);
  ASSIGN_OR_RETURN(const int64_t last_different,
                   UnitAt(*grammar_, from_, end.from - bytes - 1, unit_));
  return std::min(limit, cell.from - last_different - 1);
}

absl::StatusOr<Letters> LettersOf(Grammar& grammar, const Symbol& from,
                                  const Symbol& to, Unit unit) {
  ASSIGN_OR_RETURN(const std::string rows, Extract(grammar, from));
  ASSIGN_OR_RETURN(const std::string columns, Extract(grammar, to));
  if (unit == Unit::kChar && !(IsText(rows) && IsText(columns))) {
    return absl::UnimplementedError("a symbol splits a character");
  }
  return ToLetters(rows, columns, unit);
}

}  // namespace stemma
