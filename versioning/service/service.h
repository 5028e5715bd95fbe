// The one way into a store: a function for each thing that a user does. The
// command line and Repository are its clients. It opens the store, retries
// writes, and keeps tracked pairs current.
#pragma once

#include <filesystem>
#include <functional>
#include <mutex>

#include "core/base/guard.h"
#include "versioning/compare/nearest.h"
#include "versioning/compare/overview.h"
#include "versioning/exchange/import_repository.h"
#include "versioning/service/requests.h"
#include "versioning/text/input.h"

namespace stemma {

// In folder_requests.h.
struct Checkout;
struct FileDiff;
struct FolderCommit;
struct FolderCommitRequest;
struct FolderDiffRequest;
struct FolderPlace;
struct MovedDocument;
struct RemoveRequest;
struct RestoreRequest;
struct SnapshotInfo;

// In versioning/upkeep.
struct Redaction;
struct RedactRequest;
struct VersionDrop;

// In merge_requests.h.
struct FileMergeRequest;
struct FolderMerge;
struct MergedFile;
struct MergeOutcome;
struct MergeRequest;

// What the service needs from the program that calls it.
struct Client {
  StoreOptions store;
  Notify notify;  // May be empty, and so may `progress`.
  Progress progress;
  int threads = 1;  // For work that has no CompareSettings.
  // A file's document is named by its path from here.
  std::filesystem::path working_folder;
  std::filesystem::path store_folder;  // No file in it is ever restored.
  std::function<absl::StatusOr<std::string>(const std::string&)> read_file =
      [](const std::string& path) { return ReadFile(path); };
};

// The stores that earlier requests have read. Using one again saves opening it,
// and keeps what it has cached. Thread-safe.
class StorePool {
 public:
  // Null if it has no current store from that location.
  std::unique_ptr<Store> Take(const std::string& location);
  void Put(std::string location, std::unique_ptr<Store> store);
  void Clear();

 private:
  std::mutex mutex_;
  std::vector<std::pair<std::string, std::unique_ptr<Store>>> idle_;
};

// The path from the working folder, which is empty for that folder itself.
// Nothing if it lies outside.
std::optional<std::string> PathInFolder(
    const std::filesystem::path& working_folder,
    const std::filesystem::path& path);

// The document that a file is committed to by default: its path from the
// working folder, or its last part if it lies outside.
std::string DocumentNameFor(const std::filesystem::path& working_folder,
                            const std::string& file);

// Serves one request, on one thread:
//
//   Service service(&client, &pool);
//   auto found = service.Run([&] { return service.Find("notes@3"); });
//
// A Grammar in a result reads the result's symbols, until Run returns. Errors
// have the codes that stemma.h lists.
class Service {
 public:
  static constexpr int kMaxWriteAttempts = 8;

  Service(const Client* client, StorePool* pool)
      : client_(*client), pool_(*pool) {}

  // Runs `request`, which calls the functions below and may print their
  // results. Then it finishes any update of tracked pairs. Exceptions become
  // errors.
  template <typename Request>
  auto Run(Request request) {
    auto result = Guarded(request);
    Guarded([&] { return Finish(result.status()); }).IgnoreError();
    return result;
  }

  // What the request's comparisons did.
  const Work& work() const { return comparator_ ? comparator_->work() : work_; }

  // reading.cc
  absl::Status CheckOpens() { return OpenStore().status(); }
  absl::StatusOr<Revision> Find(std::string_view revision);
  absl::Status Cat(std::string_view revision, TextSink sink);
  // As UTF-8. Of a Word or OpenDocument file, the text that is compared.
  absl::Status CatText(std::string_view revision, TextSink sink);
  absl::StatusOr<std::string> Read(std::string_view revision);
  absl::StatusOr<std::vector<Revision>> ListHeads();
  absl::StatusOr<VersionInfo> Show(std::string_view revision);
  absl::Status Log(
      const LogRequest& request, const CompareSettings& settings,
      absl::FunctionRef<void(const VersionInfo&, const Measurement&)> visit);
  // What a version changed in its first parent. Only for a visitor of Log.
  absl::StatusOr<TextDiff> DiffFromParent(const VersionInfo& info,
                                          DiffDetail detail);
  // An entry for each branch and each tag, of one document or of all.
  absl::StatusOr<std::vector<VersionInfo>> ListLabelled(
      const std::optional<std::string>& document);
  absl::StatusOr<BlamedText> Blame(std::string_view revision,
                                   const BlameOptions& options);
  absl::StatusOr<Overview> Report(std::string_view document, int64_t samples);

