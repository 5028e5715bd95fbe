#include "versioning/exchange/document_paths.h"

#include <set>

#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "versioning/exchange/git_names.h"

namespace stemma {

void DocumentPaths::Record(const std::vector<PathDifference>& changes) {
  for (const auto& [path, before, after] : changes) {
    if (!before || !before->is_file()) continue;
    Place& place = places_[before->document];
    place.version = before->version;
    place.deleted = true;
    if (adding_) touched_.insert(before->document);
  }
  for (const auto& [path, before, after] : changes) {
    if (!after || !after->is_file()) continue;
    Place& place = places_[after->document];
    std::erase(place.paths, path);
    place.paths.push_back(path);
    place.version = after->version;
    place.deleted = false;
    if (adding_) touched_.insert(after->document);
    last_at_[path] = after->document;
  }
}

absl::StatusOr<std::optional<DocumentPaths::Claim>> DocumentPaths::FindForAdded(
    const std::string& path) {
  std::optional<Document> document;
  const auto last = last_at_.find(path);
  if (last == last_at_.end()) {
    ASSIGN_OR_RETURN(
        document, store_.catalog().FindDocument(DocumentNameForGitPath(path)));
    if (!document || places_.contains(document->id) ||
        before_.contains(document->id)) {
      return std::nullopt;
    }
    return Claim{*std::move(document)};
  }
  const Place& place = places_[last->second];
  if (place.paths.back() != path) return std::nullopt;
  ASSIGN_OR_RETURN(document, store_.catalog().FindDocumentById(last->second));
  if (!document) return std::nullopt;
  return Claim{*std::move(document), place.deleted ? place.version : 0};
}

// As Catalog::RenameDocument names a document that must give way.
absl::StatusOr<std::string> DocumentPaths::FreeName(const std::string& path,
                                                    const std::string& held) {
  const std::string wanted = DocumentNameForGitPath(path);
  std::string name = wanted;
  for (int64_t attempt = 1; name != held; ++attempt) {
    ASSIGN_OR_RETURN(const auto holder, store_.catalog().FindDocument(name));
    if (!holder) break;
    name = wanted + "~removed";
    if (attempt > 1) absl::StrAppend(&name, attempt);
  }
  return name;
}

absl::StatusOr<Document> DocumentPaths::Create(const std::string& path) {
  ASSIGN_OR_RETURN(std::string name, FreeName(path, ""));
  return store_.catalog().NewDocument(std::move(name));
}

absl::Status DocumentPaths::PutAside(uint64_t id) {
  Catalog& catalog = store_.catalog();
  ASSIGN_OR_RETURN(std::optional<Document> document,
                   catalog.FindDocumentById(id));
  const Place& place = places_[id];
  if (!document || place.paths.empty()) return absl::OkStatus();
  document->SetRemoved(true);
  document->head = place.version;
  catalog.PutDocument(*document);
  ASSIGN_OR_RETURN(const std::string name,
                   FreeName(place.paths.back(), document->name));
  return catalog.RenameDocument(*document, name);
}

absl::StatusOr<std::set<uint64_t>> DocumentPaths::PutHeadsBack() {
  Catalog& catalog = store_.catalog();
  std::set<uint64_t> absent;
  for (const auto& [id, before] : before_) {
    ASSIGN_OR_RETURN(auto document, catalog.FindDocumentById(id));
    if (before.versions == 0 || before.removed) {
      absent.insert(id);
    } else if (document) {
      Document kept = before;
      kept.versions = document->versions;
      catalog.PutDocument(kept);
    }
  }
  // A branch can rename or delete such a document, and make no version of it.
  for (const uint64_t id : touched_) {
    ASSIGN_OR_RETURN(const auto document, catalog.FindDocumentById(id));
    if (document && document->removed) absent.insert(id);
  }
  return absent;
}

absl::StatusOr<std::vector<VersionKey>> DocumentPaths::ListOwnHeads(
    const std::vector<PathDifference>& changes) {
  std::vector<VersionKey> heads;
  for (const auto& [path, before, after] : changes) {
    if (!before || !before->is_file()) continue;
    ASSIGN_OR_RETURN(const auto document,
                     store_.catalog().FindDocumentById(before->document));
    if (document && !document->removed && document->head != before->version) {
      heads.push_back({document->id, document->head});
    }
  }
  return heads;
}

absl::StatusOr<std::vector<VersionKey>> DocumentPaths::Settle(int64_t head) {
  Catalog& catalog = store_.catalog();
  Snapshots& snapshots = store_.snapshots();
  ASSIGN_OR_RETURN(std::set<uint64_t> absent, PutHeadsBack());
  ASSIGN_OR_RETURN(const FolderState state, snapshots.State());
  ASSIGN_OR_RETURN(const auto changes, snapshots.Between(state.head, head));
  ASSIGN_OR_RETURN(std::vector<VersionKey> own, ListOwnHeads(changes));
  for (const auto& [path, before, after] : changes) {
    if (before && before->is_file()) absent.insert(before->document);
  }
  for (const auto& [path, before, after] : changes) {
    if (!after || !after->is_file()) continue;
    absent.erase(after->document);
    ASSIGN_OR_RETURN(auto document, catalog.FindDocumentById(after->document));
    if (!document) continue;
    document->SetRemoved(false);
    document->head = after->version;
    catalog.PutDocument(*document);
    RETURN_IF_ERROR(
        catalog.RenameDocument(*document, DocumentNameForGitPath(path)));
  }
  for (const uint64_t id : absent) RETURN_IF_ERROR(PutAside(id));
  RETURN_IF_ERROR(snapshots.SetHead(head));
  return own;
}

}  // namespace stemma
