#include "versioning/history/version_merge.h"

#include <utility>

#include "core/base/lines.h"
#include "core/base/status.h"
#include "core/base/utf8.h"
#include "core/grammar/build.h"
#include "versioning/history/ancestry.h"
#include "versioning/history/commit.h"
#include "versioning/text/input.h"

namespace stemma {
namespace {

struct MergeInput {
  std::string text;
  bool binary = false;
  Encoding encoding;

  friend bool operator==(const MergeInput&, const MergeInput&) = default;
};

absl::StatusOr<MergeInput> ReadForMerge(Store& store, const Document& document,
                                        const Version& version) {
  const Content& content = version.content;
  RETURN_IF_ERROR(CheckInputSize(NameOf(document, version.number),
                                 content.root.size.bytes));
  ASSIGN_OR_RETURN(std::string text, Extract(store.grammar(), content.root));
  return MergeInput{std::move(text), content.binary, content.encoding};
}

// After merges that crossed, each side has settled some things that one of the
// bases does not know of. Conflicts among the bases stay in the text, so that
// sides which mended them differently conflict again.
absl::StatusOr<MergeInput> CommonText(Store& store, const Document& document,
                                      const std::vector<int64_t>& bases) {
  MergeInput common;
  std::vector<int64_t> merged;
  for (const int64_t number : bases) {
    ASSIGN_OR_RETURN(const Version version,
                     store.catalog().GetVersion(document, number));
    ASSIGN_OR_RETURN(MergeInput next, ReadForMerge(store, document, version));
    if (!merged.empty()) {
      ASSIGN_OR_RETURN(const std::vector<int64_t> older,
                       MergeBases(store.catalog(), document, merged, {number}));
      ASSIGN_OR_RETURN(MergeInput base, CommonText(store, document, older));
      ASSIGN_OR_RETURN(const MergedText both,
                       MergeTexts(std::move(common.text), std::move(base.text),
                                  std::move(next.text)));
      next.text = both.result.text();
    }
    common = std::move(next);
    merged.push_back(number);
  }
  return common;
}

// Bytes can be merged with text only if that was not converted when it was
// read.
bool CanMergeText(std::initializer_list<const MergeInput*> inputs) {
  bool binary = false;
  bool converted = false;
  for (const MergeInput* input : inputs) {
    if (input->binary && !MayBeText(input->text)) return false;
    binary = binary || input->binary;
    converted = converted || input->encoding != Encoding();
  }
  return !binary || !converted;
}

// Our symbol, with all that stays in place left as it is.
absl::StatusOr<Symbol> SpellMerged(Grammar& grammar, const Patchwork& result,
                                   const Symbol& ours, const Symbol& theirs) {
  using Source = Patchwork::Source;
  std::vector<Replacement> replacements;
  Replacement open;
  const auto close = [&](int64_t end) {
    open.end = end;
    if (open.begin < end || !open.text.empty()) replacements.push_back(open);
  };
  for (const Patchwork::Piece& piece : result.pieces()) {
    const int64_t end = piece.offset + piece.bytes;
    if (piece.source == Source::kOurs && piece.offset >= open.begin) {
      close(piece.offset);
      open = {end};
      continue;
    }
    ASSIGN_OR_RETURN(
        const Symbol part,
        piece.source == Source::kNeither
            ? grammar.Spell(result.View({piece.at, piece.at + piece.bytes}))
            : Substring(grammar, piece.source == Source::kOurs ? ours : theirs,
                        piece.offset, end));
    ASSIGN_OR_RETURN(open.text, Merge(grammar, open.text, part));
  }
  close(ours.size.bytes);
  return Splice(grammar, ours, replacements);
}

absl::StatusOr<VersionMerge> TakeWhole(Store& store, const Document& document,
                                       const Version& version) {
  VersionMerge merge{version.content, std::string()};
  RETURN_IF_ERROR(StreamOriginal(store.grammar(), TextOf(document, version),
                                 [&](std::string_view piece) {
                                   *merge.bytes += piece;
                                   return absl::OkStatus();
                                 }));
  return merge;
}

// Markers are known by their labels, since a text may well be about merging.
absl::Status CheckMended(std::string_view text, const Document& document) {
  const std::string ours = absl::StrFormat("@%d", document.merging_into);
  const std::string theirs = absl::StrFormat("@%d", document.merging);
  for (int64_t number = 1; !text.empty(); ++number) {
    std::string_view line = FirstLine(TakeLine(text));
    if (line.ends_with('\r')) line.remove_suffix(1);
    if ((line.starts_with("<<<<<<< ") && line.ends_with(ours)) ||
        (line.starts_with(">>>>>>> ") && line.ends_with(theirs))) {
      return WithHint(
          kRefused("line %d still marks a conflict", number),
          absl::StrFormat("mend it, or give up with `stemma merge --abort %s`",
                          document.name));
    }
  }
  return absl::OkStatus();
}

}  // namespace

const Encoding& MergedEncoding(const Encoding& ours, const Encoding& base,
                               const Encoding& theirs) {
  return ours == base ? theirs : ours;
}

absl::StatusOr<std::string> EncodeMerged(std::string_view text,
                                         Encoding& encoding,
                                         const Notify& note) {
  if (encoding == Encoding()) return std::string(text);
  std::string bytes;
  const absl::Status status = Encode(
      encoding, [&](TextSink sink) { return sink(text); },
      [&](std::string_view piece) {
        bytes += piece;
        return absl::OkStatus();
      });
  if (!absl::IsInvalidArgument(status)) {
    RETURN_IF_ERROR(status);
    return bytes;
  }
  note(absl::StrFormat("the result is in UTF-8, since %s", status.message()));
  encoding = {};
  return std::string(text);
}

absl::StatusOr<VersionMerge> MergeVersions(
    Store& store, const Document& document, const Version& ours,
    const Version& theirs, const std::vector<int64_t>& bases,
    const MergeOptions& options, const Notify& note) {
  using OnConflict = MergeOptions::OnConflict;
  ASSIGN_OR_RETURN(MergeInput our, ReadForMerge(store, document, ours));
  ASSIGN_OR_RETURN(MergeInput their, ReadForMerge(store, document, theirs));
  ASSIGN_OR_RETURN(MergeInput base, CommonText(store, document, bases));
  if (their == base || their == our) return TakeWhole(store, document, ours);
  if (our == base) return TakeWhole(store, document, theirs);
  if (!CanMergeText({&our, &base, &their})) {
    if (options.on_conflict == OnConflict::kOurs) {
      return TakeWhole(store, document, ours);
    }
    if (options.on_conflict == OnConflict::kTheirs) {
      return TakeWhole(store, document, theirs);
    }
    return VersionMerge();
  }
  ASSIGN_OR_RETURN(MergedText merged,
                   MergeTexts(std::move(our.text), std::move(base.text),
                              std::move(their.text), options));
  Content content{
      .binary = (our.binary || their.binary) && !IsText(merged.result.text()),
      .encoding = MergedEncoding(our.encoding, base.encoding, their.encoding)};
  VersionMerge merge{.conflicts = std::move(merged.conflicts),
                     .both_changed = std::move(merged.both_changed)};
  ASSIGN_OR_RETURN(merge.bytes,
                   EncodeMerged(merged.result.text(), content.encoding, note));
  if (merge.conflicts.empty()) {
    ASSIGN_OR_RETURN(content.root,
                     SpellMerged(store.grammar(), merged.result,
                                 ours.content.root, theirs.content.root));
    merge.content = std::move(content);
  }
  return merge;
}

absl::Status CommitMended(Store& store, Lineage& lineage, std::string bytes,
                          Stamp stamp,
                          const std::optional<std::string>& encoding) {
  const Revision& tip = lineage.tip();
  const Content& ours = tip.version.content;
  ASSIGN_OR_RETURN(
      const Version other,
      store.catalog().GetVersion(tip.document, tip.document.merging));
  const Content& theirs = other.content;
  ASSIGN_OR_RETURN(
      const Decoded decoded,
      encoding ? Decode(std::move(bytes), encoding)
               : DecodeLike(std::move(bytes),
                            ours.encoding == Encoding() ? theirs : ours));
  RETURN_IF_ERROR(CheckMended(decoded.text, tip.document));
  // What the file has from either side is found in the two, end to end.
  Grammar& grammar = store.grammar();
  ASSIGN_OR_RETURN(const Symbol both, Merge(grammar, ours.root, theirs.root));
  ASSIGN_OR_RETURN(const std::string both_text, Extract(grammar, both));
  ReviseOptions options;
  options.min_moved_bytes = options.min_kept_bytes;
  ASSIGN_OR_RETURN(const Symbol root,
                   Revise(grammar, both, both_text, decoded.text, options));
  if (!other.dropped) lineage.AddParent(other.number);
  lineage.ForgetMerge();
  return lineage.Append({root, decoded.binary, decoded.encoding},
                        std::move(stamp), MadeBy::kWholeFile);
}

}  // namespace stemma
