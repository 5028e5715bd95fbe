#include "tests/support/monge.h"

#include <numeric>

#include "core/monge/monge_matrix.h"
#include "core/monge/seaweeds.h"
#include "tests/support/check.h"
#include "tests/support/texts.h"

namespace stemma {
namespace {

using Dense = std::vector<std::vector<int64_t>>;

Dense DenseProduct(const Dense& a, const Dense& b) {
  Dense product(a.size(), std::vector<int64_t>(b[0].size(), INT64_MAX));
  for (size_t i = 0; i < a.size(); ++i) {
    for (size_t j = 0; j < b.size(); ++j) {
      for (size_t k = 0; k < b[0].size(); ++k) {
        product[i][k] = std::min(product[i][k], a[i][j] + b[j][k]);
      }
    }
  }
  return product;
}

Permutation Shuffled(Random& random, int64_t size) {
  Permutation permutation(size);
  std::iota(permutation.begin(), permutation.end(), 0);
  for (int64_t swaps = random.Skewed(2 * size); size > 0 && swaps > 0;
       --swaps) {
    std::swap(permutation[random.Between(0, size - 1)],
              permutation[random.Between(0, size - 1)]);
  }
  return permutation;
}

Dense MatrixOf(const Permutation& permutation) {
  const size_t n = permutation.size();
  Dense matrix(n + 1, std::vector<int64_t>(n + 1));
  for (size_t i = n; i-- > 0;) {
    for (size_t k = 0; k <= n; ++k) {
      matrix[i][k] = matrix[i + 1][k] + (permutation[i] < k ? 1 : 0);
    }
  }
  return matrix;
}

TEST(Permutations, ProductsMatchTheDefinition) {
  for (int seed = 0; seed < 300; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const int64_t n = random.Between(0, 40);
    const Permutation a = Shuffled(random, n);
    const Permutation b = Shuffled(random, n);
    ASSERT_EQ(MatrixOf(StickyProduct(a, b, random.Pick({1, 3, 64}))),
              DenseProduct(MatrixOf(a), MatrixOf(b)));
  }
}

TEST(Permutations, VectorProductsMatchTheDefinition) {
  for (int seed = 0; seed < 100; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const int64_t n = random.Between(0, 400);
    const Permutation permutation = Shuffled(random, n);
    const int64_t rarity = random.Pick({1, 2, 50});
    std::vector<uint64_t> steps(n / 64 + 1);
    Dense vector = {{0}};
    for (int64_t i = 0; i < n; ++i) {
      const bool rises = random.OneIn(rarity);
      if (rises) steps[i / 64] |= uint64_t{1} << i % 64;
      vector[0].push_back(vector[0].back() + (rises ? 1 : 0));
    }
    StickyApply(Inverse(permutation), steps);
    const std::vector<int64_t> expected =
        DenseProduct(vector, MatrixOf(permutation))[0];
    for (int64_t i = 0; i < n; ++i) {
      ASSERT_EQ(steps[i / 64] >> i % 64 & 1, expected[i + 1] - expected[i]);
    }
  }
}

Dense RandomMonge(Random& random, int64_t rows, int64_t columns) {
  const auto scale = random.Pick<int64_t>({2, 30, 1'000'000'000'000});
  const int64_t rarity = random.Pick({1, 10, 100});
  Dense matrix(rows, std::vector<int64_t>(columns));
  for (int64_t i = 0; i < rows; ++i) {
    for (int64_t j = 0; j < columns; ++j) {
      const int64_t density =
          random.OneIn(rarity) ? random.Between(0, scale) : 0;
      matrix[i][j] = i == 0 || j == 0
                         ? (i + j) * scale * random.Between(0, 2) / 4
                         : matrix[i - 1][j] + matrix[i][j - 1] -
                               matrix[i - 1][j - 1] - density;
    }
  }
  // Tilting the columns up keeps the best middle index from always being the
  // last.
  const int64_t tilt =
      random.Between(0, scale * std::max(rows, columns) / rarity);
  for (std::vector<int64_t>& row : matrix) {
    for (int64_t j = 0; j < columns; ++j) row[j] += j * tilt;
  }
  return matrix;
}

CondensedMatrix Condensed(const Dense& matrix) {
  return Must(Condense(matrix.size(), matrix[0].size(),
                       [&](size_t i, size_t j) { return matrix[i][j]; }));
}

TEST(CondensedMatrices, ProductsAndEntriesMatchDenseOnes) {
  for (int seed = 0; seed < 600; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const int64_t middle = random.Between(1, 20);
    const Dense a = RandomMonge(random, random.Between(1, 20), middle);
    const Dense b = RandomMonge(random, middle, random.Between(1, 20));
    const Dense expected = DenseProduct(a, b);
    const CondensedMatrix product = MinPlusProduct(Condensed(a), Condensed(b));
    ASSERT_TRUE(product == Condensed(expected));
    ASSERT_EQ(RowMinima(Transposed(Condensed(b)), a.back()), expected.back());
    const std::vector<int64_t> entries = Entries(product);
    for (size_t i = 0; i < expected.size(); ++i) {
      for (size_t k = 0; k < expected[0].size(); ++k) {
        ASSERT_EQ(entries[i * expected[0].size() + k], expected[i][k]);
      }
    }
  }
  EXPECT_THAT(
      Condense(2, 2,
               [](size_t i, size_t j) { return static_cast<int64_t>(i * j); }),
      FailsWith(absl::StatusCode::kInvalidArgument, "not Monge at (0, 0)"));
}

TEST(MongeMatrices, BothFormsMatchDenseOnes) {
  for (int seed = 0; seed < 300; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const int64_t middle = random.Between(1, 20);
    const Dense a = RandomMonge(random, random.Between(1, 20), middle);
    const Dense b = RandomMonge(random, middle, random.Between(1, 20));
    const Dense expected = DenseProduct(a, b);
    const int64_t density = random.Pick({0, 1000});
    const MongeMatrix second(Condensed(b), density);
    ASSERT_TRUE(MongeMatrix(Condensed(a), density).Times(second) ==
                Condensed(expected));
    ASSERT_EQ(second.Push(a[0]), expected[0]);
    const size_t column = random.Between(0, std::ssize(b[0]) - 1);
    for (size_t i = 0; i < b.size(); ++i) {
      ASSERT_EQ(second.Column(column)[i], b[i][column]);
    }
  }
}

TEST(CondensedMatrices, PartsAndMinimaMatchDenseOnes) {
  for (int seed = 0; seed < 300; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const auto some_of = [&](int64_t count) {
      const int64_t first = random.Between(0, count - 1);
      return LineSpan{first, random.Between(first, count - 1)};
    };
    const Dense whole =
        RandomMonge(random, random.Between(1, 20), random.Between(1, 20));
    const LineSpan rows = some_of(std::ssize(whole));
    const LineSpan columns = some_of(std::ssize(whole[0]));
    Dense part;
    for (int64_t i = rows.first; i <= rows.last; ++i) {
      part.emplace_back(whole[i].begin() + columns.first,
                        whole[i].begin() + columns.last + 1);
    }
    ASSERT_TRUE(Submatrix(Condensed(whole), rows, columns) == Condensed(part));
    std::vector<uint32_t> places;
    const std::vector<int64_t> minima = RowMinima(
        Condensed(part), std::vector<int64_t>(part[0].size()), &places);
    for (size_t i = 0; i < part.size(); ++i) {
      const auto least = std::min_element(part[i].begin(), part[i].end());
      ASSERT_EQ(minima[i], *least);
      ASSERT_EQ(places[i], least - part[i].begin());
    }
  }
}

TEST(MongeMatrices, CappingKeepsLowEntriesAndThinsTheCore) {
  size_t dropped = 0;
  for (int seed = 0; seed < 300; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    CondensedMatrix matrix = Condensed(
        RandomMonge(random, random.Between(1, 20), random.Between(1, 20)));
    std::vector<int64_t> entries = Entries(matrix);
    const int64_t least = *std::min_element(entries.begin(), entries.end());
    for (int64_t& entry : entries) entry -= least;
    matrix = FromEntries(entries, matrix.top.size());
    const int64_t limit =
        entries[random.Between(0, std::ssize(entries) - 1)] / 4;
    const CondensedMatrix capped = Capped(matrix, limit);
    const std::vector<int64_t> after = Entries(capped);
    for (size_t i = 0; i < entries.size(); ++i) {
      ASSERT_EQ(std::min(after[i], limit + 1), std::min(entries[i], limit + 1));
    }
    dropped += matrix.core.size() - capped.core.size();
  }
  EXPECT_GT(dropped, 100);
}

Seaweeds CombTexts(const std::u32string& from, const std::u32string& to,
                   Costs costs, VectorForm form = BestVectorForm()) {
  return Comb(ToLetters(Utf8(from), Utf8(to), Unit::kChar), costs, form);
}

TEST(Seaweeds, GiveEveryDistanceBetweenBorders) {
  for (int seed = 0; seed < 150; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Costs costs = random.Pick({Costs::kLevenshtein, Costs::kIndel});
    const std::u32string alphabet = random.Alphabet();
    const std::u32string from = random.AnyText(alphabet, random.Between(0, 70));
    const std::u32string to = random.Mutate(from, alphabet, 4, 9);
    const Seaweeds table = CombTexts(from, to, costs);
    const SeaweedOracle oracle(table);
    for (int query = 0; query < 30; ++query) {
      Box box{{}, {table.rows, table.columns}};
      (random.OneIn(2) ? box.begin.from = random.Between(0, table.rows)
                       : box.begin.to = random.Between(0, table.columns));
      (random.OneIn(2)
           ? box.end.from = random.Between(box.begin.from, table.rows)
           : box.end.to = random.Between(box.begin.to, table.columns));
      const int64_t expected =
          TableDistance(from.substr(box.begin.from, box.rows()),
                        to.substr(box.begin.to, box.columns()), costs);
      ASSERT_EQ(oracle.Distance(box), expected);
      ASSERT_EQ(
          DistancesFrom(table, table.Vertex(box.begin))[table.Vertex(box.end)],
          expected);
      ASSERT_EQ(
          DistancesTo(table, table.Vertex(box.end))[table.Vertex(box.begin)],
          expected);
    }
    const size_t row = random.Between(0, table.rows);
    const size_t column = random.Between(0, table.columns);
    ASSERT_TRUE(table == Stacked(CombTexts(from.substr(0, row), to, costs),
                                 CombTexts(from.substr(row), to, costs), 2));
    ASSERT_TRUE(table ==
                SideBySide(CombTexts(from, to.substr(0, column), costs),
                           CombTexts(from, to.substr(column), costs), 2));
  }
}

TEST(Seaweeds, EveryVectorFormCombsAlikeUpToTheLimit) {
  Random random(1);
  const std::u32string from = random.Text(U"abc", kMaxCombLetters - 100);
  const std::u32string to = random.Text(U"abc", 100);
  const Seaweeds table =
      CombTexts(from, to, Costs::kLevenshtein, VectorForm::kPortable);
  EXPECT_EQ(SeaweedOracle(table).Distance({{32'600, 0}, {table.rows, 100}}),
            TableDistance(from.substr(32'600), to));
  for (const VectorForm form : {VectorForm::kAvx2, VectorForm::kAvx512}) {
    EXPECT_TRUE(!Supported(form) ||
                table == CombTexts(from, to, Costs::kLevenshtein, form));
  }
}

}  // namespace
}  // namespace stemma
