#include "cli/merging.h"

#include <array>

#include "cli/versions.h"

namespace stemma {
namespace {

// "line 3", or "lines 3, 7-9".
std::string NameLines(const std::vector<MergedLines>& spans) {
  const bool one = spans.size() == 1 && spans[0].first == spans[0].last;
  std::string text = one ? "line" : "lines";
  for (const MergedLines& span : spans) {
    text += &span == spans.data() ? " " : ", ";
    text += FormatRange({span.first, span.last});
  }
  return text;
}

}  // namespace

OptionSpecs ConflictOptions() {
  return {{"--diff3", "", "Show the base's lines in each conflict too"},
          {"--ours", "", "Settle each conflict in our favour"},
          {"--theirs", "", "Settle each conflict in their favour"},
          {"--union", "", "Settle each conflict by keeping both sides' lines"}};
}

absl::StatusOr<MergeOptions::OnConflict> ReadOnConflict(
    const Arguments& arguments) {
  using OnConflict = MergeOptions::OnConflict;
  constexpr std::array<std::pair<std::string_view, OnConflict>, 4> kFlags = {
      {{"--diff3", OnConflict::kMarkersWithBase},
       {"--ours", OnConflict::kOurs},
       {"--theirs", OnConflict::kTheirs},
       {"--union", OnConflict::kBoth}}};
  OnConflict chosen = OnConflict::kMarkers;
  for (const auto& [flag, choice] : kFlags) {
    if (!arguments.Has(flag)) continue;
    if (chosen != OnConflict::kMarkers) {
      return kInvalid("give only one of --diff3, --ours, --theirs and --union");
    }
    chosen = choice;
  }
  return chosen;
}

void NoteMergedLines(Context& context, const std::string& name,
                     const std::vector<MergedLines>& conflicts,
                     const std::vector<MergedLines>& both_changed) {
  if (!both_changed.empty()) {
    context.Note(absl::StrFormat("both sides changed %s of %s",
                                 NameLines(both_changed), name));
  }
  if (!conflicts.empty()) {
    context.Note(absl::StrFormat("%s has %s, on %s", name,
                                 Counted(std::ssize(conflicts), "conflict"),
                                 NameLines(conflicts)));
  }
}

}  // namespace stemma
