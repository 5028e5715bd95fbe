#include "cli/context.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunCat(Context& context) {
  RETURN_IF_ERROR(context.service().Cat(context.arguments().Get("REV"),
                                        std::ref(context.out())));
  return Answer::kDone;
}

}  // namespace

Command CatCommand() {
  return {"cat",
          "Print a version's exact bytes",
          "cat charter.md@1",
          {{"REV", "The version, or a fragment such as DOC@3[100:200]"}},
          {},
          RunCat,
          Printing::kRaw};
}

}  // namespace stemma
