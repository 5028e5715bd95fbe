#include <csignal>
#include <filesystem>

#include "cli/versions.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> ImportGitFile(Context& context) {
  const Arguments& arguments = context.arguments();
  const std::filesystem::path path =
      std::filesystem::path(arguments.Get("PATH")).lexically_normal();
  const bool outside = path.is_absolute() || path.string().starts_with("../");
  const std::string document =
      arguments.Find("--doc").value_or(outside ? path.filename() : path);
  ASSIGN_OR_RETURN(const auto source,
                   OpenGitSource(arguments.Get("REPO"), path,
                                 {arguments.Find("--encoding"),
                                  arguments.Has("--full-history")}));
  return RunImport(context, *source, document);
}

// What the next commit of the folder would do that is not wanted.
void NoteStateOfFiles(Context& context) {
  const std::filesystem::path& root = context.client().working_folder;
  std::error_code error;
  if (!std::filesystem::equivalent(context.arguments().Get("REPO"), root,
                                   error)) {
    context.Note("no file was written; `stemma restore .` writes them");
  } else if (std::filesystem::exists(root / ".gitignore", error) &&
             !std::filesystem::exists(root / ".stemmaignore", error)) {
    context.Note(
        ".gitignore is not read; `ln -s .gitignore .stemmaignore` leaves out "
        "the same files");
  }
}

absl::StatusOr<Answer> ImportWholeRepository(Context& context) {
  const Arguments& arguments = context.arguments();
  for (const char* option : {"--doc", "--expect"}) {
    if (arguments.Has(option)) {
      return kInvalid("%s is for one file, and needs a PATH", option);
    }
  }
  ASSIGN_OR_RETURN(const auto save_every, arguments.Seconds("--save-every"));
  ASSIGN_OR_RETURN(
      const ImportedRepository imported,
      context.service().ImportRepository(
          arguments.Get("REPO"), arguments.Find("--encoding"), save_every));
  if (!context.json()) {
    context.Note(absl::StrFormat("imported %s, with %s",
                                 Counted(imported.snapshots, "snapshot"),
                                 Counted(imported.versions, "version")));
  }
  if (imported.snapshots > 0 && !context.json()) NoteStateOfFiles(context);
  context.Print(absl::StrFormat(".@%d", imported.head),
                JsonObject()
                    .Number("snapshot", imported.head)
                    .Number("imported", imported.snapshots)
                    .Number("versions", imported.versions));
  return Answer::kDone;
}

absl::StatusOr<Answer> RunImportGit(Context& context) {
  // If the parent ignores this signal, the exit status of git is lost.
  std::signal(SIGCHLD, SIG_DFL);
  return context.arguments().Has("PATH") ? ImportGitFile(context)
                                         : ImportWholeRepository(context);
}

}  // namespace

Command ImportGitCommand() {
  return {
      "import git",
      "Import a repository, or one file; run again to add what is new",
      "import git ~/specs",
      {{"REPO", "The repository"},
       {"PATH", "Only this file, by its latest name", /*optional=*/true}},
      OptionSpecs{{"--doc", "NAME", "The document; the default is PATH"},
                  {"--full-history", "",
                   "With the file's commits on merged branches too"},
                  {"--encoding", "NAME",
                   "That of files that are not UTF-8, such as windows-1252"}} +
          ImportingOptions(),
      RunImportGit};
}

}  // namespace stemma
