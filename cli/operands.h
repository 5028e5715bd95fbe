// Operands that may be a stored version or a file on disk.
#pragma once

#include <string>
#include <string_view>
#include <utility>

#include "absl/status/statusor.h"
#include "cli/context.h"
#include "versioning/history/revision.h"
#include "versioning/metric/metric.h"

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

absl::StatusOr<TextPair> LoadTextPair(Context& context);
// The version that A names, and its document's file.
absl::StatusOr<TextPair> LoadVersionAndItsFile(Context& context);

// Notes differences of form that would surprise someone comparing them.
absl::Status NoteForms(Context& context, const TextPair& pair,
                       const Metric& metric);

// As Resolve, but first of all a file's path stands for its document.
absl::StatusOr<Revision> ResolveFileOrVersion(Context& context, Store& store,
                                              const std::string& operand);

// The folder that holds .stemma, or else the working directory.
std::filesystem::path WorkingFolder(const Context& context);

// The document that a file is committed to by default: its path from the
// working folder, or else its last part.
std::string DocumentNameFor(const Context& context, const std::string& file);

}  // namespace stemma
