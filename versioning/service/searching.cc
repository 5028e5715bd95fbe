// The request that searches one text, or each version of a history.
#include "versioning/service/service.h"

namespace stemma {
namespace {

using Listing = SearchRequest::Listing;
// Texts by their version numbers, in rising order. A lone text has the number
// 0.
using NumberedTexts = std::vector<std::pair<int64_t, Text>>;
using TextHitVisitor =
    absl::FunctionRef<absl::Status(const HistoryHit&, const Text&)>;

absl::StatusOr<int64_t> CountStarts(PatternSearch& search,
                                    const NumberedTexts& texts) {
  int64_t total = 0;
  for (const auto& [number, text] : texts) {
    ASSIGN_OR_RETURN(const int64_t count, search.Count(text));
    if (__builtin_add_overflow(total, count, &total)) {
      return kTooLarge("the count is over %d", INT64_MAX);
    }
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

}  // namespace

absl::StatusOr<int64_t> Service::Search(const SearchRequest& request,
                                        const CompareSettings& settings,
                                        HitVisitor visit) {
  const auto& [wanted, target, in_history, listing] = request;
  ASSIGN_OR_RETURN(Store * store,
                   OpenStore(in_history || target.stored() || wanted.stored()));
  ASSIGN_OR_RETURN(const Text pattern, Load(*store, wanted));
  Comparator& comparator = Compare(*store, settings, Pairs::kOne);
  PatternSearch search(&comparator, pattern,
                       settings.max ? settings.Limit() : 0,
                       in_history ? Pairs::kMany : Pairs::kOne);
  History history;
  NumberedTexts texts;
  if (in_history) {
    ASSIGN_OR_RETURN(history, ListHistory(*store, target.name));
    for (const Version& version : history.versions) {
      texts.emplace_back(version.number, TextOf(history.document, version));
    }
    std::reverse(texts.begin(), texts.end());
  } else {
    ASSIGN_OR_RETURN(const Text text, Load(*store, target));
    if (text.content.binary && !pattern.content.binary) {
      Note(text.name + " is not UTF-8 text, so bytes are searched");
    }
    texts.emplace_back(0, text);
  }
  const auto pass = [&](const HistoryHit& hit, const Text& text) {
    return visit(hit,
                 {store->grammar(), text, comparator.UnitOf(pattern, text)});
  };
  if (listing == Listing::kCount) return CountStarts(search, texts);
  if (listing == Listing::kStarts || listing == Listing::kStartsAndEnds) {
    return ListStarts(search, texts, listing == Listing::kStartsAndEnds, pass);
  }
  std::vector<HistoryHit> hits;
  if (in_history) {
    ASSIGN_OR_RETURN(hits, search.HitsInHistory(history, client_.progress));
  } else {
    ASSIGN_OR_RETURN(const auto found, search.Hits(texts[0].second));
    for (const Hit& hit : found) hits.push_back({hit});
  }
  return ListHits(std::move(hits), texts, listing == Listing::kByCost, pass);
}

}  // namespace stemma
