#include "versioning/exchange/git_commit.h"

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"
#include "core/base/utf8.h"
#include "versioning/exchange/git_names.h"
#include "versioning/text/encoding.h"

namespace stemma {
namespace {

struct GitIdentity {
  std::string person;  // "Name <address>", or the part that it has.
  std::string seconds;
  std::string zone;
};

// Reads "Name <address> 1714555800 +0200".
GitIdentity SplitGitIdentity(absl::string_view line) {
  constexpr size_t kAbsent = absl::string_view::npos;
  const auto trimmed = [](absl::string_view text) {
    return std::string(absl::StripAsciiWhitespace(text));
  };
  GitIdentity identity;
  const size_t close = line.rfind('>');
  const size_t open = close == kAbsent ? kAbsent : line.rfind('<', close);
  size_t date = close + 1;
  if (open != kAbsent) {
    identity.person = trimmed(line.substr(0, open));
    const std::string address =
        trimmed(line.substr(open + 1, close - open - 1));
    if (!address.empty()) {
      identity.person = trimmed(identity.person + " <" + address + ">");
    }
  } else {
    // Without brackets, the date is the numbers at the end.
    const size_t letter = line.find_last_not_of("0123456789+- ");
    date =
        letter == kAbsent ? 0 : std::min(line.find(' ', letter), line.size());
    identity.person = trimmed(line.substr(0, date));
  }
  const std::vector<std::string> words =
      absl::StrSplit(line.substr(date), ' ', absl::SkipEmpty());
  if (!words.empty()) identity.seconds = words[0];
  if (words.size() > 1) identity.zone = words[1];
  return identity;
}

// Returns false, and leaves the text, if it is not in that encoding.
bool ConvertCommitText(const std::string& encoding, std::string& text) {
  if (encoding.empty()) return IsText(text);
  absl::StatusOr<Decoded> decoded = Decode(text, encoding);
  if (!decoded.ok()) return IsAscii(text) && IsText(text);
  text = std::move(decoded->text);
  return true;
}

constexpr std::string_view kSnapshotOriginStart = "git commit ";

// git's fast-import refuses a zone beyond this.
constexpr int kFarthestZoneMinutes = 14 * 60;

std::optional<int64_t> MillisOf(const GitIdentity& identity) {
  constexpr int64_t kFarthestSeconds = int64_t{1} << 40;
  int64_t seconds = 0;
  if (!absl::SimpleAtoi(identity.seconds, &seconds) ||
      seconds < -kFarthestSeconds || seconds > kFarthestSeconds) {
    return std::nullopt;
  }
  return seconds * 1000;
}

Stamp StampOf(const GitIdentity& identity) {
  Stamp stamp{MillisOf(identity).value_or(0), identity.person};
  if (int zone = 0; absl::SimpleAtoi(identity.zone, &zone)) {
    const int minutes = zone / 100 * 60 + zone % 100;
    if (std::abs(minutes) <= kFarthestZoneMinutes) stamp.zone_minutes = minutes;
  }
  return stamp;
}

}  // namespace

Stamp ParseGitIdentity(std::string_view line) {
  return StampOf(SplitGitIdentity({line.data(), line.size()}));
}

std::string FormatGitIdentity(const Stamp& stamp) {
  const int zone = std::abs(stamp.zone_minutes) <= kFarthestZoneMinutes
                       ? stamp.zone_minutes
                       : 0;
  return absl::StrFormat("%s %d %c%02d%02d", GitPersonFor(stamp.author),
                         std::max<int64_t>(0, stamp.unix_millis / 1000),
                         zone < 0 ? '-' : '+', std::abs(zone) / 60,
                         std::abs(zone) % 60);
}

GitCommit ParseGitCommit(std::string_view object) {
  const std::pair<absl::string_view, absl::string_view> parts =
      absl::StrSplit(absl::string_view(object.data(), object.size()),
                     absl::MaxSplits("\n\n", 1));
  GitCommit commit;
  std::optional<GitIdentity> author;
  Stamp committer;
  std::string encoding;
  for (const absl::string_view line : absl::StrSplit(parts.first, '\n')) {
    const auto [key, value] = std::pair<std::string, std::string>(
        absl::StrSplit(line, absl::MaxSplits(' ', 1)));
    if (key == "parent") commit.parents.push_back(value);
    if (key == "author" && !author) author = SplitGitIdentity(value);
    if (key == "committer") committer = ParseGitIdentity(value);
    if (key == "encoding") encoding = value;
    if (key.starts_with("gpgsig")) commit.has_signature = true;
  }
  const GitIdentity identity = author.value_or(GitIdentity());
  commit.has_other_committer = committer.author != identity.person;
  commit.has_bad_time = !MillisOf(identity);
  Stamp& stamp = commit.stamp = StampOf(identity);
  if (committer != stamp) {
    ConvertCommitText(encoding, committer.author);
    commit.committer = FormatGitIdentity(committer);
  }
  stamp.message = std::string(parts.second);
  for (std::string* text : {&stamp.author, &stamp.message}) {
    if (!ConvertCommitText(encoding, *text)) commit.has_bad_text = true;
  }
  stamp.message.erase(0, stamp.message.find_first_not_of('\n'));
  absl::StripTrailingAsciiWhitespace(&stamp.message);
  return commit;
}

std::string SnapshotOrigin(const std::string& commit) {
  return std::string(kSnapshotOriginStart) + commit;
}

std::optional<std::string> CommitOfSnapshot(const Snapshot& snapshot) {
  const std::string& origin = snapshot.stamp.origin;
  if (!origin.starts_with(kSnapshotOriginStart)) return std::nullopt;
  return origin.substr(kSnapshotOriginStart.size());
}

}  // namespace stemma
