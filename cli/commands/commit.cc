#include <map>

#include "cli/versions.h"
#include "versioning/service/working_files.h"

namespace stemma {
namespace {

absl::StatusOr<std::vector<FileToCommit>> ExpandFolders(
    const Context& context) {
  const Arguments& arguments = context.arguments();
  const Client& client = context.client();
  std::vector<FileToCommit> files;
  for (const std::string& operand : arguments.All("FILE")) {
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

absl::StatusOr<Answer> RunCommit(Context& context) {
  const Arguments& arguments = context.arguments();
  const std::vector<std::string> operands = arguments.All("FILE");
  std::error_code error;
  const bool several =
      operands.size() > 1 || std::filesystem::is_directory(operands[0], error);
  CommitRequest request{.parent = arguments.Find("--parent")};
  ASSIGN_OR_RETURN(request.version, ReadNewVersion(arguments));
  if (several &&
      (arguments.Has("--doc") || request.parent || request.version.expect)) {
    return kInvalid("--doc, --parent and --expect go with one file");
  }
  ASSIGN_OR_RETURN(request.files, ListFiles(context));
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
      "Store files as new versions",
      "commit charter.md -m \"First draft\"",
      {{"FILE", "Files or folders, or - for standard input", false, true}},
      OptionSpecs{
          {"--doc", "NAME", "The document; the default is the file's path"},
          {"--parent", "REV",
           "The version it follows; the default is the head"},
          {"--encoding", "NAME", "The files' encoding, such as windows-1252"}} +
          NewVersionOptions(),
      RunCommit};
}

}  // namespace stemma
