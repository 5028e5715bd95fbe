#include "versioning/text/forms.h"

#include <algorithm>
#include <array>

#include "absl/strings/str_join.h"
#include "core/base/status.h"
#include "core/base/utf8.h"

namespace stemma {
namespace {

constexpr int64_t kSampleBytes = 4096;

absl::StatusOr<std::string> SampleFrom(Grammar& grammar, const Symbol& root,
                                       int64_t begin) {
  ASSIGN_OR_RETURN(const std::string bytes,
                   Extract(grammar, root, begin,
                           std::min(root.size.bytes, begin + kSampleBytes)));
  return std::string(WholeCharacters(bytes));
}

// "CRLF", or "LF and CRLF"; empty if there is no line end.
absl::StatusOr<std::string> LineEnds(Grammar& grammar, const Symbol& root) {
  ASSIGN_OR_RETURN(const int64_t second_line, LineOffset(grammar, root, 1));
  const int64_t begin =
      root.size.newlines == 0
          ? 0
          : std::max<int64_t>(0, second_line - kSampleBytes / 2);
  ASSIGN_OR_RETURN(const std::string text, SampleFrom(grammar, root, begin));
  const bool whole = begin + std::ssize(text) == root.size.bytes;
  std::array<bool, 3> seen{};
  for (size_t at = text.find_first_of("\r\n"); at != std::string::npos;
       at = text.find_first_of("\r\n", at + 1)) {
    if (text[at] == '\n') {
      seen[0] = true;
    } else if (at + 1 < text.size() || whole) {
      const bool both = text[at + 1] == '\n';
      seen[both ? 1 : 2] = true;
      if (both) ++at;
    }
  }
  std::vector<std::string> names;
  for (const size_t kind : {0, 1, 2}) {
    if (seen[kind]) names.emplace_back(std::array{"LF", "CRLF", "CR"}[kind]);
  }
  return absl::StrJoin(names, " and ");
}

// Whether the text is composed from its first character beyond ASCII on.
absl::StatusOr<bool> IsComposed(Grammar& grammar, const Symbol& root) {
  Symbol symbol = root;
  int64_t begin = 0;
  while (!symbol.is_leaf()) {
    ASSIGN_OR_RETURN(const Children children, grammar.Expand(symbol));
    const bool ascii = children.left.size.chars == children.left.size.bytes;
    begin += ascii ? children.left.size.bytes : 0;
    symbol = ascii ? children.right : children.left;
  }
  ASSIGN_OR_RETURN(const std::string text,
                   SampleFrom(grammar, root, std::max<int64_t>(0, begin - 1)));
  ASSIGN_OR_RETURN(const auto tokenizer,
                   Tokenizer::Make({.ignore_form = true}, Unit::kChar));
  ASSIGN_OR_RETURN(const std::string composed,
                   tokenizer->Letters(text, nullptr));
  return composed == text;
}

}  // namespace

std::string ExplainBinary(std::string_view name, std::string_view bytes) {
  std::string kept = absl::StrFormat(
      "%s is not UTF-8 text, so it is kept whole and counts in bytes", name);
  const std::string_view start = bytes.substr(0, kSampleBytes);
  if (const auto wide = GuessWideEncoding(start)) {
    return absl::StrFormat(
        "%s; it looks like %s without a byte-order mark: try --encoding %s",
        kept, *wide, *wide);
  }
  const int64_t controls = std::count_if(
      start.begin(), start.end(),
      [](uint8_t byte) { return byte < '\t' || (byte > '\r' && byte < ' '); });
  if (50 * controls > std::ssize(start)) return kept;
  const int64_t valid = TextPrefixLength(bytes);
  if (valid == std::ssize(bytes)) return kept;
  const int64_t line = CountNewlines(bytes.substr(0, valid)) + 1;
  if (bytes[valid] == '\0') {
    return absl::StrFormat("%s; line %d has a NUL byte", kept, line);
  }
  return absl::StrFormat("%s; line %d %s", kept, line,
                         IsAscii(bytes.substr(0, valid))
                             ? "looks like a legacy code page: try --encoding, "
                               "as in --encoding windows-1252"
                             : "breaks off from UTF-8, so it may be cut short "
                               "or mix two encodings; "
                               "--encoding reads one");
}

absl::Status CheckReadable(const Text& text, const Reading& reading) {
  const bool words = reading.token == Reading::Token::kWord;
  if (!text.content.binary || !(words || reading.ignore_form)) {
    return absl::OkStatus();
  }
  return WithHint(
      kInvalid("%s is not UTF-8 text, and bytes have no %s",
               text.name.empty() ? "one of the texts" : text.name,
               words ? "words" : "Unicode form"),
      "a file in another encoding is read, or committed, with --encoding NAME, "
      "as in --encoding windows-1252");
}

absl::StatusOr<std::vector<std::string>> CompareForms(Grammar& grammar,
                                                      const Text& from,
                                                      const Text& to,
                                                      const Reading& reading) {
  std::vector<std::string> notes;
  if (from.content.binary || to.content.binary) return notes;
  const Symbol& a = from.content.root;
  const Symbol& b = to.content.root;
  if (!reading.ignore_eol && !reading.ignore_space) {
    ASSIGN_OR_RETURN(const std::string old_ends, LineEnds(grammar, a));
    ASSIGN_OR_RETURN(const std::string new_ends, LineEnds(grammar, b));
    if (!old_ends.empty() && !new_ends.empty() && old_ends != new_ends) {
      notes.push_back(absl::StrFormat(
          "the line ends differ, and each CR counts: %s has %s, %s has %s; "
          "--ignore eol overlooks that",
          from.name, old_ends, to.name, new_ends));
    }
  }
  if (reading.ignore_form || a.size.chars == a.size.bytes ||
      b.size.chars == b.size.bytes) {
    return notes;
  }
  ASSIGN_OR_RETURN(const bool old_composed, IsComposed(grammar, a));
  ASSIGN_OR_RETURN(const bool new_composed, IsComposed(grammar, b));
  if (old_composed != new_composed) {
    notes.push_back(absl::StrFormat(
        "the Unicode forms differ: %s has accents or syllables in parts, and "
        "%s has them composed; --ignore form overlooks that",
        (old_composed ? to : from).name, (old_composed ? from : to).name));
  }
  return notes;
}

}  // namespace stemma
