// Remembers which version a file held, so that it need not be read again until
// its stat changes. It is a file beside the database, and may be lost or
// damaged at any time. It holds no text, and no hash of any.
#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

#include "storage/catalog.h"
#include "versioning/folder/scan.h"

namespace stemma {

class StatCache {
 public:
  // Starts empty unless it was saved for this identity, epoch included.
  StatCache(const std::filesystem::path& store, const StoreIdentity& identity);

  // Whether a file with this stat is known to have the version's bytes.
  bool Holds(const FileStat& file, VersionKey version) const;
  // The file had those bytes, after `file` was taken.
  void Remember(const FileStat& file, VersionKey version);

  // Writes what is new, if the store has format 2. A failure is ignored.
  // Requires: the versions are stored.
  void Save(const StoreIdentity& identity);

 private:
  struct Entry {
    uint64_t document = 0;
    int64_t version = 0;
    uint64_t signature = 0;
  };

  std::filesystem::path path_;
  std::vector<Entry> entries_;  // By document.
  std::vector<Entry> added_;
};

}  // namespace stemma
