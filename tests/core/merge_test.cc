#include "core/changes/merge.h"

#include <algorithm>
#include <map>
#include <sstream>

#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "tests/support/check.h"
#include "tests/support/texts.h"

namespace stemma {
namespace {

using OnConflict = MergeOptions::OnConflict;

void ExpectTruePieces(const Patchwork& result, const std::string& ours,
                      const std::string& theirs) {
  int64_t at = 0;
  for (const Patchwork::Piece& piece : result.pieces()) {
    ASSERT_EQ(piece.at, at);
    at += piece.bytes;
    if (piece.source == Patchwork::Source::kNeither) continue;
    ASSERT_EQ(result.View({piece.at, at}),
              (piece.source == Patchwork::Source::kOurs ? ours : theirs)
                  .substr(piece.offset, piece.bytes));
  }
  ASSERT_EQ(at, result.size());
}

// The clean result, or nothing. It must be the same both ways round.
std::optional<std::string> Merged(const std::string& base,
                                  const std::string& ours,
                                  const std::string& theirs,
                                  const MergeOptions& options = {}) {
  const MergedText one = Must(MergeTexts(ours, base, theirs, options));
  // NOLINTNEXTLINE(readability-suspicious-call-argument): on purpose.
  const MergedText other = Must(MergeTexts(theirs, base, ours, options));
  ExpectTruePieces(one.result, ours, theirs);
  EXPECT_EQ(one.conflicts.empty(), other.conflicts.empty());
  if (!one.conflicts.empty()) return std::nullopt;
  EXPECT_EQ(one.result.text(), other.result.text());
  return one.result.text();
}

TEST(MergeTest, DifferentWordsOfOneLineDoNotConflict) {
  EXPECT_EQ(Merged("the red fox", "a red fox", "the red hen"), "a red hen");
  EXPECT_EQ(Merged("the red fox", "the tan fox", "the red hen"), "the tan hen");
  EXPECT_EQ(Merged("a b c d e\n", "a x b c d e\n", "a b c e\n"), "a x b c e\n");
  EXPECT_EQ(Merged("a\nb\n", "A\nb\n", "a\nnew\nb\n"), "A\nnew\nb\n");
  EXPECT_EQ(Merged("a,b,c\n", "A,b,c\n", "a,B,c\n"), "A,B,c\n");
  EXPECT_EQ(
      Merged("one.\n\ntwo.\n", "one. More.\n\ntwo.\n", "one.\n\nSo two.\n"),
      "one. More.\n\nSo two.\n");
}

TEST(MergeTest, AnyScriptHasWords) {
  EXPECT_EQ(Merged("今天天气很好。\n", "明天天气很好。\n", "今天天气不好。\n"),
            "明天天气不好。\n");
  EXPECT_EQ(Merged("แมวกินปลา\n", "หมากินปลา\n", "แมวกินไก่\n"), "หมากินไก่\n");
  EXPECT_EQ(Merged("кот ест рыбу", "пёс ест рыбу", "кот ест мясо"),
            "пёс ест мясо");
  EXPECT_EQ(Merged("un piñón", "un cañón", "un piñon"), std::nullopt);
  EXPECT_EQ(Merged("caf\xE9 au lait", "th\xE9 au lait", "caf\xE9 au miel"),
            "th\xE9 au miel");
}

TEST(MergeTest, ChangesThatOverlapOrTouchConflict) {
  const std::string base = "one two three.\nfour\nfive\n";
  const auto with = [&](std::string_view from, std::string_view to) {
    return std::string(base).replace(base.find(from), from.size(), to);
  };
  for (const auto& [ours, theirs] :
       {std::pair{with("two", "2"), with("two", "II")},
        {with("two", "Two"), with("two", "twos")},
        {with("two", "2"), with("two ", "")},
        {with("two", "2"), with("two", "two more")},
        {with("two", "two x"), with("two", "two y")},
        {with("three", "3"), with(".", "!")},
        {with("four\n", ""), with("five\n", "")},
        {with("four\n", ""), with("four", "four more")},
        {with("four\n", "four\nx\n"), with("four\n", "four\ny\n")},
        {with("one two three", "all"), with("two ", "two\n\n")},
        {with("\nfour", "\n  four"), with("\nfour", "\n\tfour")}}) {
    EXPECT_EQ(Merged(base, ours, theirs), std::nullopt) << ours << theirs;
  }
  EXPECT_EQ(Merged("", "a\n", "b\n"), std::nullopt);
}

TEST(MergeTest, AChangeOfBothSidesIsMadeOnce) {
  EXPECT_EQ(Merged("a b c d", "a x b c d", "a x b c D"), "a x b c D");
  EXPECT_EQ(Merged("a b c", "A b c", "A B c"), "A B c");
  EXPECT_EQ(Merged("so so so it is", "so so it is", "so so it was"),
            "so so it was");
}

TEST(MergeTest, WordsThatBothAddNearbyAreNotDoubled) {
  EXPECT_EQ(Merged("a: 1\nold: yes\n---\n", "a: 1\nsee: the other page\n---\n",
                   "a: 1\nold: yes\nsee: the other page\n---\n"),
            std::nullopt);
  // Either side's addition could stand where the other's does.
  EXPECT_EQ(Merged("x{h}y{n-t!d}", "x{h}y{n-t $n$-t!d}", "x{n-t $n$-t}"),
            std::nullopt);
}

TEST(MergeTest, AnEditDoesNotLandInAPassageThatWasRewritten) {
  EXPECT_EQ(Merged("All tools are kept in the shed by the old gate",
                   "Members pay each spring to the treasurer who signs for it",
                   "All tools are kept in a shed by the old gate"),
            std::nullopt);
}

constexpr std::string_view kFirstBlock =
    "Members may borrow two tools at a time,\nand keep them for a week.\n\n";
constexpr std::string_view kSecondBlock =
    "The shed is locked at dusk. Its key hangs\nbehind the notice board in the "
    "hall.\nNobody takes it home, not even the warden.\n\n";
constexpr std::string_view kThirdBlock =
    "Dues are paid in spring, to the treasurer.\n\n";

// The blocks with those numbers, in that order, and with `from` replaced.
std::string Blocks(std::string_view order, const std::string& from = "",
                   const std::string& to = "") {
  std::string text;
  for (const char block : order) {
    text += std::array{kFirstBlock, kSecondBlock, kThirdBlock}[block - '1'];
  }
  return from.empty() ? text : absl::StrReplaceAll(text, {{from, to}});
}

TEST(MergeTest, AnEditFollowsABlockThatMoved) {
  for (const char* order : {"132", "213", "231", "312", "321"}) {
    for (const auto& [from, to] : {std::pair{"two", "three"},
                                   {"Members", "Guests"},
                                   {"week.", "week. Ask for more."},
                                   {" at dusk", ""},
                                   {"Dues", "All dues"},
                                   {"treasurer.", "treasurer!"}}) {
      EXPECT_EQ(Merged(Blocks("123"), Blocks(order), Blocks("123", from, to)),
                Blocks(order, from, to));
    }
  }
  EXPECT_EQ(Merged(Blocks("123"), Blocks("231", "Members", "Guests"),
                   Blocks("123", "week", "day")),
            absl::StrReplaceAll(Blocks("231", "Members", "Guests"),
                                {{"week", "day"}}));
}

TEST(MergeTest, MovesThatDisagreeConflict) {
  const std::string base = Blocks("123");
  EXPECT_EQ(Merged(base, Blocks("231"), Blocks("23")), std::nullopt);
  EXPECT_EQ(Merged(base, Blocks("231"), Blocks("213")), std::nullopt);
  EXPECT_EQ(
      Merged(base, Blocks("231", "two", "six"), Blocks("123", "two", "ten")),
      std::nullopt);
  EXPECT_EQ(Merged(base, Blocks("231"), Blocks("231", "dusk", "six")),
            Blocks("231", "dusk", "six"));
}

TEST(MergeTest, SimilarLinesAreToldApart) {
  const auto line = [](int item, const char* price, const char* unit) {
    return absl::StrFormat("Item %d: the price is %s crowns for each %s sold\n",
                           item, price, unit);
  };
  const std::string base = line(1, "ten", "box") + line(2, "twenty", "box");
  const std::string theirs = line(1, "ten", "box") + line(2, "twenty", "bag");
  EXPECT_EQ(
      Merged(base, line(1, "twenty", "box") + line(2, "forty", "box"), theirs),
      line(1, "twenty", "box") + line(2, "forty", "bag"));
  EXPECT_EQ(
      Merged(base, line(2, "twenty", "box") + line(1, "ten", "box"), theirs),
      line(2, "twenty", "bag") + line(1, "ten", "box"));
}

TEST(MergeTest, AnEditSurvivesRewrapping) {
  const std::string base = "one two three four\nfive six\n";
  const std::string wrapped = "one two\nthree four five\nsix\n";
  EXPECT_EQ(Merged(base, wrapped, "one two 3 four\nfive six\n"),
            "one two\n3 four five\nsix\n");
  EXPECT_EQ(Merged(base, wrapped, "one two, three four\nfive six\n"),
            "one two,\nthree four five\nsix\n");
  EXPECT_EQ(Merged(base, wrapped, "one three four\nfive six\n"),
            "one\nthree four five\nsix\n");
  EXPECT_EQ(Merged("今天天气很好\n", "今天天\n气很好\n", "今天天空很好\n"),
            "今天天\n空很好\n");
}

TEST(MergeTest, NewLinesTakeTheLineEndsThatTheOtherSideChose) {
  EXPECT_EQ(Merged("a\nb\n", "a\r\nb\r\n", "a\nx\ny\nb\n"),
            "a\r\nx\r\ny\r\nb\r\n");
  EXPECT_EQ(Merged("a\r\nb\r\n", "a\nb\n", "a\r\nx\r\ny\r\nb\r\n"),
            "a\nx\ny\nb\n");
}

TEST(MergeTest, MarkersStandAroundWholeLines) {
  const auto marked = [](OnConflict choice) {
    return Must(MergeTexts("top\na one c\nend", "top\na b c\nend",
                           "top\nA two c\nend", {.on_conflict = choice}));
  };
  EXPECT_EQ(
      marked(OnConflict::kMarkers).result.text(),
      "top\n<<<<<<< ours\nA one c\n=======\nA two c\n>>>>>>> theirs\nend");
  EXPECT_EQ(marked(OnConflict::kMarkers).conflicts,
            (std::vector<MergedLines>{{2, 6}}));
  EXPECT_THAT(marked(OnConflict::kMarkersWithBase).result.text(),
              testing::HasSubstr("c\n||||||| base\nA b c\n=======\n"));
  EXPECT_EQ(marked(OnConflict::kOurs).result.text(), "top\nA one c\nend");
  EXPECT_EQ(marked(OnConflict::kTheirs).result.text(), "top\nA two c\nend");
  EXPECT_EQ(marked(OnConflict::kBoth).result.text(),
            "top\nA one c\nA two c\nend");
  EXPECT_EQ(Must(MergeTexts("x\r\n1", "x\r\n0", "x\r\n2")).result.text(),
            "x\r\n<<<<<<< ours\r\n1\r\n=======\r\n2\r\n>>>>>>> theirs\r\n");
}

TEST(MergeTest, SaysWhichLinesBothSidesChanged) {
  EXPECT_EQ(Must(MergeTexts("A b\nC d\ne f\nG h\n", "a b\nc d\ne f\ng h\n",
                            "a B\nc d\ne F\ng H\n"))
                .both_changed,
            (std::vector<MergedLines>{{1, 1}, {4, 4}}));
  EXPECT_EQ(
      Must(MergeTexts(Blocks("231"), Blocks("123"), Blocks("123", "two", "2")))
          .both_changed,
      (std::vector<MergedLines>{{7, 8}}));
}

// Paragraphs of words that all differ.
using Paragraphs = std::vector<std::vector<std::string>>;

class Author {
 public:
  Author(Random& random, char initial) : random_(random), initial_(initial) {}

