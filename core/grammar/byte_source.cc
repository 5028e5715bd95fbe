#include "core/grammar/byte_source.h"

#include <algorithm>

#include "core/base/utf8.h"

namespace stemma {

absl::Status StreamPieces(ByteSource& source, int64_t begin, int64_t end,
                          int64_t piece_bytes, TextSink sink) {
  while (begin < end) {
    ASSIGN_OR_RETURN(
        std::string_view piece,
        source.Read(begin, std::min(end, begin + piece_bytes + 1)));
    if (std::ssize(piece) > piece_bytes) {
      piece = piece.substr(0, CharStartAtOrBefore(piece, piece_bytes));
    }
    RETURN_IF_ERROR(sink(piece));
    begin += std::ssize(piece);
  }
  return absl::OkStatus();
}

}  // namespace stemma
