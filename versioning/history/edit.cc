#include "versioning/history/edit.h"

#include <map>

#include "core/base/status.h"
#include "versioning/history/editor.h"

namespace stemma {
namespace {

absl::Status AtLine(const absl::Status& status, const Operation& operation) {
  if (status.ok() || operation.line == 0) return status;
  return WithContext(status, absl::StrFormat("line %d", operation.line));
}

}  // namespace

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
  const size_t step = each ? 1 : operations.size();
  for (size_t first = 0; first < operations.size(); first += step) {
    Editor editor(&store.grammar(), lineage.tip().version.content,
                  first == 0 ? name : name + " as edited so far");
    for (const Operation& operation : operations.subspan(first, step)) {
      const Text* source =
          operation.source ? &sources[*operation.source] : nullptr;
      RETURN_IF_ERROR(AtLine(editor.Apply(operation, source), operation));
    }
    ASSIGN_OR_RETURN(Content content, editor.Finish());
    Making making = editor.one_way() ? Making::kOneWay : Making::kEdited;
    if (operations[first].whole_lines) making = Making::kWholeFile;
    RETURN_IF_ERROR(lineage.Append(std::move(content), stamp, making));
    RETURN_IF_ERROR(made());
  }
  return absl::OkStatus();
}

}  // namespace stemma
