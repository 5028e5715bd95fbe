#include "core/grammar/read.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "core/base/status.h"
#include "core/base/utf8.h"

namespace stemma {
namespace {

absl::Status SlicesBelow(Grammar& grammar, Symbol symbol, int64_t begin,
                         int64_t end, SliceSink sink) {
  while (!symbol.is_leaf()) {
    ASSIGN_OR_RETURN(const Children children, grammar.Expand(symbol));
    const int64_t middle = children.left.size.bytes;
    if (end <= middle) {
      symbol = children.left;
      continue;
    }
    if (begin < middle) {
      RETURN_IF_ERROR(SlicesBelow(grammar, children.left, begin, middle, sink));
    }
    symbol = children.right;
    begin = std::max<int64_t>(0, begin - middle);
    end -= middle;
  }
  return sink(symbol.id + begin, end - begin);
}

struct Place {
  Extent before;
  Symbol symbol;
};

bool IsLeaf(const Symbol& symbol) { return symbol.is_leaf(); }

// Where each byte is a character, positions convert without reading further.
bool IsLeafOrAscii(const Symbol& symbol) {
  return symbol.is_leaf() || symbol.size.chars == symbol.size.bytes;
}

// Descends toward item number `index` of those that `measure` counts.
absl::StatusOr<Place> Descend(Grammar& grammar, const Symbol& root,
                              int64_t Extent::*measure, int64_t index,
                              bool (*far_enough)(const Symbol&)) {
  if (index < 0 || index >= root.size.*measure) {
    return kOutOfRange("position %d is outside a text of length %d", index,
                       root.size.*measure);
  }
  Place place{{}, root};
  while (!far_enough(place.symbol)) {
    ASSIGN_OR_RETURN(const Children children, grammar.Expand(place.symbol));
    if (index < place.before.*measure + children.left.size.*measure) {
      place.symbol = children.left;
    } else {
      place = {place.before + children.left.size, children.right};
    }
  }
  return place;
}

// The offset of byte number `index` of those that `count` counts.
int64_t FindCounted(std::string_view text, int64_t index,
                    int64_t (*count)(std::string_view)) {
  int64_t offset = 0;
  for (int64_t width = std::ssize(text); width > 1;) {
    const int64_t half = width / 2;
    const int64_t counted = count(text.substr(offset, half));
    if (counted <= index) {
      index -= counted;
      offset += half;
      width -= half;
    } else {
      width = half;
    }
  }
  return offset;
}

// Leaves may split a character, so the scan carries the bytes that it could
// not accept yet. Four of them can never become a character.
class TextScan {
 public:
  explicit TextScan(Grammar& grammar) : grammar_(grammar) {}

  absl::Status Feed(const Symbol& symbol) {
    if (symbol.empty() || pending_.size() >= 4) return absl::OkStatus();
    auto key = std::make_pair(symbol, pending_);
    if (const auto known = seen_.find(key); known != seen_.end()) {
      pending_ = known->second;
      return absl::OkStatus();
    }
    if (symbol.is_leaf()) {
      ASSIGN_OR_RETURN(const std::string_view text, grammar_.Text(symbol));
      pending_ += text;
      pending_.erase(0, TextPrefixLength(pending_));
      return absl::OkStatus();
    }
    ASSIGN_OR_RETURN(const Children children, grammar_.Expand(symbol));
    RETURN_IF_ERROR(Feed(children.left));
    RETURN_IF_ERROR(Feed(children.right));
    seen_.emplace(std::move(key), pending_);
    return absl::OkStatus();
  }

  bool accepted() const { return pending_.empty(); }

