#include <algorithm>

#include "absl/strings/str_split.h"
#include "core/base/status.h"
#include "versioning/metric/cost_table.h"

namespace stemma {
namespace {

using Words = std::vector<std::string>;

class MatrixReader {
 public:
  absl::Status Read(const Words& words, int64_t line) {
    if (letters_.empty()) return ReadHeader(words);
    const size_t row = std::find(letters_.begin(), letters_.end(), words[0]) -
                       letters_.begin();
    if (row == letters_.size()) {
      return kInvalid("\"%s\" is not in the row of column letters", words[0]);
    }
    if (seen_[row]) return kInvalid("\"%s\" has a second row", words[0]);
    seen_[row] = true;
    if (words.size() != letters_.size() + 1) {
      return kInvalid("the row of \"%s\" has %d scores, not %d", words[0],
                      words.size() - 1, letters_.size());
    }
    for (size_t column = 0; column < letters_.size(); ++column) {
      ASSIGN_OR_RETURN(const Decimal score, ParseDecimal(words[column + 1]));
      rules_.push_back({{CostField::Kind::kText, words[0]},
                        {CostField::Kind::kText, letters_[column]},
                        score,
                        line});
    }
    return absl::OkStatus();
  }

  absl::StatusOr<std::vector<CostRule>> Finish() {
    if (letters_.empty()) return kInvalid("there is no matrix in it");
    for (size_t row = 0; row < letters_.size(); ++row) {
      if (!seen_[row]) return kInvalid("\"%s\" has no row", letters_[row]);
    }
    return std::move(rules_);
  }

 private:
  absl::Status ReadHeader(const Words& words) {
    for (auto word = words.begin(); word != words.end(); ++word) {
      if (std::find(words.begin(), word, *word) != word) {
        return kInvalid("\"%s\" heads two columns", *word);
      }
    }
    letters_ = words;
    seen_.resize(words.size());
    return absl::OkStatus();
  }

  Words letters_;
  std::vector<bool> seen_;
  std::vector<CostRule> rules_;
};

}  // namespace

absl::StatusOr<std::vector<CostRule>> ParseScoreMatrix(std::string_view text) {
  MatrixReader reader;
  int64_t number = 0;
  for (const std::string_view line : SplitLines(text)) {
    ++number;
    const Words words = absl::StrSplit(
        std::string(line), absl::ByAnyChar(" \t,;\""), absl::SkipEmpty());
    if (words.empty() || words[0].starts_with('#')) continue;
    RETURN_IF_ERROR(WithContext(reader.Read(words, number),
                                absl::StrFormat("line %d", number)));
  }
  return reader.Finish();
}

}  // namespace stemma
