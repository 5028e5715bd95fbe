// Redaction and dropped versions in random histories, against plain strings.
#include "versioning/upkeep/redact.h"

#include "absl/strings/str_replace.h"
#include "core/base/utf8.h"
#include "core/grammar/build.h"
#include "storage/keys.h"
#include "storage/packed_hex.h"
#include "tests/support/leaks.h"
#include "tests/support/memory_symbols.h"
#include "tests/support/sample_store.h"
#include "tests/support/texts.h"
#include "versioning/history/blame.h"
#include "versioning/upkeep/drop_version.h"
#include "versioning/upkeep/verify.h"

namespace stemma {
namespace {

using testing::IsEmpty;

// Types, cuts, copies or repeats, so that leaves are shared in every way.
Symbol EditAtRandom(Grammar& grammar, const Symbol& root, Random& random,
                    std::u32string_view alphabet) {
  const auto range = [&](int64_t longest) {
    const int64_t begin = random.Between(0, root.size.chars);
    const int64_t end =
        std::min(root.size.chars, begin + random.Skewed(longest));
    return Must(Locate(grammar, root, {begin, end}, Unit::kChar, ""));
  };
  const auto [from, to] = range(40);
  Symbol text = Must(Substring(grammar, root, from, to));
  if (text.empty() || random.OneIn(2)) {
    text = grammar.Spell(Utf8(random.Text(alphabet, random.Skewed(30))));
  } else if (random.OneIn(2)) {
    text = Must(Power(grammar, text, random.Skewed(100), Unit::kChar));
  }
  const auto [begin, end] = range(10);
  return Must(Splice(grammar, root, {{begin, end, text}}));
}

TEST(Replacer, DoesWhatReplacingInAStringDoes) {
  for (int seed = 0; seed < Seeds(300); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    MemorySymbols store;
    Grammar grammar(&store, random.Pick({1, 3, 50}));
    const Needle needle(Utf8(random.Text(U"ab", random.Between(1, 7))));
    const std::string with = Utf8(random.Text(U"abc", random.Between(0, 3)));
    Replacer replacer(&grammar, &needle,
                      {[&](uint64_t) { return grammar.Spell(with); }});
    Symbol root;
    for (int step = 0; step < 12; ++step) {
      root = EditAtRandom(grammar, root, random, U"ab");
      std::string text = Must(Extract(grammar, root));
      ASSERT_EQ(Must(replacer.Count(root)),
                absl::StrReplaceAll({{needle.bytes(), with}}, &text));
      ASSERT_EQ(Must(Extract(grammar, Must(replacer.ReplaceAll(root)))), text);
    }
  }
}

class ErasingTest : public testing::TestWithParam<int> {
 protected:
  // Letters of three bytes, so that no other record spells a passage by chance.
  static constexpr std::u32string_view kLetters = U"甲乙";

  void SetUp() override {
    Must(Store::Update(options_, Access::kCreate, [&](Store& store) {
      for (int64_t count = 0; count < 25; ++count) {
        std::optional<std::string> parent;
        if (count > 0 && random_.OneIn(4)) {
          parent = std::to_string(random_.Between(1, count));
        }
        Lineage lineage = Must(Lineage::Of(store, "a", parent));
        if (count > 0 && random_.OneIn(4)) {
          lineage.AddParent(random_.Between(1, count));
        }
        const Symbol root =
            EditAtRandom(store.grammar(), lineage.tip().version.content.root,
                         random_, kLetters);
        Must(lineage.Append({root}, {}, MadeBy::kAnyEdits));
      }
      return absl::OkStatus();
    }));
  }

  // By number. It checks the store too.
  std::map<int64_t, std::string> Texts() const {
    const auto store = Must(Store::Read(options_));
    EXPECT_THAT(Must(Verify(*store)).damage, IsEmpty());
    std::map<int64_t, std::string> texts;
    for (const Version& version : Versions(*store)) {
      texts[version.number] =
          Must(Extract(store->grammar(), version.content.root));
      const auto& [added, removed] = version.diff_stat;
      EXPECT_EQ(
          added - removed,
          version.content.length() -
              (version.parent == 0 ? 0 : CountChars(texts.at(version.parent))));
    }
    return texts;
  }

  static std::vector<Version> Versions(Store& store) {
    return Must(AllVersions(store, Must(FindDocument(store, "a"))));
  }

  // The version that wrote each byte of each version.
  std::map<int64_t, std::vector<int64_t>> Writers() const {
    const auto store = Must(Store::Read(options_));
    Blamer blamer(store.get());
    std::map<int64_t, std::vector<int64_t>> writers;
    for (const Version& version : Versions(*store)) {
      for (const BlameSpan& span : Must(blamer.Blame(version.content.root))) {
        writers[version.number].resize(span.end, span.origin->version.number);
      }
    }
    return writers;
  }

