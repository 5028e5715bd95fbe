#include "cli/command.h"

#include "cli/context.h"

namespace stemma {

absl::StatusOr<Answer> RunCommand(const Command& command, Context& context) {
  if (const std::string when =
          context.arguments().Find("--color").value_or("auto");
      when != "auto" && when != "always" && when != "never") {
    return kInvalid("--color: \"%s\" is not auto, always or never", when);
  }
  RETURN_IF_ERROR(context.arguments().Seconds("--wait").status());
  absl::StatusOr<Answer> answer = context.service().Run([&] {
    absl::StatusOr<Answer> result = command.run(context);
    // The user need not wait for tracked pairs to see the result.
    if (result.ok()) context.out().Flush().IgnoreError();
    return result;
  });
  if (IsStoreDamage(answer.status()) && HintOf(answer.status()).empty()) {
    return WithHint(answer.status(), "`stemma verify` says what is affected");
  }
  return answer;
}

OptionSpecs CommonOptions(const Command& command) {
  OptionSpecs options = {
      {"--store", "DIR",
       "The store; else $STEMMA_STORE, else the nearest .stemma"},
      {"--wait", "SECONDS",
       "The longest wait for other writers; the default is 120"}};
  if (!command.has_json()) return options;
  return options +
         OptionSpecs{{"--json", "", "Print one JSON object"},
                     {"--color", "WHEN", "auto (the default), always or never"},
                     {"--no-pager", "", "Use no pager on a terminal"}};
}

const std::vector<Command>& Commands() {
  static const std::vector<Command> kCommands = {
      CommitCommand(),      EditCommand(),      StatusCommand(),
      RestoreCommand(),     MvCommand(),        RmCommand(),
      CatCommand(),         LsCommand(),        ShowCommand(),
      LogCommand(),         TagCommand(),       BranchCommand(),
      MergeCommand(),       MergeFileCommand(), DiffCommand(),
      BlameCommand(),       ReportCommand(),    DistanceCommand(),
      NearestCommand(),     LocateCommand(),    SearchCommand(),
      TrackCommand(),       UntrackCommand(),   ImportGitCommand(),
      ImportTraceCommand(), ExportGitCommand(), VerifyCommand(),
      StatsCommand(),       BackupCommand(),    DropCommand(),
      RedactCommand(),      GcCommand(),        BatchCommand(),
      CompletionCommand(),  ManCommand()};
  return kCommands;
}

}  // namespace stemma
