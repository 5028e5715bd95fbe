#pragma once

#include <cstdint>
#include <memory>

namespace stemma {

// While it lives, RocksDB works on a disk whose power fails at a given step.
// From then on every change fails. Destruction undoes what was not synced: the
// ends of files, and names that their folder's sync did not follow.
class LossyDisk {
 public:
  explicit LossyDisk(int64_t steps);
  LossyDisk(const LossyDisk&) = delete;
  LossyDisk& operator=(const LossyDisk&) = delete;
  ~LossyDisk();

  bool failed() const;

 private:
  struct Parts;

  std::unique_ptr<Parts> parts_;
};

}  // namespace stemma
