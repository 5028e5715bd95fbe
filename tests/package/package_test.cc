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

TEST_F(PackageTest, TheDebianPackageDeclaresWhatItNeeds) {
  const std::string fields =
      Script(R"(cpack --config "$build/CPackConfig.cmake" -B . >&2
dpkg-deb -x stemma_*.deb root; root/usr/bin/stemma --version >&2
dpkg-deb -f stemma_*.deb Depends)");
  for (const char* needed :
       {"libc6", "git (>=", "librocksdb-dev", "libabsl-dev"}) {
    EXPECT_THAT(fields, testing::HasSubstr(needed));
  }
}

TEST_F(PackageTest, PythonDrivesABatch) {
  EXPECT_EQ(Script(R"(python3 "$source/examples/python/batch.py")"),
            "version 2 is 4 edits from version 1\n"
            "refused: document \"charter\" has no version 9\n");
}

}  // namespace
}  // namespace stemma
