#include "versioning/folder/stat_cache.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

#include <algorithm>
#include <array>
#include <span>

#include "storage/files.h"

namespace stemma {
namespace {

uint64_t CacheChecksum(std::span<const std::byte> entries,
                       const StoreIdentity& identity) {
  const std::array seed = {identity.id[0], identity.id[1], identity.epoch};
  return XXH3_64bits_withSeed(entries.data(), entries.size(),
                              XXH3_64bits(seed.data(), sizeof seed));
}

std::string_view CharsOf(std::span<const std::byte> bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

}  // namespace

StatCache::StatCache(const std::filesystem::path& store,
                     const StoreIdentity& identity)
    : path_(store / "files") {
  constexpr int64_t kMostBytes = int64_t{1} << 30;
  const Descriptor file = Descriptor::Open(path_, O_RDONLY | O_NONBLOCK);
  struct stat info {};
  uint64_t checksum = 0;
  if (fstat(file.get(), &info) != 0 || info.st_size > kMostBytes ||
      read(file.get(), &checksum, sizeof checksum) != sizeof checksum) {
    return;
  }
  entries_.resize(info.st_size / sizeof(Entry));
  const auto bytes = std::as_writable_bytes(std::span(entries_));
  if (read(file.get(), bytes.data(), bytes.size()) != std::ssize(bytes) ||
      CacheChecksum(bytes, identity) != checksum) {
    entries_.clear();
  }
}

bool StatCache::Holds(const FileStat& file, VersionKey version) const {
  const auto entry = std::ranges::lower_bound(entries_, version.document, {},
                                              &Entry::document);
  return entry != entries_.end() && entry->document == version.document &&
         entry->version == version.number && entry->signature == file.signature;
}

void StatCache::Remember(const FileStat& file, VersionKey version) {
  if (!file.settled || Holds(file, version)) return;
  added_.push_back({version.document, version.number, file.signature});
}

void StatCache::Save(const StoreIdentity& identity) {
  if (added_.empty() || identity == StoreIdentity()) return;
  std::ranges::sort(added_, {}, &Entry::document);
  std::vector<Entry> all;
  all.reserve(entries_.size() + added_.size());
  std::ranges::set_union(added_, entries_, std::back_inserter(all), {},
                         &Entry::document, &Entry::document);
  entries_ = std::move(all);
  added_.clear();
  // It is written in place: whoever reads half of it finds a wrong checksum.
  const auto bytes = std::as_bytes(std::span(entries_));
  const std::array checksum = {CacheChecksum(bytes, identity)};
  const Descriptor file = Descriptor::Open(path_, O_WRONLY | O_CREAT);
  if (!file.is_open()) return;
  if (!WriteAll(file.get(), CharsOf(std::as_bytes(std::span(checksum)))) ||
      !WriteAll(file.get(), CharsOf(bytes)) ||
      ftruncate(file.get(), lseek(file.get(), 0, SEEK_CUR)) != 0) {
    unlink(path_.c_str());
  }
}

}  // namespace stemma
