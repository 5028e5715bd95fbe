// The real program, killed or short of room at any point.
#include <chrono>

#include "tests/support/cli.h"
#include "tests/support/contents.h"
#include "tests/support/texts.h"

namespace stemma {
namespace {

namespace fs = std::filesystem;
using testing::AnyOf;
using testing::HasSubstr;

class CrashTest : public CliTest {
 protected:
  static constexpr int kCrashed = 99;

  Outcome RunUnder(Words line, const Words& words) const {
    line.emplace_back(STEMMA_PROGRAM);
    line.insert(line.end(), words.begin(), words.end());
    return folder_.Run(line);
  }
  Outcome WithFault(const std::string& fault, int64_t step,
                    const Words& words) const {
    return RunUnder({"LD_PRELOAD=" STEMMA_CRASH_SHIM,
                     "ASAN_OPTIONS=verify_asan_link_order=0",
                     fault + "=" + std::to_string(step)},
                    words);
  }

  fs::path StorePath() const { return folder_.path() / ".stemma"; }
};

TEST_F(CrashTest, TheNextCommitWorksAfterACrashAtAnyStepOfTheFirst) {
  int step = 1;
  for (folder_.Write("a", "first");
       WithFault("STEMMA_CRASH_AT", step, {"commit", "a"}).status == kCrashed;
       ++step) {
    SCOPED_TRACE(step);
    EXPECT_EQ(Ok({"commit", "a"}), "a@1\n");
    EXPECT_EQ(Ok({"cat", "a"}), "first");
    fs::remove_all(StorePath());
  }
  EXPECT_GT(step, 20);
}

TEST_F(CrashTest, AnInterruptedImportResumesAndShowsNothingUntilThen) {
  folder_.Write("t.json",
                R"({"txns":[{"patches":[[0,0,"a"]]},{"patches":[[1,0,"b"]]},
      {"patches":[[2,0,"c"]]},{"patches":[[3,0,"d"]]}]})");
  Commit("other", "x");
  const Words import = {"import", "trace",        "t.json", "--doc",
                        "t",      "--save-every", "0"};
  ASSERT_EQ(WithFault("STEMMA_CRASH_AT", 20, import).status, kCrashed);
  EXPECT_EQ(Shell("stemma ls | cut -f1"), "other\n");
  EXPECT_THAT(Stemma(import).err,
              testing::MatchesRegex(
                  "note: resuming an interrupted import, after [123] of 4\n"
                  "note: imported 4 versions\n"));
  EXPECT_EQ(Ok({"blame", "t", "--by", "char"}), "[@1]a[@2]b[@3]c[@4]d\n");

  // What was saved is of no use once the document has changed.
  Ok({"drop", "t"});
  ASSERT_EQ(WithFault("STEMMA_CRASH_AT", 20, import).status, kCrashed);
  Commit("t", "");
  EXPECT_EQ(Stemma(import).err, "note: imported 4 versions\n");
  EXPECT_EQ(Shell("stemma cat t@1; stemma cat t@2; stemma cat t@5"), "aabcd");
}

TEST_F(CrashTest, AFailedSyncOfTheFirstCommitIsReportedTruly) {
  folder_.Write("a", "first");
  int stored_in_failure = 0;
  for (int step = 1;; ++step) {
    SCOPED_TRACE(step);
    fs::remove_all(StorePath());
    const Outcome outcome =
        WithFault("STEMMA_SYNC_FAILS_AT", step, {"commit", "a"});
    if (outcome.err.find("(sync failed)") == std::string::npos) break;
    if (outcome.status != 0 && Stemma({"cat", "a"}).out == "first") {
      ++stored_in_failure;
      EXPECT_THAT(outcome.err, HasSubstr("a new version may exist"));
    }
    EXPECT_EQ(Ok({"commit", "a"}), "a@1\n");
  }
  EXPECT_GT(stored_in_failure, 0);
}