 private:
  Grammar& grammar_;
  std::string pending_;
  absl::flat_hash_map<std::pair<Symbol, std::string>, std::string> seen_;
};

}  // namespace

absl::Status CheckByteRange(const Symbol& root, int64_t begin, int64_t end) {
  if (begin >= 0 && begin <= end && end <= root.size.bytes) {
    return absl::OkStatus();
  }
  return kOutOfRange("range %d:%d is outside a text of %d bytes", begin, end,
                     root.size.bytes);
}

absl::Status ForEachSlice(Grammar& grammar, const Symbol& root, int64_t begin,
                          int64_t end, SliceSink sink) {
  RETURN_IF_ERROR(CheckByteRange(root, begin, end));
  if (begin == end) return absl::OkStatus();
  return SlicesBelow(grammar, root, begin, end, sink);
}

absl::Status ForEachNewLeaf(
    Grammar& grammar, const Symbol& root, const Symbol& older,
    absl::FunctionRef<absl::Status(int64_t, const Symbol&)> visit) {
  if (root.empty()) return absl::OkStatus();
  if (root.is_leaf()) return visit(0, root);
  if (older.size.leaves > 1 && root.id <= older.id) return absl::OkStatus();
  ASSIGN_OR_RETURN(const Children children, grammar.Expand(root));
  RETURN_IF_ERROR(ForEachNewLeaf(grammar, children.left, older, visit));
  return ForEachNewLeaf(grammar, children.right, older,
                        [&](int64_t at, const Symbol& leaf) {
                          return visit(children.left.size.bytes + at, leaf);
                        });
}

absl::Status Stream(Grammar& grammar, const Symbol& root, int64_t begin,
                    int64_t end, TextSink sink) {
  return ForEachSlice(grammar, root, begin, end,
                      [&](uint64_t address, int64_t bytes) -> absl::Status {
                        ASSIGN_OR_RETURN(const std::string_view text,
                                         grammar.Text(address, bytes));
                        return sink(text);
                      });
}

absl::StatusOr<std::string> Extract(Grammar& grammar, const Symbol& root,
                                    int64_t begin, int64_t end) {
  RETURN_IF_ERROR(CheckByteRange(root, begin, end));
  std::string text;
  text.reserve(end - begin);
  RETURN_IF_ERROR(
      Stream(grammar, root, begin, end, [&](std::string_view chunk) {
        text += chunk;
        return absl::OkStatus();
      }));
  return text;
}

absl::StatusOr<std::string> Extract(Grammar& grammar, const Symbol& root) {
  return Extract(grammar, root, 0, root.size.bytes);
}

absl::StatusOr<std::string> ExtractUnits(Grammar& grammar, const Symbol& root,
                                         int64_t begin, int64_t end,
                                         Unit unit) {
  ASSIGN_OR_RETURN(const int64_t first, ByteOffset(grammar, root, begin, unit));
  ASSIGN_OR_RETURN(const int64_t last, ByteOffset(grammar, root, end, unit));
  return Extract(grammar, root, first, last);
}

absl::StatusOr<char> ByteAt(Grammar& grammar, const Symbol& root,
                            int64_t byte) {
  ASSIGN_OR_RETURN(const Place place,
                   Descend(grammar, root, &Extent::bytes, byte, IsLeaf));
  ASSIGN_OR_RETURN(const std::string_view text, grammar.Text(place.symbol));
  return text[byte - place.before.bytes];
}

absl::StatusOr<int64_t> ByteOffset(Grammar& grammar, const Symbol& root,
                                   int64_t position, Unit unit) {
  if (unit == Unit::kByte || position == 0) {
    RETURN_IF_ERROR(CheckByteRange(root, 0, position));
    return position;
  }
  if (position == root.size.chars) return root.size.bytes;
  ASSIGN_OR_RETURN(const Place place, Descend(grammar, root, &Extent::chars,
                                              position, IsLeafOrAscii));
  const int64_t skip = position - place.before.chars;
  if (place.symbol.size.chars == place.symbol.size.bytes) {
    return place.before.bytes + skip;
  }
  ASSIGN_OR_RETURN(const std::string_view text, grammar.Text(place.symbol));
  return place.before.bytes + FindCounted(text, skip, CountChars);
}

absl::StatusOr<int64_t> LineOffset(Grammar& grammar, const Symbol& root,
                                   int64_t line) {
  if (line == 0) return 0;
  if (line > root.size.newlines) return root.size.bytes;
  ASSIGN_OR_RETURN(const Place place,
                   Descend(grammar, root, &Extent::newlines, line - 1, IsLeaf));
  ASSIGN_OR_RETURN(const std::string_view text, grammar.Text(place.symbol));
  return place.before.bytes + 1 +
         FindCounted(text, line - 1 - place.before.newlines, CountNewlines);
}

absl::StatusOr<int64_t> UnitAt(Grammar& grammar, const Symbol& root,
                               int64_t byte, Unit unit) {
  if (unit == Unit::kByte) return ByteOffset(grammar, root, byte, unit);
  if (byte == root.size.bytes) return root.size.chars;
  ASSIGN_OR_RETURN(const Place place,
                   Descend(grammar, root, &Extent::bytes, byte, IsLeafOrAscii));
  const int64_t offset = byte - place.before.bytes;
  if (place.symbol.size.chars == place.symbol.size.bytes) {
    return place.before.chars + offset;
  }
  ASSIGN_OR_RETURN(const std::string_view text, grammar.Text(place.symbol));
  return place.before.chars + CountChars(text.substr(0, offset + 1)) - 1;
}

absl::StatusOr<int64_t> LineAt(Grammar& grammar, const Symbol& root,
                               int64_t byte) {
  if (byte == root.size.bytes) return root.size.newlines;
  ASSIGN_OR_RETURN(const Place place,
                   Descend(grammar, root, &Extent::bytes, byte, IsLeaf));
  ASSIGN_OR_RETURN(const std::string_view text, grammar.Text(place.symbol));
  return place.before.newlines +
         CountNewlines(text.substr(0, byte - place.before.bytes));
}

absl::StatusOr<bool> SpellsText(Grammar& grammar, const Symbol& root) {
  TextScan scan(grammar);
  RETURN_IF_ERROR(scan.Feed(root));
  return scan.accepted();
}

}  // namespace stemma
