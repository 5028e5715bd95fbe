// The requests that look at the working folder's files, or change them.
#include <algorithm>

#include "versioning/folder/folder_writer.h"
#include "versioning/folder/working_folder.h"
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

// The documents that the folder at `path` holds.
absl::StatusOr<std::vector<Document>> DocumentsUnder(Store& store,
                                                     const std::string& path) {
  ASSIGN_OR_RETURN(
      std::vector<Document> documents,
      store.catalog().ListDocuments(path.empty() ? "" : path + "/"));
  std::erase_if(documents, [](const Document& one) { return one.removed; });
  return documents;
}

bool IsOnDisk(const fs::path& path) {
  std::error_code error;
  return fs::exists(fs::symlink_status(path, error));
}

// The documents as they would be once `from` is called `to`.
absl::StatusOr<std::vector<MovedDocument>> PlanMove(Store& store,
                                                    const std::string& from,
                                                    const std::string& to) {
  ASSIGN_OR_RETURN(std::vector<Document> documents,
                   DocumentsUnder(store, from));
  ASSIGN_OR_RETURN(const auto single, store.catalog().FindDocument(from));
  if (single && (!single->removed || documents.empty())) documents = {*single};
  std::vector<MovedDocument> moves;
  for (Document& document : documents) {
    std::string old = document.name;
    document.name.replace(0, from.size(), to);
    RETURN_IF_ERROR(CheckDocumentName(document.name));
    ASSIGN_OR_RETURN(const auto holder,
                     store.catalog().FindDocument(document.name));
    if (holder && !holder->removed) {
      return WithHint(
          kRefused("there is already a document \"%s\"", holder->name),
          absl::StrFormat("`stemma rm %s` frees the name", holder->name));
    }
    moves.push_back({std::move(old), std::move(document)});
  }
  return moves;
}

}  // namespace

FolderPlace Service::Place() const {
  return {client_.working_folder, client_.store_folder};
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

absl::StatusOr<std::pair<int64_t, Checkout>> Service::RestoreFolder(
    std::string_view name, bool force) {
  ASSIGN_OR_RETURN(Store * store, OpenStore());
  ASSIGN_OR_RETURN(const Snapshot snapshot, ResolveSnapshot(*store, name));
  ASSIGN_OR_RETURN(Checkout done,
                   CheckOut(*store, snapshot.number, Place(), force, notes_));
  return std::pair(snapshot.number, std::move(done));
}

absl::StatusOr<std::vector<MovedDocument>> Service::Move(
    const Operand& old_name, const std::string& new_name) {
  ASSIGN_OR_RETURN(Store * before, OpenStore());
  ASSIGN_OR_RETURN(const std::string from, PathOf(*before, old_name));
  const fs::path& root = client_.working_folder;
  fs::path target = new_name;
  const bool has_file = IsOnDisk(root / from);
  if (std::error_code error; new_name.ends_with('/') ||
                             (has_file && fs::is_directory(target, error))) {
    target /= fs::path(from).filename();
  }
  const FolderWriter writer(Place());
  const std::string to = PathInFolder(root, target).value_or("");
  if (!writer.Allows(to) || from.empty() || to.starts_with(from + "/")) {
    return kInvalid("%s cannot be moved to %s", old_name.name, new_name);
  }
  ASSIGN_OR_RETURN(const auto planned, PlanMove(*before, from, to));
  if (planned.empty()) return kNotFound("there is no document \"%s\"", from);
  if (has_file && IsOnDisk(root / to)) return kRefused("%s already exists", to);

  // The file goes first: after a kill, the next commit finds the rename.
  if (has_file) RETURN_IF_ERROR(writer.Move(from, to));
  using Moves = std::vector<MovedDocument>;
  auto moved =
      Write<Moves>(Access::kWrite, [&](Store& store) -> absl::StatusOr<Moves> {
        ASSIGN_OR_RETURN(Moves moves, PlanMove(store, from, to));
        for (auto& [old, document] : moves) {
          const std::string name = std::exchange(document.name, old);
          RETURN_IF_ERROR(store.catalog().RenameDocument(document, name));
        }
        return moves;
      });
  if (!moved.ok() && has_file) writer.Move(to, from).IgnoreError();
  return moved;
}

absl::StatusOr<std::vector<Document>> Service::FindToRemove(
    Store& store, const RemoveRequest& request) {
  std::vector<Document> documents;
  for (const Operand& operand : request.names) {
    ASSIGN_OR_RETURN(const std::string path, PathOf(store, operand));
    ASSIGN_OR_RETURN(const auto single, store.catalog().FindDocument(path));
    if (single && !single->removed) {
      documents.push_back(*single);
      continue;
    }
    ASSIGN_OR_RETURN(const auto under, DocumentsUnder(store, path));
    if (under.empty()) {
      return single ? kRefused("\"%s\" has already been removed", path)
                    : kNotFound("there is no document \"%s\"", path);
    }
    if (!request.recursive) {
      return WithHint(kRefused("%s is a folder", operand.name),
                      "--recursive removes the documents in it");
    }
    documents.insert(documents.end(), under.begin(), under.end());
  }
  std::ranges::sort(documents, {}, &Document::name);
  documents.erase(std::ranges::unique(documents).begin(), documents.end());
  return documents;
}

absl::StatusOr<std::vector<Document>> Service::Remove(
    const RemoveRequest& request) {
  using Documents = std::vector<Document>;
  const FolderWriter writer(Place());
  std::vector<std::string> files;
  const auto remove = [&](Store& store) -> absl::StatusOr<Documents> {
    ASSIGN_OR_RETURN(Documents documents, FindToRemove(store, request));
    std::vector<std::string> unsaved;
    files.clear();
    for (Document& document : documents) {
      document.removed = true;
      document.merging = document.merging_into = 0;
      store.catalog().PutDocument(document);
      const fs::path file = client_.working_folder / document.name;
      if (request.keep_files || !StatFile(file)) continue;
      RETURN_IF_ERROR(writer.CheckReaches(document.name));
      files.push_back(document.name);
      if (request.force) continue;
      ASSIGN_OR_RETURN(const bool saved, IsSaved(store, document, file));
      if (!saved) unsaved.push_back(document.name);
    }
    if (!unsaved.empty()) return UnsavedChanges(unsaved);
    return documents;
  };
  ASSIGN_OR_RETURN(Documents removed, Write<Documents>(Access::kWrite, remove));
  for (const std::string& file : files) RETURN_IF_ERROR(writer.Remove(file));
  return removed;
}

}  // namespace stemma