TEST_F(CrashTest, AFailedSyncOfALargeCommitLeavesTheStoreWhole) {
  if (STEMMA_SANITIZED) GTEST_SKIP() << "too slow under a sanitizer";
  Commit("a", "small");
  // Large enough to be written as a table, and moved in.
  Shell("cp -r .stemma start; head -c 70000000 /dev/zero | tr '\\0' x > b");
  int stored_in_failure = 0;
  for (int step = 1;; ++step) {
    SCOPED_TRACE(step);
    Shell("rm -r .stemma; cp -r start .stemma");
    const Outcome outcome =
        WithFault("STEMMA_SYNC_FAILS_AT", step, {"commit", "b"});
    if (outcome.err.find("(sync failed)") == std::string::npos) break;
    ASSERT_EQ(Ok({"cat", "a"}), "small");
    if (outcome.status != 0 && Stemma({"cat", "b[69999998:]"}).out == "xx") {
      ++stored_in_failure;
      EXPECT_THAT(outcome.err, HasSubstr("a new version may exist"));
    }
  }
  EXPECT_GT(stored_in_failure, 0);
}

TEST_F(CrashTest, FilesAreWrittenWithoutHardLinks) {
  Commit("a", "one");
  Commit("a", "two");
  Shell("chmod 751 a");
  for (const Words& words :
       {Words{"restore", "a@1"}, Words{"report", "a", "-o", "page.html"},
        Words{"backup", "copy"}}) {
    const Outcome outcome = WithFault("STEMMA_NO_LINKS", 1, words);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
  }
  EXPECT_EQ(Shell("cat a; stat -c ' %a' a; ls -A; stemma cat a --store copy"),
            "one 751\n.stemma\na\ncopy\npage.html\ntwo");
  EXPECT_THAT(folder_.Read("page.html"), HasSubstr("</script>"));
}

TEST_F(CrashTest, TablesStayWithinALowLimitOnOpenFiles) {
  if (STEMMA_SANITIZED) GTEST_SKIP() << "UBSan needs spare descriptors itself";
  // Texts that shrink leave tables of unlike sizes, which are seldom merged.
  EXPECT_EQ(
      Shell(
          R"(for i in 1 2 3 4 5 6 7; do echo $i | stemma commit - --doc a; done >&2
ulimit -n 24
for i in $(seq 17 -1 1) $(seq 10); do
  seq $i $((i + 2 ** i)) | stemma commit - --doc b$i >&2
done
stemma backup copy >&2; stemma gc >&2; stemma verify)"),
      "ok: 18 documents, 24 versions\n");
}

TEST_F(CrashTest, ASoftLimitIsRaisedAndAHardOneIsExplained) {
  Shell("for i in 1 2 3 4 5 6 7; do echo $i | stemma commit - --doc a; done");
  const Outcome refused =
      folder_.Shell("ulimit -n 10; '" STEMMA_PROGRAM "' verify");
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err,
              testing::MatchesRegex(
                  "error: too many open files.*\nhint: .*ulimit -n.*"));
  EXPECT_EQ(Shell("echo 8 > a; (ulimit -Sn 10; stemma commit a)"), "a@8\n");
}

// One command, on a store whose next write merges files.
class EachCommandTest : public CrashTest,
                        public testing::WithParamInterface<Words> {
 protected:
  void SetUp() override {
    Shell(R"(git init -q repo
for i in 1 2 3 4; do
  seq $i 90 > repo/f; git -C repo add f; git -C repo commit -qm $i
  seq $i 70 | stemma commit - --doc a
done
echo '{"txns":[{"patches":[[0,0,"a"]]},{"patches":[[0,1,"b"]]},{"patches":[[0,0,"c"]]}]}' > t.json
printf '{"op":"delete","from":1,"to":9}\n{"op":"copy","from":0,"to":50,"at":2}' > script
seq 60 > a; stemma commit a --doc gone; stemma drop gone; stemma track a --against 1
cp -r .stemma start)");
    before_ = Must(SoundContents(StorePath()));
    const auto start = std::chrono::steady_clock::now();
    Ok(GetParam());
    duration_ = std::chrono::steady_clock::now() - start;
    after_ = Must(SoundContents(StorePath()));
  }

  void Reset() const {
    fs::remove_all(StorePath());
    fs::copy(folder_.path() / "start", StorePath(),
             fs::copy_options::recursive);
  }

  // The write is whole, or else absent and never acknowledged; and work goes
  // on.
  void ExpectRecovery(const Outcome& outcome) const {
    const std::string contents = Must(SoundContents(StorePath()));
    if (contents == before_ && before_ != after_) {
      ASSERT_EQ(outcome.out, "");
      Ok(GetParam());
    } else {
      ASSERT_EQ(contents, after_);
      Ok({"gc"});
    }
    ASSERT_EQ(Must(SoundContents(StorePath())), after_);
    ASSERT_FALSE(fs::exists(StorePath() / "scratch"));
  }

  std::string before_;
  std::string after_;
  std::chrono::duration<double> duration_{};
};

