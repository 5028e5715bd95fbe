#include "versioning/service/working_files.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>

#include "absl/cleanup/cleanup.h"
#include "storage/files.h"
#include "versioning/service/service.h"

namespace stemma {
namespace {

namespace fs = std::filesystem;
using FileState = FileStatus::State;

absl::StatusOr<FileState> CompareFile(Grammar& grammar, const Content& content,
                                      const fs::path& file) {
  std::error_code error;
  if (!fs::is_regular_file(file, error)) return FileState::kMissing;
  if (content.encoding == Encoding() &&
      fs::file_size(file, error) !=
          static_cast<uint64_t>(content.root.size.bytes)) {
    return FileState::kModified;
  }
  ASSIGN_OR_RETURN(const std::string bytes, ReadFile(file));
  ASSIGN_OR_RETURN(const bool same, HasBytes(grammar, content, bytes));
  return same ? FileState::kUnchanged : FileState::kModified;
}

}  // namespace

absl::Status CheckSaved(Store& store, const Document& document,
                        const fs::path& file) {
  const absl::StatusOr<std::string> bytes = ReadFile(file);
  if (absl::IsNotFound(bytes.status())) return absl::OkStatus();
  RETURN_IF_ERROR(bytes.status());
  ASSIGN_OR_RETURN(const std::vector<Version> versions,
                   AllVersions(store, document));
  for (auto version = versions.rbegin(); version != versions.rend();
       ++version) {
    ASSIGN_OR_RETURN(const bool saved,
                     HasBytes(store.grammar(), version->content, *bytes));
    if (saved) return absl::OkStatus();
  }
  return WithHint(
      kRefused("%s has changes that no version holds", file.string()),
      "`stemma commit` saves them, and --force discards them");
}

absl::StatusOr<fs::path> WorkingFileOf(const Client& client,
                                       const Document& document) {
  fs::path file = client.working_folder / document.name;
  if (!IsWithin(client.working_folder, file) ||
      IsWithin(client.store_folder, file)) {
    return kRefused("\"%s\" leads out of the working folder, or into the store",
                    document.name);
  }
  return file;
}

absl::Status WriteFile(const fs::path& file, TextSource source) {
  const auto failed = [&] {
    return kUnavailable("cannot write %s: %s", file.string(), ErrnoText());
  };
  std::error_code error;
  const fs::path target =
      fs::weakly_canonical(fs::absolute(file, error), error);
  struct stat old {};
  const bool exists = stat(file.c_str(), &old) == 0;
  // A device or a pipe cannot be replaced, only written to.
  const bool direct = exists && !S_ISREG(old.st_mode);
  const fs::path temporary =
      target.parent_path() / absl::StrFormat(".stemma-%d.tmp", getpid());
  // A file that has no name until it is whole leaves nothing if interrupted.
  Descriptor out = Descriptor::Open(direct ? file : target.parent_path(),
                                    O_WRONLY | (direct ? 0 : O_TMPFILE));
  const std::string handle = absl::StrFormat("/proc/self/fd/%d", out.get());
  const bool nameless = !direct && access(handle.c_str(), F_OK) == 0;
  if (!direct && !nameless) {
    out = Descriptor::Open(temporary, O_WRONLY | O_CREAT | O_EXCL);
  }
  if (!out.is_open()) return failed();
  const absl::Cleanup tidy = [&] { unlink(temporary.c_str()); };
  std::string buffer;
  RETURN_IF_ERROR(source([&](std::string_view piece) {
    buffer += piece;
    return buffer.size() < BUFSIZ * 8 ||
                   WriteAll(out.get(), std::exchange(buffer, {}))
               ? absl::OkStatus()
               : failed();
  }));
  if (!WriteAll(out.get(), buffer)) return failed();
  if (direct) return absl::OkStatus();
  if (exists) fchmod(out.get(), old.st_mode & 07777);
  return fsync(out.get()) == 0 && (!nameless || NameFile(handle, temporary)) &&
                 rename(temporary.c_str(), target.c_str()) == 0
             ? absl::OkStatus()
             : failed();
}

absl::StatusOr<std::vector<FileStatus>> Service::Status(
    const std::vector<Operand>& operands) {
  ASSIGN_OR_RETURN(Store * store, OpenStore());
  std::vector<Document> documents;
  for (const Operand& operand : operands) {
    ASSIGN_OR_RETURN(const Revision named,
                     ResolveFileOrVersion(*store, operand));
    documents.push_back(named.document);
  }
  if (operands.empty()) {
    ASSIGN_OR_RETURN(documents, store->catalog().ListDocuments());
  }
  std::vector<FileStatus> files;
  for (const Document& document : documents) {
    ASSIGN_OR_RETURN(const Version head,
                     store->catalog().GetVersion(document, document.head));
    const fs::path file = client_.working_folder / document.name;
    ASSIGN_OR_RETURN(const FileState state,
                     CompareFile(store->grammar(), head.content, file));
    files.push_back({document, state});
    if (state != FileState::kModified) continue;
    ASSIGN_OR_RETURN(const auto note,
                     ExplainStale(*store, {document, head}, file));
    if (note) Note(*note);
  }
  return files;
}

absl::StatusOr<std::pair<Revision, fs::path>> Service::Restore(
    const Operand& operand, fs::path file, bool force) {
  ASSIGN_OR_RETURN(Store * store, OpenStore());
  ASSIGN_OR_RETURN(const Revision revision,
                   ResolveFileOrVersion(*store, operand));
  if (file.empty()) {
    absl::StatusOr<fs::path> own = WorkingFileOf(client_, revision.document);
    if (!own.ok()) return WithHint(own.status(), "--output names another file");
    file = *std::move(own);
  }
  RETURN_IF_ERROR(CheckWhole(revision));
  if (!force) RETURN_IF_ERROR(CheckSaved(*store, revision.document, file));
  std::error_code error;
  const fs::path folder = fs::absolute(file, error).parent_path();
  const auto bytes =
      static_cast<uint64_t>(revision.version.content.root.size.bytes);
  if (const uint64_t room = fs::space(NearestExisting(folder), error).available;
      bytes > room) {
    return kTooLarge("%s has %d bytes, and the disk has room for %d",
                     revision.Name(), bytes, room);
  }
  ASSIGN_OR_RETURN(
      const Text text,
      WithEncodingThatFits(store->grammar(), revision.AsText(), notes_));
  fs::create_directories(folder, error);
  RETURN_IF_ERROR(WriteFile(file, [&](TextSink sink) {
    return StreamOriginal(store->grammar(), text, sink);
  }));
  return std::pair(revision, file);
}

absl::StatusOr<std::vector<std::string>> FilesUnder(const fs::path& folder,
                                                    const fs::path& skipped) {
  std::vector<std::string> files;
  std::error_code error;
  for (fs::recursive_directory_iterator entry(folder, error), end;
       !error && entry != end; entry.increment(error)) {
    std::error_code ignored;
    if (entry->path().filename().string().starts_with('.') ||
        fs::equivalent(entry->path(), skipped, ignored)) {
      entry.disable_recursion_pending();
    } else if (fs::is_regular_file(entry->symlink_status(ignored))) {
      files.push_back(entry->path().lexically_normal());
    }
  }
  if (error) {
    return kUnavailable("cannot read %s: %s", folder.string(), error.message());
  }
  std::sort(files.begin(), files.end());
  return files;
}

}  // namespace stemma
