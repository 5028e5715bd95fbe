#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace stemma {

// Finds Unicode's word boundaries (UAX #29) with ICU: "can't stop." is "can't",
// " ", "stop" and ".".
//
// ICU's releases disagree about two characters, so their rules are fixed here:
// "@" is a letter, and a colon never joins two words. Not thread-safe.
class WordBreaker {
 public:
  // See Reading::split_unspaced_words. Errors: Internal if ICU fails.
  static absl::StatusOr<std::unique_ptr<WordBreaker>> Make(bool split_unspaced);
  ~WordBreaker();

  // Starts on a copy of `text`, which must be UTF-8. Errors: the same.
  absl::Status Start(std::string_view text);
  // The end of the next word, in bytes. Requires: some text is left.
  size_t Next();

 private:
  struct Icu;

  explicit WordBreaker(bool split_unspaced);

  void PutStandIns();
  absl::Status Show(std::string_view text);

  bool split_unspaced_;
  bool dictionary_loaded_ = false;
  std::string text_;  // With stand-ins of the same length for some characters.
  std::unique_ptr<Icu> icu_;
};

}  // namespace stemma
