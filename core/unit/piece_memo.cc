#include "core/unit/piece_memo.h"

#include <vector>

#include "core/base/status.h"
#include "core/grammar/read.h"

namespace stemma {
namespace {

// Appends the first and last address of each run, then an empty run.
absl::Status AppendRuns(Grammar& grammar, const Symbol& root, int64_t begin,
                        int64_t end, std::vector<uint64_t>& runs) {
  const size_t start = runs.size();
  RETURN_IF_ERROR(ForEachSlice(
      grammar, root, begin, end, [&](uint64_t address, int64_t bytes) {
        if (runs.size() == start || runs.back() != address) {
          runs.insert(runs.end(), 2, address);
        }
        runs.back() += bytes;
        return absl::OkStatus();
      }));
  runs.insert(runs.end(), 2, 0);
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::string> PieceMemo::Key(SymbolPair& pair, const Box& box,
                                           const DistanceOptions& options) {
  ASSIGN_OR_RETURN(const Box bytes, pair.InBytes(box));
  std::vector<uint64_t> words = {static_cast<uint64_t>(options.unit),
                                 static_cast<uint64_t>(options.costs)};
  RETURN_IF_ERROR(AppendRuns(pair.grammar(), pair.from(), bytes.begin.from,
                             bytes.end.from, words));
  RETURN_IF_ERROR(AppendRuns(pair.grammar(), pair.to(), bytes.begin.to,
                             bytes.end.to, words));
  return std::string(reinterpret_cast<const char*>(words.data()),
                     words.size() * sizeof(uint64_t));
}

std::optional<int64_t> PieceMemo::Find(const std::string& key) const {
  const auto found = distances_.find(key);
  if (found == distances_.end()) return std::nullopt;
  return found->second;
}

void PieceMemo::Add(const std::string& key, int64_t distance) {
  constexpr size_t kBudget = size_t{64} << 20;
  if (bytes_ > kBudget) *this = {};
  bytes_ += key.size();
  distances_.emplace(key, distance);
}

}  // namespace stemma
