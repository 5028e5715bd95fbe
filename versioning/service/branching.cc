// The requests that make and delete branches.
#include "versioning/service/service.h"

namespace stemma {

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
        if (tip.branch.empty() || tip.document.id != found.id) {
          return kNotFound("document \"%s\" has no branch \"%s\"", found.name,
                           name);
        }
        ASSIGN_OR_RETURN(const auto pairs, store.catalog().ListTracked());
        for (const Tracked& pair : pairs) {
          if (pair.against != found.name + "@" + tip.branch) continue;
          return WithHint(kRefused("\"%s\" is tracked against %s",
                                   pair.document, pair.against),
                          "`stemma untrack` ends that");
        }
        store.catalog().DeleteLabel(found, tip.branch);
        return tip;
      });
}

}  // namespace stemma
