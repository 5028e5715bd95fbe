#include "versioning/folder/scan.h"

#include <dirent.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <ctime>
#include <memory>

#include "absl/functional/function_ref.h"
#include "core/base/status.h"
#include "storage/files.h"
#include "versioning/folder/ignore.h"
#include "versioning/text/encoding.h"
#include "versioning/text/input.h"

namespace stemma {
namespace {

int64_t NanosOf(const timespec& time) {
  // Times before 1970 or after 2242 are only ever set by hand.
  return std::clamp<int64_t>(time.tv_sec, 0, int64_t{1} << 33) * 1'000'000'000 +
         time.tv_nsec;
}

// The clock that the kernel stamps files with.
int64_t FileClockNanos() {
  timespec now{};
  clock_gettime(CLOCK_REALTIME_COARSE, &now);
  return NanosOf(now);
}

// `now` was read before the file was looked at.
std::optional<FileStat> StatAt(int folder, const char* path, int64_t now,
                               int flags = 0) {
  struct stat file {};
  if (fstatat(folder, path, &file, flags) != 0 || !S_ISREG(file.st_mode)) {
    return std::nullopt;
  }
  const int64_t modified = NanosOf(file.st_mtim);
  const int64_t changed = NanosOf(file.st_ctim);
  const std::array<int64_t, 4> facts = {static_cast<int64_t>(file.st_ino),
                                        file.st_size, modified, changed};
  return FileStat{file.st_size, XXH3_64bits(facts.data(), sizeof facts),
                  (file.st_mode & S_IXUSR) != 0,
                  IsSettled(changed, now) && modified < now};
}

// Calls `work` for each number below `count`. A thread takes `stride` at once.
void ShareOut(size_t count, size_t stride, int threads,
              absl::FunctionRef<void(size_t)> work) {
  constexpr size_t kMostThreads = 8;
  std::atomic<size_t> next = 0;
  const auto take = [&] {
    for (size_t i = next.fetch_add(stride); i < count;
         i = next.fetch_add(stride)) {
      for (const size_t end = std::min(i + stride, count); i < end; ++i) {
        work(i);
      }
    }
  };
  const size_t wanted =
      std::min({static_cast<size_t>(threads), kMostThreads, count / stride});
  std::vector<std::future<void>> helpers;
  for (size_t i = 1; i < wanted; ++i) helpers.push_back(std::async(take));
  take();
  for (std::future<void>& helper : helpers) helper.get();
}

unsigned char TypeOfEntry(int folder, const dirent64& entry) {
  struct stat file {};
  if (entry.d_type != DT_UNKNOWN ||
      fstatat(folder, entry.d_name, &file, AT_SYMLINK_NOFOLLOW) != 0) {
    return entry.d_type;
  }
  return static_cast<unsigned char>(IFTODT(file.st_mode));
}

// A folder's files and folders, sorted. The latter end in a slash, so that they
// sort as their contents do. Nothing, with errno set, if it cannot be read.
std::optional<std::vector<std::string>> NamesInFolder(int folder) {
  std::vector<std::string> names;
  alignas(dirent64) std::array<char, 1 << 15> buffer;
  while (const ssize_t bytes =
             getdents64(folder, buffer.data(), buffer.size())) {
    if (bytes < 0) return std::nullopt;
    for (ssize_t at = 0; at < bytes;) {
      const auto& entry = *reinterpret_cast<const dirent64*>(&buffer[at]);
      at += entry.d_reclen;
      const std::string_view name = entry.d_name;
      const unsigned char type = TypeOfEntry(folder, entry);
      // The rules may be a link, as to a .gitignore.
      if (type == DT_REG || (type == DT_LNK && name == kIgnoreFile)) {
        names.emplace_back(name);
      }
      if (type == DT_DIR && name != "." && name != "..") {
        names.emplace_back(name).push_back('/');
      }
    }
  }
  std::ranges::sort(names);
  return names;
}

// Whether they are those of a store, such as a backup.
bool NamesMakeAStore(const std::vector<std::string>& names) {
  return std::ranges::all_of(std::array{"db/", "format", "open.lock"},
                             [&](const std::string& name) {
                               return std::ranges::binary_search(names, name);
                             });
}

// Reads the folders of one depth side by side, then those of the next.
class FolderWalker {
 public:
  FolderWalker(const FolderPlace& place, int threads)
      : place_(place),
        root_(Descriptor::Open(place.root, O_PATH)),
        threads_(threads) {
    stat(place.store.c_str(), &store_);
  }

