#include "storage/format_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <string>

#include "absl/strings/numbers.h"
#include "absl/strings/strip.h"
#include "core/base/status.h"
#include "storage/files.h"

namespace stemma {
namespace {

constexpr absl::string_view kPrefix = "stemma store format ";

}  // namespace

absl::StatusOr<int> ReadFormatFile(const std::filesystem::path& folder) {
  const std::filesystem::path path = folder / "format";
  const Descriptor file = Descriptor::Open(path, O_RDONLY);
  if (!file.is_open()) {
    if (errno == ENOENT) return 0;
    if (errno == ENOTDIR) {
      return kInvalid("the store %s is not a folder", folder.string());
    }
    return kUnavailable("cannot read %s: %s", path.string(), ErrnoText());
  }
  std::array<char, 64> buffer{};
  const ssize_t length = read(file.get(), buffer.data(), buffer.size());
  absl::string_view text(buffer.data(), std::max<ssize_t>(length, 0));
  text = text.substr(0, text.find('\n'));
  int version = 0;
  if (!absl::ConsumePrefix(&text, kPrefix) ||
      !absl::SimpleAtoi(text, &version) || version < 1) {
    return kDamaged("%s does not name a store format", path.string());
  }
  if (version > kFormatVersion) {
    return WithHint(
        kRefused(
            "the store %s has format %d, newer than this build's format %d",
            folder.string(), version, kFormatVersion),
        "upgrade Stemma to open it");
  }
  return version;
}

absl::Status WriteFormatFile(const std::filesystem::path& folder, int format) {
  const std::filesystem::path draft = folder / "format.new";
  const std::string text = absl::StrFormat("%s%d\n", kPrefix, format);
  const Descriptor file = Descriptor::Open(draft, O_WRONLY | O_CREAT | O_TRUNC);
  if (!file.is_open() || !WriteAll(file.get(), text) ||
      fsync(file.get()) != 0 || !RenameDurably(draft, folder / "format")) {
    return CannotWrite(folder);
  }
  // The folder's own entry must be durable too, if its parent can be opened.
  return SyncFolder(folder / "..") || errno != EIO ? absl::OkStatus()
                                                   : CannotWrite(folder);
}

}  // namespace stemma
