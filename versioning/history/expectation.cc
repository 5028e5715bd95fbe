#include "versioning/history/expectation.h"

#include <xxhash.h>

#include <algorithm>
#include <memory>

#include "core/base/status.h"
#include "core/base/utf8.h"

namespace stemma {
namespace {

absl::StatusOr<TextDigest> DigestOf(Grammar& grammar, const Symbol& root) {
  constexpr int64_t kMostBytes = int64_t{16} << 30;
  if (root.size.bytes > kMostBytes) {
    return kTooLarge("a text of %d bytes is too long to hash; the limit is %d",
                     root.size.bytes, kMostBytes);
  }
  const std::unique_ptr<XXH3_state_t, decltype(&XXH3_freeState)> state(
      XXH3_createState(), XXH3_freeState);
  if (XXH3_128bits_reset(state.get()) != XXH_OK) {
    return kTooLarge("out of memory");
  }
  RETURN_IF_ERROR(
      Stream(grammar, root, 0, root.size.bytes, [&](std::string_view piece) {
        XXH3_128bits_update(state.get(), piece.data(), piece.size());
        return absl::OkStatus();
      }));
  const XXH128_hash_t hash = XXH3_128bits_digest(state.get());
  return TextDigest{root.size.bytes,
                    absl::StrFormat("%016x%016x", hash.high64, hash.low64)};
}

absl::Status MadeForAnotherText(const std::string& reason) {
  return WithHint(
      kRefused("the script was made for another text: %s", reason),
      "edit the version that it was made for, or make the script again");
}

constexpr int64_t kQuotedBytes = 40;

std::string QuotedStart(std::string_view text) {
  if (std::ssize(text) <= kQuotedBytes) return absl::StrFormat("\"%s\"", text);
  return absl::StrFormat(
      "\"%s...\"", text.substr(0, CharStartAtOrBefore(text, kQuotedBytes)));
}

}  // namespace

absl::StatusOr<Operation> ExpectationOf(Grammar& grammar, const Symbol& root) {
  Operation operation{Operation::Kind::kExpect};
  ASSIGN_OR_RETURN(operation.digest, DigestOf(grammar, root));
  return operation;
}

absl::Status CheckExpectedText(Grammar& grammar, const Symbol& root, Unit unit,
                               const Operation& operation,
                               std::string_view name) {
  if (operation.digest) {
    if (operation.digest->bytes != root.size.bytes) {
      return MadeForAnotherText(absl::StrFormat(
          "%s has %s, not %d", name, Counted(root.size.bytes, "byte"),
          operation.digest->bytes));
    }
    ASSIGN_OR_RETURN(const TextDigest digest, DigestOf(grammar, root));
    if (digest.xxh128 == operation.digest->xxh128) return absl::OkStatus();
    return MadeForAnotherText(absl::StrFormat("%s has another hash", name));
  }
  ASSIGN_OR_RETURN(const ByteRange range,
                   Locate(grammar, root, operation.range, unit, name));
  const int64_t enough = std::ssize(operation.text) + 2 * kQuotedBytes;
  ASSIGN_OR_RETURN(const std::string found,
                   Extract(grammar, root, range.begin,
                           std::min(range.end, range.begin + enough)));
  if (found == operation.text) return absl::OkStatus();
  return MadeForAnotherText(
      absl::StrFormat("at %d, %s has %s, not %s", operation.range.begin, name,
                      QuotedStart(found), QuotedStart(operation.text)));
}

}  // namespace stemma
