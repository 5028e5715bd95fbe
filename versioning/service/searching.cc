// The request that searches one text, a history, or the whole folder.
#include <map>

#include "versioning/history/folder_history.h"
#include "versioning/history/text_history.h"
#include "versioning/service/document_texts.h"
#include "versioning/service/service.h"

namespace stemma {
namespace {

using Listing = SearchRequest::Listing;
// Texts by their version numbers, in rising order. A lone text has the number
// 0.
using NumberedTexts = std::vector<std::pair<int64_t, Text>>;
using TextHitVisitor =
    absl::FunctionRef<absl::Status(const HistoryHit&, const Text&)>;

absl::Status AddCount(int64_t count, int64_t& total) {
  if (!__builtin_add_overflow(total, count, &total)) return absl::OkStatus();
  return kTooLarge("the count is over %d", INT64_MAX);
}

absl::StatusOr<int64_t> CountStarts(PatternSearch& search,
                                    const NumberedTexts& texts) {
  int64_t total = 0;
  for (const auto& [number, text] : texts) {
    ASSIGN_OR_RETURN(const int64_t count, search.Count(text));
    RETURN_IF_ERROR(AddCount(count, total));
  }
  return total;
}

absl::StatusOr<int64_t> ListStarts(PatternSearch& search,
                                   const NumberedTexts& texts, bool with_ends,
                                   TextHitVisitor visit) {
  int64_t total = 0;
  for (const auto& entry : texts) {
    HistoryHit found;
    if (entry.first != 0) found.versions = {{entry.first, entry.first}};
    RETURN_IF_ERROR(
        search.ForEach(entry.second, with_ends, [&](const Hit& hit) {
          ++total;
          found.hit = hit;
          return visit(found, entry.second);
        }));
  }
  return total;
}

absl::StatusOr<int64_t> ListHits(std::vector<HistoryHit> hits,
                                 const NumberedTexts& texts, bool by_cost,
                                 TextHitVisitor visit) {
  if (by_cost) {
    std::stable_sort(hits.begin(), hits.end(),
                     [](const auto& a, const auto& b) {
                       return a.hit.distance < b.hit.distance;
                     });
  }
  for (const HistoryHit& hit : hits) {
    const int64_t last = hit.versions.empty() ? 0 : hit.versions.back().second;
    const auto holder = std::partition_point(
        texts.begin(), texts.end(),
        [&](const auto& text) { return text.first < last; });
    RETURN_IF_ERROR(visit(hit, holder->second));
  }
  return std::ssize(hits);
}

NumberedTexts TextsOf(const History& history) {
  NumberedTexts texts;
  for (const Version& version : history.versions) {
    texts.emplace_back(version.number, TextOf(history.document, version));
  }
  std::reverse(texts.begin(), texts.end());
  return texts;
}

// `history`, if set, is where the texts come from.
absl::StatusOr<int64_t> SearchTexts(PatternSearch& search, Listing listing,
                                    const NumberedTexts& texts,
                                    const History* history,
                                    const Progress& progress,
                                    TextHitVisitor visit) {
  if (listing == Listing::kCount) return CountStarts(search, texts);
  if (listing == Listing::kStarts || listing == Listing::kStartsAndEnds) {
    return ListStarts(search, texts, listing == Listing::kStartsAndEnds, visit);
  }
  std::vector<HistoryHit> hits;
  if (history != nullptr) {
    ASSIGN_OR_RETURN(hits, search.HitsInHistory(*history, progress));
  } else {
    const auto& [number, text] = texts[0];
    ASSIGN_OR_RETURN(const auto found, search.Hits(text));
    for (const Hit& hit : found) {
      hits.push_back({hit});
      if (number != 0) hits.back().versions = {{number, number}};
    }
  }
  return ListHits(std::move(hits), texts, listing == Listing::kByCost, visit);
}

// For ".", the heads of the documents; else the versions of that snapshot.
absl::StatusOr<std::vector<Revision>> RevisionsIn(Store& store,
                                                  std::string_view folder,
                                                  bool with_removed) {
  std::vector<Revision> revisions;
  if (folder == ".") {
    ASSIGN_OR_RETURN(const auto documents, store.catalog().ListDocuments());
    for (const Document& document : documents) {
      if (document.removed && !with_removed) continue;
      ASSIGN_OR_RETURN(Version head,
                       store.catalog().GetVersion(document, document.head));
      revisions.push_back({document, std::move(head)});
    }
    return revisions;
  }
  ASSIGN_OR_RETURN(const Snapshot snapshot, ResolveSnapshot(store, folder));
  ASSIGN_OR_RETURN(const auto listing, store.snapshots().List(snapshot.number));
  for (const auto& [path, entry] : listing) {
    if (!entry.is_file()) continue;
    ASSIGN_OR_RETURN(auto revision, RevisionOf(store, entry));
    if (revision) revisions.push_back(*std::move(revision));
  }
  return revisions;
}

// What a search does about binary texts.
struct BinaryTexts {
  TextReader* reader = nullptr;  // If set, it reads the documents among them.
  bool in_folder = false;        // Whether the rest are searched in a folder.

