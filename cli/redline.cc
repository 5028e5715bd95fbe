#include "cli/redline.h"

#include "cli/comparing.h"
#include "cli/versions.h"
#include "versioning/office/limits.h"
#include "versioning/office/redline.h"
#include "versioning/service/working_files.h"

namespace stemma {
namespace {

// Those of the second side if it is a version, and else the user and the time.
absl::StatusOr<Stamp> ReadRedlineStamp(Context& context,
                                       const OperandPair& operands) {
  const Arguments& arguments = context.arguments();
  ASSIGN_OR_RETURN(const NewVersion given, ReadNewVersion(arguments));
  Stamp stamp = given.stamp;
  if (operands.to && operands.to->stored()) {
    // The comparison reports any error.
    const auto found = context.service().Find(operands.to->name);
    if (found.ok()) stamp = found->version.stamp;
  }
  if (arguments.Has("--date")) stamp.unix_millis = given.stamp.unix_millis;
  stamp.author = arguments.Find("--author")
                     .value_or(stamp.author.substr(0, stamp.author.find(" <")));
  if (stamp.author.empty()) stamp.author = "Unknown";
  return stamp;
}

// A redline has no formatting, so it must not take the place of a document.
absl::Status CheckNotCompared(const Context& context, const std::string& file,
                              const TextDiff& diff) {
  for (const Text* side : {&diff.from, &diff.to}) {
    std::error_code error;
    if (std::filesystem::equivalent(file, side->name, error) ||
        std::filesystem::equivalent(
            file, context.client().working_folder / side->path, error)) {
      return WithHint(kInvalid("%s is being compared", file),
                      "give the redline another name");
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<std::string> RedlineBytes(const TextDiff& diff,
                                         const Stamp& stamp) {
  const int64_t most = OfficeLimits().text_bytes;
  if (diff.binary()) {
    return kInvalid("--format docx needs text, and %s is binary",
                    (diff.from.content.binary ? diff.from : diff.to).name);
  }
  if (std::max(diff.sides.from.size.bytes, diff.sides.to.size.bytes) > most) {
    return kTooLarge("--format docx takes texts of up to %d bytes", most);
  }
  ASSIGN_OR_RETURN(const std::string from,
                   Extract(*diff.grammar, diff.sides.from));
  ASSIGN_OR_RETURN(const std::string to, Extract(*diff.grammar, diff.sides.to));
  return WriteRedline({{diff.from.name, from, diff.from.extracted},
                       {diff.to.name, to, diff.to.extracted},
                       stamp.author,
                       stamp.unix_millis},
                      diff.words);
}

}  // namespace

OptionSpecs RedlineOptions() {
  return {{"-o,--output", "FILE", "For --format docx, the file to write"},
          {"--author", "NAME",
           "For --format docx, who made the changes; else B's author, or you"},
          {"--date", "TIME", "For --format docx, when; else B's time, or now"}};
}

absl::Status CheckRedlineOptions(const Arguments& arguments) {
  for (const char* option : {"--output", "--author", "--date"}) {
    if (arguments.Has(option) && arguments.Get("--format") != "docx") {
      return kInvalid("%s goes with --format docx", option);
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<Answer> RunRedline(Context& context, const OperandPair& operands,
                                  const CompareSettings& settings) {
  std::string file = context.arguments().Get("--output");
  if (file == "-") file.clear();
  if (file.empty() && (context.json() || context.on_terminal())) {
    return kInvalid("give the Word file with -o, as in -o redline.docx");
  }
  ASSIGN_OR_RETURN(const Stamp stamp, ReadRedlineStamp(context, operands));
  ASSIGN_OR_RETURN(
      const TextDiff diff,
      context.service().Diff(operands, settings, DiffDetail::kWords));
  if (diff.over_max) return PrintDistance(context, settings, std::nullopt);
  RETURN_IF_ERROR(CheckNotCompared(context, file, diff));
  ASSIGN_OR_RETURN(const std::string bytes, RedlineBytes(diff, stamp));
  if (file.empty()) {
    RETURN_IF_ERROR(context.out()(bytes));
  } else {
    RETURN_IF_ERROR(
        WriteFile(file, [&](TextSink sink) { return sink(bytes); }));
    PrintExplained(context, settings, Printable(file) + "\n",
                   JsonObject().String("file", file));
  }
  context.Note(
      "the redline carries the text and its paragraphs, and not their "
      "formatting");
  return context.arguments().Has("--exit-code") && !diff.words.changes.empty()
             ? Answer::kNo
             : Answer::kDone;
}

}  // namespace stemma
