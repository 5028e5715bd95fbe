#include "cli/versions.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunImportTrace(Context& context) {
  const Arguments& arguments = context.arguments();
  if (!arguments.Has("--doc")) {
    return kInvalid("a trace needs a document name from --doc");
  }
  const std::string file = arguments.Get("FILE");
  ASSIGN_OR_RETURN(std::string bytes, context.ReadInput(file, kMaxScriptBytes));
  ASSIGN_OR_RETURN(const auto source, OpenTraceSource(std::move(bytes), file));
  return RunImport(context, *source, arguments.Get("--doc"));
}

}  // namespace

Command ImportTraceCommand() {
  return {"import trace",
          "Import an editing trace, one version for each transaction",
          "import trace keystrokes.json.gz --doc post",
          {{"FILE",
            "The trace as JSON, plain or gzipped, or - for standard input"}},
          OptionSpecs{{"--doc", "NAME", "The document (required)"}} +
              ImportingOptions(),
          RunImportTrace};
}

}  // namespace stemma
