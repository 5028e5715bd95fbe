#include "storage/writer_environment.h"

#include <rocksdb/file_system.h>

#include <atomic>
#include <filesystem>
#include <string>
#include <utility>

namespace stemma {
namespace {

using rocksdb::IODebugContext;
using rocksdb::IOOptions;
using rocksdb::IOStatus;

class WatchedManifest : public rocksdb::FSWritableFileOwnerWrapper {
 public:
  WatchedManifest(std::unique_ptr<rocksdb::FSWritableFile> file,
                  std::atomic<bool>* sync_failed)
      : FSWritableFileOwnerWrapper(std::move(file)),
        sync_failed_(sync_failed) {}

  IOStatus Sync(const IOOptions& options, IODebugContext* debug) override {
    return Watch(target()->Sync(options, debug));
  }
  IOStatus Fsync(const IOOptions& options, IODebugContext* debug) override {
    return Watch(target()->Fsync(options, debug));
  }

 private:
  IOStatus Watch(IOStatus status) const {
    if (!status.ok()) *sync_failed_ = true;
    return status;
  }

  std::atomic<bool>* sync_failed_;
};

class WriterFileSystem : public rocksdb::FileSystemWrapper {
 public:
  using FileSystemWrapper::FileSystemWrapper;

  const char* Name() const override { return "WriterFileSystem"; }

  IOStatus NewWritableFile(const std::string& path,
                           const rocksdb::FileOptions& options,
                           std::unique_ptr<rocksdb::FSWritableFile>* result,
                           IODebugContext* debug) override {
    IOStatus status = target()->NewWritableFile(path, options, result, debug);
    const std::string name = std::filesystem::path(path).filename();
    if (status.ok() && name.starts_with("MANIFEST-")) {
      *result = std::make_unique<WatchedManifest>(std::move(*result),
                                                  &manifest_in_doubt_);
    }
    return status;
  }

  IOStatus DeleteFile(const std::string& path, const IOOptions& options,
                      IODebugContext* debug) override {
    return manifest_in_doubt_ ? IOStatus::OK()
                              : target()->DeleteFile(path, options, debug);
  }

  IOStatus LinkFile(const std::string& from, const std::string& to,
                    const IOOptions& options, IODebugContext* debug) override {
    const IOStatus linked = target()->LinkFile(from, to, options, debug);
    return linked.ok() ? linked : RenameFile(from, to, options, debug);
  }

 private:
  std::atomic<bool> manifest_in_doubt_ = false;
};

}  // namespace

std::unique_ptr<rocksdb::Env> NewWriterEnvironment(rocksdb::Env& base) {
  return rocksdb::NewCompositeEnv(
      std::make_shared<WriterFileSystem>(base.GetFileSystem()));
}

}  // namespace stemma
