#include <xxhash.h>

#include <algorithm>

#include "core/base/status.h"
#include "core/base/utf8.h"
#include "versioning/exchange/blob_writer.h"
#include "versioning/exchange/git_commit.h"
#include "versioning/exchange/git_full_history.h"
#include "versioning/exchange/git_notes.h"
#include "versioning/exchange/import.h"
#include "versioning/history/commit.h"
#include "versioning/text/forms.h"

namespace stemma {
namespace {

// The version that an import of the whole repository gave each commit.
absl::StatusOr<HeldVersions> VersionsByCommit(Store& store,
                                              const Document& document,
                                              const std::string& path) {
  HeldVersions commits;
  if (document.versions == 0) return commits;
  ASSIGN_OR_RETURN(const FolderState state, store.snapshots().State());
  for (int64_t number = 1; number <= state.snapshots; ++number) {
    ASSIGN_OR_RETURN(const Snapshot snapshot, store.snapshots().Get(number));
    const std::optional<std::string> commit = CommitOfSnapshot(snapshot);
    if (!commit) continue;
    ASSIGN_OR_RETURN(const auto entry, store.snapshots().Find(number, path));
    if (entry && entry->document == document.id) {
      commits[*commit] = entry->version;
    }
  }
  return commits;
}

class GitSource : public ImportSource {
 public:
  GitSource(GitRepository repository, std::string path,
            const GitSourceOptions& options, Encoding stored_encoding)
      : repository_(std::move(repository)),
        path_(std::move(path)),
        encoding_(options.encoding),
        full_(options.full_history),
        stored_encoding_(std::move(stored_encoding)) {}

  absl::StatusOr<Plan> MakePlan(Store& store,
                                const Document& document) override {
    base_ = document;
    ASSIGN_OR_RETURN(
        HeldVersions held,
        VersionsByCommit(store, document,
                         repository_.NameInTree(path_).value_or(path_)));
    oldest_held_.reset();
    std::optional<GitChange> head;
    for (int64_t number = 1; number <= document.versions; ++number) {
      ASSIGN_OR_RETURN(Version version,
                       store.catalog().GetVersion(document, number));
      const auto origin = ParseGitOrigin(version.stamp.origin);
      if (!oldest_held_) oldest_held_ = origin;
      if (number == document.head) {
        binary_head_ = version.content.binary;
        head = origin;
      }
      if (origin) held[version.stamp.origin] = number;
    }
    objects_.reset();
    counts_ = {};
    RETURN_IF_ERROR(full_ ? PlanFull(held) : PlanFirstParents(held, head));
    rewritten_ = oldest_held_ && !history_.met_known;
    Plan plan{.steps = std::ssize(history_.changes)};
    const auto mix = [&](const std::string& text) {
      plan.identity =
          XXH3_64bits_withSeed(text.data(), text.size(), plan.identity);
    };
    for (const GitChange& change : history_.changes) mix(GitOrigin(change));
    if (encoding_) mix(*encoding_);
    if (full_) mix("full");
    return plan;
  }

