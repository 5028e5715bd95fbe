#include <gmock/gmock.h>

#include "tests/support/folder.h"

namespace stemma {
namespace {

constexpr const char* kCheckLayers = STEMMA_SOURCE "/scripts/check-layers";

// Checks a tree whose one file, in `from`, includes a header of `to`.
Outcome CheckInclude(const std::string& from, const std::string& to) {
  const Folder tree;
  tree.Shell("mkdir -p core storage versioning cli " + from);
  tree.Write(from + "/a.cc", "// A.\n#include \"" + to + "/b.h\"\n");
  return tree.Run({kCheckLayers, "."});
}

TEST(Layers, AnIncludeMayPointDownButNotUp) {
  for (const auto& [low, high] :
       {std::pair<std::string, std::string>{"core/unit", "core/plan"},
        {"core/match", "core/grammar"},
        {"core/changes", "storage"},
        {"storage", "versioning/text"},
        {"versioning/history", "versioning/compare"},
        {"versioning/service", "cli/commands"}}) {
    EXPECT_EQ(CheckInclude(high, low).status, 0) << high;
    const Outcome up = CheckInclude(low, high);
    EXPECT_NE(up.status, 0) << low;
    EXPECT_THAT(up.err,
                testing::HasSubstr("a.cc:2: " + high + "/b.h is above"));
  }
}

TEST(Layers, AnUnlistedFolderOrARelativePathFails) {
  EXPECT_NE(CheckInclude("core/other", "core/base").status, 0);
  EXPECT_NE(CheckInclude("core/unit", "../plan").status, 0);
}

}  // namespace
}  // namespace stemma
