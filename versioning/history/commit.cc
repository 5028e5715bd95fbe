#include "versioning/history/commit.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/base/utf8.h"
#include "core/grammar/build.h"
#include "versioning/text/input.h"

namespace stemma {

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
  // A parent grown by copying may be too long to expand: match its start only.
  const int64_t usable =
      std::min(old.root.size.bytes,
               std::max(2 * std::ssize(decoded.text), int64_t{64} << 20));
  ASSIGN_OR_RETURN(const Symbol base, Substring(grammar, old.root, 0, usable));
  if (!tip_text_ || std::ssize(*tip_text_) != usable) {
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
    ASSIGN_OR_RETURN(content.root,
                     Merge(grammar, content.root, grammar.Spell(piece)));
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

absl::StatusOr<bool> Committer::CommitFile(
    const std::string& path, Stamp stamp,
    const std::optional<std::string>& encoding) {
  const Content& old = lineage_->tip().version.content;
  if (!encoding && !lineage_->started() && old.root.empty() &&
      old.encoding == Encoding()) {
    absl::StatusOr<Content> content = SpellFile(path);
    if (!absl::IsCancelled(content.status())) {
      RETURN_IF_ERROR(content.status());
      RETURN_IF_ERROR(lineage_->Append(*std::move(content), std::move(stamp),
                                       MadeBy::kOneWayEdits));
      return true;
    }
  }
  ASSIGN_OR_RETURN(std::string bytes, ReadFile(path));
  return WithContext(Commit(std::move(bytes), std::move(stamp), encoding),
                     path);
}

}  // namespace stemma
