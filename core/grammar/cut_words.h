// Deleting part of a word makes another: "illegal" becomes "legal", "1000"
// becomes "100", and "###" becomes "##". Whoever deleted wrote that word.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "core/base/status.h"
#include "core/grammar/byte_source.h"

namespace stemma {

// Whether two neighbouring bytes are one mark, repeated.
inline bool RepeatsMark(char a, char b) {
  return a == b && absl::ascii_ispunct(a);
}

// The same, or both belong to letters or digits.
inline bool ContinuesWord(char a, char b) {
  const auto letter = [](char byte) {
    return absl::ascii_isalnum(byte) || !absl::ascii_isascii(byte);
  };
  return (letter(a) && letter(b)) || RepeatsMark(a, b);
}

// How many bytes of a word are left on each side of a deletion.
struct WordRemains {
  int64_t before = 0;
  int64_t after = 0;
};

// For the deletion of `cut`, which is not empty, from `text`. `joined` says
// what a word is. A long run, as of DNA or Chinese, is none.
inline absl::StatusOr<WordRemains> FindWordRemains(ByteSource& text,
                                                   const ByteRange& cut,
                                                   bool (*joined)(char, char)) {
  constexpr int64_t kMostWordBytes = 32;
  // `bytes` lead away from the cut, and start with its last byte.
  const auto length = [&](const std::string& bytes) {
    int64_t count = 0;
    while (count + 1 < std::ssize(bytes) &&
           joined(bytes[count], bytes[count + 1])) {
      ++count;
    }
    return count < kMostWordBytes ? count : 0;
  };
  WordRemains remains;
  ASSIGN_OR_RETURN(const std::string_view left,
                   text.Read(std::max<int64_t>(0, cut.begin - kMostWordBytes),
                             cut.begin + 1));
  remains.before = length({left.rbegin(), left.rend()});
  ASSIGN_OR_RETURN(
      const std::string_view right,
      text.Read(cut.end - 1, std::min(text.size(), cut.end + kMostWordBytes)));
  remains.after = length(std::string(right));
  return remains;
}

}  // namespace stemma
