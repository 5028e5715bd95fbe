#include "cli/versions.h"

#include <cstdlib>
#include <ctime>

#include "versioning/text/time.h"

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

int LocalZoneMinutes() {
  const time_t now = time(nullptr);
  tm local{};
  localtime_r(&now, &local);
  return static_cast<int>(local.tm_gmtoff / 60);
}

// The offset that a valid time ends in, such as "+05:30"; else 0.
int ZoneMinutesIn(const std::string& time) {
  const size_t sign = time.find_first_of("+-", time.find(':'));
  if (sign == std::string::npos) return 0;
  std::string digits = time.substr(sign + 1);
  std::erase(digits, ':');
  digits.resize(4, '0');
  const int64_t number = ParseCount(digits).value_or(0);
  return static_cast<int>(number / 100 * 60 + number % 100) *
         (time[sign] == '-' ? -1 : 1);
}

}  // namespace

OptionSpec ExpectOption() {
  return {
      "--expect", "REV",
      "Fail unless the head, or the branch, is still REV; 0 for no document"};
}

OptionSpecs NewVersionOptions() {
  return {{"-m,--message", "TEXT", "Why the version was made"},
          {"--author", "NAME", "Who made it; else $STEMMA_AUTHOR, else $USER"},
          {"--date", "TIME",
           "When, as 2024-05-01 or 2024-05-01T09:30:00Z; else now"},
          {"--branch", "NAME", "Make it on this branch, and leave the head"},
          ExpectOption()};
}

absl::StatusOr<int64_t> ReadTime(std::string_view option,
                                 const std::string& text) {
  if (const std::optional<int64_t> time = ParseTime(text)) return *time;
  return kInvalid(
      "%s: \"%s\" is not a time such as 2024-05-01 or 2024-05-01T09:30:00Z",
      option, text);
}

absl::StatusOr<NewVersion> ReadNewVersion(const Arguments& arguments) {
  Stamp stamp{NowMillis(), arguments.Find("--author").value_or(DefaultAuthor()),
              arguments.Get("--message")};
  if (const std::optional<std::string> date = arguments.Find("--date")) {
    ASSIGN_OR_RETURN(stamp.unix_millis, ReadTime("--date", *date));
    stamp.zone_minutes = ZoneMinutesIn(*date);
  } else {
    stamp.zone_minutes = LocalZoneMinutes();
  }
  return NewVersion{stamp, arguments.Get("--branch"),
                    arguments.Find("--expect")};
}

std::optional<int64_t> SimilarityOf(const Version& version) {
  const DiffStat& diff_stat = version.diff_stat;
  const int64_t length = version.content.length();
  if (version.parent == 0 && diff_stat == DiffStat{length, 0}) {
    return std::nullopt;
  }
  // With a binary parent the counts are in bytes, so they can exceed `length`.
  return diff_stat.Percent(std::max(length, diff_stat.added));
}

std::string FormatRange(const std::pair<int64_t, int64_t>& range) {
  const auto [first, last] = range;
  return std::to_string(first) +
         (first == last ? "" : "-" + std::to_string(last));
}

JsonObject VersionJson(const VersionInfo& info) {
  const Version& version = info.version;
  JsonObject object;
  object.Number("version", version.number)
      .Number("parent", version.parent == 0 ? std::nullopt
                                            : std::optional(version.parent))
      .Raw("parents", JsonNumbers(version.Parents()))
      .String("time", FormatTime(version.stamp.unix_millis))
      .String("author", version.stamp.author)
      .String("message", version.stamp.message)
      .Number("length", version.content.length())
      .Number("added", version.diff_stat.added)
      .Number("removed", version.diff_stat.removed)
      .Number("similarity", SimilarityOf(version))
      .Raw("tags", JsonStrings(info.tags))
      .Raw("branches", JsonStrings(info.branches));
  return object;
}

OptionSpecs ImportingOptions() {
  return {{"--save-every", "SECONDS",
           "How much work an interruption may lose; the default is 2"},
          ExpectOption()};
}

absl::StatusOr<Answer> RunImport(Context& context, ImportSource& source,
                                 const std::string& document) {
  const Arguments& arguments = context.arguments();
  ASSIGN_OR_RETURN(const auto save_every, arguments.Seconds("--save-every"));
  ASSIGN_OR_RETURN(
      const Imported imported,
      context.service().Import(source, document, arguments.Find("--expect"),
                               save_every));
  if (!context.json()) {
    context.Note("imported " + Counted(imported.versions, "version"));
  }
  context.Print(imported.last.Name(),
                JsonObject()
                    .String("document", imported.last.document.name)
                    .Number("imported", imported.versions));
  return Answer::kDone;
}

}  // namespace stemma
