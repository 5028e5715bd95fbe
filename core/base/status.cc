#include "core/base/status.h"

#include <cerrno>
#include <system_error>

#include "absl/strings/cord.h"

namespace stemma {
namespace {

constexpr absl::string_view kHintKey = "stemma/hint";
constexpr absl::string_view kDamageKey = "stemma/store-damage";

}  // namespace

absl::Status StoreDamage(std::string_view message) {
  absl::Status status = absl::DataLossError({message.data(), message.size()});
  status.SetPayload(kDamageKey, absl::Cord());
  return status;
}

bool IsStoreDamage(const absl::Status& status) {
  return status.GetPayload(kDamageKey).has_value();
}

absl::Status WithContext(const absl::Status& status, std::string_view context) {
  if (status.ok()) return status;
  absl::Status result(status.code(),
                      absl::StrFormat("%s: %s", context, status.message()));
  status.ForEachPayload([&](absl::string_view key, const absl::Cord& value) {
    result.SetPayload(key, value);
  });
  return result;
}

absl::Status WithHint(absl::Status status, std::string_view hint) {
  status.SetPayload(kHintKey, absl::Cord(std::string(hint)));
  return status;
}

std::string HintOf(const absl::Status& status) {
  return std::string(status.GetPayload(kHintKey).value_or(absl::Cord()));
}

std::string ErrnoText() { return std::generic_category().message(errno); }

}  // namespace stemma
