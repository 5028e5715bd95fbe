#include <fstream>

#include "tests/support/cli.h"

namespace stemma {
namespace {

using ReadmeTest = CliTest;

TEST_F(ReadmeTest, TheExamplesPrintWhatItShows) {
  EXPECT_THAT(Shell("ln -s '" STEMMA_SOURCE
                    "/examples' .; stemma batch < examples/tour.jsonl"),
              testing::Not(testing::HasSubstr("error")));
  std::ifstream readme(STEMMA_SOURCE "/README.md");
  std::string script;
  std::string expected;
  bool inside = false;
  for (std::string line; std::getline(readme, line);) {
    if (line.starts_with("```")) {
      inside = line == "```console";
    } else if (inside) {
      line.starts_with("$ ") ? script += line.substr(2) + "\n"
                             : expected += line + "\n";
    }
  }
  ASSERT_FALSE(script.empty());
  EXPECT_EQ(Shell("exec 2>&1\n" + script), expected);
}

}  // namespace
}  // namespace stemma
