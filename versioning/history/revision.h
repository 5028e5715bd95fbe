// Finding versions by the names that users give them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "versioning/history/store.h"
#include "versioning/text/text.h"

namespace stemma {

struct Revision {
  Document document;
  Version version;
  std::string branch;  // Set if it was named as the tip of one.
  std::optional<Range> fragment;

  std::string Name() const;  // "charter.md@3"
  Text AsText() const {
    return {Name(), document.name, version.content, fragment};
  }
};

// The document of that name; or else the one at that path from the store's
// current folder; or else one whose name differs only in Unicode form.
// Errors: NotFound, with a hint.
absl::StatusOr<Document> FindDocument(Store& store, std::string_view name);

// Resolves DOC or DOC@WHICH, with an optional [BEGIN:END]. WHICH is a number,
// "head", a tag, a branch or a date, with an optional ~STEPS. A tag or a branch
// may be the folder's, and .@WHICH:PATH is a file of a snapshot.
// Errors: NotFound, InvalidArgument. Cost: a read for each step back.
absl::StatusOr<Revision> Resolve(Store& store, std::string_view operand);

// As Resolve, but WHICH alone names a version of `document`.
absl::StatusOr<Revision> ResolveNear(Store& store, const Document& document,
                                     std::string_view operand);

// InvalidArgument if the revision has a fragment.
absl::Status CheckWhole(const Revision& revision);

// Takes a trailing [BEGIN:END] off `operand`. Errors: those of ParseRange.
absl::StatusOr<std::optional<Range>> TakeFragment(std::string_view& operand);

// InvalidArgument for a name that operands could not spell.
absl::Status CheckDocumentName(std::string_view name);
absl::Status CheckLabelName(std::string_view name);

}  // namespace stemma
