#include "storage/symbol_copier.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "core/base/status.h"

namespace stemma {
namespace {

bool NamesDraft(uint64_t id) { return Grammar::IsDraft({id}); }
bool NamesText(uint64_t id) { return id >= kTextAddress && !NamesDraft(id); }

}  // namespace

absl::Status SymbolCopier::Keep(const Symbol& root) {
  if (root.empty()) return absl::OkStatus();
  if (!NamesDraft(root.id)) RETURN_IF_ERROR(CheckStoredSymbol(root));
  if (root.is_leaf()) {
    leaves_.push_back({root.id, root.id + root.size.bytes});
    return absl::OkStatus();
  }
  if (!kept_.insert(root.id).second) return absl::OkStatus();
  ASSIGN_OR_RETURN(const Children children, grammar_.Expand(root));
  if (NamesDraft(root.id)) {
    drafts_[root.id] = {children.left.id, children.right.id,
                        children.left.size};
  }
  RETURN_IF_ERROR(Keep(children.left));
  return Keep(children.right);
}

absl::Status SymbolCopier::JoinLeaves(const EndFinder& forbidden) {
  std::vector<Stretch> leaves = std::exchange(leaves_, {});
  std::sort(leaves.begin(), leaves.end(),
            [](const Stretch& a, const Stretch& b) {
              return std::tie(a.begin, b.end) < std::tie(b.begin, a.end);
            });
  for (size_t first = 0, next = 0; first < leaves.size(); first = next) {
    Stretch whole = leaves[first];
    for (; next < leaves.size() && leaves[next].begin <= whole.end; ++next) {
      whole.end = std::max(whole.end, leaves[next].end);
    }
    if (forbidden) {
      RETURN_IF_ERROR(
          JoinAround({&leaves[first], next - first}, whole, forbidden));
    } else {
      stretches_.push_back(whole);
    }
  }
  return absl::OkStatus();
}

absl::Status SymbolCopier::JoinAround(absl::Span<const Stretch> leaves,
                                      const Stretch& whole,
                                      const EndFinder& forbidden) {
  ASSIGN_OR_RETURN(
      const std::string_view text,
      from_.ReadStretch(whole.begin,
                        static_cast<int64_t>(whole.end - whole.begin)));
  uint64_t limit = 0;  // The last stretch must end before this.
  for (const Stretch& leaf : leaves) {
    if (limit != 0 && leaf.end <= stretches_.back().end) continue;
    if (leaf.end < limit) {
      stretches_.back().end = leaf.end;
      continue;
    }
    stretches_.push_back(leaf);
    const size_t end = forbidden(text.substr(leaf.begin - whole.begin));
    limit = end == std::string_view::npos ? UINT64_MAX : leaf.begin + end;
  }
  return absl::OkStatus();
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

absl::Status SymbolCopier::Copy(const EndFinder& forbidden) {
  rules_.assign(kept_.begin(), kept_.end());
  kept_ = {};
  std::sort(rules_.begin(), rules_.end());
  RETURN_IF_ERROR(JoinLeaves(forbidden));
  for (const uint64_t id : rules_) {
    ASSIGN_OR_RETURN(Rule rule,
                     NamesDraft(id) ? drafts_[id] : from_.ReadRule(id));
    // Text is copied just before the rules that use it, since a page encodes
    // nearby addresses in the fewest bytes.
    for (uint64_t* child : {&rule.left_id, &rule.right_id}) {
      if (NamesText(*child)) RETURN_IF_ERROR(CopyTextThrough(*child));
      *child = Renamed(*child);
    }
    to_.AddRule(rule);
  }
  return CopyTextThrough(UINT64_MAX);
}

uint64_t SymbolCopier::Renamed(uint64_t id) const {
  if (!NamesText(id)) {
    return std::lower_bound(rules_.begin(), rules_.end(), id) - rules_.begin();
  }
  // Of the stretches that start early enough, the last reaches furthest.
  const auto stretch = std::prev(
      std::partition_point(stretches_.begin(), stretches_.end(),
                           [&](const Stretch& s) { return s.begin <= id; }));
  return addresses_[stretch - stretches_.begin()] + (id - stretch->begin);
}

}  // namespace stemma
