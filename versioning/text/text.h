// Texts as commands name them: a version or a file, whole or in part.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/grammar/byte_source.h"
#include "core/grammar/read.h"
#include "storage/catalog.h"
#include "storage/database.h"
#include "versioning/text/encoding.h"

namespace stemma {

// Half-open. Without an end, it runs to the end of the text.
struct Range {
  int64_t begin = 0;
  std::optional<int64_t> end;
};

// Reads a decimal number that is not negative.
// Errors: InvalidArgument; OutOfRange if it overflows.
absl::StatusOr<int64_t> ParseCount(std::string_view text);

// Reads "10:20", "10:" or ":20". Errors: those of ParseCount.
absl::StatusOr<Range> ParseRange(std::string_view text);

struct Text {
  std::string name;  // For messages, such as "charter.md@3".
  std::string path;  // The document's or the file's name.
  Content content;
  std::optional<Range> fragment;
  // The content is the text of a Word or OpenDocument file, and not its bytes.
  bool extracted = false;
};

// Adds the content of a file to the grammar. Cost: linear.
Text SpellText(Grammar& grammar, const std::string& name,
               const Decoded& decoded);

// The unit in which two contents are compared.
inline Unit CommonUnit(const Content& a, const Content& b) {
  return a.binary || b.binary ? Unit::kByte : Unit::kChar;
}

// Whether StreamOriginal would give exactly `bytes`, or for an encoding that
// respells, the same text. It stops at a difference.
absl::StatusOr<bool> HasBytes(Grammar& grammar, const Content& content,
                              std::string_view bytes);
absl::StatusOr<bool> HasBytes(Grammar& grammar, const Content& content,
                              ByteSource& bytes);

// "1 version", "2 versions".
std::string Counted(int64_t count, std::string_view noun);

// "1 character", "20 bytes".
std::string DescribeLength(int64_t length, Unit unit);

// Where `range` lies in `root`, which messages call `name`.
// Errors: OutOfRange if it is backward or past the end. Cost: O(log n).
absl::StatusOr<ByteRange> Locate(Grammar& grammar, const Symbol& root,
                                 const Range& range, Unit unit,
                                 std::string_view name);

// The symbol of the text's fragment, or of all of it. Errors: those of Locate.
absl::StatusOr<Symbol> Select(Grammar& grammar, const Text& text, Unit unit);

// Streams the bytes of the file that `text` came from. A fragment comes in the
// same encoding, without the mark.
absl::Status StreamOriginal(Grammar& grammar, const Text& text, TextSink sink);

// Stores of the first release can hold a character that their version's
// encoding lacks, on which StreamOriginal fails. This gives such a text as
// UTF-8 instead, and tells `notify`. Cost: one pass over a text in a legacy
// encoding.
absl::StatusOr<Text> WithEncodingThatFits(Grammar& grammar, Text text,
                                          const Notify& notify);

}  // namespace stemma