  // exchanging.cc. Without a document, ExportGit covers the whole store.
  absl::StatusOr<ImportedRepository> ImportRepository(
      const std::string& repository, const std::optional<std::string>& encoding,
      std::optional<std::chrono::microseconds> save_every);
  absl::StatusOr<GitExport> ExportGit(
      const std::optional<std::string>& document, TextSink sink);

  // comparing.cc
  absl::StatusOr<Measurement> Distance(const OperandPair& operands,
                                       const CompareSettings& settings);
  // Returns the script's cost, or nothing if that is over the maximum. With
  // `guard`, the script starts with an expectation of the first text.
  absl::StatusOr<std::optional<int64_t>> DiffAsEdits(
      const OperandPair& operands, const CompareSettings& settings,
      absl::FunctionRef<absl::Status(const Operation&)> emit,
      bool guard = false);
  absl::StatusOr<Cigar> DiffAsCigar(const OperandPair& operands,
                                    const CompareSettings& settings);
  absl::StatusOr<DiffCounts> DiffAsCounts(const OperandPair& operands,
                                          const CompareSettings& settings);
  absl::StatusOr<TextDiff> Diff(const OperandPair& operands,
                                const CompareSettings& settings,
                                DiffDetail detail);
  absl::StatusOr<std::vector<Neighbour>> Nearest(
      const Operand& text, std::string_view document, int64_t count,
      const CompareSettings& settings);
  // Returns the name of `text`, and where `fragment` fits best in it.
  absl::StatusOr<std::pair<std::string, Location>> Locate(
      const Operand& fragment, const Operand& text,
      const CompareSettings& settings);

  // searching.cc. Returns how many hits it counted or visited.
  using HitVisitor =
      absl::FunctionRef<absl::Status(const HistoryHit&, const SearchedText&)>;
  absl::StatusOr<int64_t> Search(const SearchRequest& request,
                                 const CompareSettings& settings,
                                 HitVisitor visit);

  // branching.cc. Makes a branch at a version. With `force`, it may exist.
  absl::StatusOr<Revision> Branch(std::string_view revision,
                                  const std::string& name, bool force);
  // Returns the version that it was at, which stays.
  absl::StatusOr<Revision> DeleteBranch(std::string_view document,
                                        const std::string& name);

  // The same for the folder, with snapshots' numbers. Deleting also takes the
  // name from the documents that have it where the snapshot has them.
  absl::StatusOr<int64_t> BranchFolder(std::string_view snapshot,
                                       const std::string& name, bool force);
  absl::StatusOr<int64_t> DeleteFolderBranch(const std::string& name);
  absl::StatusOr<std::vector<std::pair<Label, Stamp>>> ListFolderLabels();

  // writing.cc. Commit returns each file's version, new or not.
  absl::StatusOr<std::vector<Revision>> Commit(const CommitRequest& request);
  absl::StatusOr<EditResult> Edit(const EditRequest& request,
                                  const CompareSettings& settings);
  absl::StatusOr<Revision> Tag(std::string_view revision,
                               const std::string& name, bool force,
                               const std::optional<std::string>& expect);
  absl::StatusOr<Imported> Import(
      ImportSource& source, const std::string& document,
      const std::optional<std::string>& expect,
      std::optional<std::chrono::microseconds> save_every);

