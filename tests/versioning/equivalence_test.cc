// Texts that differ only in what is ignored are at distance 0, in every unit.
#include <unicode/normalizer2.h>
#include <unicode/uchar.h>

#include "core/base/utf8.h"
#include "storage/local_store.h"
#include "tests/support/check.h"
#include "tests/support/texts.h"
#include "versioning/compare/comparator.h"

namespace stemma {
namespace {

constexpr std::u32string_view kBlanks = U" \t\u00A0\u2003\u202F\u3000";

std::u32string Normalized(const std::u32string& text, bool composed) {
  UErrorCode error = U_ZERO_ERROR;
  const icu::Normalizer2* form = composed
                                     ? icu::Normalizer2::getNFCInstance(error)
                                     : icu::Normalizer2::getNFDInstance(error);
  std::string bytes;
  form->normalize(icu::UnicodeString::fromUTF8(Utf8(text)), error)
      .toUTF8String(bytes);
  std::vector<uint32_t> characters;
  AppendCodePoints(bytes, characters);
  return {characters.begin(), characters.end()};
}

std::u32string WithOtherForms(const std::u32string& text, Random& random) {
  std::u32string other;
  for (size_t at = 0, length = 0; at < text.size(); at += length) {
    length = random.Between(1, 12);
    other += Normalized(text.substr(at, length), random.OneIn(2));
  }
  return other;
}

std::u32string WithOtherCase(const std::u32string& text, Random& random) {
  std::u32string other;
  for (const char32_t letter : text) {
    const auto code = static_cast<UChar32>(letter);
    if (letter == U'ß') {
      other += random.Pick({U"SS", U"ss", U"ẞ"});
    } else if (letter == U'\u0345' || letter == U'İ') {
      other += letter;  // Their simple mappings lead to other letters.
    } else {
      other += static_cast<char32_t>(random.OneIn(2) ? u_toupper(code)
                                                     : u_tolower(code));
    }
  }
  return other;
}

std::u32string WithOtherLineEnds(const std::u32string& text, Random& random) {
  std::u32string other;
  for (const char32_t letter : text) {
    if (letter != U'\n') {
      other += letter;
    } else {
      other += other.ends_with(U'\r') ? U"\r\n"
                                      : random.Pick({U"\n", U"\r\n", U"\r"});
    }
  }
  return other;
}

// Space parts words, and line ends part lines, even where space is ignored.
std::u32string WithOtherSpace(const std::u32string& text, std::string_view unit,
                              Random& random) {
  const std::u32string spaces =
      std::u32string(kBlanks) + (unit == "line" ? U"" : U"\n");
  std::u32string other;
  for (const char32_t letter : text) {
    const bool space = spaces.find(letter) != std::u32string::npos;
    if (!space) other += letter;
    if (unit == "word" ? space : random.OneIn(4)) {
      other += random.Text(spaces, random.Between(1, 2));
    }
  }
  return other;
}

std::u32string AwkwardText(Random& random) {
  std::u32string text;
  for (int64_t count = random.Between(0, 25); count > 0; --count) {
    text += random.Pick({U"バージョン", U"データ", U"ー",      U"図書館で読む",
                         U"ﾊﾞｰ",        U"한국어", U"ภาษาไทย", U"Straße",
                         U"café",       U"ΟΔΟΣ",   U"ᾴ",       U"İ",
                         U"ŉ",          U"\u212B", U"\u0958",  U"\u0301",
                         U"\u0323",     U"\u0345", U"\u200D",  U"🐱",
                         U"≠",          U"a",      U"e",       U"1",
                         U".",          U"'",      U"@",       U":",
                         U"_",          U" ",      U" ",       U"\u202F",
                         U"\u2000",     U"\n",     U"\n"});
  }
  return text;
}

// Respells `text` in some ways, and adds their names to `spec`.
std::u32string Respelled(std::u32string text, MetricSpec& spec,
                         Random& random) {
  const auto choose = [&](const char* name) {
    if (random.OneIn(2)) return false;
    spec.ignore += name;
    return true;
  };
  if (choose("form,")) text = WithOtherForms(text, random);
  if (choose("case,")) text = WithOtherCase(text, random);
  if (choose("space,")) text = WithOtherSpace(text, spec.unit, random);
  if (choose("eol,")) text = WithOtherLineEnds(text, random);
  return text;
}

TEST(Equivalence, RespelledTextsAreAtDistanceZero) {
  // Tiny leaves put seams everywhere.
  Store store(Must(Transaction::Begin(OpenNoStore())), {.leaf_bytes = 9},
              Access::kRead);
  const auto spell = [&](const std::u32string& text) {
    return Text{.content = {.root = store.grammar().Spell(Utf8(text))}};
  };
  for (int seed = 0; seed < Seeds(2000); ++seed) {
    Random random(seed);
    MetricSpec spec{.unit = random.Pick({"char", "word", "line"})};
    const std::u32string text = AwkwardText(random);
    const std::u32string other = Respelled(text, spec, random);
    Comparator comparator(&store, {}, {}, Must(Metric::Parse(spec)));
    ASSERT_EQ(Must(comparator.Distance(spell(text), spell(other))), 0)
        << seed << " " << spec.unit << " " << spec.ignore << "\n"
        << Utf8(text) << "\n"
        << Utf8(other);
  }
}

TEST(Equivalence, WordsComeFromTheirOwnBytes) {
  const auto tokenizer = Must(Tokenizer::Make({.token = Reading::Token::kWord,
                                               .ignore_case = true,
                                               .ignore_space = true,
                                               .ignore_form = true},
                                              Unit::kChar));
  const std::string text = "Maße\u202Fcafe\u0301,\u3000\u212A1 a@b c:d";
  std::vector<ByteRange> sources;
  Must(tokenizer->Letters(text, &sources));
  std::string words;
  for (const auto& [begin, end] : sources) {
    words += text.substr(begin, end - begin) + "|";
  }
  EXPECT_EQ(words, "Maße|cafe\u0301|,|\u212A1|a@b|c|:|d|");
}

}  // namespace
}  // namespace stemma
