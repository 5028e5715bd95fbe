// The history of the working folder.
//
// A snapshot is stored as its changes from its first parent. Every 16th of a
// line also has a summary, which reaches 16, 256 or more snapshots back, as a
// skip list does. So a listing is put together from O(log n) lists, and a
// change is stored O(log n) times. When those lists grow to twice the folder,
// the summary is a whole listing, and the count starts again.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "storage/catalog.h"
#include "storage/path_list.h"
#include "storage/transaction.h"

namespace stemma {

struct Snapshot {
  int64_t number = 0;
  std::vector<int64_t> parents;  // All lower than `number`.
  Stamp stamp;
  // For a git commit whose committer or time is not its author's: what follows
  // "committer " in it.
  std::string committer;

  int64_t parent() const { return parents.empty() ? 0 : parents.front(); }
};

struct FolderState {
  int64_t snapshots = 0;
  int64_t head = 0;  // 0 for none.
};

struct SnapshotOptions {
  int64_t fanout = 16;
  size_t part_paths = 256;  // The most in one record.
};

// The snapshots of a transaction. Number 0 stands for the empty folder. Lists
// are in the byte order of their paths. An entry may name a document that has
// since been dropped.
// Errors: those of Catalog. Requires: no number is above State().snapshots.
class Snapshots {
 public:
  // `transaction` must outlive this.
  explicit Snapshots(Transaction* transaction, SnapshotOptions options = {})
      : transaction_(transaction), options_(options) {}

  absl::StatusOr<FolderState> State();
  absl::Status SetHead(int64_t number);

  // Stores `snapshot` under the next number, which it returns. The head stays.
  // `changes` are against the first parent, in any order; the last for a path
  // holds, and those that change nothing are left out. There may be none.
  // Errors: InvalidArgument for a parent that does not exist.
  // Cost: O(log n) for each change, amortized.
  absl::StatusOr<int64_t> Add(Snapshot snapshot,
                              std::vector<PathChange> changes);

  // Requires: number >= 1.
  absl::StatusOr<Snapshot> Get(int64_t number);
  // Against its first parent. Cost: O(log n) for each. Requires: number >= 1.
  absl::StatusOr<std::vector<PathDifference>> Changes(int64_t number);
  // Cost: linear in the folder.
  absl::StatusOr<FolderListing> List(int64_t number);
  absl::StatusOr<std::optional<FolderEntry>> Find(int64_t number,
                                                  std::string_view path);
  // Cost: that of Changes if `from` is the first parent, else that of List.
  absl::StatusOr<std::vector<PathDifference>> Between(int64_t from, int64_t to);

  // Tags and branches. A label's `version` is the number of a snapshot.
  absl::StatusOr<std::optional<Label>> FindLabel(std::string_view name);
  absl::StatusOr<std::vector<Label>> ListLabels();  // By name.
  void PutLabel(const Label& label);
  void DeleteLabel(std::string_view name);

  // Adds every snapshot to the empty `to`, with the head and the labels.
  // `revise` may alter each one's stamp and changes on the way.
  absl::Status CopyTo(
      Snapshots& to,
      absl::FunctionRef<absl::Status(Snapshot&, std::vector<PathChange>&)>
          revise);

  // Reads all the records of one snapshot. Errors: DataLoss also for an entry
  // that is not `possible`.
  absl::Status Check(int64_t number,
                     absl::FunctionRef<bool(const FolderEntry&)> possible);

 private:
  struct Header;
  using HeaderPtr = std::shared_ptr<const Header>;
  using PartPtr = std::shared_ptr<const std::vector<PathChange>>;
  enum class Kind : char { kChanges = 'c', kSummary = 's' };

  absl::StatusOr<HeaderPtr> ReadHeader(int64_t number);
  absl::StatusOr<PartPtr> ReadPart(const Header& header, Kind kind,
                                   int64_t part);
  absl::Status AppendPart(const Header& header, Kind kind, int64_t part,
                          std::vector<PathChange>& list);
  absl::StatusOr<std::vector<PathChange>> ReadList(const Header& header,
                                                   Kind kind);
  // Nothing if the list says nothing of `path`.
  absl::StatusOr<std::optional<PathChange>> FindInList(const Header& header,
                                                       Kind kind,
                                                       std::string_view path);
  // Returns the summary, if one is due, and notes it in `header`.
  // Requires: header.depth > 0.
  absl::StatusOr<std::vector<PathChange>> Summarize(
      Header& header, const std::vector<PathChange>& changes);
  // Returns how many parts it stored.
  int64_t PutParts(int64_t number, Kind kind, std::span<const PathChange> list);
  void PutHeader(const Header& header);
  void PutState(const FolderState& state);
  void TrimCache(size_t added);

  Transaction* transaction_;
  SnapshotOptions options_;
  absl::flat_hash_map<int64_t, HeaderPtr> headers_;
  absl::flat_hash_map<std::tuple<int64_t, Kind, int64_t>, PartPtr> parts_;
  size_t cached_paths_ = 0;
};

}  // namespace stemma
