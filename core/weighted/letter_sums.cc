#include "core/weighted/letter_sums.h"

#include "core/base/status.h"
#include "core/base/utf8.h"
#include "core/grammar/read.h"
#include "core/model/letters.h"

namespace stemma {

absl::StatusOr<LetterTotals> LetterSums::Of(const Symbol& symbol) {
  if (weights_->kinds() > 1 && !symbol.empty()) return Inside(symbol);
  const WeightTable::Kind& kind = weights_->kind(0);
  const int64_t length = symbol.size.In(unit_);
  return LetterTotals{length * kind.insertion, length * kind.deletion,
                      length * kind.potential};
}

void LetterSums::Add(std::string_view text, LetterTotals& totals) const {
  std::vector<uint32_t> letters;
  AppendLetters(unit_ == Unit::kChar ? WholeCharacters(text) : text, unit_,
                letters);
  for (const uint32_t letter : letters) {
    const uint16_t kind = weights_->KindOf(letter);
    totals.insertion += weights_->kind(kind).insertion;
    totals.deletion += weights_->kind(kind).deletion;
    totals.potential += weights_->kind(kind).potential;
    if (kind == 0 && weights_->closed() && !totals.missing) {
      totals.missing = letter;
    }
  }
}

absl::Status LetterSums::AddSplitCharacter(const Symbol& symbol, int64_t seam,
                                           LetterTotals& totals) {
  if (symbol.size.In(unit_) == symbol.size.bytes) return absl::OkStatus();
  const int64_t begin = std::max<int64_t>(0, seam - 3);
  ASSIGN_OR_RETURN(
      const std::string around,
      Extract(*grammar_, symbol, begin, std::min(symbol.size.bytes, seam + 3)));
  const int64_t first = CharStartAtOrBefore(around, seam - begin);
  Add(around.substr(first, CharStartAtOrAfter(around, seam - begin) - first),
      totals);
  return absl::OkStatus();
}

absl::StatusOr<LetterTotals> LetterSums::Inside(const Symbol& symbol) {
  if (const auto found = known_.find(symbol); found != known_.end()) {
    return found->second;
  }
  LetterTotals totals;
  if (symbol.is_leaf()) {
    ASSIGN_OR_RETURN(const std::string_view text, grammar_->Text(symbol));
    Add(text, totals);
  } else {
    ASSIGN_OR_RETURN(const Children children, grammar_->Expand(symbol));
    ASSIGN_OR_RETURN(totals, Inside(children.left));
    RETURN_IF_ERROR(
        AddSplitCharacter(symbol, children.left.size.bytes, totals));
    ASSIGN_OR_RETURN(const LetterTotals right, Inside(children.right));
    totals = {totals.insertion + right.insertion,
              totals.deletion + right.deletion,
              totals.potential + right.potential,
              totals.missing ? totals.missing : right.missing};
  }
  return known_[symbol] = totals;
}

}  // namespace stemma
