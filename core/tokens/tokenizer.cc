#include "core/tokens/tokenizer.h"

#include <unicode/bytestream.h>
#include <unicode/casemap.h>
#include <unicode/normalizer2.h>
#include <unicode/uchar.h>
#include <unicode/utf8.h>

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "core/base/status.h"
#include "core/base/utf8.h"
#include "core/model/letters.h"
#include "core/tokens/word_breaker.h"

namespace stemma {
namespace {

// The character at `at`, which moves past it.
UChar32 TakeCharacter(std::string_view text, size_t& at) {
  UChar32 character = 0;
  const auto* bytes = reinterpret_cast<const uint8_t*>(text.data());
  U8_NEXT_OR_FFFD(bytes, at, text.size(), character);
  return character;
}

icu::StringPiece AsIcu(const std::string& text) {
  return {text.data(), static_cast<int32_t>(text.size())};
}

size_t SkipWhiteSpace(std::string_view text, size_t at) {
  for (size_t next = at; at < text.size(); at = next) {
    if (u_isUWhiteSpace(TakeCharacter(text, next)) == 0) break;
  }
  return at;
}

ByteRange RangeOf(size_t begin, size_t end) {
  return {static_cast<int64_t>(begin), static_cast<int64_t>(end)};
}

// Text without what is ignored, and the way back to its source.
class FoldedText {
 public:
  // Adds what the next bytes of the source read as.
  void Append(const ByteRange& source, std::string_view folded) {
    const int64_t size = std::ssize(folded);
    if (size != source.end - source.begin ||
        (size > 1 && CountChars(folded) > 1)) {
      shifts_.push_back(
          {{std::ssize(text_), std::ssize(text_) + size}, source});
    }
    text_ += folded;
  }

  const std::string& text() const { return text_; }

  // The source of some of the text, widened to whole combining sequences.
  ByteRange SourceOf(const ByteRange& range) const {
    return {SourceOfByte(range.begin).begin, SourceOfByte(range.end - 1).end};
  }

 private:
  // Outside these, the text and its source go byte for byte.
  struct Shift {
    ByteRange folded;
    ByteRange source;
  };

  ByteRange SourceOfByte(int64_t at) const {
    auto shift = std::partition_point(
        shifts_.begin(), shifts_.end(),
        [&](const Shift& other) { return other.folded.begin <= at; });
    if (shift == shifts_.begin()) return {at, at + 1};
    if (at < (--shift)->folded.end) return shift->source;
    at += shift->source.end - shift->folded.end;
    return {at, at + 1};
  }

  std::string text_;
  std::vector<Shift> shifts_;
};

}  // namespace

bool IsWhiteSpace(std::string_view text) {
  return SkipWhiteSpace(text, 0) == text.size();
}

struct Tokenizer::Icu {
  UErrorCode error = U_ZERO_ERROR;
  const icu::Normalizer2* composed = nullptr;
  const icu::Normalizer2* decomposed = nullptr;

