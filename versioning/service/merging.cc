// The requests that merge versions or files.
#include <array>

#include "versioning/history/ancestry.h"
#include "versioning/history/version_merge.h"
#include "versioning/service/merge_requests.h"
#include "versioning/service/service.h"
#include "versioning/service/working_files.h"

namespace stemma {
namespace {

namespace fs = std::filesystem;
using MergeKind = MergeOutcome::Kind;

absl::Status WriteBytes(const fs::path& file, std::string_view bytes) {
  return WriteFile(file, [&](TextSink sink) { return sink(bytes); });
}

// Whether the document's file holds the conflicts of a merge into a version
// that is still the head, or the tip of a branch.
absl::StatusOr<bool> IsMerging(Store& store, const Document& document) {
  if (document.merging == 0) return false;
  ASSIGN_OR_RETURN(const auto labels, store.catalog().ListLabels(document));
  return document.merging_into == document.head ||
         std::any_of(labels.begin(), labels.end(), [&](const Label& label) {
           return label.branch && label.version == document.merging_into;
         });
}

// One attempt at Service::Merge.
class MergeAttempt {
 public:
  MergeAttempt(Store& store, const MergeRequest& request, const Client& client,
               const Notify& note)
      : store_(store), request_(request), client_(client), note_(note) {}

  absl::StatusOr<MergeOutcome> Run() {
    ASSIGN_OR_RETURN(Lineage lineage, Start());
    const Revision& ours = outcome_.tip = lineage.tip();
    const Revision& theirs = outcome_.other;
    ASSIGN_OR_RETURN(outcome_.bases, MergeBases(store_.catalog(), ours.document,
                                                {ours.version.number},
                                                {theirs.version.number}));
    if (outcome_.bases == std::vector{theirs.version.number}) {
      outcome_.kind = MergeKind::kUpToDate;
      return outcome_;
    }
    ASSIGN_OR_RETURN(
        VersionMerge merge,
        MergeVersions(store_, ours.document, ours.version, theirs.version,
                      outcome_.bases, Options(), note_));
    outcome_.conflicts = std::move(merge.conflicts);
    outcome_.both_changed = std::move(merge.both_changed);
    if (!merge.content) {
      RETURN_IF_ERROR(Pause(merge.bytes));
      return outcome_;
    }
    // As an edit does, a merge needs no file, and makes none.
    if (std::error_code error;
        ours.branch.empty() &&
        fs::exists(client_.working_folder / ours.document.name, error)) {
      ASSIGN_OR_RETURN(fs::path file, FileToReplace(*merge.bytes));
      update_ = {std::move(file), *std::move(merge.bytes)};
    }
    RETURN_IF_ERROR(Finish(lineage, *std::move(merge.content)));
    return outcome_;
  }

  // What is to be written to which file, once the version is stored.
  std::optional<std::pair<fs::path, std::string>> TakeUpdate() {
    return std::move(update_);
  }

 private:
  absl::StatusOr<Lineage> Start() {
    const auto& [stamp, branch, expect] = request_.version;
    ASSIGN_OR_RETURN(outcome_.other, Resolve(store_, request_.other));
    RETURN_IF_ERROR(CheckWhole(outcome_.other));
    const Document& document = outcome_.other.document;
    if (document.name.ends_with(request_.other)) {
      return WithHint(
          kInvalid("name the version to merge, as in %s@draft", document.name),
          absl::StrFormat("`stemma branch %s` lists its branches",
                          document.name));
    }
    ASSIGN_OR_RETURN(Lineage lineage,
                     Lineage::Of(store_, document.name, std::nullopt, branch));
    RETURN_IF_ERROR(CheckHead(store_, document.name, expect, branch));
    ASSIGN_OR_RETURN(const bool merging, IsMerging(store_, document));
    if (merging && (!EndsMerge(lineage) ||
                    document.merging != outcome_.other.version.number)) {
      return WithHint(
          kRefused("the merge of %s is not finished",
                   NameOf(document, document.merging)),
          absl::StrFormat("commit the mended file, or give up with `stemma "
                          "merge --abort %s`",
                          document.name));
    }
    return lineage;
  }

