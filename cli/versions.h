// What the commands that make or describe versions have in common.
#pragma once

#include <string>
#include <vector>

#include "cli/context.h"

namespace stemma {

OptionSpec ExpectOption();

// --message, --author, --date, --branch and --expect.
OptionSpecs NewVersionOptions();

// Reads those. The author defaults to $STEMMA_AUTHOR, then $USER.
absl::StatusOr<NewVersion> ReadNewVersion(const Arguments& arguments);

// Errors: InvalidArgument, naming the option.
absl::StatusOr<int64_t> ReadTime(std::string_view option,
                                 const std::string& text);

// The similarity to its parent, as a percentage. Nothing if it started a
// document from scratch.
std::optional<int64_t> SimilarityOf(const Version& version);

// "3" or "3-7", for a range of version numbers.
std::string FormatRange(const std::pair<int64_t, int64_t>& range);

inline JsonObject NameJson(const Revision& revision) {
  return JsonObject()
      .String("document", revision.document.name)
      .Number("version", revision.version.number);
}

// The fields that `show` and `log` share.
JsonObject VersionJson(const VersionInfo& info);

// --save-every and --expect.
OptionSpecs ImportingOptions();

// Runs an import in a store that it may create, and prints the outcome.
absl::StatusOr<Answer> RunImport(Context& context, ImportSource& source,
                                 const std::string& document);

}  // namespace stemma
