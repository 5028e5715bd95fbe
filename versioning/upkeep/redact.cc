#include "versioning/upkeep/redact.h"

#include <algorithm>
#include <map>
#include <set>

#include "core/base/status.h"
#include "versioning/history/revision.h"
#include "versioning/upkeep/packed_search.h"
#include "versioning/upkeep/text_redactor.h"

namespace stemma {
namespace {

// The fields that people wrote. An origin may instead be a hash, by which a
// later import knows not to bring the version back.
std::vector<std::string*> WordsOf(Stamp& stamp) {
  std::vector<std::string*> fields = {&stamp.message, &stamp.author};
  if (stamp.origin.find('@') != std::string::npos) {
    fields.push_back(&stamp.origin);
  }
  return fields;
}

class RedactionPlanner {
 public:
  RedactionPlanner(Store& store, const RedactRequest& request,
                   const Passage& passage, Alterations& alterations)
      : store_(store),
        catalog_(store.catalog()),
        request_(request),
        passage_(passage),
        alterations_(alterations),
        texts_(&store, &passage) {}

  absl::StatusOr<Redaction> Run() {
    if (request_.document) {
      ASSIGN_OR_RETURN(const Document only,
                       FindDocument(store_, *request_.document));
      only_ = only.id;
    }
    ASSIGN_OR_RETURN(documents_, catalog_.ListDocuments());
    for (const auto step :
         {&RedactionPlanner::RedactText, &RedactionPlanner::TreatParts,
          &RedactionPlanner::FinishVersion}) {
      RETURN_IF_ERROR(ForEachVersion(step));
    }
    RETURN_IF_ERROR(RedactDocumentLabels());
    RETURN_IF_ERROR(RedactSnapshots());
    RETURN_IF_ERROR(RedactSnapshotLabels());
    RETURN_IF_ERROR(EndPairs());
    for (const Document& document : documents_) {
      if (passage_.IsIn(document.name)) result_.names.push_back(document.name);
    }
    alterations_.forbidden = [&passage = passage_](std::string_view text) {
      return passage.FindEnd(text);
    };
    return std::move(result_);
  }

 private:
  using Step = absl::Status (RedactionPlanner::*)(const Document&, Version);

  bool Covers(uint64_t document) const { return !only_ || only_ == document; }

  absl::Status ForEachVersion(Step step) {
    for (const Document& document : documents_) {
      for (int64_t number = 1; number <= document.versions; ++number) {
        ASSIGN_OR_RETURN(Version version,
                         alterations_.GetVersion(store_, document, number));
        RETURN_IF_ERROR((this->*step)(document, std::move(version)));
      }
    }
    return absl::OkStatus();
  }

  void Alter(const Document& document, const Version& version) {
    alterations_.versions[{document.id, version.number}] = version;
  }

  // Returns whether it is an archive, whose bytes must stay as they are.
  absl::StatusOr<bool> LookInside(const Document& document,
                                  const Version& version) {
    if (!version.content.binary) return false;
    SymbolSource bytes(&store_.grammar(), version.content.root);
    ASSIGN_OR_RETURN(const PackedFinding found,
                     SearchPacked(bytes, document.name, passage_));
    if (found.holds) {
      AddVersion(document, version.number, result_.zipped);
    } else if (found.unsure) {
      AddVersion(document, version.number, result_.unsearched);
    }
    if (found.archive) archives_.insert({document.id, version.number});
    return found.archive;
  }

  absl::Status RedactText(const Document& document, Version version) {
    ASSIGN_OR_RETURN(const bool archive, LookInside(document, version));
    if (!Covers(document.id)) {
      ASSIGN_OR_RETURN(const bool in_text,
                       archive ? false : texts_.IsIn(version.content));
      if (in_text || AnyHoldsIt(WordsOf(version.stamp))) {
        AddVersion(document, version.number, result_.holders);
      }
      return absl::OkStatus();
    }
    if (archive) return absl::OkStatus();
    const Symbol before = version.content.root;
    RETURN_IF_ERROR(Replace(document, version));
    if (version.content.root != before) AlterText(document, version);
    return absl::OkStatus();
  }

  absl::Status Replace(const Document& document, Version& version) {
    ASSIGN_OR_RETURN(const int64_t count,
                     WithContext(texts_.Redact(version.content),
                                 Revision{document, version}.Name()));
    result_.occurrences = std::min(result_.occurrences + count, kMaxBytes);
    return absl::OkStatus();
  }

  void AlterText(const Document& document, const Version& version) {
    new_texts_.insert({document.id, version.number});
    Alter(document, version);
  }

