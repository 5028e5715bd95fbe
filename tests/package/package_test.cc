// The examples, built outside the checkout in each way that users can.
#include "tests/support/cli.h"

namespace stemma {
namespace {

class PackageTest : public CliTest {
 protected:
  std::string Script(const std::string& script) const {
    return Shell("source='" STEMMA_SOURCE "' build='" STEMMA_BUILD "'\n" +
                 script);
  }

  std::string RunExample(const std::string& settings) const {
    return Script(R"(cp -r "$source/examples/library" app
cmake -G Ninja -S app -B out )" +
                  settings +
                  R"( >&2; cmake --build out >&2; out/drafts store)");
  }

  static constexpr const char* kPrinted =
      "charter@2 is 4 edits from charter@1\n\"three tool\" at 20\n";
};

TEST_F(PackageTest, AnInstalledCopyHasOnlyThePublicHeaderAndIsFound) {
  EXPECT_EQ(
      Script(
          R"(cmake --install "$build" --prefix "$PWD/first" >&2; mv first moved
cd moved; find bin include share -type f | sort; head -1 share/man/man1/stemma.1)"),
      "bin/stemma\ninclude/stemma/stemma.h\nshare/bash-completion/completions/"
      "stemma\n"
      "share/man/man1/stemma.1\n.TH STEMMA 1\n");
  EXPECT_EQ(RunExample("-DCMAKE_PREFIX_PATH=\"$PWD/moved\""), kPrinted);
  EXPECT_EQ(
      Shell("moved/bin/stemma distance charter@1 charter@2 --store store"),
      "4\n");
}

TEST_F(PackageTest, FetchContentBuildsItFromAGitUrl) {
  Script(R"(mkdir origin; cd origin; git init -qb main
cp -r "$source"/{CMakeLists.txt,cmake,core,include,storage,versioning} .
git add .; git commit -qm Copy)");
  EXPECT_EQ(
      RunExample("-DSTEMMA_URL=\"file://$PWD/origin\" -DCMAKE_UNITY_BUILD=ON"),
      kPrinted);
}

TEST_F(PackageTest, OnlyTheLibrarysDebianPackageNeedsDevelopmentPackages) {
  using testing::AllOf;
  using testing::HasSubstr;
  EXPECT_EQ(Script(R"(cpack --config "$build/CPackConfig.cmake" -B . >&2
dpkg-deb -x stemma_*.deb program; dpkg-deb -x libstemma-dev_*.deb library
program/usr/bin/stemma --version >&2
find program library -name stemma.h -o -name '*.a' -o -name bin | sed 's|/.*/| |' | sort)"),
            "library libstemma.a\nlibrary stemma.h\nprogram bin\n");
  EXPECT_THAT(Shell("dpkg-deb -f stemma_*.deb Depends Recommends"),
              AllOf(HasSubstr("libc6"), HasSubstr("git (>="),
                    HasSubstr("libzip"), testing::Not(HasSubstr("-dev"))));
  EXPECT_THAT(Shell("dpkg-deb -f libstemma-dev_*.deb Depends"),
              AllOf(HasSubstr("librocksdb-dev"), HasSubstr("libabsl-dev"),
                    HasSubstr("libexpat1-dev"), HasSubstr("libzip"),
                    HasSubstr("libzstd-dev")));
}

TEST_F(PackageTest, PythonDrivesABatch) {
  EXPECT_EQ(Script(R"(python3 "$source/examples/python/batch.py")"),
            "version 2 is 4 edits from version 1\n"
            "refused: document \"charter\" has no version 9\n");
}

}  // namespace
}  // namespace stemma