  MergeOptions Options() const {
    const std::vector<int64_t>& bases = outcome_.bases;
    return {.on_conflict = request_.on_conflict,
            .ours_label = outcome_.tip.Name(),
            .base_label = bases.size() == 1
                              ? NameOf(outcome_.tip.document, bases[0])
                              : "base",
            .theirs_label = outcome_.other.Name()};
  }

  // Whether the file is just as an earlier try at this merge left it.
  absl::StatusOr<bool> HoldsOwnConflicts(std::string_view bytes) {
    using OnConflict = MergeOptions::OnConflict;
    const Revision& ours = outcome_.tip;
    if (ours.document.merging == 0) return false;
    MergeOptions options = Options();
    for (const auto style :
         {OnConflict::kMarkers, OnConflict::kMarkersWithBase}) {
      options.on_conflict = style;
      ASSIGN_OR_RETURN(const VersionMerge earlier,
                       MergeVersions(store_, ours.document, ours.version,
                                     outcome_.other.version, outcome_.bases,
                                     options, [](std::string_view) {}));
      if (earlier.bytes == bytes) return true;
    }
    return false;
  }

  // The document's file, if nothing is lost when it gets `bytes`.
  absl::StatusOr<fs::path> FileToReplace(std::string_view bytes) {
    const Document& document = outcome_.tip.document;
    ASSIGN_OR_RETURN(fs::path file, WorkingFileOf(client_, document));
    if (request_.force) return file;
    const absl::Status saved = CheckSaved(store_, document, file);
    if (!absl::IsFailedPrecondition(saved)) {
      RETURN_IF_ERROR(saved);
      return file;
    }
    ASSIGN_OR_RETURN(const std::string present, ReadFile(file));
    ASSIGN_OR_RETURN(const bool own, HoldsOwnConflicts(present));
    if (!own && present != bytes) return saved;
    return file;
  }

  // The file is written first. If the record came first and the file never, a
  // commit would take our text for the mended one.
  absl::Status Pause(const std::optional<std::string>& bytes) {
    outcome_.kind = MergeKind::kConflict;
    if (bytes) {
      ASSIGN_OR_RETURN(const fs::path file, FileToReplace(*bytes));
      std::error_code error;
      fs::create_directories(file.parent_path(), error);
      RETURN_IF_ERROR(WriteBytes(file, *bytes));
    }
    Document document = outcome_.tip.document;
    document.merging = outcome_.other.version.number;
    document.merging_into = outcome_.tip.version.number;
    store_.catalog().PutDocument(document);
    return absl::OkStatus();
  }

  absl::Status Finish(Lineage& lineage, Content content) {
    const Revision& theirs = outcome_.other;
    lineage.ForgetMerge();
    if (request_.fast_forward &&
        outcome_.bases == std::vector{outcome_.tip.version.number}) {
      outcome_.kind = MergeKind::kFastForward;
      lineage.MoveTo(theirs.version);
    } else {
      Stamp stamp = request_.version.stamp;
      if (stamp.message.empty()) {
        stamp.message =
            "Merge " + (theirs.branch.empty() ? theirs.Name() : theirs.branch);
      }
      lineage.AddParent(theirs.version.number);
      RETURN_IF_ERROR(lineage.Append(std::move(content), std::move(stamp),
                                     MadeBy::kAnyEdits));
    }
    outcome_.tip = lineage.tip();
    return absl::OkStatus();
  }

