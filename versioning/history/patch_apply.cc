#include "versioning/history/patch_apply.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/base/utf8.h"
#include "core/grammar/build.h"
#include "versioning/history/commit.h"
#include "versioning/history/editor.h"
#include "versioning/history/patch_plan.h"
#include "versioning/text/input.h"

namespace stemma {
namespace {

// The form of a version that a patch was made from.
enum class PatchedForm {
  kUtf8File,    // Its file, which is UTF-8 or binary, with its mark if any.
  kText,        // Its text as UTF-8, with no mark.
  kMarkedText,  // The same after a mark, though the file has none or another.
  kBytes,       // Its file, in any encoding.
};

// What the lines of a patch show of that form.
struct FormSigns {
  bool utf8 = true;
  bool ascii = true;  // With no escape, which shifts some encodings.
  bool from_files = false;
  bool has_mark = false;
  bool changes_mark = false;
};

FormSigns SignsOf(absl::Span<const FilePatch* const> files) {
  FormSigns signs;
  for (const FilePatch* file : files) {
    signs.from_files |= file->from_git || file->dated;
    for (const Hunk& hunk : file->hunks) {
      for (const std::string& line : hunk.lines) {
        signs.utf8 &= IsText(line);
        signs.ascii &= IsAscii(line) && line.find('\x1b') == std::string::npos;
      }
      const bool before =
          hunk.old_line == 0 && hunk.OldText().starts_with(kUtf8Mark);
      const bool after =
          hunk.new_line == 0 && hunk.NewText().starts_with(kUtf8Mark);
      signs.has_mark |= before;
      signs.changes_mark |= before != after;
    }
  }
  return signs;
}

// The likeliest first.
std::vector<PatchedForm> FormsToTry(const Content& content,
                                    const FormSigns& signs) {
  using enum PatchedForm;
  if (!signs.utf8) return {kBytes};
  if (content.binary) return {kUtf8File};
  const PatchedForm text = signs.has_mark ? kMarkedText : kText;
  if (!IsUnicode(content.encoding)) {
    if (signs.ascii) return {kText};
    if (signs.changes_mark) return {kBytes};
    if (signs.from_files) return {kBytes, text};
    return {text, kBytes};
  }
  if (!content.encoding.name.empty()) {
    if (signs.has_mark && !signs.changes_mark) return {kMarkedText, kText};
    return {kText};
  }
  if (signs.changes_mark ||
      signs.has_mark == content.encoding.byte_order_mark) {
    return {kUtf8File};
  }
  // A mark alone is no line to put others before.
  if (content.root.empty()) return {text};
  return {kUtf8File, text};
}

// A version in one of those forms.
class PatchTarget {
 public:
  PatchTarget(Store& store, Lineage& lineage, PatchedForm form)
      : store_(store),
        lineage_(lineage),
        form_(form),
        committer_(&store, &lineage) {}

  absl::Status Load() {
    content_ = lineage_.tip().version.content;
    if (form_ != PatchedForm::kBytes) {
      return SetMark(form_ == PatchedForm::kMarkedText ||
                     (form_ == PatchedForm::kUtf8File &&
                      content_.encoding.byte_order_mark));
    }
    RETURN_IF_ERROR(
        CheckInputSize(lineage_.tip().Name(), content_.root.size.bytes));
    std::string bytes;
    RETURN_IF_ERROR(StreamOriginal(store_.grammar(), lineage_.tip().AsText(),
                                   [&](std::string_view piece) {
                                     bytes += piece;
                                     return absl::OkStatus();
                                   }));
    ASSIGN_OR_RETURN(scratch_, Store::Detached());
    content_ = {grammar().Spell(bytes), true};
    return absl::OkStatus();
  }

  absl::StatusOr<PatchPlan> Plan(absl::Span<const FilePatch* const> files) {
    return PlanPatch(grammar(), content_, files);
  }

