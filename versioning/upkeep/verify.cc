#include "versioning/upkeep/verify.h"

#include <map>
#include <set>

#include "absl/container/flat_hash_map.h"
#include "absl/hash/hash.h"
#include "core/base/status.h"
#include "storage/keys.h"

namespace stemma {
namespace {

// Checks each rule once, however many versions share it.
class GrammarCheck {
 public:
  explicit GrammarCheck(Store& store) : store_(store) {}

  absl::Status Check(const Symbol& symbol) {
    if (symbol.empty()) return absl::OkStatus();
    RETURN_IF_ERROR(CheckStoredSymbol(symbol));
    if (symbol.is_leaf()) return CheckLeaf(symbol);
    const auto& [bytes, chars, newlines, leaves] = symbol.size;
    const size_t size = absl::HashOf(bytes, chars, newlines, leaves);
    if (const auto known = sound_.find(symbol.id);
        known != sound_.end() && known->second == size) {
      return absl::OkStatus();
    }
    // A failure ends the walk, so only the path to it is ever walked twice.
    ASSIGN_OR_RETURN(const Children children, store_.grammar().Expand(symbol));
    for (const Symbol& child : {children.left, children.right}) {
      if (!child.is_leaf() && child.id >= symbol.id) {
        return kDamaged("the store is damaged: rule %d rests on a later one",
                        symbol.id);
      }
      RETURN_IF_ERROR(Check(child));
    }
    sound_[symbol.id] = size;
    return absl::OkStatus();
  }

 private:
  absl::Status CheckLeaf(const Symbol& leaf) {
    ASSIGN_OR_RETURN(const std::string_view text, store_.grammar().Text(leaf));
    if (MeasureLeaf(text) != leaf.size) {
      return kDamaged(
          "the store is damaged: the text at %d is not of its leaf's size",
          leaf.id);
    }
    return store_.symbols().WriterOf(leaf.id + leaf.size.bytes - 1).status();
  }

  Store& store_;
  absl::flat_hash_map<uint64_t, size_t> sound_;  // With a hash of that size.
};

class Verifier {
 public:
  Verifier(Store& store, const Progress& progress)
      : store_(store), progress_(progress), grammar_(store) {}

  absl::StatusOr<VerifyResult> Run() {
    RETURN_IF_ERROR(Record(CheckDocuments(), {}));
    RETURN_IF_ERROR(Record(CheckSnapshots(), {}));
    RETURN_IF_ERROR(Record(store_.catalog().ListTracked().status(), {}));
    // Damage to a record that a version uses has already been reported.
    for (const char kind : keys::kPrimaryKinds) {
      if (!result_.damage.empty()) break;
      RETURN_IF_ERROR(Record(store_.transaction().CheckRecords({&kind, 1}),
                             {.disposable = true}));
    }
    RETURN_IF_ERROR(
        Record(store_.transaction().CheckRecords(keys::Alignments()),
               {.disposable = true}));
    return std::move(result_);
  }

 private:
  // Turns DataLoss into an entry, which a range of versions may join.
  absl::Status Record(const absl::Status& status, Damage entry,
                      std::optional<std::pair<int64_t, int64_t>> range = {}) {
    if (!absl::IsDataLoss(status)) return status;
    entry.problem = std::string(status.message());
    const auto [place, is_new] = places_.try_emplace(
        {entry.problem, entry.document}, result_.damage.size());
    if (is_new) result_.damage.push_back(std::move(entry));
    auto& ranges = result_.damage[place->second].versions;
    if (!range) return absl::OkStatus();
    if (ranges.empty() || ranges.back().second != range->first - 1) {
      ranges.push_back(*range);
    }
    ranges.back().second = range->second;
    return absl::OkStatus();
  }

  absl::Status CheckDocuments() {
    ASSIGN_OR_RETURN(const std::vector<Document> documents,
                     store_.catalog().ListDocuments());
    result_.documents = std::ssize(documents);
    for (const Document& document : documents) {
      total_ += static_cast<double>(document.kept_versions());
    }
    for (const Document& document : documents) {
      if (!counts_.emplace(document.id, document.versions).second ||
          document.id > store_.transaction().counters().documents) {
        return kDamaged("the store is damaged: \"%s\" has an impossible id",
                        document.name);
      }
      RETURN_IF_ERROR(CheckVersions(document));
      RETURN_IF_ERROR(
          Record(CheckNames(document), {.document = document.name}));
    }
    return absl::OkStatus();
  }

  absl::Status CheckKept(const Document& document, int64_t number,
                         std::string_view user) const {
    if (!dropped_.contains({document.id, number})) return absl::OkStatus();
    return kDamaged("the store is damaged: %s is %s@%d, which was dropped",
                    user, document.name, number);
  }

  absl::Status CheckNames(const Document& document) {
    ASSIGN_OR_RETURN(const auto labels, store_.catalog().ListLabels(document));
    for (const Label& label : labels) {
      RETURN_IF_ERROR(CheckKept(document, label.version, "a tag or branch"));
    }
    return CheckKept(document, document.head, "the head");
  }

  absl::Status CheckVersion(const Document& document, const Version& version) {
    if (version.dropped) dropped_.insert({document.id, version.number});
    for (const int64_t parent : version.Parents()) {
      RETURN_IF_ERROR(CheckKept(document, parent, "a parent"));
    }
    return grammar_.Check(version.content.root);
  }

  absl::Status CheckSnapshots() {
    Snapshots& snapshots = store_.snapshots();
    ASSIGN_OR_RETURN(const FolderState state, snapshots.State());
    const auto possible = [&](const FolderEntry& entry) {
      const auto count = counts_.find(entry.document);
      return count == counts_.end() ||
             (entry.version <= count->second &&
              !dropped_.contains({entry.document, entry.version}));
    };
    for (int64_t number = 1; number <= state.snapshots; ++number) {
      RETURN_IF_ERROR(snapshots.Check(number, possible));
    }
    return snapshots.ListLabels().status();
  }

  bool IsAbsent(const Document& document, int64_t number) {
    const auto record =
        store_.transaction().Get(keys::Version(document.id, number));
    return record.ok() && !record->has_value();
  }

  absl::Status CheckVersions(const Document& document) {
    const Damage entry{.document = document.name};
    for (int64_t number = 1; number <= document.versions; ++number) {
      const absl::StatusOr<Version> version =
          store_.catalog().GetVersion(document, number);
      // The count itself may be wrong, and too high ever to reach.
      if (!version.ok() && IsAbsent(document, number) &&
          IsAbsent(document, document.versions)) {
        return Record(version.status(), entry, {{number, document.versions}});
      }
      const absl::Status status =
          version.ok() ? CheckVersion(document, *version) : version.status();
      if (!status.ok()) {
        RETURN_IF_ERROR(Record(status, entry, {{number, number}}));
      }
      if (!version.ok() || !version->dropped) ++result_.versions;
      if (progress_) progress_(static_cast<double>(result_.versions) / total_);
    }
    return absl::OkStatus();
  }

  Store& store_;
  const Progress& progress_;
  GrammarCheck grammar_;
  VerifyResult result_;
  double total_ = 0;
  absl::flat_hash_map<uint64_t, int64_t> counts_;  // Of versions, by document.
  std::set<VersionKey> dropped_;
  // Of each problem in each document, in the result.
  std::map<std::pair<std::string, std::string>, size_t> places_;
};

}  // namespace

absl::StatusOr<VerifyResult> Verify(Store& store, const Progress& progress) {
  return Verifier(store, progress).Run();
}

}  // namespace stemma
