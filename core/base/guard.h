#pragma once

#include <exception>
#include <new>
#include <system_error>

#include "core/base/status.h"

namespace stemma {

// Calls `work`, and turns an exception, as for want of memory, into its error.
template <typename Work>
auto Guarded(Work work) -> decltype(work()) {
  try {
    return work();
  } catch (const std::bad_alloc&) {
    return kTooLarge("out of memory");
  } catch (const std::system_error& error) {
    if (error.code() == std::errc::resource_unavailable_try_again) {
      return kTooLarge("out of memory or of threads: none can be started");
    }
    return kUnavailable("%s", error.what());
  } catch (const std::exception& error) {
    return kInternal("%s", error.what());
  }
}

}  // namespace stemma
