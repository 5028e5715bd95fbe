#include "versioning/service/document_texts.h"

#include "core/base/status.h"
#include "core/grammar/compare.h"
#include "versioning/office/office_text.h"

namespace stemma {

absl::Status WithBytesHint(const absl::Status& status) {
  return IsUnreadable(status) && HintOf(status).empty()
             ? WithHint(status, "--unit byte takes the file as its bytes")
             : status;
}

absl::Status ReadPairAsText(Comparator& comparator, Text& from, Text& to,
                            const Notify& note, IfUnreadable if_unreadable) {
  if (comparator.metric().always_bytes()) return absl::OkStatus();
  Grammar& grammar = comparator.store().grammar();
  const Children files{from.content.root, to.content.root};
  RETURN_IF_ERROR(WithBytesHint(
      TextReader(&grammar, note)
          .ReadBoth(from, to, if_unreadable, comparator.options().threads)));
  if (!from.extracted || !to.extracted || files.left.empty() ||
      files.right.empty() || from.content.length() != to.content.length()) {
    return absl::OkStatus();
  }
  ASSIGN_OR_RETURN(const bool same_text,
                   SameText(grammar, from.content.root, to.content.root));
  ASSIGN_OR_RETURN(const bool same_bytes,
                   SameText(grammar, files.left, files.right));
  if (same_text && !same_bytes) {
    note(absl::StrFormat(
        "%s and %s have the same text; formatting, page headers, comments and "
        "pictures are not compared",
        from.name, to.name));
  }
  return absl::OkStatus();
}

absl::Status NotePairAsBytes(Comparator& comparator, const Text& from,
                             const Text& to, std::string_view advice,
                             const Notify& note) {
  if (comparator.metric().always_bytes()) return absl::OkStatus();
  TextReader reader(&comparator.store().grammar(), note);
  RETURN_IF_ERROR(reader.NoteBytes(from, advice));
  return reader.NoteBytes(to, advice);
}

}  // namespace stemma
