#include "versioning/text/suggest.h"

#include <unicode/normalizer2.h>

#include "absl/strings/ascii.h"
#include "core/base/utf8.h"
#include "core/wavefront/byte_wavefront.h"

namespace stemma {
namespace {

// The name in NFC.
std::string Composed(std::string_view name) {
  if (IsAscii(name)) return std::string(name);
  UErrorCode error = U_ZERO_ERROR;
  const icu::Normalizer2* form = icu::Normalizer2::getNFCInstance(error);
  std::string composed;
  icu::StringByteSink<std::string> sink(&composed);
  if (form != nullptr) {
    form->normalizeUTF8(0, {name.data(), static_cast<int32_t>(name.size())},
                        sink, nullptr, error);
  }
  return U_SUCCESS(error) != 0 ? composed : std::string(name);
}

}  // namespace

bool SameButForForm(std::string_view a, std::string_view b) {
  return Composed(a) == Composed(b);
}

std::optional<std::string> Suggest(std::string_view typed,
                                   const std::vector<std::string>& names) {
  // Under indel costs a wrong letter and two swapped ones both cost 2.
  const std::string word = absl::AsciiStrToLower(Composed(typed));
  int64_t limit =
      std::min<int64_t>(std::ssize(word) - 1, 2 + std::ssize(word) / 8);
  std::optional<std::string> best;
  for (const std::string& name : names) {
    const std::string lower = absl::AsciiStrToLower(Composed(name));
    // The user may also have left out the extension or the folder.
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