  absl::Status Run(Store& store, Lineage& lineage, int64_t first,
                   absl::FunctionRef<bool()> go_on) override {
    if (history_.changes.empty()) return absl::OkStatus();
    if (!objects_ || next_ > first) RETURN_IF_ERROR(StartReading());
    // The notes cover the steps of an interrupted import too.
    while (next_ < first) RETURN_IF_ERROR(ReadStep().status());
    if (full_) return RunFull(store, lineage, go_on);
    Committer committer(&store, &lineage);
    while (next_ < std::ssize(history_.changes)) {
      ASSIGN_OR_RETURN(Step step, ReadStep());
      ASSIGN_OR_RETURN(const bool appended,
                       WithContext(committer.Commit(std::move(step.blob.bytes),
                                                    std::move(step.blob.stamp),
                                                    step.blob.encoding),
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
    if (std::string note = HiddenAuthorsNote(); !note.empty()) {
      notes.push_back(std::move(note));
    }
    if (left_head_) {
      notes.push_back(absl::StrFormat(
          "the head was %s, which git does not have; it is now a fork",
          NameOf(base_, base_.head)));
    }
    if (incomplete_) {
      notes.emplace_back(
          "the document lacks older commits, such as those of merged branches, "
          "which are left out so that its versions keep their numbers; to get "
          "all of them, import under a new name with --doc");
    } else if (rewritten_) {
      notes.emplace_back(
          "none of these commits is one that the document came from, so they "
          "follow its earlier versions");
    } else if (oldest_held_ && !full_ &&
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
    BlobWriter::Blob blob;
  };

  absl::Status PlanFirstParents(const HeldVersions& held,
                                const std::optional<GitChange>& head) {
    bool met_head = false;
    ASSIGN_OR_RETURN(
        history_, FollowFile(repository_, path_, [&](const GitChange& change) {
          const int64_t version = FindHeld(held, change);
          if (version == base_.head) met_head = true;
          return version != 0;
        }));
    if (!head || met_head) return absl::OkStatus();
    // With --full-history, the head may have come from a merged branch.
    std::vector<GitChange>& changes = history_.changes;
    const auto merge = std::ranges::find(changes, head->blob, &GitChange::blob);
    if (merge != changes.end() &&
        repository_.IsAncestor(head->commit, merge->commit)) {
      changes.erase(changes.begin(), merge + 1);
      history_.met_known = true;
    }
    return absl::OkStatus();
  }

  absl::Status PlanFull(const HeldVersions& held) {
    ASSIGN_OR_RETURN(GitFullHistory full,
                     FollowFileFully(repository_, path_, base_, held));
    history_ = std::move(full.history);
    incomplete_ = full.incomplete;
    final_head_ = full.head;
    left_head_ = history_.met_known && !history_.changes.empty() &&
                 std::ranges::none_of(held, [&](const auto& entry) {
                   return entry.second == base_.head;
                 });
    return absl::OkStatus();
  }

  absl::Status RunFull(Store& store, Lineage& lineage,
                       absl::FunctionRef<bool()> go_on) {
    constexpr size_t kExplainedBytes = 1 << 20;
    BlobWriter writer(&store);
    Document document = lineage.tip().document;
    ASSIGN_OR_RETURN(const auto versions, AllVersions(store, document));
    for (const Version& version : versions) writer.Remember(version.content);
    while (next_ < std::ssize(history_.changes)) {
      const std::vector<int64_t>& parents = history_.changes[next_].parents;
      ASSIGN_OR_RETURN(Step step, ReadStep());
      const std::string start = step.blob.bytes.substr(0, kExplainedBytes);
      ASSIGN_OR_RETURN(lineage,
                       WithContext(writer.Write(document, parents,
                                                std::move(step.blob), nullptr),
                                   step.name));
      document = lineage.tip().document;
      const Content& content = lineage.tip().version.content;
      writer.Remember(content);
      if (content.binary && binary_note_.empty()) {
        binary_note_ = ExplainBinary(step.name, start);
      }
      if (!go_on()) break;
    }
    if (next_ < std::ssize(history_.changes)) return absl::OkStatus();
    document.head = final_head_;
    store.catalog().PutDocument(document);
    ASSIGN_OR_RETURN(lineage, Lineage::Of(store, document.name));
    return absl::OkStatus();
  }

  // Empty if all who worked on merged branches get the credit anyway.
  std::string HiddenAuthorsNote() const {
    if (counts_.merges == 0) return "";
    const auto authors = AuthorsBehindMerges(repository_, path_, history_);
    if (!authors.ok() || authors->empty() ||
        (authors->size() == 1 && *authors == mergers_)) {
      return "";
    }
    return absl::StrFormat(
        "merges hide the work of %s, which blame gives to whoever merged; to "
        "keep it, import with --full-history, under a new name with --doc",
        Counted(std::ssize(*authors), "author"));
  }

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
              {"", commit.stamp, encoding_}};
    auto& [bytes, stamp, encoding] = step.blob;
    stamp.origin = GitOrigin(change);
    ASSIGN_OR_RETURN(bytes, objects_->Next());
    counts_.Add(change, commit, bytes);
    if (!full_ && commit.parents.size() > 1) {
      ++counts_.merges;
      mergers_.insert(stamp.author);
    }
    if (!stored_encoding_.name.empty() && IsPlainlyUtf8(bytes)) {
      encoding.reset();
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
  const bool full_;
  const Encoding stored_encoding_;  // What `encoding_` stands for.

  // Of the document as the plan found it.
  Document base_;
  std::optional<GitChange> oldest_held_;
  bool binary_head_ = false;
  bool rewritten_ = false;

  // Of a full history.
  int64_t final_head_ = 0;
  bool incomplete_ = false;
  bool left_head_ = false;

  GitHistory history_;
  std::optional<GitObjects> objects_;
  int64_t next_ = 0;  // The step that `objects_` gives next.
  GitLossCounts counts_;
  std::set<std::string> mergers_;
  std::string binary_note_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<ImportSource>> OpenGitSource(
    const std::string& repository, const std::string& path,
    const GitSourceOptions& options) {
  ASSIGN_OR_RETURN(const Decoded probe, Decode("", options.encoding));
  ASSIGN_OR_RETURN(GitRepository opened, GitRepository::Open(repository));
  return std::make_unique<GitSource>(std::move(opened), path, options,
                                     probe.encoding);
}

}  // namespace stemma
