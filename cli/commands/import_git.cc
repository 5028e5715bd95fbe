#include <csignal>
#include <filesystem>

#include "cli/versions.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunImportGit(Context& context) {
  const Arguments& arguments = context.arguments();
  const std::filesystem::path path =
      std::filesystem::path(arguments.Get("PATH")).lexically_normal();
  const bool outside = path.is_absolute() || path.string().starts_with("../");
  const std::string document =
      arguments.Find("--doc").value_or(outside ? path.filename() : path);
  // If the parent ignores this signal, the exit status of git is lost.
  std::signal(SIGCHLD, SIG_DFL);
  ASSIGN_OR_RETURN(
      const auto source,
      OpenGitSource(arguments.Get("REPO"), path, arguments.Find("--encoding")));
  return RunImport(context, *source, document);
}

}  // namespace

Command ImportGitCommand() {
  return {"import git",
          "Import a file's history from git; run again to add what is new",
          "import git ~/specs spec.txt",
          {{"REPO", "The repository"},
           {"PATH", "The file in it, by its latest name"}},
          OptionSpecs{{"--doc", "NAME", "The document; the default is PATH"},
                      {"--encoding", "NAME",
                       "The file's encoding, such as windows-1252"}} +
              ImportingOptions(),
          RunImportGit};
}

}  // namespace stemma
