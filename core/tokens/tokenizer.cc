#include "core/tokens/tokenizer.h"

#include <unicode/brkiter.h>
#include <unicode/bytestream.h>
#include <unicode/casemap.h>
#include <unicode/normalizer2.h>
#include <unicode/uchar.h>
#include <unicode/utext.h>
#include <unicode/utf8.h>

#include <utility>

#include "absl/strings/ascii.h"
#include "core/base/status.h"
#include "core/base/utf8.h"
#include "core/model/letters.h"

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

}  // namespace

struct Tokenizer::Icu {
  UErrorCode error = U_ZERO_ERROR;
  const icu::Normalizer2* composed = nullptr;
  const icu::Normalizer2* decomposed = nullptr;
  std::unique_ptr<icu::BreakIterator> words;
  icu::LocalUTextPointer text;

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
    icu.words.reset(icu::BreakIterator::createWordInstance(
        icu::Locale::getRoot(), icu.error));
  }
  RETURN_IF_ERROR(icu.status());
  return tokenizer;
}

size_t Tokenizer::EndOfUnit(std::string_view text, size_t begin) const {
  if (reading_.ignore_eol && text.substr(begin).starts_with("\r\n")) {
    return begin + 2;
  }
  if (source_ == Unit::kByte) return begin + 1;
  size_t end = begin;
  TakeCharacter(text, end);
  while (reading_.ignore_form && end < text.size() && (text[end] & 0x80) != 0) {
    size_t next = end;
    if (icu_->composed->hasBoundaryBefore(TakeCharacter(text, next)) != 0) {
      break;
    }
    end = next;
  }
  return end;
}

size_t Tokenizer::EndOf(std::string_view text, size_t begin) {
  if (reading_.token == Reading::Token::kUnit) return EndOfUnit(text, begin);
  if (reading_.token == Reading::Token::kWord) return icu_->words->next();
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

absl::StatusOr<std::string> Tokenizer::Letters(
    std::string_view text, std::vector<ByteRange>* sources) {
  if (icu_->words != nullptr) {
    icu_->text.adoptInstead(utext_openUTF8(icu_->text.orphan(), text.data(),
                                           std::ssize(text), &icu_->error));
    icu_->words->setText(icu_->text.getAlias(), icu_->error);
    RETURN_IF_ERROR(icu_->status());
  }
  std::string letters;
  for (size_t begin = 0, end = 0; begin < text.size(); begin = end) {
    end = EndOf(text, begin);
    const std::string_view token = Fold(text.substr(begin, end - begin));
    int64_t count = 1;
    if (reading_.token == Reading::Token::kUnit) {
      letters += token;
      if (sources == nullptr) continue;
      count = source_ == Unit::kByte ? std::ssize(token) : CountChars(token);
    } else if (token.empty() && reading_.token == Reading::Token::kWord) {
      continue;
    } else {
      RETURN_IF_ERROR(AppendNumber(token, letters));
    }
    if (sources != nullptr) {
      sources->insert(sources->end(), count,
                      {static_cast<int64_t>(begin), static_cast<int64_t>(end)});
    }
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
