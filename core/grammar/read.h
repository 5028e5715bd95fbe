// Reading a symbol without expanding more of it than is asked for. Below, n is
// the length of `root`. A position outside it gives OutOfRange.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/grammar/grammar.h"

namespace stemma {

// Bytes [begin, end) of a text.
struct ByteRange {
  int64_t begin = 0;
  int64_t end = 0;
};

// Takes text a chunk at a time. An error stops the producer, which returns it.
using TextSink = absl::FunctionRef<absl::Status(std::string_view)>;

// OutOfRange unless 0 <= begin <= end <= the bytes of `root`.
absl::Status CheckByteRange(const Symbol& root, int64_t begin, int64_t end);

// Takes the address and length of a slice of stored text.
using SliceSink = absl::FunctionRef<absl::Status(uint64_t, int64_t)>;

// Lists the slices that spell bytes [begin, end), without reading them.
// Cost: O(log n) and a step for each leaf.
absl::Status ForEachSlice(Grammar& grammar, const Symbol& root, int64_t begin,
                          int64_t end, SliceSink sink);

// Lists, with their positions, the leaves of a lasting `root` that may have
// been stored since `older` was. Cost: a step for each rule that has been.
absl::Status ForEachNewLeaf(
    Grammar& grammar, const Symbol& root, const Symbol& older,
    absl::FunctionRef<absl::Status(int64_t, const Symbol&)> visit);

// Streams bytes [begin, end). Cost: O(log n + end - begin) time, O(log n)
// space.
absl::Status Stream(Grammar& grammar, const Symbol& root, int64_t begin,
                    int64_t end, TextSink sink);

// Bytes [begin, end), or all of them. The caller bounds the size.
absl::StatusOr<std::string> Extract(Grammar& grammar, const Symbol& root,
                                    int64_t begin, int64_t end);
absl::StatusOr<std::string> Extract(Grammar& grammar, const Symbol& root);

// Units [begin, end).
absl::StatusOr<std::string> ExtractUnits(Grammar& grammar, const Symbol& root,
                                         int64_t begin, int64_t end, Unit unit);

// Cost: O(log n), as for the rest of this file unless stated.
absl::StatusOr<char> ByteAt(Grammar& grammar, const Symbol& root, int64_t byte);

// The byte at which unit number `position` starts; the length maps to the end.
absl::StatusOr<int64_t> ByteOffset(Grammar& grammar, const Symbol& root,
                                   int64_t position, Unit unit);

// The byte at which 0-based `line` starts; the end, for a line past the last.
absl::StatusOr<int64_t> LineOffset(Grammar& grammar, const Symbol& root,
                                   int64_t line);

// The number of the unit that holds `byte`; the end maps to the length.
absl::StatusOr<int64_t> UnitAt(Grammar& grammar, const Symbol& root,
                               int64_t byte, Unit unit);

// The 0-based line that holds `byte`: the newlines before it.
absl::StatusOr<int64_t> LineAt(Grammar& grammar, const Symbol& root,
                               int64_t byte);

// Whether `root` is UTF-8 without NUL.
// Cost: linear in the distinct symbols before the first offending byte.
absl::StatusOr<bool> SpellsText(Grammar& grammar, const Symbol& root);

}  // namespace stemma
