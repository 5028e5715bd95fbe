#include "cli/comparing.h"
#include "cli/folders.h"
#include "cli/operands.h"
#include "cli/render/hit_line.h"
#include "cli/tables.h"
#include "cli/versions.h"

namespace stemma {
namespace {

using Listing = SearchRequest::Listing;

absl::StatusOr<SearchRequest> ReadSearchRequest(Context& context) {
  const Arguments& arguments = context.arguments();
  const std::optional<std::string> source = arguments.Find("--pattern-from");
  if (!arguments.Has("PATTERN") ||
      arguments.Has("TARGET") == source.has_value()) {
    return kInvalid(
        "give PATTERN and TARGET, or --pattern-from OPERAND and TARGET");
  }
  if (arguments.Has("--count") && arguments.Has("--starts")) {
    return kInvalid("give either --count or --starts");
  }
  const std::string order = arguments.Find("--sort").value_or("cost");
  if (order != "cost" && order != "position") {
    return kInvalid("--sort: \"%s\" is not cost or position", order);
  }
  SearchRequest request{
      source ? ReadOperand(context, *source)
             : Operand{arguments.Get("PATTERN"), Operand::Kind::kText},
      ReadOperand(context, arguments.Get(source ? "PATTERN" : "TARGET")),
      arguments.Has("--history"),
      order == "cost" ? Listing::kByCost : Listing::kByPosition};
  std::string& target = request.target.name;
  if (const auto snapshot = ReadSnapshotName(context, target)) {
    target = *snapshot;
  } else if (const auto part = ReadFolderName(context, target)) {
    target = ".";
    request.part = *part;
  }
  if (arguments.Has("--count")) request.listing = Listing::kCount;
  if (arguments.Has("--starts")) {
    request.listing =
        context.json() ? Listing::kStartsAndEnds : Listing::kStarts;
  }
  return request;
}

std::string HitJson(const HistoryHit& found, const Metric& metric,
                    const std::string* document) {
  JsonObject entry;
  if (document != nullptr) entry.String("document", *document);
  entry.Number("start", found.hit.start).Number("end", found.hit.end);
  AddValue(entry, metric, found.hit.distance);
  if (!found.versions.empty()) entry.Raw("versions", JsonPairs(found.versions));
  return entry.str();
}

// The text's name. In a history, that is "notes@1-3,7".
std::string PlaceOf(const HistoryHit& found, const Text& text) {
  std::string place = Printable(found.versions.empty() ? text.name : text.path);
  for (const auto& range : found.versions) {
    place += (&range == found.versions.data() ? "@" : ",") + FormatRange(range);
  }
  return place;
}

absl::StatusOr<Answer> RunSearch(Context& context) {
  ASSIGN_OR_RETURN(const SearchRequest request, ReadSearchRequest(context));
  ASSIGN_OR_RETURN(const CompareSettings settings, ReadSettings(context));
  const bool json = context.json();
  const std::optional<int64_t> columns = ReaderColumns(context);
  const bool in_folder = IsSnapshotName(request.target.name);
  Output entries;
  const auto print = [&](const HistoryHit& found,
                         const SearchedText& in) -> absl::Status {
    if (json) {
      return entries(
          (entries.captured().empty() ? "" : ",") +
          HitJson(found, settings.metric, in_folder ? &in.text.path : nullptr));
    }
    if (request.listing == Listing::kStarts) {
      return context.out()(
          (request.history || in_folder ? PlaceOf(found, in.text) + "\t" : "") +
          std::to_string(found.hit.start) + "\n");
    }
    std::string place = PlaceOf(found, in.text) + ":";
    std::optional<int64_t> room = columns;
    if (columns) {
      place = CutStart(place, *columns / 2);
      *room -= ColumnsOf(place);
    }
    ASSIGN_OR_RETURN(
        const std::string line,
        HitLine(in.grammar, in.text.content.root, in.unit, found.hit,
                settings.metric, context.colour(), room));
    return context.out()(place + line + "\n");
  };
  ASSIGN_OR_RETURN(const int64_t count,
                   context.service().Search(request, settings, print));
  if (request.listing == Listing::kCount) {
    PrintExplained(context, settings, std::to_string(count) + "\n",
                   JsonObject().Number("count", count));
  } else {
    PrintExplained(context, settings, "",
                   JsonObject().Raw("hits", "[" + entries.captured() + "]"));
  }
  return count > 0 ? Answer::kDone : Answer::kNo;
}

}  // namespace

Command SearchCommand() {
  return {
      "search",
      "Find where a passage occurs, give or take some edits",
      "search \"borrow two tools\" charter.md -k 4 --history",
      {{"PATTERN", "The text to look for, unless --pattern-from gives it",
        true},
       {"TARGET",
        "DOC@VERSION, a file, . for all documents, a folder, a snapshot, or - "
        "for "
        "standard input; with --history, a "
        "document",
        true}},
      OptionSpecs{
          {"-k,--max", "K",
           "The most that an occurrence may cost; the default is 0"},
          {"-i,--ignore-case", "", "The same as --ignore case"},
          {"--history", "", "Search every version, and list each passage once"},
          {"--starts", "", "Print every position where an occurrence starts"},
          {"--count", "", "Print the number of those positions"},
          {"--sort", "ORDER", "cost (the default), or position"},
          {"--pattern-from", "OPERAND",
           "Look for this version, fragment or file"},
          {"--encoding", "NAME",
           "The encoding of files that have no byte-order mark"}} +
          ComparingOptions(),
      RunSearch,
      Printing::kPaged};
}

}  // namespace stemma
