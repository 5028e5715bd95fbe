#include "core/changes/passages.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "absl/container/btree_map.h"
#include "core/base/status.h"
#include "core/changes/calming.h"
#include "core/changes/passage_seeds.h"

namespace stemma {
namespace {

constexpr int64_t kLeastSentence = 5 * kWordWeight;
constexpr int64_t kLeastPhrase = 12 * kWordWeight;

// The spans of one text that no passage has taken.
class FreeSpans {
 public:
  explicit FreeSpans(const std::vector<WordSpan>& spans) {
    for (const auto& [begin, end] : spans) begins_[end] = begin;
  }

  std::optional<WordSpan> Around(int64_t word) const {
    const auto span = begins_.upper_bound(word);
    if (span == begins_.end() || span->second > word) return std::nullopt;
    return WordSpan{span->second, span->first};
  }

  // Requires: `span` is free, and not empty.
  void Take(const WordSpan& span) {
    const int64_t begin =
        std::exchange(begins_.upper_bound(span.begin)->second, span.end);
    if (begin < span.begin) begins_[span.begin] = begin;
  }

 private:
  absl::btree_map<int64_t, int64_t> begins_;  // By their ends.
};

// Grows one seed into a passage, within the free words around it.
class PassageGrower {
 public:
  PassageGrower(WordPair& words, const PassageSeed& seed, const Box& room,
                PassageKind kind)
      : words_(words), seed_(seed), room_(room), kind_(kind) {}

  absl::StatusOr<std::optional<SharedPassage>> Grow(WordAligner& aligner) {
    const auto inward = [](const Cell& excess) {
      const int64_t steps = std::max({int64_t{0}, excess.from, excess.to});
      return Cell{steps, steps};
    };
    Box box{seed_.box.begin + inward(room_.begin - seed_.box.begin),
            seed_.box.end - inward(seed_.box.end - room_.end)};
    if (box.rows() <= 0 || box.columns() <= 0) return std::nullopt;
    box = {Outward(box.begin, -1, room_.begin), Outward(box.end, 1, room_.end)};
    const bool takes_start = IsSlight(room_.Until(box.begin), box.begin);
    const bool takes_end = IsSlight(room_.From(box.end), box.end);
    if (takes_start) box.begin = room_.begin;
    if (takes_end) box.end = room_.end;
    if (seed_.weight < kLeastSentence &&
        (!takes_start || !takes_end ||
         4 * seed_.weight < words_.Heavier(box))) {
      return std::nullopt;
    }
    Changes edits;
    RETURN_IF_ERROR(aligner.Align(box, edits));
    std::vector<Section> sections = SectionsOf(box, edits);
    while (!takes_end && !sections.empty() &&
           !Belongs(sections.back(), sections.back().box.end)) {
      sections.pop_back();
    }
    auto first = sections.begin();
    while (!takes_start && first != sections.end() &&
           !Belongs(*first, first->box.begin)) {
      ++first;
    }
    if (first == sections.end()) return std::nullopt;
    box = {first->box.begin, sections.back().box.end};
    int64_t kept = 0;
    for (; first != sections.end(); ++first) kept += first->kept;
    if (!IsPassage(box, kept)) return std::nullopt;
    std::erase_if(edits, [&](const Box& edit) {
      return edit.begin.from < box.begin.from || edit.begin.to < box.begin.to ||
             edit.end.from > box.end.from || edit.end.to > box.end.to;
    });
    ASSIGN_OR_RETURN(edits, CalmChanges(words_, box, std::move(edits)));
    return SharedPassage{box, std::move(edits)};
  }

 private:
  // What lies between two borders of an alignment.
  struct Section {
    Box box;
    int64_t kept = 0;
  };

  bool IsBorder(const Cell& gaps) const {
    return words_.BothStop(gaps) || words_.BothBreakLine(gaps);
  }

