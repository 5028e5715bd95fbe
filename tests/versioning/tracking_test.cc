// Stored alignments under edits, forks, reopening and eviction.
#include "versioning/compare/tracking.h"

#include "storage/local_store.h"
#include "tests/support/check.h"
#include "tests/support/engines.h"
#include "tests/support/folder.h"
#include "tests/support/scripts.h"
#include "versioning/history/commit.h"
#include "versioning/history/edit.h"
#include "versioning/upkeep/upkeep.h"

namespace stemma {
namespace {

using Kind = Operation::Kind;

// Two documents, "a" tracked against the head of "b", and their plain twins.
class TrackingFixture {
 protected:
  explicit TrackingFixture(int seed) : random_(seed) {
    store_options_.database = LocalDatabase(folder_.path());
  }

  void Write(absl::FunctionRef<void(Store&)> change) {
    Must(Store::Update(store_options_, Access::kCreate, [&](Store& store) {
      change(store);
      return absl::OkStatus();
    }));
  }

  Work Start(const std::u32string& a, const std::u32string& b) {
    texts_ = {{{a}, {b}}};
    Work work;
    Write([&](Store& store) {
      for (const int side : {0, 1}) {
        Lineage lineage = Must(Lineage::Of(
            store, Name(side),
            side == 0 ? std::nullopt : std::optional<std::string>("a@1")));
        Must(Committer(&store, &lineage, {3, 4, 8})
                 .Commit(Utf8(texts_[side][0]), {}));
      }
      Comparator comparator(&store, options_, {}, metric_);
      Must(Track(comparator, Must(FindDocument(store, "a")), "b"));
      work = comparator.work();
    });
    return work;
  }

  static std::string Name(int side) { return side == 0 ? "a" : "b"; }
  static Text Find(Store& store, int side, int64_t version) {
    return Must(Resolve(store, Name(side) + "@" + std::to_string(version)))
        .AsText();
  }

  // Edits one version to give `result`, as `edit --against` does, and returns
  // the distance from the other side's head.
  int64_t Apply(Store& store, Comparator& comparator, int side, int64_t parent,
                const Operation& operation, const std::u32string& result) {
    const Text other = Find(store, 1 - side, heads_[1 - side]);
    Lineage lineage = Must(Lineage::From(
        store, Must(Resolve(store, Find(store, side, parent).name))));
    Must(Edit(store, lineage, {operation}, {}, false,
              [] { return absl::OkStatus(); }));
    texts_[side].push_back(result);
    if (parent == heads_[side]) heads_[side] = std::ssize(texts_[side]);
    return Must(comparator.Follow(other, lineage.tip().AsText()));
  }

  // The work of one such edit of the head of "a", in a store opened for it.
  Work EditInNewProcess(int64_t at, int64_t cut, const std::u32string& typed) {
    Work work;
    Write([&](Store& store) {
      Comparator comparator(&store, options_, {}, metric_);
      const Text other = Find(store, 1, heads_[1]);
      const Text head = Find(store, 0, heads_[0]);
      Must(comparator.StartFrom(other, head,
                                {other.content.root, head.content.root}));
      const int64_t distance = Apply(
          store, comparator, 0, heads_[0],
          {Kind::kReplace, {at, at + cut}, 0, Utf8(typed)},
          std::u32string(texts_[0][heads_[0] - 1]).replace(at, cut, typed));
      Must(comparator.Save());
      work = comparator.work();
      EXPECT_EQ(distance,
                Must(Comparator(&store, {}, {.earlier = false}, metric_)
                         .Distance(other, Find(store, 0, heads_[0]))));
    });
    return work;
  }

  Work AskInNewProcess(int64_t version) {
    const auto store = Must(Store::Read(store_options_));
    Comparator comparator(store.get(), options_, {}, metric_);
    Must(comparator.Distance(Find(*store, 1, heads_[1]),
                             Find(*store, 0, version)));
    return comparator.work();
  }

