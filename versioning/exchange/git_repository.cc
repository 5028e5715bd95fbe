#include "versioning/exchange/git_repository.h"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <filesystem>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/base/status.h"
#include "versioning/text/input.h"

namespace stemma {
namespace {

namespace fs = std::filesystem;

// How the variables start that point git to another repository, as they do in
// a hook, or that change its history, its pathspecs or its output.
constexpr auto kWithheldVariables =
    std::to_array<std::string_view>({"GIT_ALTERNATE_OBJECT_DIRECTORIES=",
                                     "GIT_ATTR_SOURCE=",
                                     "GIT_COMMON_DIR=",
                                     "GIT_CONFIG=",
                                     "GIT_DIFF_OPTS=",
                                     "GIT_DIR=",
                                     "GIT_EXTERNAL_DIFF=",
                                     "GIT_FLUSH=",
                                     "GIT_GLOB_PATHSPECS=",
                                     "GIT_GRAFT_FILE=",
                                     "GIT_ICASE_PATHSPECS=",
                                     "GIT_IMPLICIT_WORK_TREE=",
                                     "GIT_INDEX_FILE=",
                                     "GIT_LITERAL_PATHSPECS=",
                                     "GIT_NAMESPACE=",
                                     "GIT_NOGLOB_PATHSPECS=",
                                     "GIT_NO_REPLACE_OBJECTS=",
                                     "GIT_OBJECT_DIRECTORY=",
                                     "GIT_PREFIX=",
                                     "GIT_QUARANTINE_PATH=",
                                     "GIT_REPLACE_REF_BASE=",
                                     "GIT_SHALLOW_FILE=",
                                     "GIT_TRACE",
                                     "GIT_WORK_TREE="});

std::vector<std::string> GitEnvironment() {
  // Output goes in blocks, not lines. No command needs the index, which can be
  // large or damaged.
  std::vector<std::string> variables = {"GIT_FLUSH=0", "GIT_INDEX_FILE="};
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view variable = *entry;
    if (std::none_of(kWithheldVariables.begin(), kWithheldVariables.end(),
                     [&](std::string_view start) {
                       return variable.starts_with(start);
                     })) {
      variables.emplace_back(variable);
    }
  }
  return variables;
}

// What git said, on one line.
std::string GitComplaint(const Process::Exit& exit) {
  std::vector<absl::string_view> lines;
  for (absl::string_view line :
       absl::StrSplit(exit.errors, '\n', absl::SkipWhitespace())) {
    line = absl::StripAsciiWhitespace(line);
    lines.push_back(
        absl::StripPrefix(absl::StripPrefix(line, "fatal: "), "error: "));
  }
  if (lines.empty()) {
    return absl::StrFormat("git ended with status %d", exit.status);
  }
  std::string text;
  for (const absl::string_view line : lines) {
    if (!text.empty()) {
      text += text.ends_with(':') || text.ends_with('.') ? " " : "; ";
    }
    text.append(line.data(), line.size());
  }
  return text;
}

}  // namespace

absl::StatusOr<GitRepository> GitRepository::Open(const std::string& path) {
  if (std::error_code error; !fs::is_directory(path, error)) {
    return WithHint(
        kNotFound("%s is not a git repository: there is no such folder", path),
        "a bundle or a URL needs `git clone` first");
  }
  GitRepository repository;
  repository.path_ = path;
  // The prefix comes last, since it may hold line ends.
  ASSIGN_OR_RETURN(
      const auto command,
      repository.Start(
          {"rev-parse", "--tags", "--is-shallow-repository", "--show-prefix"}));
  while (const std::optional<std::string> line = command->ReadUntil('\n')) {
    repository.shallow_ = *line == "true";
    if (repository.shallow_ || *line == "false") break;
    ++repository.tags_;
  }
  repository.prefix_ =
      std::string(absl::StripSuffix(command->ReadRest(), "\n"));
  ASSIGN_OR_RETURN(const Process::Exit exit, command->Wait());
  if (exit.status != 0) {
    return kNotFound("git cannot open %s: %s", path, GitComplaint(exit));
  }
  return repository;
}

bool GitRepository::Succeeds(const std::vector<std::string>& arguments) const {
  const auto command = Start(arguments);
  if (!command.ok()) return false;
  const absl::StatusOr<Process::Exit> exit = (*command)->Wait();
  return exit.ok() && exit->status == 0;
}

bool GitRepository::IsPartial() const {
  return Succeeds({"config", "--get-regexp",
                   R"(^(remote\..*\.promisor|extensions\.partialclone)$)"});
}

bool GitRepository::HasHead() const {
  return Succeeds({"rev-parse", "--quiet", "--verify", "HEAD"});
}

