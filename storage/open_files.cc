#include "storage/open_files.h"

#include <fcntl.h>
#include <sys/resource.h>

#include <algorithm>
#include <vector>

#include "core/base/status.h"
#include "storage/files.h"

namespace stemma {
namespace {

// How many more files can be opened, up to `most`.
int64_t CountFreeDescriptors(int64_t most) {
  std::vector<Descriptor> held;
  while (std::ssize(held) < most) {
    Descriptor next =
        held.empty() ? Descriptor::Open("/", O_PATH)
                     : Descriptor(fcntl(held[0].get(), F_DUPFD_CLOEXEC, 0));
    if (!next.is_open()) break;
    held.push_back(std::move(next));
  }
  return std::ssize(held);
}

}  // namespace

int64_t OpenFileLimit() {
  rlimit limit{};
  getrlimit(RLIMIT_NOFILE, &limit);
  return static_cast<int64_t>(std::min<rlim_t>(limit.rlim_cur, INT32_MAX));
}

absl::Status MakeRoomForFiles(int64_t count) {
  if (CountFreeDescriptors(count) == count) return absl::OkStatus();
  if (rlimit limit{}; getrlimit(RLIMIT_NOFILE, &limit) == 0) {
    limit.rlim_cur = limit.rlim_max;
    setrlimit(RLIMIT_NOFILE, &limit);
  }
  const int64_t free = CountFreeDescriptors(count);
  if (free == count) return absl::OkStatus();
  return WithHint(
      kTooLarge("too many open files: the store needs %d more, and the limit "
                "of %d leaves room for %d",
                count, OpenFileLimit(), free),
      "raise the limit with `ulimit -n`");
}

}  // namespace stemma
