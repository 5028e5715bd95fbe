#include "core/grammar/compare.h"

#include <algorithm>
#include <utility>

#include "core/base/bytes.h"
#include "core/base/status.h"
#include "core/grammar/read.h"

namespace stemma {
namespace {

// What one step of a walk costs, in bytes compared.
constexpr int64_t kStepCost = 256;

// Hashing a byte takes about as long as comparing this many.
constexpr int64_t kHashCost = 32;

// Setting fingerprints up takes about as long as this many long walks.
constexpr int64_t kSetUpCost = 32;

// Takes `bytes` off the near end of the nearest leaf. Only its address and
// byte count stay meaningful.
void Consume(std::vector<Symbol>& pending, int64_t bytes, bool backward) {
  Symbol& leaf = pending.back();
  if (!backward) leaf.id += bytes;
  leaf.size.bytes -= bytes;
  if (leaf.size.bytes == 0) pending.pop_back();
}

}  // namespace

absl::StatusOr<int64_t> Comparer::CommonPrefix(int64_t a_begin, int64_t b_begin,
                                               int64_t limit) {
  limit = std::min(
      {limit, roots_[0].size.bytes - a_begin, roots_[1].size.bytes - b_begin});
  return Answer({{a_begin, b_begin}, limit, /*backward=*/false});
}

absl::StatusOr<int64_t> Comparer::CommonSuffix(int64_t a_end, int64_t b_end,
                                               int64_t limit) {
  return Answer(
      {{a_end, b_end}, std::min({limit, a_end, b_end}), /*backward=*/true});
}

absl::StatusOr<int64_t> Comparer::Answer(const Query& query) {
  for (const int side : {0, 1}) {
    RETURN_IF_ERROR(CheckByteRange(roots_[side], 0, query.at[side]));
  }
  int64_t matched = 0;
  RETURN_IF_ERROR(Seek(query, matched));
  while (true) {
    ASSIGN_OR_RETURN(const bool done, Walk(query, patience_, matched));
    if (done) return matched;
    ASSIGN_OR_RETURN(const bool ready, PrepareFingerprints());
    if (ready) break;
  }
  ASSIGN_OR_RETURN(matched, Bisect(query, matched));
  RETURN_IF_ERROR(Seek(query, matched));
  RETURN_IF_ERROR(Walk(query, kMaxBytes, matched).status());
  return matched;
}

absl::Status Comparer::Seek(const Query& query, int64_t matched) {
  if (matched >= query.limit) return absl::OkStatus();
  for (const int side : {0, 1}) {
    Pending& pending = pending_[side];
    pending.assign(1, roots_[side]);
    const int64_t offset = query.Offset(side, matched);
    int64_t skip = query.backward ? roots_[side].size.bytes - offset : offset;
    while (skip > 0) {
      if (pending.back().size.bytes <= skip) {
        skip -= pending.back().size.bytes;
        pending.pop_back();
      } else if (pending.back().is_leaf()) {
        Consume(pending, std::exchange(skip, 0), query.backward);
      } else {
        RETURN_IF_ERROR(Descend(pending, query.backward));
      }
    }
  }
  return absl::OkStatus();
}

absl::Status Comparer::Descend(Pending& pending, bool backward) {
  ASSIGN_OR_RETURN(const Children children, grammar_->Expand(pending.back()));
  pending.back() = backward ? children.left : children.right;
  pending.push_back(backward ? children.right : children.left);
  return absl::OkStatus();
}

absl::StatusOr<bool> Comparer::Walk(const Query& query, int64_t budget,
                                    int64_t& matched) {
  for (; matched < query.limit; budget -= kStepCost) {
    if (budget <= 0) return false;
    const Symbol& a = pending_[0].back();
    const Symbol& b = pending_[1].back();
    if (a.is_leaf() && b.is_leaf()) {
      const int64_t bytes =
          std::min({a.size.bytes, b.size.bytes, query.limit - matched});
      ASSIGN_OR_RETURN(const int64_t equal,
                       EqualBytes(a, b, bytes, query.backward));
      matched += equal;
      if (equal < bytes) return true;
      budget -= bytes;
      for (Pending& pending : pending_) Consume(pending, bytes, query.backward);
    } else if (a == b) {
      matched = std::min(query.limit, matched + a.size.bytes);
      for (Pending& pending : pending_) pending.pop_back();
    } else {
      // Opening the larger symbol first lets the smaller be found equal to one
      // of its parts.
      const bool open_a =
          b.is_leaf() || (!a.is_leaf() && a.size.bytes >= b.size.bytes);
      RETURN_IF_ERROR(Descend(pending_[open_a ? 0 : 1], query.backward));
    }
  }
  return true;
}

absl::StatusOr<int64_t> Comparer::EqualBytes(const Symbol& a, const Symbol& b,
                                             int64_t bytes, bool backward) {
  const auto address = [&](const Symbol& leaf) {
    return leaf.id + (backward ? leaf.size.bytes - bytes : 0);
  };
  if (address(a) == address(b)) return bytes;
  ASSIGN_OR_RETURN(const std::string_view x, grammar_->Text(address(a), bytes));
  ASSIGN_OR_RETURN(const std::string_view y, grammar_->Text(address(b), bytes));
  return backward ? EqualBytesBefore(x.data() + bytes, y.data() + bytes, bytes)
                  : EqualBytesAfter(x.data(), y.data(), bytes);
}

absl::StatusOr<bool> Comparer::PrepareFingerprints() {
  if (++long_walks_ < kSetUpCost) return false;
  if (!fingerprints_) fingerprints_.emplace(grammar_);
  hashing_budget_ += patience_ / kHashCost + kStepCost;
  for (const Symbol& root : roots_) {
    ASSIGN_OR_RETURN(const bool ready,
                     fingerprints_->Prepare(root, hashing_budget_));
    if (!ready) return false;
  }
  return true;
}

absl::StatusOr<int64_t> Comparer::Bisect(const Query& query, int64_t matched) {
  using Prints = std::array<Fingerprints::Print, 2>;
  const auto prints_at = [&](int64_t length) -> absl::StatusOr<Prints> {
    Prints prints;
    for (const int side : {0, 1}) {
      ASSIGN_OR_RETURN(
          prints[side],
          fingerprints_->Prefix(roots_[side], query.Offset(side, length)));
    }
    return prints;
  };
  ASSIGN_OR_RETURN(const Prints start, prints_at(0));
  int64_t too_long = query.limit + 1;
  while (too_long - matched > grammar_->leaf_bytes()) {
    const int64_t length = matched + (too_long - matched) / 2;
    ASSIGN_OR_RETURN(const Prints end, prints_at(length));
    const Prints& low = query.backward ? end : start;
    const Prints& high = query.backward ? start : end;
    if (Fingerprints::SameText(low[0], high[0], low[1], high[1])) {
      matched = length;
    } else {
      too_long = length;
    }
  }
  return matched;
}

absl::StatusOr<bool> SameText(Grammar& grammar, const Symbol& a,
                              const Symbol& b) {
  if (a.size.bytes != b.size.bytes) return false;
  ASSIGN_OR_RETURN(const int64_t common,
                   Comparer(&grammar, a, b).CommonPrefix(0, 0));
  return common == a.size.bytes;
}

}  // namespace stemma
