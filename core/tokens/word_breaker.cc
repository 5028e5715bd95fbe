#include "core/tokens/word_breaker.h"

#include <unicode/brkiter.h>
#include <unicode/uchar.h>
#include <unicode/utext.h>
#include <unicode/utf8.h>

#include "core/base/status.h"

namespace stemma {
namespace {

// Whether a line may break beside this letter, with no space there.
bool IsUnspaced(UChar32 character) {
  switch (u_getIntPropertyValue(character, UCHAR_LINE_BREAK)) {
    case U_LB_IDEOGRAPHIC:
    case U_LB_CONDITIONAL_JAPANESE_STARTER:
    case U_LB_NONSTARTER:
    case U_LB_COMPLEX_CONTEXT:
    case U_LB_H2:
    case U_LB_H3:
      return u_isalnum(character) != 0;
    default:
      return false;
  }
}

absl::Status FromIcu(UErrorCode error) {
  if (U_SUCCESS(error) != 0) return absl::OkStatus();
  return kInternal("Unicode support failed: %s", u_errorName(error));
}

}  // namespace

struct WordBreaker::Icu {
  std::unique_ptr<icu::BreakIterator> words;
  icu::LocalUTextPointer text;
};

WordBreaker::WordBreaker(bool split_unspaced)
    : split_unspaced_(split_unspaced), icu_(std::make_unique<Icu>()) {}

WordBreaker::~WordBreaker() = default;

absl::StatusOr<std::unique_ptr<WordBreaker>> WordBreaker::Make(
    bool split_unspaced) {
  std::unique_ptr<WordBreaker> breaker(new WordBreaker(split_unspaced));
  UErrorCode error = U_ZERO_ERROR;
  breaker->icu_->words.reset(
      icu::BreakIterator::createWordInstance(icu::Locale::getRoot(), error));
  RETURN_IF_ERROR(FromIcu(error));
  return breaker;
}

void WordBreaker::PutStandIns() {
  constexpr UChar32 kSmallColon = 0xFE55;
  constexpr UChar32 kFullwidthColon = 0xFF1A;
  // Two symbols that are words of their own, of 3 and of 4 bytes.
  constexpr std::string_view kShortSymbol = "\u2500";
  constexpr std::string_view kLongSymbol = "\U0001D100";
  const auto* bytes = reinterpret_cast<const uint8_t*>(text_.data());
  for (size_t at = 0; at < text_.size();) {
    const size_t begin = at;
    UChar32 character = 0;
    U8_NEXT_OR_FFFD(bytes, at, text_.size(), character);
    if (character == '@') text_[begin] = 'a';
    if (character == ':') text_[begin] = '!';
    if (at - begin < kShortSymbol.size()) continue;
    if (character == kSmallColon || character == kFullwidthColon ||
        (split_unspaced_ && IsUnspaced(character))) {
      (at - begin == kShortSymbol.size() ? kShortSymbol : kLongSymbol)
          .copy(&text_[begin], at - begin);
    }
  }
}

absl::Status WordBreaker::Show(std::string_view text) {
  UErrorCode error = U_ZERO_ERROR;
  icu_->text.adoptInstead(utext_openUTF8(icu_->text.orphan(), text.data(),
                                         std::ssize(text), &error));
  icu_->words->setText(icu_->text.getAlias(), error);
  return FromIcu(error);
}

absl::Status WordBreaker::Start(std::string_view text) {
  text_ = text;
  PutStandIns();
  // ICU loads its Japanese dictionary when it meets kana or kanji, and until
  // then splits differently at signs such as U+30FC. All of those signs begin
  // with one of these bytes.
  if (!dictionary_loaded_ && (text_.find('\xE3') != std::string::npos ||
                              text_.find('\xEF') != std::string::npos)) {
    RETURN_IF_ERROR(Show("日本語"));
    Next();
    dictionary_loaded_ = true;
  }
  return Show(text_);
}

size_t WordBreaker::Next() { return icu_->words->next(); }

}  // namespace stemma
