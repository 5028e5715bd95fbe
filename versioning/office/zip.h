// Zip archives, through libzip. It is loaded when the first archive is met:
// Debian has only its shared library, which also loads OpenSSL, and that would
// slow the start of every command.
//
// Errors, for all: Unavailable if libzip is not installed.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "core/grammar/byte_source.h"
#include "versioning/office/limits.h"

struct zip;

namespace stemma {

inline constexpr std::string_view kZipSignature = "PK\3\4";

// Reads only the list of parts and the parts that are asked for. As in Word,
// names match in any case and with either slash. Not thread-safe.
class ZipReader {
 public:
  // `bytes` must outlive the reader.
  // Errors: InvalidArgument if it is cut or damaged; ResourceExhausted; those
  // of `bytes`.
  static absl::StatusOr<std::unique_ptr<ZipReader>> Open(
      ByteSource* bytes, const OfficeLimits& limits);
  ZipReader(const ZipReader&) = delete;
  ZipReader& operator=(const ZipReader&) = delete;
  ~ZipReader();

  std::vector<std::string> Names() const;
  bool Has(std::string_view name) const;

  // Unpacks a part, a piece at a time.
  // Errors: as for Open; InvalidArgument if the part is missing or encrypted;
  // ResourceExhausted, before any piece, if this part and those read before it
  // are over the limit; those of `sink`.
  absl::Status Unpack(std::string_view name, TextSink sink);

 private:
  struct Input;

  ZipReader(ByteSource* bytes, const OfficeLimits& limits);
  absl::Status Failure(int code, std::string_view part) const;

  std::unique_ptr<Input> input_;
  const OfficeLimits limits_;
  zip* archive_ = nullptr;
  std::multimap<std::string, uint64_t> parts_;
  uint64_t unpacked_ = 0;
};

// An archive of these names and contents. The same parts give the same bytes.
absl::StatusOr<std::string> WriteZip(
    const std::vector<std::pair<std::string, std::string>>& parts);

}  // namespace stemma
