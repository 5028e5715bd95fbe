#include "versioning/text/suggest.h"

#include "absl/strings/ascii.h"
#include "core/unit/byte_wavefront.h"

namespace stemma {

std::optional<std::string> Suggest(std::string_view typed,
                                   const std::vector<std::string>& names) {
  // Under indel costs a wrong letter and two swapped ones both cost 2.
  const std::string word = absl::AsciiStrToLower(std::string(typed));
  int64_t limit =
      std::min<int64_t>(std::ssize(word) - 1, 2 + std::ssize(word) / 8);
  std::optional<std::string> best;
  for (const std::string& name : names) {
    const std::string lower = absl::AsciiStrToLower(name);
    // A name without its extension or its folder is a slip too.
    const bool part =
        lower.starts_with(word + ".") || lower.ends_with("/" + word);
    const std::optional<int64_t> distance =
        part || limit < 0
            ? 1
            : TryByteWavefront(word, lower, Costs::kIndel, limit, INT32_MAX)
                  .distance;
    if (!distance || *distance > limit) continue;
    best = name;
    limit = *distance - 1;
  }
  return best;
}

}  // namespace stemma
