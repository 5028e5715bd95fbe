// Inputs past the stated limits, and interruptions.
#include "tests/support/cli.h"

namespace stemma {
namespace {

using testing::HasSubstr;

class LimitsTest : public CliTest {
 protected:
  void SetUp() override { Commit("a", "abc"); }

  // The error of a command that has 300 MB. Sanitizers reserve far more.
  std::string Refusal(const std::string& command) const {
    return Shell((STEMMA_SANITIZED ? "" : "ulimit -d 300000\n") + command +
                 " 2>&1 && exit 1; test $? = 2");
  }
};

TEST_F(LimitsTest, OversizedFilesAreRefusedUnread) {
  Shell(
      "truncate -s 2147483649 file; truncate -s 536870913 script; truncate -s "
      "67108865 table");
  EXPECT_EQ(Refusal("stemma commit file"),
            "error: file is larger than the limit of 2147483648 bytes\n");
  for (const char* command :
       {"stemma edit a script", "stemma import trace script --doc t"}) {
    EXPECT_EQ(Refusal(command),
              "error: script is larger than the limit of 536870912 bytes\n");
  }
  EXPECT_THAT(Refusal("stemma distance a a --costs ./table"),
              HasSubstr("limit of 67108864 bytes"));
}

TEST_F(LimitsTest, NestingIsLimitedInEveryKindOfJson) {
  const auto trace = [](size_t depth) {
    return R"({"txns":[{"patches":[[0,0,"[[\"["]]}],"x":)" +
           std::string(depth - 1, '[') + std::string(depth - 1, ']') + "}";
  };
  EXPECT_EQ(Ok({"import", "trace", "-", "--doc", "t"}, trace(64)), "t@1\n");
  for (const size_t depth : {65, 1'000'000}) {
    folder_.Write("deep", trace(depth));
    const auto too_deep =
        HasSubstr("nested deeper than the limit of 64 levels");
    EXPECT_THAT(Refusal("stemma import trace deep --doc u"), too_deep);
    EXPECT_THAT(Refusal("stemma edit a deep"), too_deep);
    EXPECT_THAT(Shell("stemma batch < deep"), too_deep);
  }
}

TEST_F(LimitsTest, TheLongestDocumentIsKeptAndOneMoreByteRefused) {
  Ok({"edit", "a", "--copy", ":", "--at", "3", "--length",
      "999999999999999997"});
  EXPECT_THAT(Refusal("stemma edit a --insert x --at 0"),
              HasSubstr("longer than the limit of 1000000000000000000 bytes"));
  EXPECT_EQ(Shell("stemma gc > /dev/null; stemma verify; stemma cat "
                  "'a[999999999999999996:]'"),
            "ok: 1 document, 2 versions\nabca");
  EXPECT_THAT(Refusal("stemma restore a -o out"),
              HasSubstr("the disk has room for"));
}

TEST_F(LimitsTest, WantOfMemoryIsAnError) {
  if (STEMMA_SANITIZED) GTEST_SKIP() << "a sanitizer cannot run under a cap";
  EXPECT_EQ(Refusal("stemma edit a /dev/zero"), "error: out of memory\n");
  EXPECT_EQ(Ok({"verify"}), "ok: 1 document, 1 version\n");
}

TEST_F(LimitsTest, AnInterruptEndsACommandAndLeavesNothing) {
  Ok({"edit", "a", "--copy", ":", "--at", "0", "--length", "1000000000000"});
  const auto before = folder_.Files(".");
  EXPECT_EQ(Shell(R"(exec 9< .stemma/write.lock; flock 9
for command in 'cat a' 'export git a' 'tag a v'; do
  timeout --preserve-status -k 20 -s INT 0.2 stemma $command > /dev/null || echo $?
done)"),
            "130\n130\n130\n");
  EXPECT_EQ(folder_.Files("."), before);
}

}  // namespace
}  // namespace stemma
