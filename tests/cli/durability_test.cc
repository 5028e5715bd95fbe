#include "tests/support/cli.h"

namespace stemma {
namespace {

using testing::AnyOf;

class DurabilityTest : public CliTest {
 protected:
  // Returns false if the command ended before reaching that step.
  bool CrashAt(int step, const Words& words) const {
    Words line = {"LD_PRELOAD=" STEMMA_CRASH_SHIM,
                  "ASAN_OPTIONS=verify_asan_link_order=0",
                  "STEMMA_CRASH_AT=" + std::to_string(step), STEMMA_PROGRAM};
    line.insert(line.end(), words.begin(), words.end());
    const Outcome outcome = folder_.Run(line);
    EXPECT_THAT(outcome.status, AnyOf(0, 99)) << outcome.err;
    return outcome.status == 99;
  }
};

TEST_F(DurabilityTest, TheNextCommitWorksAfterACrashAtAnyStepOfTheFirst) {
  int step = 1;
  for (folder_.Write("a", "first"); CrashAt(step, {"commit", "a"}); ++step) {
    SCOPED_TRACE(step);
    EXPECT_EQ(Ok({"commit", "a"}), "a@1\n");
    EXPECT_EQ(Ok({"cat", "a"}), "first");
    std::filesystem::remove_all(folder_.path() / ".stemma");
  }
  EXPECT_GT(step, 20);
}

TEST_F(DurabilityTest, ACrashedEditIsWholeOrAbsent) {
  // The edit under test is the one that merges files.
  for (int i = 0; i < 7; ++i) Commit("a", std::to_string(i));
  folder_.Write("script", R"({"op":"insert","at":1,"text":"x"})"
                          "\n"
                          R"({"op":"insert","at":2,"text":"y"})");
  Shell("cp -r .stemma start");
  int step = 1;
  for (; CrashAt(step, {"edit", "a", "script", "--each"}); ++step) {
    SCOPED_TRACE(step);
    EXPECT_THAT(Shell("stemma cat a; stemma edit a --delete 0:1; stemma cat "
                      "a@1; rm -r .stemma; cp -r start .stemma"),
                AnyOf("6a@8\n0", "6xya@10\n0"));
  }
  EXPECT_GT(step, 10);
}

TEST_F(DurabilityTest, ProcessesThatRaceLoseNoVersion) {
  EXPECT_EQ(Shell(R"(for w in 1 2 3 4; do
  (for i in 1 2 3 4 5; do echo $w$i | stemma commit - --doc a; stemma cat a >/dev/null; done) &
done | sort -u | wc -l
for v in $(seq 20); do stemma cat a@$v; done | sort -u | wc -l)"),
            "20\n20\n");
}

}  // namespace
}  // namespace stemma
