// Damaged files give the right answer or an error, and `verify` says which.
#include "storage/keys.h"
#include "tests/support/cli.h"
#include "tests/support/contents.h"
#include "tests/support/sample_store.h"
#include "tests/support/texts.h"

namespace stemma {
namespace {

using testing::HasSubstr;

class DamageTest : public CliTest {
 protected:
  void SetUp() override {
    MakeSampleStore(store_);
    right_ = Must(Answers());
  }

  absl::StatusOr<std::string> Answers() const {
    ASSIGN_OR_RETURN(const auto store, Store::Read(options_));
    ASSIGN_OR_RETURN(const std::string contents, Contents(*store));
    ASSIGN_OR_RETURN(const Revision first, Resolve(*store, "a@first"));
    ASSIGN_OR_RETURN(const Revision head, Resolve(*store, "a"));
    ASSIGN_OR_RETURN(
        const auto distance,
        Comparator(store.get(), {}).Distance(first.AsText(), head.AsText()));
    return contents + std::to_string(*distance);
  }

  void ExpectRightOrNoticed() {
    const absl::StatusOr<std::string> answers = Answers();
    if (answers.ok()) {
      ASSERT_EQ(*answers, right_);
      return;
    }
    ++noticed_;
    ASSERT_THAT(std::string(answers.status().message()),
                testing::ContainsRegex("is damaged|store format|newer than"));
    ASSERT_FALSE(SoundContents(store_).ok());
  }

  // Those that are read.
  std::map<std::string, std::string> Files() const {
    auto files = folder_.Files(".stemma");
    std::erase_if(files, [](const auto& file) {
      return file.first.find("/OPTIONS") != std::string::npos;
    });
    return files;
  }

  void Tamper(absl::FunctionRef<void(Store&)> change) const {
    Must(Store::Update(options_, Access::kWrite, [&](Store& store) {
      change(store);
      return absl::OkStatus();
    }));
  }

  std::filesystem::path store_ = folder_.path() / ".stemma";
  StoreOptions options_{LocalDatabase(store_)};
  std::string right_;
  int noticed_ = 0;
};

TEST_F(DamageTest, AFlippedByteAnywhere) {
  const int stride = std::max(1, 480 / Seeds(Trials(120)));
  Random random(1);
  for (const auto& [name, bytes] : Files()) {
    for (size_t at = random.Between(0, stride - 1); at < bytes.size();
         at += stride) {
      SCOPED_TRACE(name + " at " + std::to_string(at));
      std::string flipped = bytes;
      flipped[at] =
          static_cast<char>(flipped[at] ^ random.Pick({1, 2, 16, 128, 255}));
      folder_.Write(name, flipped);
      ASSERT_NO_FATAL_FAILURE(ExpectRightOrNoticed());
    }
    folder_.Write(name, bytes);
  }
  EXPECT_GT(noticed_, 50);
}

TEST_F(DamageTest, TheBitThatMakesRocksDbAbort) {
  for (const auto& [name, bytes] : Files()) {
    if (!name.ends_with(".sst")) continue;
    for (size_t at = bytes.size() - 180; at < bytes.size() - 120; ++at) {
      std::string flipped = bytes;
      flipped[at] = static_cast<char>(flipped[at] ^ 0x80);
      folder_.Write(name, flipped);
      ASSERT_NO_FATAL_FAILURE(ExpectRightOrNoticed());
    }
    folder_.Write(name, bytes);
  }
  EXPECT_GT(noticed_, 50);
}

TEST_F(DamageTest, ACutOrMissingFile) {
  for (const auto& [name, bytes] : Files()) {
    // A cut manifest can look like an older one, so every cut is tried.
    const size_t stride =
        name.find("MANIFEST") == std::string::npos || STEMMA_SANITIZED ? 17 : 1;
    for (size_t length = 0; length < bytes.size(); length += stride) {
      SCOPED_TRACE(name + " to " + std::to_string(length));
      folder_.Write(name, bytes.substr(0, length));
      ASSERT_NO_FATAL_FAILURE(ExpectRightOrNoticed());
    }
    SCOPED_TRACE(name);
    std::filesystem::remove(name);
    ASSERT_NO_FATAL_FAILURE(ExpectRightOrNoticed());
    folder_.Write(name, bytes);
  }
  EXPECT_GT(noticed_, 50);
}

TEST_F(DamageTest, AnOlderDatabaseIsNoticed) {
  Shell(
      "cp -r .stemma/db old; echo new | stemma commit - --doc b\n"
      "rm -r .stemma/db; mv old .stemma/db");
  EXPECT_THAT(Error({"ls"}),
              HasSubstr("holds 6 of its 7 writes\nhint: use a backup"));
  EXPECT_EQ(Shell("rm .stemma/serial; stemma cat b"), "other");
}

TEST_F(DamageTest, VerifyNamesTheVersionsAffected) {
  EXPECT_EQ(Ok({"verify"}), "ok: 2 documents, 4 versions\n");
  Tamper([](Store& store) { store.transaction().Delete(keys::TextBlock(1)); });
  const Outcome outcome = Stemma({"verify", "--repair"});
  EXPECT_EQ(outcome.status, 1);
  EXPECT_EQ(outcome.out,
            "the store is damaged: the record t:0000000000000001 is missing\n"
            "  a@2-3 cannot be read whole\n");
  EXPECT_THAT(
      Stemma({"verify", "--json"}).out,
      HasSubstr(R"("document":"a","versions":[[2,3]],"repairable":false)"));
  EXPECT_THAT(Error({"gc"}),
              HasSubstr("hint: `stemma verify` says what is affected\n"));
  EXPECT_EQ(Shell("stemma cat a@1 | wc -l; (stemma drop a; stemma gc) > "
                  "/dev/null; stemma verify"),
            "1\nok: 1 document, 1 version\n");
}

TEST_F(DamageTest, VerifyChecksWhatChecksumsCannot) {
  Tamper([](Store& store) {
    Revision revision = Must(Resolve(store, "a@2"));
    --revision.version.content.root.size.newlines;
    store.catalog().PutVersion(revision.document, revision.version);
    store.catalog().PutLabel(revision.document, {"lost", 9});
  });
  EXPECT_THAT(Stemma({"verify"}).out,
              testing::ContainsRegex(
                  "size.*\n  a@2 cannot be read whole\n.*names no version\n"));
}

TEST_F(DamageTest, DamagedAlignmentsChangeNoAnswerAndCanBeDiscarded) {
  // They are the first block of the newest table.
  std::pair<std::string, std::string> table;
  for (const auto& file : Files()) {
    if (file.first.ends_with(".sst")) table = file;
  }
  table.second[20] ^= 1;
  folder_.Write(table.first, table.second);
  EXPECT_EQ(Must(Answers()), right_);
  const Outcome outcome = Stemma({"verify"});
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.out,
              HasSubstr("no version is affected\n`stemma verify --repair`"));
  EXPECT_THAT(Ok({"verify", "--repair"}), HasSubstr("were discarded\nok:"));
  EXPECT_EQ(Shell("stemma verify; stemma track --list"),
            "ok: 2 documents, 4 versions\na\ta@1\t35\n");
  EXPECT_EQ(Must(Answers()), right_);
}

}  // namespace
}  // namespace stemma
