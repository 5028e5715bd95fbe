#include "core/grammar/replace.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/grammar/build.h"

namespace stemma {

Needle::Needle(std::string bytes)
    : bytes_(std::move(bytes)), borders_(bytes_.size() + 1) {
  int32_t border = 0;
  for (size_t i = 1; i < bytes_.size(); ++i) {
    while (border > 0 && bytes_[i] != bytes_[border]) border = borders_[border];
    if (bytes_[i] == bytes_[border]) ++border;
    borders_[i + 1] = border;
  }
}

size_t Needle::FindEnd(std::string_view piece, int32_t& matched) const {
  for (size_t at = 0; at < piece.size(); ++at) {
    if (matched == 0) at = piece.find(bytes_.front(), at);
    if (at == std::string_view::npos) break;
    while (matched > 0 && piece[at] != bytes_[matched]) {
      matched = borders_[matched];
    }
    if (piece[at] == bytes_[matched] && ++matched == std::ssize(bytes_)) {
      matched = 0;
      return at + 1;
    }
  }
  return std::string_view::npos;
}

absl::StatusOr<int64_t> Replacer::Count(const Symbol& root) {
  ASSIGN_OR_RETURN(const Findings findings, Scan(root, 0));
  return findings.count;
}

absl::StatusOr<Replacer::Findings> Replacer::Scan(const Symbol& symbol,
                                                  int32_t matched) {
  Findings findings{.matched = matched};
  const auto reach = [](int64_t bytes) {
    return static_cast<int32_t>(std::max<int64_t>(0, bytes));
  };
  if (symbol.empty()) return findings;
  if (symbol.is_leaf()) {
    ASSIGN_OR_RETURN(std::string_view text, grammar_.Text(symbol));
    for (size_t end = 0; (end = needle_.FindEnd(text, findings.matched)) !=
                         std::string_view::npos;
         text.remove_prefix(end)) {
      if (findings.count++ > 0) continue;
      findings.reach =
          reach(std::ssize(needle_.bytes()) - static_cast<int64_t>(end));
    }
    return findings;
  }
  const std::pair key(symbol.id, matched);
  if (const auto known = scanned_.find(key); known != scanned_.end()) {
    return known->second;
  }
  ASSIGN_OR_RETURN(const Children sides, grammar_.Expand(symbol));
  ASSIGN_OR_RETURN(const Findings left, Scan(sides.left, matched));
  ASSIGN_OR_RETURN(const Findings right, Scan(sides.right, left.matched));
  return scanned_[key] = {left.count + right.count,
                          left.count > 0
                              ? left.reach
                              : reach(right.reach - sides.left.size.bytes),
                          right.matched};
}

absl::StatusOr<Symbol> Replacer::Rewrite(const Symbol& symbol, int32_t matched,
                                         int64_t tail) {
  ASSIGN_OR_RETURN(const Findings findings, Scan(symbol, matched));
  if (findings.count == 0 && tail == 0) return symbol;
  const std::tuple key(symbol, matched, tail);
  if (const auto known = rewritten_.find(key); known != rewritten_.end()) {
    return known->second;
  }
  ASSIGN_OR_RETURN(const Symbol result,
                   symbol.is_leaf() ? RewriteLeaf(symbol, matched, tail)
                                    : RewriteRule(symbol, matched, tail));
  return rewritten_[key] = result;
}

absl::StatusOr<Symbol> Replacer::RewriteRule(const Symbol& rule,
                                             int32_t matched, int64_t tail) {
  ASSIGN_OR_RETURN(const Children sides, grammar_.Expand(rule));
  ASSIGN_OR_RETURN(const Findings first, Scan(sides.left, matched));
  ASSIGN_OR_RETURN(const Findings second, Scan(sides.right, first.matched));
  const int64_t right_tail = std::min(tail, sides.right.size.bytes);
  const int64_t left_tail =
      std::min(sides.left.size.bytes,
               second.count > 0 ? second.reach : tail - right_tail);
  ASSIGN_OR_RETURN(const Symbol left, Rewrite(sides.left, matched, left_tail));
  ASSIGN_OR_RETURN(const Symbol right,
                   Rewrite(sides.right, first.matched, right_tail));
  return Merge(grammar_, left, right);
}

absl::StatusOr<Symbol> Replacer::RewriteLeaf(const Symbol& leaf,
                                             int32_t matched, int64_t tail) {
  ASSIGN_OR_RETURN(const std::string_view stored, grammar_.Text(leaf));
  const std::string text(stored);  // The hook may add text, which ends a view.
  std::vector<Replacement> replacements;
  for (int64_t end = 0;;) {
    const size_t step =
        needle_.FindEnd(std::string_view(text).substr(end), matched);
    if (step == std::string_view::npos) break;
    end += static_cast<int64_t>(step);
    ASSIGN_OR_RETURN(const Symbol with, hooks_.replacement(leaf.id + end - 1));
    replacements.push_back(
        {std::max<int64_t>(0, end - std::ssize(needle_.bytes())), end, with});
  }
  if (tail > 0) {
    replacements.push_back({leaf.size.bytes - tail, leaf.size.bytes, {}});
  }
  for (const Replacement& cut : replacements) {
    if (hooks_.cut) hooks_.cut(leaf.id + cut.begin, cut.end - cut.begin);
  }
  return Splice(grammar_, leaf, replacements);
}

}  // namespace stemma
