#include "versioning/history/edit.h"

#include <map>

#include "core/base/status.h"
#include "versioning/history/editor.h"

namespace stemma {

absl::Status AtLine(const absl::Status& status, const Operation& operation) {
  if (status.ok() || operation.line == 0) return status;
  return WithContext(status, absl::StrFormat("line %d", operation.line));
}

absl::Status Edit(Store& store, Lineage& lineage,
                  absl::Span<const Operation> operations, const Stamp& stamp,
                  bool each, absl::FunctionRef<absl::Status()> made) {
  std::map<std::string, Text> sources;
  for (const Operation& operation : operations) {
    if (!operation.source || sources.contains(*operation.source)) continue;
    const absl::StatusOr<Revision> source = Resolve(store, *operation.source);
    RETURN_IF_ERROR(AtLine(source.status(), operation));
    sources[*operation.source] = source->AsText();
  }
  const std::string name = lineage.tip().Name();
  for (size_t next = 0; next < operations.size();) {
    Editor editor(&store.grammar(), lineage.tip().version.content,
                  next == 0 ? name : name + " as edited so far");
    bool edited = false;
    while (next < operations.size() && !(each && edited)) {
      const Operation& operation = operations[next++];
      const Text* source =
          operation.source ? &sources[*operation.source] : nullptr;
      RETURN_IF_ERROR(AtLine(editor.Apply(operation, source), operation));
      edited = edited || operation.kind != Operation::Kind::kExpect;
    }
    if (!edited) break;
    ASSIGN_OR_RETURN(Content content, editor.Finish());
    RETURN_IF_ERROR(lineage.Append(
        std::move(content), stamp,
        editor.one_way() ? MadeBy::kOneWayEdits : MadeBy::kAnyEdits));
    RETURN_IF_ERROR(made());
  }
  return absl::OkStatus();
}

}  // namespace stemma
