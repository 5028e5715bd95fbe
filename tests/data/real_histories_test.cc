// Real histories with known distances, from the folder in $STEMMA_DATA.
#include <cstdlib>
#include <fstream>
#include <sstream>

#include "storage/local_store.h"
#include "tests/support/cli.h"
#include "versioning/compare/comparator.h"
#include "versioning/history/editor.h"
#include "versioning/history/revision.h"
#include "versioning/text/input.h"
#include "versioning/text/json.h"

namespace stemma {
namespace {

class RealDataTest : public CliTest {
 protected:
  void SetUp() override {
    const char* folder = std::getenv("STEMMA_DATA");
    if (folder == nullptr || *folder == '\0') {
      GTEST_SKIP() << "STEMMA_DATA is not set";
    }
    data_ = folder;
  }

  static void ExpectScript(Comparator& comparator, const Text& from,
                           const Text& to, int64_t distance) {
    Grammar& grammar = comparator.store().grammar();
    Editor editor(&grammar, from.content, from.name);
    int64_t cost = 0;
    Must(comparator.Script(from, to, kNoLimit, [&](const Operation& operation) {
      cost += std::max(*operation.range.end - operation.range.begin,
                       MeasureLeaf(operation.text).chars);
      return editor.Apply(operation);
    }));
    EXPECT_EQ(cost, distance);
    EXPECT_TRUE(Must(Extract(grammar, Must(editor.Finish()).root)) ==
                Must(Extract(grammar, to.content.root)));
  }

  void ExpectDistances(Store& store, const std::string& history) const {
    Comparator levenshtein(&store, {.threads = 2}, {.earlier = false});
    Comparator indel(&store, {.threads = 2}, {.earlier = false},
                     Must(Metric::Parse({.costs = "indel"})));
    std::ifstream table(data_ / "distances.tsv");
    int checked = 0;
    for (std::string line; std::getline(table, line);) {
      std::string name;
      std::string lag;
      std::array<int64_t, 4> numbers{};
      auto& [first, second, distance, indel_distance] = numbers;
      std::istringstream(line) >> name >> lag >> first >> second >> distance >>
          indel_distance;
      if (name != history) continue;
      SCOPED_TRACE(line);
      const Text from =
          Must(Resolve(store, name + "@" + std::to_string(first))).AsText();
      const Text to =
          Must(Resolve(store, name + "@" + std::to_string(second))).AsText();
      EXPECT_EQ(Must(levenshtein.Distance(from, to)), distance);
      EXPECT_EQ(Must(indel.Distance(from, to)), indel_distance);
      ExpectScript(levenshtein, from, to, distance);
      ++checked;
    }
    EXPECT_GT(checked, 20);
  }

  void ExpectHistory(const std::string& name, const std::string& file,
                     int64_t versions) const {
    Shell("git clone -q '" + (data_ / name).string() + ".bundle' repo");
    ASSERT_EQ(Ok({"import", "git", "repo", file, "--doc", name}),
              name + "@" + std::to_string(versions) + "\n");
    const auto store =
        Must(Store::Read({LocalDatabase(folder_.path() / ".stemma")}));
    // git itself names each version's blob, and hashes what is read back.
    std::istringstream commits(
        Shell("git -C repo rev-list --first-parent --reverse HEAD"));
    constexpr int64_t kAtOnce = 40;
    for (int64_t number = 1; number <= versions;) {
      std::string files;
      std::string blobs;
      for (int64_t i = 0; i < kAtOnce && number <= versions; ++i, ++number) {
        const Revision revision =
            Must(Resolve(*store, name + "@" + std::to_string(number)));
        folder_.Write(
            std::to_string(i),
            Must(Extract(store->grammar(), revision.version.content.root)));
        std::string commit;
        commits >> commit;
        files.append(" ").append(std::to_string(i));
        blobs.append(" ").append(commit).append(":").append(file);
      }
      ASSERT_EQ(Shell("git hash-object --no-filters" + files),
                Shell("git -C repo rev-parse" + blobs));
    }
    ExpectDistances(*store, name);
  }

  void ExpectTrace(const std::string& name, int64_t versions) const {
    const std::string path = data_ / (name + ".json.gz");
    EXPECT_EQ(Ok({"import", "trace", path, "--doc", "t"}),
              "t@" + std::to_string(versions) + "\n");
    EXPECT_TRUE(Ok({"cat", "t"}) == Must(ParseJsonObject(Must(Gunzip(
                                        Must(ReadFile(path))))))["endContent"]);
  }

  std::filesystem::path data_;
};

TEST_F(RealDataTest, Spec) { ExpectHistory("spec", "spec.txt", 428); }
TEST_F(RealDataTest, Pci) {
  ExpectHistory("pci", "pci.ids", 719);
  // Beside long insertions the sweep skips most tiles, and wavefronts cannot.
  EXPECT_THAT(Ok({"distance", "pci@650", "pci@660", "--costs", "2,2,3",
                  "--explain", "--json"}),
              testing::AllOf(
                  testing::HasSubstr(R"("distance":40268,)"),
                  testing::ContainsRegex(R"("wavefront_cells":[0-9]{1,7},)")));
}
TEST_F(RealDataTest, Zh) { ExpectHistory("zh", "README-zh.md", 56); }
TEST_F(RealDataTest, BlogTrace) { ExpectTrace("seph-blog1", 137'154); }
TEST_F(RealDataTest, SpecificationTrace) {
  ExpectTrace("json-crdt-patch", 18'639);
}

}  // namespace
}  // namespace stemma
