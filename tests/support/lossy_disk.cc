#include "tests/support/lossy_disk.h"

#include <fcntl.h>
#include <rocksdb/env.h>
#include <rocksdb/file_system.h>
#include <sys/stat.h>
#include <unistd.h>

#include <fstream>
#include <functional>
#include <list>
#include <mutex>
#include <sstream>

#include "absl/functional/function_ref.h"
#include "storage/files.h"
#include "storage/rocks_options.h"

namespace stemma {
namespace {

namespace fs = std::filesystem;
using rocksdb::IODebugContext;
using rocksdb::IOOptions;
using rocksdb::IOStatus;

// What a loss of power would undo.
class Ledger {
 public:
  struct File {
    Descriptor descriptor;  // It follows the file through renames.
    off_t synced = 0;
  };

  explicit Ledger(int64_t steps) : steps_(steps) {}

  // Makes one change, unless the power has failed.
  IOStatus Step(absl::FunctionRef<IOStatus()> change) {
    const std::scoped_lock lock(mutex_);
    if (--steps_ >= 0) return change();
    return IOStatus::IOError();
  }
  bool failed() const { return steps_ < 0; }

  File* Watch(const fs::path& path) {
    return &files_.emplace_back(File{Descriptor::Open(path, O_WRONLY)});
  }
  void UnlessSynced(const fs::path& name, std::function<void()> undo) {
    names_.emplace_back(name.parent_path(), std::move(undo));
  }
  void FolderSynced(const fs::path& folder) {
    names_.remove_if([&](const auto& name) { return name.first == folder; });
  }

  void LoseTheRest() {
    for (const File& file : files_) {
      if (ftruncate(file.descriptor.get(), file.synced) != 0) std::abort();
    }
    for (; !names_.empty(); names_.pop_back()) names_.back().second();
  }

 private:
  std::mutex mutex_;
  int64_t steps_;
  std::list<File> files_;
  std::list<std::pair<fs::path, std::function<void()>>> names_;
};

class LossyFile : public rocksdb::FSWritableFileOwnerWrapper {
 public:
  LossyFile(std::unique_ptr<FSWritableFile> file, Ledger* ledger,
            Ledger::File* entry)
      : FSWritableFileOwnerWrapper(std::move(file)),
        ledger_(ledger),
        entry_(entry) {}

  using FSWritableFileOwnerWrapper::Append;
  IOStatus Append(const rocksdb::Slice& data, const IOOptions& options,
                  IODebugContext* debug) override {
    return ledger_->Step(
        [&] { return target()->Append(data, options, debug); });
  }
  IOStatus Sync(const IOOptions& /*options*/,
                IODebugContext* /*debug*/) override {
    return ledger_->Step([&] {
      entry_->synced = lseek(entry_->descriptor.get(), 0, SEEK_END);
      return IOStatus::OK();
    });
  }
  IOStatus Fsync(const IOOptions& options, IODebugContext* debug) override {
    return Sync(options, debug);
  }

 private:
  Ledger* ledger_;
  Ledger::File* entry_;
};

class LossyFolder : public rocksdb::FSDirectory {
 public:
  LossyFolder(fs::path path, Ledger* ledger)
      : path_(std::move(path)), ledger_(ledger) {}

  IOStatus Fsync(const IOOptions& /*options*/,
                 IODebugContext* /*debug*/) override {
    return ledger_->Step([&] {
      ledger_->FolderSynced(path_);
      return IOStatus::OK();
    });
  }

 private:
  fs::path path_;
  Ledger* ledger_;
};

class LossyFileSystem : public rocksdb::FileSystemWrapper {
 public:
  explicit LossyFileSystem(Ledger* ledger)
      : FileSystemWrapper(FileSystem::Default()), ledger_(ledger) {}

  const char* Name() const override { return "LossyFileSystem"; }

  IOStatus NewWritableFile(const std::string& path,
                           const rocksdb::FileOptions& options,
                           std::unique_ptr<rocksdb::FSWritableFile>* result,
                           IODebugContext* debug) override {
    return ledger_->Step([&] {
      IOStatus status = target()->NewWritableFile(path, options, result, debug);
      if (!status.ok()) return status;
      *result = std::make_unique<LossyFile>(std::move(*result), ledger_,
                                            ledger_->Watch(path));
      ledger_->UnlessSynced(path, [path] { unlink(path.c_str()); });
      return status;
    });
  }

  IOStatus NewDirectory(const std::string& path, const IOOptions& /*options*/,
                        std::unique_ptr<rocksdb::FSDirectory>* result,
                        IODebugContext* /*debug*/) override {
    *result = std::make_unique<LossyFolder>(path, ledger_);
    return IOStatus::OK();
  }

  IOStatus LinkFile(const std::string& from, const std::string& to,
                    const IOOptions& options, IODebugContext* debug) override {
    return ledger_->Step([&] {
      ledger_->UnlessSynced(to, [to] { unlink(to.c_str()); });
      return target()->LinkFile(from, to, options, debug);
    });
  }

  IOStatus RenameFile(const std::string& from, const std::string& to,
                      const IOOptions& options,
                      IODebugContext* debug) override {
    return ledger_->Step([&] {
      std::ostringstream replaced;
      replaced << std::ifstream(to).rdbuf();
      ledger_->UnlessSynced(to, [from, to, bytes = replaced.str()] {
        if (rename(to.c_str(), from.c_str()) == 0 && !bytes.empty()) {
          std::ofstream(to) << bytes;
        }
      });
      return target()->RenameFile(from, to, options, debug);
    });
  }

  // A deletion lasts at once, which is the worst case.
  IOStatus DeleteFile(const std::string& path, const IOOptions& options,
                      IODebugContext* debug) override {
    return ledger_->Step(
        [&] { return target()->DeleteFile(path, options, debug); });
  }

 private:
  Ledger* ledger_;
};

}  // namespace

struct LossyDisk::Parts {
  explicit Parts(int64_t steps) : ledger(steps) {}

  Ledger ledger;
  std::unique_ptr<rocksdb::Env> environment =
      rocksdb::NewCompositeEnv(std::make_shared<LossyFileSystem>(&ledger));
};

LossyDisk::LossyDisk(int64_t steps) : parts_(std::make_unique<Parts>(steps)) {
  SetRocksEnvironment(parts_->environment.get());
}

LossyDisk::~LossyDisk() {
  SetRocksEnvironment(nullptr);
  parts_->ledger.LoseTheRest();
}

bool LossyDisk::failed() const { return parts_->ledger.failed(); }

}  // namespace stemma
