// A real repository with merges and renames, from the folder in $STEMMA_DATA.
#include <cstdlib>

#include "tests/support/cli.h"
#include "tests/support/git_agreement.h"
#include "tests/support/section_moves.h"

namespace stemma {
namespace {

class RealRepositoryTest : public CliTest {
 protected:
  void SetUp() override {
    const char* folder = std::getenv("STEMMA_DATA");
    if (folder == nullptr || *folder == '\0') {
      GTEST_SKIP() << "STEMMA_DATA is not set";
    }
    Shell("git clone -q --bare '" + std::string(folder) +
          "/policy.bundle' repo");
  }

  int64_t BytesOf(const std::string& files) const {
    return std::stoll(
        Shell("find " + files + " -type f -exec cat {} + | wc -c"));
  }
};

TEST_F(RealRepositoryTest, PolicyComesBackWholeWithItsAuthorsInLessRoom) {
  ASSERT_EQ(Ok({"import", "git", "repo"}), ".@884\n");
  Ok({"gc"});
  EXPECT_LT(BytesOf(".stemma"), BytesOf("repo/objects/pack/*.pack"));
  const GitAgreement agreement(folder_, "repo", ".stemma");
  for (const char* hash : {"%T", "%H"}) {
    const auto [agreed, all] = agreement.Exported(hash);
    EXPECT_EQ(agreed, 884) << hash;
    EXPECT_EQ(all, 884) << hash;
  }
  EXPECT_GE(agreement.Blamed().percent(), 80);
}

TEST_F(RealRepositoryTest, AMovedSectionIsOneWholeMove) {
  Shell("git clone -q repo files");
  EXPECT_THAT(BrokenSectionMoves(folder_, STEMMA_PROGRAM,
                                 PolicyTexts(folder_, "files"), 200, 0),
              testing::SizeIs(testing::Le(10)));
}

}  // namespace
}  // namespace stemma
