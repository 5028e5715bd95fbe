#pragma once

#include <malloc.h>

namespace stemma {

// Texts of a few megabytes come and go. Keeping their pages is far cheaper than
// faulting them in again.
inline void KeepFreedPages() {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
}

}  // namespace stemma
