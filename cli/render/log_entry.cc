#include "cli/render/log_entry.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "cli/render/columns.h"
#include "cli/render/style.h"
#include "core/base/lines.h"
#include "versioning/text/time.h"

namespace stemma {
namespace {

std::string StyledName(const VersionInfo& info, bool colour) {
  return Styled(Printable(NameOf(info.document, info.version.number)),
                Style::kName, colour);
}

// "(head, signed, from 3)", or empty.
std::string NamesOf(const VersionInfo& info, bool colour) {
  const Version& version = info.version;
  std::vector<std::string> names = info.branches;
  names.insert(names.end(), info.tags.begin(), info.tags.end());
  if (version.number == info.document.head) {
    names.insert(names.begin(), "head");
  }
  if (!version.merged.empty()) {
    names.push_back("merge of " + absl::StrJoin(version.Parents(), " and "));
  } else if (version.parent != version.number - 1 && version.parent != 0) {
    names.push_back(absl::StrFormat("from %d", version.parent));
  }
  if (names.empty()) return "";
  return Styled(Printable("(" + absl::StrJoin(names, ", ") + ")"),
                Style::kPlace, colour);
}

std::string ChangesOf(const DiffStat& diff_stat, bool colour) {
  return Styled(absl::StrFormat("+%d", diff_stat.added), Style::kAdded,
                colour) +
         " " +
         Styled(absl::StrFormat("-%d", diff_stat.removed), Style::kRemoved,
                colour);
}

std::string WithoutTabs(const std::string& text) {
  return absl::StrReplaceAll(text, {{"\t", " "}, {"\n", " "}});
}

std::string DayOf(int64_t unix_millis) {
  const std::string time = FormatTime(unix_millis);
  return time.substr(0, time.find('T'));
}

}  // namespace

std::string ShortLogEntry(const VersionInfo& info, const std::string& distance,
                          const LogStyle& style) {
  constexpr int64_t kNameColumns = 20;
  constexpr int64_t kAuthorColumns = 14;
  const bool colour = style.colour;
  const Version& version = info.version;
  const std::string& message = version.stamp.message;
  std::string note = NamesOf(info, colour);
  if (!message.empty()) {
    note += (note.empty() ? "" : " ") + Printable(FirstLine(message));
  }
  if (style.columns) {
    const std::string& author = version.stamp.author;
    return absl::StrFormat(
        "%s\t%s\t%s\t%s\t%s\t%s\n",
        CutStart(StyledName(info, colour), kNameColumns), distance,
        DayOf(version.stamp.unix_millis),
        CutEnd(WithoutTabs(Printable(author.substr(0, author.find(" <")))),
               kAuthorColumns),
        ChangesOf(version.diff_stat, colour), WithoutTabs(note));
  }
  const std::optional<int64_t> similarity = SimilarityOf(version);
  return absl::StrFormat(
      "%s\t%s%s\t%s\t%s\t%s%s\n", StyledName(info, colour),
      distance.empty() ? "" : distance + "\t",
      FormatTime(version.stamp.unix_millis),
      DescribeLength(version.content.length(), version.content.unit()),
      ChangesOf(version.diff_stat, colour),
      similarity ? absl::StrFormat("%d%%", *similarity) : "-",
      note.empty() ? "" : "\t" + note);
}

std::string LongLogEntry(const VersionInfo& info, const std::string& noun,
                         const std::string& distance, const LogStyle& style) {
  const bool colour = style.colour;
  const Version& version = info.version;
  const std::string names = NamesOf(info, colour);
  std::string text =
      StyledName(info, colour) + (names.empty() ? "" : " " + names) + "\n";
  const auto field = [&](std::string name, const std::string& value) {
    name[0] = absl::ascii_toupper(name[0]);
    if (!value.empty()) {
      absl::StrAppendFormat(&text, "%-10s%s\n", name + ":", value);
    }
  };
  const std::optional<int64_t> similarity = SimilarityOf(version);
  field("author", Printable(version.stamp.author));
  field("time", FormatTime(version.stamp.unix_millis));
  field("length",
        DescribeLength(version.content.length(), version.content.unit()));
  field("changes",
        ChangesOf(version.diff_stat, colour) +
            (similarity ? absl::StrFormat(", %d%% similar", *similarity) : ""));
  field(noun, distance);
  if (!version.stamp.message.empty()) {
    text += "\n    " +
            absl::StrReplaceAll(Printable(version.stamp.message),
                                {{"\n", "\n    "}}) +
            "\n";
  }
  // The margin is for the lines of a graph.
  constexpr int64_t kMargin = 6;
  return (style.columns ? Wrapped(text, *style.columns - kMargin, 4) : text) +
         "\n";
}

std::string StatLine(const std::string& document,
                     const std::optional<DiffStat>& lines,
                     const LogStyle& style) {
  constexpr int64_t kLongestBar = 20;
  constexpr int64_t kAfterName = kLongestBar + 20;
  std::string name = Printable(document);
  if (style.columns) {
    name = CutStart(name, std::max(*style.columns - kAfterName, kLongestBar));
  }
  if (!lines) return " " + name + " | binary\n";
  const int64_t total = lines->added + lines->removed;
  const auto bar = [&](int64_t count, char sign, Style colour) {
    if (total > kLongestBar && count > 0) {
      count = std::max<int64_t>(1, count / ((total - 1) / kLongestBar + 1));
    }
    return Styled(std::string(count, sign), colour, style.colour);
  };
  return absl::StrFormat(" %s | %s%s%s%s\n", name, Counted(total, "line"),
                         total > 0 ? " " : "",
                         bar(lines->added, '+', Style::kAdded),
                         bar(lines->removed, '-', Style::kRemoved));
}

}  // namespace stemma
