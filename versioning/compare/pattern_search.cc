#include "versioning/compare/pattern_search.h"

#include <xxhash.h>

#include <algorithm>

#include "absl/container/btree_map.h"
#include "core/base/status.h"

namespace stemma {
namespace {

// What makes two hits the same passage.
struct Identity {
  std::pair<uint64_t, uint64_t> text;  // A hash.
  uint64_t address = 0;                // Of its first byte.
};

absl::StatusOr<Identity> Identify(Grammar& grammar, const Symbol& root,
                                  const Hit& hit, Unit unit) {
  ASSIGN_OR_RETURN(const int64_t begin,
                   ByteOffset(grammar, root, hit.start, unit));
  ASSIGN_OR_RETURN(const int64_t end, ByteOffset(grammar, root, hit.end, unit));
  Identity identity;
  std::string text;
  RETURN_IF_ERROR(
      ForEachSlice(grammar, root, begin, end,
                   [&](uint64_t address, int64_t bytes) -> absl::Status {
                     if (text.empty()) identity.address = address;
                     ASSIGN_OR_RETURN(const std::string_view slice,
                                      grammar.Text(address, bytes));
                     text += slice;
                     return absl::OkStatus();
                   }));
  const XXH128_hash_t hash = XXH3_128bits(text.data(), text.size());
  identity.text = {hash.high64, hash.low64};
  return identity;
}

// Joins the hits of each version to those of the versions before.
class Passages {
 public:
  void Add(int64_t version, const std::vector<std::pair<Hit, Identity>>& hits) {
    std::vector<size_t> moved;
    for (size_t i = 0; i < hits.size(); ++i) {
      const auto& [hit, identity] = hits[i];
      const auto found = by_place_.find({identity.text, identity.address});
      if (found != by_place_.end() && !IsIn(found->second, version)) {
        Continue(found->second, version, hit);
      } else {
        moved.push_back(i);
      }
    }
    for (const size_t i : moved) {
      const auto& [hit, identity] = hits[i];
      Alike& alike = by_text_[identity.text];
      if (std::exchange(alike.version, version) != version) alike.next = 0;
      while (alike.next < alike.all.size() &&
             IsIn(alike.all[alike.next], version)) {
        ++alike.next;
      }
      if (alike.next == alike.all.size()) {
        alike.all.push_back(passages_.size());
        passages_.emplace_back();
      }
      Continue(alike.all[alike.next], version, hit);
      by_place_.try_emplace({identity.text, identity.address},
                            alike.all[alike.next]);
    }
  }

  std::vector<HistoryHit> Take() { return std::move(passages_); }

 private:
  using Hash = std::pair<uint64_t, uint64_t>;

  // The passages that read the same. Those before `next` are in `version`.
  struct Alike {
    std::vector<size_t> all;
    int64_t version = 0;
    size_t next = 0;
  };

  bool IsIn(size_t passage, int64_t version) const {
    return passages_[passage].versions.back().second == version;
  }

  void Continue(size_t passage, int64_t version, const Hit& hit) {
    auto& [last, versions] = passages_[passage];
    last = hit;
    if (versions.empty() || versions.back().second + 1 != version) {
      versions.emplace_back(version, version);
    }
    versions.back().second = version;
  }

