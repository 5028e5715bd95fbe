// The requests that bring histories in and out.
#include "versioning/exchange/export_git.h"
#include "versioning/service/service.h"

namespace stemma {

absl::StatusOr<ImportedRepository> Service::ImportRepository(
    const std::string& repository, const std::optional<std::string>& encoding,
    std::optional<std::chrono::microseconds> save_every) {
  ImportOptions options{.progress = client_.progress, .notify = notes_};
  options.save_every = save_every.value_or(options.save_every);
  const auto update = [&](absl::FunctionRef<absl::Status(Store&)> change) {
    return Write(Access::kCreate, change);
  };
  return stemma::ImportRepository(repository, encoding, update, options);
}

absl::StatusOr<GitExport> Service::ExportGit(
    const std::optional<std::string>& document, TextSink sink) {
  ASSIGN_OR_RETURN(Store * store, OpenStore());
  if (!document) {
    ASSIGN_OR_RETURN(const int64_t commits,
                     ExportStoreToGit(*store, sink, client_.progress, notes_));
    return GitExport{".", commits};
  }
  ASSIGN_OR_RETURN(const Document found, FindDocument(*store, *document));
  ASSIGN_OR_RETURN(
      const int64_t commits,
      stemma::ExportGit(*store, found, sink, client_.progress, notes_));
  return GitExport{found.name, commits};
}

}  // namespace stemma
