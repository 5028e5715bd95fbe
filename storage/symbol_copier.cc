#include "storage/symbol_copier.h"

#include <algorithm>

#include "core/base/status.h"

namespace stemma {

absl::Status SymbolCopier::Keep(const Symbol& root) {
  if (root.empty()) return absl::OkStatus();
  RETURN_IF_ERROR(CheckStoredSymbol(root));
  if (root.is_leaf()) {
    stretches_.push_back({root.id, root.id + root.size.bytes});
    return absl::OkStatus();
  }
  if (!kept_.insert(root.id).second) return absl::OkStatus();
  ASSIGN_OR_RETURN(const Children children, grammar_.Expand(root));
  RETURN_IF_ERROR(Keep(children.left));
  return Keep(children.right);
}

void SymbolCopier::JoinStretches() {
  std::sort(
      stretches_.begin(), stretches_.end(),
      [](const Stretch& a, const Stretch& b) { return a.begin < b.begin; });
  std::vector<Stretch> joined;
  for (const Stretch& stretch : stretches_) {
    if (joined.empty() || joined.back().end < stretch.begin) {
      joined.push_back(stretch);
    }
    joined.back().end = std::max(joined.back().end, stretch.end);
  }
  stretches_ = std::move(joined);
}

absl::Status SymbolCopier::CopyTextThrough(uint64_t address) {
  for (size_t next = addresses_.size();
       next < stretches_.size() && stretches_[next].begin <= address; ++next) {
    const auto [begin, end] = stretches_[next];
    ASSIGN_OR_RETURN(
        addresses_.emplace_back(),
        to_.CopyText(from_, begin, static_cast<int64_t>(end - begin)));
  }
  return absl::OkStatus();
}

absl::Status SymbolCopier::Copy() {
  rules_.assign(kept_.begin(), kept_.end());
  kept_ = {};
  std::sort(rules_.begin(), rules_.end());
  JoinStretches();
  for (const uint64_t id : rules_) {
    ASSIGN_OR_RETURN(Rule rule, from_.ReadRule(id));
    // Text is copied just before the rules that use it, since a page encodes
    // nearby addresses in the fewest bytes.
    for (uint64_t* child : {&rule.left_id, &rule.right_id}) {
      RETURN_IF_ERROR(CopyTextThrough(*child));
      *child = Renamed(*child);
    }
    to_.AddRule(rule);
  }
  return CopyTextThrough(UINT64_MAX);
}

uint64_t SymbolCopier::Renamed(uint64_t id) const {
  if (id < kTextAddress) {
    return std::lower_bound(rules_.begin(), rules_.end(), id) - rules_.begin();
  }
  const auto stretch =
      std::partition_point(stretches_.begin(), stretches_.end(),
                           [&](const Stretch& s) { return s.end <= id; });
  return addresses_[stretch - stretches_.begin()] + (id - stretch->begin);
}

}  // namespace stemma