  std::vector<HistoryHit> passages_;
  absl::flat_hash_map<Hash, Alike> by_text_;
  absl::flat_hash_map<std::pair<Hash, uint64_t>, size_t> by_place_;
};

}  // namespace

absl::StatusOr<PatternSearch::Target> PatternSearch::Prepare(const Text& text,
                                                             SearchGoal goal) {
  if (comparator_.metric().scores()) {
    return kInvalid(
        "a search is within a cost, so it does not go with --scores");
  }
  Target target{.offset = text.fragment.value_or(Range()).begin};
  ASSIGN_OR_RETURN(target.prepared, comparator_.Prepare(pattern_, text, max_));
  const DistanceOptions& options = comparator_.options();
  const Symbol& pattern = target.prepared.translation.letters.left;
  const Box box = PairKey::Of(pattern, target.letters(), options).box();
  if (box.shift() < 0 && LengthBounds(box, options).lower > options.max) {
    return target;
  }
  std::unique_ptr<Searcher>& searcher = target.prepared.translator->searcher();
  if (searcher == nullptr ||
      (goal == SearchGoal::kCosts && searcher->goal() != goal)) {
    ASSIGN_OR_RETURN(
        searcher,
        Searcher::Make(&target.prepared.translator->grammar(), pattern, options,
                       pairs_ == Pairs::kMany, goal));
  }
  target.searcher = searcher.get();
  RETURN_IF_ERROR(searcher->Count(target.letters()).status());
  comparator_.AddWork(searcher->TakeWork());
  return target;
}

absl::StatusOr<Hit> PatternSearch::InSource(const Target& target, Hit hit) {
  const auto& [translator, translation, unit] = target.prepared;
  if (translator->projects()) {
    ASSIGN_OR_RETURN(const ByteRange bytes,
                     translator->InBytes(translation, hit.start, hit.end));
    Grammar& grammar = comparator_.store().grammar();
    ASSIGN_OR_RETURN(hit.start, UnitAt(grammar, translation.source.right,
                                       bytes.begin, unit));
    ASSIGN_OR_RETURN(
        hit.end, UnitAt(grammar, translation.source.right, bytes.end, unit));
  }
  return Hit{target.offset + hit.start, target.offset + hit.end,
             translator->ValueOf(hit.distance, translation)};
}

absl::StatusOr<int64_t> PatternSearch::Count(const Text& text) {
  ASSIGN_OR_RETURN(const Target target, Prepare(text, SearchGoal::kPositions));
  if (target.searcher == nullptr) return 0;
  // Folding case or form can make several letters of one character.
  const Reading& reading = comparator_.metric().reading();
  if (reading.token != Reading::Token::kUnit ||
      target.prepared.translation.source.right.size.In(target.prepared.unit) ==
          target.prepared.translation.source.right.size.bytes ||
      !(reading.ignore_case || reading.ignore_form)) {
    return target.searcher->Count(target.letters());
  }
  int64_t count = 0;
  RETURN_IF_ERROR(ForEach(text, /*with_ends=*/false, [&](const Hit&) {
    ++count;
    return absl::OkStatus();
  }));
  return count;
}

absl::Status PatternSearch::ForEach(
    const Text& text, bool with_ends,
    absl::FunctionRef<absl::Status(const Hit&)> visit) {
  ASSIGN_OR_RETURN(const Target target, Prepare(text));
  if (target.searcher == nullptr) return absl::OkStatus();
  std::optional<Hit> held;  // The best so far at one position of the text.
  RETURN_IF_ERROR(target.searcher->ForEach(
      target.letters(), [&](const Start& start) -> absl::Status {
        int64_t length = 1;
        if (with_ends) {
          ASSIGN_OR_RETURN(length,
                           target.searcher->Length(target.letters(), start));
        }
        ASSIGN_OR_RETURN(
            const Hit hit,
            InSource(target,
                     {start.position, start.position + length, start.cost}));
        if (held && held->start != hit.start) RETURN_IF_ERROR(visit(*held));
        if (!held || held->start != hit.start ||
            hit.distance < held->distance) {
          held = hit;
        }
        return absl::OkStatus();
      }));
  return held ? visit(*held) : absl::OkStatus();
}

absl::StatusOr<std::vector<Hit>> PatternSearch::Group(const Target& target) {
  if (target.searcher == nullptr) return std::vector<Hit>();
  Searcher& searcher = *target.searcher;
  ASSIGN_OR_RETURN(const int64_t count, searcher.Count(target.letters()));
  if (count > kMaxGroupedStarts) {
    return WithHint(
        kTooLarge(
            "occurrences start at %d positions, and at most %d are grouped",
            count, kMaxGroupedStarts),
        "--count and --starts have no such limit");
  }
  std::vector<Start> starts;
  starts.reserve(count);
  RETURN_IF_ERROR(searcher.ForEach(target.letters(), [&](const Start& start) {
    starts.push_back(start);
    return absl::OkStatus();
  }));
  std::stable_sort(
      starts.begin(), starts.end(),
      [](const Start& a, const Start& b) { return a.cost < b.cost; });
  absl::btree_map<int64_t, Hit> by_end;
  for (const Start& start : starts) {
    const auto next = by_end.upper_bound(start.position);
    const int64_t room =
        (next == by_end.end() ? kNoLimit : next->second.start) - start.position;
    if (room < searcher.least_length()) continue;
    ASSIGN_OR_RETURN(const int64_t length,
                     searcher.Length(target.letters(), start));
    const int64_t end = start.position + length;
    if (length <= room) by_end[end] = {start.position, end, start.cost};
  }
  std::vector<Hit> hits;
  for (const auto& [end, hit] : by_end) hits.push_back(hit);
  return hits;
}

absl::StatusOr<std::vector<Hit>> PatternSearch::Hits(const Text& text) {
  ASSIGN_OR_RETURN(const Target target, Prepare(text));
  ASSIGN_OR_RETURN(std::vector<Hit> hits, Group(target));
  for (Hit& hit : hits) {
    ASSIGN_OR_RETURN(hit, InSource(target, hit));
  }
  return hits;
}

absl::StatusOr<std::vector<HistoryHit>> PatternSearch::HitsInHistory(
    const History& history, const Progress& progress) {
  Passages passages;
  const size_t count = history.versions.size();
  for (size_t done = 1; done <= count; ++done) {
    const Version& version = history.versions[count - done];
    ASSIGN_OR_RETURN(const Target target,
                     Prepare(TextOf(history.document, version)));
    ASSIGN_OR_RETURN(const std::vector<Hit> found, Group(target));
    Translator& translator = *target.prepared.translator;
    std::vector<std::pair<Hit, Identity>> hits;
    for (const Hit& hit : found) {
      auto& [source, identity] = hits.emplace_back();
      ASSIGN_OR_RETURN(source, InSource(target, hit));
      ASSIGN_OR_RETURN(identity,
                       Identify(translator.grammar(), target.letters(), hit,
                                translator.unit()));
    }
    passages.Add(version.number, hits);
    ReportProgress(progress, done, count);
  }
  return passages.Take();
}

}  // namespace stemma