  Store& store_;
  const MergeRequest& request_;
  const Client& client_;
  const Notify& note_;
  MergeOutcome outcome_;
  std::optional<std::pair<fs::path, std::string>> update_;
};

// Decodes the files, unless one is in an encoding that nothing names. Then all
// are left as bytes.
absl::StatusOr<std::array<Decoded, 3>> DecodeForMerge(
    std::array<std::string, 3> files, const std::array<std::string, 3>& names,
    const std::optional<std::string>& encoding) {
  std::array<Decoded, 3> decoded;
  bool binary = false;
  for (size_t i = 0; i < 3; ++i) {
    ASSIGN_OR_RETURN(decoded[i],
                     WithContext(Decode(files[i], encoding), names[i]));
    binary = binary || decoded[i].binary;
  }
  if (!binary) return decoded;
  const bool trivial =
      files[0] == files[1] || files[0] == files[2] || files[1] == files[2];
  for (size_t i = 0; i < 3; ++i) {
    if (!trivial && !MayBeText(files[i]) && decoded[i].binary) {
      return WithHint(kInvalid("%s is binary, and cannot be merged", names[i]),
                      "--encoding reads UTF-16 or UTF-32 that has no mark");
    }
    if (!trivial && !MayBeText(files[i])) {
      return WithHint(kInvalid("%s is text, and another file is not", names[i]),
                      "--encoding names the encoding of the others");
    }
    decoded[i] = {std::move(files[i]), true};
  }
  return decoded;
}

}  // namespace

absl::StatusOr<MergeOutcome> Service::Merge(const MergeRequest& request) {
  std::optional<std::pair<fs::path, std::string>> update;
  ASSIGN_OR_RETURN(MergeOutcome outcome,
                   Write<MergeOutcome>(Access::kWrite, [&](Store& store) {
                     MergeAttempt attempt(store, request, client_, notes_);
                     absl::StatusOr<MergeOutcome> result = attempt.Run();
                     update = attempt.TakeUpdate();
                     return result;
                   }));
  if (!update) return outcome;
  if (const absl::Status written = WriteBytes(update->first, update->second);
      !written.ok()) {
    Note(absl::StrFormat("%s; `stemma restore %s` tries again",
                         written.message(), outcome.tip.Name()));
  }
  return outcome;
}

absl::StatusOr<Revision> Service::AbortMerge(std::string_view name) {
  return Write<Revision>(
      Access::kWrite, [&](Store& store) -> absl::StatusOr<Revision> {
        ASSIGN_OR_RETURN(Revision head, Resolve(store, name));
        Document& document = head.document;
        if (document.merging == 0) {
          return kRefused("no merge of \"%s\" is unfinished", document.name);
        }
        ASSIGN_OR_RETURN(head.version,
                         store.catalog().GetVersion(document, document.head));
        ASSIGN_OR_RETURN(const fs::path file, WorkingFileOf(client_, document));
        // A merge that was left behind has no claim on the file any more.
        ASSIGN_OR_RETURN(const bool merging, IsMerging(store, document));
        if (merging) {
          RETURN_IF_ERROR(WriteFile(file, [&](TextSink sink) {
            return StreamOriginal(store.grammar(),
                                  TextOf(document, head.version), sink);
          }));
        }
        document.merging = document.merging_into = 0;
        store.catalog().PutDocument(document);
        return head;
      });
}

absl::StatusOr<MergedFile> Service::MergeFiles(
    const FileMergeRequest& request) {
  const std::array names = {request.ours, request.base, request.theirs};
  std::array<std::string, 3> files;
  for (size_t i = 0; i < 3; ++i) {
    ASSIGN_OR_RETURN(files[i], client_.read_file(names[i]));
  }
  ASSIGN_OR_RETURN(auto decoded,
                   DecodeForMerge(std::move(files), names, request.encoding));
  auto& [ours, base, theirs] = decoded;
  ASSIGN_OR_RETURN(MergedText merged,
                   MergeTexts(std::move(ours.text), std::move(base.text),
                              std::move(theirs.text), request.options));
  MergedFile file{
      .encoding = MergedEncoding(ours.encoding, base.encoding, theirs.encoding),
      .conflicts = std::move(merged.conflicts),
      .both_changed = std::move(merged.both_changed)};
  ASSIGN_OR_RETURN(file.bytes,
                   EncodeMerged(merged.result.text(), file.encoding, notes_));
  if (request.overwrite) RETURN_IF_ERROR(WriteBytes(request.ours, file.bytes));
  return file;
}

}  // namespace stemma
