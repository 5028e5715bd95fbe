#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "cli/comparing.h"
#include "cli/operands.h"
#include "cli/render/hit_line.h"
#include "core/base/status.h"
#include "core/base/utf8.h"
#include "versioning/compare/finder.h"
#include "versioning/compare/survey.h"
#include "versioning/history/revision.h"

namespace stemma {
namespace {

// One search, over one text or over each of some versions.
class SearchPrinter {
 public:
  SearchPrinter(Context& context, Comparator& comparator, const Text& pattern,
                int64_t max)
      : context_(context),
        comparator_(comparator),
        pattern_(pattern),
        finder_(&comparator, pattern, max,
                context.arguments().Has("--history") ? Pairs::kMany
                                                     : Pairs::kOne) {}

  void SetTarget(Text text) { texts_ = {std::move(text)}; }
  void SetHistory(const std::string& document, std::vector<Version> versions) {
    for (const Version& version : versions) {
      texts_.push_back({.name = document, .content = version.content});
    }
    versions_ = std::move(versions);
  }

  absl::StatusOr<Answer> PrintCount() {
    int64_t total = 0;
    for (const Text& text : texts_) {
      ASSIGN_OR_RETURN(const int64_t count, finder_.Count(text));
      if (__builtin_add_overflow(total, count, &total)) {
        return kTooLarge("the count is over %d", INT64_MAX);
      }
    }
    return Finish(std::to_string(total) + "\n",
                  JsonObject().Number("count", total), total > 0);
  }

  absl::StatusOr<Answer> PrintStarts() {
    bool found = false;
    for (size_t i = 0; i < texts_.size(); ++i) {
      const int64_t number = versions_.empty() ? 0 : versions_[i].number;
      const std::string prefix =
          number == 0
              ? ""
              : absl::StrFormat("%s@%d\t", Printable(texts_[i].name), number);
      RETURN_IF_ERROR(
          finder_.ForEach(texts_[i], context_.json(), [&](const Hit& hit) {
            found = true;
            if (!context_.json()) {
              return context_.out()(prefix + std::to_string(hit.start) + "\n");
            }
            return AddEntry(number == 0 ? HistoryHit{hit}
                                        : HistoryHit{hit, {{number, number}}});
          }));
    }
    return FinishList(found);
  }

  absl::StatusOr<Answer> PrintHits(bool best_first) {
    std::vector<HistoryHit> passages;
    if (versions_.empty()) {
      ASSIGN_OR_RETURN(const std::vector<Hit> hits, finder_.Hits(texts_[0]));
      for (const Hit& hit : hits) passages.push_back({hit});
    } else {
      ASSIGN_OR_RETURN(passages,
                       finder_.History(versions_, context_.OnProgress()));
    }
    if (best_first) {
      std::stable_sort(passages.begin(), passages.end(),
                       [](const auto& a, const auto& b) {
                         return a.hit.distance < b.hit.distance;
                       });
    }
    for (const HistoryHit& passage : passages) {
      RETURN_IF_ERROR(context_.json() ? AddEntry(passage) : PrintLine(passage));
    }
    return FinishList(!passages.empty());
  }

 private:
  absl::Status AddEntry(const HistoryHit& passage) {
    JsonObject entry;
    entry.Number("start", passage.hit.start).Number("end", passage.hit.end);
    AddValue(entry, comparator_.metric(), passage.hit.distance);
    if (!passage.versions.empty()) {
      entry.Raw("versions", JsonPairs(passage.versions));
    }
    return entries_((entries_.captured().empty() ? "" : ",") + entry.str());
  }

  absl::Status PrintLine(const HistoryHit& passage) {
    const Text* text = texts_.data();
    std::string name = text->name;
    if (!passage.versions.empty()) {
      text += std::partition_point(versions_.begin(), versions_.end(),
                                   [&](const Version& version) {
                                     return version.number <
                                            passage.versions.back().second;
                                   }) -
              versions_.begin();
      name += "@" + absl::StrJoin(passage.versions, ",",
                                  [](std::string* out, const auto& range) {
                                    absl::StrAppend(out, range.first);
                                    if (range.second > range.first) {
                                      absl::StrAppend(out, "-", range.second);
                                    }
                                  });
    }
    ASSIGN_OR_RETURN(const std::string line,
                     HitLine(comparator_.store().grammar(), text->content.root,
                             comparator_.UnitOf(pattern_, *text), passage.hit,
                             comparator_.metric(), context_.colour()));
    return context_.out()(Printable(name) + ":" + line + "\n");
  }

