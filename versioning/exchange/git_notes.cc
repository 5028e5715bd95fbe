#include "versioning/exchange/git_notes.h"

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "versioning/exchange/git_names.h"
#include "versioning/text/text.h"

namespace stemma {
namespace {

constexpr std::string_view kLfsAdvice =
    "`git lfs migrate export` in a copy of the repository puts the content "
    "into git";

void AddCountedNote(int64_t count, std::string_view noun, std::string_view loss,
                    std::vector<std::string>& notes) {
  if (count == 0) return;
  notes.push_back(absl::StrFormat("%s: %s", Counted(count, noun), loss));
}

void AddStampNotes(int64_t bad_times, int64_t bad_texts,
                   std::vector<std::string>& notes) {
  AddCountedNote(bad_times, "commit",
                 "the time cannot be read, so the version is dated 1970-01-01",
                 notes);
  AddCountedNote(bad_texts, "commit",
                 "the author or the message is not in the commit's encoding, "
                 "and is kept as bytes",
                 notes);
}

// What many repositories have, in one list.
std::vector<std::string> ListGitDetails(const GitRepository& repository,
                                        const GitHistory& history,
                                        const GitLossCounts& counts) {
  std::vector<std::string> details;
  const auto add = [&](int64_t count, std::string_view detail) {
    if (count == 0) return;
    details.push_back(
        absl::StrFormat("the %s of %s", detail, Counted(count, "commit")));
  };
  add(counts.other_committers, "committer");
  add(counts.signatures, "signature");
  if (history.was_executable) details.emplace_back("the executable bit");
  if (repository.tags() > 0 && !history.changes.empty()) {
    details.push_back(Counted(repository.tags(), "git tag"));
  }
  return details;
}

}  // namespace

bool IsLfsPointer(std::string_view bytes) {
  constexpr size_t kMaxPointerBytes = 1024;
  return bytes.size() < kMaxPointerBytes && bytes.starts_with("version http") &&
         bytes.find("\noid sha256:") != std::string_view::npos &&
         bytes.find("\nsize ") != std::string_view::npos;
}

void GitLossCounts::Add(const GitChange& change, const GitCommit& commit,
                        std::string_view bytes) {
  if (IsLfsPointer(bytes)) ++lfs_pointers;
  if (change.symbolic_link) ++symbolic_links;
  if (commit.has_other_committer) ++other_committers;
  if (commit.has_signature) ++signatures;
  if (commit.has_bad_time) ++bad_times;
  if (commit.has_bad_text) ++bad_texts;
  if (!commit.stamp.author.ends_with('>')) ++without_address;
}

std::vector<std::string> DescribeGitLosses(const GitRepository& repository,
                                           const std::string& path,
                                           const GitHistory& history,
                                           const GitLossCounts& counts) {
  std::vector<std::string> notes;
  if (repository.shallow() && !history.met_known) {
    notes.push_back(absl::StrFormat(
        "%s is a shallow clone, so older versions may be missing; to get them, "
        "run `git fetch --unshallow` and import under a new name with --doc",
        repository.path()));
  }
  if (!history.earlier_names.empty()) {
    notes.push_back(absl::StrFormat(
        "%s was renamed or copied from %s; the versions do not keep earlier "
        "names",
        path, absl::StrJoin(history.earlier_names, ", and that from ")));
  }
  if (history.deleted_at_head) {
    notes.push_back(absl::StrFormat(
        "%s is deleted at HEAD, so the import ends with its last content",
        path));
  }
  if (history.was_submodule_or_folder) {
    notes.push_back(absl::StrFormat(
        "%s was a submodule or a folder for a time, which makes no version",
        path));
  }
  const auto add = [&](int64_t count, std::string_view loss) {
    AddCountedNote(count, "commit", loss, notes);
  };
  add(history.deletions - (history.deleted_at_head ? 1 : 0),
      "the file was deleted, which makes no version");
  add(counts.lfs_pointers,
      "the file is kept in Git LFS, so the version holds the pointer and not "
      "the content; " +
          std::string(kLfsAdvice));
  add(counts.symbolic_links,
      "the file is a symbolic link, so the version holds the path that it "
      "points to");
  add(counts.merges,
      "a merge is one version, without the commits of the merged branch");
  add(counts.without_address, "the author has no address");
  AddStampNotes(counts.bad_times, counts.bad_texts, notes);
  add(counts.read_as_utf8,
      "the file is UTF-8, and is read as that despite --encoding");
  const std::vector<std::string> details =
      ListGitDetails(repository, history, counts);
  if (!details.empty()) {
    notes.push_back("not kept: " + absl::StrJoin(details, ", "));
  }
  return notes;
}

void RepositoryLossCounts::Add(const GitCommit& commit, const GitFiles& files) {
  if (commit.has_signature) ++signatures;
  if (commit.has_bad_time) ++bad_times;
  if (commit.has_bad_text) ++bad_texts;
  for (const auto& [entry, forerunners] : files.placed) {
    if (entry.regular() && DocumentNameForGitPath(entry.path) != entry.path) {
      odd_paths.insert(entry.path);
    }
  }
}

std::vector<std::string> DescribeRepositoryLosses(
    const std::string& repository, const RepositoryLossCounts& counts) {
  std::vector<std::string> notes;
  if (counts.shallow) {
    notes.push_back(absl::StrFormat(
        "%s is a shallow clone, so older commits may be missing; to get them, "
        "run `git fetch --unshallow` and import into a new store",
        repository));
  }
  if (counts.has_older_commits) {
    notes.emplace_back(
        "the history in git starts before the store's; older commits are left "
        "out so that snapshots keep their numbers; to get all of them, import "
        "into a new store");
  }
  AddCountedNote(counts.continued, "document",
                 "the store had one of that name, which keeps its versions; "
                 "those from git come after them, as a line of their own",
                 notes);
  if (!counts.odd_paths.empty()) {
    AddCountedNote(
        std::ssize(counts.odd_paths), "file",
        absl::StrFormat("the path cannot name a document, and is escaped for "
                        "that, as in \"%s\"",
                        DocumentNameForGitPath(*counts.odd_paths.begin())),
        notes);
  }
  AddCountedNote(counts.undecoded, "version",
                 "the file is not UTF-8, so it is kept as binary; if it is "
                 "text, import into a new store with --encoding",
                 notes);
  AddCountedNote(counts.lfs_pointers, "version",
                 "the file is kept in Git LFS, so the version holds the "
                 "pointer and not the content; " +
                     std::string(kLfsAdvice),
                 notes);
  AddStampNotes(counts.bad_times, counts.bad_texts, notes);
  AddCountedNote(counts.signatures, "commit", "the signature is not kept",
                 notes);
  AddCountedNote(counts.annotated_tags, "tag",
                 "the message and the tagger are not kept", notes);
  return notes;
}

}  // namespace stemma
