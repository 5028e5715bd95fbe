#include "versioning/exchange/git_history.h"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <optional>
#include <set>

#include "absl/strings/ascii.h"
#include "core/base/status.h"
#include "versioning/exchange/libgit2.h"
#include "versioning/text/input.h"

namespace stemma {
namespace {

namespace fs = std::filesystem;

template <typename T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

const char* LastError() {
  const git_error* error = LIBGIT2(git_error_last)();
  return error == nullptr ? "unknown error" : error->message;
}

absl::Status Check(int result) {
  if (result >= 0) return absl::OkStatus();
  return kDamaged("cannot read the git repository: %s", LastError());
}

// Calls a libgit2 function whose first parameter receives an object to free.
template <typename T, typename Function, typename... Args>
absl::StatusOr<Owned<T>> Get(void (*free)(T*), Function function,
                             Args... args) {
  T* object = nullptr;
  RETURN_IF_ERROR(Check(function(&object, args...)));
  return Owned<T>(object, free);
}

std::string Hex(const git_oid* id) { return LIBGIT2(git_oid_tostr_s)(id); }

struct Entry {
  std::string blob;  // Empty unless the path is a file.
  bool folder = false;
};

absl::StatusOr<Entry> FindEntry(const git_tree* tree, const std::string& path) {
  git_tree_entry* raw = nullptr;
  const int result = tree == nullptr ? GIT_ENOTFOUND
                                     : LIBGIT2(git_tree_entry_bypath)(
                                           &raw, tree, path.c_str());
  if (result == GIT_ENOTFOUND) return Entry{};
  RETURN_IF_ERROR(Check(result));
  const Owned<git_tree_entry> entry(raw, LIBGIT2(git_tree_entry_free));
  if (LIBGIT2(git_tree_entry_type)(raw) != GIT_OBJECT_BLOB) {
    return Entry{"", true};
  }
  return Entry{Hex(LIBGIT2(git_tree_entry_id)(raw))};
}

// The name that `path` had in `before`, if the commit renamed it; else `path`.
absl::StatusOr<std::string> EarlierName(git_repository* repository,
                                        git_tree* before, git_tree* after,
                                        const std::string& path) {
  // Other new files cannot be the answer, and would only slow the search.
  git_diff_options options = GIT_DIFF_OPTIONS_INIT;
  options.payload = const_cast<std::string*>(&path);
  options.notify_cb = [](const git_diff*, const git_diff_delta* delta,
                         const char*, void* wanted) {
    return delta->status == GIT_DELTA_DELETED ||
                   *static_cast<const std::string*>(wanted) ==
                       delta->new_file.path
               ? 0
               : 1;
  };
  ASSIGN_OR_RETURN(const auto diff,
                   Get(LIBGIT2(git_diff_free), LIBGIT2(git_diff_tree_to_tree),
                       repository, before, after, &options));
  git_diff_find_options find = GIT_DIFF_FIND_OPTIONS_INIT;
  find.flags = GIT_DIFF_FIND_RENAMES;
  find.rename_limit = LIBGIT2(git_diff_num_deltas)(diff.get());
  RETURN_IF_ERROR(Check(LIBGIT2(git_diff_find_similar)(diff.get(), &find)));
  for (size_t i = 0; i < LIBGIT2(git_diff_num_deltas)(diff.get()); ++i) {
    const git_diff_delta* delta = LIBGIT2(git_diff_get_delta)(diff.get(), i);
    if (delta->status == GIT_DELTA_RENAMED && path == delta->new_file.path) {
      return delta->old_file.path;
    }
  }
  return path;
}

Stamp StampOf(const git_commit* commit, const std::string& blob) {
  constexpr int64_t kLatestSeconds = int64_t{1} << 40;
  const git_signature* author = LIBGIT2(git_commit_author)(commit);
  std::string name = author->name;
  if (*author->email != '\0') name += absl::StrFormat(" <%s>", author->email);
  return {
      std::clamp<int64_t>(author->when.time, -kLatestSeconds, kLatestSeconds) *
          1000,
      name,
      std::string(absl::StripTrailingAsciiWhitespace(
          LIBGIT2(git_commit_message)(commit))),
      absl::StrFormat("git commit %s blob %s",
                      Hex(LIBGIT2(git_commit_id)(commit)), blob)};
}

// The commits of a shallow clone whose parents were left out.
std::set<std::string> ShallowCommits(git_repository* repository) {
  std::ifstream file(fs::path(LIBGIT2(git_repository_commondir)(repository)) /
                     "shallow");
  return {std::istream_iterator<std::string>(file), {}};
}

// A commit and its tree; both are null before the first commit.
struct Step {
  Owned<git_commit> commit{nullptr, nullptr};
  Owned<git_tree> tree{nullptr, nullptr};
};

absl::StatusOr<Step> LoadStep(git_repository* repository, const git_oid* id) {
  Step step;
  if (id == nullptr) return step;
  ASSIGN_OR_RETURN(step.commit,
                   Get(LIBGIT2(git_commit_free), LIBGIT2(git_commit_lookup),
                       repository, id));
  ASSIGN_OR_RETURN(step.tree, Get(LIBGIT2(git_tree_free),
                                  LIBGIT2(git_commit_tree), step.commit.get()));
  return step;
}

}  // namespace

absl::StatusOr<GitHistory> GitHistory::Open(const std::string& path) {
  RETURN_IF_ERROR(LoadLibgit2());
  git_repository* repository = nullptr;
  std::error_code error;
  if (!fs::is_directory(path, error)) {
    return WithHint(
        kNotFound("%s is not a git repository: there is no such folder", path),
        "a bundle or a URL needs `git clone` first");
  }
  if (LIBGIT2(git_repository_open_ext)(&repository, path.c_str(), 0, nullptr) <
      0) {
    return kNotFound("%s is not a git repository: %s", path, LastError());
  }
  GitHistory history;
  history.repository_.reset(repository, LIBGIT2(git_repository_free));
  history.opened_ = path;
  return history;
}

absl::StatusOr<std::vector<GitChange>> GitHistory::Changes(
    const std::string& path,
    absl::FunctionRef<bool(const std::string&)> known) {
  git_repository* repository = repository_.get();
  fs::path inside = path;
  if (const char* top = LIBGIT2(git_repository_workdir)(repository);
      top != nullptr) {
    std::error_code error;
    const fs::path folder = fs::relative(opened_, top, error);
    if (inside.is_absolute()) {
      inside =
          fs::relative(inside.parent_path(), top, error) / inside.filename();
    } else if (!error && *folder.begin() != ".git") {
      inside = folder / inside;
    }
  }
  std::string name = inside.lexically_normal();

  git_oid head;
  if (LIBGIT2(git_reference_name_to_id)(&head, repository, "HEAD") < 0) {
    return kNotFound("the repository %s has no commits on HEAD", opened_);
  }
  const std::set<std::string> shallow = ShallowCommits(repository);
  std::vector<GitChange> changes;
  bool seen = false;
  ASSIGN_OR_RETURN(Step step, LoadStep(repository, &head));
  while (step.commit != nullptr) {
    const git_commit* commit = step.commit.get();
    const bool first = shallow.contains(Hex(LIBGIT2(git_commit_id)(commit)));
    ASSIGN_OR_RETURN(
        Step parent,
        LoadStep(repository,
                 first ? nullptr : LIBGIT2(git_commit_parent_id)(commit, 0)));
    ASSIGN_OR_RETURN(const Entry now, FindEntry(step.tree.get(), name));
    if ((now.folder || name == ".") && !seen) {
      return kInvalid("%s is a folder, not a file", path);
    }
    if (!now.blob.empty()) {
      seen = true;
      ASSIGN_OR_RETURN(Entry before, FindEntry(parent.tree.get(), name));
      if (before.blob.empty() && parent.tree != nullptr) {
        ASSIGN_OR_RETURN(name, EarlierName(repository, parent.tree.get(),
                                           step.tree.get(), name));
        ASSIGN_OR_RETURN(before, FindEntry(parent.tree.get(), name));
      }
      if (before.blob != now.blob) {
        Stamp stamp = StampOf(commit, now.blob);
        if (known(stamp.origin)) break;
        changes.push_back({now.blob, std::move(stamp)});
      }
    }
    step = std::move(parent);
  }
  if (!seen) return kNotFound("no commit of %s has the file %s", opened_, path);
  std::reverse(changes.begin(), changes.end());
  return changes;
}

absl::StatusOr<std::string> GitHistory::Read(const GitChange& change) {
  git_oid id;
  RETURN_IF_ERROR(Check(LIBGIT2(git_oid_fromstr)(&id, change.blob.c_str())));
  ASSIGN_OR_RETURN(const auto blob,
                   Get(LIBGIT2(git_blob_free), LIBGIT2(git_blob_lookup),
                       repository_.get(), &id));
  const git_object_size_t size = LIBGIT2(git_blob_rawsize)(blob.get());
  if (size > kMaxInputBytes) {
    return kTooLarge("%s is larger than the limit of %d bytes",
                     change.stamp.origin, kMaxInputBytes);
  }
  return std::string(
      static_cast<const char*>(LIBGIT2(git_blob_rawcontent)(blob.get())), size);
}

}  // namespace stemma
