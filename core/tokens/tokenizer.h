#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "core/grammar/read.h"

namespace stemma {

class WordBreaker;

// What a comparison takes as one letter, and what it overlooks.
struct Reading {
  enum class Token {
    kUnit,  // A character, or a byte.
    kWord,  // What lies between two Unicode word boundaries, spaces too.
    kLine,  // With its line end.
  };

  Token token = Token::kUnit;
  bool ignore_eol = false;    // CRLF and CR are LF.
  bool ignore_case = false;   // Full case folding.
  bool ignore_space = false;  // White space is left out, line ends too.
  bool ignore_form = false;   // NFC.
  // Unless set, a lone CR ends a line if line ends are ignored.
  bool only_lf_ends_lines = false;
  // Each letter of a script whose lines may break anywhere, such as Chinese or
  // Thai, is a word. Rewrapping then changes no word.
  bool split_unspaced_words = false;

  bool ignores() const {
    return ignore_eol || ignore_case || ignore_space || ignore_form;
  }
  bool plain() const { return token == Token::kUnit && !ignores(); }
};

// Whether `text` has only characters of Unicode's White_Space.
bool IsWhiteSpace(std::string_view text);

// Rewrites text so that each token is one letter. Words and lines are numbered
// as they come, and a number is written as a character: by words and ignoring
// case, "To be, to" is the letters 1 2 3 4 2 1.
//
// What is ignored is taken out before words are found, so equivalent texts have
// the same words. Lines can be read one by one, unless ContinuesLine says
// otherwise. Not thread-safe.
class Tokenizer {
 public:
  // As many as there are characters, but for NUL.
  static constexpr size_t kMaxDistinct = 0x110000 - 0x800 - 1;

  // Under Unit::kByte, only ASCII has case or is space.
  // Errors: InvalidArgument for words or forms of bytes.
  static absl::StatusOr<std::unique_ptr<Tokenizer>> Make(const Reading& reading,
                                                         Unit source);
  ~Tokenizer();

  // What the letters count as.
  Unit unit() const {
    return reading_.token == Reading::Token::kUnit ? source_ : Unit::kChar;
  }

  // The letters of `text`. `sources`, if set, receives the bytes that each came
  // from; letters that come from one character share them.
  // Errors: ResourceExhausted beyond kMaxDistinct tokens.
  absl::StatusOr<std::string> Letters(std::string_view text,
                                      std::vector<ByteRange>* sources);

  // Whether a combining sequence goes on past white space.
  bool combines_across_space() const {
    return reading_.token == Reading::Token::kUnit && reading_.ignore_form &&
           reading_.ignore_space;
  }

  // Whether `text` begins with a mark that combines with the last letter of the
  // line before it, as happens when both space and form are ignored.
  bool ContinuesLine(std::string_view text) const;

  // The letter of one token, given without a line end; nothing if it is
  // overlooked. Errors: InvalidArgument if it is several.
  absl::StatusOr<std::optional<uint32_t>> LetterOf(std::string_view token);

  // Above the letter of every word or line so far.
  uint32_t alphabet() const;
  // Numbers them from the start again.
  void Forget() { numbers_.clear(); }

  // The token that a letter stands for. Cost: linear in the distinct tokens.
  std::string TokenOf(uint32_t letter) const;

 private:
  struct Icu;

  Tokenizer(const Reading& reading, Unit source);

  // The end of the line, or of the character or combining sequence, that starts
  // at `begin`.
  size_t EndOfLine(std::string_view text, size_t begin) const;
  size_t EndOfUnit(std::string_view text, size_t begin) const;
  absl::StatusOr<std::string> Units(std::string_view text,
                                    std::vector<ByteRange>* sources);
  absl::StatusOr<std::string> Words(std::string_view text,
                                    std::vector<ByteRange>* sources);
  absl::StatusOr<std::string> Lines(std::string_view text,
                                    std::vector<ByteRange>* sources);
  // The token without what is ignored. The result lasts until the next call.
  std::string_view Fold(std::string_view token);
  void FoldBeyondAscii();
  absl::Status AppendNumber(std::string_view token, std::string& letters);

  Reading reading_;
  Unit source_;
  std::unique_ptr<Icu> icu_;
  std::unique_ptr<WordBreaker> words_;
  std::string folded_;
  absl::flat_hash_map<std::string, uint32_t> numbers_;
};

}  // namespace stemma
