#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "absl/status/statusor.h"
#include "core/changes/diff_stat.h"
#include "core/grammar/symbol.h"
#include "core/model/options.h"
#include "core/model/weights.h"
#include "storage/transaction.h"

namespace stemma {

struct Document {
  std::string name;
  uint64_t id = 0;
  int64_t versions = 0;
  int64_t head = 0;
  // The folder no longer holds it. Its history can still be read by its name.
  bool removed = false;
  // While the file holds the conflicts of a merge: the version that was merged,
  // and the one that it was merged into. Otherwise 0.
  int64_t merging = 0;
  int64_t merging_into = 0;
  // How many of its `versions` have been dropped. Their numbers stay taken.
  int64_t dropped = 0;
  // It was committed alone from the file of its name. So that file's absence
  // means something, even before a snapshot holds it.
  bool from_file = false;
  // It was removed but its file was not, which is now the user's own.
  bool file_left = false;

  int64_t kept_versions() const { return versions - dropped; }
  // Either way, an unfinished merge ends.
  void SetRemoved(bool now) {
    removed = now;
    file_left = false;
    merging = merging_into = 0;
  }

  friend bool operator==(const Document&, const Document&) = default;
};

// An unfinished import. Its versions are stored, but hidden from readers.
struct StagedImport {
  uint64_t source = 0;  // A hash of what is being imported.
  int64_t done = 0;     // Steps.
  Document base;        // As readers see it; just a name if it is new.
  Document staged;
};

// How a file held its text.
struct Encoding {
  std::string name;  // Empty for UTF-8 and for binary content.
  bool byte_order_mark = false;

  friend bool operator==(const Encoding&, const Encoding&) = default;
};

struct Content {
  Symbol root;  // Text is held as UTF-8, without a mark.
  bool binary = false;
  Encoding encoding;

  Unit unit() const { return binary ? Unit::kByte : Unit::kChar; }
  int64_t length() const { return root.size.In(unit()); }
};

// Who made a version, when and why.
struct Stamp {
  int64_t unix_millis = 0;
  std::string author;
  std::string message;
  // Where an import found it, or the version of another document that it was
  // made from.
  std::string origin;
  int zone_minutes = 0;  // How far the author's clock was ahead of UTC.

  friend bool operator==(const Stamp&, const Stamp&) = default;
};

// Names a version, whatever its document is called.
struct VersionKey {
  uint64_t document = 0;
  int64_t number = 0;

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 misreads the default.
  friend auto operator<=>(const VersionKey&, const VersionKey&) = default;
};

struct Version {
  int64_t number = 0;
  int64_t parent = 0;  // The first; 0 for none.
  Content content;
  Stamp stamp;
  DiffStat diff_stat;  // Compared with its parent or origin.
  // True if it came from a file or a patch. Its newly stored text may then
  // repeat text of its parent, which blame has to find.
  bool whole_file = false;
  std::vector<int64_t> merged;  // Its parents after the first.
  // Versions of other documents that it took text from. They may be gone.
  std::vector<VersionKey> sources;
  // Its text is gone. The record keeps its number taken.
  bool dropped = false;

  std::vector<int64_t> Parents() const {
    std::vector<int64_t> all = merged;
    if (parent != 0) all.insert(all.begin(), parent);
    return all;
  }
};

// A tag, or a branch.
struct Label {
  std::string name;
  int64_t version = 0;
  bool branch = false;
};

// The options of a comparison, as they were given.
struct MetricSpec {
  std::string costs = "1,1,1";
  std::string scores;  // If set, these hold instead.
  std::string gap;
  std::string table;  // The text of the file that either names.
  std::string unit = "char";
  std::string ignore;
};

// An exact alignment of `against` with the document's head.
struct TrackedPair {
  Engine engine = Engine::kAuto;  // Stored only if it is a level of Tracker.
  int64_t distance = 0;
};

// An index of `against` alone, for distances up to the decimal `max`.
struct TrackedIndex {
  std::string max;
  double effort = 1;
};

// An estimate of the pair's distance, by sampling.
struct TrackedSample {
  uint64_t seed = 0;
  int64_t tree_distance = 0;
  Bounds likely;
};

// Something that is kept current as documents change. Its result is for the two
// roots, which are those of the last update.
struct Tracked {
  std::string document;
  std::string against;  // A revision, which may be a head or a branch.
  MetricSpec metric;
  WeightsId metric_id = {};
  std::variant<TrackedPair, TrackedIndex, TrackedSample> kind;
  Symbol against_root;
  Symbol head_root;

  const TrackedPair* pair() const { return std::get_if<0>(&kind); }
  const TrackedIndex* index() const { return std::get_if<1>(&kind); }
  const TrackedSample* sample() const { return std::get_if<2>(&kind); }
};

// The documents, versions, labels and tracked pairs of a transaction, as typed
// records. Errors: those of Transaction, and DataLoss for a record that makes
// no sense. Cost: one read or write for each record. Putting what format 1
// cannot hold upgrades the store.
class Catalog {
 public:
  // `transaction` must outlive the catalog.
  explicit Catalog(Transaction* transaction) : transaction_(transaction) {}

  absl::StatusOr<std::optional<Document>> FindDocument(std::string_view name);
  // Nothing if it was dropped. Cost: for that, and for a document from format
  // 1, that of ListDocuments, once.
  absl::StatusOr<std::optional<Document>> FindDocumentById(uint64_t id);
  // Those whose names start with `prefix`, by name, removed or not.
  absl::StatusOr<std::vector<Document>> ListDocuments(
      std::string_view prefix = {});
  // A document with no versions. It is not stored until it is put.
  Document NewDocument(std::string name);
  void PutDocument(const Document& document);
  // Its versions, which nothing then reaches, stay until the store is repacked.
  void DeleteDocument(std::string_view name);
  // Gives the stored `document` another name, and takes its tracked pairs
  // along. A document that has that name is removed, and renamed NAME~removed
  // or NAME~removed2 and so on. Copies of either are then out of date.
  absl::Status RenameDocument(Document& document, const std::string& name);

  absl::StatusOr<std::optional<StagedImport>> FindStaged(
      const std::string& document);
  void PutStaged(const StagedImport& import);
  void DeleteStaged(std::string_view document);

  // Requires: 1 <= number <= document.versions.
  absl::StatusOr<Version> GetVersion(const Document& document, int64_t number);
  void PutVersion(const Document& document, const Version& version);

  absl::StatusOr<std::optional<Label>> FindLabel(const Document& document,
                                                 std::string_view name);
  absl::StatusOr<std::vector<Label>> ListLabels(
      const Document& document);  // By name.
  void PutLabel(const Document& document, const Label& label);
  void DeleteLabel(const Document& document, std::string_view name);

  // An entry is identified by its kind, its two sides and its metric.
  absl::StatusOr<std::vector<Tracked>> ListTracked();
  void PutTracked(const Tracked& tracked);
  void DeleteTracked(const Tracked& tracked);

 private:
  void PutName(const Document& document);
  absl::Status MoveDocument(Document& document, const std::string& name);

  Transaction* transaction_;
  std::set<uint64_t> unindexed_;  // New ids, whose names are not yet stored.
  std::optional<std::map<uint64_t, std::string>> listed_names_;
};

}  // namespace stemma
