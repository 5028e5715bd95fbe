// Texts that are read a stretch at a time, because they may not fit in memory.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/base/status.h"
#include "core/grammar/read.h"

namespace stemma {

class ByteSource {
 public:
  virtual ~ByteSource() = default;

  virtual int64_t size() const = 0;
  // Bytes [begin, end), which stay valid until the next call.
  // Requires: 0 <= begin <= end <= size().
  virtual absl::StatusOr<std::string_view> Read(int64_t begin, int64_t end) = 0;
};

class StringSource : public ByteSource {
 public:
  // `text` must outlive the source.
  explicit StringSource(std::string_view text) : text_(text) {}

  int64_t size() const override { return std::ssize(text_); }
  absl::StatusOr<std::string_view> Read(int64_t begin, int64_t end) override {
    return text_.substr(begin, end - begin);
  }

 private:
  std::string_view text_;
};

class SymbolSource : public ByteSource {
 public:
  // `grammar` must outlive the source.
  SymbolSource(Grammar* grammar, const Symbol& root)
      : grammar_(*grammar), root_(root) {}

  int64_t size() const override { return root_.size.bytes; }
  absl::StatusOr<std::string_view> Read(int64_t begin, int64_t end) override {
    buffer_.clear();
    RETURN_IF_ERROR(
        Stream(grammar_, root_, begin, end, [&](std::string_view piece) {
          buffer_ += piece;
          return absl::OkStatus();
        }));
    return buffer_;
  }

 private:
  Grammar& grammar_;
  Symbol root_;
  std::string buffer_;
};

// Passes bytes [begin, end) on in pieces of at most `piece_bytes`, which is
// over 3, cut between characters.
absl::Status StreamPieces(ByteSource& source, int64_t begin, int64_t end,
                          int64_t piece_bytes, TextSink sink);

}  // namespace stemma
