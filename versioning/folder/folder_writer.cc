#include "versioning/folder/folder_writer.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdio>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "core/base/status.h"

namespace stemma {
namespace {

namespace fs = std::filesystem;

std::string PrefixFrom(const fs::path& root, const fs::path& folder) {
  std::error_code error;
  return fs::relative(fs::absolute(folder, error), root, error).string() + "/";
}

const char* LeafOf(const std::string& path) {
  return path.c_str() + (path.rfind('/') + 1);
}

absl::Status CannotChange(const char* verb, const std::string& path) {
  return kUnavailable("cannot %s %s: %s", verb, path, ErrnoText());
}

// Removes a tree that holds nothing but folders.
void RemoveEmptyTree(const fs::path& folder) {
  std::error_code error;
  for (fs::directory_iterator it(folder, error), end; !error && it != end;
       it.increment(error)) {
    if (fs::is_directory(it->symlink_status(error))) RemoveEmptyTree(*it);
  }
  rmdir(folder.c_str());
}

// `old` is the mode of what it will replace.
absl::Status WriteDraft(int folder, const std::string& draft,
                        const std::string& path, bool executable, mode_t old,
                        TextSource bytes) {
  const Descriptor file(openat(folder, draft.c_str(),
                               O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
                               executable ? 0777 : 0666));
  if (!file.is_open()) return CannotChange("write", path);
  if (S_ISREG(old)) {
    fchmod(file.get(), executable ? WithExecutableBits(old) : old & 0666);
  }
  return WriteBuffered(file.get(), bytes, path);
}

}  // namespace

absl::Status WriteBuffered(int fd, TextSource source, const std::string& name) {
  std::string buffer;
  RETURN_IF_ERROR(source([&](std::string_view piece) {
    buffer += piece;
    return buffer.size() < size_t{BUFSIZ} * 8 ||
                   WriteAll(fd, std::exchange(buffer, {}))
               ? absl::OkStatus()
               : CannotChange("write", name);
  }));
  return WriteAll(fd, buffer) ? absl::OkStatus() : CannotChange("write", name);
}

FolderWriter::FolderWriter(const FolderPlace& place)
    : root_(place.root),
      store_(PrefixFrom(root_, place.store)),
      current_(PrefixFrom(root_, ".")) {}

bool FolderWriter::Allows(std::string_view path) const {
  const std::string whole = std::string(path) + "/";
  if (whole.starts_with(store_) || store_.starts_with(whole) ||
      store_ == "./" || whole.find('\0') != std::string::npos) {
    return false;
  }
  const std::vector<absl::string_view> parts =
      absl::StrSplit(absl::string_view(path.data(), path.size()), '/');
  return std::ranges::none_of(parts, [](absl::string_view part) {
    return part.empty() || part == "." || part == ".." ||
           absl::EqualsIgnoreCase(part, ".git") ||
           absl::EqualsIgnoreCase(part, ".stemma");
  });
}

absl::StatusOr<Descriptor> FolderWriter::OpenParent(const std::string& path,
                                                    bool create) const {
  if (!Allows(path)) {
    return kRefused(
        "\"%s\" leads out of the working folder, or into a store or a git "
        "repository",
        path);
  }
  Descriptor folder = Descriptor::Open(root_, O_PATH | O_DIRECTORY);
  if (!folder.is_open()) return CannotChange("open", root_);
  for (size_t begin = 0, end = path.find('/'); end != std::string::npos;
       begin = end + 1, end = path.find('/', begin)) {
    const std::string part = path.substr(begin, end - begin);
    if (create) mkdirat(folder.get(), part.c_str(), 0777);
    const int next = openat(folder.get(), part.c_str(),
                            O_PATH | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    if (next < 0) return CannotChange("open the folder", path.substr(0, end));
    folder = Descriptor(next);
  }
  return folder;
}

absl::Status FolderWriter::Write(const std::string& path,
                                 const FolderEntry& entry,
                                 TextSource bytes) const {
  ASSIGN_OR_RETURN(const Descriptor parent, OpenParent(path, /*create=*/true));
  const int folder = parent.get();
  struct stat old {};
  fstatat(folder, LeafOf(path), &old, AT_SYMLINK_NOFOLLOW);
  if (entry.mode == FileMode::kSubmodule) {
    unlinkat(folder, LeafOf(path), 0);
    return mkdirat(folder, LeafOf(path), 0777) == 0
               ? absl::OkStatus()
               : CannotChange("make", path);
  }
  const std::string draft = absl::StrFormat(".stemma-%d.tmp", gettid());
  const absl::Cleanup tidy = [&] { unlinkat(folder, draft.c_str(), 0); };
  if (entry.is_file()) {
    RETURN_IF_ERROR(WriteDraft(folder, draft, path,
                               entry.mode == FileMode::kExecutable, old.st_mode,
                               bytes));
  } else if (symlinkat(entry.target.c_str(), folder, draft.c_str()) != 0) {
    return CannotChange("make the link", path);
  }
  if (S_ISDIR(old.st_mode)) RemoveEmptyTree(root_ / path);
  return renameat(folder, draft.c_str(), folder, LeafOf(path)) == 0
             ? absl::OkStatus()
             : CannotChange("write", path);
}

void FolderWriter::Prune(std::string path) const {
  for (size_t end = path.rfind('/'); end != std::string::npos;
       end = path.rfind('/')) {
    path.resize(end + 1);
    // The user's shell is still in it.
    if (current_.starts_with(path)) return;
    path.pop_back();
    const absl::StatusOr<Descriptor> parent = OpenParent(path, false);
    if (!parent.ok() ||
        unlinkat(parent->get(), LeafOf(path), AT_REMOVEDIR) != 0) {
      return;
    }
  }
}

absl::Status FolderWriter::Remove(const std::string& path) const {
  ASSIGN_OR_RETURN(const Descriptor parent, OpenParent(path, /*create=*/false));
  if (unlinkat(parent.get(), LeafOf(path), 0) != 0 && errno != ENOENT) {
    return CannotChange("remove", path);
  }
  Prune(path);
  return absl::OkStatus();
}

absl::Status FolderWriter::Move(const std::string& from,
                                const std::string& to) const {
  ASSIGN_OR_RETURN(const Descriptor source, OpenParent(from, /*create=*/false));
  ASSIGN_OR_RETURN(const Descriptor target, OpenParent(to, /*create=*/true));
  int result = renameat2(source.get(), LeafOf(from), target.get(), LeafOf(to),
                         RENAME_NOREPLACE);
  // Some file systems lack that flag.
  if (struct stat held{};
      result != 0 && errno == EINVAL &&
      fstatat(target.get(), LeafOf(to), &held, AT_SYMLINK_NOFOLLOW) != 0) {
    result = renameat(source.get(), LeafOf(from), target.get(), LeafOf(to));
  }
  absl::Status status =
      result == 0 ? absl::OkStatus() : CannotChange("move", from);
  Prune(status.ok() ? from : to);
  return status;
}

}  // namespace stemma