  ScannedFiles Run(const Scope& scope) {
    for (const std::string& path : scope.paths()) Start(path);
    if (auto& files = found_.files; scope.paths().size() > 1) {
      std::ranges::sort(files, {}, &ScannedFiles::File::path);
      files.erase(std::unique(files.begin(), files.end(),
                              [](const auto& a, const auto& b) {
                                return a.path == b.path;
                              }),
                  files.end());
    }
    return std::move(found_);
  }

 private:
  static constexpr size_t kFolderStride = 4;
  static constexpr size_t kFileStride = 256;
  static constexpr FileStat kGone = {.bytes = -1};

  // Those of one folder, which come before those further out.
  struct Rules {
    IgnoreRules own;
    size_t prefix_bytes = 0;
    std::shared_ptr<const Rules> outer;
  };

  struct Node {
    std::string prefix;  // Empty, or ends in a slash.
    std::shared_ptr<const Rules> rules;
    std::vector<ScannedFiles::File> entries;  // With one for each of `folders`.
    std::vector<Node> folders;
    absl::Status problem;
  };

  void Start(const std::string& path) {
    if (std::error_code error;
        !std::filesystem::is_directory(place_.root / path, error)) {
      const auto file = StatAt(root_.get(), path.c_str(), now_);
      if (file) found_.files.push_back({path, *file});
      return;
    }
    Node top;
    const std::string prefix = path.empty() ? "" : path + "/";
    while (top.prefix != prefix) {
      ReadRules(top);
      top.prefix = prefix.substr(0, prefix.find('/', top.prefix.size()) + 1);
    }
    size_t count = found_.files.size();
    for (std::vector<Node*> level = {&top}; !level.empty();) {
      ShareOut(level.size(), kFolderStride, threads_,
               [&](size_t i) { Read(*level[i]); });
      std::vector<Node*> next;
      for (Node* node : level) {
        if (IsLarge(*node)) StatTogether(*node);
        count += node->entries.size();
        for (Node& folder : node->folders) next.push_back(&folder);
      }
      level = std::move(next);
    }
    if (found_.files.empty()) found_.files.reserve(count);
    Gather(top);
  }

  void ReadRules(Node& node) const {
    const std::filesystem::path file = place_.root / node.prefix / kIgnoreFile;
    if (!StatFile(file)) return;
    absl::StatusOr<std::string> bytes = ReadFile(file, kMaxTableBytes);
    const auto decoded =
        bytes.ok() ? Decode(*std::move(bytes)) : bytes.status();
    if (!decoded.ok()) return node.problem.Update(decoded.status());
    if (decoded->text.find('\0') != std::string::npos) {
      return node.problem.Update(
          WithHint(kInvalid("%s is not text", file.string()),
                   "save it as UTF-8, or with a byte-order mark"));
    }
    node.rules = std::make_shared<Rules>(
        Rules{IgnoreRules(decoded->text), node.prefix.size(), node.rules});
  }

  static bool LeavesOut(const Rules* rules, std::string_view path) {
    const bool is_folder = path.ends_with('/');
    if (is_folder) path.remove_suffix(1);
    const std::string_view name = path.substr(path.rfind('/') + 1);
    if (name == ".git" || name == ".stemma") return true;
    for (; rules != nullptr; rules = rules->outer.get()) {
      if (const std::optional<bool> verdict =
              rules->own.Ignores(path.substr(rules->prefix_bytes), is_folder)) {
        return *verdict;
      }
    }
    return name.starts_with('.');
  }

  bool IsOwnStore(int folder) const {
    struct stat self {};
    return fstat(folder, &self) == 0 && self.st_ino == store_.st_ino &&
           self.st_dev == store_.st_dev;
  }

  // One thread would take too long over it.
  static bool IsLarge(const Node& node) {
    return node.entries.size() > 4 * kFileStride;
  }

