#include "versioning/history/ancestry.h"

#include <algorithm>
#include <map>

#include "absl/functional/function_ref.h"
#include "core/base/status.h"

namespace stemma {
namespace {

using ParentNumbers = absl::StatusOr<std::vector<int64_t>>;

absl::StatusOr<std::vector<int64_t>> LatestCommonAncestors(
    absl::FunctionRef<ParentNumbers(int64_t)> parents_of,
    const std::vector<int64_t>& ours, const std::vector<int64_t>& theirs) {
  // Who descends from a version.
  constexpr unsigned kOurs = 1;
  constexpr unsigned kTheirs = 2;
  constexpr unsigned kBase = 4;
  std::map<int64_t, unsigned> waiting;
  for (const int64_t number : ours) waiting[number] |= kOurs;
  for (const int64_t number : theirs) waiting[number] |= kTheirs;
  const auto open = [&](unsigned side) {
    return std::any_of(waiting.rbegin(), waiting.rend(),
                       [&](const auto& entry) {
                         return (entry.second & (side | kBase)) == side;
                       });
  };
  std::vector<int64_t> bases;
  while (open(kOurs) && open(kTheirs)) {
    auto [number, heirs] = *waiting.rbegin();
    waiting.erase(number);
    if (heirs == (kOurs | kTheirs)) {
      bases.insert(bases.begin(), number);
      heirs |= kBase;
    }
    ASSIGN_OR_RETURN(const std::vector<int64_t> parents, parents_of(number));
    for (const int64_t parent : parents) waiting[parent] |= heirs;
  }
  return bases;
}

}  // namespace

absl::StatusOr<std::vector<int64_t>> MergeBases(
    Catalog& catalog, const Document& document,
    const std::vector<int64_t>& ours, const std::vector<int64_t>& theirs) {
  const auto parents_of = [&](int64_t number) -> ParentNumbers {
    ASSIGN_OR_RETURN(const Version version,
                     catalog.GetVersion(document, number));
    return version.Parents();
  };
  return LatestCommonAncestors(parents_of, ours, theirs);
}

absl::StatusOr<std::vector<int64_t>> MergeBases(Snapshots& snapshots,
                                                int64_t ours, int64_t theirs) {
  const auto parents_of = [&](int64_t number) -> ParentNumbers {
    ASSIGN_OR_RETURN(const Snapshot snapshot, snapshots.Get(number));
    return snapshot.parents;
  };
  return LatestCommonAncestors(parents_of, {ours}, {theirs});
}

}  // namespace stemma
