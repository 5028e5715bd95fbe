#include "core/tokens/token_letters.h"

#include "core/base/status.h"
#include "core/grammar/build.h"
#include "core/grammar/read.h"

namespace stemma {

PairKey TokenLetters::Key(const Children& texts,
                          const DistanceOptions& /*options*/) const {
  PairKey key = model_;
  key.from = texts.left;
  key.to = texts.right;
  return key;
}

PairKey TokenLetters::KeyOf(const Symbol& symbol) const {
  PairKey key = model_;
  key.from = symbol;
  return key;
}

double TokenLetters::ReadingNs(const Children& texts) const {
  constexpr double kByteNs = 10;
  // Pasted text is read once however long it is, so length says little there.
  constexpr int64_t kMostBytes = 1 << 26;
  return kByteNs *
         static_cast<double>(std::min(texts.right.size.bytes, kMostBytes));
}

absl::StatusOr<Symbol> TokenLetters::LettersOf(const Part& part) {
  if (part.inner) return projection_.InnerLines(part.symbol);
  if (part.bytes.begin == part.bytes.end) return Symbol();
  const std::pair key(part.symbol, part.bytes.begin);
  if (const auto found = lines_.find(key); found != lines_.end()) {
    return found->second;
  }
  ASSIGN_OR_RETURN(const Symbol letters,
                   projection_.Read(part.symbol, part.bytes));
  return lines_[key] = letters;
}

absl::StatusOr<TokenLetters::Part> TokenLetters::Line(const Symbol& symbol,
                                                      const ByteRange& bytes) {
  ASSIGN_OR_RETURN(const Symbol letters, LettersOf({symbol, bytes}));
  return Part{symbol, bytes, false, projection_.Count(letters)};
}

absl::StatusOr<TokenLetters::Part> TokenLetters::Inner(const Symbol& symbol) {
  ASSIGN_OR_RETURN(const LetterCount count, CountOf(symbol));
  return Part{symbol,
              {count.head_bytes, symbol.size.bytes - count.tail_bytes},
              true,
              count.letters};
}

absl::StatusOr<TokenLetters::Parts> TokenLetters::PartsOfText(
    const Symbol& text) {
  if (text.size.newlines == 0) {
    ASSIGN_OR_RETURN(const Part only, Line(text, {0, text.size.bytes}));
    return Parts{only};
  }
  ASSIGN_OR_RETURN(const Part inner, Inner(text));
  ASSIGN_OR_RETURN(const Part head, Line(text, {0, inner.bytes.begin}));
  ASSIGN_OR_RETURN(const Part tail,
                   Line(text, {inner.bytes.end, text.size.bytes}));
  return Parts{head, inner, tail};
}

absl::StatusOr<TokenLetters::Parts> TokenLetters::PartsOfRule(
    const Symbol& symbol) {
  ASSIGN_OR_RETURN(const Children children,
                   projection_.source().Expand(symbol));
  Parts parts;
  for (const Symbol& child : {children.left, children.right}) {
    if (child.size.newlines == 0) continue;
    ASSIGN_OR_RETURN(parts.emplace_back(), Inner(child));
  }
  if (parts.size() < 2) return parts;
  Part seam{
      symbol,
      {parts[0].bytes.end, children.left.size.bytes + parts[1].bytes.begin}};
  if (const auto found = known_.find(symbol); found != known_.end()) {
    seam.letters =
        found->second.count.letters - parts[0].letters - parts[1].letters;
  } else {
    ASSIGN_OR_RETURN(seam, Line(symbol, seam.bytes));
  }
  return Parts{parts[0], seam, parts[1]};
}

absl::StatusOr<LetterCount> TokenLetters::CountOf(const Symbol& symbol) {
  if (const auto found = known_.find(symbol); found != known_.end()) {
    return found->second.count;
  }
  if (symbol.size.leaves >= counted_leaves_ && store_ != nullptr &&
      !store_->empty() && !Grammar::IsDraft(symbol)) {
    ASSIGN_OR_RETURN(const std::optional<LetterCount> stored,
                     store_->FindLetterCount(KeyOf(symbol)));
    if (stored) return (known_[symbol] = {*stored, true}).count;
  }
  LetterCount count;
  if (symbol.is_leaf()) {
    ASSIGN_OR_RETURN(const std::string_view text,
                     projection_.source().Text(symbol));
    count.head_bytes = static_cast<int64_t>(text.find('\n') + 1);
    count.tail_bytes = static_cast<int64_t>(text.size() - text.rfind('\n') - 1);
    ASSIGN_OR_RETURN(const Symbol letters, projection_.InnerLines(symbol));
    count.letters = projection_.Count(letters);
    return (known_[symbol] = {count}).count;
  }
  ASSIGN_OR_RETURN(const Children children,
                   projection_.source().Expand(symbol));
  ASSIGN_OR_RETURN(const Parts parts, PartsOfRule(symbol));
  count.head_bytes =
      parts[0].bytes.begin +
      (children.left.size.newlines == 0 ? children.left.size.bytes : 0);
  count.tail_bytes = symbol.size.bytes - count.head_bytes;
  for (const Part& part : parts) {
    count.letters += part.letters;
    count.tail_bytes -= part.bytes.end - part.bytes.begin;
  }
  return (known_[symbol] = {count}).count;
}

absl::StatusOr<int64_t> TokenLetters::Count(const Symbol& text) {
  if (ByLines()) return LettersBefore(text, text.size.bytes);
  ASSIGN_OR_RETURN(const Symbol letters, ReadAll(text));
  return projection_.Count(letters);
}

absl::Status TokenLetters::Save(const Symbol& text) {
  if (store_ == nullptr || text.is_leaf() ||
      text.size.leaves < counted_leaves_ || text.size.newlines == 0 ||
      !ByLines()) {
    return absl::OkStatus();
  }
  ASSIGN_OR_RETURN(const LetterCount count, CountOf(text));
  if (std::exchange(known_[text].stored, true)) return absl::OkStatus();
  ASSIGN_OR_RETURN(const Children children, projection_.source().Expand(text));
  RETURN_IF_ERROR(Save(children.left));
  RETURN_IF_ERROR(Save(children.right));
  return store_->SaveLetterCount(KeyOf(text), count);
}

absl::Status TokenLetters::Gather(const Parts& parts, int64_t begin,
                                  int64_t end, int64_t& next,
                                  Excerpt& excerpt) {
  for (const Part& part : parts) {
    const int64_t first = next;
    const int64_t after = first + part.letters;
    if (std::max(first, begin) >= std::min(after, end)) {
      next = after;
      continue;
    }
    if (part.inner && !part.symbol.is_leaf() &&
        (first < begin || after > end)) {
      ASSIGN_OR_RETURN(const Parts smaller, PartsOfRule(part.symbol));
      RETURN_IF_ERROR(Gather(smaller, begin, end, next, excerpt));
      continue;
    }
    ASSIGN_OR_RETURN(const Symbol letters, LettersOf(part));
    if (projection_.Count(letters) != part.letters) {
      return kNotFound("a stored count of letters is wrong");
    }
    if (excerpt.letters.empty()) excerpt.first = first;
    ASSIGN_OR_RETURN(excerpt.letters,
                     Merge(grammar(), excerpt.letters, letters));
    next = after;
  }
  return absl::OkStatus();
}

absl::StatusOr<LetterSource::Excerpt> TokenLetters::Read(const Symbol& text,
                                                         int64_t begin,
                                                         int64_t end) {
  ASSIGN_OR_RETURN(const int64_t count, Count(text));
  Excerpt excerpt{{}, begin};
  if (!ByLines() || end - begin == count) {
    ASSIGN_OR_RETURN(excerpt.letters, ReadAll(text));
    return Excerpt{excerpt.letters};
  }
  ASSIGN_OR_RETURN(const Parts parts, PartsOfText(text));
  int64_t next = 0;
  RETURN_IF_ERROR(Gather(parts, begin, end, next, excerpt));
  return excerpt;
}

absl::StatusOr<int64_t> TokenLetters::LettersBefore(const Symbol& text,
                                                    int64_t byte) {
  int64_t letters = 0;
  ASSIGN_OR_RETURN(Parts parts, PartsOfText(text));
  for (size_t i = 0; byte > 0;) {
    const Part part = parts[i++];
    if (const int64_t bytes = part.bytes.end - part.bytes.begin;
        bytes <= byte) {
      byte -= bytes;
      letters += part.letters;
    } else if (part.symbol.is_leaf()) {
      ASSIGN_OR_RETURN(
          const Symbol rest,
          projection_.Read(part.symbol,
                           {part.bytes.begin, part.bytes.begin + byte}));
      return letters + projection_.Count(rest);
    } else {
      ASSIGN_OR_RETURN(parts, PartsOfRule(part.symbol));
      i = 0;
    }
  }
  return letters;
}

absl::StatusOr<Changes> TokenLetters::InWholeLines(const Children& versions,
                                                   const Changes& changes) {
  Grammar& source = projection_.source();
  const auto line_start = [&](int64_t byte,
                              int64_t lines_on) -> absl::StatusOr<int64_t> {
    ASSIGN_OR_RETURN(const int64_t line, LineAt(source, versions.left, byte));
    return LineOffset(source, versions.left, line + lines_on);
  };
  Changes lines;
  for (const Box& change : changes) {
    ASSIGN_OR_RETURN(const int64_t begin, line_start(change.begin.from, 0));
    ASSIGN_OR_RETURN(const int64_t end, line_start(change.end.from, 1));
    const int64_t before = change.begin.from - begin;
    const int64_t after = end - change.end.from;
    // A change in the last one's line makes that one's end wrong.
    if (lines.empty() || begin > lines.back().end.from) {
      lines.push_back({change.begin - Cell{before, before}});
    }
    lines.back().end = change.end + Cell{after, after};
  }
  return lines;
}

absl::StatusOr<TextEdit> TokenLetters::FindEdit(const Children& versions,
                                                double most_ns,
                                                RunContext& ctx) {
  PlainLetters plain(&grammar(), ctx.unit());
  ASSIGN_OR_RETURN(const int64_t rows, Count(versions.left));
  ASSIGN_OR_RETURN(const int64_t columns, Count(versions.right));
  Changes boxes = {{{}, {rows, columns}}};
  if (ByLines()) {
    const DistanceOptions options{.unit = Unit::kByte, .tuning = ctx.tuning()};
    RunContext in_bytes(&options);
    ASSIGN_OR_RETURN(const TextEdit bytes,
                     PlainLetters(&projection_.source(), Unit::kByte)
                         .FindEdit(versions, most_ns, in_bytes));
    ASSIGN_OR_RETURN(boxes, InWholeLines(versions, bytes.changes));
    for (Box& box : boxes) {
      for (Cell* cell : {&box.begin, &box.end}) {
        ASSIGN_OR_RETURN(cell->from, LettersBefore(versions.left, cell->from));
        ASSIGN_OR_RETURN(cell->to, LettersBefore(versions.right, cell->to));
      }
    }
  }
  // Most letters of a changed line stay.
  TextEdit edit;
  for (const Box& box : boxes) {
    ASSIGN_OR_RETURN(const Children sides, CutBox(*this, versions, box, ctx));
    ASSIGN_OR_RETURN(const TextEdit part, plain.FindEdit(sides, most_ns, ctx));
    AddShifted(part.changes, box.begin, edit.changes);
  }
  if (!edit.changes.empty()) {
    edit.unchanged = {edit.changes[0].begin.from,
                      rows - edit.changes.back().end.from};
  }
  return edit;
}

}  // namespace stemma