  Answer FinishList(bool found) {
    return Finish("", JsonObject().Raw("hits", "[" + entries_.captured() + "]"),
                  found);
  }
  Answer Finish(const std::string& lines, JsonObject result, bool found) {
    Explain(context_, comparator_, result);
    context_.PrintLines(lines, result);
    return found ? Answer::kDone : Answer::kNo;
  }

  Context& context_;
  Comparator& comparator_;
  const Text& pattern_;
  Finder finder_;
  std::vector<Text> texts_;
  std::vector<Version> versions_;  // Of the texts, with --history.
  Output entries_;
};

absl::Status SetHistory(Store& store, const std::string& operand,
                        SearchPrinter& printer) {
  ASSIGN_OR_RETURN(const Revision tip, Resolve(store, operand));
  RETURN_IF_ERROR(CheckWhole(tip));
  ASSIGN_OR_RETURN(std::vector<Version> versions,
                   AllVersions(store, tip.document));
  if (operand != tip.document.name) {
    std::vector<Version> ancestors;
    for (int64_t number = tip.version.number; number != 0;
         number = ancestors.back().parent) {
      ancestors.push_back(versions[number - 1]);
    }
    versions.assign(ancestors.rbegin(), ancestors.rend());
  }
  printer.SetHistory(tip.document.name, std::move(versions));
  return absl::OkStatus();
}

absl::Status CheckSearchArguments(const Arguments& arguments) {
  if (!arguments.Has("PATTERN") ||
      arguments.Has("TARGET") == arguments.Has("--pattern-from")) {
    return kInvalid(
        "give PATTERN and TARGET, or --pattern-from OPERAND and TARGET");
  }
  if (arguments.Has("--count") && arguments.Has("--starts")) {
    return kInvalid("give either --count or --starts");
  }
  const std::string order = arguments.Find("--sort").value_or("cost");
  if (order == "cost" || order == "position") return absl::OkStatus();
  return kInvalid("--sort: \"%s\" is not cost or position", order);
}

absl::StatusOr<Answer> RunSearch(Context& context) {
  const Arguments& arguments = context.arguments();
  RETURN_IF_ERROR(CheckSearchArguments(arguments));
  const std::optional<std::string> source = arguments.Find("--pattern-from");
  const std::string target = arguments.Get(source ? "PATTERN" : "TARGET");
  const bool history = arguments.Has("--history");
  ASSIGN_OR_RETURN(const std::optional<Decimal> max, ReadMax(context));
  ASSIGN_OR_RETURN(Store * store,
                   context.ReadStoreIf(history || !NamesFile(target) ||
                                       (source && !NamesFile(*source))));
  Text pattern;
  if (source) {
    ASSIGN_OR_RETURN(pattern, LoadText(context, *store, *source));
  } else {
    const std::string typed = arguments.Get("PATTERN");
    pattern =
        SpellText(store->grammar(), "the pattern", {typed, !IsText(typed)});
  }
  ASSIGN_OR_RETURN(Comparator comparator,
                   MakeComparator(context, *store, Pairs::kOne));
  SearchPrinter printer(context, comparator, pattern,
                        LimitOf(max.value_or(Decimal()), comparator));
  if (history) {
    RETURN_IF_ERROR(SetHistory(*store, target, printer));
  } else {
    ASSIGN_OR_RETURN(Text text, LoadText(context, *store, target));
    if (text.content.binary && !pattern.content.binary) {
      context.Note(text.name + " is not UTF-8 text, so bytes are searched");
    }
    printer.SetTarget(std::move(text));
  }
  if (arguments.Has("--count")) return printer.PrintCount();
  if (arguments.Has("--starts")) return printer.PrintStarts();
  return printer.PrintHits(arguments.Get("--sort") != "position");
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
        "DOC@VERSION, a file, or - for standard input; with --history, a "
        "document",
        true}},
      OptionSpecs{
          {"-k,--max", "K",
           "The most that an occurrence may cost; the default is 0"},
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
