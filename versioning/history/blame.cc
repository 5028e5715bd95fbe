#include "versioning/history/blame.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/base/utf8.h"
#include "core/changes/line_diff.h"
#include "core/match/match.h"
#include "versioning/history/revision.h"

namespace stemma {
namespace {

void AddSpan(int64_t bytes, const Origin* origin,
             std::vector<BlameSpan>& spans) {
  const int64_t end = spans.empty() ? 0 : spans.back().end;
  if (spans.empty() || spans.back().origin != origin) {
    spans.push_back({end, end, origin});
  }
  spans.back().end += bytes;
}

// The length of the white space character that `text` begins with, or 0.
size_t SpaceAtStart(std::string_view text) {
  if (text.empty()) return 0;
  const size_t length = CharStartAtOrAfter(text, 1);
  return IsWhiteSpace(text.substr(0, length)) ? length : 0;
}

// Walks two texts for as long as they differ only in white space, and gives
// what they share up to the last word that is whole in both.
std::vector<Match> SharedButForSpace(std::string_view from,
                                     std::string_view to) {
  std::vector<Match> shared;
  size_t sure = 0;
  size_t i = 0;
  size_t j = 0;
  while (i < from.size() || j < to.size()) {
    const std::string_view a = from.substr(i);
    const std::string_view b = to.substr(j);
    const size_t old_space = SpaceAtStart(a);
    const size_t new_space = SpaceAtStart(b);
    const size_t length = a.empty() ? 0 : CharStartAtOrAfter(a, 1);
    const bool lone_cr = a.starts_with('\r') && !a.starts_with("\r\n");
    if (length > 0 && (b.starts_with(a.substr(0, length)) ||
                       (lone_cr && b.starts_with('\n')))) {
      shared.push_back({static_cast<int64_t>(i), static_cast<int64_t>(j),
                        static_cast<int64_t>(length)});
      i += length;
      j += length;
    } else if (old_space > 0 && (new_space == 0 || a[0] != '\n')) {
      i += old_space;  // An LF is matched only with an LF.
    } else if (new_space > 0) {
      j += new_space;
    } else {
      shared.resize(sure);
      break;
    }
    if (old_space > 0 && new_space > 0) sure = shared.size();
  }
  return shared;
}

int64_t EndOfWords(std::string_view text) {
  return static_cast<int64_t>(text.find_last_not_of(" \t\r\n") + 1);
}

// The stretches of `box` where `changes` alter nothing, or only white space.
absl::Status AddKept(Grammar& grammar, const Children& texts, const Box& box,
                     const Changes& changes, std::vector<Match>& kept) {
  constexpr int64_t kMostRespacedBytes = 1 << 16;
  Cell done = box.begin;
  for (const Box& change : changes) {
    kept.push_back({done.from, done.to, change.begin.to - done.to});
    done = change.end;
    if (change.rows() == 0 || change.columns() == 0 ||
        change.size() > kMostRespacedBytes) {
      continue;
    }
    ASSIGN_OR_RETURN(
        const std::string from,
        Extract(grammar, texts.left, change.begin.from, change.end.from));
    ASSIGN_OR_RETURN(
        const std::string to,
        Extract(grammar, texts.right, change.begin.to, change.end.to));
    // From the start, and again for the blank lines that both may end in.
    for (const Cell skip : {Cell(), Cell{EndOfWords(from), EndOfWords(to)}}) {
      const Cell start = change.begin + skip;
      for (const Match& match :
           SharedButForSpace(std::string_view(from).substr(skip.from),
                             std::string_view(to).substr(skip.to))) {
        kept.push_back(
            {start.from + match.from, start.to + match.to, match.length});
      }
    }
  }
  kept.push_back({done.from, done.to, box.end.to - done.to});
  return absl::OkStatus();
}

// Where the new text of a diff repeats the old, in the order of the new.
absl::StatusOr<std::vector<Match>> Repeated(Grammar& grammar,
                                            const Children& texts,
                                            const WordDiff& diff) {
  std::vector<Match> kept;
  const Box whole{{}, {texts.left.size.bytes, texts.right.size.bytes}};
  RETURN_IF_ERROR(AddKept(grammar, texts, whole, diff.changes, kept));
  for (const Transfer& transfer : diff.transfers) {
    RETURN_IF_ERROR(
        AddKept(grammar, texts, transfer.box, transfer.edits, kept));
  }
  std::erase_if(kept, [](const Match& match) { return match.length == 0; });
  std::sort(kept.begin(), kept.end(),
            [](const Match& a, const Match& b) { return a.to < b.to; });
  // Some text was found twice, as by a transfer and by the change around it.
  std::vector<Match> apart;
  for (const Match& match : kept) {
    const int64_t done = apart.empty() ? 0 : apart.back().to_end();
    if (match.to_end() <= done) continue;
    apart.push_back(match.Skip(std::max<int64_t>(0, done - match.to)));
  }
  return apart;
}

}  // namespace

absl::StatusOr<std::optional<Content>> Blamer::ParentOf(const Origin& origin) {
  if (origin.version.parent != 0) {
    ASSIGN_OR_RETURN(
        const Version parent,
        store_.catalog().GetVersion(origin.document, origin.version.parent));
    return parent.content;
  }
  // The origin may instead name a git commit.
  const std::string& name = origin.version.stamp.origin;
  if (name.find('@') == std::string::npos) return std::nullopt;
  const absl::StatusOr<Revision> other = Resolve(store_, name);
  if (absl::IsNotFound(other.status())) return std::nullopt;
  RETURN_IF_ERROR(other.status());
  return other->version.content;
}

absl::Status Blamer::FindRepeats(const Writer& writer, WriterInfo& info) {
  // Longer copies are shared by the commit itself.
  constexpr int64_t kMostSearchedBytes = int64_t{128} << 10;
  const Content& own = info.origin.version.content;
  ASSIGN_OR_RETURN(const std::optional<Content> parent, ParentOf(info.origin));
  if (!parent || parent->binary || own.binary) return absl::OkStatus();
  Grammar& grammar = store_.grammar();
  if (differ_ == nullptr) {
    ASSIGN_OR_RETURN(
        differ_, WordDiffer::Make(&grammar,
                                  {.ignoring = {.split_unspaced_words = true},
                                   .most_searched_bytes = kMostSearchedBytes}));
  }
  info.parent = parent->root;
  ASSIGN_OR_RETURN(
      const LineDiff lines,
      DiffLines(grammar, parent->root, own.root, {}, LineSearch::kNearChanges));
  const absl::StatusOr<WordDiff> diff =
      differ_->Diff(parent->root, own.root, lines.changes, {});
  if (absl::IsResourceExhausted(diff.status())) return absl::OkStatus();
  RETURN_IF_ERROR(diff.status());
  ASSIGN_OR_RETURN(const std::vector<Match> kept,
                   Repeated(grammar, {parent->root, own.root}, *diff));
  RETURN_IF_ERROR(ForEachNewLeaf(
      grammar, own.root, parent->root,
      [&](int64_t at, const Symbol& leaf) -> absl::Status {
        const int64_t end = at + leaf.size.bytes;
        ASSIGN_OR_RETURN(const Writer last, store_.symbols().WriterOf(
                                                leaf.id + leaf.size.bytes - 1));
        if (last.document != writer.document ||
            last.version != writer.version) {
          return absl::OkStatus();
        }
        auto match = std::partition_point(
            kept.begin(), kept.end(),
            [&](const Match& m) { return m.to_end() <= at; });
        for (; match != kept.end() && match->to < end; ++match) {
          const Match part = match->Skip(std::max<int64_t>(0, at - match->to));
          info.repeats.push_back({leaf.id + (part.to - at),
                                  std::min(part.length, end - part.to),
                                  part.from});
        }
        return absl::OkStatus();
      }));
  std::sort(
      info.repeats.begin(), info.repeats.end(),
      [](const Repeat& a, const Repeat& b) { return a.address < b.address; });
  return absl::OkStatus();
}

absl::StatusOr<const Blamer::WriterInfo*> Blamer::InfoOfWriter(
    const Writer& writer) {
  const std::pair key(writer.document, writer.version);
  if (const auto found = writers_.find(key); found != writers_.end()) {
    return &found->second;
  }
  if (documents_.empty()) {
    ASSIGN_OR_RETURN(const std::vector<Document> all,
                     store_.catalog().ListDocuments());
    for (const Document& document : all) documents_[document.id] = document;
  }
  const auto document = documents_.find(writer.document);
  if (document == documents_.end()) {
    return &(writers_[key] = {{{}, {writer.version}, writer.end}});
  }
  WriterInfo info{{document->second, {}, writer.end}};
  ASSIGN_OR_RETURN(info.origin.version, store_.catalog().GetVersion(
                                            document->second, writer.version));
  if (info.origin.version.whole_file) {
    RETURN_IF_ERROR(FindRepeats(writer, info));
  }
  return &(writers_[key] = std::move(info));
}

absl::Status Blamer::Trace(const Symbol& leaf, std::vector<BlameSpan>& spans) {
  // Addresses and lengths that are still to be traced, the next one last.
  std::vector<std::pair<uint64_t, int64_t>> pending = {
      {leaf.id, leaf.size.bytes}};
  while (!pending.empty()) {
    const auto [address, bytes] = pending.back();
    pending.pop_back();
    ASSIGN_OR_RETURN(const Writer writer, store_.symbols().WriterOf(address));
    ASSIGN_OR_RETURN(const WriterInfo* info, InfoOfWriter(writer));
    const auto repeat = std::partition_point(
        info->repeats.begin(), info->repeats.end(),
        [at = address](const Repeat& e) { return e.address + e.bytes <= at; });
    const bool repeats =
        repeat != info->repeats.end() && repeat->address <= address;
    uint64_t end = std::min(address + bytes, writer.end);
    if (repeat != info->repeats.end()) {
      end = std::min(end, repeat->address + (repeats ? repeat->bytes : 0));
    }
    const auto taken = static_cast<int64_t>(end - address);
    if (taken < bytes) pending.emplace_back(end, bytes - taken);
    if (!repeats) {
      AddSpan(taken, &info->origin, spans);
      continue;
    }
    const int64_t position =
        repeat->position + static_cast<int64_t>(address - repeat->address);
    const int64_t before = std::ssize(pending);
    RETURN_IF_ERROR(ForEachSlice(store_.grammar(), info->parent, position,
                                 position + taken,
                                 [&](uint64_t slice, int64_t length) {
                                   pending.emplace_back(slice, length);
                                   return absl::OkStatus();
                                 }));
    std::reverse(pending.begin() + before, pending.end());
    // A parent's text is older, unless a dropped document's name has been
    // reused.
    if (std::any_of(
            pending.begin() + before, pending.end(),
            [at = address](const auto& slice) { return slice.first >= at; })) {
      pending.resize(before);
      AddSpan(taken, &info->origin, spans);
    }
  }
  return absl::OkStatus();
}

absl::Status Blamer::Walk(const Symbol& symbol, std::vector<BlameSpan>& spans) {
  constexpr int64_t kWorthRemembering = int64_t{1} << 16;
  if (std::ssize(spans) > kMaxSpans) {
    return WithHint(
        kTooLarge("the text has over %d stretches by different versions",
                  kMaxSpans),
        "a fragment, as in DOC@3[0:100000], can be blamed");
  }
  if (symbol.is_leaf()) return Trace(symbol, spans);
  const bool worth = symbol.size.bytes >= kWorthRemembering;
  if (const auto known = worth ? uniform_.find(symbol) : uniform_.end();
      known != uniform_.end()) {
    AddSpan(symbol.size.bytes, known->second, spans);
    return absl::OkStatus();
  }
  ASSIGN_OR_RETURN(const Children children, store_.grammar().Expand(symbol));
  RETURN_IF_ERROR(Walk(children.left, spans));
  RETURN_IF_ERROR(Walk(children.right, spans));
  if (worth && spans.back().end - spans.back().begin >= symbol.size.bytes) {
    uniform_[symbol] = spans.back().origin;
  }
  return absl::OkStatus();
}

absl::StatusOr<std::vector<BlameSpan>> Blamer::Blame(const Symbol& root) {
  std::vector<BlameSpan> spans;
  if (!root.empty()) RETURN_IF_ERROR(Walk(root, spans));
  return spans;
}

}  // namespace stemma