  absl::Status TreatParts(const Document& document, Version version) {
    if (result_.occurrences == 0 || !Covers(document.id) ||
        archives_.contains({document.id, version.number})) {
      return absl::OkStatus();
    }
    Symbol& root = version.content.root;
    ASSIGN_OR_RETURN(const int64_t bytes, texts_.CountParts(root));
    if (request_.parts && bytes > 0) {
      ASSIGN_OR_RETURN(root, texts_.WithoutParts(root));
      RETURN_IF_ERROR(Replace(document, version));
      AlterText(document, version);
    } else if (2 * bytes >= std::ssize(request_.text)) {
      AddVersion(document, version.number, result_.parts);
    }
    return absl::OkStatus();
  }

  // Its counts of changes and its stamp, once all texts are final.
  absl::Status FinishVersion(const Document& document, Version version) {
    if (!Covers(document.id)) return absl::OkStatus();
    const bool new_text = new_texts_.contains({document.id, version.number});
    if (new_text) AddVersion(document, version.number, result_.versions);
    const bool recount =
        !version.dropped &&
        (new_text || new_texts_.contains({document.id, version.parent}));
    if (recount) {
      RETURN_IF_ERROR(Recount(store_, alterations_, document, version));
    }
    ASSIGN_OR_RETURN(const bool new_stamp, RedactStamp(WordsOf(version.stamp)));
    if (recount || new_stamp) Alter(document, version);
    return absl::OkStatus();
  }

  bool AnyHoldsIt(const std::vector<std::string*>& fields) const {
    return std::ranges::any_of(
        fields, [&](const std::string* text) { return passage_.IsIn(*text); });
  }

  absl::StatusOr<bool> RedactStamp(const std::vector<std::string*>& fields) {
    if (!AnyHoldsIt(fields)) return false;
    for (std::string* field : fields) {
      RETURN_IF_ERROR(passage_.RemoveFrom(*field).status());
    }
    ++result_.stamps;
    return true;
  }

  void AddHolder(const std::string& document) {
    auto& holders = result_.holders;
    if (std::ranges::count(holders, document, &VersionRanges::document) == 0) {
      holders.push_back({document});
    }
  }

  // A label goes if its new name is taken, or is not allowed.
  absl::Status RedactLabels(const std::vector<Label>& labels,
                            absl::FunctionRef<void(std::string_view)> remove,
                            absl::FunctionRef<void(const Label&)> put) {
    std::set<std::string> taken;
    for (const Label& label : labels) taken.insert(label.name);
    for (Label label : labels) {
      if (!passage_.IsIn(label.name)) continue;
      remove(label.name);
      RETURN_IF_ERROR(passage_.RemoveFrom(label.name).status());
      if (CheckLabelName(label.name).ok() && taken.insert(label.name).second) {
        put(label);
        result_.renamed_labels.push_back(label.name);
      } else {
        ++result_.removed_labels;
      }
    }
    return absl::OkStatus();
  }

  bool AnyHoldsIt(const std::vector<Label>& labels) const {
    return std::ranges::any_of(
        labels, [&](const Label& label) { return passage_.IsIn(label.name); });
  }

  absl::Status RedactDocumentLabels() {
    for (const Document& document : documents_) {
      ASSIGN_OR_RETURN(const auto labels, catalog_.ListLabels(document));
      if (!Covers(document.id)) {
        if (AnyHoldsIt(labels)) AddHolder(document.name);
        continue;
      }
      RETURN_IF_ERROR(RedactLabels(
          labels,
          [&](std::string_view name) { catalog_.DeleteLabel(document, name); },
          [&](const Label& label) { catalog_.PutLabel(document, label); }));
    }
    return absl::OkStatus();
  }

  absl::Status RedactSnapshotLabels() {
    Snapshots& snapshots = store_.snapshots();
    ASSIGN_OR_RETURN(const auto labels, snapshots.ListLabels());
    if (only_) {
      result_.snapshots_hold_it |= AnyHoldsIt(labels);
      return absl::OkStatus();
    }
    return RedactLabels(
        labels, [&](std::string_view name) { snapshots.DeleteLabel(name); },
        [&](const Label& label) { snapshots.PutLabel(label); });
  }

  // The strings in the entries of all snapshots.
  struct FolderWords {
    std::set<std::string> paths;
    std::set<std::string> covered_paths;
    std::set<std::string> targets;
  };

  // One document's redaction covers the snapshots that changed it.
  absl::Status RedactSnapshot(int64_t number, FolderWords& words) {
    ASSIGN_OR_RETURN(Snapshot snapshot, store_.snapshots().Get(number));
    ASSIGN_OR_RETURN(const auto changes, store_.snapshots().Changes(number));
    bool covered = !only_;
    for (const auto& [path, before, after] : changes) {
      words.paths.insert(path);
      if (after && after->mode == FileMode::kLink) {
        words.targets.insert(after->target);
      }
      if ((before && Covers(before->document)) ||
          (after && Covers(after->document))) {
        covered = true;
        words.covered_paths.insert(path);
      }
    }
    std::vector<std::string*> fields = WordsOf(snapshot.stamp);
    fields.push_back(&snapshot.committer);
    if (!covered) {
      result_.snapshots_hold_it |= AnyHoldsIt(fields);
      return absl::OkStatus();
    }
    // The committer is a line of git's, which a replacement could break.
    const bool in_committer = passage_.IsIn(snapshot.committer);
    ASSIGN_OR_RETURN(const bool changed, RedactStamp(fields));
    if (in_committer) snapshot.committer.clear();
    if (changed) alterations_.snapshots[number] = std::move(snapshot);
    return absl::OkStatus();
  }