  // merging.cc. A merge replaces the document's file, if there is one. On a
  // conflict it writes that file and makes no version; the next commit of it
  // has both parents.
  absl::StatusOr<MergeOutcome> Merge(const MergeRequest& request);
  // Forgets such a merge, and writes the head to the file. Returns the head.
  // "." stands for every document that has one.
  absl::StatusOr<std::vector<Revision>> AbortMerge(std::string_view name);
  absl::StatusOr<MergedFile> MergeFiles(const FileMergeRequest& request);

  // folder_merge.cc. Merges a snapshot into the head, and updates the files. If
  // any documents conflict, it only leaves those as Merge does.
  absl::StatusOr<FolderMerge> MergeFolder(const MergeRequest& request);

  // folder_commit.cc. Also follows renames and removals, and records a
  // snapshot.
  absl::StatusOr<FolderCommit> CommitFolder(const FolderCommitRequest& request);

  // folder_reading.cc. For `start`, see ListSnapshots. Unless `part` is empty,
  // only changes under that path count.
  absl::StatusOr<std::vector<SnapshotInfo>> LogFolder(
      std::string_view start, const HistoryFilter& filter,
      std::string_view part = {});
  // Visits each file that differs, by path.
  absl::Status DiffFolder(
      const FolderDiffRequest& request, const CompareSettings& settings,
      absl::FunctionRef<absl::Status(const FileDiff&)> visit);
  absl::StatusOr<int64_t> TagFolder(std::string_view snapshot,
                                    const std::string& name, bool force,
                                    const std::optional<std::string>& expect);

  // folder_status.cc. An operand may be a folder; with none, Status covers all.
  absl::StatusOr<std::vector<FileStatus>> Status(
      const std::vector<Operand>& operands);
  // Whether `path` is the working folder, or one that documents are named
  // after; and `word`, which led to it, names no version.
  bool IsFolder(std::string_view word, const std::string& path);

  // folder_files.cc. See CheckOut. Returns the snapshot's number too, or 0. The
  // heads stay.
  absl::StatusOr<std::pair<int64_t, Checkout>> RestoreFolder(
      const RestoreRequest& request);
  // Renames a file and its document, or a folder and all those in it. Several
  // go into the folder `new_name`.
  absl::StatusOr<std::vector<MovedDocument>> Move(
      const std::vector<std::string>& old_names, const std::string& new_name);
  absl::StatusOr<std::vector<Document>> Remove(const RemoveRequest& request);

  // working_files.cc. Writes to `file`, or to the document's own if that is
  // empty, and returns what it wrote where. Unless `force`, it keeps changes
  // that no version holds.
  absl::StatusOr<std::pair<Revision, std::filesystem::path>> Restore(
      const Operand& operand, std::filesystem::path file, bool force);

  // tracking.cc. Untrack returns how many entries it ended.
  absl::StatusOr<Tracked> Track(const TrackRequest& request,
                                const CompareSettings& settings);
  absl::StatusOr<int64_t> Untrack(std::string_view document,
                                  const std::optional<std::string>& against);
  // With `budget`, it first sets the room for all alignments.
  absl::StatusOr<TrackedList> ListTracked(std::optional<int64_t> budget);

  // upkeep.cc. Stats gives each figure with its name.
  absl::StatusOr<std::vector<std::pair<std::string, int64_t>>> Stats();
  // With `repair`, it discards the damage if all of it is disposable.
  absl::StatusOr<VerifyResult> Verify(bool repair);
  // What Drop would remove. If that is passed on as `shown`, Drop refuses a
  // document that has changed since.
  absl::StatusOr<Document> PreviewDrop(std::string_view name);
  absl::StatusOr<Document> Drop(std::string_view name,
                                const std::optional<std::string>& expect,
                                const std::optional<Document>& shown);
  // Returns the store's bytes on the disk before and after.
  absl::StatusOr<std::pair<int64_t, int64_t>> CollectGarbage();
  absl::StatusOr<int64_t> BackUp(const std::string& target) const {
    return client_.store.database->BackUp(target);
  }

