#include <map>

#include "cli/folders.h"
#include "cli/tables.h"
#include "cli/versions.h"
#include "versioning/service/working_files.h"

namespace stemma {
namespace {

// Its path from the working folder, if it is a folder in there.
std::optional<std::string> InnerFolder(const Context& context,
                                       const std::string& operand) {
  std::error_code error;
  if (operand == "-" || !std::filesystem::is_directory(operand, error)) {
    return std::nullopt;
  }
  return PathInFolder(context.client().working_folder, operand);
}

// The files that are named, and those of folders outside the working folder.
absl::StatusOr<std::vector<FileToCommit>> ExpandFolders(
    const Context& context) {
  const Arguments& arguments = context.arguments();
  const Client& client = context.client();
  std::vector<FileToCommit> files;
  for (const std::string& operand : arguments.All("FILE")) {
    if (InnerFolder(context, operand)) continue;
    std::vector<std::string> found = {operand};
    std::error_code error;
    const bool folder =
        operand != "-" && std::filesystem::is_directory(operand, error);
    if (folder) {
      ASSIGN_OR_RETURN(found, FilesUnder(operand, client.store_folder));
      if (found.empty()) return kInvalid("%s has no files to commit", operand);
    }
    for (const std::string& path : found) {
      files.push_back({.path = path,
                       .document = arguments.Find("--doc").value_or(
                           DocumentNameFor(client.working_folder, path)),
                       .encoding = arguments.Find("--encoding"),
                       .in_folder = folder});
    }
  }
  return files;
}

// Each file once, with the bytes of those that cannot be read twice.
absl::StatusOr<std::vector<FileToCommit>> ListFiles(Context& context) {
  ASSIGN_OR_RETURN(std::vector<FileToCommit> files, ExpandFolders(context));
  std::vector<FileToCommit> list;
  std::map<std::string, size_t> named;
  std::error_code error;
  for (FileToCommit& file : files) {
    if (file.path == "-" && !context.arguments().Has("--doc")) {
      return kInvalid("standard input needs a document name from --doc");
    }
    if (const auto [earlier, is_new] =
            named.emplace(file.document, list.size());
        !is_new) {
      FileToCommit& first = list[earlier->second];
      first.in_folder = first.in_folder && file.in_folder;
      if (std::filesystem::equivalent(first.path, file.path, error)) continue;
      return kInvalid("%s and %s would both be the document \"%s\"", first.path,
                      file.path, file.document);
    }
    if (file.path == "-" ||
        !std::filesystem::is_regular_file(file.path, error)) {
      ASSIGN_OR_RETURN(file.bytes, context.ReadInput(file.path));
    }
    list.push_back(std::move(file));
  }
  return list;
}

// Puts the documents in the order of the operands that named them.
void OrderByOperand(const Context& context, FolderCommit& done) {
  const std::vector<std::string> operands = context.arguments().All("FILE");
  if (operands.size() < 2) return;
  std::map<std::string, size_t> places;
  for (const std::string& operand : operands) {
    places.emplace(DocumentNameFor(context.client().working_folder, operand),
                   places.size());
  }
  std::ranges::stable_sort(done.versions, {}, [&](const auto& version) {
    size_t first = places.size();
    for (std::filesystem::path path = version.first;;
         path = path.parent_path()) {
      if (places.contains(path)) first = std::min(first, places[path]);
      if (path.empty()) return first;
    }
  });
}

// A list of versions does not show them.
void NoteRenamesAndRemovals(Context& context, const FolderCommit& done) {
  const int64_t renames =
      std::ranges::count_if(done.changes, &FileChange::renamed);
  const int64_t removals = std::ranges::count_if(
      done.changes, [](const FileChange& change) { return !change.after; });
  if (renames + removals == 0) return;
  const std::string name = SnapshotName(done.snapshot);
  context.Note(absl::StrFormat("%s has %s and %s; `stemma show %s` lists them",
                               name, Counted(renames, "rename"),
                               Counted(removals, "removal"), name));
}

void PrintFolderCommit(Context& context, const FolderCommit& done) {
  Output& out = context.out();
  if (context.json()) {
    JsonArray entries;
    for (const auto& [name, version] : done.versions) {
      entries.Add(JsonObject()
                      .String("document", name)
                      .Number("version", version)
                      .str());
    }
    context.PrintLines("", JsonObject()
                               .Raw("documents", entries.str())
                               .Number("snapshot", done.snapshot)
                               .Raw("changed", ChangedJson(done.changes)));
  } else if (!context.on_terminal()) {
    for (const auto& [name, version] : done.versions) {
      out.Write(Printable(name));
      out.Write("@");
      out.WriteLine(std::to_string(version));
    }
    NoteRenamesAndRemovals(context, done);
  } else if (!done.changes.empty()) {
    for (const FileChange& change : done.changes) {
      out.WriteLine(
          WrappedForReader(context, ChangeLine(change, context.colour()), 10));
    }
    out.WriteLine(absl::StrFormat("snapshot %s, with %s",
                                  SnapshotName(done.snapshot),
                                  Counted(std::ssize(done.changes), "change")));
  }
}

absl::StatusOr<Answer> RunCommit(Context& context) {
  const Arguments& arguments = context.arguments();
  const std::vector<std::string> operands = arguments.All("FILE");
  std::error_code error;
  const bool several =
      operands.size() != 1 || std::filesystem::is_directory(operands[0], error);
  CommitRequest request{.parent = arguments.Find("--parent")};
  ASSIGN_OR_RETURN(request.version, ReadNewVersion(arguments));
  if (several &&
      (arguments.Has("--doc") || request.parent || request.version.expect)) {
    return kInvalid("--doc, --parent and --expect go with one file");
  }
  ASSIGN_OR_RETURN(request.files, ListFiles(context));
  std::vector<std::string> folders(operands.empty() ? 1 : 0);
  for (const std::string& operand : operands) {
    if (auto inner = InnerFolder(context, operand)) {
      folders.push_back(*std::move(inner));
    }
  }
  if (!folders.empty()) {
    ASSIGN_OR_RETURN(
        FolderCommit done,
        context.service().CommitFolder(
            {folders, arguments.Find("--encoding"), std::move(request)}));
    OrderByOperand(context, done);
    PrintFolderCommit(context, done);
    return Answer::kDone;
  }
  ASSIGN_OR_RETURN(const auto tips, context.service().Commit(request));
  std::string lines;
  JsonArray entries;
  for (const Revision& tip : tips) {
    lines += Printable(tip.Name()) + "\n";
    entries.Add(NameJson(tip).str());
  }
  context.PrintLines(lines, several
                                ? JsonObject().Raw("documents", entries.str())
                                : NameJson(tips[0]));
  return Answer::kDone;
}

}  // namespace

Command CommitCommand() {
  return {
      "commit",
      "Store files as new versions, and a folder as a snapshot",
      "commit charter.md -m \"First draft\"",
      {{"FILE",
        "Files or folders, or - for standard input; the default is the working "
        "folder",
        true, true}},
      OptionSpecs{
          {"--doc", "NAME", "The document; the default is the file's path"},
          {"--parent", "REV",
           "The version it follows; the default is the head"},
          {"--encoding", "NAME", "The files' encoding, such as windows-1252"}} +
          NewVersionOptions(),
      RunCommit};
}

}  // namespace stemma