  // `path` without the passage, and unlike any that is `taken`.
  absl::StatusOr<std::string> NewPath(std::string path,
                                      std::set<std::string>& taken) const {
    constexpr int kMostTries = 1000;
    RETURN_IF_ERROR(passage_.RemoveFrom(path).status());
    if (!CheckDocumentName(path).ok()) path = "_";
    for (int copy = 1; copy <= kMostTries; ++copy) {
      std::string name =
          copy == 1 ? path : absl::StrFormat("%s~%d", path, copy);
      if (!passage_.IsIn(name) && taken.insert(name).second) return name;
    }
    return kInvalid("no free name was found for a path in the snapshots");
  }

  absl::Status RedactSnapshots() {
    FolderWords words;
    ASSIGN_OR_RETURN(const FolderState state, store_.snapshots().State());
    for (int64_t number = 1; number <= state.snapshots; ++number) {
      RETURN_IF_ERROR(RedactSnapshot(number, words));
    }
    std::set<std::string> taken = words.paths;
    // A path that is still a document's name must stay, as that name does.
    for (const Document& document : documents_) {
      taken.insert(document.name);
      words.paths.erase(document.name);
    }
    std::map<std::string, std::string> paths;
    for (const std::string& path : words.paths) {
      if (!passage_.IsIn(path)) continue;
      if (words.covered_paths.contains(path)) {
        ASSIGN_OR_RETURN(paths[path], NewPath(path, taken));
      } else {
        result_.snapshots_hold_it = true;
      }
    }
    ASSIGN_OR_RETURN(auto targets, NewTargets(words.targets));
    result_.paths = std::ssize(paths) + std::ssize(targets);
    alterations_.revise_path = [paths, targets](PathChange& change) {
      if (paths.contains(change.path)) change.path = paths.at(change.path);
      if (change.entry && targets.contains(change.entry->target)) {
        change.entry->target = targets.at(change.entry->target);
      }
    };
    return absl::OkStatus();
  }

  absl::StatusOr<std::map<std::string, std::string>> NewTargets(
      const std::set<std::string>& old_targets) {
    std::map<std::string, std::string> targets;
    for (const std::string& old : old_targets) {
      if (!passage_.IsIn(old)) continue;
      if (only_) {
        result_.snapshots_hold_it = true;
        continue;
      }
      std::string& target = targets[old] = old;
      RETURN_IF_ERROR(passage_.RemoveFrom(target).status());
      if (target.empty()) target = "_";
    }
    return targets;
  }

  // A pair keeps a copy of its table of costs, and may name a label.
  absl::Status EndPairs() {
    ASSIGN_OR_RETURN(auto pairs, catalog_.ListTracked());
    for (Tracked& pair : pairs) {
      MetricSpec& metric = pair.metric;
      if (metric.table.empty() ||
          !AnyHoldsIt({&metric.table, &metric.costs, &metric.scores})) {
        continue;
      }
      ASSIGN_OR_RETURN(const auto owner, catalog_.FindDocument(pair.document));
      if (owner && !Covers(owner->id)) {
        AddHolder(pair.document);
        continue;
      }
      catalog_.DeleteTracked(pair);
      ++result_.ended_pairs;
    }
    ASSIGN_OR_RETURN(const int64_t lost, EndLostPairs(store_));
    result_.ended_pairs += lost;
    return absl::OkStatus();
  }

  Store& store_;
  Catalog& catalog_;
  const RedactRequest& request_;
  const Passage& passage_;
  Alterations& alterations_;
  TextRedactor texts_;
  std::optional<uint64_t> only_;  // The id of the one document to redact.
  std::vector<Document> documents_;
  std::set<VersionKey> new_texts_;
  std::set<VersionKey> archives_;
  Redaction result_;
};

}  // namespace

absl::StatusOr<Passage> PassageFor(Store& store, const RedactRequest& request) {
  std::set<std::string> encodings;
  ASSIGN_OR_RETURN(const auto documents, store.catalog().ListDocuments());
  for (const Document& document : documents) {
    ASSIGN_OR_RETURN(const Version head,
                     store.catalog().GetVersion(document, document.head));
    encodings.insert(head.content.encoding.name);
  }
  return Passage::Make(request.text, request.replacement, encodings);
}

absl::StatusOr<Redaction> PlanRedaction(Store& store,
                                        const RedactRequest& request,
                                        const Passage& passage,
                                        Alterations& alterations) {
  return RedactionPlanner(store, request, passage, alterations).Run();
}

}  // namespace stemma
