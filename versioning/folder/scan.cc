#include "versioning/folder/scan.h"

#include <dirent.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <xxhash.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <ctime>
#include <memory>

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
std::optional<FileStat> StatAt(int folder, const char* path, int64_t now) {
  struct stat file {};
  if (fstatat(folder, path, &file, 0) != 0 || !S_ISREG(file.st_mode)) {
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

class FolderWalker {
 public:
  explicit FolderWalker(const FolderPlace& place)
      : place_(place), root_(Descriptor::Open(place.root, O_PATH)) {
    stat(place.store.c_str(), &store_);
  }

  ScannedFiles Run(const Scope& scope, int threads) {
    for (const std::string& path : scope.paths()) Start(path);
    if (auto& files = found_.files; scope.paths().size() > 1) {
      std::ranges::sort(files, {}, &ScannedFiles::File::path);
      files.erase(
          std::ranges::unique(files, {}, &ScannedFiles::File::path).begin(),
          files.end());
    }
    StatAll(threads);
    return std::move(found_);
  }

 private:
  // A prefix is empty, or ends in a slash.
  void Start(const std::string& path) {
    if (std::error_code error;
        !std::filesystem::is_directory(place_.root / path, error)) {
      found_.files.push_back({path});
      return;
    }
    rules_.clear();
    const std::string prefix = path.empty() ? "" : path + "/";
    for (size_t end = 0; end < prefix.size(); end = prefix.find('/', end) + 1) {
      ReadRules(prefix.substr(0, end));
    }
    Walk(prefix);
  }

  void ReadRules(const std::string& prefix) {
    const std::filesystem::path file = place_.root / prefix / kIgnoreFile;
    if (!StatFile(file)) return;
    absl::StatusOr<std::string> bytes = ReadFile(file, kMaxTableBytes);
    const auto decoded =
        bytes.ok() ? Decode(*std::move(bytes)) : bytes.status();
    if (!decoded.ok()) return found_.problem.Update(decoded.status());
    if (decoded->text.find('\0') != std::string::npos) {
      return found_.problem.Update(
          WithHint(kInvalid("%s is not text", file.string()),
                   "save it as UTF-8, or with a byte-order mark"));
    }
    rules_.emplace_back(prefix.size(), IgnoreRules(decoded->text));
  }

  bool LeavesOut(std::string_view path, bool is_folder) const {
    if (is_folder) path.remove_suffix(1);
    const std::string_view name = path.substr(path.rfind('/') + 1);
    if (name == ".git" || name == ".stemma") return true;
    for (auto level = rules_.rbegin(); level != rules_.rend(); ++level) {
      if (const std::optional<bool> verdict =
              level->second.Ignores(path.substr(level->first), is_folder)) {
        return *verdict;
      }
    }
    return name.starts_with('.');
  }

  static unsigned char TypeOf(int folder, const dirent& entry) {
    struct stat file {};
    if (entry.d_type != DT_UNKNOWN ||
        fstatat(folder, entry.d_name, &file, AT_SYMLINK_NOFOLLOW) != 0) {
      return entry.d_type;
    }
    return static_cast<unsigned char>(IFTODT(file.st_mode));
  }

  // Its files and folders. The latter end in a slash, so that they sort as
  // their contents do.
  std::vector<std::string> NamesIn(const std::string& prefix) {
    const std::filesystem::path path = place_.root / prefix;
    const std::unique_ptr<DIR, int (*)(DIR*)> folder(opendir(path.c_str()),
                                                     closedir);
    std::vector<std::string> names;
    struct stat self {};
    if (folder != nullptr && fstat(dirfd(folder.get()), &self) == 0) {
      if (self.st_ino == store_.st_ino && self.st_dev == store_.st_dev) {
        return names;
      }
      errno = 0;
      while (const dirent* entry = readdir(folder.get())) {
        const std::string_view name = entry->d_name;
        const unsigned char type = TypeOf(dirfd(folder.get()), *entry);
        if (type == DT_REG) names.emplace_back(name);
        if (type == DT_DIR && name != "." && name != "..") {
          names.emplace_back(name).push_back('/');
        }
        errno = 0;
      }
    }
    if (errno != 0 && errno != ENOENT) {
      found_.problem.Update(
          kUnavailable("cannot read %s: %s", path.string(), ErrnoText()));
    }
    std::ranges::sort(names);
    return names;
  }

  void Walk(const std::string& prefix) {
    const std::vector<std::string> names = NamesIn(prefix);
    const size_t outer_rules = rules_.size();
    if (!names.empty()) ReadRules(prefix);
    for (const std::string& name : names) {
      std::string path;
      path.reserve(prefix.size() + name.size());
      path.append(prefix).append(name);
      const bool is_folder = name.ends_with('/');
      if (LeavesOut(path, is_folder)) continue;
      if (is_folder) {
        Walk(path);
      } else {
        found_.files.push_back({std::move(path)});
      }
    }
    while (rules_.size() > outer_rules) rules_.pop_back();
  }

  // Drops the files that have gone meanwhile.
  void StatAll(int threads) {
    constexpr size_t kStride = 256;
    constexpr size_t kMostThreads = 8;
    auto& files = found_.files;
    const int64_t now = FileClockNanos();
    std::atomic<size_t> next = 0;
    const auto work = [&] {
      for (size_t i = next.fetch_add(kStride); i < files.size();
           i = next.fetch_add(kStride)) {
        for (const size_t end = std::min(i + kStride, files.size()); i < end;
             ++i) {
          files[i].stat = StatAt(root_.get(), files[i].path.c_str(), now)
                              .value_or(FileStat{.bytes = -1});
        }
      }
    };
    const size_t count = std::min(
        {static_cast<size_t>(threads), kMostThreads, files.size() / kStride});
    std::vector<std::future<void>> helpers;
    for (size_t i = 1; i < count; ++i) helpers.push_back(std::async(work));
    work();
    for (std::future<void>& helper : helpers) helper.get();
    std::erase_if(files, [](const auto& file) { return file.stat.bytes < 0; });
  }

  const FolderPlace& place_;
  Descriptor root_;
  struct stat store_ {};
  // From the root down, each with the length of its folder's prefix.
  std::vector<std::pair<size_t, IgnoreRules>> rules_;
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
        return FolderWalker(place).Run(scope, threads);
      })) {}

}  // namespace stemma
