// Stemma's public interface: a store of versioned documents, with exact
// distances, diffs and searches. It shares its stores with the command line.
//
// A *revision* is named as there: "notes" (the head), "notes@3",
// "notes@head~1", "notes@signed", "notes@2024-05-01", or a fragment such as
// "notes@3[10:20]". Positions start at 0, and ranges leave out their ends. They
// count code points in text, and bytes in binary content.
//
// Threads. Any number of threads may call one Repository, or its copies, at
// once, beside any number of other processes. Each call sees one consistent
// state, which holds every write that returned before the call began. Reads
// block nobody, writes take turns, and an idle Repository holds no lock.
//
// Errors. Nothing is thrown. A write that returns OK is on the disk. One that
// fails has changed nothing, except that after Unavailable it may be there,
// whole. Rely on the codes, not on the messages:
//
//   NotFound            no such store, document or version
//   InvalidArgument     a bad name, revision, edit or option
//   OutOfRange          a position past the end, or a number too large
//   FailedPrecondition  the head is not as expected, a name is taken, or the
//                       store has a newer format
//   DeadlineExceeded    the store stayed busy, or a comparison ran out of time
//   ResourceExhausted   over a stated limit, or out of memory
//   DataLoss            the store is damaged
//   Unavailable         the disk is full, read-only or failing
//
// Later releases may add fields at the end of any struct here.
#ifndef STEMMA_STEMMA_H_
#define STEMMA_STEMMA_H_

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

namespace stemma {

struct VersionId {
  std::string document;
  int64_t number = 0;

  std::string Name() const { return document + "@" + std::to_string(number); }
};

// One step of an edit. It sees the result of the steps before it.
struct EditStep {
  enum class Kind { kReplace, kCopy, kMove };

  // Inserts if the range is empty, and deletes if the text is.
  static EditStep Replace(int64_t from, int64_t to, std::string text) {
    return {Kind::kReplace, from, to, 0, std::move(text)};
  }
  static EditStep Copy(int64_t from, int64_t to, int64_t at) {
    return {Kind::kCopy, from, to, at};
  }
  static EditStep Move(int64_t from, int64_t to, int64_t at) {
    return {Kind::kMove, from, to, at};
  }

  Kind kind = Kind::kReplace;
  int64_t from = 0;
  int64_t to = 0;
  int64_t at = 0;  // Where a copy or a move goes, in the text before the step.
  std::string text = {};
  std::optional<std::string> source = {};  // Another revision to copy from.
  std::optional<int64_t> length = {};      // Repeats or cuts a copy to this.
  bool in_bytes = false;  // Positions count bytes even in text.
};

// An exact decimal: `digits` divided by 10 to the power `places`. Under whole
// costs, `places` is 0.
struct Cost {
  int64_t digits = 0;
  int places = 0;
};

struct Occurrence {
  int64_t start = 0;
  int64_t end = 0;
  Cost distance = {};
};

struct OpenOptions {
  bool create = false;  // Makes the store, with its first commit.
  // The longest wait for other writers.
  std::chrono::milliseconds wait = std::chrono::minutes(2);
  // If set, it is told what is not an error, such as that a tracked pair could
  // not be updated. It is called on the thread of the call that has the news.
  std::function<void(std::string_view)> notify = {};
};

struct WriteOptions {
  std::string message = {};
  std::string author = {};
  std::string branch = {};  // If set, this branch moves and the head stays.
  // Fails unless the head, or the branch, is this version; 0 for no document.
  std::optional<int64_t> expect = {};
};

// The first four are as the command line's options of those names.
struct CompareOptions {
  std::string costs = "1,1,1";  // Or "indel".
  std::string cost_table = {};  // The text of one; it overrides `costs`.
  std::string unit = "char";
  std::string ignore = {};
  int threads = 1;
  std::optional<std::chrono::milliseconds> timeout = {};
};

class Repository {
 public:
  // `folder` is the store itself, such as ".stemma". Nothing is written.
  static absl::StatusOr<Repository> Open(const std::filesystem::path& folder,
                                         const OpenOptions& options = {});

  // Stores the bytes of a file as a document's next version, or gives the head
  // if it has those bytes. Cost: about linear in both texts.
  absl::StatusOr<VersionId> Commit(std::string_view document, std::string bytes,
                                   const WriteOptions& options = {}) const;

  // Stores the result of all the steps as a child of `revision`; no steps make
  // no version. Cost: O(log n) for each step, plus its own text.
  absl::StatusOr<VersionId> Edit(std::string_view revision,
                                 const std::vector<EditStep>& steps,
                                 const WriteOptions& options = {}) const;

  // The version that `revision` names now.
  absl::StatusOr<VersionId> Find(std::string_view revision) const;

  // The bytes that were committed. Over 2 GiB, ask for fragments.
  absl::StatusOr<std::string> Read(std::string_view revision) const;

  // The least cost of turning one text into the other.
  absl::StatusOr<Cost> Distance(std::string_view from, std::string_view to,
                                const CompareOptions& options = {}) const;

  // Steps of that cost, which Edit applies to `from`.
  absl::StatusOr<std::vector<EditStep>> Diff(
      std::string_view from, std::string_view to,
      const CompareOptions& options = {}) const;

  // Where `pattern` occurs at a cost of at most `max`, in the order of the
  // text. Of occurrences that overlap, only the best is given.
  absl::StatusOr<std::vector<Occurrence>> Search(
      std::string_view pattern, std::string_view revision, Cost max,
      const CompareOptions& options = {}) const;

  // Keeps the alignment of `against` with a document's head current under every
  // later write, so that their distance comes back at once; and stops doing so.
  absl::StatusOr<Cost> Track(std::string_view document,
                             std::string_view against,
                             const CompareOptions& options = {}) const;
  absl::Status Untrack(std::string_view document) const;

 private:
  class State;

  explicit Repository(std::shared_ptr<State> state)
      : state_(std::move(state)) {}

  std::shared_ptr<State> state_;
};

}  // namespace stemma

#endif  // STEMMA_STEMMA_H_