  absl::Status Read(History& history) const {
    return reader == nullptr
               ? absl::OkStatus()
               : ReadVersions(*reader, history.document, history.versions);
  }
};

// The versions of one of those documents that the request covers.
absl::StatusOr<History> VersionsToSearch(Store& store,
                                         const SearchRequest& request,
                                         const Revision& revision,
                                         const BinaryTexts& binary) {
  History history{revision.document, {revision.version}};
  if (request.history && request.target.name == ".") {
    ASSIGN_OR_RETURN(history.versions, AllVersions(store, revision.document));
    std::ranges::reverse(history.versions);
  } else if (request.history) {
    ASSIGN_OR_RETURN(history, ListHistory(store, revision.Name()));
  }
  RETURN_IF_ERROR(binary.Read(history));
  std::erase_if(history.versions, [&](const Version& version) {
    return version.dropped || (version.content.binary && !binary.in_folder);
  });
  return history;
}

absl::StatusOr<int64_t> SearchFolder(Store& store, PatternSearch& search,
                                     const SearchRequest& request,
                                     const BinaryTexts& binary,
                                     const Progress& progress,
                                     TextHitVisitor visit) {
  ASSIGN_OR_RETURN(const std::vector<Revision> revisions,
                   RevisionsIn(store, request.target.name, request.history));
  std::multimap<int64_t, std::pair<HistoryHit, Text>> by_cost;
  const auto take = [&](const HistoryHit& hit, const Text& text) {
    if (request.listing != Listing::kByCost) return visit(hit, text);
    by_cost.emplace(hit.hit.distance, std::pair(hit, text));
    return absl::OkStatus();
  };
  int64_t total = 0;
  for (const Revision& revision : revisions) {
    ReportProgress(progress, &revision - revisions.data(), revisions.size());
    if (!IsInPart(revision.document.name, request.part)) continue;
    ASSIGN_OR_RETURN(const History history,
                     VersionsToSearch(store, request, revision, binary));
    if (history.versions.empty()) continue;
    ASSIGN_OR_RETURN(
        const int64_t count,
        WithContext(SearchTexts(search, request.listing, TextsOf(history),
                                request.history ? &history : nullptr, {}, take),
                    revision.document.name));
    RETURN_IF_ERROR(AddCount(count, total));
  }
  for (const auto& [cost, found] : by_cost) {
    RETURN_IF_ERROR(visit(found.first, found.second));
  }
  return total;
}

}  // namespace

absl::StatusOr<int64_t> Service::Search(const SearchRequest& request,
                                        const CompareSettings& settings,
                                        HitVisitor visit) {
  const auto& [wanted, target, in_history, listing, part] = request;
  const bool in_folder = IsSnapshotName(target.name);
  const bool many = in_history || in_folder;
  ASSIGN_OR_RETURN(Store * store,
                   OpenStore(many || target.stored() || wanted.stored()));
  ASSIGN_OR_RETURN(Text pattern, Load(*store, wanted));
  TextReader reader(&store->grammar(), notes_);
  if (settings.ReadsDocuments()) {
    RETURN_IF_ERROR(WithBytesHint(reader.Read(pattern, IfUnreadable::kFail)));
  }
  const bool reads = settings.ReadsDocuments() && !pattern.content.binary;
  const BinaryTexts binary{reads ? &reader : nullptr, pattern.content.binary};
  Comparator& comparator = Compare(*store, settings, Pairs::kOne);
  PatternSearch search(&comparator, pattern,
                       settings.max ? settings.Limit() : 0,
                       many ? Pairs::kMany : Pairs::kOne);
  const auto pass = [&](const HistoryHit& hit, const Text& text) {
    return visit(hit,
                 {store->grammar(), text, comparator.UnitOf(pattern, text)});
  };
  if (in_folder) {
    return SearchFolder(*store, search, request, binary, client_.progress,
                        pass);
  }
  if (in_history) {
    ASSIGN_OR_RETURN(History history, ListHistory(*store, target.name));
    RETURN_IF_ERROR(binary.Read(history));
    return SearchTexts(search, listing, TextsOf(history), &history,
                       client_.progress, pass);
  }
  ASSIGN_OR_RETURN(Text text, Load(*store, target));
  if (reads) {
    RETURN_IF_ERROR(WithBytesHint(reader.Read(text, IfUnreadable::kFail)));
  }
  if (text.content.binary && !pattern.content.binary) {
    Note(text.name + " is not UTF-8 text, so bytes are searched");
  }
  return SearchTexts(search, listing, {{0, text}}, nullptr, {}, pass);
}

}  // namespace stemma
