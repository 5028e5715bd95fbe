// Pieces of two texts as words. White space is no word: gap number i, which may
// be empty, lies before word number i. Each piece ends with a wall, which is a
// word of no text that no change takes in.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "core/model/letters.h"
#include "core/tokens/tokenizer.h"
#include "core/tokens/word_breaker.h"
#include "core/tokens/word_scanner.h"

namespace stemma {

// Text is weighed by how much it says. A word weighs this much, a Chinese
// character half of it, and a Thai letter or a comma a quarter.
inline constexpr int64_t kWordWeight = 4;

struct WordGap {
  enum class Width : uint8_t { kNothing, kSpace, kLine, kParagraph };

  uint32_t begin = 0;  // In its piece.
  uint32_t end = 0;
  Width width = Width::kNothing;
  bool plain : 1 = false;  // It is empty, or one ASCII space.
  bool first : 1 = false;  // It begins the text,
  bool last : 1 = false;   // or ends it.
  // A line break that wrapping did not make, as before an item of a list.
  bool hard : 1 = false;
  bool stop : 1 = false;  // A sentence ends here, or something larger.
  bool cell : 1 = false;  // It has a tab within a line, or is beside a "|".
  bool wraps_unspaced : 1 = false;  // A line may break here with no space.

  bool breaks_line() const { return width >= Width::kLine || first || last; }
  bool breaks_paragraph() const {
    return width == Width::kParagraph || hard || first || last;
  }
};

// Words [begin, end) of one text.
struct WordSpan {
  int64_t begin = 0;
  int64_t end = 0;
};

// Side 0 is the old text, and side 1 the new.
inline WordSpan SpanOf(const Box& box, size_t side) {
  return side == 0 ? WordSpan{box.begin.from, box.end.from}
                   : WordSpan{box.begin.to, box.end.to};
}

class WordList {
 public:
  int64_t size() const { return std::ssize(gaps_); }
  const WordGap& gap(int64_t index) const { return gaps_[index]; }
  WordKind kind(int64_t word) const { return kinds_[word]; }
  // A wall outweighs any sentence.
  int64_t Weight(const WordSpan& span) const {
    return weights_[span.end] - weights_[span.begin];
  }

  // These take O(log p) time, for p pieces. Positions are in the whole text.
  ByteRange GapBytes(int64_t index) const;
  std::string_view GapText(int64_t index) const;
  // From the first word to the last. Requires: a word, and no wall.
  ByteRange Bytes(const WordSpan& span) const {
    return {GapBytes(span.begin).end, GapBytes(span.end).begin};
  }
  std::string_view Text(const WordSpan& span) const;
  // The gap that holds a position of a piece, which is not inside a word.
  int64_t GapAt(size_t piece, int64_t position) const;

 private:
  friend class WordPair;

  struct Piece {
    std::string text;
    int64_t position = 0;
  };

  size_t PieceOf(int64_t gap) const;

  std::deque<Piece> pieces_;
  std::vector<int64_t> first_gaps_;  // Of each piece.
  std::vector<WordGap> gaps_;
  std::vector<WordKind> kinds_;
  std::vector<int64_t> weights_ = {0};  // Of the words before each gap.
};

// Not thread-safe.
class WordPair {
 public:
  // Words are equal if `folder` reads them alike. It may be null, and otherwise
  // must outlive this.
  explicit WordPair(Tokenizer* folder) : folder_(folder) {}

  // Adds whole lines that stand at `position` in a text of `length` bytes.
  // Requires: under 4 GiB. Errors: the folder's. Cost: linear.
  absl::Status Add(size_t side, std::string text, int64_t position,
                   int64_t length);

  const WordList& side(size_t side) const { return sides_[side]; }
  const WordList& from() const { return sides_[0]; }
  const WordList& to() const { return sides_[1]; }
  const Letters& letters() const { return letters_; }

  // The weights of the two sides of a box.
  Cell Weights(const Box& box) const {
    return {from().Weight(SpanOf(box, 0)), to().Weight(SpanOf(box, 1))};
  }
  int64_t Heavier(const Box& box) const {
    const Cell weights = Weights(box);
    return std::max(weights.from, weights.to);
  }
  int64_t Lighter(const Box& box) const {
    const Cell weights = Weights(box);
    return std::min(weights.from, weights.to);
  }
  // Whether both texts end a sentence there, or a line.
  bool BothStop(const Cell& gaps) const {
    return from().gap(gaps.from).stop && to().gap(gaps.to).stop;
  }
  bool BothBreakLine(const Cell& gaps) const {
    return from().gap(gaps.from).breaks_line() &&
           to().gap(gaps.to).breaks_line();
  }

  // Whether either gap is inside a word of a script such as Chinese, by ICU's
  // dictionaries. Errors: those of WordBreaker.
  absl::StatusOr<bool> SplitsWord(const Cell& gaps);

 private:
  enum class Seam : uint8_t { kUnknown, kInsideWord, kBetweenWords };

  absl::StatusOr<uint32_t> Number(std::string_view word);
  absl::Status FindSeams(size_t side, int64_t gap);

  Tokenizer* folder_;
  std::array<WordList, 2> sides_;
  Letters letters_{.alphabet = 1};  // A wall is 0.
  absl::flat_hash_map<std::string_view, uint32_t> numbers_;
  absl::flat_hash_map<std::string, uint32_t> folded_numbers_;
  std::unique_ptr<WordBreaker> dictionary_;
  std::array<std::vector<Seam>, 2> seams_;
};

}  // namespace stemma
