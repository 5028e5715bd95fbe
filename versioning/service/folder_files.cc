// The requests that write, move or remove the working folder's files.
#include <algorithm>

#include "absl/cleanup/cleanup.h"
#include "versioning/folder/folder_writer.h"
#include "versioning/folder/working_folder.h"
#include "versioning/history/folder_history.h"
#include "versioning/service/folder_requests.h"
#include "versioning/service/service.h"

namespace stemma {
namespace {

namespace fs = std::filesystem;

bool IsOnDisk(const fs::path& path) {
  std::error_code error;
  return fs::exists(fs::symlink_status(path, error));
}

// The document or the folder that a word names, by its whole path. What is in
// the current folder comes first. A version will not do, so that a slip cannot
// take a whole document for it.
absl::StatusOr<std::string> FindPathToChange(Store& store, const fs::path& root,
                                             const std::string& word) {
  if (const auto path = PathInFolder(root, word); path && !word.empty()) {
    ASSIGN_OR_RETURN(const auto single, store.catalog().FindDocument(*path));
    if (single) return *path;
    ASSIGN_OR_RETURN(const auto under, DocumentsUnder(store, *path));
    if (!under.empty() || IsOnDisk(word)) return *path;
  }
  const absl::StatusOr<Document> document = FindDocument(store, word);
  if (document.ok()) return document->name;
  if (!Resolve(store, word).ok()) return document.status();
  return kInvalid("%s is a version, and a whole document is needed here", word);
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

struct PathMove {
  std::string from;
  std::string to;
  bool has_file = false;
};

absl::StatusOr<PathMove> FindMove(Store& store, const FolderPlace& place,
                                  const std::string& old_name,
                                  const std::string& new_name) {
  ASSIGN_OR_RETURN(const std::string from,
                   FindPathToChange(store, place.root, old_name));
  const bool has_file = IsOnDisk(place.root / from);
  fs::path target = new_name;
  if (std::error_code error; new_name.ends_with('/') ||
                             (has_file && fs::is_directory(target, error))) {
    target /= fs::path(from).filename();
  }
  const std::string to = PathInFolder(place.root, target).value_or("");
  if (!FolderWriter(place).Allows(to) || from.empty() ||
      to.starts_with(from + "/")) {
    return kInvalid("%s cannot be moved to %s", old_name, new_name);
  }
  ASSIGN_OR_RETURN(const auto planned, PlanMove(store, from, to));
  if (planned.empty()) return kNotFound("there is no document \"%s\"", from);
  if (has_file && IsOnDisk(place.root / to)) {
    return kRefused("%s already exists", to);
  }
  return PathMove{from, to, has_file};
}

absl::StatusOr<std::vector<MovedDocument>> MoveDocuments(
    Store& store, const std::vector<PathMove>& paths) {
  std::vector<MovedDocument> all;
  for (const PathMove& path : paths) {
    ASSIGN_OR_RETURN(auto moves, PlanMove(store, path.from, path.to));
    for (auto& [old, document] : moves) {
      const std::string name = std::exchange(document.name, old);
      RETURN_IF_ERROR(store.catalog().RenameDocument(document, name));
    }
    all.insert(all.end(), moves.begin(), moves.end());
  }
  return all;
}

absl::StatusOr<std::vector<Document>> FindToRemove(
    Store& store, const fs::path& root, const RemoveRequest& request) {
  std::vector<Document> documents;
  for (const std::string& word : request.names) {
    ASSIGN_OR_RETURN(const std::string path,
                     FindPathToChange(store, root, word));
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
      return WithHint(kRefused("%s is a folder", word),
                      "--recursive removes the documents in it");
    }
    documents.insert(documents.end(), under.begin(), under.end());
  }
  std::ranges::sort(documents, {}, &Document::name);
  documents.erase(std::unique(documents.begin(), documents.end()),
                  documents.end());
  return documents;
}

// With no words, the whole folder.
absl::StatusOr<Scope> ScopeOfWords(const fs::path& root,
                                   const std::vector<std::string>& words) {
  if (words.empty()) return Scope();
  std::vector<std::string> paths;
  for (const std::string& word : words) {
    const std::optional<std::string> path = PathInFolder(root, word);
    if (!path || word.empty()) {
      return kNotFound("\"%s\" is not in the working folder", word);
    }
    paths.push_back(*path);
  }
  return Scope(paths);
}

absl::StatusOr<FolderListing> ListHeadsIn(Store& store,
                                          const FolderScan& scan) {
  ASSIGN_OR_RETURN(const FolderState state, store.snapshots().State());
  WorkingFolder folder(&store, &scan);
  RETURN_IF_ERROR(folder.Survey(state.head));
  return folder.ListHeads();
}

}  // namespace

FolderPlace Service::Place() const {
  return {client_.working_folder, client_.store_folder};
}

absl::StatusOr<std::pair<int64_t, Checkout>> Service::RestoreFolder(
    const RestoreRequest& request) {
  ASSIGN_OR_RETURN(Store * store, OpenStore());
  ASSIGN_OR_RETURN(const Scope scope,
                   ScopeOfWords(client_.working_folder, request.paths));
  Snapshot snapshot;
  if (request.snapshot) {
    ASSIGN_OR_RETURN(snapshot, ResolveSnapshot(*store, *request.snapshot));
  }
  ASSIGN_OR_RETURN(
      const FolderListing listing,
      request.snapshot
          ? store->snapshots().List(snapshot.number)
          : ListHeadsIn(*store, FolderScan(Place(), scope, client_.threads)));
  for (const std::string& path : scope.paths()) {
    const auto inside = [&](const auto& entry) {
      return IsInPart(entry.first, path);
    };
    if (path.empty() || std::ranges::any_of(listing, inside)) continue;
    return kNotFound("%s has nothing at \"%s\"",
                     request.snapshot.value_or("the store"), path);
  }
  ASSIGN_OR_RETURN(Checkout done, CheckOut(*store, listing, Place(), scope,
                                           request.force, notes_));
  return std::pair(snapshot.number, std::move(done));
}

absl::StatusOr<std::vector<MovedDocument>> Service::Move(
    const std::vector<std::string>& old_names, const std::string& new_name) {
  using Moves = std::vector<MovedDocument>;
  if (std::error_code error; old_names.size() > 1 && !new_name.ends_with('/') &&
                             !fs::is_directory(new_name, error)) {
    return kInvalid("several documents need a folder to go to, as in %s/",
                    new_name);
  }
  ASSIGN_OR_RETURN(Store * before, OpenStore());
  std::vector<PathMove> paths;
  for (const std::string& name : old_names) {
    ASSIGN_OR_RETURN(
        paths.emplace_back(),
        FindMove(*before, Place(), name,
                 old_names.size() > 1 ? new_name + "/" : new_name));
  }
  // The files go first: after a kill, the next commit finds the renames.
  const FolderWriter writer(Place());
  std::vector<const PathMove*> done;  // The latest last.
  absl::Cleanup undo = [&] {
    for (; !done.empty(); done.pop_back()) {
      writer.Move(done.back()->to, done.back()->from).IgnoreError();
    }
  };
  for (const PathMove& path : paths) {
    if (!path.has_file) continue;
    RETURN_IF_ERROR(writer.Move(path.from, path.to));
    done.push_back(&path);
  }
  ASSIGN_OR_RETURN(Moves moves, Write<Moves>(Access::kWrite, [&](Store& store) {
                     return MoveDocuments(store, paths);
                   }));
  std::move(undo).Cancel();
  return moves;
}

absl::StatusOr<std::vector<Document>> Service::Remove(
    const RemoveRequest& request) {
  using Documents = std::vector<Document>;
  const FolderWriter writer(Place());
  std::vector<std::string> files;
  const auto remove = [&](Store& store) -> absl::StatusOr<Documents> {
    ASSIGN_OR_RETURN(Documents documents,
                     FindToRemove(store, client_.working_folder, request));
    std::vector<std::string> unsaved;
    files.clear();
    for (Document& document : documents) {
      document.SetRemoved(true);
      document.file_left = request.keep_files;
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
