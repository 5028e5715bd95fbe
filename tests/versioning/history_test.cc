// Random histories, with forks, reopening and repacking, against plain strings.
#include <map>

#include "absl/strings/str_format.h"
#include "storage/local_store.h"
#include "tests/support/check.h"
#include "tests/support/engines.h"
#include "tests/support/folder.h"
#include "versioning/compare/nearest.h"
#include "versioning/history/blame.h"
#include "versioning/history/commit.h"
#include "versioning/history/edit.h"
#include "versioning/history/edit_script.h"
#include "versioning/history/editor.h"
#include "versioning/upkeep/upkeep.h"
#include "versioning/upkeep/verify.h"

namespace stemma {
namespace {

using Kind = Operation::Kind;

struct PlainDocument {
  std::vector<std::u32string> texts = {U""};  // By number; there is no 0.
  std::vector<int64_t> parents = {0};
  int64_t head = 0;

  void Append(int64_t parent, const std::u32string& text) {
    if (parent == head) head = std::ssize(texts);
    texts.push_back(text);
    parents.push_back(parent);
  }
  int64_t count() const { return std::ssize(texts) - 1; }
};

std::string Read(Store& store, const Text& text) {
  std::string bytes;
  Must(StreamOriginal(store.grammar(), text, [&](std::string_view piece) {
    bytes += piece;
    return absl::OkStatus();
  }));
  return bytes;
}

class HistoryTest : public testing::TestWithParam<int> {
 protected:
  HistoryTest() : random_(GetParam()), alphabet_(random_.Alphabet()) {
    options_ = {LocalDatabase(folder_.path()), random_.Pick({1, 4, 30, 2048}),
                random_.Pick<size_t>({1, 1 << 20}), random_.Pick({0, 1 << 20})};
  }

  struct Choice {
    std::string document;
    int64_t number;

    std::string Name() const { return document + "@" + std::to_string(number); }
  };

  Choice AnyVersion() {
    const auto& [name, plain] =
        *std::next(model_.begin(), random_.Between(0, std::ssize(model_) - 1));
    return {name,
            random_.OneIn(2) ? plain.head : random_.Between(1, plain.count())};
  }
  const std::u32string& TextOf(const Choice& choice) {
    return model_[choice.document].texts[choice.number];
  }

  // A random operation, which is also applied to `text`.
  Operation AnyOperation(std::u32string& text) {
    Operation operation{text.size() > 500
                            ? Kind::kDelete
                            : static_cast<Kind>(random_.Between(0, 4))};
    std::u32string source = text;
    if (operation.kind == Kind::kCopy && random_.OneIn(2)) {
      const Choice other = AnyVersion();
      operation.source = other.Name();
      source = TextOf(other);
    }
    const int64_t begin = random_.Between(0, std::ssize(source));
    std::u32string taken = source.substr(begin, random_.Skewed(200));
    const int64_t end = begin + std::ssize(taken);
    operation.range = {begin, end};
    do {
      operation.at = random_.Between(0, std::ssize(text));
    } while (operation.kind == Kind::kMove && operation.at > begin &&
             operation.at < end);
    const std::u32string typed = random_.Text(alphabet_, random_.Skewed(40));
    if (operation.kind == Kind::kCopy && !taken.empty() && random_.OneIn(2)) {
      operation.length = random_.Skewed(300);
      while (std::ssize(taken) < *operation.length) taken += taken;
      taken.resize(*operation.length);
    }
    operation.text = Utf8(typed);
    switch (operation.kind) {
      case Kind::kExpect:  // Never drawn.
        break;
      case Kind::kInsert:
        text.insert(operation.at, typed);
        break;
      case Kind::kDelete:
        text.erase(begin, end - begin);
        break;
      case Kind::kReplace:
        text.replace(begin, end - begin, typed);
        break;
      case Kind::kCopy:
        text.insert(operation.at, taken);
        break;
      case Kind::kMove:
        text.insert(operation.at, taken);
        text.erase(operation.at <= begin ? end : begin, end - begin);
    }
    return operation;
  }

