#include "cli/report/page.h"

#include "absl/strings/str_replace.h"
#include "cli/json_text.h"
#include "cli/render/style.h"
#include "cli/report/assets.h"
#include "cli/report/diff_page.h"
#include "cli/terminal.h"
#include "core/base/lines.h"
#include "core/base/status.h"
#include "versioning/text/time.h"

namespace stemma {
namespace {

class LineTable {
 public:
  // The text as runs of consecutive line numbers: a first one and a count each.
  absl::StatusOr<std::string> Add(Grammar& grammar, const Content& content) {
    if (content.binary ||
        bytes_ + content.root.size.bytes > Overview::kMostTextBytes) {
      return "null";
    }
    ASSIGN_OR_RETURN(const std::string text, Extract(grammar, content.root));
    std::vector<std::pair<size_t, size_t>> runs;
    for (std::string_view rest = text; !rest.empty();) {
      const std::string_view taken = TakeLine(rest);
      const absl::string_view line(taken.data(), taken.size());
      const auto [entry, is_new] = numbers_.try_emplace(line, numbers_.size());
      if (is_new) {
        bytes_ += std::ssize(line);
        lines_.Add(JsonQuote(taken));
      }
      if (runs.empty() ||
          runs.back().first + runs.back().second != entry->second) {
        runs.emplace_back(entry->second, 0);
      }
      ++runs.back().second;
    }
    JsonArray array;
    for (const auto& [first, count] : runs) {
      array.Add(absl::StrFormat("%d,%d", first, count));
    }
    return array.str();
  }

  std::string Json() const { return lines_.str(); }

 private:
  absl::flat_hash_map<std::string, size_t> numbers_;
  JsonArray lines_;
  int64_t bytes_ = 0;
};

// [number, length] for each version, or for 2,000 evenly spaced ones.
std::string LengthsJson(const std::vector<Version>& versions) {
  const size_t stride = versions.size() / 2000 + 1;
  std::vector<std::pair<int64_t, int64_t>> lengths;
  for (size_t i = 0; i < versions.size(); ++i) {
    if (i % stride != 0 && i + 1 < versions.size()) continue;
    lengths.emplace_back(versions[i].number, versions[i].content.length());
  }
  return JsonPairs(lengths);
}

// [version, parent, whether it is a further one] where a version does not just
// follow the one before; the last 2,000 of them.
std::string LinksJson(const std::vector<Version>& versions) {
  constexpr size_t kMostLinks = 2000;
  JsonArray links;
  size_t count = 0;
  for (auto version = versions.rbegin();
       version != versions.rend() && count < kMostLinks; ++version) {
    for (const int64_t parent : version->Parents()) {
      const bool further = parent != version->parent;
      if (!further && parent == version->number - 1) continue;
      links.Add(JsonNumbers({version->number, parent, further ? 1 : 0}));
      ++count;
    }
  }
  return links.str();
}

JsonObject SampleJson(const Overview::Sample& sample) {
  const Stamp& stamp = sample.version.stamp;
  return JsonObject()
      .Number("version", sample.version.number)
      .Raw("parents", JsonNumbers(sample.version.Parents()))
      .String("time", FormatTime(stamp.unix_millis))
      .String("author", Printable(stamp.author))
      .String("message", Printable(FirstLine(stamp.message)))
      .Number("length", sample.version.content.length())
      .Raw("layers", JsonPairs(sample.layers))
      .Raw("distances", JsonPairs(sample.from_earlier));
}

// Short numbers take less room; see PackedDiff in report_diff.js.
std::string StepsJson(const Changes& boxes) {
  std::vector<int64_t> steps;
  Cell done;
  for (const Box& box : boxes) {
    steps.insert(steps.end(),
                 {box.begin.from - done.from, box.begin.to - done.to,
                  box.rows(), box.columns()});
    done = box.end;
  }
  return JsonNumbers(steps);
}

std::string DifferencesJson(const Overview& overview) {
  JsonArray differences;
  for (const auto& [from, to, words] : overview.differences) {
    JsonArray transfers;
    for (const Transfer& transfer : words.transfers) {
      transfers.Add(JsonObject()
                        .Raw("box", StepsJson({transfer.box}))
                        .Bool("moved", transfer.moved)
                        .Raw("edits", StepsJson(transfer.edits))
                        .str());
    }
    differences.Add(JsonObject()
                        .Raw("pair", JsonNumbers({from, to}))
                        .String("remark", RemarkOn(words))
                        .Raw("changes", StepsJson(words.changes))
                        .Raw("respaced", StepsJson(words.respaced))
                        .Raw("transfers", transfers.str())
                        .str());
  }
  return differences.str();
}

std::string AuthorsJson(const Overview& overview) {
  JsonObject authors;
  for (const auto& [version, author] : overview.authors) {
    authors.String(std::to_string(version), Printable(author));
  }
  return authors.str();
}

}  // namespace

absl::StatusOr<std::string> ReportPage(const Overview& overview) {
  const Document& document = overview.document;
  LineTable lines;
  JsonArray samples;
  for (const Overview::Sample& sample : overview.samples) {
    ASSIGN_OR_RETURN(const std::string runs,
                     lines.Add(*overview.grammar, sample.version.content));
    samples.Add(SampleJson(sample).Raw("runs", runs).str());
  }
  const std::string data = JsonObject()
                               .String("document", Printable(document.name))
                               .Number("versions", document.versions)
                               .Raw("lengths", LengthsJson(overview.versions))
                               .Raw("links", LinksJson(overview.versions))
                               .Raw("samples", samples.str())
                               .Raw("lines", lines.Json())
                               .Raw("diffs", DifferencesJson(overview))
                               .Raw("authors", AuthorsJson(overview))
                               .str();
  // With no "<" in it, the data cannot end its element.
  return absl::StrFormat(
      "%s%s<script type=\"application/json\" id=\"data\">%s</script>\n"
      "<script>\n%s</script>\n</body>\n</html>\n",
      PageHead("History of " + EscapeHtml(document.name)), ReportBody(),
      absl::StrReplaceAll(data, {{"<", "\\u003c"}}), ReportScript());
}

}  // namespace stemma
