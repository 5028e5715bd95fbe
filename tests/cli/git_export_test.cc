// `export git` of what git cannot take as it is.
#include <set>

#include "tests/support/git.h"
#include "tests/support/texts.h"

namespace stemma {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class GitExportTest : public GitTest {
 protected:
  // Exports into a new "repo", which git must find sound. Returns the notes.
  std::string Export(const std::string& document) const {
    return Shell(
        "set -o pipefail; rm -rf repo; git init -q -b main repo\n"
        "stemma export git '" +
        document +
        "' 2> notes | git -C repo fast-import --quiet\n"
        "git -C repo fsck --strict; cat notes");
  }
};

TEST_F(GitExportTest, EachLabelNamesItsOwnVersion) {
  for (const std::string tag :
       {"release/1.0", "release_1.0", "a b", "a_b", "v", "v/1"}) {
    Commit("f", tag, {"-m", tag});
    Ok({"tag", "f", tag});
  }
  Commit("f", "side", {"-m", "side", "--branch", "main/side"});
  EXPECT_THAT(
      Export("f"),
      AllOf(HasSubstr(R"(the tag "a b" is exported as "a_b_")"),
            HasSubstr(R"(the tag "v/1" is exported as "v_1")"),
            HasSubstr(R"(the branch "main/side" is exported as "main_side")")));
  EXPECT_EQ(
      Git("git for-each-ref --format '%(refname:short)=%(subject)'"),
      "main=v/1\nmain_side=side\na_b=a_b\na_b_=a b\nrelease/1.0=release/1.0\n"
      "release_1.0=release_1.0\nv=v\nv_1=v/1\n");
}

TEST_F(GitExportTest, RandomTagsKeepTheirNamesWhereGitTakesThem) {
  const Words parts = {"a", "_", ".",  "/",  ".lock",         " ",
                       "é", "*", "\\", "\"", Repeat("é", 124)};
  Random random(1);
  std::set<std::string> tags;
  Commit("f", "text");
  for (int round = 0; round < Seeds(60); ++round) {
    std::string tag;
    for (int64_t count = random.Between(1, 4); count > 0; --count) {
      tag += parts[random.Between(0, std::ssize(parts) - 1)];
    }
    if (Stemma({"tag", "f", tag}).status == 0) tags.insert(tag);
  }
  const std::string notes = Export("f");
  const std::string listed = "\n" + Git("git tag");
  EXPECT_EQ(std::count(listed.begin(), listed.end(), '\n'),
            std::ssize(tags) + 1);
  for (const std::string& tag : tags) {
    const bool legal =
        folder_.Run({"git", "check-ref-format", "refs/tags/" + tag}).status ==
        0;
    const bool kept = listed.find("\n" + tag + "\n") != std::string::npos;
    const bool noted =
        notes.find("the tag \"" + tag + "\" is exported") != std::string::npos;
    EXPECT_NE(kept, noted) << tag;
    // Git's file system refuses a long name, and a slash can clash.
    if (tag.size() <= 250 && tag.find('/') == std::string::npos) {
      EXPECT_EQ(kept, legal) << tag;
    }
  }
}

TEST_F(GitExportTest, NotesTimesAuthorsAndPathsThatChange) {
  const auto commit = [&](const std::string& date, const std::string& author) {
    Ok({"commit", "-", "--doc", ".Git/f", "--date", date, "--author", author},
       date);
  };
  commit("1950-01-01", "tester");
  commit("2024-05-01T09:30:00.5+02:00", "a <b> c");
  EXPECT_THAT(Export(".Git/f"),
              AllOf(HasSubstr("1 version: git has no times before 1970"),
                    HasSubstr("1 version: git keeps whole seconds"),
                    HasSubstr("1 version: the author is changed"),
                    HasSubstr(R"(the file is exported as "_.Git/f")")));
  EXPECT_EQ(Git("git log --format='%an %at'"), "a b c 1714548600\ntester 0\n");
}

}  // namespace
}  // namespace stemma
