#include "cli/merging.h"

namespace stemma {
namespace {

absl::StatusOr<MergeOptions> ReadMergeOptions(const Arguments& arguments) {
  constexpr int64_t kLongestMarker = 1000;
  std::vector<std::string> labels = arguments.All("--label");
  if (labels.size() > 3) return kInvalid("-L goes three times at most");
  const std::vector<std::string> files = {
      arguments.Get("OURS"), arguments.Get("BASE"), arguments.Get("THEIRS")};
  labels.insert(labels.end(), files.begin() + std::ssize(labels), files.end());
  MergeOptions options{.ours_label = Printable(labels[0]),
                       .base_label = Printable(labels[1]),
                       .theirs_label = Printable(labels[2])};
  ASSIGN_OR_RETURN(options.on_conflict, ReadOnConflict(arguments));
  ASSIGN_OR_RETURN(const auto size, arguments.Count("--marker-size"));
  options.marker_size = size.value_or(options.marker_size);
  if (options.marker_size < 1 || options.marker_size > kLongestMarker) {
    return kInvalid("--marker-size: %d is not from 1 to %d",
                    options.marker_size, kLongestMarker);
  }
  return options;
}

absl::StatusOr<Answer> RunMergeFile(Context& context) {
  const Arguments& arguments = context.arguments();
  FileMergeRequest request{.ours = arguments.Get("OURS"),
                           .base = arguments.Get("BASE"),
                           .theirs = arguments.Get("THEIRS"),
                           .encoding = arguments.Find("--encoding"),
                           .overwrite = !arguments.Has("--stdout")};
  if (request.overwrite && request.ours == "-") {
    return WithHint(kInvalid("the result cannot replace standard input"),
                    "-p prints it");
  }
  ASSIGN_OR_RETURN(request.options, ReadMergeOptions(arguments));
  ASSIGN_OR_RETURN(const MergedFile merged,
                   context.service().MergeFiles(request));
  if (!arguments.Has("--quiet")) {
    NoteMergedLines(context,
                    request.overwrite
                        ? arguments.Find("--name").value_or(request.ours)
                        : "the result",
                    merged.conflicts, merged.both_changed);
  }
  JsonObject result;
  result.Raw("conflicts", JsonPairs(merged.conflicts))
      .Raw("both_changed", JsonPairs(merged.both_changed));
  if (!request.overwrite && context.json()) {
    const std::string& name = merged.encoding.name;
    ASSIGN_OR_RETURN(const Decoded decoded,
                     Decode(merged.bytes,
                            name.empty() ? std::nullopt : std::optional(name)));
    result.String("text", decoded.text);
  }
  context.PrintLines(request.overwrite ? std::string_view() : merged.bytes,
                     result);
  return merged.conflicts.empty() ? Answer::kDone : Answer::kNo;
}

}  // namespace

Command MergeFileCommand() {
  return {"merge-file",
          "Merge two files that come from a third, by words",
          "merge-file mine.md original.md yours.md",
          {{"OURS", "Our file, which the result replaces"},
           {"BASE", "The file that both come from"},
           {"THEIRS", "Their file"}},
          OptionSpecs{
              {"-p,--stdout", "", "Print the result, and leave OURS as it is"},
              {"-L,--label", "LABEL",
               "A name in the markers: first for OURS, then BASE, then THEIRS",
               /*repeats=*/true},
              {"--marker-size", "COUNT",
               "The length of the markers; the default is 7"},
              {"--name", "NAME", "What the notes call the result"},
              {"-q,--quiet", "", "Print no notes on lines"},
              {"--encoding", "NAME",
               "The encoding of files that have no byte-order mark"}} +
              ConflictOptions(),
          RunMergeFile};
}

}  // namespace stemma
