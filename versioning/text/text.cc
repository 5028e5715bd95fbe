#include "versioning/text/text.h"

#include <algorithm>
#include <charconv>

#include "core/base/status.h"
#include "core/grammar/build.h"

namespace stemma {

absl::StatusOr<int64_t> ParseCount(std::string_view text) {
  if (text.empty() ||
      text.find_first_not_of("0123456789") != std::string_view::npos) {
    return kInvalid("\"%s\" is not a whole number, 0 or more", text);
  }
  int64_t count = 0;
  if (std::from_chars(text.begin(), text.end(), count).ec != std::errc()) {
    return kOutOfRange("%s is too large: it overflows 64 bits", text);
  }
  return count;
}

absl::StatusOr<Range> ParseRange(std::string_view text) {
  const size_t colon = text.find(':');
  if (colon == std::string_view::npos) {
    return kInvalid("\"%s\" is not a range such as 10:20", text);
  }
  Range range;
  if (colon > 0) {
    ASSIGN_OR_RETURN(range.begin, ParseCount(text.substr(0, colon)));
  }
  if (colon + 1 < text.size()) {
    ASSIGN_OR_RETURN(range.end, ParseCount(text.substr(colon + 1)));
  }
  return range;
}

Text SpellText(Grammar& grammar, const std::string& name,
               const Decoded& decoded) {
  return {name,
          name,
          {grammar.Spell(decoded.text), decoded.binary, decoded.encoding}};
}

absl::StatusOr<bool> HasBytes(Grammar& grammar, const Content& content,
                              std::string_view bytes) {
  StringSource source(bytes);
  return HasBytes(grammar, content, source);
}

absl::StatusOr<bool> HasBytes(Grammar& grammar, const Content& content,
                              ByteSource& bytes) {
  constexpr int64_t kReadBytes = 1 << 16;
  if (content.encoding == Encoding() &&
      content.root.size.bytes != bytes.size()) {
    return false;
  }
  if (Respells(content.encoding)) {
    ASSIGN_OR_RETURN(const std::string_view all, bytes.Read(0, bytes.size()));
    const absl::StatusOr<Decoded> decoded =
        Decode(std::string(all), content.encoding.name);
    if (!decoded.ok() || decoded->encoding != content.encoding) return false;
    return HasBytes(grammar, {content.root}, decoded->text);
  }
  int64_t done = 0;
  std::string_view ahead;
  const absl::Status status = StreamOriginal(
      grammar, {.content = content},
      [&](std::string_view piece) -> absl::Status {
        if (ahead.size() < piece.size()) {
          const int64_t end = done + std::max(kReadBytes, std::ssize(piece));
          ASSIGN_OR_RETURN(ahead,
                           bytes.Read(done, std::min(bytes.size(), end)));
        }
        if (!ahead.starts_with(piece)) return absl::CancelledError();
        ahead.remove_prefix(piece.size());
        done += std::ssize(piece);
        return absl::OkStatus();
      });
  // A text that cannot be encoded is equal to no bytes.
  if (absl::IsCancelled(status) || absl::IsInvalidArgument(status)) {
    return false;
  }
  RETURN_IF_ERROR(status);
  return done == bytes.size();
}

std::string Counted(int64_t count, std::string_view noun) {
  return absl::StrFormat("%d %s%s", count, noun, count == 1 ? "" : "s");
}

std::string DescribeLength(int64_t length, Unit unit) {
  return Counted(length, unit == Unit::kByte ? "byte" : "character");
}

absl::StatusOr<ByteRange> Locate(Grammar& grammar, const Symbol& root,
                                 const Range& range, Unit unit,
                                 std::string_view name) {
  const int64_t length = root.size.In(unit);
  const int64_t end = range.end.value_or(std::max(length, range.begin));
  if (range.begin > end) {
    return kOutOfRange("range %d:%d ends before it begins", range.begin, end);
  }
  if (end > length) {
    return kOutOfRange("%s is past the end of %s (%s)",
                       range.begin == end
                           ? absl::StrFormat("position %d", end)
                           : absl::StrFormat("range %d:%d", range.begin, end),
                       name, DescribeLength(length, unit));
  }
  ByteRange bytes;
  ASSIGN_OR_RETURN(bytes.begin, ByteOffset(grammar, root, range.begin, unit));
  if (end == range.begin) return ByteRange{bytes.begin, bytes.begin};
  ASSIGN_OR_RETURN(bytes.end, ByteOffset(grammar, root, end, unit));
  return bytes;
}

absl::StatusOr<Symbol> Select(Grammar& grammar, const Text& text, Unit unit) {
  if (!text.fragment) return text.content.root;
  ASSIGN_OR_RETURN(
      const ByteRange bytes,
      Locate(grammar, text.content.root, *text.fragment, unit, text.name));
  return Substring(grammar, text.content.root, bytes.begin, bytes.end);
}

absl::Status StreamOriginal(Grammar& grammar, const Text& text, TextSink sink) {
  ASSIGN_OR_RETURN(const Symbol root,
                   Select(grammar, text, text.content.unit()));
  Encoding encoding = text.content.encoding;
  if (text.fragment) encoding.byte_order_mark = false;
  const absl::Status status = Encode(
      encoding,
      [&](TextSink out) {
        return Stream(grammar, root, 0, root.size.bytes, out);
      },
      sink);
  return absl::IsInvalidArgument(status) && !text.name.empty()
             ? WithContext(status, text.name)
             : status;
}

absl::StatusOr<Text> WithEncodingThatFits(Grammar& grammar, Text text,
                                          const Notify& notify) {
  // A longer text could not be read to its end before the first byte is given.
  constexpr int64_t kMostBytes = int64_t{1} << 31;
  if (IsUnicode(text.content.encoding) ||
      text.content.root.size.bytes > kMostBytes) {
    return text;
  }
  const absl::Status status = StreamOriginal(
      grammar, text, [](std::string_view) { return absl::OkStatus(); });
  if (absl::IsInvalidArgument(status)) {
    if (notify) {
      notify(std::string(status.message()) + ", so it is written as UTF-8");
    }
    text.content.encoding = {};
  } else if (!status.ok()) {
    return status;
  }
  return text;
}

}  // namespace stemma
