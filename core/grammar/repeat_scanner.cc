#include "core/grammar/repeat_scanner.h"

#include <algorithm>

#include "core/base/bytes.h"
#include "core/base/status.h"

namespace stemma {

RepeatScanner::RepeatScanner(Grammar* grammar, std::string_view word,
                             bool backward)
    : grammar_(grammar),
      period_(std::ssize(word)),
      backward_(backward),
      repeated_(word) {
  while (std::ssize(repeated_) < period_ + kMaxLeafBytes) {
    repeated_ += repeated_;
  }
}

absl::StatusOr<int64_t> RepeatScanner::Scan(const Symbol& root, int64_t offset,
                                            int64_t phase, int64_t limit) {
  const int64_t skip = backward_ ? root.size.bytes - offset : offset;
  limit = std::min(limit, root.size.bytes - skip);
  if (limit <= 0) return 0;
  return Walk(root, skip, phase, limit);
}

absl::StatusOr<int64_t> RepeatScanner::Walk(const Symbol& symbol, int64_t skip,
                                            int64_t phase, int64_t limit) {
  const int64_t bytes = symbol.size.bytes;
  if (repeats_at_phase_.contains(
          {symbol, (phase + period_ - skip % period_) % period_})) {
    return std::min(bytes - skip, limit);
  }
  ASSIGN_OR_RETURN(const int64_t matched,
                   symbol.is_leaf() ? WalkLeaf(symbol, skip, phase, limit)
                                    : WalkRule(symbol, skip, phase, limit));
  if (matched == bytes) repeats_at_phase_.insert({symbol, phase});
  return matched;
}

absl::StatusOr<int64_t> RepeatScanner::WalkLeaf(const Symbol& leaf,
                                                int64_t skip, int64_t phase,
                                                int64_t limit) {
  ASSIGN_OR_RETURN(const std::string_view text, grammar_->Text(leaf));
  limit = std::min({limit, leaf.size.bytes - skip, kMaxLeafBytes});
  if (!backward_) {
    return EqualBytesAfter(text.data() + skip, repeated_.data() + phase, limit);
  }
  return EqualBytesBefore(text.data() + text.size() - skip,
                          repeated_.data() + repeated_.size() - phase, limit);
}

absl::StatusOr<int64_t> RepeatScanner::WalkRule(const Symbol& rule,
                                                int64_t skip, int64_t phase,
                                                int64_t limit) {
  ASSIGN_OR_RETURN(const Children children, grammar_->Expand(rule));
  const Symbol& first = backward_ ? children.right : children.left;
  const Symbol& second = backward_ ? children.left : children.right;
  if (skip >= first.size.bytes) {
    return Walk(second, skip - first.size.bytes, phase, limit);
  }
  ASSIGN_OR_RETURN(const int64_t matched, Walk(first, skip, phase, limit));
  if (matched == limit || matched < first.size.bytes - skip) return matched;
  ASSIGN_OR_RETURN(
      const int64_t more,
      Walk(second, 0, (phase + matched) % period_, limit - matched));
  return matched + more;
}

}  // namespace stemma
