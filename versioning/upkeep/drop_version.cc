#include "versioning/upkeep/drop_version.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/grammar/fold.h"

namespace stemma {
namespace {

// The parents of `child`, with those of `dropped` in its place.
std::vector<int64_t> ParentsWithout(const Version& child,
                                    const Version& dropped) {
  std::vector<int64_t> parents;
  for (const int64_t parent : child.Parents()) {
    for (const int64_t number : parent == dropped.number
                                    ? dropped.Parents()
                                    : std::vector<int64_t>{parent}) {
      if (std::ranges::count(parents, number) == 0) parents.push_back(number);
    }
  }
  return parents;
}

class VersionDropper {
 public:
  VersionDropper(Store& store, const Revision& revision,
                 Alterations& alterations)
      : store_(store),
        catalog_(store.catalog()),
        document_(revision.document),
        dropped_(revision.version),
        alterations_(alterations),
        result_{document_.name, dropped_.number, dropped_.parent} {}

  absl::StatusOr<VersionDrop> Run() {
    Version tombstone = dropped_;
    tombstone.content = {};
    tombstone.diff_stat = {};
    tombstone.stamp.message.clear();
    tombstone.dropped = true;
    catalog_.PutVersion(document_, tombstone);
    RETURN_IF_ERROR(AdoptChildren());
    RETURN_IF_ERROR(UpdateDocument());
    RETURN_IF_ERROR(MoveLabels());
    RETURN_IF_ERROR(MoveSnapshots());
    ASSIGN_OR_RETURN(result_.ended_pairs, EndLostPairs(store_));
    RETURN_IF_ERROR(FindHeirs());
    return std::move(result_);
  }

 private:
  absl::Status AdoptChildren() {
    for (int64_t number = dropped_.number + 1; number <= document_.versions;
         ++number) {
      ASSIGN_OR_RETURN(Version child, catalog_.GetVersion(document_, number));
      if (std::ranges::count(child.Parents(), dropped_.number) == 0) continue;
      child.merged = ParentsWithout(child, dropped_);
      child.parent = child.merged.empty() ? 0 : child.merged.front();
      if (child.parent != 0) child.merged.erase(child.merged.begin());
      if (!child.dropped) {
        RETURN_IF_ERROR(Recount(store_, alterations_, document_, child));
        result_.children.push_back(number);
      }
      catalog_.PutVersion(document_, child);
    }
    return absl::OkStatus();
  }

  absl::Status UpdateDocument() {
    if (document_.head == dropped_.number) {
      document_.head = dropped_.parent;
      for (int64_t number = document_.versions; document_.head == 0; --number) {
        ASSIGN_OR_RETURN(const Version version,
                         catalog_.GetVersion(document_, number));
        if (!version.dropped) document_.head = number;
      }
      result_.new_head = document_.head;
    }
    if (document_.merging == dropped_.number ||
        document_.merging_into == dropped_.number) {
      document_.merging = document_.merging_into = 0;
    }
    ++document_.dropped;
    catalog_.PutDocument(document_);
    return absl::OkStatus();
  }

  absl::Status MoveLabels() {
    ASSIGN_OR_RETURN(const auto labels, catalog_.ListLabels(document_));
    for (const Label& label : labels) {
      if (label.version != dropped_.number) continue;
      (label.branch ? result_.branches : result_.tags).push_back(label.name);
      if (label.branch && dropped_.parent != 0) {
        catalog_.PutLabel(document_, {label.name, dropped_.parent, true});
      } else {
        catalog_.DeleteLabel(document_, label.name);
      }
    }
    return absl::OkStatus();
  }

  absl::Status MoveSnapshots() {
    const auto names_it = [id = document_.id, number = dropped_.number](
                              const std::optional<FolderEntry>& entry) {
      return entry && entry->document == id && entry->version == number;
    };
    ASSIGN_OR_RETURN(const FolderState state, store_.snapshots().State());
    for (int64_t number = 1; number <= state.snapshots; ++number) {
      ASSIGN_OR_RETURN(const auto changes, store_.snapshots().Changes(number));
      if (std::ranges::any_of(changes, names_it, &PathDifference::after)) {
        ++result_.snapshots;
      }
    }
    alterations_.revise_path = [names_it,
                                parent = dropped_.parent](PathChange& change) {
      if (!names_it(change.entry)) return;
      change.entry->version = parent;
      if (parent == 0) change.entry.reset();
    };
    return absl::OkStatus();
  }

  absl::StatusOr<int64_t> BytesThatItWrote(const Symbol& leaf) {
    int64_t bytes = 0;
    const uint64_t end = leaf.id + leaf.size.bytes;
    for (uint64_t at = leaf.id; at < end;) {
      ASSIGN_OR_RETURN(const Writer writer, store_.symbols().WriterOf(at));
      const uint64_t next = std::min(end, writer.end);
      if (writer.document == document_.id &&
          writer.version == dropped_.number) {
        bytes += static_cast<int64_t>(next - at);
      }
      at = next;
    }
    return bytes;
  }

  absl::Status FindHeirs() {
    SymbolFold<int64_t> written = SumOverLeaves(
        &store_.grammar(),
        [this](const Symbol& leaf) { return BytesThatItWrote(leaf); });
    ASSIGN_OR_RETURN(const auto documents, catalog_.ListDocuments());
    for (const Document& document : documents) {
      for (int64_t number = 1; number <= document.versions; ++number) {
        ASSIGN_OR_RETURN(const Version version,
                         catalog_.GetVersion(document, number));
        ASSIGN_OR_RETURN(const int64_t bytes, written.Of(version.content.root));
        if (bytes > 0) AddVersion(document, number, result_.heirs);
      }
    }
    return absl::OkStatus();
  }

  Store& store_;
  Catalog& catalog_;
  Document document_;
  const Version& dropped_;
  Alterations& alterations_;
  VersionDrop result_;
};

}  // namespace

absl::StatusOr<VersionDrop> PlanVersionDrop(Store& store,
                                            const Revision& revision,
                                            Alterations& alterations) {
  RETURN_IF_ERROR(CheckWhole(revision));
  if (revision.document.kept_versions() == 1) {
    return WithHint(
        kRefused("%s is the document's only version", revision.Name()),
        absl::StrFormat("`stemma drop %s` removes the document",
                        revision.document.name));
  }
  return VersionDropper(store, revision, alterations).Run();
}

}  // namespace stemma