  Random random_;
  Folder folder_;
  StoreOptions store_options_;
  DistanceOptions options_;
  Metric metric_;
  std::array<std::vector<std::u32string>, 2> texts_;
  std::array<int64_t, 2> heads_ = {1, 1};
};

class TrackingPropertyTest
    : public TrackingFixture,
      public testing::TestWithParam<std::tuple<NamedEngine, int>> {
 protected:
  TrackingPropertyTest()
      : TrackingFixture(std::get<1>(GetParam())),
        alphabet_(random_.Alphabet()) {
    options_.engine = std::get<0>(GetParam()).engine;
    const int64_t model = random_.Between(0, 3);
    if (model == 1) metric_ = Must(Metric::Parse({"indel"}));
    table_.substitutions = {model == 1 ? 2 : 1};
    weighted_ = model >= 2;
    if (weighted_) {
      table_ = RandomCosts(random_, alphabet_);
      metric_ = Must(Metric::Parse({.costs = "t", .table = TableText(table_)}));
    }
    options_.tuning = TinyTuning(random_);
    store_options_.leaf_bytes = random_.Pick({5, 40});
  }

  // From a version of "b" to one of "a".
  int64_t Table(int64_t a, int64_t b) const {
    return TableDistance(texts_[1][b - 1], texts_[0][a - 1], PricesOf(table_));
  }

  void EditSomething(Store& store, Comparator& comparator) {
    const int side = random_.OneIn(5) ? 1 : 0;
    const int64_t parent = random_.OneIn(8)
                               ? random_.Between(1, std::ssize(texts_[side]))
                               : heads_[side];
    const std::u32string text = texts_[side][parent - 1];
    const int64_t length = std::ssize(text);
    cursor_ =
        std::clamp<int64_t>(random_.OneIn(4) ? random_.Between(0, length)
                                             : cursor_ + random_.Between(-1, 2),
                            0, length);
    const int64_t size = random_.OneIn(10) ? 60 : 1;
    std::u32string typed = random_.Text(alphabet_, random_.Between(0, size));
    int64_t cut = std::min(random_.Between(0, size), length - cursor_);
    Operation operation{
        Kind::kReplace, {cursor_, cursor_ + cut}, 0, Utf8(typed)};
    if (length > 10 && random_.OneIn(4)) {
      const int64_t begin = random_.Between(0, length - 10);
      const int64_t period = random_.Between(1, 10);
      operation = {Kind::kCopy,  {begin, begin + period},
                   cursor_,      "",
                   std::nullopt, size};
      for (typed.clear(); std::ssize(typed) < size;) {
        typed += text[begin + std::ssize(typed) % period];
      }
      cut = 0;
    }
    const int64_t other = heads_[1 - side];
    const int64_t distance =
        Apply(store, comparator, side, parent, operation,
              std::u32string(text).replace(cursor_, cut, typed));
    const int64_t made = std::ssize(texts_[side]);
    ASSERT_EQ(distance,
              TableDistance(texts_[1 - side][other - 1], texts_[side][made - 1],
                            PricesOf(table_)));
  }

  void AskSomething() {
    const auto store = Must(Store::Read(store_options_));
    const std::vector<Tracked> pairs = Must(store->catalog().ListTracked());
    ASSERT_TRUE(Must(IsCurrent(*store, pairs.at(0))));
    ASSERT_EQ(pairs[0].pair()->distance, Table(heads_[0], heads_[1]));
    ASSERT_LE(store->alignments().bytes(), store->alignments().budget());

    const int64_t a = random_.OneIn(2)
                          ? heads_[0]
                          : random_.Between(1, std::ssize(texts_[0]));
    const int64_t b = random_.OneIn(2)
                          ? heads_[1]
                          : random_.Between(1, std::ssize(texts_[1]));
    DistanceOptions options = options_;
    if (random_.OneIn(2)) options.engine = Engine::kAuto;
    Comparator comparator(store.get(), options, {}, metric_);
    const Text from = Find(*store, 0, a);
    const Text to = Find(*store, 1, b);
    ASSERT_EQ(Must(comparator.Distance(to, from)), Table(a, b));
    for (const bool forward : {true, false}) {
      std::u32string text = forward ? texts_[0][a - 1] : texts_[1][b - 1];
      const std::u32string& goal =
          forward ? texts_[1][b - 1] : texts_[0][a - 1];
      const int64_t expected = TableDistance(text, goal, PricesOf(table_));
      int64_t cost = 0;
      ASSERT_EQ(Must(comparator.Script(
                    forward ? from : to, forward ? to : from, kNoLimit,
                    [&](const Operation& operation) {
                      cost += Replay(operation, PricesOf(table_), text);
                      return absl::OkStatus();
                    })),
                expected);
      ASSERT_TRUE(text == goal);
      ASSERT_EQ(cost, expected);
    }
  }

  std::u32string alphabet_;
  WeightTable table_;
  bool weighted_ = false;
  int64_t cursor_ = 0;
};

TEST_P(TrackingPropertyTest, MatchesTheTable) {
  // Sanitizers slow weighted boundary matrices about fifty times.
  const bool slow =
      STEMMA_SANITIZED && weighted_ && options_.engine == Engine::kHierarchy;
  const std::u32string text =
      random_.AnyText(alphabet_, 100) +
      random_.Text(alphabet_, random_.Between(0, slow ? 40 : 250));
  Start(text, random_.Mutate(text, alphabet_, random_.Between(0, 5), 30));
  for (int command = 0; command < (slow ? 3 : 10) && !HasFailure(); ++command) {
    Write([&](Store& store) {
      if (random_.OneIn(6)) {
        Must(store.alignments().SetBudget(
            random_.Pick({0, 1500, 6000, 1 << 20})));
      }
      Comparator comparator(&store, options_, {}, metric_);
      for (int64_t i = random_.Skewed(16); i >= 0; --i) {
        EditSomething(store, comparator);
      }
      if (random_.OneIn(2)) Must(comparator.Save());
      EXPECT_FALSE(RefreshTracked(store, options_, [](std::string_view note) {
                     ADD_FAILURE() << note;
                   }).put_off);
    });
    AskSomething();
  }
}

INSTANTIATE_TEST_SUITE_P(
    Levels, TrackingPropertyTest,
    testing::Combine(testing::Values(NamedEngine{"auto"},
                                     NamedEngine{"pieces", Engine::kPieces},
                                     NamedEngine{"frontier", Engine::kFrontier},
                                     NamedEngine{"hierarchy",
                                                 Engine::kHierarchy}),
                     testing::Range(0, 12)));

// A band tree, continued by a new process for each edit. Under a small budget
// the store loses parts of it.
class StoredBandTest : public TrackingFixture,
                       public testing::TestWithParam<int> {
 protected:
  StoredBandTest() : TrackingFixture(GetParam()) {}
};

TEST_P(StoredBandTest, ContinuesInANewProcess) {
  const std::array<MetricSpec, 3> metrics = {
      {{}, {.costs = "2,2,3"}, {.unit = "word"}}};
  metric_ = Must(Metric::Parse(metrics[GetParam() % 3]));
  const bool evicts = GetParam() >= 3;
  options_.tuning.band_tree = {.least_gain = 0,
                               .least_margin = 12,
                               .probe_letters = 8,
                               .sorted_rows = 16,
                               .leaf_rows = 32,
                               .pushed_parts = 2};
  options_.tuning.tracking.path_worth_ns = 1e9;
  // Otherwise a frontier would be quicker on so short a text.
  options_.tuning.ns.kernel_step = 1000;
  const std::u32string text = Bytes(Repeat("a b a ", 400));
  Start(random_.Mutate(text, U"x", 8, 1), text);
  if (evicts) {
    Write([](Store& store) { Must(store.alignments().SetBudget(30'000)); });
  }
  int continued = 0;
  for (int i = 0; i < 20; ++i) {
    const Work work =
        EditInNewProcess(random_.Between(0, 2300), random_.Between(0, 2), U"x");
    if (work.seaweeds_pushed > 0 && work.wavefront_cells == 0 &&
        work.kernel_cells + work.weighted_cells == 0) {
      ++continued;
    }
  }
  EXPECT_GE(continued, evicts ? 12 : 18);

  const auto store = Must(Store::Read(store_options_));
  Comparator comparator(store.get(), options_, {}, metric_);
  const Text other = Find(*store, 1, 1);
  const Text head = Find(*store, 0, heads_[0]);
  std::u32string replayed = text;
  EXPECT_EQ(Must(comparator.Script(other, head, kNoLimit,
                                   [&](const Operation& operation) {
                                     Replay(operation, PricesOf({}), replayed);
                                     return absl::OkStatus();
                                   })),
            Must(comparator.Distance(other, head)));
  EXPECT_TRUE(replayed == texts_[0].back());
}

INSTANTIATE_TEST_SUITE_P(Seeds, StoredBandTest, testing::Range(0, 6));

// Words, lines and folded text, against a comparison that reads both whole.
class TokenTrackingTest : public TrackingFixture,
                          public testing::TestWithParam<int> {
 protected:
  TokenTrackingTest() : TrackingFixture(GetParam()) {}
};

TEST_P(TokenTrackingTest, MatchesAFreshComparison) {
  const auto alphabet = random_.Pick<std::u32string>(
      {U"abAB  \n", U"abcdeßé\u0301  \r\n\n", U"abcdefghijklmn    \n"});
  metric_ = Must(Metric::Parse(random_.Pick<MetricSpec>(
      {{.unit = "word"},
       {.unit = "line"},
       {.ignore = "case,eol"},
       {.ignore = "space,form"},
       {.costs = "2,2,3", .unit = "word", .ignore = "space"}})));
  options_.engine =
      random_.Pick({Engine::kAuto, Engine::kPieces, Engine::kFrontier});
  options_.tuning = TinyTuning(random_);
  store_options_.leaf_bytes = random_.Pick({5, 40});
  const std::u32string text = random_.Text(alphabet, random_.Between(0, 900));
  Start(text, random_.Mutate(text, alphabet, random_.Between(0, 8), 30));
  for (int command = 0; command < 12 && !HasFailure(); ++command) {
    const int side = random_.OneIn(4) ? 1 : 0;
    std::u32string& head = texts_[side][0];
    head = random_.Mutate(head, alphabet, random_.Between(1, 3),
                          random_.Pick({1, 60}));
    Write([&](Store& store) {
      Lineage lineage = Must(Lineage::Of(store, Name(side)));
      Must(Committer(&store, &lineage, {3, 4, 8}).Commit(Utf8(head), {}));
      RefreshTracked(store, options_,
                     [](std::string_view note) { ADD_FAILURE() << note; });
    });
    const auto store = Must(Store::Read(store_options_));
    const Text a = Must(Resolve(*store, "a")).AsText();
    const Text b = Must(Resolve(*store, "b")).AsText();
    const auto expected =
        Must(Comparator(store.get(), {}, {.earlier = false}, metric_)
                 .Distance(b, a));
    EXPECT_EQ(Must(store->catalog().ListTracked())[0].pair()->distance,
              expected);
    EXPECT_EQ(Must(Comparator(store.get(), options_, {}, metric_)
                       .AlignLetters(b, a, kNoLimit))
                  .distance,
              expected);
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, TokenTrackingTest, testing::Range(0, 30));

class TrackingWorkTest : public TrackingFixture, public testing::Test {
 protected:
  static constexpr std::u32string_view kProse = U"abcdefghijklmnopqrstuvwxyz ";

  TrackingWorkTest() : TrackingFixture(1) {}

  // Texts that differ by a rewritten block of 200 in every `period`.
  Work StartWithBlocks(int64_t length, int64_t period) {
    const std::u32string a = random_.Text(kProse, length);
    std::u32string b = a;
    for (int64_t at = 0; at < length; at += period) {
      b.replace(at, 200, random_.Text(kProse, 200));
    }
    return Start(a, b);
  }
};

TEST_F(TrackingWorkTest, AnEditRedoesOnlyItsWindowAndSharesTheRestOfThePath) {
  EXPECT_GT(StartWithBlocks(400'000, 2000).floors_measured, 100);
  const int64_t bytes = Must(Store::Read(store_options_))->alignments().bytes();
  const Work edit = EditInNewProcess(100'100, 3, U"12345");
  EXPECT_GT(edit.stored_pieces_used, 5);
  EXPECT_EQ(edit.floors_measured, 0);
  EXPECT_LT(edit.letters_expanded, 10'000);
  EXPECT_LT(Must(Store::Read(store_options_))->alignments().bytes() - bytes,
            bytes / 10);
  for (const int64_t version : {1, 2}) {
    const Work again = AskInNewProcess(version);
    EXPECT_EQ(again.pieces_reused, 1);
    EXPECT_EQ(again.rules_read, 0);
  }
}

TEST_F(TrackingWorkTest, ADiffReadsTheScriptOfThePath) {
  StartWithBlocks(100'000, 2000);
  EditInNewProcess(50'000, 300, U"12345");
  const auto store = Must(Store::Read(store_options_));
  Comparator comparator(store.get(), {});
  const auto aligned = Must(comparator.AlignLetters(
      Find(*store, 0, 2), Find(*store, 1, 1), kNoLimit));
  EXPECT_EQ(CheckedCost(texts_[0][1], texts_[1][0], aligned.changes),
            aligned.distance);
  EXPECT_EQ(comparator.work().letters_expanded + comparator.work().kernel_cells,
            0);
}

TEST_F(TrackingWorkTest, ANewProcessReadsOnlyTheWordsNearAnEdit) {
  metric_ = Must(Metric::Parse({.unit = "word"}));
  std::u32string a = random_.Text(U"abcdefghijklmnop   \n", 1'000'000);
  Start(a, random_.Mutate(a, U"xyz \n", 200, 40));
  Write([&](Store& store) {
    Lineage lineage = Must(Lineage::Of(store, "a"));
    Must(Edit(store, lineage, {{Kind::kInsert, {}, 500'000, " word "}}, {},
              false, [] { return absl::OkStatus(); }));
    const int64_t rules = store.grammar().rules_read();
    EXPECT_EQ(RefreshTracked(store, {}, nullptr).changes.size(), 1);
    const int64_t tracked = store.grammar().rules_read() - rules;
    EXPECT_EQ(Must(store.catalog().ListTracked())[0].pair()->distance,
              Must(Comparator(&store, {}, {.earlier = false}, metric_)
                       .Distance(Find(store, 1, 1), Find(store, 0, 2))));
    EXPECT_LT(tracked, (store.grammar().rules_read() - rules - tracked) / 10);
  });
}

TEST_F(TrackingWorkTest, StagedAlignmentsLandUnlessTheirNumbersAreTaken) {
  StartWithBlocks(20'000, 2000);
  const auto stage = [&] {
    auto snapshot = Must(Store::Read(store_options_));
    snapshot->alignments().Stage();
    Comparator comparator(snapshot.get(), {}, {},
                          Must(Metric::Parse({"indel"})));
    Must(Track(comparator, Must(FindDocument(*snapshot, "a")), "b"));
    return snapshot;
  };
  const auto adopt = [&](Store& snapshot) {
    return Store::Update(store_options_, Access::kWrite, [&](Store& store) {
      return store.alignments().Adopt(snapshot.alignments());
    });
  };
  const auto first = stage();
  const auto rival = stage();
  EditInNewProcess(100, 1, U"an ordinary write");
  EXPECT_TRUE(adopt(*first).ok());
  EXPECT_TRUE(absl::IsAborted(adopt(*rival)));
  const auto before_gc = stage();
  Must(CollectGarbage(store_options_, {}));
  EXPECT_TRUE(absl::IsAborted(adopt(*before_gc)));
}

TEST_F(TrackingWorkTest, TypingGetsAFrontierThatANewProcessContinues) {
  Start(random_.Text(kProse, 9000), random_.Text(kProse, 9000));
  for (int64_t i = 0; i < 12; ++i) {
    EditInNewProcess(4000 + i, 0, i % 2 == 0 ? U"1" : U"2");
  }
  const Work keystroke = EditInNewProcess(4012, 0, U"8");
  EXPECT_EQ(keystroke.frontier_rows, 1);
  EXPECT_LT(keystroke.kernel_cells, 20'000);
}

TEST_F(TrackingWorkTest, AnEditBuildsOnlyTheMatricesOfItsNewSymbolsInTheBand) {
  options_.engine = Engine::kHierarchy;
  options_.tuning.matrix.leaf_letters = options_.tuning.matrix.most_letters =
      256;
  store_options_.leaf_bytes = 64;
  const Work first = StartWithBlocks(32'768, 32'768);
  EXPECT_LT(first.combed_cells, int64_t{32'768} * 2000);
  const Work edit = EditInNewProcess(20'000, 1, U"7");
  EXPECT_GT(edit.matrices_built, 0);
  EXPECT_LT(edit.matrices_built, first.matrices_built / 20);
  EXPECT_EQ(AskInNewProcess(1).matrices_built, 0);
  EXPECT_EQ(AskInNewProcess(2).matrices_built, 0);
  // The band widens for a larger distance.
  EXPECT_GT(
      EditInNewProcess(100, 600, random_.Text(U"0123", 600)).matrices_built,
      first.matrices_built / 2);
}

TEST_F(TrackingWorkTest,
       AnUpdateThatRunsOutOfTimeLeavesTheVersionAndCanBeFinished) {
  Start(U"kitten", U"sitting");
  Write([&](Store& store) {
    Lineage lineage = Must(Lineage::Of(store, "a"));
    Must(Committer(&store, &lineage).Commit("mitten!", {}));
    EXPECT_TRUE(RefreshTracked(store,
                               {.deadline = std::chrono::steady_clock::now()},
                               nullptr)
                    .put_off);
  });
  Write([&](Store& store) {
    EXPECT_EQ(Must(FindDocument(store, "a")).head, 2);
    EXPECT_FALSE(
        Must(IsCurrent(store, Must(store.catalog().ListTracked())[0])));
    EXPECT_FALSE(RefreshTracked(store, {}, nullptr).put_off);
    EXPECT_EQ(Must(store.catalog().ListTracked())[0].pair()->distance, 3);
  });
}

}  // namespace
}  // namespace stemma
