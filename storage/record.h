// A record is a Cap'n Proto message followed by a checksum of it and its key.
// Cap'n Proto alone reads most damaged messages without complaint.
#pragma once

#include <capnp/message.h>

#include <string>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"

namespace stemma {

size_t RecordBytes(capnp::MessageBuilder& message);
std::string SealRecord(std::string_view key, capnp::MessageBuilder& message);

// Checks `record` and passes its message to `read`. What `read` takes from the
// message points into `record`. Errors: DataLoss, naming the key.
absl::Status ReadRecord(std::string_view key, const std::string& record,
                        absl::FunctionRef<void(capnp::MessageReader&)> read);

// For use inside `read`: makes the record malformed unless these lengths of
// lists are equal. Cap'n Proto does not check an index.
void RequireParallel(std::initializer_list<unsigned> lengths);

// The same unless `condition` holds.
void RequireWellFormed(bool condition);

// DataLoss for the record at `key`; `problem` completes "the record ...".
absl::Status DamagedRecord(std::string_view key, std::string_view problem);

// For numbers from a record, which may be anything.
inline int64_t WrappingSum(int64_t a, int64_t b) {
  return static_cast<int64_t>(static_cast<uint64_t>(a) +
                              static_cast<uint64_t>(b));
}

// The default first segment is 8 KB, which would be cleared for every record.
inline constexpr unsigned kSmallRecordWords = 32;

inline std::string AsString(capnp::Text::Reader text) {
  return {text.begin(), text.size()};
}

inline capnp::Text::Reader AsText(const std::string& text) {
  return {text.c_str(), text.size()};
}

inline capnp::Data::Reader AsData(std::string_view bytes) {
  return {reinterpret_cast<const capnp::byte*>(bytes.data()), bytes.size()};
}

inline std::string_view AsView(capnp::Data::Reader data) {
  return {reinterpret_cast<const char*>(data.begin()), data.size()};
}

}  // namespace stemma
