#include "storage/table_check.h"

#include <fcntl.h>
#include <unistd.h>

#include <array>

#include "core/base/bytes.h"
#include "core/base/status.h"
#include "storage/files.h"

namespace stemma {
namespace {

// A table ends with its properties, their checksum, the index of such blocks,
// and a footer. The last bit of the properties asks for a hash index, which
// they never have.
bool PropertiesClaimHashIndex(const std::filesystem::path& table) {
  constexpr uint64_t kMagic = 0x88e241b785f4cff7;
  constexpr off_t kChecksumBytes = 5;
  std::array<char, 53> footer{};
  const Descriptor file = Descriptor::Open(table, O_RDONLY);
  const off_t start = lseek(file.get(), -std::ssize(footer), SEEK_END);
  if (pread(file.get(), footer.data(), footer.size(), start) !=
          std::ssize(footer) ||
      LoadWord(footer.end() - sizeof kMagic) != kMagic) {
    return false;
  }
  // From its second byte, the footer gives that index's offset as a varint.
  off_t index = 0;
  for (int i = 0; i < 8; ++i) {
    index |= off_t{footer[1 + i] & 0x7F} << (7 * i);
    if ((footer[1 + i] & 0x80) == 0) break;
  }
  uint8_t last = 0;
  return pread(file.get(), &last, 1, index - kChecksumBytes - 1) == 1 &&
         last >= 0x80;
}

}  // namespace

absl::Status CheckTablesCanBeOpened(const std::filesystem::path& folder) {
  std::error_code error;
  for (std::filesystem::directory_iterator it(folder, error), end;
       !error && it != end; it.increment(error)) {
    if (it->path().extension() == ".sst" &&
        PropertiesClaimHashIndex(it->path())) {
      return kDamaged("the store is damaged: %s has impossible properties",
                      it->path().string());
    }
  }
  return absl::OkStatus();
}

}  // namespace stemma
