#include <map>

#include "cli/operands.h"
#include "cli/versions.h"
#include "core/base/status.h"
#include "versioning/service/file_commit.h"
#include "versioning/service/working_files.h"

namespace stemma {
namespace {

struct FileToCommit {
  FileToStore file;
  std::string document;
  Revision tip;
  std::vector<std::string> notes;
};

absl::StatusOr<std::vector<FileToStore>> ExpandFolders(const Context& context) {
  const std::optional<std::string> encoding =
      context.arguments().Find("--encoding");
  std::vector<FileToStore> files;
  for (const std::string& operand : context.arguments().All("FILE")) {
    std::vector<std::string> found = {operand};
    std::error_code error;
    const bool folder =
        operand != "-" && std::filesystem::is_directory(operand, error);
    if (folder) {
      ASSIGN_OR_RETURN(found, FilesUnder(operand, context.StorePath()));
      if (found.empty()) return kInvalid("%s has no files to commit", operand);
    }
    for (const std::string& path : found) {
      files.push_back({path, std::nullopt, encoding, folder});
    }
  }
  return files;
}

absl::StatusOr<std::vector<FileToCommit>> ListFiles(Context& context,
                                                    bool several) {
  const Arguments& arguments = context.arguments();
  if (several && (arguments.Has("--doc") || arguments.Has("--parent") ||
                  arguments.Has("--expect"))) {
    return kInvalid("--doc, --parent and --expect go with one file");
  }
  ASSIGN_OR_RETURN(const std::vector<FileToStore> files,
                   ExpandFolders(context));
  std::vector<FileToCommit> list;
  std::map<std::string, size_t> named;
  std::error_code error;
  for (const FileToStore& found : files) {
    const std::string& file = found.path;
    if (file == "-" && !arguments.Has("--doc")) {
      return kInvalid("standard input needs a document name from --doc");
    }
    FileToCommit entry{found, arguments.Find("--doc").value_or(
                                  DocumentNameFor(context, file))};
    if (const auto [earlier, is_new] =
            named.emplace(entry.document, list.size());
        !is_new) {
      FileToStore& first = list[earlier->second].file;
      first.in_folder = first.in_folder && found.in_folder;
      if (std::filesystem::equivalent(first.path, file, error)) continue;
      return kInvalid("%s and %s would both be the document \"%s\"", first.path,
                      file, entry.document);
    }
    if (file == "-" || !std::filesystem::is_regular_file(file, error)) {
      ASSIGN_OR_RETURN(entry.file.bytes, context.ReadInput(file));
    }
    list.push_back(std::move(entry));
  }
  return list;
}

absl::Status CommitFile(Context& context, Store& store, const Stamp& stamp,
                        FileToCommit& entry) {
  const Arguments& arguments = context.arguments();
  ASSIGN_OR_RETURN(Lineage lineage, Lineage::Of(store, entry.document,
                                                arguments.Find("--parent"),
                                                arguments.Get("--branch")));
  RETURN_IF_ERROR(
      CheckExpected(context, store, entry.document, lineage.tip().branch));
  const int64_t parent = lineage.tip().version.number;
  ASSIGN_OR_RETURN(entry.notes,
                   CommitWorkingFile(store, lineage, entry.file, stamp));
  entry.tip = lineage.tip();
  if (entry.tip.version.number == parent && arguments.Has("--branch")) {
    lineage.MarkBranch();
  }
  return absl::OkStatus();
}

absl::StatusOr<Answer> RunCommit(Context& context) {
  const std::vector<std::string> operands = context.arguments().All("FILE");
  std::error_code error;
  const bool several =
      operands.size() > 1 || std::filesystem::is_directory(operands[0], error);
  ASSIGN_OR_RETURN(const Stamp stamp, ReadStamp(context));
  ASSIGN_OR_RETURN(std::vector<FileToCommit> files,
                   ListFiles(context, several));
  RETURN_IF_ERROR(
      context.Update(Access::kCreate, [&](Store& store) -> absl::Status {
        double done = 0;
        for (FileToCommit& entry : files) {
          RETURN_IF_ERROR(CommitFile(context, store, stamp, entry));
          context.progress().Update(++done / static_cast<double>(files.size()));
        }
        return absl::OkStatus();
      }));
  std::string lines;
  JsonArray entries;
  JsonObject result;
  for (const FileToCommit& entry : files) {
    for (const std::string& note : entry.notes) context.Note(note);
    lines += Printable(entry.tip.Name()) + "\n";
    result = JsonObject()
                 .String("document", entry.document)
                 .Number("version", entry.tip.version.number);
    entries.Add(result.str());
  }
  context.PrintLines(
      lines, several ? JsonObject().Raw("documents", entries.str()) : result);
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
