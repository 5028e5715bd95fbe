#include "absl/strings/str_replace.h"
#include "cli/context.h"
#include "cli/render/style.h"
#include "core/base/lines.h"
#include "core/base/utf8.h"
#include "versioning/text/forms.h"
#include "versioning/text/time.h"

namespace stemma {
namespace {

// A text and who wrote it.
class BlamePrinter {
 public:
  BlamePrinter(Context& context, const BlamedText& blamed)
      : context_(context),
        revision_(blamed.revision),
        text_(blamed.text),
        spans_(blamed.spans) {}

  absl::Status PrintLines(int64_t number) {
    constexpr int64_t kMostAuthor = 20;
    absl::flat_hash_map<const Origin*, std::pair<std::string, std::string>>
        labels;
    int64_t name_width = 0;
    int64_t author_width = 0;
    for (const BlameSpan& span : spans_) {
      const auto [entry, is_new] = labels.try_emplace(span.origin);
      if (!is_new) continue;
      const std::string& author = span.origin->version.stamp.author;
      entry->second = {NameOf(*span.origin), Printable(FirstLine(author))};
      name_width = std::max(name_width, CountChars(entry->second.first));
      author_width =
          std::max(author_width,
                   std::min(kMostAuthor, CountChars(entry->second.second)));
    }
    for (auto& [origin, label] : labels) {
      auto& [name, author] = label;
      name.append(name_width - CountChars(name), ' ');
      author.append(std::max<int64_t>(0, author_width - CountChars(author)),
                    ' ');
      name = absl::StrFormat(
          "%s  %s  %s", Styled(name, Style::kName, context_.colour()),
          origin->dropped()
              ? std::string(10, ' ')
              : FormatTime(origin->version.stamp.unix_millis).substr(0, 10),
          author);
    }
    const auto digits =
        static_cast<int>(std::to_string(number + CountNewlines(text_)).size());
    for (size_t begin = 0, end = 0; begin < text_.size();
         begin = end + 1, ++number) {
      end = std::min(text_.find('\n', begin), text_.size());
      const size_t shown =
          end - begin - (end > begin && text_[end - 1] == '\r' ? 1 : 0);
      RETURN_IF_ERROR(context_.out()(absl::StrFormat(
          "%s  %*d| %s\n",
          labels[Newest(begin, std::min(end + 1, text_.size()))].first, digits,
          number, Printable(std::string_view(text_).substr(begin, shown)))));
    }
    return absl::OkStatus();
  }

  // Names the version wherever it changes from one of `parts` to the next.
  absl::Status PrintMarked(const std::vector<ByteRange>& parts) {
    const Origin* current = nullptr;
    for (const auto& [begin, end] : parts) {
      const std::string part = text_.substr(begin, end - begin);
      const Origin* origin = Newest(begin, end);
      if (origin != current && (current == nullptr || !IsBlank(begin, end))) {
        context_.out().Write(Styled("[" + NameOf(*origin) + "]", Style::kName,
                                    context_.colour()));
        current = origin;
      }
      RETURN_IF_ERROR(context_.out()(
          Printable(absl::StrReplaceAll(part, {{"\r\n", "\n"}}))));
    }
    return context_.out()(text_.empty() || text_.back() == '\n' ? "" : "\n");
  }

  absl::Status PrintWords() {
    RETURN_IF_ERROR(CheckReadable(revision_.AsText(), {Reading::Token::kWord}));
    ASSIGN_OR_RETURN(const auto tokenizer,
                     Tokenizer::Make({Reading::Token::kWord},
                                     revision_.version.content.unit()));
    std::vector<ByteRange> words;
    RETURN_IF_ERROR(tokenizer->Letters(text_, &words).status());
    return PrintMarked(words);
  }

  absl::Status PrintCharacters() {
    std::vector<ByteRange> parts;
    for (const BlameSpan& span : spans_) {
      parts.push_back({span.begin, span.end});
    }
    return PrintMarked(parts);
  }

 private:
  std::string NameOf(const Origin& origin) const {
    if (origin.dropped()) return "(dropped)";
    return Printable(absl::StrFormat(
        "%s@%d",
        origin.document.id == revision_.document.id ? "" : origin.document.name,
        origin.version.number));
  }

  bool IsBlank(int64_t begin, int64_t end) const {
    return IsWhiteSpace(std::string_view(text_).substr(begin, end - begin));
  }

  // How strongly some bytes claim their line: text first, then the LF, which is
  // all that a blank line is, and last other white space.
  int Claim(int64_t begin, int64_t end) const {
    if (!IsBlank(begin, end)) return 2;
    return text_[end - 1] == '\n' ? 1 : 0;
  }

  // The last to write in some bytes, among those with the strongest claim, so
  // that rewrapping and new line ends claim nothing. Calls must ascend.
  const Origin* Newest(size_t first, size_t last) {
    const auto begin = static_cast<int64_t>(first);
    const auto end = static_cast<int64_t>(last);
    while (spans_[next_].end <= begin) ++next_;
    std::pair<int, uint64_t> best;
    const Origin* newest = spans_[next_].origin;
    for (size_t i = next_; i < spans_.size() && spans_[i].begin < end; ++i) {
      const std::pair rank(
          Claim(std::max(begin, spans_[i].begin), std::min(end, spans_[i].end)),
          spans_[i].origin->order);
      if (rank <= best) continue;
      best = rank;
      newest = spans_[i].origin;
    }
    return newest;
  }

  Context& context_;
  const Revision& revision_;
  const std::string& text_;
  const std::vector<BlameSpan>& spans_;
  size_t next_ = 0;
};

JsonObject SpansJson(const std::vector<BlameSpan>& spans) {
  JsonArray entries;
  for (const auto& [start, end, origin] : spans) {
    if (end == start) continue;
    entries.Add(JsonObject()
                    .Number("start", start)
                    .Number("end", end)
                    .Number("version", origin->version.number)
                    .Raw("document", origin->dropped()
                                         ? "null"
                                         : JsonQuote(origin->document.name))
                    .str());
  }
  return JsonObject().Raw("spans", entries.str());
}

absl::StatusOr<Answer> RunBlame(Context& context) {
  const std::string by = context.arguments().Find("--by").value_or("line");
  if (by != "line" && by != "word" && by != "char") {
    return kInvalid("--by: \"%s\" is not line, word or char", by);
  }
  ASSIGN_OR_RETURN(const BlamedText blamed,
                   context.service().Blame(context.arguments().Get("REV"),
                                           /*with_text=*/!context.json()));
  BlamePrinter printer(context, blamed);
  if (context.json()) {
    context.PrintLines("", SpansJson(blamed.spans));
  } else if (by == "line") {
    RETURN_IF_ERROR(printer.PrintLines(blamed.first_line + 1));
  } else {
    RETURN_IF_ERROR(by == "word" ? printer.PrintWords()
                                 : printer.PrintCharacters());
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
      {{"--by", "UNIT", "line (the default), word or char"}},
      RunBlame,
      Printing::kPaged};
}

}  // namespace stemma
