// Notes on how files were saved, where that would surprise someone.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/tokens/tokenizer.h"
#include "versioning/text/text.h"

namespace stemma {

// For bytes that are not text: why, and which option reads them. It looks only
// at their start.
std::string ExplainBinary(std::string_view name, std::string_view bytes);

// InvalidArgument, naming `text`, if it is binary and `reading` needs words or
// Unicode forms.
absl::Status CheckReadable(const Text& text, const Reading& reading);

// Where two texts differ in their line ends or their Unicode form, and
// `reading` does not ignore it. It looks only at a sample of each.
absl::StatusOr<std::vector<std::string>> CompareForms(Grammar& grammar,
                                                      const Text& from,
                                                      const Text& to,
                                                      const Reading& reading);

}  // namespace stemma
