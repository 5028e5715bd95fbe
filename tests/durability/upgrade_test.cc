// A store of format 1, read, written and upgraded by the real program.
#include "storage/keys.h"
#include "storage/local_store.h"
#include "storage/record.h"
#include "tests/support/cli.h"

namespace stemma {
namespace {

using testing::HasSubstr;

class UpgradeTest : public CliTest {
 protected:
  void Unpack() const {
    Shell("rm -rf .stemma; tar xzf '" STEMMA_SOURCE
          "/tests/fixtures/format-1.tar.gz'");
  }
  std::string Mark() const { return folder_.Read(".stemma/format"); }

  // What a program of format 1 reads first, once it is past the format file.
  bool FormatOneCanBegin() const {
    const auto store = Must(
        OpenLocalStore(StoreFolder(folder_.path() / ".stemma"), Access::kRead));
    const std::string key = keys::FormatOneCounters();
    return ReadRecord(key, Must(store->Get(key)).value_or(""),
                      [](capnp::MessageReader&) {})
        .ok();
  }
};

TEST_F(UpgradeTest, OnlyAWriteThatNeedsFormatTwoUpgrades) {
  Unpack();
  Shell("stemma restore notes; sleep 0.03");
  const auto before = folder_.Files(".stemma");
  Shell("stemma status; stemma diff; stemma log; stemma ls; stemma verify");
  EXPECT_TRUE(folder_.Files(".stemma") == before);
  Shell(
      "echo more >> notes; stemma commit notes; stemma tag notes t; stemma "
      "backup .copy; cmp .copy/format .stemma/format");
  EXPECT_EQ(Mark(), "stemma store format 1\n");
  EXPECT_TRUE(FormatOneCanBegin());

  EXPECT_THAT(Stemma({"commit"}).err, HasSubstr("from format 1 to format 2"));
  EXPECT_EQ(Mark(), "stemma store format 2\n");
  EXPECT_FALSE(FormatOneCanBegin());
  EXPECT_EQ(Stemma({"mv", "notes", "moved"}).err, "");
}

TEST_F(UpgradeTest, AKillAtAnyStepLeavesTheOldStateOrTheNew) {
  constexpr int kCrashed = 99;
  Unpack();
  const std::string look = "stemma log notes --json; stemma verify";
  Shell("stemma restore notes; printf 'trace.json' > .stemmaignore");
  const std::string contents = Shell(look);
  int upgraded = 0;
  int step = 1;
  for (;; ++step) {
    SCOPED_TRACE(step);
    Unpack();
    if (folder_
            .Run({std::string("LD_PRELOAD=") + STEMMA_CRASH_SHIM,
                  "ASAN_OPTIONS=verify_asan_link_order=0",
                  "STEMMA_CRASH_AT=" + std::to_string(step), STEMMA_PROGRAM,
                  "commit"})
            .status != kCrashed) {
      break;
    }
    ASSERT_EQ(Shell(look), contents);
    const bool has_snapshot = !Ok({"log"}).empty();
    EXPECT_EQ(FormatOneCanBegin(), !has_snapshot);
    if (has_snapshot) {
      ++upgraded;
      EXPECT_EQ(Mark(), "stemma store format 2\n");
    }
    EXPECT_THAT(Ok({"commit", "--json"}), HasSubstr("\"snapshot\":1,"));
  }
  EXPECT_GT(upgraded, 0);
  EXPECT_GT(step - upgraded, 5);
}

}  // namespace
}  // namespace stemma
