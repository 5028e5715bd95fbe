#include "versioning/history/patch_plan.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/grammar/build.h"
#include "versioning/history/patch_placement.h"

namespace stemma {
namespace {

// What in a patch decides the rules to try.
struct PatchTraits {
  bool bare_hunk = false;     // Some hunk has no context.
  bool open_context = false;  // Some line of context has no newline.
  bool expects_lf = false;    // Some old line ends in LF alone.
};

PatchTraits TraitsOf(absl::Span<const FilePatch* const> files) {
  PatchTraits traits;
  for (const FilePatch* file : files) {
    traits.expects_lf |= file->added_cr;
    for (const Hunk& hunk : file->hunks) {
      bool context = false;
      for (const std::string& line : hunk.lines) {
        const bool ended = line.ends_with('\n');
        context |= line[0] == ' ';
        traits.open_context |= line[0] == ' ' && !ended;
        traits.expects_lf |= line[0] != '+' && ended && !line.ends_with("\r\n");
      }
      traits.bare_hunk |= !context && file->kind != FilePatch::Kind::kCreate;
    }
  }
  return traits;
}

// Whether the text has line ends near its start, and all of them are CRLF.
absl::StatusOr<bool> StartsWithCrlfLines(Grammar& grammar, const Symbol& root) {
  constexpr int64_t kSample = 16 << 10;
  ASSIGN_OR_RETURN(
      const std::string start,
      Extract(grammar, root, 0, std::min(root.size.bytes, kSample)));
  size_t end = start.find('\n');
  if (end == std::string::npos) return false;
  while (end != std::string::npos && end > 0 && start[end - 1] == '\r') {
    end = start.find('\n', end + 1);
  }
  return end == std::string::npos;
}

std::vector<PlacementOptions> PlacementsToTry(const PatchTraits& traits,
                                              bool crlf_text) {
  std::vector<PlacementRule> rules = {PlacementRule::kGit, PlacementRule::kGnu};
  if (traits.bare_hunk) std::swap(rules[0], rules[1]);
  if (traits.open_context) rules.push_back(PlacementRule::kGnuPastEnd);
  // Seeking LF first in a text of CRLF would search all of it in vain.
  const bool crlf_first = crlf_text && traits.expects_lf;
  std::vector<PlacementOptions> placements;
  for (const bool crlf : {crlf_first, !crlf_first}) {
    for (const PlacementRule rule : rules) placements.push_back({rule, crlf});
  }
  return placements;
}

class PatchPlanner {
 public:
  PatchPlanner(Grammar& grammar, const Content& content,
               const PlacementOptions& options)
      : grammar_(grammar),
        root_(content.root),
        unit_(content.unit()),
        options_(options) {}

  absl::StatusOr<PatchPlan> Plan(absl::Span<const FilePatch* const> files) {
    const FilePatch* previous = nullptr;
    for (const FilePatch* file : files) {
      RETURN_IF_ERROR(CatchUp());
      RETURN_IF_ERROR(CheckStart(*file, previous));
      if (file->kind == FilePatch::Kind::kCreate && !root_.empty()) {
        RETURN_IF_ERROR(Add({{0, root_.size.bytes, "", file->line}}));
        RETURN_IF_ERROR(CatchUp());
      }
      ASSIGN_OR_RETURN(std::vector<PatchedStretch> stretches,
                       PlaceHunks(grammar_, root_, file->hunks, options_));
      RETURN_IF_ERROR(Add(std::move(stretches)));
      if (file->kind == FilePatch::Kind::kDelete && bytes_ != 0) {
        return kInvalid(
            "line %d: the patch deletes the file, but the text has lines that "
            "it does not remove",
            file->line);
      }
      previous = file;
    }
    return std::move(plan_);
  }

 private:
  absl::Status CheckStart(const FilePatch& file, const FilePatch* previous) {
    if (previous != nullptr && previous->kind == FilePatch::Kind::kDelete &&
        file.kind != FilePatch::Kind::kCreate) {
      return kInvalid("line %d: the patch changes a file that it has deleted",
                      file.line);
    }
    // A file that was renamed has made way for a new one.
    const bool made_way =
        previous != nullptr && previous->new_name != file.new_name;
    if (file.kind == FilePatch::Kind::kCreate && !root_.empty() && !made_way) {
      return kInvalid(
          "line %d: the patch creates the file, but the text is not empty",
          file.line);
    }
    return absl::OkStatus();
  }

  absl::Status Add(std::vector<PatchedStretch> stretches) {
    int64_t grown = 0;
    bytes_ = root_.size.bytes;
    for (const PatchedStretch& stretch : stretches) {
      ASSIGN_OR_RETURN(const int64_t begin,
                       UnitAt(grammar_, root_, stretch.begin, unit_));
      ASSIGN_OR_RETURN(const int64_t end,
                       UnitAt(grammar_, root_, stretch.end, unit_));
      plan_.operations.push_back({.kind = Operation::Kind::kReplace,
                                  .range = {begin + grown, end + grown},
                                  .text = stretch.text,
                                  .in_bytes = unit_ == Unit::kByte,
                                  .line = stretch.line});
      grown += MeasureLeaf(stretch.text).In(unit_) - (end - begin);
      bytes_ += std::ssize(stretch.text) - (stretch.end - stretch.begin);
      if (stretch.offset != 0 && plan_.notes.empty()) {
        plan_.notes.push_back(absl::StrFormat(
            "line %d: this hunk was applied %s %s where it says", stretch.line,
            Counted(std::abs(stretch.offset), "line"),
            stretch.offset > 0 ? "below" : "above"));
      }
    }
    pending_ = std::move(stretches);
    return absl::OkStatus();
  }

  // Spelling stores text, so it waits until another diff needs the result.
  absl::Status CatchUp() {
    if (pending_.empty()) return absl::OkStatus();
    std::vector<Replacement> replacements;
    for (const PatchedStretch& stretch : std::exchange(pending_, {})) {
      replacements.push_back(
          {stretch.begin, stretch.end, grammar_.Spell(stretch.text)});
    }
    ASSIGN_OR_RETURN(root_, Splice(grammar_, root_, replacements));
    return absl::OkStatus();
  }

  Grammar& grammar_;
  Symbol root_;
  const Unit unit_;
  const PlacementOptions options_;
  std::vector<PatchedStretch> pending_;  // Not in `root_` yet.
  int64_t bytes_ = 0;                    // With those.
  PatchPlan plan_;
};

}  // namespace

absl::StatusOr<PatchPlan> PlanPatch(Grammar& grammar, const Content& content,
                                    absl::Span<const FilePatch* const> files) {
  ASSIGN_OR_RETURN(const bool crlf_text,
                   StartsWithCrlfLines(grammar, content.root));
  absl::Status refusal;
  for (const PlacementOptions& options :
       PlacementsToTry(TraitsOf(files), crlf_text)) {
    absl::StatusOr<PatchPlan> plan =
        PatchPlanner(grammar, content, options).Plan(files);
    if (!absl::IsInvalidArgument(plan.status())) return plan;
    refusal.Update(plan.status());
  }
  return refusal;
}

}  // namespace stemma
