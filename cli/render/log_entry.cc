#include "cli/render/log_entry.h"

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "cli/render/style.h"
#include "core/base/lines.h"
#include "versioning/text/time.h"

namespace stemma {
namespace {

std::string NameOf(const LogEntry& entry, bool colour) {
  return Styled(Printable(absl::StrFormat("%s@%d", entry.document.name,
                                          entry.version.number)),
                Style::kName, colour);
}

// "(head, signed, from 3)", or empty.
std::string NamesOf(const LogEntry& entry, bool colour) {
  const Version& version = entry.version;
  std::vector<std::string> names = entry.labels.branches;
  names.insert(names.end(), entry.labels.tags.begin(), entry.labels.tags.end());
  if (version.number == entry.document.head) {
    names.insert(names.begin(), "head");
  }
  if (version.parent != version.number - 1 && version.parent != 0) {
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

}  // namespace

std::string LogEntry::Short(bool colour) const {
  const std::string& message = version.stamp.message;
  std::string note = NamesOf(*this, colour);
  if (!message.empty()) {
    note += (note.empty() ? "" : " ") + Printable(FirstLine(message));
  }
  const std::optional<int64_t> similarity = SimilarityOf(version);
  return absl::StrFormat(
      "%s\t%s%s\t%s\t%s\t%s%s\n", NameOf(*this, colour),
      distance.empty() ? "" : distance + "\t",
      FormatTime(version.stamp.unix_millis),
      DescribeLength(version.content.length(), version.content.unit()),
      ChangesOf(version.diff_stat, colour),
      similarity ? absl::StrFormat("%d%%", *similarity) : "-",
      note.empty() ? "" : "\t" + note);
}

std::string LogEntry::Long(const std::string& noun, bool colour) const {
  const std::string names = NamesOf(*this, colour);
  std::string text =
      NameOf(*this, colour) + (names.empty() ? "" : " " + names) + "\n";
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
  return text + "\n";
}

}  // namespace stemma