  void EditSomething(Store& store) {
    const Choice parent = AnyVersion();
    const bool each = random_.OneIn(2);
    std::string script;
    std::vector<std::u32string> results = {TextOf(parent)};
    for (int64_t i = random_.Between(1, 4); i > 0; --i) {
      results.push_back(results.back());
      script += FormatOperation(AnyOperation(results.back())) + "\n";
    }
    Lineage lineage =
        Must(Lineage::From(store, Must(Resolve(store, parent.Name()))));
    Must(Edit(store, lineage, Must(ParseScript(script)), {}, each,
              [] { return absl::OkStatus(); }));
    PlainDocument& plain = model_[parent.document];
    int64_t previous = parent.number;
    for (size_t i = each ? 1 : results.size() - 1; i < results.size(); ++i) {
      plain.Append(previous, results[i]);
      previous = plain.count();
    }
  }

  void CommitSomething(Store& store) {
    const auto name = random_.Pick<std::string>({"a", "b c", "ü@2x"});
    const std::optional<Choice> parent = model_.empty() || random_.OneIn(3)
                                             ? std::nullopt
                                             : std::optional(AnyVersion());
    const std::u32string text =
        parent ? random_.Mutate(TextOf(*parent), alphabet_,
                                random_.Between(0, 3), 40)
               : random_.AnyText(alphabet_, random_.Skewed(400));
    Lineage lineage = Must(Lineage::Of(
        store, name, parent ? std::optional(parent->Name()) : std::nullopt));
    const bool made =
        Must(Committer(&store, &lineage, {3, 4, 8}).Commit(Utf8(text), {}));
    PlainDocument& plain = model_[name];
    int64_t number = plain.head;
    if (parent) number = parent->document == name ? parent->number : 0;
    ASSERT_EQ(made, number == 0 || plain.texts[number] != text);
    if (made) plain.Append(number, text);
  }

  void Grow() {
    for (int command = 0; command < 8; ++command) {
      Must(Store::Update(options_, Access::kCreate, [&](Store& store) {
        for (int64_t i = random_.Between(1, 4); i > 0; --i) {
          model_.empty() || random_.OneIn(3) ? CommitSomething(store)
                                             : EditSomething(store);
        }
        return absl::OkStatus();
      }));
      if (random_.OneIn(4)) Repack();
    }
  }

  // The origin of every byte of every version.
  std::string Origins() const {
    const auto store = Must(Store::Read(options_));
    EXPECT_THAT(Must(Verify(*store)).damage, testing::IsEmpty());
    Blamer blamer(store.get());
    std::string origins;
    for (const Document& document : Must(store->catalog().ListDocuments())) {
      for (const Version& version : Must(AllVersions(*store, document))) {
        for (const BlameSpan& span : Must(blamer.Blame(version.content.root))) {
          absl::StrAppendFormat(&origins, "%d %s@%d\n", span.end,
                                span.origin->document.name,
                                span.origin->version.number);
        }
      }
    }
    return origins;
  }

  void Repack() {
    if (model_.size() > 1 && random_.OneIn(2)) {
      const std::string name = AnyVersion().document;
      Must(Store::Update(options_, Access::kWrite, [&](Store& store) {
        return Drop(store, Must(FindDocument(store, name)));
      }));
      model_.erase(name);
    }
    const std::string before = Origins();
    Must(CollectGarbage(options_));
    EXPECT_EQ(Origins(), before);
  }

  void ExpectScriptWorks(Store& store, Comparator& comparator) {
    const Choice a = AnyVersion();
    const Choice b = AnyVersion();
    const Text from = Must(Resolve(store, a.Name())).AsText();
    Editor editor(&store.grammar(), from.content, from.name);
    EXPECT_EQ(Must(comparator.Script(
                  from, Must(Resolve(store, b.Name())).AsText(), kNoLimit,
                  [&](const Operation& operation) {
                    return editor.Apply(operation);
                  })),
              TableDistance(TextOf(a), TextOf(b), costs_));
    EXPECT_EQ(Read(store, {.content = Must(editor.Finish())}), Utf8(TextOf(b)));
  }

