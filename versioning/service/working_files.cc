#include "versioning/service/working_files.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdio>

#include "absl/cleanup/cleanup.h"
#include "storage/files.h"
#include "versioning/folder/checkout.h"
#include "versioning/folder/folder_writer.h"
#include "versioning/service/service.h"

namespace stemma {

namespace fs = std::filesystem;

namespace {

// Makes the file executable if the head snapshot says so.
absl::Status RestoreMode(Store& store, const Document& document,
                         const fs::path& file) {
  ASSIGN_OR_RETURN(const FolderState state, store.snapshots().State());
  ASSIGN_OR_RETURN(const auto entry,
                   store.snapshots().Find(state.head, document.name));
  if (struct stat made{}; entry && entry->mode == FileMode::kExecutable &&
                          stat(file.c_str(), &made) == 0) {
    chmod(file.c_str(), WithExecutableBits(made.st_mode));
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status CheckSaved(Store& store, const Document& document,
                        const fs::path& file) {
  // A device or a pipe holds nothing that could be lost.
  if (!StatFile(file)) return absl::OkStatus();
  ASSIGN_OR_RETURN(const bool saved, IsSaved(store, document, file));
  return saved ? absl::OkStatus() : UnsavedChanges({file});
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
  RETURN_IF_ERROR(WriteBuffered(out.get(), source, file));
  if (direct) return absl::OkStatus();
  if (exists) fchmod(out.get(), old.st_mode & 07777);
  return fsync(out.get()) == 0 && (!nameless || NameFile(handle, temporary)) &&
                 rename(temporary.c_str(), target.c_str()) == 0
             ? absl::OkStatus()
             : failed();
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
  const bool is_new = !fs::exists(file, error);
  RETURN_IF_ERROR(WriteFile(file, [&](TextSink sink) {
    return StreamOriginal(store->grammar(), text, sink);
  }));
  if (is_new) RETURN_IF_ERROR(RestoreMode(*store, revision.document, file));
  return std::pair(revision, file);
}

absl::StatusOr<std::vector<std::string>> FilesUnder(const fs::path& folder,
                                                    const fs::path& skipped) {
  const FolderScan scan({folder, skipped}, {}, /*threads=*/1);
  RETURN_IF_ERROR(scan.Wait().problem);
  std::vector<std::string> files;
  files.reserve(scan.Wait().files.size());
  for (const ScannedFiles::File& file : scan.Wait().files) {
    files.push_back((folder / file.path).lexically_normal());
  }
  return files;
}

}  // namespace stemma
