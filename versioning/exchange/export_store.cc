#include <algorithm>
#include <map>
#include <set>

#include "core/base/status.h"
#include "versioning/exchange/export_git.h"
#include "versioning/exchange/git_names.h"
#include "versioning/exchange/git_stream.h"

namespace stemma {
namespace {

// Git's tools end a message with a line end, and the import takes it off.
Stamp WithFinalNewline(Stamp stamp) {
  if (!stamp.message.empty() && !stamp.message.ends_with('\n')) {
    stamp.message += '\n';
  }
  return stamp;
}

bool MadeTogether(const Stamp& a, const Stamp& b) {
  return a.unix_millis == b.unix_millis && a.author == b.author &&
         a.message == b.message;
}

// Whether one of the paths is `path`, a folder of it, or inside it.
bool ClashesWithAny(const std::string& path,
                    const std::set<std::string>& paths) {
  for (size_t slash = path.find('/'); slash != std::string::npos;
       slash = path.find('/', slash + 1)) {
    if (paths.contains(path.substr(0, slash))) return true;
  }
  const auto inside = paths.lower_bound(path + "/");
  return paths.contains(path) ||
         (inside != paths.end() && inside->starts_with(path + "/"));
}

// A snapshot's mark is its number. Other commits, and blobs, have later marks.
class StoreExporter {
 public:
  StoreExporter(Store& store, TextSink sink)
      : store_(store), stream_(&store, sink) {}

  const GitStream& stream() const { return stream_; }

  absl::Status Run(const Progress& progress) {
    ASSIGN_OR_RETURN(const FolderState state, store_.snapshots().State());
    last_mark_ = state.snapshots;
    ASSIGN_OR_RETURN(const auto all, store_.catalog().ListDocuments());
    int64_t versions = 0;
    for (const Document& document : all) {
      documents_[document.id] = document;
      versions += document.versions;
    }
    report_ = [&] { ReportProgress(progress, exported_.size(), versions); };
    RETURN_IF_ERROR(stream_.Begin());
    for (int64_t number = 1; number <= state.snapshots; ++number) {
      RETURN_IF_ERROR(WriteSnapshot(number));
    }
    ASSIGN_OR_RETURN(const int64_t head, WriteHeads(state.head, all));
    ASSIGN_OR_RETURN(std::vector<Label> labels,
                     store_.snapshots().ListLabels());
    ASSIGN_OR_RETURN(const bool keeps_main,
                     KeepsMain(state.head, head, labels));
    for (const Document& document : all) {
      RETURN_IF_ERROR(WriteForks(document, labels));
    }
    if (!dropped_.empty()) {
      stream_.Note(Counted(std::ssize(dropped_), "document") +
                   ": it was dropped, so the commits lack its file");
    }
    return stream_.End(keeps_main ? 0 : head, labels);
  }

 private:
  struct Place {
    std::string path;
    FileMode mode = FileMode::kFile;
  };

  struct Exported {
    int64_t blob = 0;
    int64_t commit = 0;  // The first that has it.
    Place place;
  };

  // A version that needs a commit of its own.
  struct Step {
    VersionKey key;
    Place place;
    Version version;
    int64_t order = 0;  // Its time, but never before its parent's.
  };

  absl::StatusOr<Version> Read(VersionKey key) {
    return store_.catalog().GetVersion(documents_.at(key.document), key.number);
  }

  // Writes the version's blob, once.
  absl::Status Export(VersionKey key, const Place& place) {
    Exported& exported = exported_[key];
    if (exported.blob != 0) return absl::OkStatus();
    exported = {++last_mark_, 0, place};
    ASSIGN_OR_RETURN(Version version, Read(key));
    RETURN_IF_ERROR(stream_.Blob(
        exported.blob, {documents_.at(key.document), std::move(version)}));
    report_();
    return absl::OkStatus();
  }

  absl::Status PlaceIn(int64_t commit, VersionKey key, const Place& place) {
    Exported& exported = exported_.at(key);
    if (exported.commit == 0) exported.commit = commit;
    return stream_.PlaceBlob(place.path, place.mode, exported.blob);
  }

