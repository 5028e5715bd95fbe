#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/grammar/replace.h"
#include "versioning/text/encoding.h"

namespace stemma {

// A passage to redact, in every way that it may be spelled: composed or
// decomposed, with either line end, and in other encodings. No error quotes it.
class Passage {
 public:
  struct Spelling {
    Needle needle;
    // In the same encoding; nothing if that lacks one of its characters.
    std::optional<std::string> replacement;
    std::string encoding;  // Empty for UTF-8, or for the bytes as given.
    bool is_text = false;  // If not, only binary content is searched for it.
  };

  // It knows the common encodings, and also `encodings`.
  // Errors: InvalidArgument if `text` is empty, if `replacement` holds it, or
  // if only `text` is UTF-8; ResourceExhausted if either is over 16 MiB.
  static absl::StatusOr<Passage> Make(const std::string& text,
                                      const std::string& replacement,
                                      const std::set<std::string>& encodings);

  const std::vector<Spelling>& spellings() const { return spellings_; }

  // Where the first occurrence of any spelling ends, or npos.
  size_t FindEnd(std::string_view bytes) const;
  absl::StatusOr<bool> IsIn(TextSource source) const;
  // For names and messages, which are searched as text.
  bool IsIn(std::string_view text) const;
  // Returns whether it changed `text`. Errors: those of Repeat.
  absl::StatusOr<bool> RemoveFrom(std::string& text) const;

  // A replacement can form the passage anew with its neighbours. This calls
  // `replace` until it answers that it found nothing.
  // Errors: InvalidArgument if that does not come to an end.
  absl::Status Repeat(absl::FunctionRef<absl::StatusOr<bool>()> replace) const;

 private:
  void Add(std::string bytes, std::optional<std::string> replacement,
           const std::string& encoding);

  std::vector<Spelling> spellings_;
};

// Nothing if the encoding lacks one of its characters.
std::optional<std::string> Encoded(std::string_view text,
                                   const std::string& encoding);

}  // namespace stemma
