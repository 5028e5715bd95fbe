#pragma once

#include <filesystem>

#include "absl/status/status.h"
#include "storage/store_folder.h"

namespace stemma {

// Makes `target` a store of its own, with what `source` holds at one moment. It
// shares no file with the source, and the source's writers do not wait for the
// copying. A failure leaves no store there.
// Errors: those of OpenLocalStore; FailedPrecondition unless `target` is
// missing or empty, and outside the source.
absl::Status BackUp(const StoreFolder& source,
                    const std::filesystem::path& target);

}  // namespace stemma
