#include "versioning/history/text_history.h"

#include <map>

#include "core/base/status.h"
#include "core/grammar/revise.h"
#include "versioning/office/limits.h"

namespace stemma {
namespace {

class TextMirror {
 public:
  TextMirror(Store& store, TextReader& reader, Store& mirror)
      : store_(store), reader_(reader), mirror_(mirror) {}

  absl::Status Add(const Document& document, const std::vector<Version>& tips) {
    std::map<int64_t, Version> missing;
    std::vector<int64_t> pending;
    pending.reserve(tips.size());
    for (const Version& tip : tips) pending.push_back(tip.number);
    while (!pending.empty()) {
      const int64_t number = pending.back();
      pending.pop_back();
      if (!roots_.try_emplace({document.id, number}).second) continue;
      ASSIGN_OR_RETURN(missing[number],
                       store_.catalog().GetVersion(document, number));
      for (const int64_t parent : missing[number].Parents()) {
        pending.push_back(parent);
      }
    }
    mirror_.catalog().PutDocument(document);
    if (document.dropped > 0) RETURN_IF_ERROR(AddDropped(document));
    // Parents have lower numbers.
    for (const auto& [number, version] : missing) {
      RETURN_IF_ERROR(AddVersion(document, version));
    }
    return absl::OkStatus();
  }

 private:
  // They are nobody's parents, but a list of all versions reads them.
  absl::Status AddDropped(const Document& document) {
    for (int64_t number = 1; number <= document.versions; ++number) {
      ASSIGN_OR_RETURN(const Version version,
                       store_.catalog().GetVersion(document, number));
      if (version.dropped) mirror_.catalog().PutVersion(document, version);
    }
    return absl::OkStatus();
  }

  absl::StatusOr<std::optional<std::string>> PlainText(const Text& text) {
    if (text.content.binary) return reader_.Unpack(text, IfUnreadable::kNote);
    if (text.content.root.size.bytes > OfficeLimits().text_bytes) {
      return std::nullopt;
    }
    return Extract(store_.grammar(), text.content.root);
  }

  absl::Status AddVersion(const Document& document, Version version) {
    Grammar& grammar = mirror_.grammar();
    ASSIGN_OR_RETURN(const auto base, FindBaseOf(store_, document, version));
    Symbol before;
    if (base) {
      if (version.parent == 0) {
        RETURN_IF_ERROR(Add(base->document, {base->version}));
      }
      before = roots_[{base->document.id, base->version.number}];
    }
    ASSIGN_OR_RETURN(const auto text, PlainText(TextOf(document, version)));
    Symbol root = before;
    if (text) {
      ASSIGN_OR_RETURN(const std::string old_text, Extract(grammar, before));
      ASSIGN_OR_RETURN(root, Revise(grammar, before, old_text, *text));
      root = grammar.Persist(root);
    }
    version.content = {root};
    version.whole_file = true;
    ASSIGN_OR_RETURN(version.diff_stat,
                     CountChanges(grammar, before, root, Unit::kChar));
    if (version.parent != 0 || !base) version.sources.clear();
    if (version.sources.size() > 1) version.sources.resize(1);
    mirror_.symbols().SetWriter(document.id, version.number);
    mirror_.catalog().PutVersion(document, version);
    roots_[{document.id, version.number}] = root;
    return absl::OkStatus();
  }

  Store& store_;
  TextReader& reader_;
  Store& mirror_;
  std::map<VersionKey, Symbol> roots_;
};

}  // namespace

absl::StatusOr<std::optional<Revision>> FindBaseOf(Store& store,
                                                   const Document& document,
                                                   const Version& version) {
  std::optional<Document> owner = document;
  int64_t number = version.parent;
  if (number == 0 && !version.sources.empty() &&
      !version.stamp.origin.empty()) {
    ASSIGN_OR_RETURN(
        owner, store.catalog().FindDocumentById(version.sources[0].document));
    number = version.sources[0].number;
  }
  if (!owner || number < 1 || number > owner->versions) return std::nullopt;
  ASSIGN_OR_RETURN(Version base, store.catalog().GetVersion(*owner, number));
  return Revision{*owner, std::move(base)};
}

absl::Status ReadVersions(TextReader& reader, const Document& document,
                          std::vector<Version>& versions) {
  for (Version& version : versions) {
    if (!version.content.binary) continue;
    Text text = TextOf(document, version);
    RETURN_IF_ERROR(reader.Read(text, IfUnreadable::kNote));
    version.content = text.content;
  }
  return absl::OkStatus();
}

absl::StatusOr<bool> RecountAsText(Store& store, TextReader& reader,
                                   const Document& document, Version& version) {
  ASSIGN_OR_RETURN(const auto base, FindBaseOf(store, document, version));
  Text from = base ? base->AsText() : Text();
  Text to = TextOf(document, version);
  RETURN_IF_ERROR(reader.ReadBoth(from, to, IfUnreadable::kNote, 1));
  if (!from.extracted && !to.extracted) return false;
  version.content = to.content;
  ASSIGN_OR_RETURN(version.diff_stat,
                   CountChanges(store.grammar(), from.content.root,
                                to.content.root, Unit::kChar));
  return true;
}

absl::StatusOr<std::unique_ptr<Store>> MirrorAsText(
    Store& store, TextReader& reader, const Document& document,
    const std::vector<Version>& tips) {
  for (const Version& tip : tips) {
    if (!tip.content.binary) continue;
    Text text = TextOf(document, tip);
    RETURN_IF_ERROR(reader.Read(text, IfUnreadable::kNote));
    if (!text.extracted) continue;
    ASSIGN_OR_RETURN(std::unique_ptr<Store> mirror, Store::Detached());
    RETURN_IF_ERROR(TextMirror(store, reader, *mirror).Add(document, tips));
    return mirror;
  }
  return nullptr;
}

}  // namespace stemma
