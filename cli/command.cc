#include "cli/command.h"

#include <exception>
#include <new>

#include "cli/context.h"
#include "core/base/status.h"

namespace stemma {

absl::StatusOr<Answer> RunCommand(const Command& command, Context& context) {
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

const std::vector<Command>& Commands() {
  static const std::vector<Command> kCommands = {
      CommitCommand(),      EditCommand(),     CatCommand(),
      LsCommand(),          ShowCommand(),     LogCommand(),
      TagCommand(),         DistanceCommand(), DiffCommand(),
      NearestCommand(),     LocateCommand(),   SearchCommand(),
      TrackCommand(),       UntrackCommand(),  ImportGitCommand(),
      ImportTraceCommand(), BatchCommand()};
  return kCommands;
}

}  // namespace stemma
