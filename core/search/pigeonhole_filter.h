#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/kernel/scan_kernel.h"
#include "core/model/run_context.h"
#include "core/search/starts.h"

namespace stemma {

// Finds the exact occurrences of parts of a pattern, all of one length in
// bytes: by vector probes if they are few, and otherwise by a rolling hash.
class PigeonholeFilter {
 public:
  // `pattern` must outlive the filter. An occurrence of the part at one of
  // `offsets` votes for the starts within `slack` bytes of where it points.
  PigeonholeFilter(std::string_view pattern, std::vector<int64_t> offsets,
                   int64_t length, int64_t slack, const RunContext& ctx);

  int64_t parts() const { return std::ssize(offsets_); }

  // Returns false, early, if there are over `most` votes, or if comparing the
  // parts has read more than a few times the text. Cost: linear.
  bool Collect(std::string_view text, int64_t most,
               std::vector<Vote>& votes) const;

 private:
  // Counts the work, and returns whether it is still within its budget.
  bool Check(std::string_view text, int64_t at, int64_t offset, int64_t& budget,
             std::vector<Vote>& votes) const;
  bool ByProbes(std::string_view text, int64_t budget,
                std::vector<Vote>& votes) const;
  bool ByHash(std::string_view text, int64_t budget,
              std::vector<Vote>& votes) const;

  std::string_view pattern_;
  std::vector<int64_t> offsets_;
  int64_t length_;
  int64_t slack_;
  const ScanKernels& kernels_;
  std::vector<Probe> probes_;
  uint64_t leaving_ = 1;  // The factor of the byte that leaves the hash.
  std::vector<bool> hash_seen_;
  absl::flat_hash_map<uint64_t, std::vector<int64_t>> by_hash_;
};

}  // namespace stemma