  // The commit of a version. If it has none yet, it and its ancestors get
  // theirs, on top of those of their parents.
  absl::StatusOr<int64_t> CommitOnSide(VersionKey tip) {
    std::map<int64_t, Version> missing;
    for (std::vector<int64_t> next = {tip.number}; !next.empty();) {
      const int64_t number = next.back();
      next.pop_back();
      if (missing.contains(number) ||
          exported_.contains({tip.document, number})) {
        continue;
      }
      ASSIGN_OR_RETURN(missing[number], Read({tip.document, number}));
      std::ranges::copy(missing[number].Parents(), std::back_inserter(next));
    }
    for (const auto& [number, version] : missing) {
      const VersionKey key{tip.document, number};
      const Place place =
          version.parent == 0
              ? Place{documents_.at(tip.document).name}
              : exported_.at({tip.document, version.parent}).place;
      std::vector<int64_t> parents = version.Parents();
      for (int64_t& parent : parents) {
        parent = exported_.at({tip.document, parent}).commit;
      }
      RETURN_IF_ERROR(Export(key, place));
      const int64_t mark = ++last_mark_;
      RETURN_IF_ERROR(
          stream_.Commit(mark, parents, WithFinalNewline(version.stamp)));
      RETURN_IF_ERROR(PlaceIn(mark, key, place));
    }
    return exported_.at(tip).commit;
  }

  // Adds the first-parent line that leads to `tip`, as far as it is new.
  absl::Status AddSteps(VersionKey tip, const Place& place,
                        std::vector<Step>& steps) {
    const int64_t first = std::ssize(steps);
    while (tip.number != 0 && !exported_.contains(tip)) {
      ASSIGN_OR_RETURN(Version version, Read(tip));
      steps.push_back({tip, place, std::move(version)});
      tip.number = steps.back().version.parent;
    }
    std::reverse(steps.begin() + first, steps.end());
    int64_t order = INT64_MIN;
    for (auto step = steps.begin() + first; step != steps.end(); ++step) {
      step->order = order = std::max(order, step->version.stamp.unix_millis);
    }
    return absl::OkStatus();
  }

  // One commit for versions of different documents.
  absl::StatusOr<int64_t> WriteTogether(absl::Span<const Step> steps,
                                        int64_t base) {
    std::vector<int64_t> parents;
    if (base != 0) parents.push_back(base);
    for (const Step& step : steps) {
      for (const int64_t merged : step.version.merged) {
        ASSIGN_OR_RETURN(const int64_t side,
                         CommitOnSide({step.key.document, merged}));
        if (std::ranges::find(parents, side) == parents.end()) {
          parents.push_back(side);
        }
      }
    }
    for (const Step& step : steps) {
      RETURN_IF_ERROR(Export(step.key, step.place));
    }
    const int64_t mark = ++last_mark_;
    RETURN_IF_ERROR(stream_.Commit(
        mark, parents, WithFinalNewline(steps.front().version.stamp)));
    for (const Step& step : steps) {
      RETURN_IF_ERROR(PlaceIn(mark, step.key, step.place));
    }
    return mark;
  }

  // Commits the steps on top of `base`, by time, and returns the last commit.
  absl::StatusOr<int64_t> WriteSteps(std::vector<Step> steps, int64_t base) {
    std::ranges::stable_sort(steps, {}, &Step::order);
    for (absl::Span<const Step> rest = steps; !rest.empty();) {
      std::set<uint64_t> together;
      while (together.size() < rest.size()) {
        const Step& next = rest[together.size()];
        if (!MadeTogether(next.version.stamp, rest[0].version.stamp) ||
            !together.insert(next.key.document).second) {
          break;
        }
      }
      ASSIGN_OR_RETURN(base, WriteTogether(rest.first(together.size()), base));
      rest.remove_prefix(together.size());
    }
    return base;
  }