bool GitRepository::IsAncestor(const std::string& older,
                               const std::string& commit) const {
  return Succeeds({"merge-base", "--is-ancestor", "--", older, commit});
}

std::optional<std::string> GitRepository::NameInTree(
    const std::string& file) const {
  fs::path inside = file;
  if (inside.is_absolute()) {
    std::error_code error;
    fs::path opened = fs::canonical(path_, error);
    if (opened.filename() == ".git") opened = opened.parent_path();
    const fs::path folder = fs::relative(inside.parent_path(), opened, error);
    if (error) return std::nullopt;
    inside = folder / inside.filename();
  }
  std::string name = (prefix_ / inside).lexically_normal();
  if (name.ends_with('/')) name.pop_back();
  if (name == ".." || name.starts_with("../")) return std::nullopt;
  return name.empty() ? "." : name;
}

absl::StatusOr<std::unique_ptr<Process>> GitRepository::Start(
    const std::vector<std::string>& arguments, std::string_view input,
    Process* feeder) const {
  // The limit on renames is git's default. The cache holds a few versions of a
  // large file, which is enough when they are read in order.
  std::vector<std::string> words = {"git",
                                    "-C",
                                    path_,
                                    "-c",
                                    "core.fsmonitor=",
                                    "-c",
                                    "core.deltaBaseCacheLimit=16m",
                                    "-c",
                                    "diff.renameLimit=1000"};
  words.insert(words.end(), arguments.begin(), arguments.end());
  auto command =
      Process::Start({std::move(words), GitEnvironment(), input, feeder});
  if (!absl::IsNotFound(command.status())) return command;
  return WithHint(
      kUnavailable("reading a git repository needs the program git, which was "
                   "not found"),
      "install git, or add its folder to $PATH");
}

absl::StatusOr<std::vector<std::string>> GitRepository::Lines(
    const std::vector<std::string>& arguments, std::string_view input) const {
  ASSIGN_OR_RETURN(const auto command, Start(arguments, input));
  std::vector<std::string> lines;
  while (std::optional<std::string> line = command->ReadUntil('\n')) {
    lines.push_back(*std::move(line));
  }
  RETURN_IF_ERROR(Finish(*command));
  return lines;
}

absl::Status GitRepository::Finish(Process& command) const {
  ASSIGN_OR_RETURN(const Process::Exit exit, command.Wait());
  return exit.status == 0 ? absl::OkStatus() : Unreadable(exit);
}

absl::Status GitRepository::Unreadable(const Process::Exit& exit) const {
  return Unreadable(GitComplaint(exit));
}

absl::Status GitRepository::Unreadable(std::string_view reason) const {
  absl::Status status =
      kUnavailable("cannot read the git repository %s: %s", path_, reason);
  if (!IsPartial()) return status;
  return WithHint(status,
                  "this is a partial clone: let git reach its remote, or fetch "
                  "what it lacks with `git fetch --refetch --no-filter`");
}

absl::StatusOr<GitObjects> GitObjects::Start(
    const GitRepository* repository, const std::vector<std::string>& ids) {
  std::string list;
  for (const std::string& id : ids) list += id + "\n";
  if (repository->IsPartial()) {
    // cat-file would fetch one object at a time. pack-objects fetches all that
    // are missing before it writes a byte. If it fails, cat-file will say why.
    ASSIGN_OR_RETURN(
        const auto fetch,
        repository->Start({"pack-objects", "--quiet", "--stdout", "--window=0"},
                          list));
    fetch->Read(1);
  }
  GitObjects objects;
  objects.repository_ = repository;
  ASSIGN_OR_RETURN(objects.command_,
                   repository->Start({"cat-file", "--batch"}, list));
  return objects;
}

absl::StatusOr<std::string> GitObjects::Next() {
  // "ID TYPE SIZE", or "ID missing".
  const std::optional<std::string> header = command_->ReadUntil('\n');
  if (!header) return CutShort();
  const std::vector<std::string> fields = absl::StrSplit(*header, ' ');
  int64_t size = 0;
  if (fields.size() != 3 || !absl::SimpleAtoi(fields[2], &size) || size < 0) {
    return repository_->Unreadable(
        absl::StrFormat("the object %s is missing or damaged", fields[0]));
  }
  RETURN_IF_ERROR(CheckInputSize("the git object " + fields[0], size));
  std::optional<std::string> bytes = command_->Read(size);
  if (!bytes || command_->ReadUntil('\n') != "") return CutShort();
  return *std::move(bytes);
}

absl::Status GitObjects::CutShort() {
  RETURN_IF_ERROR(repository_->Finish(*command_));
  return repository_->Unreadable("git's output is cut short");
}

}  // namespace stemma
