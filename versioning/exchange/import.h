// Bringing in histories from elsewhere. Each appends to a document's head.
#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "versioning/history/history.h"
#include "versioning/text/progress.h"

namespace stemma {

// A history to import, as steps that each make at most one version.
class ImportSource {
 public:
  struct Plan {
    uint64_t identity = 0;  // A hash, equal only for the same steps.
    int64_t steps = 0;
  };

  virtual ~ImportSource() = default;

  // What `document` lacks. It has no versions if it is new.
  virtual absl::StatusOr<Plan> MakePlan(Store& store,
                                        const Document& document) = 0;

  // Takes the steps of the last plan from `first` on, for as long as `go_on`,
  // which is called after each, returns true. It may replace `lineage`
  // by another of the same document.
  virtual absl::Status Run(Store& store, Lineage& lineage, int64_t first,
                           absl::FunctionRef<bool()> go_on) = 0;

  // Once all steps are taken: what the versions could not carry, for people.
  virtual std::vector<std::string> Notes() const = 0;
};

struct GitSourceOptions {
  // That of the versions that are not plainly UTF-8.
  std::optional<std::string> encoding;
  bool full_history = false;  // See FollowFileFully.
};

// A version for each first-parent commit that changed the content of `path`,
// oldest first, as `git log --follow` finds them. Commits up to the latest one
// that the document already holds are left out.
// Errors: NotFound for the repository or the path; InvalidArgument for a
// folder, or from Decode; Unavailable if git is missing or fails.
// Cost: about linear in the new versions; memory for two of them.
absl::StatusOr<std::unique_ptr<ImportSource>> OpenGitSource(
    const std::string& repository, const std::string& path,
    const GitSourceOptions& options = {});

// A version for each transaction of an editing trace, plain or gzipped; none if
// the head came from this very trace. Errors begin with its `name`.
// Errors: InvalidArgument or OutOfRange, naming the transaction, also if the
// result is not the trace's endContent or if the trace is concurrent;
// FailedPrecondition if the document exists and its head is not the trace's
// startContent.
absl::StatusOr<std::unique_ptr<ImportSource>> OpenTraceSource(
    std::string bytes, const std::string& name = "the trace");

struct ImportOptions {
  std::chrono::microseconds save_every = std::chrono::seconds(2);
  Progress progress;
  Notify notify;  // Also takes the notes of the source, at the end.
};

struct Imported {
  Revision last;  // The head afterwards.
  int64_t versions = 0;
};

// Runs a change as Store::Update does.
using Updater =
    absl::FunctionRef<absl::Status(absl::FunctionRef<absl::Status(Store&)>)>;

// The versions appear all at once, at the end. On the way they are saved where
// no reader sees them, and other writers get a turn. The same import goes on
// from there after an interruption, unless the document has changed.
// Errors: those of the source, of Lineage::Of and of `update`.
absl::StatusOr<Imported> Import(ImportSource& source,
                                const std::string& document, Updater update,
                                const ImportOptions& options = {});

}  // namespace stemma
