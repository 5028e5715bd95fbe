// Scores, words, lines and ignored differences, against plain twins.
#include <parasail.h>

#include <map>

#include "absl/strings/str_format.h"
#include "core/grammar/revise.h"
#include "storage/local_store.h"
#include "tests/support/check.h"
#include "tests/support/engines.h"
#include "tests/support/scripts.h"
#include "versioning/compare/comparator.h"
#include "versioning/text/input.h"

namespace stemma {
namespace {

// A store whose leaves are tiny, so that seams fall everywhere.
class MetricTest : public testing::Test {
 protected:
  MetricTest()
      : store_(Must(Transaction::Begin(OpenNoStore())), {.leaf_bytes = 9},
               Access::kRead) {}

  Text Spell(const std::u32string& text) {
    return {.content = {.root = store_.grammar().Spell(Utf8(text))}};
  }
  // Shares what it can, in pieces that may split characters.
  Text Revised(const Text& old, const std::u32string& text) {
    Grammar& grammar = store_.grammar();
    const Symbol& root = old.content.root;
    return {.content = {
                .root = Must(Revise(grammar, root, Must(Extract(grammar, root)),
                                    Utf8(text), {2, 3, 6}))}};
  }
  Comparator Make(MetricSpec spec, const DistanceOptions& options = {}) {
    return {&store_, options, {}, Must(Metric::Parse(std::move(spec)))};
  }

