#include "cli/context.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunCat(Context& context) {
  const std::string revision = context.arguments().Get("REV");
  const auto out = std::ref(context.out());
  RETURN_IF_ERROR(context.arguments().Has("--text")
                      ? context.service().CatText(revision, out)
                      : context.service().Cat(revision, out));
  return Answer::kDone;
}

}  // namespace

Command CatCommand() {
  return {
      "cat",
      "Print a version's exact bytes",
      "cat charter.md@1",
      {{"REV", "The version, or a fragment such as DOC@3[100:200]"}},
      {{"--text", "",
        "Print its text as UTF-8, also that of a Word or OpenDocument file"}},
      RunCat,
      Printing::kRaw};
}

}  // namespace stemma
