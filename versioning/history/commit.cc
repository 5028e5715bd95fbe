#include "versioning/history/commit.h"

#include <algorithm>
#include <filesystem>

#include "core/base/status.h"
#include "core/base/utf8.h"
#include "core/grammar/build.h"
#include "versioning/text/input.h"

namespace stemma {
namespace {

// A parent grown by copying may be too long to expand: match its start only.
absl::StatusOr<Symbol> UsablePart(Grammar& grammar, const Symbol& parent,
                                  int64_t new_bytes) {
  return Substring(
      grammar, parent, 0,
      std::min(parent.size.bytes, std::max(2 * new_bytes, int64_t{64} << 20)));
}

absl::StatusOr<bool> HoldsText(ByteSource& source, int64_t piece_bytes) {
  const absl::Status status = StreamPieces(
      source, 0, source.size(), piece_bytes, [](std::string_view piece) {
        return IsText(piece) ? absl::OkStatus() : absl::CancelledError();
      });
  if (absl::IsCancelled(status)) return false;
  RETURN_IF_ERROR(status);
  return true;
}

}  // namespace

absl::StatusOr<Decoded> DecodeLike(std::string bytes, const Content& like) {
  ASSIGN_OR_RETURN(Decoded decoded, Decode(std::move(bytes)));
  if (like.encoding.name.empty() || like.encoding.byte_order_mark) {
    return decoded;
  }
  // ASCII is valid in most encodings, so it is no sign that the encoding
  // changed.
  const bool ascii = decoded.encoding == Encoding{} &&
                     std::all_of(decoded.text.begin(), decoded.text.end(),
                                 [](uint8_t byte) { return byte < 0x80; });
  if (!decoded.binary && !(ascii && !IsUnicode(like.encoding))) return decoded;
  absl::StatusOr<Decoded> retried = Decode(decoded.text, like.encoding.name);
  return retried.ok() ? std::move(retried) : std::move(decoded);
}

absl::StatusOr<bool> Committer::Commit(
    std::string bytes, Stamp stamp,
    const std::optional<std::string>& encoding) {
  Grammar& grammar = store_->grammar();
  const Content old = lineage_->tip().version.content;
  ASSIGN_OR_RETURN(Decoded decoded, encoding
                                        ? Decode(std::move(bytes), encoding)
                                        : DecodeLike(std::move(bytes), old));
  ASSIGN_OR_RETURN(const Symbol base,
                   UsablePart(grammar, old.root, std::ssize(decoded.text)));
  if (!tip_text_ || std::ssize(*tip_text_) != base.size.bytes) {
    ASSIGN_OR_RETURN(tip_text_, Extract(grammar, base));
  }
  const bool same_text = base == old.root && decoded.text == *tip_text_;
  if (same_text && lineage_->started() && decoded.encoding == old.encoding) {
    return false;
  }
  Symbol root = old.root;
  if (!same_text) {
    ASSIGN_OR_RETURN(root,
                     Revise(grammar, base, *tip_text_, decoded.text, options_));
  }
  RETURN_IF_ERROR(lineage_->Append({root, decoded.binary, decoded.encoding},
                                   std::move(stamp), MadeBy::kWholeFile));
  tip_text_ = std::move(decoded.text);
  return true;
}

absl::StatusOr<Content> Committer::SpellFile(const std::string& path) {
  Grammar& grammar = store_->grammar();
  Content content;
  std::string pending;
  const auto spell = [&](size_t bytes) -> absl::Status {
    const std::string_view piece = std::string_view(pending).substr(0, bytes);
    if (content.root.empty()) {
      if (StartsWithMark(pending)) return absl::CancelledError();
      streamed_start_ = piece;
    }
    content.binary = content.binary || !IsText(piece);
    ASSIGN_OR_RETURN(const Symbol spelled, SpellNew(grammar, piece, options_));
    ASSIGN_OR_RETURN(content.root, Merge(grammar, content.root, spelled));
    content.root = grammar.Persist(content.root);
    pending.erase(0, bytes);
    return absl::OkStatus();
  };
  RETURN_IF_ERROR(StreamFile(path, [&](std::string_view bytes) -> absl::Status {
    pending += bytes;
    while (std::ssize(pending) > options_.streamed_bytes) {
      RETURN_IF_ERROR(
          spell(CharStartAtOrBefore(pending, options_.streamed_bytes)));
    }
    return absl::OkStatus();
  }));
  RETURN_IF_ERROR(spell(pending.size()));
  return content;
}

absl::StatusOr<Content> Committer::ReviseFromFile(const std::string& path) {
  Grammar& grammar = store_->grammar();
  ASSIGN_OR_RETURN(FileSource file, FileSource::Open(path));
  ASSIGN_OR_RETURN(
      streamed_start_,
      file.Read(0, std::min(file.size(), options_.streamed_bytes)));
  const bool marked = streamed_start_.starts_with(kUtf8Mark);
  if (!marked && StartsWithMark(streamed_start_)) return absl::CancelledError();
  ASSIGN_OR_RETURN(const bool text, HoldsText(file, options_.streamed_bytes));
  Content content{{}, !text, {.byte_order_mark = marked && text}};
  if (content.encoding.byte_order_mark) file.StartAt(kUtf8Mark.size());
  ASSIGN_OR_RETURN(
      const Symbol base,
      UsablePart(grammar, lineage_->tip().version.content.root, file.size()));
  ASSIGN_OR_RETURN(content.root, Revise(grammar, base, file, options_));
  // The file was read more than once, so the first look may be out of date.
  if (text && file.Changed()) {
    ASSIGN_OR_RETURN(const bool still, SpellsText(grammar, content.root));
    if (!still) return kUnavailable("%s changed while it was read", path);
  }
  return content;
}

bool Committer::IsLarge(const std::string& path) const {
  std::error_code error;
  const auto bytes =
      static_cast<int64_t>(std::filesystem::file_size(path, error));
  return !error && bytes > options_.most_held_bytes;
}

absl::StatusOr<bool> Committer::CommitFile(
    const std::string& path, Stamp stamp,
    const std::optional<std::string>& encoding) {
  const Content old = lineage_->tip().version.content;
  const bool first = !lineage_->started() && old.root.empty();
  absl::StatusOr<Content> content = absl::CancelledError();
  if (!encoding && old.encoding.name.empty()) {
    if (first) content = SpellFile(path);
    if (absl::IsCancelled(content.status()) && IsLarge(path)) {
      content = ReviseFromFile(path);
    }
  }
  if (!absl::IsCancelled(content.status())) {
    RETURN_IF_ERROR(content.status());
    if (lineage_->started() && content->root == old.root &&
        content->encoding == old.encoding) {
      return false;
    }
    tip_text_.reset();
    RETURN_IF_ERROR(
        lineage_->Append(*std::move(content), std::move(stamp),
                         first ? MadeBy::kOneWayEdits : MadeBy::kWholeFile));
    return true;
  }
  ASSIGN_OR_RETURN(std::string bytes, ReadFile(path));
  return WithContext(Commit(std::move(bytes), std::move(stamp), encoding),
                     path);
}

}  // namespace stemma
