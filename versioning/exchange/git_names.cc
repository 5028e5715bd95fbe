#include "versioning/exchange/git_names.h"

#include <algorithm>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "core/base/utf8.h"
#include "versioning/history/revision.h"

namespace stemma {
namespace {

// A reference is a file, and so is its lock, whose name ends in ".lock".
constexpr int64_t kMaxReferencePartBytes = 250;

// One part of a name between slashes, by the rules of `git check-ref-format`.
std::string LegalReferencePart(const std::string& part) {
  std::string legal = absl::StrReplaceAll(part, {{"..", "__"}, {"@{", "__"}});
  for (char& letter : legal) {
    if (absl::ascii_iscntrl(letter) ||
        std::string_view(" ~^:?*[\\/").find(letter) != std::string_view::npos) {
      letter = '_';
    }
  }
  if (legal.empty() || legal.starts_with('.')) legal.replace(0, 1, "_");
  if (legal.ends_with(".lock")) legal[legal.rfind('.')] = '_';
  return legal;
}

bool IsLegalReference(bool branch, const std::string& name) {
  if (name.ends_with('.') || (branch && name == "HEAD")) return false;
  const std::vector<std::string> parts = absl::StrSplit(name, '/');
  return std::all_of(parts.begin(), parts.end(), [](const std::string& part) {
    return std::ssize(part) <= kMaxReferencePartBytes &&
           LegalReferencePart(part) == part;
  });
}

// Whether some file system takes this name for ".git", as git assumes.
bool MeansGitFolder(const std::string& part) {
  std::string name =
      absl::AsciiStrToLower(part.substr(0, part.find_first_of(":\\")));
  name.erase(name.find_last_not_of(". ") + 1);
  return name == ".git" || name == "git~1";
}

// Writes as "%E9" what is not UTF-8, control characters, and those of `more`.
std::string PercentEscaped(std::string_view name, std::string_view more) {
  std::string escaped;
  while (!name.empty()) {
    const int64_t length =
        TextPrefixLength(name.substr(0, CharStartAtOrAfter(name, 1)));
    if (length == 0 || absl::ascii_iscntrl(name[0]) ||
        more.find(name[0]) != std::string_view::npos) {
      absl::StrAppendFormat(&escaped, "%%%02X", static_cast<uint8_t>(name[0]));
    } else {
      escaped += name.substr(0, length);
    }
    name.remove_prefix(std::max<int64_t>(1, length));
  }
  return escaped;
}

}  // namespace

bool GitReferences::ClaimExactly(bool branch, const std::string& name) {
  if (!IsLegalReference(branch, name)) return false;
  std::set<std::string>& taken = branch ? branches_ : tags_;
  // "a" and "a/b" cannot both exist: one is a file, and one needs a folder.
  for (size_t slash = name.find('/'); slash != std::string::npos;
       slash = name.find('/', slash + 1)) {
    if (taken.contains(name.substr(0, slash))) return false;
  }
  const auto below = taken.lower_bound(name + "/");
  if (below != taken.end() && below->starts_with(name + "/")) return false;
  return taken.insert(name).second;
}

std::string GitReferences::ClaimSimilar(bool branch, const std::string& name) {
  constexpr int64_t kStemBytes = kMaxReferencePartBytes - 30;
  std::string stem = LegalReferencePart(
      std::ssize(name) > kStemBytes
          ? name.substr(0, CharStartAtOrBefore(name, kStemBytes))
          : name);
  if (stem.ends_with('.')) stem.back() = '_';
  if (ClaimExactly(branch, stem)) return stem;
  std::string similar = stem + "_";
  for (int64_t count = 2; !ClaimExactly(branch, similar); ++count) {
    similar = absl::StrFormat("%s_%d", stem, count);
  }
  return similar;
}

std::string GitPathFor(const std::string& document) {
  std::vector<std::string> parts = absl::StrSplit(document, '/');
  for (std::string& part : parts) {
    if (MeansGitFolder(part)) part.insert(0, "_");
  }
  return absl::StrJoin(parts, "/");
}

std::string GitPersonFor(const std::string& author) {
  const auto bare = [](const std::string& text) {
    return std::string(absl::StripAsciiWhitespace(
        absl::StrReplaceAll(text, {{"<", ""},
                                   {">", ""},
                                   {"\n", " "},
                                   {absl::string_view("\0", 1), ""}})));
  };
  const size_t open =
      author.ends_with('>') ? author.rfind('<') : std::string::npos;
  const std::string name = bare(author.substr(0, open));
  return absl::StrFormat(
      "%s <%s>", name.empty() ? "unknown" : name,
      open == std::string::npos ? "" : bare(author.substr(open)));
}

std::string DocumentNameForGitPath(const std::string& path) {
  for (const std::string_view more : {"", "[]", "[]-./"}) {
    std::string name = PercentEscaped(path, more);
    if (CheckDocumentName(name).ok()) return name;
  }
  // It is too long.
  constexpr size_t kKeptBytes = 255;
  return PercentEscaped(
      path.substr(path.size() - std::min(path.size(), kKeptBytes)), "[]/");
}

std::string LabelNameForGitName(const std::string& name) {
  const std::string legal =
      absl::StrReplaceAll(PercentEscaped(name, ""), {{"@", "_"}, {"]", "_"}});
  return CheckLabelName(legal).ok() ? legal : "_" + legal;
}

}  // namespace stemma
