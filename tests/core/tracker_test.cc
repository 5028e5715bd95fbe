// Floors and tracked pairs in memory, against the textbook table.
#include "core/tracking/tracker.h"

#include "core/tracking/floor_sweep.h"
#include "core/tracking/work_time.h"
#include "tests/support/check.h"
#include "tests/support/engines.h"
#include "tests/support/prices.h"
#include "tests/support/tracked_texts.h"

namespace stemma {
namespace {

// The last row of a floor's table, in parts of an edit and less the rebate.
std::vector<int64_t> PlainFloorRow(const FloorQuery& query) {
  std::vector<int64_t> row(query.columns.size() + 1);
  const int64_t insertion = kSlopeParts - query.slope;
  const int64_t deletion = kSlopeParts + query.slope;
  for (size_t i = 0; i < query.rows.size(); ++i) {
    int64_t diagonal = std::exchange(row[0], row[0] + deletion);
    for (size_t j = 1; j < row.size(); ++j) {
      const bool match = query.rows[i] == query.columns[j - 1] &&
                         query.forbidden[i] != static_cast<int64_t>(j) - 1;
      diagonal = std::exchange(
          row[j], std::min({diagonal + (match ? 0 : kSlopeParts),
                            row[j] + deletion, row[j - 1] + insertion}));
    }
  }
  return row;
}

TEST(FloorSweepTest, MatchesThePlainTable) {
  for (int seed = 0; seed < Seeds(300); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const DistanceOptions options{
        .form = random.Pick(
            {VectorForm::kPortable, VectorForm::kAvx2, VectorForm::kAvx512})};
    if (!Supported(options.form)) continue;
    const std::u32string alphabet(
        std::u32string(U"abcdefgh").substr(random.Between(0, 6)));
    const int64_t length = seed % 60 == 0 ? 1800 : random.Between(1, 200);
    const std::u32string text =
        random.AnyText(alphabet, length) + random.Text(alphabet, length);
    const std::vector<uint32_t> columns(text.begin(), text.end());
    const int64_t first = random.Between(0, std::ssize(text) - 1);
    FloorQuery query{absl::MakeSpan(columns).subspan(first, length), columns,
                     128};
    for (int64_t row = 0; row < std::ssize(query.rows); ++row) {
      query.forbidden.push_back(random.OneIn(20) ? -1 : first + row);
    }
    query.slope =
        random.OneIn(3) ? 0 : random.Between(1 - kSlopeParts, kSlopeParts - 1);
    for (const int64_t radius : {0, 7, 100, 5000}) {
      query.ends.push_back(
          {first - radius, first + std::ssize(query.rows) + radius});
    }
    RunContext ctx(&options);
    const std::vector<int64_t> floors = SweepFloors(query, ctx);
    const std::vector<int64_t> row = PlainFloorRow(query);
    for (size_t level = 0; level < floors.size(); ++level) {
      const Band& ends = query.ends[level];
      const int64_t least =
          *std::min_element(
              row.begin() + std::max<int64_t>(0, ends.low),
              row.begin() + std::min(std::ssize(row), ends.high + 1)) /
          kSlopeParts;
      ASSERT_LE(floors[level], least);
      ASSERT_GE(floors[level],
                least - (query.rows.size() <= 64 ? 1 : 2 + length / 8));
    }
  }
}

// Long runs of pastes, moves, cuts and typing in both texts.
class TrackerRun {
 public:
  TrackerRun(int seed, Engine engine)
      : random_(seed),
        alphabet_(random_.OneIn(4) ? U"ab" : random_.Alphabet()),
        table_(RandomWeights(random_, alphabet_)),
        weights_(table_),
        options_{
            .costs = random_.OneIn(4) ? Costs::kIndel : Costs::kLevenshtein,
            .weights = random_.OneIn(3) ? &weights_ : nullptr,
            .engine = engine,
            .tuning = TinyTuning(random_)} {}

  void Run(Work& work) {
    std::u32string text;
    for (int part = 0; part < 4; ++part) {
      const int64_t length = random_.Between(0, 120);
      text += random_.OneIn(3) ? random_.AnyText(alphabet_, length)
                               : random_.Text(alphabet_, length);
    }
    const bool noisy = random_.OneIn(3);
    TrackedTexts pair(
        text,
        random_.Mutate(text, alphabet_, random_.Between(0, noisy ? 40 : 6),
                       noisy ? 1 : 40),
        options_, random_.Pick({5, 40}));
    work += pair.Update({}, /*prepare=*/random_.OneIn(2));
    for (int step = 0; step < 30; ++step) {
      SCOPED_TRACE(step);
      do {
        Edit(pair);
      } while (random_.OneIn(6));
      Outlook outlook{.updates = random_.Pick({0, 256}),
                      .afresh = !random_.OneIn(20)};
      if (random_.OneIn(20)) outlook.most_ns = 1e4;
      work += pair.Update(outlook);
      if (pair.done()) Check(pair);
      if (testing::Test::HasFailure()) return;
    }
  }

