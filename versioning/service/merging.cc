// The requests that merge versions or files.
#include <array>

#include "versioning/history/folder_history.h"
#include "versioning/history/version_merge.h"
#include "versioning/service/document_merge.h"
#include "versioning/service/service.h"
#include "versioning/service/working_files.h"

namespace stemma {
namespace {

absl::Status WriteMergedBytes(const std::filesystem::path& file,
                              std::string_view bytes) {
  return WriteFile(file, [&](TextSink sink) { return sink(bytes); });
}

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
  ASSIGN_OR_RETURN(DocumentMerge merge,
                   Write<DocumentMerge>(Access::kWrite, [&](Store& store) {
                     return MergeDocument(store, request, client_, notes_);
                   }));
  if (merge.file.empty()) return std::move(merge.outcome);
  if (const absl::Status written = WriteMergedBytes(merge.file, merge.bytes);
      !written.ok()) {
    Note(absl::StrFormat("%s; `stemma restore %s` tries again",
                         written.message(), merge.outcome.tip.Name()));
  }
  return std::move(merge.outcome);
}

absl::StatusOr<std::vector<Revision>> Service::AbortMerge(
    std::string_view name) {
  using Heads = std::vector<Revision>;
  const auto give_up = [&](Store& store) -> absl::StatusOr<Heads> {
    std::vector<Document> documents;
    if (IsSnapshotName(name)) {
      ASSIGN_OR_RETURN(documents, store.catalog().ListDocuments());
    } else {
      ASSIGN_OR_RETURN(const Revision named, Resolve(store, name));
      documents.push_back(named.document);
    }
    Heads heads;
    for (const Document& document : documents) {
      if (document.merging == 0) continue;
      ASSIGN_OR_RETURN(heads.emplace_back(),
                       AbortDocumentMerge(store, document, client_));
    }
    if (heads.empty()) {
      return kRefused("no merge of \"%s\" is unfinished", name);
    }
    return heads;
  };
  return Write<Heads>(Access::kWrite, give_up);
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
  if (request.overwrite) {
    RETURN_IF_ERROR(WriteMergedBytes(request.ours, file.bytes));
  }
  return file;
}

}  // namespace stemma
