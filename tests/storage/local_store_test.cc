#include "storage/local_store.h"

#include <thread>

#include "tests/support/check.h"
#include "tests/support/folder.h"

namespace stemma {
namespace {

namespace fs = std::filesystem;
using absl::StatusCode;

class LocalStoreTest : public testing::Test {
 protected:
  absl::StatusOr<std::unique_ptr<KeyValueStore>> Open(Access access) const {
    return OpenLocalStore(StoreFolder(folder_.path() / "store"), access);
  }
  void Put(const std::string& key, const std::string& value) const {
    Must(Must(Open(Access::kCreate))->Write({{key, value}}));
  }
  std::optional<std::string> Get(const std::string& key) const {
    return Must(Must(Open(Access::kRead))->Get(key));
  }

  std::vector<std::string> FilesEndingIn(std::string_view ending) const {
    std::vector<std::string> names;
    for (const auto& [name, bytes] : folder_.Files("store")) {
      if (name.ends_with(ending)) names.push_back(name);
    }
    return names;
  }

  Folder folder_;
};

TEST_F(LocalStoreTest, AStoreAppearsOnlyWithItsFirstWrite) {
  EXPECT_THAT(Open(Access::kWrite),
              FailsWith(StatusCode::kNotFound, "no store"));
  EXPECT_EQ(Must(Must(Open(Access::kCreate))->Get("a")), std::nullopt);
  EXPECT_FALSE(fs::exists(folder_.path() / "store"));
  Put("a", "1");
  EXPECT_EQ(Get("a"), "1");
}

TEST_F(LocalStoreTest, TheLaterOfTwoCreatorsIsToldToRetry) {
  const auto late = Must(Open(Access::kCreate));
  Put("a", "early");
  EXPECT_THAT(late->Write({{"a", "late"}}),
              FailsWith(StatusCode::kAborted, "first"));
  EXPECT_EQ(Get("a"), "early");
}

TEST_F(LocalStoreTest, ANewerFormatIsRefusedUntouched) {
  Put("a", "1");
  folder_.Write("store/format", "stemma store format 3\n");
  const auto before = folder_.Files("store");
  for (const Access access : {Access::kRead, Access::kWrite, Access::kCreate}) {
    EXPECT_THAT(Open(access),
                FailsWith(StatusCode::kFailedPrecondition, "format 3, newer"));
  }
  EXPECT_EQ(folder_.Files("store"), before);
}

TEST_F(LocalStoreTest, MissingPartsAreDamageAndNeverAFreshStart) {
  Put("a", "1");
  for (const std::string& name :
       {std::string("format"), std::string("db/CURRENT"),
        FilesEndingIn(".sst")[0]}) {
    SCOPED_TRACE(name);
    fs::rename(folder_.path() / "store" / name, folder_.path() / "aside");
    EXPECT_THAT(Open(Access::kCreate),
                FailsWith(StatusCode::kDataLoss, "damaged"));
    fs::rename(folder_.path() / "aside", folder_.path() / "store" / name);
  }
  EXPECT_EQ(Get("a"), "1");
}

TEST_F(LocalStoreTest, ASnapshotOutlivesMergesAndKnowsItIsStale) {
  for (int i = 0; i < 5; ++i) Put("old" + std::to_string(i), "kept");
  const auto reader = Must(Open(Access::kRead));
  EXPECT_FALSE(reader->Stale());
  for (int i = 0; i < 60; ++i) Put("old0", std::to_string(i));
  EXPECT_TRUE(reader->Stale());
  EXPECT_EQ(Must(reader->Get("old0")), "kept");
  EXPECT_LE(FilesEndingIn(".sst").size(), 8);
  EXPECT_LE(folder_.Files("store").size(), 20);
}

TEST_F(LocalStoreTest, AReaderLeavesAHalfWrittenLogAlone) {
  Put("a", "1");
  // A record header that promises more bytes than follow.
  folder_.Write(FilesEndingIn(".log").back(),
                std::string("\x11\x22\x33\x44\x40\x00\x01half", 11));
  const auto before = folder_.Files("store");
  EXPECT_EQ(Get("a"), "1");
  EXPECT_EQ(folder_.Files("store"), before);
  Put("z", "2");
  EXPECT_EQ(Get("a"), "1");
  EXPECT_EQ(Get("z"), "2");
}

TEST_F(LocalStoreTest, AWholeButGarbledLogRecordIsReported) {
  Put("a", "1");
  folder_.Write(FilesEndingIn(".log").back(),
                std::string("\x11\x22\x33\x44\x04\x00\x01"
                            "full",
                            11));
  EXPECT_THAT(Open(Access::kWrite),
              FailsWith(StatusCode::kDataLoss, "damaged"));
}

TEST_F(LocalStoreTest, WritersQueueAndReadersSeeWholeWrites) {
  Must(Must(Open(Access::kCreate))->Write({{"left", "0"}, {"right", "0"}}));
  const auto write = [&] {
    for (int i = 0; i < 15; ++i) {
      const auto store = Must(Open(Access::kWrite));
      const std::string next =
          std::to_string(std::stoi(*Must(store->Get("left"))) + 1);
      Must(store->Write({{"left", next}, {"right", next}}));
    }
  };
  const auto read = [&] {
    for (int i = 0; i < 60; ++i) {
      const auto store = Must(Open(Access::kRead));
      EXPECT_EQ(Must(store->Get("left")), Must(store->Get("right")));
    }
  };
  {
    const std::array threads = {std::jthread(write), std::jthread(write),
                                std::jthread(write), std::jthread(read),
                                std::jthread(read)};
  }
  EXPECT_EQ(Get("left"), "45");
}

}  // namespace
}  // namespace stemma
