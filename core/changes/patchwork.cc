#include "core/changes/patchwork.h"

#include <algorithm>
#include <utility>

namespace stemma {

Patchwork::Patchwork(std::string text, Source source) : text_(std::move(text)) {
  AddPiece({0, size(), source});
}

void Patchwork::AddPiece(const Piece& piece) {
  if (piece.bytes == 0) return;
  if (!pieces_.empty()) {
    Piece& last = pieces_.back();
    if (last.source == piece.source && last.carried == piece.carried &&
        last.offset + last.bytes == piece.offset) {
      last.bytes += piece.bytes;
      return;
    }
  }
  pieces_.push_back(piece);
}

void Patchwork::Append(const Patchwork& other, const ByteRange& range) {
  auto piece = std::partition_point(
      other.pieces_.begin(), other.pieces_.end(),
      [&](const Piece& p) { return p.at + p.bytes <= range.begin; });
  for (; piece != other.pieces_.end() && piece->at < range.end; ++piece) {
    const int64_t begin = std::max(piece->at, range.begin);
    const int64_t end = std::min(piece->at + piece->bytes, range.end);
    AddPiece({size() + begin - range.begin, end - begin, piece->source,
              piece->offset + begin - piece->at, piece->carried});
  }
  text_ += other.View(range);
}

void Patchwork::AppendNew(std::string_view text) {
  AddPiece({size(), std::ssize(text)});
  text_ += text;
}

Patchwork Patchwork::Slice(const ByteRange& range) const {
  Patchwork slice;
  slice.Append(*this, range);
  return slice;
}

void Patchwork::MarkCarried() {
  for (Piece& piece : pieces_) piece.carried = true;
}

}  // namespace stemma