  // erasing.cc. Both rewrite the store, unless `dry_run`. If the result of a
  // dry run is passed on as `shown`, they refuse to do anything else.
  absl::StatusOr<VersionDrop> DropVersion(
      std::string_view name, const std::optional<std::string>& expect,
      bool dry_run, const VersionDrop* shown = nullptr);
  absl::StatusOr<Redaction> Redact(const RedactRequest& request, bool dry_run,
                                   const Redaction* shown = nullptr);

 private:
  struct TextPair {
    Comparator& comparator;
    Text from;
    Text to;
  };

  // Opens the store for reading; or, unless it is `needed`, an empty one.
  absl::StatusOr<Store*> OpenStore(bool needed = true);
  // Runs `change` and stores what it did in one atomic write, which also keeps
  // tracked pairs current. `change` may run again, on a newer snapshot, so it
  // must use up no input and print nothing.
  absl::Status Write(Access access,
                     absl::FunctionRef<absl::Status(Store&)> change);
  // The same for a change that has a result.
  template <typename T>
  absl::StatusOr<T> Write(Access access,
                          absl::FunctionRef<absl::StatusOr<T>(Store&)> change) {
    absl::StatusOr<T> result;
    RETURN_IF_ERROR(Write(access, [&](Store& store) {
      return (result = change(store)).status();
    }));
    return result;
  }
  // As Write, for a `change` that ends in Repack. In a dry run it gets a store
  // that is only read.
  absl::Status Rewrite(bool dry_run,
                       absl::FunctionRef<absl::Status(Store&)> change);
  // Repeats `attempt` while it answers Aborted. Only the notes of the last
  // attempt reach the client.
  absl::Status Retry(absl::FunctionRef<absl::Status()> attempt);
  void Note(std::string_view text);
  // The request's comparator. Its timeout starts now.
  Comparator& Compare(Store& store, const CompareSettings& settings,
                      Pairs pairs);
  void EndComparison();
  absl::Status Finish(const absl::Status& outcome);

  // The rule for tracked pairs, in tracking.cc.
  void UpdateTrackedInWrite(Store& store);
  void UpdateTrackedAfterRequest();
  absl::Status CatchUp();
  // Runs `compute` on a snapshot, with no lock held. One short write then runs
  // `record`, and unless that gives false, stores the alignments computed.
  absl::Status ComputeThenWrite(
      absl::FunctionRef<absl::Status(Store&)> compute,
      absl::FunctionRef<absl::StatusOr<bool>(Store&)> record);

  // writing.cc. The file's document is no longer removed.
  absl::StatusOr<Revision> CommitOne(Store& store, const CommitRequest& request,
                                     const FileToCommit& file);

  // comparing.cc
  static absl::StatusOr<TextDiff> DiffTexts(Comparator& comparator,
                                            const Text& from, const Text& to,
                                            DiffDetail detail);

  // folder_reading.cc
  absl::StatusOr<std::vector<PathDifference>> CompareFolders(
      Store& store, const FolderDiffRequest& request);

  // folder_files.cc
  FolderPlace Place() const;

  // folder_status.cc
  // The name of the document that an operand means, or else its path.
  absl::StatusOr<std::string> PathOf(Store& store, const Operand& operand);
  absl::Status NoteIfStale(Store& store, const Document& document);

  // operands.cc
  absl::StatusOr<Text> Load(Store& store, const Operand& operand);
  absl::StatusOr<Text> LoadFile(Store& store, const Operand& operand);
  absl::StatusOr<TextPair> LoadPair(const OperandPair& operands,
                                    const CompareSettings& settings);
  absl::StatusOr<Revision> ResolveFileOrVersion(Store& store,
                                                const Operand& operand);
  // Notes differences in encoding, line ends or Unicode form.
  absl::Status NoteForms(const TextPair& pair);

  const Client& client_;
  StorePool& pool_;
  std::unique_ptr<Store> store_;  // Borrowed from the pool.
  std::unique_ptr<Store> empty_store_;
  std::optional<Comparator> comparator_;
  Work work_;
  const Notify notes_ = [this](std::string_view text) { Note(text); };
  std::optional<std::vector<std::string>> held_notes_;
  bool tracked_behind_ = false;
};

}  // namespace stemma
