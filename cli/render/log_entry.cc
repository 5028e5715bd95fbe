#include "cli/render/log_entry.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "cli/render/columns.h"
#include "cli/render/style.h"
#include "core/base/lines.h"
#include "versioning/service/folder_requests.h"
#include "versioning/text/time.h"

namespace stemma {
namespace {

std::string StyledName(const VersionInfo& info, bool colour) {
  return Styled(Printable(NameOf(info.document, info.version.number)),
                Style::kName, colour);
}

// "(head, signed, from 3)", or empty.
template <typename Info>
std::string NamesOf(const Info& info, int64_t number, bool head,
                    const std::vector<int64_t>& parents, bool colour) {
  std::vector<std::string> names = info.branches;
  names.insert(names.end(), info.tags.begin(), info.tags.end());
  if (head) names.insert(names.begin(), "head");
  if (parents.size() > 1) {
    names.push_back("merge of " + absl::StrJoin(parents, " and "));
  } else if (!parents.empty() && parents[0] != number - 1) {
    names.push_back(absl::StrFormat("from %d", parents[0]));
  }
  if (names.empty()) return "";
  return Styled(Printable("(" + absl::StrJoin(names, ", ") + ")"),
                Style::kPlace, colour);
}

std::string NamesOf(const VersionInfo& info, bool colour) {
  const int64_t number = info.version.number;
  return NamesOf(info, number, number == info.document.head,
                 info.version.Parents(), colour);
}

std::string NamesOf(const SnapshotInfo& info, bool colour) {
  return NamesOf(info, info.snapshot.number, info.head, info.snapshot.parents,
                 colour);
}

std::string WithSubject(const std::string& names, const std::string& message) {
  if (message.empty()) return names;
  return names + (names.empty() ? "" : " ") + Printable(FirstLine(message));
}

// Ends a paragraph with the message.
std::string WithMessage(std::string text, const std::string& message,
                        const LogStyle& style) {
  if (!message.empty()) {
    text += "\n    " +
            absl::StrReplaceAll(Printable(message), {{"\n", "\n    "}}) + "\n";
  }
  // The margin is for the lines of a graph.
  constexpr int64_t kMargin = 6;
  return (style.columns ? Wrapped(text, *style.columns - kMargin, 4) : text) +
         "\n";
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

std::string ShortAuthor(const std::string& author) {
  constexpr int64_t kAuthorColumns = 14;
  return CutEnd(WithoutTabs(Printable(author.substr(0, author.find(" <")))),
                kAuthorColumns);
}

std::string DayOf(int64_t unix_millis) {
  const std::string time = FormatTime(unix_millis);
  return time.substr(0, time.find('T'));
}

}  // namespace

std::string ShortLogEntry(const VersionInfo& info, const std::string& distance,
                          const LogStyle& style) {
  constexpr int64_t kNameColumns = 20;
  const bool colour = style.colour;
  const Version& version = info.version;
  const std::string note =
      WithSubject(NamesOf(info, colour), version.stamp.message);
  if (style.columns) {
    return absl::StrFormat(
        "%s\t%s\t%s\t%s\t%s\t%s\n",
        CutStart(StyledName(info, colour), kNameColumns), distance,
        DayOf(version.stamp.unix_millis), ShortAuthor(version.stamp.author),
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
  return WithMessage(std::move(text), version.stamp.message, style);
}

std::string ShortLogEntry(const SnapshotInfo& info, const LogStyle& style) {
  const Stamp& stamp = info.snapshot.stamp;
  return absl::StrFormat(
      "%s\t%s\t%s\t%s\t%s\n",
      Styled(SnapshotName(info.snapshot.number), Style::kName, style.colour),
      style.columns ? DayOf(stamp.unix_millis) : FormatTime(stamp.unix_millis),
      style.columns ? ShortAuthor(stamp.author)
                    : WithoutTabs(Printable(stamp.author)),
      Counted(std::ssize(info.changes), "change"),
      WithoutTabs(WithSubject(NamesOf(info, style.colour), stamp.message)));
}

std::string LongLogEntry(const SnapshotInfo& info, const LogStyle& style) {
  const Stamp& stamp = info.snapshot.stamp;
  const std::string names = NamesOf(info, style.colour);
  std::string text =
      Styled(SnapshotName(info.snapshot.number), Style::kName, style.colour) +
      (names.empty() ? "" : " " + names) + "\n";
  for (const auto& [field, value] :
       {std::pair("Author:", stamp.author),
        std::pair("Time:", FormatTime(stamp.unix_millis)),
        std::pair("Origin:", stamp.origin)}) {
    if (value.empty()) continue;
    absl::StrAppendFormat(&text, "%-10s%s\n", field, Printable(value));
  }
  return WithMessage(std::move(text), stamp.message, style);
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
