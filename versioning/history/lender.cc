#include "versioning/history/lender.h"

#include <algorithm>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/ascii.h"
#include "core/base/bytes.h"
#include "core/base/status.h"
#include "core/base/utf8.h"
#include "core/grammar/build.h"
#include "core/grammar/read.h"

namespace stemma {
namespace {

constexpr int64_t kLenderBlockBytes = 16;
// Matches belong to one passage if no more than this lies between them.
constexpr int64_t kPassageGapBytes = 48;

bool SplitsWord(std::string_view text, int64_t at) {
  return at > 0 && at < std::ssize(text) &&
         (!StartsChar(text[at]) ||
          (absl::ascii_isalnum(text[at - 1]) && absl::ascii_isalnum(text[at])));
}

// A word that differs in its last letters was not taken from there.
Match WholeWordsOf(std::string_view from, std::string_view to, Match match) {
  while (match.length > 0 &&
         (SplitsWord(from, match.from) || SplitsWord(to, match.to))) {
    match = match.Skip(1);
  }
  while (match.length > 0 && (SplitsWord(from, match.from_end()) ||
                              SplitsWord(to, match.to_end()))) {
    --match.length;
  }
  return match;
}

int64_t PastSpace(std::string_view text, int64_t at) {
  while (at < std::ssize(text) && absl::ascii_isspace(text[at])) ++at;
  return at;
}

int64_t BeforeSpace(std::string_view text, int64_t at) {
  while (at > 0 && absl::ascii_isspace(text[at - 1])) --at;
  return at;
}

// Extends the last match across white space that differs, up to `limit` in
// `to`. Rewrapping leaves runs that are too short for the index to find.
void FollowRewrapping(std::string_view from, std::string_view to, int64_t limit,
                      std::vector<Match>& matches) {
  while (true) {
    Match next{PastSpace(from, matches.back().from_end()),
               PastSpace(to, matches.back().to_end()), 0};
    if (next.to >= limit) return;
    next.length = EqualBytesAfter(
        from.data() + next.from, to.data() + next.to,
        std::min(std::ssize(from) - next.from, limit - next.to));
    next = WholeWordsOf(from, to, next);
    if (next.length == 0) return;
    AddMatch(next, matches);
  }
}

// The same backward from `match`, down to `limit` in `to`. Appends what it
// finds, in order.
void PrecedeRewrapping(std::string_view from, std::string_view to, Match match,
                       int64_t limit, std::vector<Match>& matches) {
  std::vector<Match> found;
  while (true) {
    Match end{BeforeSpace(from, match.from), BeforeSpace(to, match.to), 0};
    if (end.to <= limit) break;
    match = WholeWordsOf(
        from, to,
        end.Skip(-EqualBytesBefore(from.data() + end.from, to.data() + end.to,
                                   std::min(end.from, end.to - limit))));
    if (match.length == 0) break;
    found.push_back(match);
  }
  matches.insert(matches.end(), found.rbegin(), found.rend());
}

}  // namespace

ReviseOptions Lender::Revising(const Symbol& parent) {
  return {.spell = [this, parent](std::string_view text) {
    return Spell(text, parent);
  }};
}

absl::Status Lender::IndexSources() {
  ASSIGN_OR_RETURN(const Sources roots, list_());
  absl::flat_hash_set<Symbol> seen;
  for (const Symbol& root : roots) {
    if (root.size.bytes < options_.least_bytes ||
        root.size.bytes > options_.most_bytes - std::ssize(joined_) ||
        !seen.insert(root).second) {
      continue;
    }
    sources_.push_back({root, std::ssize(joined_)});
    RETURN_IF_ERROR(
        Stream(grammar_, root, 0, root.size.bytes, [&](std::string_view piece) {
          joined_ += piece;
          return absl::OkStatus();
        }));
    joined_ += '\0';  // No text has it, so no passage spans two sources.
  }
  index_.emplace(joined_, kLenderBlockBytes);
  return absl::OkStatus();
}

const Lender::Source& Lender::SourceAt(int64_t offset) const {
  return *std::prev(std::partition_point(
      sources_.begin(), sources_.end(),
      [&](const Source& source) { return source.start <= offset; }));
}

std::vector<Match> Lender::FindPassages(std::string_view text,
                                        int64_t near) const {
  const std::vector<Match> found = index_->Find(text, near);
  std::vector<Match> matches;
  for (size_t i = 0; i < found.size(); ++i) {
    const Match match = WholeWordsOf(joined_, text, found[i]);
    if (match.length == 0) continue;
    PrecedeRewrapping(joined_, text, match,
                      matches.empty() ? 0 : matches.back().to_end(), matches);
    AddMatch(match, matches);
    FollowRewrapping(joined_, text,
                     i + 1 < found.size() ? found[i + 1].to : std::ssize(text),
                     matches);
  }
  const auto continues = [](const Match& a, const Match& b) {
    return b.from >= a.from_end() &&
           b.from - a.from_end() <= kPassageGapBytes &&
           b.to - a.to_end() <= kPassageGapBytes;
  };
  std::vector<Match> passages;
  for (auto first = matches.begin(); first != matches.end();) {
    auto last = first + 1;
    int64_t common = first->length;
    for (; last != matches.end() && continues(last[-1], *last); ++last) {
      common += last->length;
    }
    if (common >= options_.least_bytes) {
      passages.insert(passages.end(), first, last);
    }
    first = last;
  }
  return passages;
}

absl::StatusOr<Symbol> Lender::SpellRest(std::string_view text,
                                         const Symbol& parent) {
  if (options_.next == nullptr) return grammar_.Spell(text);
  return options_.next->Spell(text, parent);
}

absl::StatusOr<Symbol> Lender::Spell(std::string_view text,
                                     const Symbol& parent) {
  if (std::ssize(text) < options_.least_bytes || !IsText(text)) {
    return grammar_.Spell(text);
  }
  if (!index_) RETURN_IF_ERROR(IndexSources());
  if (sources_.empty()) return SpellRest(text, parent);
  const auto own =
      std::find_if(sources_.begin(), sources_.end(),
                   [&](const Source& source) { return source.root == parent; });
  Symbol result;
  int64_t done = 0;
  for (const Match& match :
       FindPassages(text, own == sources_.end() ? 0 : own->start)) {
    ASSIGN_OR_RETURN(const Symbol between,
                     SpellRest(text.substr(done, match.to - done), parent));
    ASSIGN_OR_RETURN(result, Merge(grammar_, result, between));
    const auto& [root, start] = SourceAt(match.from);
    ASSIGN_OR_RETURN(const Symbol borrowed,
                     Substring(grammar_, root, match.from - start,
                               match.from_end() - start));
    ASSIGN_OR_RETURN(result, Merge(grammar_, result, borrowed));
    done = match.to_end();
  }
  ASSIGN_OR_RETURN(const Symbol rest, SpellRest(text.substr(done), parent));
  return Merge(grammar_, result, rest);
}

}  // namespace stemma
