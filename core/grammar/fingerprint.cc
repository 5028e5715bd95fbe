#include "core/grammar/fingerprint.h"

#include <random>

#include "core/base/status.h"

namespace stemma {
namespace {

using Wide = __uint128_t;
using Print = Fingerprints::Print;
using Residues = Fingerprints::Residues;

constexpr Wide kPrime = (Wide{1} << 127) - 1;

// What reading a rule and joining two prints costs, in bytes hashed.
constexpr int64_t kRuleCost = 64;

Wide Reduce(Wide x) {
  x = (x & kPrime) + (x >> 127);
  return x >= kPrime ? x - kPrime : x;
}

Wide Add(Wide a, Wide b) { return Reduce(a + b); }
Wide Subtract(Wide a, Wide b) { return Reduce(a + (kPrime - b)); }
uint64_t Low(Wide x) { return static_cast<uint64_t>(x); }
uint64_t High(Wide x) { return static_cast<uint64_t>(x >> 64); }

// x * 2^64, using 2^128 = 2.
Wide TimesWord(Wide x) {
  return Add(Reduce(Wide{Low(x)} << 64), Wide{High(x)} << 1);
}

Wide Multiply(Wide a, Wide b) {
  const Wide low = Wide{Low(a)} * Low(b);
  const Wide middle = Wide{Low(a)} * High(b) + Wide{High(a)} * Low(b);
  const Wide high = Wide{High(a)} * High(b);
  return Add(Add(Reduce(low), TimesWord(middle)), Reduce(high << 1));
}

Print Concatenate(const Print& left, const Print& right) {
  Print both;
  for (size_t k = 0; k < both.value.size(); ++k) {
    both.value[k] = Add(left.value[k], Multiply(left.shift[k], right.value[k]));
    both.shift[k] = Multiply(left.shift[k], right.shift[k]);
  }
  return both;
}

}  // namespace

Fingerprints::Fingerprints(Grammar* grammar)
    : grammar_(grammar), powers_(kMaxLeafBytes + 1, Residues{1, 1}) {
  std::random_device random;
  for (size_t k = 0; k < Residues().size(); ++k) {
    Wide point = 0;
    for (int part = 0; part < 4; ++part) point = point << 32 | random();
    point = Reduce(point);
    for (size_t i = 1; i < powers_.size(); ++i) {
      powers_[i][k] = Multiply(powers_[i - 1][k], point);
    }
  }
}

Print Fingerprints::OfBytes(std::string_view bytes) const {
  Print print{.shift = powers_[bytes.size()]};
  for (size_t k = 0; k < print.value.size(); ++k) {
    // A leaf is short enough for these sums to need no reduction on the way.
    Wide low = 0;
    Wide high = 0;
    for (size_t i = 0; i < bytes.size(); ++i) {
      const uint64_t byte = static_cast<uint8_t>(bytes[i]);
      low += Wide{Low(powers_[i][k])} * byte;
      high += Wide{High(powers_[i][k])} * byte;
    }
    print.value[k] = Add(low, TimesWord(high));
  }
  return print;
}

absl::StatusOr<bool> Fingerprints::Prepare(const Symbol& root,
                                           int64_t& budget) {
  if (root.empty() || prints_.contains(root)) return true;
  if (budget <= 0) return false;
  if (root.is_leaf()) {
    ASSIGN_OR_RETURN(const std::string_view text, grammar_->Text(root));
    prints_[root] = OfBytes(text);
    budget -= root.size.bytes;
    return true;
  }
  ASSIGN_OR_RETURN(const Children children, grammar_->Expand(root));
  for (const Symbol& child : {children.left, children.right}) {
    ASSIGN_OR_RETURN(const bool ready, Prepare(child, budget));
    if (!ready) return false;
  }
  const Print print =
      Concatenate(prints_.at(children.left), prints_.at(children.right));
  prints_[root] = print;
  budget -= kRuleCost;
  return true;
}

absl::StatusOr<Print> Fingerprints::Prefix(const Symbol& root, int64_t bytes) {
  Print print;
  if (bytes == 0) return print;
  Symbol symbol = root;
  while (!symbol.is_leaf()) {
    ASSIGN_OR_RETURN(const Children children, grammar_->Expand(symbol));
    if (bytes <= children.left.size.bytes) {
      symbol = children.left;
    } else {
      print = Concatenate(print, prints_.at(children.left));
      bytes -= children.left.size.bytes;
      symbol = children.right;
    }
  }
  ASSIGN_OR_RETURN(const std::string_view text, grammar_->Text(symbol));
  return Concatenate(print, OfBytes(text.substr(0, bytes)));
}

bool Fingerprints::SameText(const Print& a_begin, const Print& a_end,
                            const Print& b_begin, const Print& b_end) {
  for (size_t k = 0; k < a_begin.value.size(); ++k) {
    // Each difference is scaled by its own start; cross-multiply to cancel.
    const Wide a = Subtract(a_end.value[k], a_begin.value[k]);
    const Wide b = Subtract(b_end.value[k], b_begin.value[k]);
    if (Multiply(a, b_begin.shift[k]) != Multiply(b, a_begin.shift[k])) {
      return false;
    }
  }
  return true;
}

}  // namespace stemma
