#include "versioning/exchange/export_git.h"

#include "core/base/status.h"
#include "versioning/exchange/git_stream.h"

namespace stemma {

absl::StatusOr<int64_t> ExportGit(Store& store, const Document& document,
                                  TextSink sink, const Progress& progress,
                                  const Notify& notify) {
  GitStream stream(&store, sink);
  RETURN_IF_ERROR(stream.Begin());
  for (int64_t number = 1; number <= document.versions; ++number) {
    ASSIGN_OR_RETURN(const Version version,
                     store.catalog().GetVersion(document, number));
    if (version.dropped) continue;
    RETURN_IF_ERROR(stream.Commit(number, version.Parents(), version.stamp));
    RETURN_IF_ERROR(stream.PlaceVersion(document.name, {document, version}));
    ReportProgress(progress, number, document.versions);
  }
  ASSIGN_OR_RETURN(const std::vector<Label> labels,
                   store.catalog().ListLabels(document));
  RETURN_IF_ERROR(stream.End(document.head, labels));
  stream.TellNotes("version", notify);
  return stream.commits();
}

}  // namespace stemma
