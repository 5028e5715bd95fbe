#include "core/tokens/projection.h"

#include "core/base/status.h"
#include "core/grammar/build.h"
#include "core/grammar/read.h"

namespace stemma {

absl::StatusOr<Symbol> Projection::Read(const Symbol& symbol,
                                        const ByteRange& bytes) {
  if (bytes.end - bytes.begin > kMaxLineBytes) {
    return kTooLarge(
        "a line has %d bytes, over the limit of %d for words, lines and "
        "ignored differences",
        bytes.end - bytes.begin, kMaxLineBytes);
  }
  ASSIGN_OR_RETURN(const std::string text,
                   Extract(*source_, symbol, bytes.begin, bytes.end));
  lines_run_on_ = lines_run_on_ || tokenizer_->ContinuesLine(text);
  ASSIGN_OR_RETURN(const std::string letters,
                   tokenizer_->Letters(text, nullptr));
  return target_->Spell(letters);
}

absl::StatusOr<Symbol> Projection::Concatenate(
    std::initializer_list<Symbol> parts) {
  Symbol whole;
  for (const Symbol& part : parts) {
    ASSIGN_OR_RETURN(whole, Merge(*target_, whole, part));
  }
  return whole;
}

absl::StatusOr<Projection::Lines> Projection::Join(const Symbol& symbol,
                                                   const Children& children) {
  const auto& [left, right] = children;
  if (left.size.newlines == 0 || right.size.newlines == 0) {
    const bool in_left = left.size.newlines > 0;
    ASSIGN_OR_RETURN(Lines lines, LinesOf(in_left ? left : right));
    (in_left ? lines.tail : lines.head) += (in_left ? right : left).size.bytes;
    return lines;
  }
  ASSIGN_OR_RETURN(const Lines first, LinesOf(left));
  ASSIGN_OR_RETURN(const Lines second, LinesOf(right));
  ASSIGN_OR_RETURN(const Symbol seam,
                   Read(symbol, {left.size.bytes - first.tail,
                                 left.size.bytes + second.head}));
  ASSIGN_OR_RETURN(const Symbol letters,
                   Concatenate({first.letters, seam, second.letters}));
  return Lines{first.head, letters, second.tail};
}

absl::StatusOr<Projection::Lines> Projection::LinesOf(const Symbol& symbol) {
  if (const auto found = lines_.find(symbol); found != lines_.end()) {
    return found->second;
  }
  Lines lines;
  if (symbol.is_leaf()) {
    ASSIGN_OR_RETURN(const std::string_view text, source_->Text(symbol));
    const auto end = static_cast<int64_t>(text.rfind('\n') + 1);
    lines.head = static_cast<int64_t>(text.find('\n') + 1);
    lines.tail = symbol.size.bytes - end;
    ASSIGN_OR_RETURN(lines.letters, Read(symbol, {lines.head, end}));
  } else {
    ASSIGN_OR_RETURN(const Children children, source_->Expand(symbol));
    ASSIGN_OR_RETURN(lines, Join(symbol, children));
  }
  return lines_[symbol] = lines;
}

absl::StatusOr<Symbol> Projection::InnerLines(const Symbol& symbol) {
  ASSIGN_OR_RETURN(const Lines lines, LinesOf(symbol));
  return lines.letters;
}

absl::StatusOr<Symbol> Projection::Of(const Symbol& root) {
  if (const auto found = roots_.find(root); found != roots_.end()) {
    return found->second.letters;
  }
  const int64_t size = root.size.bytes;
  Lines lines{size};
  if (root.size.newlines > 0) {
    ASSIGN_OR_RETURN(lines, LinesOf(root));
  }
  ASSIGN_OR_RETURN(Symbol head, Read(root, {0, lines.head}));
  ASSIGN_OR_RETURN(Symbol tail, Read(root, {size - lines.tail, size}));
  if (lines_run_on_ && lines.head < size) {
    lines = {size};
    tail = {};
    ASSIGN_OR_RETURN(head, Read(root, {0, size}));
  }
  ASSIGN_OR_RETURN(const Symbol letters,
                   Concatenate({head, lines.letters, tail}));
  roots_[root] = {letters, lines.head, Count(head)};
  return letters;
}

absl::StatusOr<ByteRange> Projection::StretchOf(const Symbol& root,
                                                int64_t letter,
                                                int64_t& first_letter) {
  const auto lines_of = [&](const Symbol& symbol) {
    return symbol.size.newlines == 0 ? Lines{symbol.size.bytes}
                                     : lines_.at(symbol);
  };
  Lines lines = lines_of(root);
  first_letter = 0;
  const Whole& whole = roots_.at(root);
  if (letter < whole.head_letters) return ByteRange{0, whole.head_bytes};
  first_letter = whole.head_letters;
  if (letter >= first_letter + Count(lines.letters)) {
    first_letter += Count(lines.letters);
    return ByteRange{root.size.bytes - lines.tail, root.size.bytes};
  }
  Symbol symbol = root;
  int64_t offset = 0;
  while (!symbol.is_leaf()) {
    ASSIGN_OR_RETURN(const Children children, source_->Expand(symbol));
    const Lines left = lines_of(children.left);
    const Lines right = lines_of(children.right);
    const int64_t seam = offset + children.left.size.bytes;
    const int64_t right_first =
        first_letter + Count(lines.letters) - Count(right.letters);
    if (letter < first_letter + Count(left.letters)) {
      symbol = children.left;
      lines = left;
    } else if (letter >= right_first) {
      symbol = children.right;
      lines = right;
      offset = seam;
      first_letter = right_first;
    } else {
      first_letter += Count(left.letters);
      return ByteRange{seam - left.tail, seam + right.head};
    }
  }
  return ByteRange{offset + lines.head,
                   offset + symbol.size.bytes - lines.tail};
}

absl::StatusOr<ByteRange> Projection::SourceOf(const Symbol& root,
                                               int64_t letter) {
  // Two texts are asked about in turn.
  if (recent_[0].root != root) std::swap(recent_[0], recent_[1]);
  Recent& recent = recent_[0];
  if (recent.root != root || letter < recent.first_letter ||
      letter >= recent.first_letter + std::ssize(recent.sources)) {
    recent = {root};
    ASSIGN_OR_RETURN(const ByteRange bytes,
                     StretchOf(root, letter, recent.first_letter));
    ASSIGN_OR_RETURN(const std::string text,
                     Extract(*source_, root, bytes.begin, bytes.end));
    RETURN_IF_ERROR(tokenizer_->Letters(text, &recent.sources).status());
    for (ByteRange& source : recent.sources) {
      source = {bytes.begin + source.begin, bytes.begin + source.end};
    }
  }
  return recent.sources.at(letter - recent.first_letter);
}

absl::StatusOr<ByteRange> Projection::GapBefore(const Symbol& root,
                                                int64_t letter) {
  ByteRange gap{0, root.size.bytes};
  if (letter > 0) {
    ASSIGN_OR_RETURN(const ByteRange before, SourceOf(root, letter - 1));
    gap.begin = before.end;
  }
  if (letter < Count(roots_.at(root).letters)) {
    ASSIGN_OR_RETURN(const ByteRange after, SourceOf(root, letter));
    gap.end = after.begin;
  }
  return gap;
}

absl::StatusOr<Box> Projection::GapBefore(const Children& roots,
                                          const Cell& cell) {
  ASSIGN_OR_RETURN(const ByteRange rows, GapBefore(roots.left, cell.from));
  ASSIGN_OR_RETURN(const ByteRange columns, GapBefore(roots.right, cell.to));
  return Box{{rows.begin, columns.begin}, {rows.end, columns.end}};
}

absl::StatusOr<Changes> Projection::InBytes(const Children& roots,
                                            const Changes& changes) {
  // Moves along equal letters to where no character is split, or to `stop`.
  const auto clear_gap = [&](Cell cell, int64_t step,
                             const Cell& stop) -> absl::StatusOr<Box> {
    for (;; cell = cell + Cell{step, step}) {
      ASSIGN_OR_RETURN(const Box gap, GapBefore(roots, cell));
      if ((gap.rows() >= 0 && gap.columns() >= 0) || cell == stop) return gap;
    }
  };
  Changes bytes;
  bool open = false;  // The last change ends inside a character.
  for (size_t i = 0; i < changes.size(); ++i) {
    ASSIGN_OR_RETURN(
        const Box before,
        clear_gap(changes[i].begin, -1, i == 0 ? Cell() : changes[i - 1].end));
    ASSIGN_OR_RETURN(
        const Box after,
        clear_gap(changes[i].end, 1,
                  i + 1 == changes.size() ? Cell() : changes[i + 1].begin));
    if (!bytes.empty() && (open || before.begin.from < bytes.back().end.from ||
                           before.begin.to < bytes.back().end.to)) {
      bytes.back().end = after.end;
    } else {
      bytes.push_back({before.begin, after.end});
    }
    open = after.rows() < 0 || after.columns() < 0;
  }
  return bytes;
}

}  // namespace stemma