  std::vector<std::string> NewWords(int64_t count) {
    std::vector<std::string> words(count);
    for (std::string& word : words) word = initial_ + std::to_string(++made_);
    return words;
  }

  // Adds, removes or replaces some words.
  void Edit(std::vector<std::string>& words) {
    const int64_t begin = random_.Between(0, std::ssize(words));
    const int64_t end =
        std::min(std::ssize(words), begin + random_.Between(0, 3));
    const std::vector<std::string> added = NewWords(random_.Between(0, 3));
    words.insert(words.erase(words.begin() + begin, words.begin() + end),
                 added.begin(), added.end());
  }

  void Move(Paragraphs& text) {
    const int64_t a = random_.Between(0, std::ssize(text) - 1);
    const int64_t b = random_.Between(a, std::ssize(text) - 1);
    std::rotate(text.begin() + a, text.begin() + random_.Between(a, b),
                text.begin() + b + 1);
  }

  Paragraphs Revise(Paragraphs text) {
    for (int64_t edits = random_.Between(0, 3); edits > 0; --edits) {
      auto& words = text[random_.Between(0, std::ssize(text) - 1)];
      random_.OneIn(8) ? words.clear() : Edit(words);
    }
    if (random_.OneIn(3)) Move(text);
    return text;
  }

