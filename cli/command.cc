#include "cli/command.h"

namespace stemma {

const std::vector<Command>& Commands() {
  static const std::vector<Command> kCommands = {
      CommitCommand(),  EditCommand(),      CatCommand(),
      LsCommand(),      ShowCommand(),      LogCommand(),
      TagCommand(),     DistanceCommand(),  DiffCommand(),
      NearestCommand(), LocateCommand(),    TrackCommand(),
      UntrackCommand(), ImportGitCommand(), ImportTraceCommand(),
      BatchCommand()};
  return kCommands;
}

}  // namespace stemma