  absl::Status Append(absl::Span<const Operation> operations,
                      const Stamp& stamp) {
    Editor editor(&grammar(), content_, lineage_.tip().Name());
    for (const Operation& operation : operations) {
      RETURN_IF_ERROR(AtLine(editor.Apply(operation), operation));
    }
    ASSIGN_OR_RETURN(content_, editor.Finish());
    if (form_ == PatchedForm::kBytes) {
      ASSIGN_OR_RETURN(std::string bytes, Extract(grammar(), content_.root));
      return committer_.Commit(std::move(bytes), stamp).status();
    }
    ASSIGN_OR_RETURN(const bool marked, TakeMark());
    if (form_ == PatchedForm::kUtf8File) {
      content_.encoding.byte_order_mark = marked;
    }
    RETURN_IF_ERROR(lineage_.Append(content_, stamp, MadeBy::kWholeFile));
    content_ = lineage_.tip().version.content;
    return SetMark(marked);
  }

 private:
  Grammar& grammar() { return (scratch_ ? *scratch_ : store_).grammar(); }

  absl::Status SetMark(bool marked) {
    if (!marked) return absl::OkStatus();
    ASSIGN_OR_RETURN(content_.root, Merge(grammar(), grammar().Spell(kUtf8Mark),
                                          content_.root));
    return absl::OkStatus();
  }

  absl::StatusOr<bool> TakeMark() {
    const int64_t bytes = content_.root.size.bytes;
    const int64_t mark = std::ssize(kUtf8Mark);
    if (content_.binary || bytes < mark || form_ == PatchedForm::kText) {
      return false;
    }
    ASSIGN_OR_RETURN(const std::string start,
                     Extract(grammar(), content_.root, 0, mark));
    if (start != kUtf8Mark) return false;
    ASSIGN_OR_RETURN(content_.root,
                     Substring(grammar(), content_.root, mark, bytes));
    return true;
  }

  Store& store_;
  Lineage& lineage_;
  const PatchedForm form_;
  Committer committer_;
  std::unique_ptr<Store> scratch_;  // Holds the bytes of kBytes.
  Content content_;
};

absl::Status AppendPlan(PatchTarget& target, const PatchPlan& plan,
                        const Stamp& stamp, bool each, VersionMade made) {
  const absl::Span<const Operation> operations = plan.operations;
  const size_t step = each ? 1 : operations.size();
  for (size_t first = 0; first < operations.size(); first += step) {
    RETURN_IF_ERROR(target.Append(operations.subspan(first, step), stamp));
    RETURN_IF_ERROR(made(static_cast<double>(first + step) /
                         static_cast<double>(operations.size())));
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::vector<std::string>> ApplyPatch(
    Store& store, Lineage& lineage, absl::Span<const FilePatch* const> files,
    const Stamp& stamp, bool each, VersionMade made) {
  const Content before = lineage.tip().version.content;
  const FormSigns signs = SignsOf(files);
  absl::Status refusal;
  for (const PatchedForm form : FormsToTry(before, signs)) {
    PatchTarget target(store, lineage, form);
    RETURN_IF_ERROR(target.Load());
    absl::StatusOr<PatchPlan> plan = target.Plan(files);
    if (absl::IsInvalidArgument(plan.status())) {
      refusal.Update(plan.status());
      continue;
    }
    RETURN_IF_ERROR(plan.status());
    RETURN_IF_ERROR(AppendPlan(target, *plan, stamp, each, made));
    const Content& after = lineage.tip().version.content;
    if (after.binary && !before.binary) {
      plan->notes.push_back(absl::StrFormat(
          "the patch adds bytes that are not %s text, so the result is binary",
          Describe({before.encoding.name})));
    } else if (form == PatchedForm::kBytes && signs.utf8) {
      plan->notes.push_back("the patch was read as " +
                            Describe(after.encoding));
    }
    return std::move(plan->notes);
  }
  if (signs.utf8 || before.binary || !IsUnicode(before.encoding)) {
    return refusal;
  }
  return WithHint(refusal, "the patch is not UTF-8, and the text is " +
                               Describe(before.encoding));
}

}  // namespace stemma
