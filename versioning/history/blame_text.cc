#include "versioning/history/blame_text.h"

#include <algorithm>
#include <tuple>

#include "core/base/status.h"
#include "core/changes/line_diff.h"
#include "core/grammar/build.h"
#include "core/tokens/tokenizer.h"
#include "versioning/text/forms.h"

namespace stemma {
namespace {

// Versions of one document are numbered after their parents, whatever their
// clocks said. Between documents only the times tell; at the same time, text
// was pasted into the `blamed` document before it was edited there.
bool WrittenAfter(const Origin& a, const Origin& b, uint64_t blamed) {
  if (a.dropped() || b.dropped()) return !a.dropped();
  if (a.document.id == b.document.id) {
    return a.version.number > b.version.number;
  }
  return std::tuple(a.version.stamp.unix_millis, a.document.id == blamed) >
         std::tuple(b.version.stamp.unix_millis, b.document.id == blamed);
}

// How strongly some bytes claim their line: text first, then the LF, which is
// all that a blank line is, and last other white space.
int StrengthOfClaim(std::string_view bytes) {
  if (!IsWhiteSpace(bytes)) return 2;
  return bytes.ends_with('\n') ? 1 : 0;
}

// Gives each of `ranges`, which ascend, to one of the exact spans in it.
std::vector<BlameSpan> ChooseOwners(const BlamedText& blamed,
                                    const std::vector<ByteRange>& ranges) {
  const std::string_view text = blamed.text;
  std::vector<BlameSpan> owned;
  owned.reserve(ranges.size());
  auto first = blamed.parts.begin();
  for (const auto& [begin, end] : ranges) {
    while (first->end <= begin) ++first;
    const Origin* owner = first->origin;
    int strongest = -1;
    for (auto span = first; span != blamed.parts.end() && span->begin < end;
         ++span) {
      const int64_t from = std::max(begin, span->begin);
      const int strength =
          StrengthOfClaim(text.substr(from, std::min(end, span->end) - from));
      if (strength > strongest ||
          (strength == strongest &&
           WrittenAfter(*span->origin, *owner, blamed.revision.document.id))) {
        strongest = strength;
        owner = span->origin;
      }
    }
    owned.push_back({begin, end, owner});
  }
  return owned;
}

absl::StatusOr<std::vector<ByteRange>> SplitForBlame(const BlamedText& blamed,
                                                     BlameOptions::By by) {
  std::vector<ByteRange> ranges;
  const std::string& text = blamed.text;
  if (by == BlameOptions::By::kLine) {
    for (int64_t begin = 0; begin < std::ssize(text);
         begin = ranges.back().end) {
      const size_t last = std::min(text.find('\n', begin), text.size() - 1);
      ranges.push_back({begin, static_cast<int64_t>(last + 1)});
    }
    return ranges;
  }
  RETURN_IF_ERROR(
      CheckReadable(blamed.revision.AsText(), {Reading::Token::kWord}));
  ASSIGN_OR_RETURN(const auto tokenizer,
                   Tokenizer::Make({Reading::Token::kWord},
                                   blamed.revision.version.content.unit()));
  RETURN_IF_ERROR(tokenizer->Letters(text, &ranges).status());
  return ranges;
}

absl::StatusOr<ByteRange> BytesToBlame(Grammar& grammar,
                                       const Revision& revision,
                                       const std::optional<LineRange>& lines) {
  const Content& content = revision.version.content;
  if (!lines) {
    return Locate(grammar, content.root, revision.fragment.value_or(Range()),
                  content.unit(), revision.Name());
  }
  RETURN_IF_ERROR(CheckWhole(revision));
  ASSIGN_OR_RETURN(const int64_t count, CountLines(grammar, content.root));
  if (lines->first > count) {
    return kOutOfRange("%s has only %s", revision.Name(),
                       Counted(count, "line"));
  }
  ByteRange bytes;
  ASSIGN_OR_RETURN(bytes.begin,
                   LineOffset(grammar, content.root, lines->first - 1));
  ASSIGN_OR_RETURN(bytes.end, LineOffset(grammar, content.root,
                                         std::min(lines->last, count)));
  return bytes;
}

}  // namespace

absl::StatusOr<LineRange> ParseLineRange(std::string_view text) {
  const size_t comma = std::min(text.find(','), text.size());
  const std::string_view start = text.substr(0, comma);
  std::string_view end = text.substr(std::min(comma + 1, text.size()));
  const bool forward = end.starts_with('+');
  const bool backward = end.starts_with('-');
  const bool open = end.empty();
  if (forward || backward) end.remove_prefix(1);
  const int64_t first = start.empty() ? 1 : ParseCount(start).value_or(0);
  const int64_t second = open ? INT64_MAX : ParseCount(end).value_or(0);
  if (text.empty() || first == 0 || second == 0) {
    return kInvalid(
        "\"%s\" is not a range of lines such as 10,20 or 10,+5; the first "
        "line is 1",
        text);
  }
  if (forward) {
    return LineRange{first, first + std::min(second - 1, INT64_MAX - first)};
  }
  if (backward) {
    return LineRange{std::max<int64_t>(1, first - second + 1), first};
  }
  return LineRange{std::min(first, second), std::max(first, second)};
}

absl::StatusOr<BlamedText> BlameText(Store& store, const Revision& revision,
                                     const BlameOptions& options) {
  constexpr int64_t kMostTextBytes = int64_t{256} << 20;
  Grammar& grammar = store.grammar();
  const Content& content = revision.version.content;
  ASSIGN_OR_RETURN(const ByteRange bytes,
                   BytesToBlame(grammar, revision, options.lines));
  ASSIGN_OR_RETURN(const Symbol root,
                   Substring(grammar, content.root, bytes.begin, bytes.end));
  BlamedText result{revision, std::make_unique<Blamer>(&store)};
  ASSIGN_OR_RETURN(result.parts, result.blamer->Blame(root));
  if (options.by == BlameOptions::By::kPosition) {
    ASSIGN_OR_RETURN(const int64_t offset, UnitAt(grammar, content.root,
                                                  bytes.begin, content.unit()));
    int64_t start = offset;
    for (BlameSpan& span : result.parts) {
      ASSIGN_OR_RETURN(const int64_t end,
                       UnitAt(grammar, root, span.end, content.unit()));
      span = {std::exchange(start, offset + end), offset + end, span.origin};
    }
    return result;
  }
  if (root.size.bytes > kMostTextBytes) {
    return WithHint(kTooLarge("%s has %d bytes, and at most %d are shown",
                              revision.Name(), root.size.bytes, kMostTextBytes),
                    "give a fragment, as in DOC@3[0:100000], or --json");
  }
  ASSIGN_OR_RETURN(result.text, Extract(grammar, root));
  ASSIGN_OR_RETURN(result.first_line,
                   LineAt(grammar, content.root, bytes.begin));
  if (options.by == BlameOptions::By::kCharacter) return result;
  ASSIGN_OR_RETURN(const std::vector<ByteRange> ranges,
                   SplitForBlame(result, options.by));
  result.parts = ChooseOwners(result, ranges);
  return result;
}

}  // namespace stemma