  // Commits the versions that were made since the snapshot's first parent but
  // not with the snapshot, and returns the parents that the snapshot then has.
  absl::StatusOr<std::vector<int64_t>> WriteLeadUp(
      const Snapshot& snapshot, const std::vector<PathDifference>& changes) {
    std::map<uint64_t, Place> before;
    for (const auto& [path, old, after] : changes) {
      if (old) before[old->document] = {path, old->mode};
    }
    std::vector<Step> steps;
    std::vector<VersionKey> merged;
    for (const auto& [path, old, after] : changes) {
      if (!after || !after->is_file()) continue;
      const auto place =
          before.try_emplace(after->document, Place{path, after->mode}).first;
      const size_t count = steps.size();
      RETURN_IF_ERROR(
          AddSteps({after->document, after->version}, place->second, steps));
      if (steps.size() == count ||
          !MadeTogether(steps.back().version.stamp, snapshot.stamp)) {
        continue;
      }
      for (const int64_t number : steps.back().version.merged) {
        merged.push_back({after->document, number});
      }
      steps.pop_back();
    }
    std::vector<int64_t> parents = snapshot.parents;
    ASSIGN_OR_RETURN(const int64_t base,
                     WriteSteps(std::move(steps), snapshot.parent()));
    if (base != 0) {
      parents.resize(std::max<size_t>(1, parents.size()));
      parents[0] = base;
    }
    for (const VersionKey side : merged) {
      if (snapshot.parents.size() > 1 && exported_.contains(side)) continue;
      ASSIGN_OR_RETURN(parents.emplace_back(), CommitOnSide(side));
    }
    return parents;
  }

  absl::Status WriteSnapshot(int64_t number) {
    ASSIGN_OR_RETURN(const Snapshot snapshot, store_.snapshots().Get(number));
    ASSIGN_OR_RETURN(auto changes, store_.snapshots().Changes(number));
    for (auto& [path, before, after] : changes) {
      if (after && after->is_file() && !documents_.contains(after->document)) {
        dropped_.insert(after->document);
        after.reset();
      }
    }
    ASSIGN_OR_RETURN(const auto parents, WriteLeadUp(snapshot, changes));
    for (const auto& [path, before, after] : changes) {
      if (!after || !after->is_file()) continue;
      RETURN_IF_ERROR(
          Export({after->document, after->version}, {path, after->mode}));
    }
    RETURN_IF_ERROR(stream_.Commit(
        number, parents, WithFinalNewline(snapshot.stamp), snapshot.committer));
    // First, since a file may give way to a folder of its name.
    for (const auto& [path, before, after] : changes) {
      if (!after) RETURN_IF_ERROR(stream_.Remove(path));
    }
    for (const auto& [path, before, after] : changes) {
      if (!after) continue;
      RETURN_IF_ERROR(after->is_file()
                          ? PlaceIn(number, {after->document, after->version},
                                    {path, after->mode})
                          : stream_.PlaceLinkOrSubmodule(path, *after));
    }
    return absl::OkStatus();
  }

  // A path for a document that the head snapshot lacks.
  std::string FreePath(const std::string& name, std::set<std::string>& taken) {
    std::string path = name;
    if (ClashesWithAny(path, taken)) {
      std::ranges::replace(path, '/', '_');
      while (ClashesWithAny(path, taken)) path += '_';
      stream_.Note(
          absl::StrFormat("%s is exported as \"%s\", since another file or "
                          "folder has its place",
                          name, path));
    }
    taken.insert(path);
    return path;
  }