  void Redact(const RedactRequest& request) const {
    Must(Store::Update(options_, Access::kWrite, [&](Store& store) {
      const Passage passage = Must(PassageFor(store, request));
      Alterations alterations;
      Must(PlanRedaction(store, request, passage, alterations));
      return Repack(store, options_, alterations, {});
    }));
  }

  Random random_{static_cast<uint64_t>(GetParam())};
  Folder folder_;
  StoreOptions options_{.database = LocalDatabase(folder_.path() / "s"),
                        .leaf_bytes = random_.Pick({6, 30, 2048})};
};

TEST_P(ErasingTest, RedactionReplacesUntilNothingIsLeft) {
  const std::string text = Utf8(random_.Text(kLetters, random_.Between(3, 6)));
  const std::string with = Utf8(random_.Text(kLetters, random_.Between(0, 2)));
  std::map<int64_t, std::string> expected = Texts();
  for (auto& [number, version] : expected) {
    while (absl::StrReplaceAll({{text, with}}, &version) > 0) {
    }
  }
  Redact({"a", text, with});
  EXPECT_EQ(Texts(), expected);
  EXPECT_THAT(Leaks(folder_.path() / "s", text), IsEmpty());
  // What was stored apart stays so.
  Must(CollectGarbage(options_));
  EXPECT_THAT(Leaks(folder_.path() / "s", text), IsEmpty());
}

TEST_P(ErasingTest, RedactionKeepsBlame) {
  const std::string text = Utf8(random_.Text(kLetters, 3));
  const std::string with(text.size(), '*');
  auto expected = Writers();
  for (const auto& [number, version] : Texts()) {
    for (size_t at = 0; (at = version.find(text, at)) != std::string::npos;
         at += text.size()) {
      int64_t* writers = &expected[number][at];
      std::fill_n(writers, text.size(), writers[text.size() - 1]);
    }
  }
  Redact({"a", text, with});
  EXPECT_EQ(Writers(), expected);
}

TEST_P(ErasingTest, DroppingVersionsLeavesTheOthers) {
  std::map<int64_t, std::string> expected = Texts();
  for (int round = 0; round < 4; ++round) {
    const int64_t number =
        std::next(expected.begin(),
                  random_.Between(0, std::ssize(expected) - 1))
            ->first;
    Must(Store::Update(options_, Access::kWrite, [&](Store& store) {
      Alterations alterations;
      Must(PlanVersionDrop(store,
                           Must(Resolve(store, "a@" + std::to_string(number))),
                           alterations));
      return Repack(store, options_, alterations, {});
    }));
    expected.erase(number);
  }
  EXPECT_EQ(Texts(), expected);
  for (const auto& [number, writers] : Writers()) {
    EXPECT_THAT(writers, testing::Each(testing::Le(number)));
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, ErasingTest, testing::Range(0, Seeds(12)));

TEST(Repack, KeepsOriginsWhateverDigitsTheyHave) {
  Random random(1);
  for (int trial = 0; trial < 300; ++trial) {
    const std::string origin =
        Utf8(random.Text(U"0123456789abcdef0123456789abcdef0123456789abcdef A",
                         random.Skewed(200))) +
        std::string(random.Skewed(600), 'f');
    const std::optional<std::string> packed = PackHex(origin);
    if (!packed) continue;
    EXPECT_LT(packed->size(), origin.size());
    EXPECT_EQ(UnpackHex(*packed), origin);
  }
  EXPECT_EQ(PackHex("commit 0123456789abcdef"),
            std::string("commit \0\x08\x01\x23\x45\x67\x89\xab\xcd\xef", 17));
  EXPECT_EQ(UnpackHex({"\0\x08\x01", 3}), std::nullopt);
}

TEST(Repack, PacksTextThatRepeatsAcrossBlocks) {
  const Folder folder;
  const StoreOptions options{.database = LocalDatabase(folder.path() / "s")};
  Random random(1);
  const std::string common = Utf8(random.Text(U"abcdefghij klm\n", 24'000));
  const auto text = [&](int copy) { return std::to_string(copy) + common; };
  for (int copy = 0; copy < 12; ++copy) {
    Must(CommitText(options, std::to_string(copy), text(copy)));
  }
  const int64_t before = options.database->DiskBytes();
  for (int round = 0; round < 2; ++round) {
    Must(CollectGarbage(options));
    EXPECT_LT(options.database->DiskBytes(), before / 3);
    const auto store = Must(Store::Read(options));
    EXPECT_THAT(Must(Verify(*store)).damage, IsEmpty());
    EXPECT_EQ(Must(Extract(store->grammar(),
                           Must(Resolve(*store, "7")).version.content.root)),
              text(7));
  }
  Must(Store::Update(options, Access::kWrite, [](Store& store) {
    store.transaction().Delete(keys::Dictionary(1));
    return absl::OkStatus();
  }));
  EXPECT_THAT(Must(Verify(*Must(Store::Read(options)))).damage.at(0).problem,
              testing::HasSubstr("u:0000000000000001 is missing"));
}

}  // namespace
}  // namespace stemma
