#include "storage/serial.h"

#include <fcntl.h>

#include <fstream>

#include "core/base/status.h"
#include "storage/keys.h"
#include "storage/record.h"
#include "storage/schema.capnp.h"

namespace stemma {

absl::StatusOr<uint64_t> ReadSerial(RocksSnapshot& snapshot,
                                    const std::filesystem::path& folder) {
  ASSIGN_OR_RETURN(const auto record, snapshot.Get(keys::Serial()));
  uint64_t serial = 0;
  if (record) {
    RETURN_IF_ERROR(
        ReadRecord(keys::Serial(), *record, [&](capnp::MessageReader& message) {
          serial = message.getRoot<schema::Serial>().getWrites();
        }));
  }
  uint64_t acknowledged = 0;
  uint64_t complement = 0;
  std::ifstream(folder / "serial") >> std::hex >> acknowledged >> complement;
  if (complement != ~acknowledged || serial >= acknowledged) return serial;
  return WithHint(
      kDamaged("the store is damaged: a file in %s is cut or missing, so it "
               "holds %d of its %d writes",
               (folder / "db").string(), serial, acknowledged),
      absl::StrFormat("use a backup, or delete %s to go on with what is left",
                      (folder / "serial").string()));
}

void PutSerial(uint64_t serial, Batch& batch) {
  capnp::MallocMessageBuilder message(2);
  message.initRoot<schema::Serial>().setWrites(serial);
  batch.Set(keys::Serial(), SealRecord(keys::Serial(), message));
}

void WriteSerialFile(uint64_t serial, const std::filesystem::path& folder) {
  WriteAll(Descriptor::Open(folder / "serial", O_WRONLY | O_CREAT).get(),
           absl::StrFormat("%016x %016x\n", serial, ~serial));
}

}  // namespace stemma
