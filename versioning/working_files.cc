#include "versioning/working_files.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>

#include "absl/cleanup/cleanup.h"
#include "core/base/status.h"
#include "versioning/input.h"
#include "versioning/survey.h"

namespace stemma {
namespace {

namespace fs = std::filesystem;

absl::StatusOr<bool> HasBytes(Grammar& grammar, const Content& content,
                              std::string_view bytes) {
  if (content.encoding == Encoding() &&
      content.root.size.bytes != std::ssize(bytes)) {
    return false;
  }
  const absl::Status status = StreamOriginal(
      grammar, {.content = content}, [&](std::string_view piece) {
        if (!bytes.starts_with(piece)) return absl::CancelledError();
        bytes.remove_prefix(piece.size());
        return absl::OkStatus();
      });
  if (absl::IsCancelled(status)) return false;
  RETURN_IF_ERROR(status);
  return bytes.empty();
}

bool IsUnder(const fs::path& folder, const fs::path& path) {
  return std::mismatch(folder.begin(), folder.end(), path.begin(), path.end())
             .first == folder.end();
}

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

}  // namespace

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

absl::StatusOr<fs::path> FileOf(const std::string& document,
                                const fs::path& folder,
                                const fs::path& store_folder) {
  std::error_code error;
  const auto real = [&](const fs::path& path) {
    return fs::weakly_canonical(fs::absolute(path, error), error);
  };
  const fs::path file = folder / document;
  if (!IsUnder(real(folder), real(file)) ||
      IsUnder(real(store_folder), real(file))) {
    return WithHint(
        kRefused("\"%s\" leads out of the working folder, or into the store",
                 document),
        "--output names another file");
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
      direct
          ? file
          : target.parent_path() / absl::StrFormat(".stemma-%d.tmp", getpid());
  FILE* out = std::fopen(temporary.c_str(), direct ? "we" : "wxe");
  if (out == nullptr) return failed();
  const absl::Cleanup close = [&] {
    std::fclose(out);
    if (!direct) unlink(temporary.c_str());
  };
  RETURN_IF_ERROR(source([&](std::string_view piece) {
    return std::fwrite(piece.data(), 1, piece.size(), out) == piece.size()
               ? absl::OkStatus()
               : failed();
  }));
  if (std::fflush(out) != 0) return failed();
  if (direct) return absl::OkStatus();
  if (exists) fchmod(fileno(out), old.st_mode & 07777);
  return fsync(fileno(out)) == 0 &&
                 rename(temporary.c_str(), target.c_str()) == 0
             ? absl::OkStatus()
             : failed();
}

absl::Status Restore(Store& store, const Revision& revision,
                     const fs::path& file, bool force) {
  RETURN_IF_ERROR(CheckWhole(revision));
  if (!force) RETURN_IF_ERROR(CheckSaved(store, revision.document, file));
  std::error_code error;
  const fs::path folder = fs::absolute(file, error).parent_path();
  fs::path existing = folder;
  while (!fs::exists(existing, error) && existing.has_relative_path()) {
    existing = existing.parent_path();
  }
  const auto bytes =
      static_cast<uint64_t>(revision.version.content.root.size.bytes);
  if (const uint64_t room = fs::space(existing, error).available;
      bytes > room) {
    return kTooLarge("%s has %d bytes, and the disk has room for %d",
                     revision.Name(), bytes, room);
  }
  fs::create_directories(folder, error);
  return WriteFile(file, [&](TextSink sink) {
    return StreamOriginal(store.grammar(), revision.AsText(), sink);
  });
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
