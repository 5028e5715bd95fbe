// The requests that read documents and their histories.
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

// Compares a version with `against`, or else with its parent.
absl::StatusOr<Measurement> MeasureVersion(Comparator& comparator,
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
  const Text to = TextOf(info.document, info.version);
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
  return InfoOf(found.document, found.version, labels);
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
  for (size_t i = 0; i < versions.size(); ++i) {
    ReportProgress(client_.progress, i, versions.size());
    const VersionInfo info = InfoOf(document, std::move(versions[i]), labels);
    Measurement distance;
    if (request.distances) {
      ASSIGN_OR_RETURN(
          distance,
          WithContext(
              MeasureVersion(comparator, settings, against, info,
                             static_cast<int64_t>(versions.size() - i - 1)),
              NameOf(document, info.version.number)));
    }
    visit(info, distance);
  }
  return absl::OkStatus();
}

absl::StatusOr<BlamedText> Service::Blame(std::string_view revision,
                                          const BlameOptions& options) {
  ASSIGN_OR_RETURN(const Revision found, Find(revision));
  return BlameText(*store_, found, options);
}

absl::StatusOr<Overview> Service::Report(std::string_view document,
                                         int64_t samples) {
  ASSIGN_OR_RETURN(Store * store, OpenStore());
  ASSIGN_OR_RETURN(const Document found, FindDocument(*store, document));
  return MakeOverview(
      Compare(*store, {.options = {.threads = client_.threads}}, Pairs::kMany),
      found, samples, client_.progress);
}

}  // namespace stemma