 private:
  Random& random_;
  char initial_;
  int made_ = 0;
};

std::string Typeset(const Paragraphs& text, size_t words_per_line) {
  std::string lines;
  for (const std::vector<std::string>& words : text) {
    for (size_t i = 0; i < words.size(); ++i) {
      lines += words[i];
      lines += i + 1 == words.size()           ? "\n\n"
               : (i + 1) % words_per_line == 0 ? "\n"
                                               : " ";
    }
  }
  return lines;
}

std::vector<std::string> WordsIn(const std::string& text) {
  std::istringstream stream(text);
  return {std::istream_iterator<std::string>(stream), {}};
}

Paragraphs RandomParagraphs(Random& random, int64_t least_words) {
  Author author(random, 'b');
  Paragraphs text(random.Between(1, 6));
  for (auto& words : text) {
    words = author.NewWords(least_words + random.Between(0, 20));
  }
  return text;
}

TEST(MergePropertyTest, ACleanMergeLosesNoChange) {
  int clean = 0;
  for (int seed = 0; seed < Seeds(500); ++seed) {
    Random random(seed);
    const Paragraphs original = RandomParagraphs(random, 8);
    const size_t width = random.Pick({5, 1000});
    const auto side = [&](char initial) {
      const Paragraphs text = Author(random, initial).Revise(original);
      return Typeset(text, random.OneIn(4) ? 7 : width);
    };
    const std::string base = Typeset(original, width);
    const std::string ours = side('o');
    const std::string theirs = side('t');
    SCOPED_TRACE(absl::StrFormat("%s--\n%s--\n%s", base, ours, theirs));
    const auto merged = Merged(base, ours, theirs, {.least_moved_bytes = 1});
    if (!merged) continue;
    ++clean;
    // A word stays if both sides have it, or if one has added it.
    std::map<std::string, int> votes;
    for (const std::string& word : WordsIn(ours + theirs)) ++votes[word];
    std::vector<std::string> expected;
    for (const auto& [word, count] : votes) {
      if (count == 2 || word[0] != 'b') expected.push_back(word);
    }
    std::vector<std::string> found = WordsIn(*merged);
    std::sort(found.begin(), found.end());
    ASSERT_EQ(found, expected) << *merged;
  }
  EXPECT_GT(clean, Seeds(500) / 2);
}

TEST(MergePropertyTest, EditsFollowAnyMovingAndRewrapping) {
  for (int seed = 0; seed < Seeds(300); ++seed) {
    Random random(seed);
    const Paragraphs original = RandomParagraphs(random, 12);
    Paragraphs edited = original;
    Author editor(random, 't');
    for (auto& words : edited) {
      if (random.OneIn(2)) editor.Edit(words);
    }
    const auto shuffled = [&](Paragraphs text) {
      Random same(seed);
      for (int i = 0; i < 2; ++i) Author(same, 'o').Move(text);
      return text;
    };
    const size_t width = random.Pick({5, 1000});
    const std::string base = Typeset(original, width);
    const std::string ours =
        Typeset(shuffled(original), random.Pick({5, 7, 1000}));
    const std::string theirs = Typeset(edited, width);
    SCOPED_TRACE(absl::StrFormat("%s--\n%s--\n%s", base, ours, theirs));
    const auto merged = Merged(base, ours, theirs);
    ASSERT_TRUE(merged) << Must(MergeTexts(ours, base, theirs)).result.text();
    ASSERT_EQ(WordsIn(*merged), WordsIn(Typeset(shuffled(edited), 1)));
  }
}

// Few letters make every alignment ambiguous.
TEST(MergePropertyTest, IsSymmetricAndTheBaseIsNeutral) {
  for (int seed = 0; seed < Seeds(1000); ++seed) {
    Random random(seed);
    const auto alphabet = random.Pick<std::u32string_view>(
        {U"ab \n", U"abcd   .\n", U"a,.\n\n \r\t", U"天气好。\n",
         U"ab\u0301 \n"});
    const std::u32string original =
        random.AnyText(alphabet, random.Between(0, 80));
    const auto side = [&] {
      return Utf8(random.Mutate(original, alphabet, random.Between(1, 3),
                                random.Pick({1, 4, 20})));
    };
    const std::string base = Utf8(original);
    const std::string ours = side();
    const std::string theirs = side();
    SCOPED_TRACE(testing::PrintToString(std::array{base, ours, theirs}));
    Merged(base, ours, theirs, {.least_moved_bytes = random.Pick({2, 24})});
    ASSERT_EQ(Merged(base, ours, base), ours);
    ASSERT_EQ(Merged(base, ours, ours), ours);
    // With a change far away, the same holds without any shortcut.
    const std::string rest = "\nA line that neither side has changed.\n";
    ASSERT_EQ(Merged(base + rest + "x y", ours + rest + "X y",
                     base + rest + "x Y", {.least_moved_bytes = 2}),
              ours + rest + "X Y");
    ASSERT_FALSE(HasFailure());
  }
}

}  // namespace
}  // namespace stemma