  // Brings the head snapshot up to the documents' heads, and returns the
  // commit.
  absl::StatusOr<int64_t> WriteHeads(int64_t snapshot,
                                     const std::vector<Document>& documents) {
    ASSIGN_OR_RETURN(const FolderListing listing,
                     store_.snapshots().List(snapshot));
    std::map<uint64_t, std::pair<Place, int64_t>> listed;
    std::set<std::string> taken;
    for (const auto& [path, entry] : listing) {
      if (entry.is_file() && !documents_.contains(entry.document)) continue;
      listed[entry.document] = {{path, entry.mode}, entry.version};
      taken.insert(path);
    }
    std::vector<Step> steps;
    int64_t unrecorded = 0;
    for (const Document& document : documents) {
      auto& [place, version] = listed[document.id];
      if (version != 0 &&
          (document.removed ||
           document.name != DocumentNameForGitPath(place.path))) {
        ++unrecorded;
      }
      if (document.removed || version == document.head) continue;
      if (version == 0) place.path = FreePath(document.name, taken);
      const VersionKey head{document.id, document.head};
      if (exported_.contains(head)) {
        ASSIGN_OR_RETURN(Version again, Read(head));
        steps.push_back({head, place, std::move(again), INT64_MAX});
      }
      RETURN_IF_ERROR(AddSteps(head, place, steps));
    }
    if (unrecorded > 0) {
      stream_.Note(Counted(unrecorded, "document") +
                   ": the rename or removal is left out until `stemma commit` "
                   "records it");
    }
    return WriteSteps(std::move(steps), snapshot);
  }

  // Whether the store's own branch "main" stays as it is, as after the import
  // of a repository whose HEAD was on another branch. If it is only behind the
  // head, it is taken out of `labels`.
  absl::StatusOr<bool> KeepsMain(int64_t snapshot, int64_t head,
                                 std::vector<Label>& labels) {
    const auto main = std::ranges::find_if(labels, [](const Label& label) {
      return label.branch && label.name == "main";
    });
    if (main == labels.end()) return false;
    if (std::ranges::any_of(labels, [&](const Label& label) {
          return label.branch && label.version == head;
        })) {
      return true;
    }
    while (snapshot > main->version) {
      ASSIGN_OR_RETURN(const Snapshot later, store_.snapshots().Get(snapshot));
      snapshot = later.parent();
    }
    if (snapshot == main->version) labels.erase(main);
    return false;
  }

  // Commits the versions that nothing has led to, and adds the labels.
  absl::Status WriteForks(const Document& document,
                          std::vector<Label>& labels) {
    for (int64_t number = 1; number <= document.versions; ++number) {
      const VersionKey key{document.id, number};
      if (exported_.contains(key)) continue;
      ASSIGN_OR_RETURN(const Version version, Read(key));
      if (!version.dropped) RETURN_IF_ERROR(CommitOnSide(key).status());
    }
    ASSIGN_OR_RETURN(const auto own, store_.catalog().ListLabels(document));
    for (const Label& label : own) {
      ASSIGN_OR_RETURN(const bool said, FolderHasLabel(document, label));
      if (said) continue;
      ASSIGN_OR_RETURN(const int64_t mark,
                       CommitOnSide({document.id, label.version}));
      labels.push_back({document.name + "/" + label.name, mark, label.branch});
    }
    return absl::OkStatus();
  }

  // Whether the snapshot of that name has that version. Committing a folder to
  // a branch gives such a label to every document.
  absl::StatusOr<bool> FolderHasLabel(const Document& document,
                                      const Label& label) {
    ASSIGN_OR_RETURN(const std::optional<Label> same,
                     store_.snapshots().FindLabel(label.name));
    if (!same || same->branch != label.branch) return false;
    ASSIGN_OR_RETURN(const std::optional<FolderEntry> entry,
                     store_.snapshots().Find(same->version, document.name));
    return entry && entry->document == document.id &&
           entry->version == label.version;
  }

  Store& store_;
  GitStream stream_;
  std::function<void()> report_;
  std::map<uint64_t, Document> documents_;
  std::map<VersionKey, Exported> exported_;
  std::set<uint64_t> dropped_;  // Documents that only snapshots still name.
  int64_t last_mark_ = 0;
};

}  // namespace

absl::StatusOr<int64_t> ExportStoreToGit(Store& store, TextSink sink,
                                         const Progress& progress,
                                         const Notify& notify) {
  StoreExporter exporter(store, sink);
  RETURN_IF_ERROR(exporter.Run(progress));
  exporter.stream().TellNotes("commit", notify);
  return exporter.stream().commits();
}

}  // namespace stemma