 private:
  void Edit(TrackedTexts& pair) {
    if (random_.OneIn(5)) side_ = 1 - side_;
    if (random_.OneIn(8)) typing_ = !typing_;
    const int64_t length = pair.length(side_);
    int64_t& at = cursors_[side_];
    at = std::clamp<int64_t>(
        typing_ ? at + random_.Between(-1, 2) : random_.Between(0, length), 0,
        length);
    const int64_t source = random_.OneIn(3) ? 1 - side_ : side_;
    const int64_t begin = random_.Between(0, pair.length(source));
    const int64_t size =
        std::min(random_.Skewed(80), pair.length(source) - begin);
    const int64_t kind = typing_ ? 0 : random_.Between(0, 3);
    if (kind == 0) {
      pair.Type(side_, at, std::min(random_.Between(0, 1), length - at),
                random_.Text(alphabet_, random_.Between(0, 2)));
    } else if (kind == 1) {
      pair.Type(side_, at, std::min(size, length - at), U"");
    } else if (kind == 2 && source == side_ &&
               (at <= begin || at >= begin + size)) {
      pair.Move(side_, at, begin, size);
    } else {
      pair.Paste(side_, at, source, begin, size);
    }
  }

  void Check(TrackedTexts& pair) {
    const std::u32string& from = pair.text(0);
    const std::u32string& to = pair.text(1);
    const bool weighted = options_.weights != nullptr;
    ASSERT_EQ(pair.distance(), weighted
                                   ? pair.Afresh().distance
                                   : TableDistance(from, to, options_.costs));
    if (!random_.OneIn(8)) return;
    if (weighted) {
      ASSERT_EQ(pair.distance(), TableDistance(from, to, PricesOf(table_)));
    }
    const std::optional<Changes> script = pair.Script();
    if (!script) return;
    ASSERT_EQ(pair.distance(),
              weighted ? CheckedCost(from, to, *script, PricesOf(table_))
                       : CheckedCost(from, to, *script, options_.costs));
  }