  // Goes on over equal words, and then to the ends of both sentences if they
  // are near.
  Cell Outward(Cell edge, int64_t step, const Cell& limit) const {
    constexpr int64_t kMostWords = 24;
    const Letters& letters = words_.letters();
    const int64_t ahead = step < 0 ? -1 : 0;
    while (edge.from != limit.from && edge.to != limit.to &&
           letters.from[edge.from + ahead] == letters.to[edge.to + ahead]) {
      edge = edge + Cell{step, step};
    }
    const auto next_stop = [&](const WordList& list, int64_t gap, int64_t end) {
      for (int64_t i = 0; i <= kMostWords && gap != end; ++i, gap += step) {
        if (list.gap(gap).stop) break;
      }
      return gap;
    };
    const Cell stop{next_stop(words_.from(), edge.from, limit.from),
                    next_stop(words_.to(), edge.to, limit.to)};
    return std::max(std::abs(stop.from - edge.from),
                    std::abs(stop.to - edge.to)) <= kMostWords
               ? stop
               : edge;
  }

  // Whether the rest of the room, beyond `edge`, is an edit of the passage.
  bool IsSlight(const Box& rest, const Cell& edge) const {
    constexpr int64_t kMostWeight = 8 * kWordWeight;
    return kind_ == PassageKind::kMoved &&
           words_.Heavier(rest) <= std::min(kMostWeight, seed_.weight) &&
           (rest.size() == 0 || words_.Lighter(rest) > 0 || !IsBorder(edge));
  }

  std::vector<Section> SectionsOf(const Box& box, const Changes& edits) const {
    std::vector<Section> sections = {{{box.begin, box.begin}}};
    auto edit = edits.begin();
    for (Cell at = box.begin; at != box.end;) {
      if (at != box.begin && IsBorder(at)) sections.push_back({{at, at}});
      if (edit != edits.end() && edit->begin == at) {
        at = (edit++)->end;
      } else {
        sections.back().kept += words_.from().Weight({at.from, at.from + 1});
        at = at + Cell{1, 1};
      }
      sections.back().box.end = at;
    }
    return sections;
  }

  // Whether a passage may end with `section`, at `edge`.
  bool Belongs(const Section& section, const Cell& edge) const {
    constexpr int64_t kLeastUnbounded = 16 * kWordWeight;
    return 2 * section.kept >= words_.Heavier(section.box) &&
           (IsBorder(edge) || section.kept >= kLeastUnbounded);
  }

  bool IsPassage(const Box& box, int64_t kept) const {
    const Cell weights = words_.Weights(box);
    const int64_t percent = 200 * kept / (weights.from + weights.to);
    const bool whole = IsBorder(box.begin) && IsBorder(box.end);
    if (kind_ == PassageKind::kCopied) {
      return whole && kept >= kLeastPhrase && percent >= 80;
    }
    if (kept >= kLeastPhrase) return percent >= 60;
    return whole && kept >= kLeastSentence && percent >= 70;
  }

  WordPair& words_;
  const PassageSeed& seed_;
  Box room_;
  PassageKind kind_;
};

}  // namespace

absl::StatusOr<std::vector<SharedPassage>> FindPassages(
    WordPair& words, WordAligner& aligner, const std::vector<WordSpan>& sources,
    const std::vector<WordSpan>& targets, PassageKind kind) {
  // So many words in a row are no chance, however often a text has them.
  constexpr int64_t kLeastCommonplace = 40;
  std::vector<SharedPassage> passages;
  if (sources.empty() || targets.empty()) return passages;
  FreeSpans free_sources(sources);
  FreeSpans free_targets(targets);
  for (const PassageSeed& seed : FindPassageSeeds(words, sources, targets)) {
    if (!seed.rare && seed.longest < kLeastCommonplace) continue;
    const std::optional<WordSpan> source = free_sources.Around(seed.core.from);
    const std::optional<WordSpan> target = free_targets.Around(seed.core.to);
    if (!source || !target) continue;
    const Box room{{source->begin, target->begin}, {source->end, target->end}};
    ASSIGN_OR_RETURN(std::optional<SharedPassage> passage,
                     PassageGrower(words, seed, room, kind).Grow(aligner));
    if (!passage) continue;
    if (kind == PassageKind::kMoved) free_sources.Take(SpanOf(passage->box, 0));
    free_targets.Take(SpanOf(passage->box, 1));
    passages.push_back(*std::move(passage));
  }
  std::sort(passages.begin(), passages.end(),
            [](const SharedPassage& a, const SharedPassage& b) {
              return a.box.begin.to < b.box.begin.to;
            });
  return passages;
}

}  // namespace stemma
