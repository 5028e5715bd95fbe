#include "cli/command.h"

#include <exception>
#include <new>

#include "cli/context.h"
#include "core/base/status.h"

namespace stemma {

absl::StatusOr<Answer> RunCommand(const Command& command, Context& context) {
  if (const std::string when =
          context.arguments().Find("--color").value_or("auto");
      when != "auto" && when != "always" && when != "never") {
    return kInvalid("--color: \"%s\" is not auto, always or never", when);
  }
  try {
    ASSIGN_OR_RETURN(const Answer answer, command.run(context));
    context.CatchUp();
    return answer;
  } catch (const std::bad_alloc&) {
    return kTooLarge("out of memory");
  } catch (const std::exception& error) {
    return kInternal("%s", error.what());
  }
}

OptionSpecs CommonOptions(const Command& command) {
  OptionSpecs options = {
      {"--store", "DIR",
       "The store; else $STEMMA_STORE, else the nearest .stemma"}};
  if (!command.has_json()) return options;
  return options +
         OptionSpecs{{"--json", "", "Print one JSON object"},
                     {"--color", "WHEN", "auto (the default), always or never"},
                     {"--no-pager", "", "Use no pager on a terminal"}};
}

const std::vector<Command>& Commands() {
  static const std::vector<Command> kCommands = {
      CommitCommand(),     EditCommand(),        StatusCommand(),
      RestoreCommand(),    CatCommand(),         LsCommand(),
      ShowCommand(),       LogCommand(),         TagCommand(),
      DiffCommand(),       BlameCommand(),       ReportCommand(),
      DistanceCommand(),   NearestCommand(),     LocateCommand(),
      SearchCommand(),     TrackCommand(),       UntrackCommand(),
      ImportGitCommand(),  ImportTraceCommand(), BatchCommand(),
      CompletionCommand(), ManCommand()};
  return kCommands;
}

}  // namespace stemma