  Descriptor OpenFolder(Node& node) const {
    Descriptor folder(openat(root_.get(),
                             node.prefix.empty() ? "." : node.prefix.c_str(),
                             O_RDONLY | O_DIRECTORY | O_CLOEXEC));
    if (!folder.is_open()) NoteFailure(node);
    return folder;
  }

  // A folder that has gone meanwhile is just empty.
  void NoteFailure(Node& node) const {
    if (errno == ENOENT) return;
    const std::string reason = ErrnoText();
    node.problem.Update(kUnavailable(
        "cannot read %s: %s", (place_.root / node.prefix).string(), reason));
  }

  void Read(Node& node) const {
    const Descriptor folder = OpenFolder(node);
    if (!folder.is_open() || IsOwnStore(folder.get())) return;
    const auto names = NamesInFolder(folder.get());
    if (!names) return NoteFailure(node);
    if (NamesMakeAStore(*names)) return;
    if (std::ranges::binary_search(*names, kIgnoreFile, std::less<>())) {
      ReadRules(node);
    }
    node.entries.reserve(names->size());
    for (const std::string& name : *names) {
      std::string path;
      path.reserve(node.prefix.size() + name.size());
      path.append(node.prefix).append(name);
      if (LeavesOut(node.rules.get(), path)) continue;
      if (name.ends_with('/')) node.folders.push_back({path, node.rules});
      node.entries.push_back({std::move(path)});
    }
    if (IsLarge(node)) return;
    for (size_t i = 0; i < node.entries.size(); ++i) {
      Stat(folder.get(), node, i);
    }
  }

  void Stat(int folder, Node& node, size_t entry) const {
    auto& [path, file] = node.entries[entry];
    if (path.ends_with('/')) return;
    file = StatAt(folder, path.c_str() + node.prefix.size(), now_,
                  AT_SYMLINK_NOFOLLOW)
               .value_or(kGone);
  }

  void StatTogether(Node& node) const {
    const Descriptor folder = OpenFolder(node);
    ShareOut(node.entries.size(), kFileStride, threads_,
             [&](size_t i) { Stat(folder.get(), node, i); });
  }

  void Gather(Node& node) {
    found_.problem.Update(node.problem);
    auto folder = node.folders.begin();
    for (ScannedFiles::File& entry : node.entries) {
      if (entry.path.ends_with('/')) {
        Gather(*folder++);
      } else if (entry.stat.bytes != kGone.bytes) {
        found_.files.push_back(std::move(entry));
      }
    }
  }

  const FolderPlace& place_;
  const Descriptor root_;
  const int threads_;
  const int64_t now_ = FileClockNanos();
  struct stat store_ {};
  ScannedFiles found_;
};

}  // namespace

bool Scope::Contains(std::string_view path) const {
  if (!paths_.empty() && paths_.begin()->empty()) return true;
  for (size_t end = path.size(); end != std::string_view::npos;
       end = path.rfind('/')) {
    path = path.substr(0, end);
    if (paths_.contains(path)) return true;
  }
  return false;
}

bool Scope::LiesUnder(const std::string& path) const {
  const std::string prefix = path + "/";
  const auto next = paths_.lower_bound(prefix);
  return next != paths_.end() && next->starts_with(prefix);
}

std::string Scope::CommonPrefix() const {
  if (paths_.empty()) return "";
  const std::string& first = *paths_.begin();
  return {first.begin(), std::ranges::mismatch(first, *paths_.rbegin()).in1};
}

bool IsSettled(int64_t changed, int64_t now) {
  constexpr int64_t kTick = 10'000'000;
  // A round time points to a file system such as FAT, which ticks in seconds.
  constexpr int64_t kCoarseTick = 2'000'000'000;
  return changed + (changed % kTick == 0 ? kCoarseTick : kTick) < now;
}

std::optional<FileStat> StatFile(const std::filesystem::path& path) {
  return StatAt(AT_FDCWD, path.c_str(), FileClockNanos());
}

FolderScan::FolderScan(FolderPlace place, Scope scope, int threads)
    : place_(std::move(place)),
      scope_(std::move(scope)),
      // Where no thread can be started, this runs when it is waited for.
      result_(std::async([place = place_, scope = scope_, threads] {
        return FolderWalker(place, threads).Run(scope);
      })) {}

}  // namespace stemma
