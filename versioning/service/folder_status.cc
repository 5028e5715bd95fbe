// The request that says how the working folder's files differ from their heads.
#include <algorithm>

#include "versioning/folder/working_folder.h"
#include "versioning/history/folder_history.h"
#include "versioning/service/folder_requests.h"
#include "versioning/service/service.h"

namespace stemma {
namespace {

namespace fs = std::filesystem;

// Nothing for a file that is not worth a mention.
absl::StatusOr<std::optional<FileStatus::State>> StateOf(
    WorkingFolder& folder, const FolderItem& item) {
  using State = FileStatus::State;
  if (item.is_new()) return State::kNew;
  if (!item.tracked()) return std::nullopt;
  if (item.document.merging_into == item.document.head) return State::kMerging;
  if (!item.file) return State::kMissing;
  if (item.recorded != nullptr && item.recorded->mode != item.mode()) {
    return State::kModified;
  }
  ASSIGN_OR_RETURN(const bool same, folder.HoldsHead(item));
  return same ? State::kUnchanged : State::kModified;
}

// Puts the files in the order in which their paths were named.
void OrderAsNamed(const std::vector<std::string>& paths,
                  std::vector<FileStatus>& files) {
  const auto from = [&](const std::string& name) {
    return std::ranges::lower_bound(
        files, name, {},
        [](const FileStatus& file) -> auto& { return file.document.name; });
  };
  std::vector<FileStatus> ordered;
  for (const std::string& path : paths) {
    if (const auto same = from(path);
        same != files.end() && same->document.name == path) {
      ordered.push_back(*same);
    } else if (path.empty()) {
      ordered.insert(ordered.end(), files.begin(), files.end());
    } else {
      ordered.insert(ordered.end(), from(path + "/"), from(path + "0"));
    }
  }
  files = std::move(ordered);
}

// After `mv` or `rm` the files agree with the documents, so nothing else would
// show that a commit is due.
void NoteUnrecorded(WorkingFolder& folder, const Notify& note) {
  const int64_t count =
      std::ranges::count_if(folder.items(), [](const FolderItem& item) {
        return item.recorded != nullptr &&
               (item.moved || item.document.removed);
      });
  if (count == 0) return;
  note(Counted(count, "document") +
       ": the rename or removal is in no snapshot until `stemma commit`");
}

}  // namespace

bool Service::IsFolder(std::string_view word, const std::string& path) {
  const absl::StatusOr<Store*> store = OpenStore();
  if (!store.ok()) return false;
  bool folder = path.empty();
  if (!folder) {
    const auto under = (*store)->catalog().ListDocuments(path + "/");
    folder = under.ok() && !under->empty() && !Resolve(**store, word).ok();
  }
  // For the request that follows.
  pool_.Put(client_.store.database->Location(), std::move(store_));
  return folder;
}

absl::StatusOr<std::string> Service::PathOf(Store& store,
                                            const Operand& operand) {
  const std::optional<std::string> path =
      PathInFolder(client_.working_folder, operand.name);
  std::error_code error;
  if (path && fs::is_directory(operand.name, error)) return *path;
  const absl::StatusOr<Revision> named = ResolveFileOrVersion(store, operand);
  if (named.ok()) return named->document.name;
  if (!path || !absl::IsNotFound(named.status())) return named.status();
  ASSIGN_OR_RETURN(const auto under, DocumentsUnder(store, *path));
  if (under.empty() && !StatFile(operand.name)) return named.status();
  return *path;
}

absl::StatusOr<std::vector<FileStatus>> Service::Status(
    const std::vector<Operand>& operands) {
  std::optional<FolderScan> scan;
  if (std::error_code error;
      operands.empty() && fs::exists(client_.store_folder, error)) {
    scan.emplace(Place(), Scope(), client_.threads);
  }
  ASSIGN_OR_RETURN(Store * store, OpenStore());
  std::vector<std::string> paths;
  for (const Operand& operand : operands) {
    ASSIGN_OR_RETURN(paths.emplace_back(), PathOf(*store, operand));
  }
  if (!scan) {
    scan.emplace(Place(), paths.empty() ? Scope() : Scope(paths),
                 client_.threads);
  }
  WorkingFolder folder(store, &*scan);
  ASSIGN_OR_RETURN(const FolderState last, store->snapshots().State());
  RETURN_IF_ERROR(folder.Survey(last.head));
  if (const absl::Status& problem = scan->Wait().problem; !problem.ok()) {
    Note(std::string(problem.message()));
  }
  NoteUnrecorded(folder, notes_);
  std::vector<FileStatus> files;
  files.reserve(folder.items().size());
  for (FolderItem& item : folder.items()) {
    ASSIGN_OR_RETURN(const auto state, StateOf(folder, item));
    if (state == FileStatus::State::kModified) {
      RETURN_IF_ERROR(NoteIfStale(*store, item.document));
    }
    if (state) files.push_back({std::move(item.document), *state});
  }
  folder.cache().Save(store->transaction().identity());
  if (!paths.empty()) OrderAsNamed(paths, files);
  return files;
}

absl::Status Service::NoteIfStale(Store& store, const Document& document) {
  ASSIGN_OR_RETURN(const Version head,
                   store.catalog().GetVersion(document, document.head));
  const fs::path file = client_.working_folder / document.name;
  ASSIGN_OR_RETURN(const auto note,
                   ExplainStale(store, {document, head}, file));
  if (note) Note(*note);
  return absl::OkStatus();
}

}  // namespace stemma