  Store store_;
};

TEST_F(MetricTest, ScoresAgreeWithParasailUnderEveryNcbiMatrix) {
  constexpr std::u32string_view kResidues = U"ARNDCQEGHILKMFPSTWYVBZX*";
  int seed = 0;
  for (const char* name : {"BLOSUM45", "BLOSUM50", "BLOSUM62", "BLOSUM80",
                           "BLOSUM90", "PAM30", "PAM70", "PAM250"}) {
    const std::string path = std::string("/usr/share/ncbi/data/") + name;
    parasail_matrix_t* matrix = parasail_matrix_from_file(path.c_str());
    for (const int gap : {0, 1, 4, 11}) {
      SCOPED_TRACE(absl::StrFormat("%s, gap %d", name, gap));
      Random random(++seed);
      const std::u32string from =
          random.AnyText(kResidues, random.Between(50, 900));
      const std::u32string to = U"W" + random.Mutate(from, kResidues, 20, 9);
      const std::string a = Utf8(from);
      const std::string b = Utf8(to);
      parasail_result_t* result =
          parasail_nw(a.data(), static_cast<int>(a.size()), b.data(),
                      static_cast<int>(b.size()), gap, gap, matrix);
      EXPECT_EQ(Must(Make({.scores = name,
                           .gap = std::to_string(-gap),
                           .table = Must(ReadFile(path))})
                         .Distance(Spell(from), Spell(to))),
                -parasail_result_get_score(result));
      parasail_result_free(result);
    }
    parasail_matrix_free(matrix);
  }
}

TEST_F(MetricTest, AnyScoresMatchTheTableAndSoDoesTheBestFit) {
  for (int seed = 0; seed < Seeds(150) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const std::u32string alphabet = U"aé語";
    std::map<std::pair<char32_t, char32_t>, int64_t> scores;
    std::string matrix = "a é 語\n";
    const bool uniform = random.OneIn(2);
    const int64_t match = random.Between(-3, 9);
    const int64_t mismatch = random.Between(-9, 3);
    const int64_t gap = random.Between(-6, 1);
    for (const char32_t from : alphabet) {
      matrix += Utf8({&from, 1});
      for (const char32_t to : alphabet) {
        scores[{from, to}] = (from == to ? match : mismatch) +
                             (uniform ? 0 : random.Between(-4, 4));
        matrix += " " + std::to_string(scores[{from, to}]);
      }
      matrix += "\n";
    }
    const Prices negated = [&](char32_t from, char32_t to) {
      return from == kGap || to == kGap ? -gap : -scores.at({from, to});
    };
    Comparator comparator =
        Make(uniform ? MetricSpec{.scores = absl::StrFormat("%d,%d,%d", match,
                                                            mismatch, gap)}
                     : MetricSpec{.scores = "m",
                                  .gap = std::to_string(gap),
                                  .table = matrix},
             {.tuning = TinyTuning(random)});
    const std::u32string from = random.AnyText(alphabet, random.Between(0, 60));
    const std::u32string to = random.Mutate(from, alphabet, 3, 4);
    const Text old = Spell(from);
    ASSERT_EQ(Must(comparator.Distance(old, Revised(old, to))),
              TableDistance(from, to, negated));

    const std::u32string pattern = to.substr(to.size() / 2, 12);
    int64_t least = INT64_MAX;
    for (size_t begin = 0; begin <= from.size(); ++begin) {
      const auto row = LastRow(pattern, from.substr(begin), negated);
      least = std::min(least, *std::min_element(row.begin(), row.end()));
    }
    const Location fit = Must(comparator.BestFit(Spell(pattern), old));
    ASSERT_EQ(fit.distance, least);
    ASSERT_EQ(
        TableDistance(pattern, from.substr(fit.begin, fit.end - fit.begin),
                      negated),
        least);
  }
}

TEST_F(MetricTest, EveryReadingMatchesThatOfTheWholeText) {
  for (int seed = 0; seed < Seeds(250) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    MetricSpec spec{.costs = random.Pick({"1,1,1", "2,3,4"}),
                    .unit = random.Pick({"char", "word", "line"})};
    for (const char* name : {"eol,", "case,", "space,", "form,"}) {
      if (random.OneIn(2)) spec.ignore += name;
    }
    const Prices prices = PricesOf(
        spec.costs == "1,1,1" ? WeightTable() : WeightTable{{}, {{2, 3}}, {4}});
    Comparator comparator = Make(spec, {.tuning = TinyTuning(random)});
    const auto tokenizer =
        Must(Tokenizer::Make(comparator.metric().reading(), Unit::kChar));
    const auto letters = [&](const std::u32string& text) {
      std::vector<uint32_t> numbers;
      AppendCodePoints(Must(tokenizer->Letters(Utf8(text), nullptr)), numbers);
      return std::u32string(numbers.begin(), numbers.end());
    };
    // A script can join a CR to an LF, or a mark to another letter, unawares.
    const bool fragile = random.OneIn(2);
    const std::u32string_view alphabet =
        fragile ? U"aAße\u0301é語.  \n\n\r" : U"aAßsé語  \n";
    std::u32string from = random.AnyText(alphabet, random.Between(0, 150));
    const std::u32string to = random.Mutate(from, alphabet, 5, 6);
    const Text old = Spell(from);
    const int64_t expected = TableDistance(letters(from), letters(to), prices);
    ASSERT_EQ(Must(comparator.Script(old, Revised(old, to), kNoLimit,
                                     [&](const Operation& operation) {
                                       Replay(operation, prices, from);
                                       return absl::OkStatus();
                                     })),
              expected);
    if (spec.ignore.empty()) {
      ASSERT_EQ(Utf8(from), Utf8(to));
    } else if (!fragile) {
      ASSERT_TRUE(letters(from) == letters(to))
          << spec.unit << " " << spec.ignore;
    }
  }
}

TEST(Decimals, AreReadAndWrittenExactly) {
  const std::map<std::string, std::string> written = {
      {"2", "2"},
      {"+2.50", "2.5"},
      {".5", "0.5"},
      {"-0.05", "-0.05"},
      {"1E-05", "0.00001"},
      {"1e9", "1000000000"},
      {"100", "100"},
      {"-0.0", "0"},
      {"0.000000001000", "0.000000001"}};
  for (const auto& [text, expected] : written) {
    const Decimal number = Must(ParseDecimal(text));
    EXPECT_EQ(FormatDecimal(number.digits, number.places), expected);
  }
  for (const char* text : {"", ".", "-", "1.2.3", "1e", "nan", "0x10", "1 2"}) {
    EXPECT_THAT(ParseDecimal(text),
                FailsWith(absl::StatusCode::kInvalidArgument, "not a number"));
  }
  for (const char* text : {"1e-10", "1e18", "1e2000000000", "1e-2147483648"}) {
    EXPECT_THAT(ParseDecimal(text),
                FailsWith(absl::StatusCode::kOutOfRange, ""));
  }
}

}  // namespace
}  // namespace stemma
