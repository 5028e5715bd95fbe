#include <thread>

#include "stemma/stemma.h"
#include "tests/support/check.h"
#include "tests/support/folder.h"

namespace stemma {
namespace {

using absl::StatusCode;

class RepositoryTest : public testing::Test {
 protected:
  Folder folder_;
  Repository store_ =
      Must(Repository::Open(folder_.path() / "store", {.create = true}));
};

TEST_F(RepositoryTest, CommitsEditsAndReads) {
  EXPECT_EQ(Must(store_.Commit("a", "\xEF\xBB\xBFpiñón", {.expect = 0})).Name(),
            "a@1");
  EXPECT_EQ(Must(store_.Commit("a", "\xEF\xBB\xBFpiñón")).number, 1);
  EditStep repeat = EditStep::Copy(0, 2, 0);
  repeat.source = "a@1";
  repeat.length = 3;
  Must(store_.Edit(
      "a", {EditStep::Replace(0, 2, "ca"), EditStep::Move(0, 1, 5), repeat}));
  EXPECT_EQ(Must(store_.Read("a")), "\xEF\xBB\xBFpipañónc");
  EXPECT_EQ(Must(store_.Read("a@1[2:4]")), "ñó");
  EXPECT_EQ(Must(store_.Commit("a", "side", {.branch = "b"})).number, 3);
  EXPECT_EQ(Must(store_.Find("a")).number, 2);
}

TEST_F(RepositoryTest, ComparesSearchesAndTracks) {
  Must(store_.Commit("a", "melon, felon"));
  Must(store_.Commit("a", "a lemon, felons"));
  EXPECT_EQ(Must(store_.Distance("a@1", "a@2")).digits, 5);
  const Cost cost = Must(
      store_.Distance("a@1[0:5]", "a@1[7:]", {.cost_table = "m\tf\t0.25"}));
  EXPECT_EQ(std::pair(cost.digits, cost.places), std::pair(25L, 2));
  const VersionId replayed =
      Must(store_.Edit("a@1", Must(store_.Diff("a@1", "a@2"))));
  EXPECT_EQ(Must(store_.Read(replayed.Name())), "a lemon, felons");
  const std::vector<Occurrence> found =
      Must(store_.Search("melon", "a@1", {1}));
  ASSERT_EQ(found.size(), 2);
  EXPECT_EQ(std::pair(found[1].end, found[1].distance.digits),
            std::pair(12L, 1L));
  EXPECT_EQ(Must(store_.Track("a", "1", {.costs = "indel"})).digits, 7);
  Must(store_.Edit("a", {EditStep::Replace(0, 2, "")}));
  EXPECT_EQ(Must(store_.Distance("a@1", "a", {.costs = "indel"})).digits, 5);
  Must(store_.Untrack("a"));
}

TEST_F(RepositoryTest, ATrackedPairThatCannotBeUpdatedIsANote) {
  std::vector<std::string> notes;
  const Repository store = Must(Repository::Open(
      folder_.path() / "store",
      {.create = true,
       .notify = [&](std::string_view note) { notes.emplace_back(note); }}));
  Must(store.Commit("a", "x"));
  Must(store.Track("a", "1", {.costs = "1000000000,1000000000,999999999"}));
  EditStep grow = EditStep::Copy(0, 1, 0);
  grow.length = 1'000'000'000'000;
  EXPECT_EQ(Must(store.Edit("a", {grow})).number, 2);
  EXPECT_THAT(notes.back(), testing::HasSubstr("could not be updated"));
}

TEST_F(RepositoryTest, ErrorsHaveTheirStatedCodes) {
  EXPECT_THAT(Repository::Open(folder_.path() / "none"),
              FailsWith(StatusCode::kNotFound, "no store"));
  Must(store_.Commit("a", "text"));
  EXPECT_THAT(store_.Read("a@2"),
              FailsWith(StatusCode::kNotFound, "version 2"));
  EXPECT_THAT(store_.Commit("../a", ""),
              FailsWith(StatusCode::kInvalidArgument, "name"));
  EXPECT_THAT(store_.Commit("a", "", {.expect = 0}),
              FailsWith(StatusCode::kFailedPrecondition, "moved"));
  for (const int64_t end : {-1, 5}) {
    EXPECT_THAT(store_.Edit("a", {EditStep::Replace(0, end, "")}),
                FailsWith(StatusCode::kOutOfRange, ""));
  }
  EXPECT_THAT(store_.Distance("a", "a", {.costs = "cheap"}),
              FailsWith(StatusCode::kInvalidArgument, "cheap"));
  EditStep grow = EditStep::Copy(0, 4, 0);
  grow.length = 1'000'000'000'000;
  Must(store_.Edit("a", {grow}));
  EXPECT_THAT(store_.Read("a"),
              FailsWith(StatusCode::kResourceExhausted, "limit"));
}

TEST_F(RepositoryTest, EightWritersAndEightReadersShareOne) {
  Must(store_.Commit("a", "."));
  const auto write = [&](char mark) {
    for (int i = 0; i < 5; ++i) {
      const VersionId made =
          Must(store_.Edit("a", {EditStep::Replace(0, 0, {mark})}));
      EXPECT_GE(Must(store_.Find("a")).number, made.number);
      EXPECT_EQ(Must(store_.Read(made.Name()))[0], mark);
    }
  };
  const auto read = [&] {
    for (int64_t head = 0; head < 41;
         std::this_thread::sleep_for(std::chrono::milliseconds(20))) {
      head = Must(store_.Find("a")).number;
      EXPECT_EQ(
          Must(store_.Distance("a@1", "a@" + std::to_string(head))).digits,
          head - 1);
    }
  };
  {
    std::vector<std::jthread> threads;
    for (const char mark : std::string("abcdefgh")) {
      threads.emplace_back(write, mark);
      threads.emplace_back(read);
    }
  }
  std::string marks = Must(store_.Read("a"));
  std::sort(marks.begin(), marks.end());
  EXPECT_EQ(marks, ".aaaaabbbbbcccccdddddeeeeefffffggggghhhhh");
}

}  // namespace
}  // namespace stemma
