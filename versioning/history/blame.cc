#include "versioning/history/blame.h"

#include <algorithm>
#include <span>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/ascii.h"
#include "core/base/status.h"
#include "core/grammar/shared.h"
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

absl::StatusOr<std::vector<Match>> StoredInBoth(Grammar& grammar,
                                                const Symbol& from,
                                                const Symbol& to) {
  constexpr int64_t kMostOpenedRules = int64_t{1} << 20;
  return SharedMatches(grammar, {from, 0, from.size.bytes},
                       {to, 0, to.size.bytes}, kMostOpenedRules);
}

// The version of another document that `version` was made from, where only its
// name is stored.
absl::StatusOr<std::optional<Version>> NamedSource(Store& store,
                                                   const Version& version) {
  // The origin may instead name a git commit.
  const std::string& name = version.stamp.origin;
  if (name.find('@') == std::string::npos) return std::nullopt;
  const absl::StatusOr<Revision> other = Resolve(store, name);
  if (absl::IsNotFound(other.status())) return std::nullopt;
  RETURN_IF_ERROR(other.status());
  if (other->version.stamp.unix_millis <= version.stamp.unix_millis) {
    return other->version;
  }
  // A later and unrelated document may have taken a dropped one's name.
  ASSIGN_OR_RETURN(const std::vector<Match> shared,
                   StoredInBoth(store.grammar(), other->version.content.root,
                                version.content.root));
  return shared.empty() ? std::nullopt : std::optional(other->version);
}

// The texts that a version was made from, but for binary ones.
absl::StatusOr<std::vector<Symbol>> ParentTexts(Store& store,
                                                const Document& document,
                                                const Version& version) {
  std::vector<Symbol> texts;
  for (const int64_t number : version.Parents()) {
    ASSIGN_OR_RETURN(const Version parent,
                     store.catalog().GetVersion(document, number));
    if (!parent.content.binary) texts.push_back(parent.content.root);
  }
  for (const auto& [id, number] : version.sources) {
    ASSIGN_OR_RETURN(const auto other, store.catalog().FindDocumentById(id));
    if (!other || number < 1 || number > other->versions) continue;
    ASSIGN_OR_RETURN(const Version source,
                     store.catalog().GetVersion(*other, number));
    if (!source.content.binary) texts.push_back(source.content.root);
  }
  if (version.parent != 0 || !version.sources.empty()) return texts;
  ASSIGN_OR_RETURN(const auto source, NamedSource(store, version));
  if (source && !source->content.binary) texts.push_back(source->content.root);
  return texts;
}

// The versions in which to look for what a version stored. A dropped one has no
// text, so they are its children, which now have its parents as theirs.
absl::StatusOr<std::vector<Version>> HoldersOf(Store& store,
                                               const Origin& origin) {
  constexpr size_t kMostHolders = 16;
  if (!origin.version.dropped) return std::vector{origin.version};
  std::vector<Version> holders;
  const int64_t dropped = origin.version.number;
  for (int64_t number = dropped + 1;
       number <= origin.document.versions && holders.size() < kMostHolders;
       ++number) {
    ASSIGN_OR_RETURN(Version version,
                     store.catalog().GetVersion(origin.document, number));
    const std::vector<int64_t> parents = version.Parents();
    if (!version.dropped &&
        std::any_of(parents.begin(), parents.end(),
                    [&](int64_t parent) { return parent < dropped; })) {
      holders.push_back(std::move(version));
    }
  }
  return holders;
}

// In a row of equal marks or line ends, the diff and the commit can each take
// another for the new one. It would then seem that none is new. So `part` may
// not repeat marks of the shared runs beside it.
absl::StatusOr<bool> RepeatsSharedMarks(Grammar& grammar, const KeptText& part,
                                        std::span<const Match> beside) {
  constexpr int64_t kMostMarkBytes = 8;
  const Match& match = part.match;
  if (match.length > kMostMarkBytes ||
      std::ranges::none_of(beside, [&](const Match& run) {
        return run.from < match.from_end() && match.from < run.from_end();
      })) {
    return false;
  }
  ASSIGN_OR_RETURN(const std::string bytes,
                   Extract(grammar, part.parent, match.from, match.from_end()));
  return std::ranges::all_of(bytes, [](char byte) {
    return absl::ascii_ispunct(byte) || absl::ascii_isspace(byte);
  });
}

// The parts of `runs` that `root` does not share with its `first` parent.
absl::StatusOr<std::vector<KeptText>> Unshared(
    Grammar& grammar, const std::vector<KeptText>& runs, const Symbol& first,
    const Symbol& root) {
  ASSIGN_OR_RETURN(std::vector<Match> shared,
                   StoredInBoth(grammar, first, root));
  shared.insert(shared.begin(), Match());
  shared.push_back({first.size.bytes, root.size.bytes, 0});
  std::vector<KeptText> parts;
  auto next = shared.begin();
  for (auto [parent, rest] : runs) {
    for (; rest.length > 0; rest = rest.Skip(next->to_end() - rest.to)) {
      while (next->to_end() <= rest.to) ++next;
      if (next->to <= rest.to) continue;
      const KeptText part{
          parent,
          {rest.from, rest.to, std::min(rest.length, next->to - rest.to)}};
      ASSIGN_OR_RETURN(const bool doubled,
                       RepeatsSharedMarks(grammar, part, {next - 1, next + 1}));
      if (!doubled || parent != first) parts.push_back(part);
    }
  }
  return parts;
}

}  // namespace

