// Random patches, against `git apply` and GNU `patch`.
#include <optional>

#include "core/base/status.h"
#include "core/base/utf8.h"
#include "tests/support/check.h"
#include "tests/support/folder.h"
#include "tests/support/texts.h"
#include "versioning/history/commit.h"
#include "versioning/history/script.h"

namespace stemma {
namespace {

struct PatchTrial {
  std::vector<std::string> versions;  // The patch joins a diff for each step.
  std::string target;                 // If stale, not the first of them.
  int64_t context = 0;
};

// Few distinct lines, so that a hunk often fits in several places.
class TrialMaker {
 public:
  explicit TrialMaker(int seed)
      : random_(seed),
        letters_(
            random_.Pick<std::u32string_view>({U"ab", U"ab- ", U"abcdé+@\\"})),
        line_end_(random_.OneIn(6) ? "\r\n" : "\n"),
        open_end_(random_.OneIn(3)) {}

  PatchTrial Make() {
    PatchTrial trial{.context = random_.Pick({0, 1, 1, 2, 3})};
    const std::u32string first = random_.Text(letters_, random_.Between(0, 24));
    trial.versions = {Spelled(first)};
    std::u32string lines = first;
    for (int64_t steps = random_.Pick({1, 1, 2, 3}); steps > 0;) {
      lines = random_.Mutate(lines, letters_, random_.Between(1, 3), 2);
      if (const std::string text = Spelled(lines);
          text != trial.versions.back()) {
        trial.versions.push_back(text);
        --steps;
      }
    }
    trial.target = random_.Pick({trial.versions.front(), trial.versions.back(),
                                 Spelled(random_.Mutate(first, letters_, 1, 2)),
                                 Spelled(random_.Mutate(first, letters_, 2, 6)),
                                 Spelled(random_.Text(letters_, 3) + first)});
    return trial;
  }

 private:
  // A line for each letter.
  std::string Spelled(std::u32string_view lines) {
    std::string text;
    for (const char32_t& letter : lines) text += Utf8({&letter, 1}) + line_end_;
    if (!text.empty() && open_end_ && !random_.OneIn(3)) {
      text.resize(text.size() - line_end_.size());
    }
    return text;
  }

  Random random_;
  std::u32string_view letters_;
  std::string line_end_;
  bool open_end_;
};

absl::StatusOr<std::string> PatchedByStemma(const std::string& text,
                                            const std::string& patch,
                                            bool each) {
  const auto store = Must(Store::Detached());
  Lineage lineage = Must(Lineage::Of(*store, "f"));
  Must(Committer(store.get(), &lineage).Commit(text, {}));
  ASSIGN_OR_RETURN(const Script script, ParseScriptOrPatch(patch));
  RETURN_IF_ERROR(ApplyScript(*store, lineage, script, {}, {each}, [](double) {
                    return absl::OkStatus();
                  }).status());
  return Extract(store->grammar(), lineage.tip().version.content.root);
}

class PatchReferenceTest : public testing::Test {
 protected:
  // Writes each trial's patch, and gives it to git, in one run of the shell.
  void Prepare(const std::vector<PatchTrial>& trials) const {
    std::string script;
    for (size_t i = 0; i < trials.size(); ++i) {
      const PatchTrial& trial = trials[i];
      folder_.Write(absl::StrFormat("%d/f", i), trial.target);
      absl::StrAppendFormat(&script, "cd %d\n", i);
      for (size_t k = 0; k < trial.versions.size(); ++k) {
        folder_.Write(absl::StrFormat("%d/%d", i, k), trial.versions[k]);
        if (k == 0) continue;
        absl::StrAppendFormat(&script,
                              "diff -U%d -L a/f -L b/f %d %d >> p || :\n",
                              trial.context, k - 1, k);
      }
      script += "git apply --whitespace=nowarn p && : > accepted; cd ..\n";
    }
    folder_.Write("script", script);
    ASSERT_EQ(folder_.Run({"bash", "script"}).status, 0);
  }

  std::optional<std::string> ByGit(size_t trial) const {
    const std::string place = std::to_string(trial);
    if (!exists(folder_.path() / place / "accepted")) return std::nullopt;
    return folder_.Read(place + "/f");
  }

  std::optional<std::string> ByPatch(const std::string& text,
                                     const std::string& patch,
                                     const std::string& fuzz) const {
    folder_.Write("f", text);
    if (folder_.Run({"patch", "-p1", "--force", "--binary", fuzz}, patch)
            .status != 0) {
      return std::nullopt;
    }
    return folder_.Read("f");
  }

  // The one reason to refuse what git accepts. A later diff may remove the
  // joined line, so each is tried in turn. Every line of a trial has one
  // letter.
  bool GitJoinsLines(const PatchTrial& trial, const std::string& patch) const {
    for (size_t end = 0; end != std::string::npos;) {
      end = patch.find("--- a/f\n", end + 1);
      folder_.Write("f", trial.target);
      folder_.Run({"git", "apply"}, patch.substr(0, end));
      int letters = 0;
      for (const char byte : folder_.Read("f")) {
        if (byte == '\n') letters = 0;
        if (byte != '\n' && byte != '\r' && StartsChar(byte) && ++letters > 1) {
          return true;
        }
      }
    }
    return false;
  }

  Folder folder_;
};

TEST_F(PatchReferenceTest, AcceptsWhatGitDoesAndGivesOnlyWhatAReferenceGives) {
  std::vector<PatchTrial> trials(Seeds(400));
  for (size_t i = 0; i < trials.size(); ++i) {
    trials[i] = TrialMaker(static_cast<int>(i)).Make();
  }
  Prepare(trials);
  size_t refused = 0;
  size_t stale_accepted = 0;
  for (size_t i = 0; i < trials.size(); ++i) {
    const PatchTrial& trial = trials[i];
    const std::string patch = folder_.Read(absl::StrFormat("%d/p", i));
    SCOPED_TRACE(absl::StrFormat("seed %d: %s\n%s", i,
                                 testing::PrintToString(trial.target), patch));
    const absl::StatusOr<std::string> ours =
        PatchedByStemma(trial.target, patch, /*each=*/i % 4 == 0);
    const bool fresh = trial.target == trial.versions.front();
    if (!ours.ok()) {
      ++refused;
      EXPECT_FALSE(fresh) << ours.status();
      EXPECT_TRUE(!ByGit(i) || GitJoinsLines(trial, patch)) << ours.status();
      EXPECT_THAT(std::string(ours.status().message()),
                  testing::ContainsRegex("^line [0-9]+: .*this hunk"));
      continue;
    }
    if (fresh) {
      EXPECT_EQ(*ours, trial.versions.back());
      continue;
    }
    ++stale_accepted;
    if (ByGit(i) == *ours) continue;
    if (ByPatch(trial.target, patch, "--fuzz=0") == *ours) continue;
    // Git joins two lines here, and `patch` needs fuzz to keep them apart.
    EXPECT_THAT(patch, testing::HasSubstr("\\ No newline"));
    EXPECT_EQ(ByPatch(trial.target, patch, "--fuzz=1"), *ours);
  }
  EXPECT_GT(refused, trials.size() / 8);
  EXPECT_GT(stale_accepted, trials.size() / 8);
}

}  // namespace
}  // namespace stemma
