#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "core/grammar/read.h"

namespace stemma {

// Reads the white space of a text as a word processor's paragraph ends and line
// breaks, in the notation of TrackedDocx. A blank line ends a paragraph. In
// plain text, a line end that looks like wrapping becomes a space.
class Reflow {
 public:
  enum class Layout : uint8_t {
    kExtracted,  // By ProseBuilder; nothing is wrapped.
    kBlocks,
    kLines,  // There is no blank line, so a line is a paragraph.
  };

  // `text` must outlive this.
  Reflow(std::string_view text, Layout layout) : text_(text), layout_(layout) {}

  static bool HasBlankLine(std::string_view text);

  std::string_view text() const { return text_; }
  bool IsSpaceAt(int64_t position) const;
  // The ends of the white space that starts or ends at `position`, if any.
  int64_t SkipSpace(int64_t position) const;
  int64_t SkipSpaceBack(int64_t position) const;

  // A run of white space goes with the range that has its first byte, so the
  // results for adjacent ranges add up. The text's last run gives nothing.
  std::string Of(ByteRange range) const;

 private:
  std::string OfSpace(int64_t begin, int64_t end) const;
  bool IsWrapped(int64_t begin, int64_t end) const;

  std::string_view text_;
  Layout layout_;
};

}  // namespace stemma