  Random random_;
  std::u32string alphabet_;
  WeightTable table_;
  Weights weights_;
  DistanceOptions options_;
  int64_t side_ = 1;
  bool typing_ = false;
  std::array<int64_t, 2> cursors_{};
};

Work RunTrackers(Engine engine, int seeds) {
  Work work;
  for (int seed = 0; seed < Seeds(seeds) && !testing::Test::HasFailure();
       ++seed) {
    SCOPED_TRACE(seed);
    TrackerRun(seed, engine).Run(work);
  }
  return work;
}

TEST(TrackerTest, FloorsCertifyEditsOfBothTexts) {
  const Work work = RunTrackers(Engine::kPieces, 150);
  EXPECT_GT(work.floors_measured, 5000);
  EXPECT_GT(work.stored_pieces_used, 2000);
}

TEST(TrackerTest, FrontiersFollowEditsAnywhere) {
  EXPECT_GT(RunTrackers(Engine::kFrontier, 60).frontier_rows, 100'000);
}

TEST(TrackerTest, ThePlannerMixesTheWays) {
  const Work work = RunTrackers(Engine::kAuto, 150);
  EXPECT_GT(work.frontier_rows, 1000);
  EXPECT_GT(work.stored_pieces_used, 1000);
}

// Prose of this length, with 100 letters rewritten in every `period`.
TrackedTexts Rewritten(Random& random, int64_t length, int64_t period) {
  constexpr std::u32string_view kLetters = U"abcdefghijklmnopqrstuvwxyz ";
  const std::u32string from = random.Text(kLetters, length);
  std::u32string to = from;
  for (int64_t at = period / 2; at < length; at += period) {
    to.replace(at, 100, random.Text(kLetters, 100));
  }
  DistanceOptions options;
  options.tuning.tracking.block_rows = 256;
  return {from, to, options, kMaxLeafBytes};
}

// The mean work of pasting 200 letters at a random place and cutting them out.
double PasteAndCut(TrackedTexts& pair, Random& random, int64_t side,
                   int times) {
  double nanoseconds = 0;
  for (int i = 0; i < times; ++i) {
    const int64_t at = random.Between(0, pair.length(side));
    pair.Paste(side, at, side, random.Between(0, pair.length(side) - 200), 200);
    nanoseconds += WorkNanoseconds(pair.Update(), {});
    pair.Type(side, at, 200, U"");
    nanoseconds += WorkNanoseconds(pair.Update(), {});
  }
  return nanoseconds / (2 * times);
}

TEST(TrackerWorkTest, TheThousandthUpdateCostsNoMoreThanTheTenth) {
  for (const int64_t side : {0, 1}) {
    Random random(1);
    TrackedTexts pair = Rewritten(random, 200'000, 2000);
    pair.Update({}, /*prepare=*/true);
    const int64_t distance = pair.distance();
    // An update's cost depends on its place, so each round visits the same
    // five.
    std::vector<double> rounds;
    for (int round = 0; round < 100; ++round) {
      Random places(2);
      rounds.push_back(PasteAndCut(pair, places, side, 5));
    }
    EXPECT_EQ(pair.distance(), distance);
    EXPECT_LT(rounds.back(), 1.1 * rounds.front()) << side;
  }
}

// The first updates live on the floors that were measured ahead. Later ones pay
// for those that earlier edits spoiled, and for nothing else.
TEST(TrackerWorkTest, UpdatesAtRandomPlacesLevelOff) {
  for (const int64_t side : {0, 1}) {
    Random random(1);
    TrackedTexts pair = Rewritten(random, 100'000, 2000);
    pair.Update({}, /*prepare=*/true);
    PasteAndCut(pair, random, side, 1000);
    const double earlier = PasteAndCut(pair, random, side, 400);
    const double later = PasteAndCut(pair, random, side, 400);
    EXPECT_LT(later, 1.25 * earlier) << side;
    EXPECT_LT(later, WorkNanoseconds(pair.Afresh().work, {}) / 20) << side;
  }
}

TEST(TrackerWorkTest, AnUpdateDoesNotGrowWithTheLength) {
  std::vector<double> work;
  for (const int64_t length : {100'000, 1'000'000}) {
    Random random(1);
    TrackedTexts pair = Rewritten(random, length, length / 50);
    pair.Update({}, /*prepare=*/true);
    work.push_back(PasteAndCut(pair, random, 1, 30));
  }
  EXPECT_LT(work[1], 2 * work[0]);
}

TEST(TrackerWorkTest, AnUpdateGrowsAtMostAsTheDistance) {
  double nearer = 0;
  for (const int64_t period : {8000, 4000, 2000}) {
    Random random(1);
    TrackedTexts pair = Rewritten(random, 200'000, period);
    pair.Update({}, /*prepare=*/true);
    const double work = PasteAndCut(pair, random, 1, 30);
    if (nearer > 0) {
      EXPECT_LT(work, 2.3 * nearer) << period;
    }
    nearer = work;
  }
}

TEST(TrackerWorkTest, WhereNothingIsCertifiedAnUpdateIsOneFreshComparison) {
  Random random(1);
  const std::u32string periodic = Bytes(Repeat("abcab", 8000));
  for (const std::u32string& to : {random.Text(U"abcd", 40'000),
                                   random.Mutate(periodic, U"xy", 1000, 1)}) {
    TrackedTexts pair(periodic, to, {}, kMaxLeafBytes);
    pair.Update({}, /*prepare=*/true);
    EXPECT_LT(PasteAndCut(pair, random, 1, 20),
              1.25 * WorkNanoseconds(pair.Afresh().work, {}));
  }
}

TEST(TrackerWorkTest, TypingByTurnsKeepsAFrontierInEachText) {
  Random random(1);
  TrackedTexts pair = Rewritten(random, 200'000, 2000);
  pair.Update({}, /*prepare=*/true);
  Work work;
  for (int64_t i = 0; i < 100; ++i) {
    pair.Type(i % 2, 50'000 * (1 + i % 2) + i / 2, 0, i % 4 < 2 ? U"1" : U"2");
    const Work keystroke = pair.Update();
    if (i >= 20) work += keystroke;
  }
  EXPECT_EQ(pair.distance(), pair.Afresh().distance);
  EXPECT_EQ(work.frontier_rows, 80);
  EXPECT_EQ(work.path_nodes_scanned, 0);
}

TEST(TrackerWorkTest, AnUpdateThatIsPutOffHasDoneNoLargeStep) {
  Random random(1);
  TrackedTexts pair = Rewritten(random, 200'000, 2000);
  pair.Update({}, /*prepare=*/true);
  const int64_t before = pair.distance();
  pair.Paste(1, 1000, 1, 100'000, 10'000);
  EXPECT_LT(WorkNanoseconds(pair.Update({.most_ns = 6e5}), {}), 6e5);
  EXPECT_FALSE(pair.done());
  EXPECT_EQ(pair.distance(), before);
  pair.Update();
  EXPECT_EQ(pair.distance(), pair.Afresh().distance);
}

}  // namespace
}  // namespace stemma
