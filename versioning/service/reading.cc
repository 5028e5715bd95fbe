// The requests that read documents and their histories.
#include "versioning/history/text_history.h"
#include "versioning/service/document_texts.h"
#include "versioning/service/service.h"

namespace stemma {
namespace {

VersionInfo InfoOf(const Document& document, Version version,
                   const std::vector<Label>& labels) {
  VersionInfo info{document, std::move(version)};
  for (const Label& label : labels) {
    if (label.version == info.version.number) {
      (label.branch ? info.branches : info.tags).push_back(label.name);
    }
  }
  return info;
}

// Whether a listed version, or one that they start from, is binary.
absl::StatusOr<bool> HasBinary(Store& store, const History& history) {
  const std::vector<Version>& versions = history.versions;
  for (const Version& version : versions) {
    if (version.content.binary) return true;
    if (std::ranges::binary_search(versions, version.parent, std::greater(),
                                   &Version::number)) {
      continue;
    }
    ASSIGN_OR_RETURN(const auto base,
                     FindBaseOf(store, history.document, version));
    if (base && base->version.content.binary) return true;
  }
  return false;
}

// Compares a version with `against`, or else with its parent. `reader`, if set,
// reads the documents among them.
absl::StatusOr<Measurement> MeasureVersion(Comparator& comparator,
                                           TextReader* reader,
                                           const CompareSettings& settings,
                                           const std::optional<Text>& against,
                                           const VersionInfo& info,
                                           int64_t versions_left) {
  Measurement result;
  if (!against && info.version.parent == 0) return result;
  Text from = against.value_or(Text());
  if (!against) {
    ASSIGN_OR_RETURN(const Version parent,
                     comparator.store().catalog().GetVersion(
                         info.document, info.version.parent));
    from = TextOf(info.document, parent);
  }
  Text to = TextOf(info.document, info.version);
  if (reader != nullptr) {
    RETURN_IF_ERROR(reader->ReadBoth(from, to, IfUnreadable::kNote, 1));
  }
  if (settings.estimate) {
    ASSIGN_OR_RETURN(result.estimate,
                     Estimator(&comparator, settings.seed).Between(from, to));
  } else if (against) {
    ASSIGN_OR_RETURN(result.value,
                     comparator.Follow(from, to, {.updates = versions_left}));
  } else {
    ASSIGN_OR_RETURN(result.value, comparator.Distance(from, to));
  }
  return result;
}

}  // namespace

absl::StatusOr<Revision> Service::Find(std::string_view revision) {
  ASSIGN_OR_RETURN(Store * store, OpenStore());
  return Resolve(*store, revision);
}

absl::Status Service::Cat(std::string_view revision, TextSink sink) {
  ASSIGN_OR_RETURN(const Revision found, Find(revision));
  ASSIGN_OR_RETURN(
      const Text text,
      WithEncodingThatFits(store_->grammar(), found.AsText(), notes_));
  return StreamOriginal(store_->grammar(), text, sink);
}

absl::Status Service::CatText(std::string_view revision, TextSink sink) {
  ASSIGN_OR_RETURN(const Revision found, Find(revision));
  Grammar& grammar = store_->grammar();
  Text text = found.AsText();
  RETURN_IF_ERROR(TextReader(&grammar, notes_).Read(text, IfUnreadable::kFail));
  if (text.content.binary) {
    return kInvalid("%s is binary%s", text.name,
                    text.fragment ? ", and its fragments count bytes" : "");
  }
  ASSIGN_OR_RETURN(const Symbol root, Select(grammar, text, Unit::kChar));
  return Stream(grammar, root, 0, root.size.bytes, sink);
}

absl::StatusOr<std::string> Service::Read(std::string_view revision) {
  ASSIGN_OR_RETURN(const Revision found, Find(revision));
  ASSIGN_OR_RETURN(
      const Text text,
      WithEncodingThatFits(store_->grammar(), found.AsText(), notes_));
  ASSIGN_OR_RETURN(const Symbol root,
                   Select(store_->grammar(), text, text.content.unit()));
  RETURN_IF_ERROR(CheckInputSize(text.name, root.size.bytes));
  std::string bytes;
  bytes.reserve(root.size.bytes);
  RETURN_IF_ERROR(
      StreamOriginal(store_->grammar(), text, [&](std::string_view piece) {
        bytes += piece;
        return absl::OkStatus();
      }));
  return bytes;
}

absl::StatusOr<std::vector<Revision>> Service::ListHeads() {
  ASSIGN_OR_RETURN(Store * store, OpenStore());
  ASSIGN_OR_RETURN(const auto documents, store->catalog().ListDocuments());
  std::vector<Revision> heads;
  for (const Document& document : documents) {
    ASSIGN_OR_RETURN(Version head,
                     store->catalog().GetVersion(document, document.head));
    heads.push_back({document, std::move(head)});
  }
  return heads;
}

absl::StatusOr<VersionInfo> Service::Show(std::string_view revision) {
  ASSIGN_OR_RETURN(const Revision found, Find(revision));
  RETURN_IF_ERROR(CheckWhole(found));
  ASSIGN_OR_RETURN(const auto labels,
                   store_->catalog().ListLabels(found.document));
  VersionInfo info = InfoOf(found.document, found.version, labels);
  if (!found.version.content.binary) return info;
  TextReader reader(&store_->grammar(), notes_);
  Version version = found.version;
  ASSIGN_OR_RETURN(const bool read,
                   RecountAsText(*store_, reader, found.document, version));
  if (read) info.as_text = std::move(version);
  return info;
}

absl::StatusOr<std::vector<VersionInfo>> Service::ListLabelled(
    const std::optional<std::string>& document) {
  ASSIGN_OR_RETURN(Store * store, OpenStore());
  std::vector<Document> documents;
  if (document) {
    ASSIGN_OR_RETURN(documents.emplace_back(), FindDocument(*store, *document));
  } else {
    ASSIGN_OR_RETURN(documents, store->catalog().ListDocuments());
  }
  std::vector<VersionInfo> labelled;
  for (const Document& each : documents) {
    ASSIGN_OR_RETURN(const auto labels, store->catalog().ListLabels(each));
    for (const Label& label : labels) {
      ASSIGN_OR_RETURN(Version version,
                       store->catalog().GetVersion(each, label.version));
      labelled.push_back(InfoOf(each, std::move(version), {label}));
    }
  }
  return labelled;
}

absl::Status Service::Log(
    const LogRequest& request, const CompareSettings& settings,
    absl::FunctionRef<void(const VersionInfo&, const Measurement&)> visit) {
  ASSIGN_OR_RETURN(Store * store, OpenStore());
  ASSIGN_OR_RETURN(History history,
                   ListHistory(*store, request.start, request.filter));
  auto& [document, versions] = history;
  ASSIGN_OR_RETURN(const auto labels, store->catalog().ListLabels(document));
  Comparator& comparator = Compare(*store, settings, Pairs::kMany);
  std::optional<Text> against;
  if (request.against) {
    ASSIGN_OR_RETURN(const Revision revision,
                     ResolveNear(*store, document, *request.against));
    against = revision.AsText();
  }
  ASSIGN_OR_RETURN(const bool binary, HasBinary(*store, history));
  TextReader reader(&store->grammar(), notes_);
  const bool reads = settings.ReadsDocuments() &&
                     (binary || (against && against->content.binary));
  for (size_t i = 0; i < versions.size(); ++i) {
    ReportProgress(client_.progress, i, versions.size());
    VersionInfo info = InfoOf(document, std::move(versions[i]), labels);
    Measurement distance;
    if (request.distances) {
      ASSIGN_OR_RETURN(
          distance,
          WithContext(
              MeasureVersion(comparator, reads ? &reader : nullptr, settings,
                             against, info,
                             static_cast<int64_t>(versions.size() - i - 1)),
              NameOf(document, info.version.number)));
    }
    if (reads) {
      RETURN_IF_ERROR(
          RecountAsText(*store, reader, document, info.version).status());
    }
    visit(info, distance);
  }
  return absl::OkStatus();
}

absl::StatusOr<BlamedText> Service::Blame(std::string_view revision,
                                          const BlameOptions& options) {
  ASSIGN_OR_RETURN(const Revision found, Find(revision));
  TextReader reader(&store_->grammar(), notes_);
  Text text = found.AsText();
  RETURN_IF_ERROR(reader.Read(text, IfUnreadable::kFail));
  if (!text.extracted || !found.version.content.binary) {
    return BlameText(*store_, found, options);
  }
  ASSIGN_OR_RETURN(empty_store_, MirrorAsText(*store_, reader, found.document,
                                              {found.version}));
  ASSIGN_OR_RETURN(
      const Version mirrored,
      empty_store_->catalog().GetVersion(found.document, found.version.number));
  return BlameText(*empty_store_, {found.document, mirrored}, options);
}

absl::StatusOr<Overview> Service::Report(std::string_view document,
                                         int64_t samples) {
  ASSIGN_OR_RETURN(Store * store, OpenStore());
  ASSIGN_OR_RETURN(const Document found, FindDocument(*store, document));
  ASSIGN_OR_RETURN(const auto versions, AllVersions(*store, found));
  TextReader reader(&store->grammar(), notes_);
  ASSIGN_OR_RETURN(empty_store_, MirrorAsText(*store, reader, found, versions));
  if (empty_store_ != nullptr) store = empty_store_.get();
  return MakeOverview(
      Compare(*store, {.options = {.threads = client_.threads}}, Pairs::kMany),
      found, samples, client_.progress);
}

}  // namespace stemma
