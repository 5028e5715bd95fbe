#include "storage/record.h"

#include <capnp/serialize.h>
#include <kj/debug.h>
#include <kj/io.h>
#include <xxhash.h>

#include <algorithm>
#include <cstring>
#include <exception>

#include "absl/strings/escaping.h"
#include "core/base/bytes.h"
#include "core/base/status.h"

namespace stemma {
namespace {

constexpr size_t kWord = sizeof(capnp::word);

uint64_t Checksum(std::string_view key, const char* message, size_t bytes) {
  return XXH3_64bits_withSeed(message, bytes,
                              XXH3_64bits(key.data(), key.size()));
}

}  // namespace

size_t RecordBytes(capnp::MessageBuilder& message) {
  return (capnp::computeSerializedSizeInWords(message) + 1) * kWord;
}

std::string SealRecord(std::string_view key, capnp::MessageBuilder& message) {
  const size_t bytes = RecordBytes(message) - kWord;
  std::string record(bytes + kWord, '\0');
  kj::ArrayOutputStream stream(
      kj::arrayPtr(reinterpret_cast<kj::byte*>(record.data()), bytes));
  capnp::writeMessage(stream, message);
  const uint64_t checksum = Checksum(key, record.data(), bytes);
  std::memcpy(record.data() + bytes, &checksum, kWord);
  return record;
}

absl::Status ReadRecord(std::string_view key, const std::string& record,
                        absl::FunctionRef<void(capnp::MessageReader&)> read) {
  if (record.size() < 2 * kWord || record.size() % kWord != 0) {
    return DamagedRecord(key, "is cut short");
  }
  const size_t bytes = record.size() - kWord;
  if (LoadWord(record.data() + bytes) != Checksum(key, record.data(), bytes)) {
    return DamagedRecord(key, "fails its checksum");
  }
  try {
    // A string this long is on the heap, and so aligned as Cap'n Proto needs.
    capnp::FlatArrayMessageReader message(
        kj::arrayPtr(reinterpret_cast<const capnp::word*>(record.data()),
                     bytes / kWord),
        {.traversalLimitInWords = 2 * bytes});
    read(message);
  } catch (const kj::Exception&) {
    return DamagedRecord(key, "is malformed");
  }
  return absl::OkStatus();
}

void RequireWellFormed(bool condition) {
  if (!condition) kj::throwFatalException(KJ_EXCEPTION(FAILED, "malformed"));
}

void RequireParallel(std::initializer_list<unsigned> lengths) {
  KJ_REQUIRE(std::min(lengths) == std::max(lengths));
}

absl::Status DamagedRecord(std::string_view key, std::string_view problem) {
  return kDamaged("the store is damaged: the record %c:%s %s", key.front(),
                  absl::BytesToHexString({key.data() + 1, key.size() - 1}),
                  problem);
}

}  // namespace stemma
