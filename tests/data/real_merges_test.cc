// Real merges, from the folder in $STEMMA_DATA.
#include <cstdlib>

#include "core/changes/merge.h"
#include "tests/support/check.h"
#include "tests/support/merge_cases.h"

namespace stemma {
namespace {

TEST(RealMergesTest, MatchGitAndSettleManyOfItsConflicts) {
  const char* data = std::getenv("STEMMA_DATA");
  if (data == nullptr || *data == '\0') {
    GTEST_SKIP() << "STEMMA_DATA is not set";
  }
  const Folder folder;
  int as_git = 0;
  int as_committed = 0;
  for (const auto& [path, git_merges] :
       UnpackMerges(folder, std::filesystem::path(data) / "merges.tar.xz")) {
    SCOPED_TRACE(path);
    const std::string one = folder.Read(path + "ours");
    const std::string base = folder.Read(path + "base");
    const std::string other = folder.Read(path + "theirs");
    const MergedText merged = Must(MergeTexts(one, base, other));
    const MergedText swapped = Must(MergeTexts(other, base, one));
    EXPECT_EQ(merged.conflicts.empty(), swapped.conflicts.empty());
    if (!merged.conflicts.empty()) continue;
    const std::string& text = merged.result.text();
    EXPECT_TRUE(text == swapped.result.text());
    if (git_merges) {
      const Outcome git = folder.Run({"git", "merge-file", "-p", path + "ours",
                                      path + "base", path + "theirs"});
      if (text == git.out) ++as_git;
    } else if (EqualButForSpace(text, folder.Read(path + "result"))) {
      ++as_committed;
    }
  }
  EXPECT_EQ(as_git, 159);
  EXPECT_GE(as_committed, 35);
}

}  // namespace
}  // namespace stemma
