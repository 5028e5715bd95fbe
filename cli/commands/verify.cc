#include "versioning/upkeep/verify.h"

#include "cli/versions.h"
#include "core/base/status.h"

namespace stemma {
namespace {

// "a@1-3, a@7 cannot be read whole"
std::string DescribeLoss(const Damage& damage) {
  if (damage.disposable) return "no version is affected";
  if (damage.versions.empty()) {
    return damage.document.empty() ? "any version may be affected"
                                   : "the tags and branches of " +
                                         damage.document + " are affected";
  }
  std::string names;
  for (const auto& [first, last] : damage.versions) {
    absl::StrAppendFormat(&names, "%s%s@%d%s", names.empty() ? "" : ", ",
                          damage.document, first,
                          first == last ? "" : "-" + std::to_string(last));
  }
  return names + " cannot be read whole";
}

JsonObject DamageJson(const Damage& damage) {
  JsonObject object;
  object.String("problem", damage.problem)
      .Raw("document",
           damage.document.empty() ? "null" : JsonQuote(damage.document))
      .Raw("versions", JsonPairs(damage.versions))
      .Bool("repairable", damage.disposable);
  return object;
}

absl::StatusOr<Verdict> Examine(Context& context) {
  // A batch's open store would answer from what it read earlier.
  const absl::StatusOr<std::unique_ptr<Store>> store =
      Store::Read(context.Options());
  if (absl::IsDataLoss(store.status())) {
    return Verdict{.damage = {{std::string(store.status().message())}}};
  }
  RETURN_IF_ERROR(store.status());
  return Verify(**store, context.OnProgress());
}

absl::StatusOr<Answer> RunVerify(Context& context) {
  ASSIGN_OR_RETURN(const Verdict verdict, Examine(context));
  std::string lines;
  JsonArray entries;
  bool repairable = !verdict.damage.empty();
  for (const Damage& damage : verdict.damage) {
    lines += Printable(damage.problem + "\n  " + DescribeLoss(damage) + "\n");
    entries.Add(DamageJson(damage).str());
    repairable = repairable && damage.disposable;
  }
  const bool repaired = repairable && context.arguments().Has("--repair");
  if (repaired) {
    RETURN_IF_ERROR(context.CollectGarbage());
    lines += "the damaged records were discarded\n";
  } else if (repairable) {
    lines += "`stemma verify --repair` discards the damaged records\n";
  }
  const bool sound = verdict.damage.empty() || repaired;
  if (sound) {
    absl::StrAppendFormat(&lines, "ok: %s, %s\n",
                          Counted(verdict.documents, "document"),
                          Counted(verdict.versions, "version"));
  }
  context.PrintLines(lines, JsonObject()
                                .Bool("ok", sound)
                                .Number("documents", verdict.documents)
                                .Number("versions", verdict.versions)
                                .Raw("damage", entries.str())
                                .Bool("repaired", repaired));
  return sound ? Answer::kDone : Answer::kNo;
}

}  // namespace

Command VerifyCommand() {
  return {"verify",
          "Check the whole store, and name the versions that are damaged",
          "verify",
          {},
          {{"--repair", "",
            "Discard damaged alignments, if no version is damaged"}},
          RunVerify};
}

}  // namespace stemma
