// What comparisons do about Word and OpenDocument files.
#pragma once

#include <string_view>

#include "versioning/compare/comparator.h"
#include "versioning/history/text_reader.h"

namespace stemma {

// Gives documents their texts, unless the metric counts bytes; see
// TextReader::ReadBoth. A note says if they differ only in what is not read.
absl::Status ReadPairAsText(Comparator& comparator, Text& from, Text& to,
                            const Notify& note,
                            IfUnreadable if_unreadable = IfUnreadable::kFail);

// For a request that works on bytes; see TextReader::NoteBytes.
absl::Status NotePairAsBytes(Comparator& comparator, const Text& from,
                             const Text& to, std::string_view advice,
                             const Notify& note);

// Points to --unit byte, if a document could not be read and no hint is given.
absl::Status WithBytesHint(const absl::Status& status);

}  // namespace stemma
