#include "cli/erasing.h"

#include "cli/versions.h"

namespace stemma {
namespace {

constexpr size_t kMostListed = 8;

}  // namespace

OptionSpecs ErasingOptions() {
  return {{"--dry-run", "", "Only say what would change"},
          {"--force", "", "Ask no question on a terminal"}};
}

bool ShouldAsk(const Context& context) {
  const Arguments& arguments = context.arguments();
  return !context.json() && !arguments.Has("--force") &&
         !arguments.Has("--expect") && !arguments.Has("--dry-run") && CanAsk();
}

std::string FormatVersions(const VersionRanges& versions) {
  std::string text = Printable(versions.document);
  for (size_t i = 0; i < versions.ranges.size(); ++i) {
    if (i == kMostListed) return text + ",...";
    text += i == 0 ? "@" : ",";
    text += FormatRange(versions.ranges[i]);
  }
  return text;
}

std::string FormatVersions(const std::vector<VersionRanges>& list) {
  std::string text;
  for (size_t i = 0; i < list.size(); ++i) {
    if (i == kMostListed) {
      return absl::StrFormat("%s and %d more", text, list.size() - i);
    }
    if (i > 0) text += ", ";
    text += FormatVersions(list[i]);
  }
  return text;
}

std::string VersionsJson(const std::vector<VersionRanges>& list) {
  JsonArray array;
  for (const auto& [document, ranges] : list) {
    array.Add(JsonObject()
                  .String("document", document)
                  .Raw("versions", JsonPairs(ranges))
                  .str());
  }
  return array.str();
}

}  // namespace stemma
