// Operands that may be a stored version or a file on disk.
#pragma once

#include <string>
#include <string_view>
#include <utility>

#include "absl/status/statusor.h"
#include "cli/context.h"
#include "versioning/text.h"

namespace stemma {

// True without an "@", and for a path that starts with "./", "../" or "/".
bool NamesFile(std::string_view operand);

// Reads a file in --encoding if that is given, else as a later version of the
// document of its name would be read.
absl::StatusOr<Text> LoadText(Context& context, Store& store,
                              const std::string& operand);

// The same where a bare name is first of all a document's head.
absl::StatusOr<Text> LoadVersionOrFile(Context& context, Store& store,
                                       const std::string& operand);

// The operands A and B, with a store if either needs one.
struct TextPair {
  Store* store = nullptr;
  Text from;
  Text to;
};

// Also notes differences of form that would surprise someone comparing them.
absl::StatusOr<TextPair> LoadTextPair(Context& context);

// The document that a file is committed to by default: its path from the folder
// that holds .stemma, or from the working directory; else its last part.
std::string DocumentNameFor(const Context& context, const std::string& file);

}  // namespace stemma
