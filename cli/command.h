// What a command declares about itself. Only parser.cc knows the argument
// library, which is slow to compile.
#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace stemma {

class Context;

// The exit status of a command that did not fail.
enum class Answer { kDone = 0, kNo = 1 };
inline constexpr int kErrorStatus = 2;

struct OperandSpec {
  std::string name;
  std::string help;
  bool optional = false;
  bool many = false;
};

struct OptionSpec {
  std::string names;  // "--doc", or "-m,--message".
  std::string value;  // Its name in the help; empty for a flag.
  std::string help;
  bool repeats = false;  // Whether it can be given several times.

  std::string LongName() const { return names.substr(names.rfind(',') + 1); }
};

using OptionSpecs = std::vector<OptionSpec>;

inline OptionSpecs operator+(OptionSpecs first, const OptionSpecs& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

enum class Printing {
  kPlain,
  kPaged,  // It may be long, and goes through a pager on a terminal.
  kRaw,    // It is not one JSON object, nor fit for a batch.
};

struct Command {
  std::string name;  // "cat", or "import git".
  std::string summary;
  std::string example;
  std::vector<OperandSpec> operands;
  OptionSpecs options;
  absl::StatusOr<Answer> (*run)(Context&) = nullptr;
  Printing printing = Printing::kPlain;

  bool has_json() const { return printing != Printing::kRaw; }
};

// --store and --wait, and those of --json, --color and --no-pager that it
// takes.
OptionSpecs CommonOptions(const Command& command);

// Runs `command`, then finishes the updates of tracked pairs. An exception,
// such as for want of memory, becomes an error.
absl::StatusOr<Answer> RunCommand(const Command& command, Context& context);

// Every command, in the order of the help.
const std::vector<Command>& Commands();

// Each is defined in its own file under commands/.
Command BackupCommand();
Command BatchCommand();
Command BlameCommand();
Command BranchCommand();
Command CatCommand();
Command CommitCommand();
Command CompletionCommand();
Command DiffCommand();
Command DistanceCommand();
Command DropCommand();
Command EditCommand();
Command ExportGitCommand();
Command GcCommand();
Command ImportGitCommand();
Command ImportTraceCommand();
Command LocateCommand();
Command LogCommand();
Command LsCommand();
Command ManCommand();
Command MergeCommand();
Command MergeFileCommand();
Command MvCommand();
Command NearestCommand();
Command RedactCommand();
Command ReportCommand();
Command RestoreCommand();
Command RmCommand();
Command SearchCommand();
Command ShowCommand();
Command StatsCommand();
Command StatusCommand();
Command TagCommand();
Command TrackCommand();
Command UntrackCommand();
Command VerifyCommand();

}  // namespace stemma