  void ExpectSurveysWork(Store& store, Comparator& comparator,
                         const std::string& name) {
    const Choice fixed = AnyVersion();
    const Text text = Must(Resolve(store, fixed.Name())).AsText();
    const Document document = Must(FindDocument(store, name));
    std::vector<std::pair<int64_t, int64_t>> expected;
    for (const Version& version : Must(AllVersions(store, document))) {
      expected.emplace_back(
          TableDistance(TextOf(fixed), model_[name].texts[version.number],
                        costs_),
          version.number);
      EXPECT_EQ(Must(comparator.Follow(text, {.content = version.content})),
                expected.back().first);
    }
    std::sort(expected.begin(), expected.end());
    const int64_t count = random_.Between(1, 4);
    expected.resize(std::min(count, std::ssize(expected)));
    std::vector<std::pair<int64_t, int64_t>> found;
    for (const Neighbour& near : Must(
             Nearest(comparator, text,
                     Must(AllVersions(comparator.store(), document)), count))) {
      found.emplace_back(near.distance, near.version);
    }
    EXPECT_EQ(found, expected);
  }

  Random random_;
  std::u32string alphabet_;
  Folder folder_;
  StoreOptions options_;
  Costs costs_ = Costs::kLevenshtein;
  std::map<std::string, PlainDocument> model_;
};

TEST_P(HistoryTest, MatchesPlainStrings) {
  Grow();
  const auto store = Must(Store::Read(options_));
  DistanceOptions options;
  options.tuning = TinyTuning(random_);
  costs_ = random_.OneIn(3) ? Costs::kIndel : Costs::kLevenshtein;
  Comparator comparator(
      store.get(), options, {.pieces = true},
      Must(Metric::Parse({costs_ == Costs::kIndel ? "indel" : "1,1,1"})));
  for (const auto& [name, plain] : model_) {
    EXPECT_EQ(Must(Resolve(*store, name)).version.number, plain.head);
    for (int64_t number = 1; number <= plain.count(); ++number) {
      const Revision revision =
          Must(Resolve(*store, Choice{name, number}.Name()));
      ASSERT_EQ(Read(*store, revision.AsText()), Utf8(plain.texts[number]));
      ASSERT_EQ(revision.version.content.length(),
                std::ssize(plain.texts[number]));
      ASSERT_EQ(revision.version.parent, plain.parents[number]);
    }
    ExpectSurveysWork(*store, comparator, name);
  }
  for (int i = 0; i < 20; ++i) ExpectScriptWorks(*store, comparator);
}

TEST_P(HistoryTest, AStreamedFileIsReadAsAWholeOneIs) {
  std::string bytes =
      random_.Pick<std::string>({"", "", "\xEF\xBB\xBF", "\xFF\xFE"}) +
      Utf8(random_.Text(alphabet_, random_.Skewed(90'000)));
  if (random_.OneIn(3)) {
    bytes.insert(random_.Between(0, std::ssize(bytes)), "\xC3");
  }
  folder_.Write("file", bytes);
  options_.leaf_bytes = kMaxLeafBytes;
  Must(Store::Update(options_, Access::kCreate, [&](Store& store) {
    Lineage lineage = Must(Lineage::Of(store, "a"));
    return Committer(&store, &lineage,
                     {.streamed_bytes = random_.Pick({50, 4000})})
        .CommitFile(folder_.path() / "file", {})
        .status();
  }));
  const auto store = Must(Store::Read(options_));
  const Text text = Must(Resolve(*store, "a")).AsText();
  const Decoded whole = Must(Decode(bytes));
  EXPECT_EQ(Read(*store, text), bytes);
  EXPECT_EQ(text.content.binary, whole.binary);
  EXPECT_EQ(text.content.encoding, whole.encoding);
  EXPECT_THAT(Must(Verify(*store)).damage, testing::IsEmpty());
}

INSTANTIATE_TEST_SUITE_P(Seeds, HistoryTest, testing::Range(0, 30));

}  // namespace
}  // namespace stemma
