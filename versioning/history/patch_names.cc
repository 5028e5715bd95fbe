#include "versioning/history/patch_names.h"

#include <algorithm>
#include <filesystem>

#include "absl/strings/escaping.h"
#include "absl/time/time.h"

namespace stemma {
namespace {

// Takes a name that is quoted as in C off the front, if there is one.
std::optional<std::string> TakeQuotedName(std::string_view& text) {
  if (!text.starts_with('"')) return std::nullopt;
  size_t end = 1;
  while (end < text.size() && text[end] != '"') {
    end += text[end] == '\\' ? 2 : 1;
  }
  std::string name;
  if (end >= text.size() ||
      !absl::CUnescape({text.data() + 1, end - 1}, &name)) {
    return std::nullopt;
  }
  text.remove_prefix(end + 1);
  return name;
}

std::string UnquotedName(std::string_view text) {
  return TakeQuotedName(text).value_or(std::string(text));
}

// Where a timestamp starts whose tab has been turned into spaces.
size_t FindSpacedTimestamp(std::string_view text) {
  constexpr std::string_view kShape = " 0000-00-00 00:00";
  const auto* const found = std::search(
      text.begin(), text.end(), kShape.begin(), kShape.end(),
      [](char given, char shape) {
        return shape == '0' ? given >= '0' && given <= '9' : given == shape;
      });
  if (found == text.end()) return text.size();
  return text.find_last_not_of(' ', found - text.begin()) + 1;
}

// The longest run of whole components that both paths end in.
std::string_view CommonPathEnd(std::string_view a, std::string_view b) {
  const size_t same =
      std::mismatch(a.rbegin(), a.rend(), b.rbegin(), b.rend()).first -
      a.rbegin();
  const auto whole = [&](std::string_view path) {
    return path.size() == same || path[path.size() - same - 1] == '/';
  };
  const std::string_view end = a.substr(a.size() - same);
  if (whole(a) && whole(b)) return end;
  const size_t slash = end.find('/');
  return slash == std::string_view::npos ? "" : end.substr(slash + 1);
}

std::string NormalPath(const std::string& path) {
  return std::filesystem::path(path).lexically_normal();
}

}  // namespace

DiffLabel ParseDiffLabel(std::string_view text) {
  DiffLabel label;
  if (std::optional<std::string> quoted = TakeQuotedName(text)) {
    label.name = *std::move(quoted);
  } else {
    const size_t tab = text.find('\t');
    label.name = text.substr(
        0, tab == std::string_view::npos ? FindSpacedTimestamp(text) : tab);
    text.remove_prefix(label.name.size());
  }
  if (label.name == "/dev/null") label.name.clear();
  absl::Time time;
  label.dated = absl::ParseTime("%Y-%m-%d %H:%M:%E*S %z", std::string(text),
                                &time, nullptr);
  label.epoch = label.dated ? time == absl::UnixEpoch()
                            : text == "\t(nonexistent)";  // Subversion's.
  return label;
}

std::optional<NamePair> SplitNames(std::string_view text,
                                   std::string_view separator) {
  constexpr size_t kLongestName = 8192;
  std::string_view rest = text;
  if (const std::optional<std::string> first = TakeQuotedName(rest);
      first && rest.starts_with(separator)) {
    return NamePair(*first, UnquotedName(rest.substr(separator.size())));
  }
  std::optional<NamePair> best;
  size_t best_score = 0;
  for (size_t at = text.find(separator); at < kLongestName;
       at = text.find(separator, at + 1)) {
    const std::string_view first = text.substr(0, at);
    const std::string_view second = text.substr(at + separator.size());
    const size_t score =
        2 * CommonPathEnd(first, second).size() +
        (second.starts_with("b/") || second.starts_with('"') ? 1 : 0);
    if (best && score <= best_score) continue;
    best.emplace(first, UnquotedName(second));
    best_score = score;
  }
  return best;
}

NamePair WithoutSidePrefixes(const NamePair& names) {
  std::string before = NormalPath(names.first);
  std::string after = NormalPath(names.second);
  if (const std::string common(CommonPathEnd(before, after)); !common.empty()) {
    return {common, common};
  }
  if ((before.empty() || before.starts_with("a/")) &&
      (after.empty() || after.starts_with("b/"))) {
    before.erase(0, 2);
    after.erase(0, 2);
  }
  return {before, after};
}

}  // namespace stemma
