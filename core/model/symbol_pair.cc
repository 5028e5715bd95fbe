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
      comparer_(grammar, from, to, ctx->tuning().pair.patience_bytes) {
  sides_[0].root = from;
  sides_[1].root = to;
}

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
  CommonEnds ends{0, all.rows()};
  ASSIGN_OR_RETURN(ends.prefix,
                   CommonPrefix({}, std::min(all.rows(), all.columns())));
  ASSIGN_OR_RETURN(const int64_t bytes,
                   comparer_.CommonSuffix(from().size.bytes, to().size.bytes));
  if (const int64_t last_different = from().size.bytes - bytes - 1;
      last_different >= 0) {
    ASSIGN_OR_RETURN(const int64_t row,
                     UnitAt(*grammar_, from(), last_different, unit_));
    ends.suffix = all.rows() - row - 1;
  }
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

int64_t SymbolPair::ExtendSlowly(const Cell& cell, int64_t limit) {
  // A match this long probably runs on, and the grammar can skip it unread.
  const int64_t long_match = ctx_->tuning().pair.window_letters / 4;
  int64_t matched = 0;
  while (matched < limit && matched <= long_match) {
    const auto rows = LettersAt(sides_[0], cell.from + matched);
    const auto columns = LettersAt(sides_[1], cell.to + matched);
    if (rows.empty() || columns.empty()) return 0;
    const int64_t span =
        std::min({std::ssize(rows), std::ssize(columns), limit - matched});
    const int64_t equal =
        EqualBytesAfter(reinterpret_cast<const char*>(rows.data()),
                        reinterpret_cast<const char*>(columns.data()),
                        span * 4) /
        4;
    matched += equal;
    if (equal < span) return matched;
  }
  if (matched == limit) return matched;
  const absl::StatusOr<int64_t> rest =
      CommonPrefix({cell.from + matched, cell.to + matched}, limit - matched);
  status_.Update(rest.status());
  return rest.ok() ? matched + *rest : 0;
}

absl::Span<const uint32_t> SymbolPair::LettersAt(Side& side, int64_t position) {
  constexpr size_t kMaxWindows = 8192;
  if (static_cast<uint64_t>(position - side.window_begin) >=
      side.window.size()) {
    side.window = {};
    if (!status_.ok()) return {};
    if (side.windows.size() >= kMaxWindows) side.windows.clear();
    side.window_begin =
        position - position % ctx_->tuning().pair.window_letters;
    const auto [entry, is_new] = side.windows.try_emplace(side.window_begin);
    if (is_new) status_ = Decode(side.root, side.window_begin, entry->second);
    if (!status_.ok()) return {};
    side.window = entry->second;
  }
  return side.window.subspan(position - side.window_begin);
}

absl::Status SymbolPair::Decode(const Symbol& root, int64_t begin,
                                std::vector<uint32_t>& window) {
  const int64_t end =
      std::min(begin + ctx_->tuning().pair.window_letters, root.size.In(unit_));
  ASSIGN_OR_RETURN(const std::string text,
                   ExtractUnits(*grammar_, root, begin, end, unit_));
  AppendLetters(text, unit_, window);
  ctx_->Count(&CommonWork::letters_expanded, end - begin);
  if (std::ssize(window) == end - begin) return absl::OkStatus();
  return kDamaged("the store is damaged: a text disagrees with its length");
}

absl::StatusOr<int64_t> SymbolPair::CommonPrefix(const Cell& cell,
                                                 int64_t limit) {
  constexpr int64_t kMaxCharBytes = 4;
  ASSIGN_OR_RETURN(const Cell start, InBytes(cell));
  const bool narrow = from().size.In(unit_) == from().size.bytes;
  ASSIGN_OR_RETURN(
      const int64_t bytes,
      comparer_.CommonPrefix(start.from, start.to,
                             narrow ? limit : limit * kMaxCharBytes));
  ASSIGN_OR_RETURN(const int64_t row,
                   UnitAt(*grammar_, from(), start.from + bytes, unit_));
  return std::min(limit, row - cell.from);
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
