// Between the bytes of a file and the UTF-8 that the grammar holds.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/grammar/read.h"
#include "storage/catalog.h"

namespace stemma {

inline constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

struct Decoded {
  std::string text;  // The bytes themselves if binary.
  bool binary = false;
  Encoding encoding;
};

// Reads bytes that begin with a byte-order mark as it says, and others as
// `encoding`, or as UTF-8 if none is given. Encode gives the same bytes back.
//
// Some encodings have two spellings of a character, and only one comes back.
// With ",respell" after its name, an encoding reads the other too.
//
// Without `encoding`, bytes that are not text that way are binary.
// Errors, only with it: InvalidArgument for an unknown name, or for bytes that
// would not come back.
absl::StatusOr<Decoded> Decode(std::string bytes,
                               const std::optional<std::string>& encoding = {});

// Whether the encoding may give back other bytes than those it read.
bool Respells(const Encoding& encoding);

// The encoding that the zeros in `start` point to, if it is UTF-16 or UTF-32.
std::optional<std::string_view> GuessWideEncoding(std::string_view start);

// Whether bytes begin with the mark of any encoding.
bool StartsWithMark(std::string_view bytes);

// Decodes a file that must be text, such as a script.
// Errors: InvalidArgument, naming the first line that is not.
absl::StatusOr<std::string> DecodeText(std::string bytes);

// Gives its text to a sink, a piece at a time.
using TextSource = absl::FunctionRef<absl::Status(TextSink)>;

// Streams UTF-8 text in `encoding`, after its mark if it has one.
// Errors: InvalidArgument for a character that the encoding lacks, or that
// would be read back as another.
absl::Status Encode(const Encoding& encoding, TextSource source, TextSink sink);

// Whether the encoding has every character.
bool IsUnicode(const Encoding& encoding);

// Whether two texts that the encoding keeps may be lost once they are joined,
// as in ISCII.
bool DependsOnNeighbours(const Encoding& encoding);

// A name for people, such as "UTF-16LE with a byte-order mark".
std::string Describe(const Encoding& encoding);

}  // namespace stemma
