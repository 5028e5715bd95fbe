#include "core/grammar/grammar.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/base/utf8.h"

namespace stemma {
namespace {

constexpr uint64_t kNotStored = ~uint64_t{0};

bool Within(int64_t part, int64_t whole) { return part >= 0 && part <= whole; }

bool Fits(const Extent& left, const Extent& whole) {
  return Within(left.bytes, whole.bytes) && Within(left.chars, whole.chars) &&
         Within(left.newlines, whole.newlines) &&
         Within(left.leaves, whole.leaves) &&
         Balanced(left.leaves, whole.leaves - left.leaves);
}

}  // namespace

Extent MeasureLeaf(std::string_view text) {
  return {std::ssize(text), CountChars(text), CountNewlines(text), 1};
}

absl::StatusOr<Children> Grammar::Expand(const Symbol& symbol) {
  Rule rule;
  if (symbol.id >= first_draft_) {
    rule = drafts_[symbol.id - first_draft_];
  } else if (symbol.id >= kFirstDraftId) {
    return kInternal("a draft rule was used after it was dropped");
  } else {
    ASSIGN_OR_RETURN(rule, store_->ReadRule(symbol.id));
    ++rules_read_;
  }
  if (!Fits(rule.left_size, symbol.size)) {
    return kDamaged("the store is damaged: rule %d has impossible sizes",
                    symbol.id);
  }
  return Children{{rule.left_id, rule.left_size},
                  {rule.right_id, symbol.size - rule.left_size}};
}

Symbol Grammar::Pair(const Symbol& left, const Symbol& right) {
  drafts_.push_back({left.id, right.id, left.size});
  return {first_draft_ + drafts_.size() - 1, left.size + right.size};
}

Symbol Grammar::Spell(std::string_view text) {
  if (text.empty()) return {};
  if (std::ssize(text) <= leaf_bytes_) {
    return {store_->AddText(text), MeasureLeaf(text)};
  }
  std::vector<Symbol> leaves;
  while (!text.empty()) {
    int64_t length =
        CharStartAtOrBefore(text, std::min(leaf_bytes_, std::ssize(text)));
    if (length == 0) length = CharStartAtOrAfter(text, 1);
    const std::string_view chunk = text.substr(0, length);
    leaves.push_back({store_->AddText(chunk), MeasureLeaf(chunk)});
    text.remove_prefix(length);
  }
  return PairAll(leaves);
}

Symbol Grammar::PairAll(absl::Span<const Symbol> leaves) {
  if (leaves.size() == 1) return leaves.front();
  const Symbol left = PairAll(leaves.first(leaves.size() / 2));
  return Pair(left, PairAll(leaves.subspan(leaves.size() / 2)));
}

Symbol Grammar::Persist(const Symbol& root) {
  std::vector<uint64_t> lasting_ids(drafts_.size(), kNotStored);
  const Symbol lasting{PersistRule(root.id, lasting_ids), root.size};
  first_draft_ += drafts_.size();
  drafts_.clear();
  return lasting;
}

uint64_t Grammar::PersistRule(uint64_t id, std::vector<uint64_t>& lasting_ids) {
  if (id < first_draft_) return id;
  const uint64_t index = id - first_draft_;
  if (lasting_ids[index] == kNotStored) {
    Rule rule = drafts_[index];
    rule.left_id = PersistRule(rule.left_id, lasting_ids);
    rule.right_id = PersistRule(rule.right_id, lasting_ids);
    lasting_ids[index] = store_->AddRule(rule);
  }
  return lasting_ids[index];
}

}  // namespace stemma
