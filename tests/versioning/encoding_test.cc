// No character is lost on the way into or out of an encoding.
#include "versioning/text/encoding.h"

#include <unicode/ucnv.h>

#include "core/base/status.h"
#include "tests/support/check.h"
#include "tests/support/texts.h"

namespace stemma {
namespace {

// Gives the text in pieces of `step` bytes, which may split characters.
absl::StatusOr<std::string> Encoded(const Encoding& encoding,
                                    std::string_view text, size_t step = 4096) {
  std::string bytes;
  RETURN_IF_ERROR(Encode(
      encoding,
      [&](TextSink sink) -> absl::Status {
        for (size_t at = 0; at < text.size(); at += step) {
          RETURN_IF_ERROR(sink(text.substr(at, step)));
        }
        return absl::OkStatus();
      },
      [&](std::string_view piece) {
        bytes += piece;
        return absl::OkStatus();
      }));
  return bytes;
}

// What ICU alone reads in the bytes.
std::string ReadByIcu(const char* encoding, const std::string& bytes) {
  std::string text(12 * bytes.size() + 1, '\0');
  UErrorCode error = U_ZERO_ERROR;
  text.resize(ucnv_convert("UTF-8", encoding, text.data(),
                           static_cast<int32_t>(text.size()), bytes.data(),
                           static_cast<int32_t>(bytes.size()), &error));
  return text;
}

TEST(Encodings, EveryOneKeepsATextOrRefusesIt) {
  // Invisible characters, look-alikes, private ones, and controls that shift.
  constexpr std::u32string_view kAwkward =
      U"aZ1 \n\\~\u00AD\u200B\u200C\u200D\u2060\uFE0F\uFEFF\U000E0001¥‾−～〜ａ"
      U"éЖ語髙한\u0301\u094D\u093Cक\uE000\uF86F\x0E\x0F\x1A\x1B\u0085\uFFFD€🐱";
  int kept = 0;
  int refused = 0;
  for (int32_t which = 0; which < ucnv_countAvailable(); ++which) {
    const char* name = ucnv_getAvailableName(which);
    Random random(which);
    for (int trial = 0; trial < Seeds(60); ++trial) {
      const std::string text =
          "x" + Utf8(random.Text(kAwkward, random.Between(1, 3)));
      const auto bytes = Encoded({name}, text, random.Between(1, 5));
      ++(bytes.ok() ? kept : refused);
      if (!bytes.ok()) continue;
      ASSERT_EQ(ReadByIcu(name, *bytes), text) << name;
    }
  }
  EXPECT_GT(kept, 1000);
  EXPECT_GT(refused, 1000);
}

TEST(Encodings, EveryOneGivesBackTheBytesThatItReads) {
  int read = 0;
  for (int32_t which = 0; which < ucnv_countAvailable(); ++which) {
    const char* name = ucnv_getAvailableName(which);
    Random random(which);
    for (int trial = 0; trial < Seeds(40); ++trial) {
      std::string bytes(random.Between(1, 4), '\0');
      for (char& byte : bytes) byte = static_cast<char>(random.Between(0, 255));
      const absl::StatusOr<Decoded> decoded = Decode(bytes, name);
      if (!decoded.ok()) continue;
      ++read;
      ASSERT_EQ(Must(Encoded(decoded->encoding, decoded->text)), bytes) << name;
    }
  }
  EXPECT_GT(read, 1000);
}

TEST(Encodings, LongTextsPassInPiecesOfAnySize) {
  for (const char* name : {"Shift_JIS", "ISO-2022-JP", "GB18030", "UTF-7"}) {
    Random random(1);
    const std::string text = Utf8(random.Text(U"ab \n日本語かな", 30'000));
    for (const size_t step : {1, 7, 100'000}) {
      EXPECT_EQ(Must(Decode(Must(Encoded({name}, text, step)), name)).text,
                text);
    }
  }
}

TEST(Encodings, ALostCharacterIsNamed) {
  for (const char* text : {"a\u200Bb", "a\u200B", "\u200B"}) {
    EXPECT_EQ(HintOf(Encoded({"windows-1252"}, text).status()),
              "U+200B would be lost");
  }
}

TEST(Encodings, LettersThatLookLikeAMarkAreRead) {
  EXPECT_EQ(Must(Decode("\xFF\xFE!", "windows-1252")).text, "ÿþ!");
}

}  // namespace
}  // namespace stemma
