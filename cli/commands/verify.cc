#include "cli/versions.h"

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
  for (const auto& range : damage.versions) {
    names += (names.empty() ? "" : ", ") + damage.document + "@" +
             FormatRange(range);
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

absl::StatusOr<Answer> RunVerify(Context& context) {
  const bool repair = context.arguments().Has("--repair");
  ASSIGN_OR_RETURN(const VerifyResult result, context.service().Verify(repair));
  std::string lines;
  JsonArray entries;
  for (const Damage& damage : result.damage) {
    lines += Printable(damage.problem + "\n  " + DescribeLoss(damage) + "\n");
    entries.Add(DamageJson(damage).str());
  }
  const bool repaired = repair && result.repairable();
  if (repaired) {
    lines += "the damaged records were discarded\n";
  } else if (result.repairable()) {
    lines += "`stemma verify --repair` discards the damaged records\n";
  }
  const bool sound = result.damage.empty() || repaired;
  if (sound) {
    absl::StrAppendFormat(&lines, "ok: %s, %s\n",
                          Counted(result.documents, "document"),
                          Counted(result.versions, "version"));
  }
  context.PrintLines(lines, JsonObject()
                                .Bool("ok", sound)
                                .Number("documents", result.documents)
                                .Number("versions", result.versions)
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
