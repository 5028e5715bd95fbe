#include <xxhash.h>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_split.h"
#include "core/base/status.h"
#include "core/base/utf8.h"
#include "versioning/exchange/git_commit.h"
#include "versioning/exchange/git_history.h"
#include "versioning/exchange/git_notes.h"
#include "versioning/exchange/import.h"
#include "versioning/history/commit.h"
#include "versioning/text/forms.h"

namespace stemma {
namespace {

// Stores hold this form, and a later import finds its place by it.
std::string GitOrigin(const GitChange& change) {
  return "git commit " + change.commit + " blob " + change.blob;
}

std::optional<GitChange> ParseGitOrigin(const std::string& origin) {
  const std::vector<std::string> words = absl::StrSplit(origin, ' ');
  if (words.size() != 5) return std::nullopt;
  GitChange change{words[2], words[4]};
  if (GitOrigin(change) != origin) return std::nullopt;
  return change;
}

class GitSource : public ImportSource {
 public:
  GitSource(GitRepository repository, std::string path,
            std::optional<std::string> encoding, Encoding stored_encoding)
      : repository_(std::move(repository)),
        path_(std::move(path)),
        encoding_(std::move(encoding)),
        stored_encoding_(std::move(stored_encoding)) {}

  absl::StatusOr<Plan> MakePlan(Store& store,
                                const Document& document) override {
    absl::flat_hash_set<std::string> origins;
    oldest_held_.reset();
    for (int64_t number = 1; number <= document.versions; ++number) {
      ASSIGN_OR_RETURN(Version version,
                       store.catalog().GetVersion(document, number));
      if (!oldest_held_) oldest_held_ = ParseGitOrigin(version.stamp.origin);
      if (number == document.head) binary_head_ = version.content.binary;
      origins.insert(std::move(version.stamp.origin));
    }
    objects_.reset();
    counts_ = {};
    ASSIGN_OR_RETURN(
        history_, FollowFile(repository_, path_, [&](const GitChange& change) {
          return !origins.empty() && origins.contains(GitOrigin(change));
        }));
    rewritten_ = oldest_held_ && !history_.met_known;
    Plan plan{.steps = std::ssize(history_.changes)};
    const auto mix = [&](const std::string& text) {
      plan.identity =
          XXH3_64bits_withSeed(text.data(), text.size(), plan.identity);
    };
    for (const GitChange& change : history_.changes) mix(GitOrigin(change));
    if (encoding_) mix(*encoding_);
    return plan;
  }

  absl::Status Run(Store& store, Lineage& lineage, int64_t first,
                   absl::FunctionRef<bool()> go_on) override {
    if (history_.changes.empty()) return absl::OkStatus();
    if (!objects_ || next_ > first) RETURN_IF_ERROR(StartReading());
    // The notes cover the steps of an interrupted import too.
    while (next_ < first) RETURN_IF_ERROR(ReadStep().status());
    Committer committer(&store, &lineage);
    while (next_ < std::ssize(history_.changes)) {
      ASSIGN_OR_RETURN(Step step, ReadStep());
      ASSIGN_OR_RETURN(
          const bool appended,
          WithContext(committer.Commit(std::move(step.bytes),
                                       std::move(step.stamp), step.encoding),
                      step.name));
      if (appended && lineage.tip().version.content.binary &&
          binary_note_.empty()) {
        binary_note_ = ExplainBinary(step.name, committer.tip_start());
      }
      if (!go_on()) break;
    }
    return absl::OkStatus();
  }

  std::vector<std::string> Notes() const override {
    std::vector<std::string> notes =
        DescribeGitLosses(repository_, path_, history_, counts_);
    if (!binary_note_.empty()) notes.push_back(binary_note_);
    if (encoding_ && binary_head_) {
      notes.emplace_back(
          "--encoding applies only to new versions; to read all of them with "
          "it, import under a new name with --doc");
    }
    if (rewritten_) {
      notes.emplace_back(
          "none of these commits is one that the document came from, so they "
          "follow its earlier versions");
    } else if (oldest_held_ &&
               HasEarlierHistory(repository_, *oldest_held_).value_or(false)) {
      notes.emplace_back(
          "the file's history in git starts before the document's; older "
          "versions are left "
          "out so that its versions keep their numbers; to get all of them, "
          "import under a new name with --doc");
    }
    return notes;
  }

 private:
  struct Step {
    std::string name;  // For messages.
    Stamp stamp;
    std::string bytes;
    std::optional<std::string> encoding;
  };

  absl::Status StartReading() {
    std::vector<std::string> ids;
    for (const GitChange& change : history_.changes) {
      ids.push_back(change.commit);
      ids.push_back(change.blob);
    }
    next_ = 0;
    counts_ = {};
    ASSIGN_OR_RETURN(objects_, GitObjects::Start(&repository_, ids));
    return absl::OkStatus();
  }

  absl::StatusOr<Step> ReadStep() {
    const GitChange& change = history_.changes[next_++];
    ASSIGN_OR_RETURN(const std::string object, objects_->Next());
    const GitCommit commit = ParseGitCommit(object);
    Step step{absl::StrFormat("%s in commit %.12s", path_, change.commit),
              commit.stamp, "", encoding_};
    step.stamp.origin = GitOrigin(change);
    ASSIGN_OR_RETURN(step.bytes, objects_->Next());
    counts_.Add(change, commit, step.bytes);
    if (!stored_encoding_.name.empty() && IsPlainlyUtf8(step.bytes)) {
      step.encoding.reset();
      ++counts_.read_as_utf8;
    }
    return step;
  }

  // A file is often converted to UTF-8 in the course of its history. Text in
  // other encodings is almost never valid UTF-8, unless it is ASCII; and a line
  // end in UTF-16 or UTF-32 has a NUL.
  bool IsPlainlyUtf8(std::string_view bytes) const {
    return IsText(bytes) &&
           (!IsAscii(bytes) || (IsUnicode(stored_encoding_) &&
                                bytes.find('\n') != std::string_view::npos));
  }

  const GitRepository repository_;
  const std::string path_;
  const std::optional<std::string> encoding_;
  const Encoding stored_encoding_;  // What `encoding_` stands for.

  // Of the document as the plan found it.
  std::optional<GitChange> oldest_held_;
  bool binary_head_ = false;
  bool rewritten_ = false;

  GitHistory history_;
  std::optional<GitObjects> objects_;
  int64_t next_ = 0;  // The step that `objects_` gives next.
  GitLossCounts counts_;
  std::string binary_note_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<ImportSource>> OpenGitSource(
    const std::string& repository, const std::string& path,
    const std::optional<std::string>& encoding) {
  ASSIGN_OR_RETURN(const Decoded probe, Decode("", encoding));
  ASSIGN_OR_RETURN(GitRepository opened, GitRepository::Open(repository));
  return std::make_unique<GitSource>(std::move(opened), path, encoding,
                                     probe.encoding);
}

}  // namespace stemma