TEST_P(EachCommandTest, SurvivesKillsAtRandomPoints) {
  Random random(1);
  int64_t steps = 200;
  for (int kills = 0; kills < Seeds(Trials(100));) {
    Reset();
    // Half fall just before a call that changes a file, and half at any time.
    const int64_t step = random.Between(1, steps);
    const double delay =
        duration_.count() * static_cast<double>(random.Between(1, 100)) / 100;
    const Outcome outcome =
        kills % 2 == 0
            ? WithFault("STEMMA_CRASH_AT", step, GetParam())
            : RunUnder({"timeout", "--foreground", "--preserve-status", "-s",
                        "KILL", std::to_string(delay)},
                       GetParam());
    SCOPED_TRACE(
        absl::StrFormat("kill %d, at step %d or %f s", kills, step, delay));
    ASSERT_THAT(outcome.status, AnyOf(0, kCrashed, 128 + SIGKILL))
        << outcome.err;
    ASSERT_NO_FATAL_FAILURE(ExpectRecovery(outcome));
    if (outcome.status != 0) {
      ++kills;
    } else if (kills % 2 == 0) {
      steps = step - 1;
    }
  }
}

TEST_P(EachCommandTest, SurvivesAFullDisk) {
  int failures = 0;
  for (int step = 1;; step += STEMMA_SANITIZED ? 3 : 1) {
    SCOPED_TRACE(step);
    Reset();
    const Outcome outcome = WithFault("STEMMA_FULL_AT", step, GetParam());
    if (outcome.err.find("(disk full)") == std::string::npos) break;
    if (outcome.status != 0) {
      ++failures;
      ASSERT_EQ(outcome.status, 2) << outcome.err;
      ASSERT_THAT(outcome.err, testing::HasSubstr("No space left"));
      ASSERT_EQ(Must(SoundContents(StorePath())), before_);
    }
    ASSERT_NO_FATAL_FAILURE(ExpectRecovery(outcome));
  }
  EXPECT_GT(failures, 0);
}

TEST_P(EachCommandTest, SaysWhatAFailedSyncMayHaveStored) {
  int failures = 0;
  for (int step = 1;; step += STEMMA_SANITIZED ? 3 : 1) {
    SCOPED_TRACE(step);
    Reset();
    const Outcome outcome = WithFault("STEMMA_SYNC_FAILS_AT", step, GetParam());
    if (outcome.err.find("(sync failed)") == std::string::npos) break;
    failures += outcome.status == 0 ? 0 : 1;
    // `gc` changes no version, and its syncs are mostly of a copy, as are those
    // of the commands that erase.
    const bool erases = GetParam()[0] == "redact" || GetParam()[0] == "drop";
    if (outcome.status != 0 && before_ != after_ &&
        (!erases || Must(SoundContents(StorePath())) != before_)) {
      ASSERT_EQ(outcome.status, 2);
      ASSERT_THAT(outcome.err, HasSubstr("a new version may exist\nhint: "));
      ASSERT_THAT(outcome.err, HasSubstr("`stemma log DOC`"));
    }
    ASSERT_NO_FATAL_FAILURE(ExpectRecovery(outcome));
  }
  EXPECT_GT(failures, 0);
}

TEST_P(EachCommandTest, NeedsNoHardLinks) {
  Reset();
  const Outcome outcome = WithFault("STEMMA_NO_LINKS", 1, GetParam());
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_EQ(Must(SoundContents(StorePath())), after_);
}

INSTANTIATE_TEST_SUITE_P(
    Writing, EachCommandTest,
    testing::Values(Words{"commit", "a"},
                    Words{"edit", "a", "script", "--each"},
                    Words{"import", "git", "repo", "f", "--save-every", "0"},
                    Words{"import", "trace", "t.json", "--doc", "t",
                          "--save-every", "0"},
                    Words{"track", "a", "--against", "2"}, Words{"gc"},
                    Words{"redact", "a", "--text", "2", "--with", "two"},
                    Words{"drop", "a@2"}),
    [](const testing::TestParamInfo<Words>& test) {
      return test.param[0] +
             (test.param[0] == "import" ? "_" + test.param[1] : "");
    });

}  // namespace
}  // namespace stemma
