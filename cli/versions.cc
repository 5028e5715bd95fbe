#include "cli/versions.h"

#include <cstdlib>

#include "core/base/status.h"
#include "versioning/time.h"

namespace stemma {
namespace {

std::string DefaultAuthor() {
  for (const char* variable : {"STEMMA_AUTHOR", "USER", "LOGNAME"}) {
    if (const char* value = std::getenv(variable); value != nullptr) {
      return value;
    }
  }
  return "";
}

std::string JsonStrings(const std::vector<std::string>& strings) {
  JsonArray array;
  for (const std::string& text : strings) array.Add(JsonQuote(text));
  return array.str();
}

}  // namespace

OptionSpecs NewVersionOptions() {
  return {{"-m,--message", "TEXT", "Why the version was made"},
          {"--author", "NAME", "Who made it; else $STEMMA_AUTHOR, else $USER"},
          {"--date", "TIME",
           "When, as 2024-05-01 or 2024-05-01T09:30:00Z; else now"},
          {"--branch", "NAME", "Make it on this branch, and leave the head"}};
}

absl::StatusOr<int64_t> ReadTime(std::string_view option,
                                 const std::string& text) {
  if (const std::optional<int64_t> time = ParseTime(text)) return *time;
  return kInvalid(
      "%s: \"%s\" is not a time such as 2024-05-01 or 2024-05-01T09:30:00Z",
      option, text);
}

absl::StatusOr<Stamp> ReadStamp(const Context& context) {
  const Arguments& arguments = context.arguments();
  Stamp stamp{NowMillis(), arguments.Find("--author").value_or(DefaultAuthor()),
              arguments.Get("--message")};
  if (const std::optional<std::string> date = arguments.Find("--date")) {
    ASSIGN_OR_RETURN(stamp.unix_millis, ReadTime("--date", *date));
  }
  return stamp;
}

std::optional<int64_t> SimilarityOf(const Version& version) {
  const Tally& tally = version.tally;
  const int64_t length = version.content.length();
  if (version.parent == 0 && tally == Tally{length, 0}) return std::nullopt;
  // Beside a binary parent, the tally counts bytes.
  return tally.Percent(std::max(length, tally.added));
}

LabelNames LabelsOf(const std::vector<Label>& labels, int64_t version) {
  LabelNames names;
  for (const Label& label : labels) {
    if (label.version == version) {
      (label.branch ? names.branches : names.tags).push_back(label.name);
    }
  }
  return names;
}

JsonObject VersionJson(const Version& version, const LabelNames& labels) {
  JsonObject object;
  object.Number("version", version.number)
      .Number("parent", version.parent == 0 ? std::nullopt
                                            : std::optional(version.parent))
      .String("time", FormatTime(version.stamp.unix_millis))
      .String("author", version.stamp.author)
      .String("message", version.stamp.message)
      .Number("length", version.content.length())
      .Number("added", version.tally.added)
      .Number("removed", version.tally.removed)
      .Number("similarity", SimilarityOf(version))
      .Raw("tags", JsonStrings(labels.tags))
      .Raw("branches", JsonStrings(labels.branches));
  return object;
}

absl::StatusOr<Answer> RunImport(
    Context& context,
    absl::FunctionRef<absl::StatusOr<Imported>(Store&, const Progress&)>
        import) {
  Imported imported;
  RETURN_IF_ERROR(
      context.Update(Access::kCreate, [&](Store& store) -> absl::Status {
        ASSIGN_OR_RETURN(imported, import(store, [&](double share) {
                           context.progress().Update(share);
                         }));
        return absl::OkStatus();
      }));
  if (!context.json()) {
    context.Note(absl::StrFormat("imported %d version%s", imported.versions,
                                 imported.versions == 1 ? "" : "s"));
  }
  context.Print(imported.last.Name(),
                JsonObject()
                    .String("document", imported.last.document.name)
                    .Number("imported", imported.versions));
  return Answer::kDone;
}

}  // namespace stemma
