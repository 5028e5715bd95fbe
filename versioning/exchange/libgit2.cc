#include "versioning/exchange/libgit2.h"

#include <dlfcn.h>
#include <sys/types.h>

#include "core/base/status.h"

namespace stemma {
namespace {

constexpr const char* kLibrary = "libgit2.so." LIBGIT2_SOVERSION;

void* Handle() {
  static void* const kHandle = dlopen(kLibrary, RTLD_LAZY);
  return kHandle;
}

bool Initialize() {
  if (Handle() == nullptr || LIBGIT2(git_libgit2_init)() < 0) return false;
  // Like git itself, trust the checksums of the packs: hashing every version
  // again would double the time.
  LIBGIT2(git_libgit2_opts)(GIT_OPT_ENABLE_STRICT_HASH_VERIFICATION, 0);
  LIBGIT2(git_libgit2_opts)(GIT_OPT_SET_CACHE_MAX_SIZE, ssize_t{32} << 20);
  return true;
}

}  // namespace

absl::Status LoadLibgit2() {
  static const bool kStarted = Initialize();
  if (kStarted) return absl::OkStatus();
  return kUnavailable("importing from git needs %s, which could not be loaded",
                      kLibrary);
}

void* Libgit2Symbol(const char* name) { return dlsym(Handle(), name); }

}  // namespace stemma
