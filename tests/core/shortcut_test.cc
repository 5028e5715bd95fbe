// Each shortcut of the planner: that it fires, and that it changes no answer.
#include <thread>

#include "core/grammar/build.h"
#include "core/grammar/read.h"
#include "core/plan/distance.h"
#include "core/plan/planner.h"
#include "core/unit/cuts.h"
#include "core/unit/piece_memo.h"
#include "tests/support/check.h"
#include "tests/support/engines.h"
#include "tests/support/memory_symbols.h"

namespace stemma {
namespace {

using absl::StatusCode;

constexpr std::u32string_view kProse = U"abcdefghijklmnopqrstuvwxyz ";

// A true guide that follows random matches, however much they cost.
std::vector<Gap> CarelessGuide(Random& random, const std::u32string& from,
                               const std::u32string& to, Costs costs) {
  std::vector<Gap> gaps;
  Cell done;
  const auto add_gap = [&](const Cell& end) {
    const Box box{done, end};
    gaps.push_back({box,
                    TableDistance(from.substr(done.from, box.rows()),
                                  to.substr(done.to, box.columns()), costs),
                    true});
  };
  for (int attempt = 0; attempt < 600; ++attempt) {
    const int64_t stray = attempt % 40;
    const Cell start{done.from + random.Between(0, stray),
                     done.to + random.Between(0, stray)};
    Cell end = start;
    while (end.from < std::ssize(from) && end.to < std::ssize(to) &&
           from[end.from] == to[end.to] && !random.OneIn(60)) {
      end = {end.from + 1, end.to + 1};
    }
    if (end.from - start.from < 4) continue;
    add_gap(start);
    done = end;
  }
  add_gap({std::ssize(from), std::ssize(to)});
  return gaps;
}

TEST(Cuts, PiecesAddUpUnderPoorGuides) {
  int64_t cuts = 0;
  int64_t cuts_in_poor_guides = 0;
  for (int seed = 0; seed < 2500; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const std::u32string alphabet = random.Alphabet();
    std::u32string from;
    for (int part = 0; part < 4; ++part) {
      from += random.AnyText(alphabet, random.Between(1, 70));
    }
    const std::u32string to =
        random.Mutate(from, alphabet, random.Between(1, 5), 12);
    DistanceOptions options;
    options.costs = random.OneIn(3) ? Costs::kIndel : Costs::kLevenshtein;
    options.tuning.guide.seed_bytes = random.Between(1, 8);
    const std::vector<Gap> guide =
        CarelessGuide(random, from, to, options.costs);
    const int64_t distance = TableDistance(from, to, options.costs);

    MemorySymbols store;
    Grammar grammar(&store, 16);
    RunContext ctx(&options);
    SymbolPair pair(&grammar, grammar.Spell(Utf8(from)),
                    grammar.Spell(Utf8(to)), &ctx);
    const std::vector<Guide> parts = Must(CutGuide(
        pair, guide, random.Between(distance, CostOf(guide)), 1 << 20, ctx));
    int64_t sum = 0;
    for (const Guide& part : parts) {
      const Box box = BoxOf(part);
      sum +=
          TableDistance(from.substr(box.begin.from, box.rows()),
                        to.substr(box.begin.to, box.columns()), options.costs);
    }
    ASSERT_EQ(sum, distance);
    cuts += std::ssize(parts) - 1;
    if (CostOf(guide) > distance) cuts_in_poor_guides += std::ssize(parts) - 1;
  }
  EXPECT_GT(cuts, 1000);
  EXPECT_GT(cuts_in_poor_guides, 100);
}

class ShortcutTest : public testing::Test {
 protected:
  Symbol Prose(int64_t length) {
    return grammar_.Spell(Utf8(random_.Text(kProse, length)));
  }

  // Replaces `cut` bytes by `length` digits, at `count` evenly spread places.
  Symbol Change(const Symbol& text, int64_t count, int64_t cut,
                int64_t length) {
    std::vector<Replacement> replacements;
    for (int64_t i = 1; i <= count; ++i) {
      const int64_t at = text.size.bytes / (count + 1) * i;
      replacements.push_back(
          {at, at + cut, grammar_.Spell(Repeat("7", length))});
    }
    return Must(Splice(grammar_, text, replacements));
  }

