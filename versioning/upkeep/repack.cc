#include "versioning/upkeep/repack.h"

#include "absl/container/flat_hash_set.h"
#include "core/base/status.h"
#include "storage/text_block.h"
#include "versioning/compare/tracking.h"
#include "versioning/history/revision.h"

namespace stemma {
namespace {

class Repacker {
 public:
  Repacker(Store& store, Transaction& replacement, const StoreOptions& options,
           const Alterations& alterations)
      : store_(store),
        replacement_(replacement),
        alterations_(alterations),
        catalog_(&replacement),
        symbols_(&replacement, options.cache_bytes),
        copier_(&store.grammar(), &store.symbols(), &symbols_) {}

  absl::Status Run(const Progress& progress) {
    const auto reach = [&](double share) {
      if (progress) progress(share);
    };
    ASSIGN_OR_RETURN(documents_, store_.catalog().ListDocuments());
    RETURN_IF_ERROR(KeepRoots());
    reach(0.2);
    RETURN_IF_ERROR(copier_.Copy(alterations_.forbidden));
    symbols_.Flush();
    reach(0.4);
    RETURN_IF_ERROR(PackTextBlocks(replacement_));
    reach(0.6);
    for (const Document& document : documents_) {
      RETURN_IF_ERROR(CopyDocument(document));
    }
    RETURN_IF_ERROR(CopySnapshots());
    RETURN_IF_ERROR(CopyTracked());
    reach(0.7);
    return absl::OkStatus();
  }

 private:
  absl::Status KeepRoots() {
    for (const Document& document : documents_) {
      for (int64_t number = 1; number <= document.versions; ++number) {
        ASSIGN_OR_RETURN(const Version version,
                         alterations_.GetVersion(store_, document, number));
        RETURN_IF_ERROR(copier_.Keep(version.content.root));
      }
    }
    return absl::OkStatus();
  }

  absl::Status CopyDocument(const Document& document) {
    catalog_.PutDocument(document);
    for (int64_t number = 1; number <= document.versions; ++number) {
      ASSIGN_OR_RETURN(Version version,
                       alterations_.GetVersion(store_, document, number));
      version.content.root = copier_.CopyOf(version.content.root);
      catalog_.PutVersion(document, version);
    }
    ASSIGN_OR_RETURN(const std::vector<Label> labels,
                     store_.catalog().ListLabels(document));
    for (const Label& label : labels) catalog_.PutLabel(document, label);
    return absl::OkStatus();
  }

  // The entries of dropped documents stay behind.
  absl::Status CopySnapshots() {
    absl::flat_hash_set<uint64_t> kept = {0};
    for (const Document& document : documents_) kept.insert(document.id);
    Snapshots to(&replacement_);
    return store_.snapshots().CopyTo(
        to, [&](Snapshot& snapshot, std::vector<PathChange>& changes) {
          const auto altered = alterations_.snapshots.find(snapshot.number);
          if (altered != alterations_.snapshots.end()) {
            snapshot = altered->second;
          }
          for (PathChange& change : changes) {
            if (change.entry && !kept.contains(change.entry->document)) {
              change.entry.reset();
            }
            if (alterations_.revise_path) alterations_.revise_path(change);
          }
          return absl::OkStatus();
        });
  }

  absl::Status CopyTracked() {
    ASSIGN_OR_RETURN(std::vector<Tracked> pairs,
                     store_.catalog().ListTracked());
    for (Tracked& pair : pairs) {
      pair.against_root = pair.head_root = {};
      // The result for two empty texts.
      if (const auto* old = pair.pair()) pair.kind = TrackedPair{old->engine};
      if (const auto* old = pair.sample()) pair.kind = TrackedSample{old->seed};
      catalog_.PutTracked(pair);
    }
    return absl::OkStatus();
  }

  Store& store_;
  Transaction& replacement_;
  const Alterations& alterations_;
  Catalog catalog_;
  StoredSymbols symbols_;
  SymbolCopier copier_;
  std::vector<Document> documents_;
};

// The content that a version's changes are counted from.
absl::StatusOr<Content> ContentBefore(Store& store,
                                      const Alterations& alterations,
                                      const Document& document,
                                      const Version& version) {
  Revision base{document, {version.parent}};
  if (version.parent == 0) {
    if (version.stamp.origin.find('@') == std::string::npos) return Content();
    absl::StatusOr<Revision> source = Resolve(store, version.stamp.origin);
    if (!source.ok()) return Content();
    base = *std::move(source);
  }
  ASSIGN_OR_RETURN(
      const Version before,
      alterations.GetVersion(store, base.document, base.version.number));
  return before.content;
}

}  // namespace

absl::StatusOr<Version> Alterations::GetVersion(Store& store,
                                                const Document& document,
                                                int64_t number) const {
  const auto altered = versions.find({document.id, number});
  if (altered != versions.end()) return altered->second;
  return store.catalog().GetVersion(document, number);
}

absl::Status Repack(Store& store, const StoreOptions& options,
                    const Alterations& alterations, const Progress& progress) {
  const std::unique_ptr<Transaction> replacement =
      store.transaction().BeginReplacement();
  RETURN_IF_ERROR(
      Repacker(store, *replacement, options, alterations).Run(progress));
  return store.transaction().CommitReplacement(*replacement);
}

void AddVersion(const Document& document, int64_t number,
                std::vector<VersionRanges>& list) {
  if (list.empty() || list.back().document != document.name) {
    list.push_back({document.name});
  }
  auto& ranges = list.back().ranges;
  if (ranges.empty() || ranges.back().second < number - 1) {
    ranges.emplace_back(number, number);
  }
  ranges.back().second = number;
}

absl::Status Recount(Store& store, const Alterations& alterations,
                     const Document& document, Version& version) {
  ASSIGN_OR_RETURN(const Content before,
                   ContentBefore(store, alterations, document, version));
  ASSIGN_OR_RETURN(
      version.diff_stat,
      CountChanges(store.grammar(), before.root, version.content.root,
                   CommonUnit(before, version.content)));
  return absl::OkStatus();
}

absl::StatusOr<int64_t> EndLostPairs(Store& store) {
  ASSIGN_OR_RETURN(const auto pairs, store.catalog().ListTracked());
  int64_t ended = 0;
  for (const Tracked& pair : pairs) {
    const absl::Status found = FindTexts(store, pair).status();
    if (absl::IsNotFound(found)) {
      store.catalog().DeleteTracked(pair);
      ++ended;
    } else if (!found.ok()) {
      return found;
    }
  }
  return ended;
}

}  // namespace stemma
