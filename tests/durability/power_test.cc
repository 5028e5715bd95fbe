// Writes on a disk that loses whatever was not synced.
#include "tests/support/contents.h"
#include "tests/support/lossy_disk.h"
#include "tests/support/sample_store.h"

namespace stemma {
namespace {

class PowerTest : public testing::Test {
 protected:
  // Cuts the power at each step of `write` in turn, and once after it.
  void ExpectWholeOrAbsent(absl::FunctionRef<absl::Status()> write) {
    folder_.Shell("cp -r store start");
    const std::string before = Must(SoundContents(store_));
    Must(write());
    const std::string after = Must(SoundContents(store_));
    int64_t steps = 0;
    for (bool cut_short = true; cut_short; ++steps) {
      SCOPED_TRACE(steps);
      folder_.Shell("rm -r store; cp -r start store");
      bool acknowledged = false;
      {
        const LossyDisk disk(steps);
        acknowledged = write().ok();
        cut_short = disk.failed();
      }
      ASSERT_TRUE(acknowledged || cut_short);
      ASSERT_THAT(Must(SoundContents(store_)),
                  testing::AnyOf(after, acknowledged ? after : before));
      Must(write());
      ASSERT_EQ(Must(SoundContents(store_)), after);
    }
    EXPECT_GT(steps, 20);
  }

  void SetUp() override { MakeSampleStore(store_); }

  Folder folder_;
  std::filesystem::path store_ = folder_.path() / "store";
  StoreOptions options_{LocalDatabase(store_)};
};

TEST_F(PowerTest, ASmallWriteThatMergesFiles) {
  for (int i = 0; i < 4; ++i) {
    Must(CommitText(options_, "b", std::to_string(i)));
  }
  ExpectWholeOrAbsent([&] { return CommitText(options_, "a", "new"); });
}

TEST_F(PowerTest, ALargeWrite) {
  options_.batch_bytes = 0;
  ExpectWholeOrAbsent(
      [&] { return CommitText(options_, "a", std::string(900, 'x')); });
}

TEST_F(PowerTest, ARepacking) {
  ExpectWholeOrAbsent([&] { return CollectGarbage(options_); });
}

}  // namespace
}  // namespace stemma
