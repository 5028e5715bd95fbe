// The requests that take something out of a history, and off the disk.
#include "versioning/service/service.h"
#include "versioning/upkeep/drop_version.h"
#include "versioning/upkeep/packed_search.h"
#include "versioning/upkeep/redact.h"

namespace stemma {
namespace {

template <typename Plan>
absl::Status CheckAsShown(const Plan& plan, const Plan* shown) {
  if (shown == nullptr || plan == *shown) return absl::OkStatus();
  return kRefused("the store changed meanwhile, so nothing was erased");
}

bool IsRegular(const std::filesystem::path& file) {
  std::error_code error;
  return std::filesystem::is_regular_file(file, error);
}

bool FileHasVersion(Store& store, const std::filesystem::path& file,
                    const Version& version) {
  if (!IsRegular(file)) return false;
  absl::StatusOr<FileSource> bytes = FileSource::Open(file);
  return bytes.ok() &&
         HasBytes(store.grammar(), version.content, *bytes).value_or(false);
}

absl::StatusOr<bool> FileHolds(const std::filesystem::path& file,
                               const Passage& passage) {
  if (absl::StatusOr<FileSource> bytes = FileSource::Open(file); bytes.ok()) {
    ASSIGN_OR_RETURN(const PackedFinding found,
                     SearchPacked(*bytes, file.native(), passage));
    if (found.archive) return found.holds;
  }
  return passage.IsIn(
      [&](TextSink sink) { return StreamFile(file, sink, INT64_MAX); });
}

absl::StatusOr<std::vector<std::string>> FilesThatHold(
    Store& store, const std::filesystem::path& folder, const Passage& passage,
    const Notify& note) {
  ASSIGN_OR_RETURN(const auto documents, store.catalog().ListDocuments());
  std::vector<std::string> files;
  for (const Document& document : documents) {
    const std::filesystem::path file = folder / document.name;
    if (!IsRegular(file)) continue;
    const absl::StatusOr<bool> holds = FileHolds(file, passage);
    if (!holds.ok()) {
      note(absl::StrFormat("%s, so it may hold the passage",
                           holds.status().message()));
    } else if (*holds) {
      files.push_back(document.name);
    }
  }
  return files;
}

}  // namespace

absl::Status Service::Rewrite(bool dry_run,
                              absl::FunctionRef<absl::Status(Store&)> change) {
  if (dry_run) {
    // Not from the pool, since a plan leaves writes in it.
    ASSIGN_OR_RETURN(const auto store, Store::Read(client_.store));
    return change(*store);
  }
  // An open store would keep the old files on the disk.
  store_.reset();
  pool_.Clear();
  RETURN_IF_ERROR(Retry(
      [&] { return Store::Update(client_.store, Access::kWrite, change); }));
  tracked_behind_ = true;
  return absl::OkStatus();
}

absl::StatusOr<VersionDrop> Service::DropVersion(
    std::string_view name, const std::optional<std::string>& expect,
    bool dry_run, const VersionDrop* shown) {
  VersionDrop plan;
  RETURN_IF_ERROR(Rewrite(dry_run, [&](Store& store) -> absl::Status {
    ASSIGN_OR_RETURN(const Revision revision, Resolve(store, name));
    RETURN_IF_ERROR(CheckHead(store, revision.document.name, expect));
    Alterations alterations;
    ASSIGN_OR_RETURN(plan, PlanVersionDrop(store, revision, alterations));
    plan.file_has_it = FileHasVersion(
        store, client_.working_folder / plan.document, revision.version);
    RETURN_IF_ERROR(CheckAsShown(plan, shown));
    if (dry_run) return absl::OkStatus();
    return Repack(store, client_.store, alterations, client_.progress);
  }));
  return plan;
}

absl::StatusOr<Redaction> Service::Redact(const RedactRequest& request,
                                          bool dry_run,
                                          const Redaction* shown) {
  Redaction plan;
  RETURN_IF_ERROR(Rewrite(dry_run, [&](Store& store) -> absl::Status {
    ASSIGN_OR_RETURN(const Passage passage, PassageFor(store, request));
    Alterations alterations;
    ASSIGN_OR_RETURN(plan, PlanRedaction(store, request, passage, alterations));
    ASSIGN_OR_RETURN(plan.files, FilesThatHold(store, client_.working_folder,
                                               passage, notes_));
    RETURN_IF_ERROR(CheckAsShown(plan, shown));
    if (dry_run) return absl::OkStatus();
    // Even if no version holds the passage, what was dropped earlier may.
    return Repack(store, client_.store, alterations, client_.progress);
  }));
  return plan;
}

}  // namespace stemma