absl::Status Blamer::AddRepeats(const Symbol& root, const KeptText& run,
                                WriterInfo& info) {
  // Only copying makes a longer run, and that stores no text.
  constexpr int64_t kMostRepeatedBytes = int64_t{1} << 30;
  if (run.match.length > kMostRepeatedBytes) return absl::OkStatus();
  int64_t position = run.match.from;
  return ForEachSlice(
      store_.grammar(), root, run.match.to, run.match.to_end(),
      [&](uint64_t address, int64_t bytes) -> absl::Status {
        for (const uint64_t end = address + bytes; address < end;) {
          ASSIGN_OR_RETURN(const Writer writer,
                           store_.symbols().WriterOf(address));
          const auto length =
              static_cast<int64_t>(std::min(end, writer.end) - address);
          if (writer.document == info.origin.document.id &&
              writer.version == info.origin.version.number) {
            info.repeats.push_back({address, length, run.parent, position});
          }
          address += length;
          position += length;
        }
        return absl::OkStatus();
      });
}

absl::Status Blamer::FindRepeats(const Version& holder, WriterInfo& info) {
  if (holder.content.binary) return absl::OkStatus();
  const Symbol& root = holder.content.root;
  ASSIGN_OR_RETURN(const std::vector<Symbol> parents,
                   ParentTexts(store_, info.origin.document, holder));
  if (parents.empty()) return absl::OkStatus();
  ASSIGN_OR_RETURN(const std::vector<KeptText> runs,
                   finder_.Find(parents, root));
  ASSIGN_OR_RETURN(const std::vector<KeptText> parts,
                   Unshared(store_.grammar(), runs, parents.front(), root));
  for (const KeptText& run : parts) {
    RETURN_IF_ERROR(AddRepeats(root, run, info));
  }
  std::stable_sort(
      info.repeats.begin(), info.repeats.end(),
      [](const Repeat& a, const Repeat& b) { return a.address < b.address; });
  // Two holders can have the same stored text.
  uint64_t covered = 0;
  for (Repeat& repeat : info.repeats) {
    const auto overlap = static_cast<int64_t>(std::min<uint64_t>(
        repeat.bytes, std::max(covered, repeat.address) - repeat.address));
    repeat.address += overlap;
    repeat.position += overlap;
    repeat.bytes -= overlap;
    covered = std::max(covered, repeat.address + repeat.bytes);
  }
  std::erase_if(info.repeats, [](const Repeat& r) { return r.bytes == 0; });
  return absl::OkStatus();
}

absl::StatusOr<Blamer::WriterInfo*> Blamer::InfoOfWriter(const Writer& writer) {
  const std::pair key(writer.document, writer.version);
  if (const auto found = writers_.find(key); found != writers_.end()) {
    return &found->second;
  }
  ASSIGN_OR_RETURN(const auto document,
                   store_.catalog().FindDocumentById(writer.document));
  if (!document) return &(writers_[key] = {{{}, {writer.version}}});
  WriterInfo info{{*document, {}}};
  ASSIGN_OR_RETURN(info.origin.version,
                   store_.catalog().GetVersion(*document, writer.version));
  if (info.origin.version.whole_file) {
    ASSIGN_OR_RETURN(const std::vector<Version> holders,
                     HoldersOf(store_, info.origin));
    for (const Version& holder : holders) {
      RETURN_IF_ERROR(FindRepeats(holder, info));
    }
  }
  return &(writers_[key] = std::move(info));
}

absl::Status Blamer::Trace(const Symbol& leaf, std::vector<BlameSpan>& spans) {
  struct Slice {
    uint64_t address = 0;
    int64_t bytes = 0;
    size_t depth = 0;  // How many writers repeated it on the way here.
  };
  std::vector<Slice> pending = {{leaf.id, leaf.size.bytes}};  // The next last.
  std::vector<WriterInfo*> way;
  const auto go_back_to = [&](size_t depth) {
    for (; way.size() > depth; way.pop_back()) way.back()->being_traced = false;
  };
  const absl::Cleanup leave = [&] { go_back_to(0); };
  while (!pending.empty()) {
    const auto [address, bytes, depth] = pending.back();
    pending.pop_back();
    go_back_to(depth);
    ASSIGN_OR_RETURN(const Writer writer, store_.symbols().WriterOf(address));
    ASSIGN_OR_RETURN(WriterInfo * info, InfoOfWriter(writer));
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
    if (taken < bytes) pending.push_back({end, bytes - taken, depth});
    // The way leads in a circle if a dropped source's name went to a copy.
    if (!repeats || info->being_traced) {
      AddSpan(taken, &info->origin, spans);
      continue;
    }
    info->being_traced = true;
    way.push_back(info);
    const int64_t position =
        repeat->position + static_cast<int64_t>(address - repeat->address);
    const int64_t before = std::ssize(pending);
    RETURN_IF_ERROR(
        ForEachSlice(store_.grammar(), repeat->parent, position,
                     position + taken, [&](uint64_t slice, int64_t length) {
                       pending.push_back({slice, length, way.size()});
                       return absl::OkStatus();
                     }));
    std::reverse(pending.begin() + before, pending.end());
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
