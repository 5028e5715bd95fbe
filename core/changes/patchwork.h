#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/grammar/read.h"

namespace stemma {

// A text that is put together from the two sides of a merge, and knows where
// each of its bytes came from.
class Patchwork {
 public:
  enum class Source : uint8_t { kOurs, kTheirs, kNeither };

  struct Piece {
    int64_t at = 0;  // In this text.
    int64_t bytes = 0;
    Source source = Source::kNeither;
    int64_t offset = 0;  // In the source.
    // Whether it is in a block that one side moved and the other edited.
    bool carried = false;
  };

  Patchwork() = default;
  // All of `source`, which reads `text`.
  Patchwork(std::string text, Source source);

  const std::string& text() const { return text_; }
  int64_t size() const { return std::ssize(text_); }
  std::string_view View(const ByteRange& range) const {
    return std::string_view(text_).substr(range.begin, range.end - range.begin);
  }
  const std::vector<Piece>& pieces() const { return pieces_; }

  // Cost: the bytes and pieces of the range, and a binary search.
  void Append(const Patchwork& other, const ByteRange& range);
  void Append(const Patchwork& other) { Append(other, {0, other.size()}); }
  void AppendNew(std::string_view text);
  Patchwork Slice(const ByteRange& range) const;
  void MarkCarried();

 private:
  void AddPiece(const Piece& piece);

  std::string text_;
  std::vector<Piece> pieces_;
};

}  // namespace stemma
