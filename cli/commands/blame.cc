#include "absl/strings/str_replace.h"
#include "cli/context.h"
#include "cli/render/columns.h"
#include "cli/render/style.h"
#include "cli/tables.h"
#include "core/base/lines.h"
#include "core/base/utf8.h"
#include "versioning/text/time.h"

namespace stemma {
namespace {

// A text and who wrote it.
class BlamePrinter {
 public:
  BlamePrinter(Context& context, const BlamedText& blamed)
      : context_(context), blamed_(blamed), columns_(ReaderColumns(context)) {}

  absl::Status PrintLines() {
    const auto labels = LineLabels();
    int64_t number = blamed_.first_line;
    const auto digits = static_cast<int>(
        std::to_string(number + 1 + CountNewlines(blamed_.text)).size());
    for (const BlameSpan& part : blamed_.parts) {
      std::string_view line = TextOf(part);
      if (line.ends_with('\n')) line.remove_suffix(1);
      if (line.ends_with('\r')) line.remove_suffix(1);
      const std::string margin = absl::StrFormat(
          "%s  %*d| ", labels.at(part.origin), digits, ++number);
      RETURN_IF_ERROR(
          context_.out()(margin + Beside(margin, Printable(line)) + "\n"));
    }
    return absl::OkStatus();
  }

  // Names the version wherever it changes from one part to the next.
  absl::Status PrintMarked() {
    const Origin* current = nullptr;
    for (const BlameSpan& part : blamed_.parts) {
      const std::string text(TextOf(part));
      if (part.origin != current &&
          (current == nullptr || !IsWhiteSpace(text))) {
        current = part.origin;
        context_.out().Write(Styled("[" + NameOf(*current) + "]", Style::kName,
                                    context_.colour()));
      }
      RETURN_IF_ERROR(context_.out()(
          Printable(absl::StrReplaceAll(text, {{"\r\n", "\n"}}))));
    }
    return context_.out()(
        blamed_.text.empty() || blamed_.text.back() == '\n' ? "" : "\n");
  }

 private:
  std::string_view TextOf(const BlameSpan& part) const {
    return std::string_view(blamed_.text)
        .substr(part.begin, part.end - part.begin);
  }

  std::string NameOf(const Origin& origin) const {
    if (origin.dropped()) return "(dropped)";
    const bool own = origin.document.id == blamed_.revision.document.id;
    return Printable(absl::StrFormat("%s@%d", own ? "" : origin.document.name,
                                     origin.version.number));
  }

  // On a terminal, a long line goes on below itself, and not in the margin.
  std::string Beside(const std::string& margin, std::string line) const {
    constexpr int64_t kLeastTextColumns = 20;
    if (!columns_) return line;
    const int64_t indent = ColumnsOf(margin);
    return absl::StrReplaceAll(
        Wrapped(line, std::max(kLeastTextColumns, *columns_ - indent), 0),
        {{"\n", "\n" + std::string(indent - 2, ' ') + "| "}});
  }

  // The version and the author. A terminal has no room for long names, or for
  // an address.
  std::pair<std::string, std::string> NamesOf(const Origin& origin) const {
    constexpr int64_t kMostColumns = 14;
    std::string_view author = FirstLine(origin.version.stamp.author);
    if (!columns_) return {NameOf(origin), Printable(author)};
    if (author.ends_with('>')) author = author.substr(0, author.rfind(" <"));
    return {CutStart(NameOf(origin), kMostColumns),
            CutEnd(Printable(author), kMostColumns)};
  }

  // The version, the day and the author of each origin, in columns.
  absl::flat_hash_map<const Origin*, std::string> LineLabels() const {
    constexpr int64_t kMostAuthor = 20;
    absl::flat_hash_map<const Origin*, std::string> labels;
    const auto width_of = columns_ ? ColumnsOf : CountChars;
    int64_t name_width = 0;
    int64_t author_width = 0;
    for (const BlameSpan& part : blamed_.parts) {
      if (!labels.try_emplace(part.origin).second) continue;
      const auto [name, author] = NamesOf(*part.origin);
      name_width = std::max(name_width, width_of(name));
      author_width = std::max(author_width, width_of(author));
    }
    const auto padded = [&](const std::string& text, int64_t width) {
      return text +
             std::string(std::max<int64_t>(0, width - width_of(text)), ' ');
    };
    for (auto& [origin, label] : labels) {
      const auto [name, author] = NamesOf(*origin);
      label = absl::StrFormat(
          "%s  %s  %s",
          Styled(padded(name, name_width), Style::kName, context_.colour()),
          origin->dropped()
              ? std::string(10, ' ')
              : FormatTime(origin->version.stamp.unix_millis).substr(0, 10),
          padded(author, std::min(kMostAuthor, author_width)));
    }
    return labels;
  }

  Context& context_;
  const BlamedText& blamed_;
  const std::optional<int64_t> columns_;  // Those of the terminal.
};

JsonObject SpansJson(const std::vector<BlameSpan>& spans) {
  JsonArray entries;
  for (const auto& [start, end, origin] : spans) {
    if (end == start) continue;
    const auto if_known = [known =
                               !origin->dropped()](const std::string& text) {
      return known ? JsonQuote(text) : "null";
    };
    entries.Add(JsonObject()
                    .Number("start", start)
                    .Number("end", end)
                    .Number("version", origin->version.number)
                    .Raw("document", if_known(origin->document.name))
                    .Raw("author", if_known(origin->version.stamp.author))
                    .str());
  }
  return JsonObject().Raw("spans", entries.str());
}

absl::StatusOr<BlameOptions> ReadBlameOptions(const Arguments& arguments) {
  using By = BlameOptions::By;
  BlameOptions options;
  const std::string by = arguments.Find("--by").value_or("line");
  if (by == "line") {
    options.by = By::kLine;
  } else if (by == "word") {
    options.by = By::kWord;
  } else if (by == "char") {
    options.by = By::kCharacter;
  } else {
    return kInvalid("--by: \"%s\" is not line, word or char", by);
  }
  if (arguments.Has("--json")) options.by = By::kPosition;
  if (const std::optional<std::string> lines = arguments.Find("--lines")) {
    ASSIGN_OR_RETURN(options.lines, WithContext(ParseLineRange(*lines), "-L"));
  }
  return options;
}

absl::StatusOr<Answer> RunBlame(Context& context) {
  ASSIGN_OR_RETURN(const BlameOptions options,
                   ReadBlameOptions(context.arguments()));
  ASSIGN_OR_RETURN(
      const BlamedText blamed,
      context.service().Blame(context.arguments().Get("REV"), options));
  BlamePrinter printer(context, blamed);
  if (context.json()) {
    context.PrintLines("", SpansJson(blamed.parts));
  } else {
    RETURN_IF_ERROR(options.by == BlameOptions::By::kLine
                        ? printer.PrintLines()
                        : printer.PrintMarked());
  }
  return Answer::kDone;
}

}  // namespace

Command BlameCommand() {
  return {
      "blame",
      "Show which version wrote each part of a text",
      "blame charter.md --by word",
      {{"REV", "The version, or a fragment of one; a bare DOC is its head"}},
      {{"--by", "UNIT", "line (the default), word or char"},
       {"-L,--lines", "FIRST,LAST", "Only these lines, as 10,20 or 10,+5"}},
      RunBlame,
      Printing::kPaged};
}

}  // namespace stemma
