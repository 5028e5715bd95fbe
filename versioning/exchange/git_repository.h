// Reading a git repository through the plumbing commands of the installed git.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "versioning/exchange/process.h"

namespace stemma {

// Runs git in one repository. The user's configuration still decides whom git
// trusts and how it fetches, but neither it nor the environment changes which
// repository is read or the form of the output.
class GitRepository {
 public:
  // `path` is a repository, or a folder inside one.
  // Errors: NotFound, in git's own words; Unavailable if git cannot be run.
  static absl::StatusOr<GitRepository> Open(const std::string& path);

  const std::string& path() const { return path_; }
  bool shallow() const { return shallow_; }
  int64_t tags() const { return tags_; }

  // Whether it is a partial clone, whose objects git fetches when it needs
  // them. Each of these three runs git.
  bool IsPartial() const;
  bool HasHead() const;
  bool IsAncestor(const std::string& older, const std::string& commit) const;

  // The name in git's trees of a file, given from the folder that was opened or
  // as an absolute path. "." for the top; nothing for a file outside.
  std::optional<std::string> NameInTree(const std::string& file) const;

  // Starts `git ARGUMENTS`. See Process::Launch for the input.
  absl::StatusOr<std::unique_ptr<Process>> Start(
      const std::vector<std::string>& arguments, std::string_view input = {},
      Process* feeder = nullptr) const;

  // Runs a command, and gives the lines that it prints. Errors: as from Finish.
  absl::StatusOr<std::vector<std::string>> Lines(
      const std::vector<std::string>& arguments,
      std::string_view input = {}) const;

  // Waits for a command. Errors: as from Unreadable, with git's message.
  absl::Status Finish(Process& command) const;

  // Unavailable, with a hint on fetching if this is a partial clone.
  absl::Status Unreadable(std::string_view reason) const;
  absl::Status Unreadable(const Process::Exit& exit) const;

 private:
  bool Succeeds(const std::vector<std::string>& arguments) const;

  std::string path_;
  std::string prefix_;  // From the top of the working tree to `path_`.
  bool shallow_ = false;
  int64_t tags_ = 0;
};

// Reads a list of objects in order. git unpacks the next ones meanwhile.
class GitObjects {
 public:
  // A partial clone first fetches those that it lacks, all at once.
  // `repository` must outlive the result.
  static absl::StatusOr<GitObjects> Start(const GitRepository* repository,
                                          const std::vector<std::string>& ids);

  // Errors: ResourceExhausted beyond kMaxInputBytes; those of Unreadable.
  absl::StatusOr<std::string> Next();

 private:
  absl::Status CutShort();

  const GitRepository* repository_ = nullptr;
  std::unique_ptr<Process> command_;
};

}  // namespace stemma
