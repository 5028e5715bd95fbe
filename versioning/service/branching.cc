// The requests that make and delete branches, of a document or of the folder.
#include "versioning/history/folder_history.h"
#include "versioning/service/service.h"

namespace stemma {
namespace {

absl::Status StillTracked(const Tracked& pair) {
  return WithHint(
      kRefused("\"%s\" is tracked against %s", pair.document, pair.against),
      "`stemma untrack` ends that");
}

// A commit of the folder on a branch gives each document that branch too. One
// that has moved on since is the document's own.
absl::Status DeleteIfAsInSnapshot(Store& store, const Document& document,
                                  const Label& folders) {
  ASSIGN_OR_RETURN(const auto own,
                   store.catalog().FindLabel(document, folders.name));
  if (!own || !own->branch) return absl::OkStatus();
  ASSIGN_OR_RETURN(const auto entry,
                   store.snapshots().Find(folders.version, document.name));
  if (entry && entry->document == document.id &&
      entry->version == own->version) {
    store.catalog().DeleteLabel(document, own->name);
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Revision> Service::Branch(std::string_view revision,
                                         const std::string& name, bool force) {
  return Write<Revision>(
      Access::kWrite, [&](Store& store) -> absl::StatusOr<Revision> {
        ASSIGN_OR_RETURN(Revision found, Resolve(store, revision));
        ASSIGN_OR_RETURN(const auto label,
                         store.catalog().FindLabel(found.document, name));
        if (label && !label->branch) {
          return kRefused("\"%s\" is a tag, not a branch", name);
        }
        RETURN_IF_ERROR(stemma::Tag(store, found, name, force));
        store.catalog().PutLabel(found.document,
                                 {name, found.version.number, /*branch=*/true});
        return found;
      });
}

absl::StatusOr<Revision> Service::DeleteBranch(std::string_view document,
                                               const std::string& name) {
  return Write<Revision>(
      Access::kWrite, [&](Store& store) -> absl::StatusOr<Revision> {
        ASSIGN_OR_RETURN(const Document found, FindDocument(store, document));
        ASSIGN_OR_RETURN(Revision tip, ResolveNear(store, found, name));
        // The name may be that of the folder's branch alone.
        ASSIGN_OR_RETURN(const auto own,
                         store.catalog().FindLabel(found, tip.branch));
        if (!own || tip.document.id != found.id) {
          return kNotFound(R"(document "%s" has no branch "%s")", found.name,
                           name);
        }
        ASSIGN_OR_RETURN(const auto pairs, store.catalog().ListTracked());
        for (const Tracked& pair : pairs) {
          if (pair.against == found.name + "@" + tip.branch) {
            return StillTracked(pair);
          }
        }
        store.catalog().DeleteLabel(found, tip.branch);
        return tip;
      });
}

absl::StatusOr<int64_t> Service::BranchFolder(std::string_view snapshot,
                                              const std::string& name,
                                              bool force) {
  const auto make = [&](Store& store) -> absl::StatusOr<int64_t> {
    ASSIGN_OR_RETURN(const Snapshot found, ResolveSnapshot(store, snapshot));
    ASSIGN_OR_RETURN(const auto label, store.snapshots().FindLabel(name));
    if (label && !label->branch) {
      return kRefused("\"%s\" is a tag, not a branch", name);
    }
    RETURN_IF_ERROR(TagSnapshot(store, found.number, name, force));
    store.snapshots().PutLabel({name, found.number, /*branch=*/true});
    return found.number;
  };
  return Write<int64_t>(Access::kWrite, make);
}

absl::StatusOr<int64_t> Service::DeleteFolderBranch(const std::string& name) {
  const auto remove = [&](Store& store) -> absl::StatusOr<int64_t> {
    ASSIGN_OR_RETURN(const auto label, store.snapshots().FindLabel(name));
    if (!label || !label->branch) {
      return kNotFound("the folder has no branch \"%s\"", name);
    }
    ASSIGN_OR_RETURN(const auto pairs, store.catalog().ListTracked());
    for (const Tracked& pair : pairs) {
      if (pair.against.ends_with("@" + name)) return StillTracked(pair);
    }
    store.snapshots().DeleteLabel(name);
    ASSIGN_OR_RETURN(const auto documents, store.catalog().ListDocuments());
    for (const Document& document : documents) {
      RETURN_IF_ERROR(DeleteIfAsInSnapshot(store, document, *label));
    }
    return label->version;
  };
  return Write<int64_t>(Access::kWrite, remove);
}

absl::StatusOr<std::vector<std::pair<Label, Stamp>>>
Service::ListFolderLabels() {
  ASSIGN_OR_RETURN(Store * store, OpenStore());
  ASSIGN_OR_RETURN(const auto labels, store->snapshots().ListLabels());
  std::vector<std::pair<Label, Stamp>> list;
  for (const Label& label : labels) {
    ASSIGN_OR_RETURN(const Snapshot snapshot,
                     store->snapshots().Get(label.version));
    list.emplace_back(label, snapshot.stamp);
  }
  return list;
}

}  // namespace stemma
