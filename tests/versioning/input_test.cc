#include "versioning/text/input.h"

#include "tests/support/check.h"
#include "tests/support/folder.h"

namespace stemma {
namespace {

using absl::StatusCode;

TEST(Input, ReadsUpToTheLimitAndRefusesOnePast) {
  const Folder folder;
  folder.Write("five", "12345");
  EXPECT_EQ(Must(ReadFile(folder.path() / "five", 5)), "12345");
  EXPECT_THAT(ReadFile(folder.path() / "five", 4),
              FailsWith(StatusCode::kResourceExhausted, "limit of 4"));
  EXPECT_THAT(ReadFile("/dev/zero", 100'000),
              FailsWith(StatusCode::kResourceExhausted, "limit"));
}

TEST(Input, UnpacksEveryGzipMemberWithinTheLimit) {
  const std::string packed =
      Folder().Shell("printf abc | gzip; printf de | gzip").out;
  EXPECT_EQ(Must(Gunzip(packed, 5)), "abcde");
  EXPECT_THAT(Gunzip(packed, 4),
              FailsWith(StatusCode::kResourceExhausted, "limit of 4"));
  EXPECT_THAT(Gunzip(packed.substr(0, packed.size() - 3)),
              FailsWith(StatusCode::kInvalidArgument, "cut short"));
}

}  // namespace
}  // namespace stemma