  Comparison Compare(const Symbol& from, const Symbol& to) {
    return Must(Distance(grammar_, from, to, options_));
  }

  Random random_{7};
  MemorySymbols store_;
  Grammar grammar_{&store_};
  DistanceOptions options_;
};

TEST_F(ShortcutTest, WorkFollowsTheChangesAndNotTheLength) {
  std::vector<int64_t> bytes_read;
  for (const int64_t length : {400'000, 4'000'000}) {
    const Symbol old = Prose(length);
    const Symbol edited = Change(old, 10, 60, 60);
    store_.bytes_read = 0;
    const Comparison result = Compare(old, edited);
    EXPECT_EQ(result.distance, 600);
    EXPECT_EQ(result.work.cuts, 9);
    bytes_read.push_back(store_.bytes_read);
  }
  EXPECT_LT(bytes_read[1], bytes_read[0] * 3 / 2);
}

TEST_F(ShortcutTest, LooseTextsGetAnchorsByHashing) {
  const std::u32string from = random_.Text(kProse, 200'000);
  std::u32string to = from;
  for (int64_t at = 5000; at < 200'000; at += 10'000) {
    to.replace(at, 50, 50, U'7');
  }
  const Comparison result =
      Compare(grammar_.Spell(Utf8(from)), grammar_.Spell(Utf8(to)));
  EXPECT_EQ(result.distance, 1000);
  EXPECT_EQ(result.work.anchors, 19);
}

TEST_F(ShortcutTest, MostTilesBesideAPasteAreSkipped) {
  options_.engine = Engine::kBitParallel;
  const Symbol old = Prose(60'000);
  const Symbol edited =
      Must(Splice(grammar_, old,
                  {{0, 1, grammar_.Spell("7")},
                   {30'000, 30'000, grammar_.Spell(Repeat("8", 40'000))},
                   {59'999, 60'000, grammar_.Spell("7")}}));
  const Comparison result = Compare(old, edited);
  EXPECT_EQ(result.distance, 40'002);
  EXPECT_GT(result.work.skipped_cells, 5 * result.work.kernel_cells);
}

TEST_F(ShortcutTest, ALimitEndsTheWorkEarly) {
  const Symbol a = Prose(30'000);
  const Symbol b = Prose(30'000);
  const Work full = Compare(a, b).work;
  options_.max = 2000;
  const Comparison limited = Compare(a, b);
  EXPECT_EQ(limited.distance, std::nullopt);
  EXPECT_LT(20 * limited.work.kernel_cells, full.kernel_cells);
}

TEST_F(ShortcutTest, ThreadsTakeHalvesAndPieces) {
  const Symbol a = Prose(20'000);
  const Symbol b = Prose(20'000);
  const std::optional<int64_t> alone = Compare(a, b).distance;
  options_.threads = 2;
  double share = 0;
  options_.progress = [&](double done) { share = done; };
  const Comparison together = Compare(a, b);
  EXPECT_EQ(together.distance, alone);
  EXPECT_GT(together.work.threads_started, 0);
  EXPECT_GT(share, 0.9);
}

// Cuts any problem into 1,000 slow pieces, of which the first fails.
class FailingEngines : public Engines {
 public:
  using Engines::Engines;

  absl::StatusOr<std::optional<PieceTask>> FindGuide() override {
    return PieceTask{};
  }
  absl::StatusOr<std::vector<PieceTask>> Cut(const PieceTask& /*piece*/,
                                             int64_t /*bound*/,
                                             int64_t /*max_bytes*/) override {
    return std::vector(1000, PieceTask{.nanoseconds = 1e6});
  }
  absl::StatusOr<std::optional<Box>> Trim() override { return Box{}; }
  PieceTask Unguided() override { return {}; }
  double SweepNanoseconds(const Box& /*box*/,
                          int64_t /*distance*/) const override {
    return 0;
  }
  double TilingBudget(absl::Span<const PieceTask> /*pieces*/,
                      int64_t /*bound*/) override {
    return 0;
  }
  MaybeDistance SolveByTiles(int64_t /*bound*/, double /*budget_ns*/) override {
    return std::nullopt;
  }
  absl::Status Prepare(std::vector<PieceTask*>& /*queue*/) override {
    return absl::OkStatus();
  }
  MaybeDistance Solve(PieceTask& /*piece*/, int64_t /*bound*/) override {
    if (begun++ == 0) return absl::DataLossError("damaged");
    const auto relock = problem_.Unlock();
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
    return 0;
  }
  absl::Status AlignGap(const Gap& /*gap*/, Changes& /*changes*/) override {
    return absl::OkStatus();
  }
  void Append(const Changes& /*changes*/) override {}

  int begun = 0;
};

TEST_F(ShortcutTest, AnErrorCancelsThePiecesOfOtherThreads) {
  options_.threads = 2;
  RunContext ctx(&options_);
  Problem problem{{&grammar_, {}, {}, &ctx}, ctx, Engine::kAuto, kNoLimit};
  FailingEngines engines(problem);
  EXPECT_THAT(RunPlan(problem, engines),
              FailsWith(StatusCode::kDataLoss, "damaged"));
  EXPECT_EQ(ctx.work().threads_started, 1);
  EXPECT_LT(engines.begun, 1000);
}

TEST_F(ShortcutTest, AMemoServesAPieceThatHasMoved) {
  PieceMemo memo;
  options_.memo = &memo;
  const Symbol a = Prose(3000);
  const Symbol b = Prose(3000);
  const Comparison first = Compare(a, b);
  const Symbol lead = Prose(100);
  const Comparison second =
      Compare(Must(Merge(grammar_, lead, a)), Must(Merge(grammar_, lead, b)));
  EXPECT_EQ(second.distance, first.distance);
  EXPECT_EQ(second.work.pieces_reused, 1);
  EXPECT_EQ(second.work.kernel_cells, 0);
  options_.costs = Costs::kIndel;
  EXPECT_GT(Compare(a, b).distance, first.distance);
}

TEST_F(ShortcutTest, ADeadlineReportsTrueBounds) {
  options_.deadline = std::chrono::steady_clock::now();
  EXPECT_THAT(Distance(grammar_, grammar_.Spell(Repeat("a", 9000)),
                       grammar_.Spell(Repeat("b", 10'000)), options_),
              FailsWith(StatusCode::kDeadlineExceeded, "in 1000..10000"));
}

TEST_F(ShortcutTest, EnormousPeriodicTextsAreComparedUnexpanded) {
  for (const std::string_view period : {"a", "ab", "é中 and some words\n"}) {
    SCOPED_TRACE(period);
    const Symbol grown = Must(Power(grammar_, grammar_.Spell(period),
                                    1'000'000'000'000, Unit::kChar));
    std::vector<Replacement> edits;
    for (int64_t i = 1; i <= 5; ++i) {
      const int64_t at =
          Must(ByteOffset(grammar_, grown, i * 166'666'666'667, Unit::kChar));
      const int64_t end = Must(ByteOffset(
          grammar_, grown, i * 166'666'666'667 + i % 2 * 2, Unit::kChar));
      edits.push_back({at, end, grammar_.Spell("XYZ")});
    }
    // Each new letter costs one, and the others can all match.
    const Comparison result = Must(
        Align(grammar_, grown, Must(Splice(grammar_, grown, edits)), options_));
    EXPECT_EQ(result.distance, 15);
    EXPECT_LT(result.work.letters_expanded, 100'000);
  }
}

TEST_F(ShortcutTest, AShortTextIsFoundInAnEnormousOne) {
  const Symbol grown = Must(
      Power(grammar_, grammar_.Spell("abc"), 1'000'000'000'000, Unit::kChar));
  EXPECT_EQ(
      Must(Align(grammar_, grammar_.Spell("cbb"), grown, options_)).distance,
      1'000'000'000'000 - 3);
}

TEST_F(ShortcutTest, EnormousDistantTextsAreRefused) {
  options_.tuning.max_wavefront_cells = 10'000;
  const Symbol a = Must(
      Power(grammar_, grammar_.Spell("a"), 1'000'000'000'000, Unit::kChar));
  const Symbol b = Must(
      Power(grammar_, grammar_.Spell("b"), 1'000'000'000'000, Unit::kChar));
  EXPECT_THAT(Distance(grammar_, a, b, options_),
              FailsWith(StatusCode::kResourceExhausted, "differ too much"));
  options_.max = 50;
  EXPECT_EQ(Compare(a, b).distance, std::nullopt);
}

}  // namespace
}  // namespace stemma