  absl::Status status() const {
    return U_SUCCESS(error) != 0
               ? absl::OkStatus()
               : kInternal("Unicode support failed: %s", u_errorName(error));
  }
};

Tokenizer::Tokenizer(const Reading& reading, Unit source)
    : reading_(reading), source_(source), icu_(std::make_unique<Icu>()) {}

Tokenizer::~Tokenizer() = default;

absl::StatusOr<std::unique_ptr<Tokenizer>> Tokenizer::Make(
    const Reading& reading, Unit source) {
  const bool words = reading.token == Reading::Token::kWord;
  if (source == Unit::kByte && (words || reading.ignore_form)) {
    return kInvalid("bytes are compared here, and they have no %s",
                    words ? "words" : "Unicode form");
  }
  std::unique_ptr<Tokenizer> tokenizer(new Tokenizer(reading, source));
  Icu& icu = *tokenizer->icu_;
  if (reading.ignore_form) {
    icu.composed = icu::Normalizer2::getNFCInstance(icu.error);
    icu.decomposed = icu::Normalizer2::getNFDInstance(icu.error);
  }
  if (words) {
    ASSIGN_OR_RETURN(tokenizer->words_,
                     WordBreaker::Make(reading.split_unspaced_words));
  }
  RETURN_IF_ERROR(icu.status());
  return tokenizer;
}

bool Tokenizer::ContinuesLine(std::string_view text) const {
  if (!combines_across_space()) return false;
  size_t at = SkipWhiteSpace(text, 0);
  return at < text.size() &&
         icu_->composed->hasBoundaryBefore(TakeCharacter(text, at)) == 0;
}

size_t Tokenizer::EndOfUnit(std::string_view text, size_t begin) const {
  if (reading_.ignore_eol && text.substr(begin).starts_with("\r\n")) {
    return begin + 2;
  }
  if (source_ == Unit::kByte) return begin + 1;
  size_t end = begin;
  const UChar32 first = TakeCharacter(text, end);
  if (!reading_.ignore_form || u_isUWhiteSpace(first) != 0) return end;
  while (true) {
    size_t next = combines_across_space() ? SkipWhiteSpace(text, end) : end;
    if (next == text.size() || (text[next] & 0x80) == 0 ||
        icu_->composed->hasBoundaryBefore(TakeCharacter(text, next)) != 0) {
      return end;
    }
    end = next;
  }
}

size_t Tokenizer::EndOfLine(std::string_view text, size_t begin) const {
  const size_t end = reading_.ignore_eol && !reading_.only_lf_ends_lines
                         ? text.find_first_of("\r\n", begin)
                         : text.find('\n', begin);
  if (end == std::string_view::npos) return text.size();
  return end + (text.substr(end).starts_with("\r\n") ? 2 : 1);
}

void Tokenizer::FoldBeyondAscii() {
  const auto rewrite = [&](auto step) {
    const std::string before = std::exchange(folded_, {});
    icu::StringByteSink<std::string> sink(&folded_);
    step(AsIcu(before), sink);
  };
  const auto normalize = [&](const icu::Normalizer2* form) {
    rewrite([&](icu::StringPiece text, icu::ByteSink& sink) {
      form->normalizeUTF8(0, text, sink, nullptr, icu_->error);
    });
  };
  if (reading_.ignore_case) {
    // Folding does not keep equivalent forms equivalent unless they are apart.
    if (reading_.ignore_form) normalize(icu_->decomposed);
    rewrite([&](icu::StringPiece text, icu::ByteSink& sink) {
      icu::CaseMap::utf8Fold(0, text, sink, nullptr, icu_->error);
    });
  }
  if (reading_.ignore_form) normalize(icu_->composed);
}

std::string_view Tokenizer::Fold(std::string_view token) {
  if (!reading_.ignores()) return token;
  folded_.clear();
  bool ascii = true;
  for (size_t at = 0; at < token.size();) {
    char byte = token[at];
    if ((byte & 0x80) != 0 && source_ == Unit::kChar) {
      const size_t begin = at;
      if (u_isUWhiteSpace(TakeCharacter(token, at)) == 0 ||
          !reading_.ignore_space) {
        folded_ += token.substr(begin, at - begin);
      }
      ascii = false;
      continue;
    }
    ++at;
    if (reading_.ignore_space && absl::ascii_isspace(byte)) continue;
    if (reading_.ignore_eol && byte == '\r') {
      if (token.substr(at).starts_with('\n')) continue;
      byte = '\n';
    }
    folded_ += reading_.ignore_case ? absl::ascii_tolower(byte) : byte;
  }
  if (!ascii) FoldBeyondAscii();
  // A last line that lacks its end is not one that others can follow.
  if (reading_.token == Reading::Token::kLine && reading_.ignore_space &&
      (token.ends_with('\n') ||
       (reading_.ignore_eol && token.ends_with('\r')))) {
    folded_ += '\n';
  }
  return folded_;
}

uint32_t Tokenizer::alphabet() const {
  // Surrogates are not characters.
  const auto next = static_cast<uint32_t>(numbers_.size() + 1);
  return next < 0xD800 ? next : next + 0x800;
}

absl::Status Tokenizer::AppendNumber(std::string_view token,
                                     std::string& letters) {
  auto found = numbers_.find(absl::string_view(token.data(), token.size()));
  if (found == numbers_.end()) {
    if (numbers_.size() == kMaxDistinct) {
      return kTooLarge(
          "the texts have over %d different %s, which is the limit",
          kMaxDistinct,
          reading_.token == Reading::Token::kWord ? "words" : "lines");
    }
    found = numbers_.emplace(token, alphabet()).first;
  }
  AppendUtf8(found->second, letters);
  return absl::OkStatus();
}

absl::StatusOr<std::string> Tokenizer::Units(std::string_view text,
                                             std::vector<ByteRange>* sources) {
  std::string letters;
  for (size_t begin = 0, end = 0; begin < text.size(); begin = end) {
    end = EndOfUnit(text, begin);
    const std::string_view token = Fold(text.substr(begin, end - begin));
    letters += token;
    if (sources == nullptr) continue;
    sources->insert(
        sources->end(),
        source_ == Unit::kByte ? std::ssize(token) : CountChars(token),
        RangeOf(begin, end));
  }
  return letters;
}

absl::StatusOr<std::string> Tokenizer::Words(std::string_view text,
                                             std::vector<ByteRange>* sources) {
  // Ignored white space still parts words. This joins nothing on either side.
  constexpr std::string_view kParting = "\n";
  FoldedText folded;
  if (reading_.ignores()) {
    for (size_t begin = 0, end = 0; begin < text.size(); begin = end) {
      end = EndOfUnit(text, begin);
      const std::string_view unit = Fold(text.substr(begin, end - begin));
      folded.Append(RangeOf(begin, end), unit.empty() ? kParting : unit);
    }
    text = folded.text();
  }
  RETURN_IF_ERROR(words_->Start(text));
  std::string letters;
  for (size_t begin = 0, end = 0; begin < text.size(); begin = end) {
    end = words_->Next();
    const std::string_view word = text.substr(begin, end - begin);
    if (reading_.ignore_space && word == kParting) continue;
    RETURN_IF_ERROR(AppendNumber(word, letters));
    if (sources == nullptr) continue;
    sources->push_back(folded.SourceOf(RangeOf(begin, end)));
  }
  return letters;
}

absl::StatusOr<std::string> Tokenizer::Lines(std::string_view text,
                                             std::vector<ByteRange>* sources) {
  std::string letters;
  for (size_t begin = 0, end = 0; begin < text.size(); begin = end) {
    end = EndOfLine(text, begin);
    const std::string_view line = Fold(text.substr(begin, end - begin));
    // Ignored space after the last line end is no line, except to a diff.
    if (line.empty() && !reading_.only_lf_ends_lines) continue;
    RETURN_IF_ERROR(AppendNumber(line, letters));
    if (sources != nullptr) sources->push_back(RangeOf(begin, end));
  }
  return letters;
}

absl::StatusOr<std::string> Tokenizer::Letters(
    std::string_view text, std::vector<ByteRange>* sources) {
  absl::StatusOr<std::string> letters;
  switch (reading_.token) {
    case Reading::Token::kUnit:
      letters = Units(text, sources);
      break;
    case Reading::Token::kWord:
      letters = Words(text, sources);
      break;
    case Reading::Token::kLine:
      letters = Lines(text, sources);
  }
  RETURN_IF_ERROR(icu_->status());
  return letters;
}

absl::StatusOr<std::optional<uint32_t>> Tokenizer::LetterOf(
    std::string_view token) {
  const bool line = reading_.token == Reading::Token::kLine;
  ASSIGN_OR_RETURN(const std::string text,
                   Letters(std::string(token) + (line ? "\n" : ""), nullptr));
  std::vector<uint32_t> letters;
  AppendLetters(text, unit(), letters);
  if (letters.size() <= 1) {
    return letters.empty() ? std::nullopt : std::optional(letters[0]);
  }
  const char* noun = source_ == Unit::kByte ? "bytes" : "characters";
  if (reading_.token != Reading::Token::kUnit) noun = line ? "lines" : "words";
  return kInvalid("\"%s\" is %d %s, not one", token, letters.size(), noun);
}

std::string Tokenizer::TokenOf(uint32_t letter) const {
  for (const auto& [token, number] : numbers_) {
    if (number == letter) return token;
  }
  std::string token;
  AppendUtf8(letter, token);
  return token;
}

}  // namespace stemma
