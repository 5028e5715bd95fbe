// The set-up script and CMake's checks, on systems that lack what they need.
#include "tests/support/cli.h"

namespace stemma {
namespace {

using testing::HasSubstr;

class SetupTest : public CliTest {
 protected:
  // Puts a script in the place of a program.
  void Mock(const std::string& program, const std::string& body) const {
    folder_.Write("bin/" + program, "#!/bin/sh\n" + body + "\n");
    Shell("chmod +x bin/" + program);
  }

  // Runs one of the scripts, in a checkout that holds nothing else.
  Outcome RunScript(const std::string& name) const {
    Mock("sudo", R"(exec "$@")");
    return folder_.Shell(
        "cp -r '" STEMMA_SOURCE
        "/scripts' .; PATH=$PWD/bin:$PATH env -u CXX scripts/" +
        name);
  }

  Outcome CheckVersions(const std::string& before,
                        const std::string& after = "") const {
    folder_.Write("check.cmake", before +
                                     "\ninclude(\"" STEMMA_SOURCE
                                     "/cmake/Versions.cmake\")\n" +
                                     after);
    return folder_.Run({"cmake", "-P", "check.cmake"});
  }
};

TEST_F(SetupTest, OldPackagesAreNamedBeforeAnyIsInstalled) {
  Mock("dpkg-query", "exit 1");
  Mock("apt-get", R"(echo "$1" >> calls)");
  Mock("apt-cache", R"(case $2 in
g++) echo '  Candidate: 4:11.2.0-1' ;;
librocksdb-dev) echo '  Candidate: 6.11.4-3' ;;
*) echo '  Candidate: 99999999' ;;
esac)");
  const Outcome outcome = RunScript("stemma");
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err,
              HasSubstr("needs g++ 12 or later, and this system offers 11.2"));
  EXPECT_THAT(outcome.err, HasSubstr("needs librocksdb-dev 7 or later"));
  EXPECT_EQ(folder_.Read("calls"), "update\n");
}

TEST_F(SetupTest, CMakeNamesAnOldCompilerOrLibrary) {
  const std::string gnu = "set(CMAKE_CXX_COMPILER_ID GNU)\n";
  EXPECT_THAT(CheckVersions(gnu + "set(CMAKE_CXX_COMPILER_VERSION 11.4.0)").err,
              HasSubstr("needs g++ 12 or later, and found 11.4.0"));
  EXPECT_EQ(CheckVersions(gnu + "set(CMAKE_CXX_COMPILER_VERSION 12.2)").status,
            0);
  folder_.Write("version.h",
                "#define ROCKSDB_MAJOR 6\n#define ROCKSDB_MINOR 11\n");
  EXPECT_THAT(CheckVersions("", "stemma_require_rocksdb(version.h)").err,
              HasSubstr("needs RocksDB 7 or later, and found 6.11"));
}

TEST_F(SetupTest, TheTestsGoOnWithoutABrowserAndSaySo) {
  Mock(
      "dpkg-query",
      R"(for name; do [ "$name" = chromium ] || echo "$name installed"; done)");
  Mock("chromium", "exit 1");
  Mock("apt-get", "exit 100");
  Mock("cmake", "true");
  Mock("ninja", "echo no work to do");
  Mock("ctest", "echo tested");
  const Outcome outcome = RunScript("test");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_EQ(outcome.out, "tested\n");
  EXPECT_THAT(outcome.err, HasSubstr("the browser tests are skipped"));
}

}  // namespace
}  // namespace stemma
