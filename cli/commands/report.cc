#include "cli/context.h"
#include "cli/report/page.h"
#include "versioning/service/working_files.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunReport(Context& context) {
  constexpr int64_t kUsualSamples = 32;
  constexpr int64_t kMostSamples = 200;
  const Arguments& arguments = context.arguments();
  const std::string file = arguments.Get("--output");
  if (file.empty()) {
    return kInvalid("give the page's file with -o, as in -o history.html");
  }
  ASSIGN_OR_RETURN(const std::optional<int64_t> samples,
                   arguments.Count("--samples"));
  if (samples && (*samples < 2 || *samples > kMostSamples)) {
    return kInvalid("--samples: %d is not from 2 to %d", *samples,
                    kMostSamples);
  }
  ASSIGN_OR_RETURN(const Overview overview,
                   context.service().Report(arguments.Get("DOC"),
                                            samples.value_or(kUsualSamples)));
  ASSIGN_OR_RETURN(const std::string page, ReportPage(overview));
  RETURN_IF_ERROR(WriteFile(file, [&](TextSink sink) { return sink(page); }));
  const Document& document = overview.document;
  const int64_t shown = std::ssize(overview.samples);
  if (shown < document.versions && !context.json()) {
    context.Note(absl::StrFormat(
        "the page shows %d of the %d versions; --samples changes that", shown,
        document.versions));
  }
  context.Print(Printable(file), JsonObject()
                                     .String("file", file)
                                     .Number("versions", document.versions)
                                     .Number("samples", shown));
  return Answer::kDone;
}

}  // namespace

Command ReportCommand() {
  return {
      "report",
      "Draw a document's history as one HTML page",
      "report charter.md -o history.html",
      {{"DOC", "The document"}},
      {{"-o,--output", "FILE", "The page to write"},
       {"--samples", "COUNT", "The most versions to show; the default is 32"}},
      RunReport};
}

}  // namespace stemma
