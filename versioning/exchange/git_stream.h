#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "core/grammar/read.h"
#include "versioning/history/history.h"
#include "versioning/text/progress.h"

namespace stemma {

// Writes a stream for `git fast-import`, and keeps count of what git cannot
// take as it is. Commits and blobs are named by marks, which the caller picks.
// Errors: those of the sink and the store.
class GitStream {
 public:
  // Both must outlive the stream.
  GitStream(Store* store, TextSink sink) : store_(*store), sink_(sink) {}

  absl::Status Begin() { return sink_("feature done\n"); }

  // The calls below then give its changes from the first of `parents`.
  // `committer` is as in Snapshot.
  absl::Status Commit(int64_t mark, const std::vector<int64_t>& parents,
                      const Stamp& stamp, const std::string& committer = {});
  absl::Status Remove(const std::string& path);
  absl::Status PlaceVersion(const std::string& path, const Revision& revision);
  absl::Status PlaceBlob(const std::string& path, FileMode mode, int64_t mark);
  absl::Status PlaceLinkOrSubmodule(const std::string& path,
                                    const FolderEntry& entry);

  // Not between a commit and its changes.
  absl::Status Blob(int64_t mark, const Revision& revision);

  // Names the commits, and ends the stream. A label's `version` is a mark, and
  // `head`, unless it is 0, becomes the branch "main". Commits that no name
  // reaches get one.
  absl::Status End(int64_t head, const std::vector<Label>& labels);

  int64_t commits() const { return commits_; }
  void Note(std::string note) { notes_.push_back(std::move(note)); }
  // `noun` is what a commit was made from.
  void TellNotes(std::string_view noun, const Notify& notify) const;

 private:
  std::string QuotedPath(const std::string& path);
  absl::Status Data(const Revision& revision);
  absl::Status Name(bool branch, const std::string& name, int64_t mark);

  Store& store_;
  TextSink sink_;
  std::set<int64_t> tips_;  // Commits that no child or name reaches yet.
  std::vector<std::string> notes_;
  std::set<std::string> changed_paths_;
  int64_t commits_ = 0;
  int64_t early_times_ = 0;
  int64_t cut_times_ = 0;
  int64_t changed_authors_ = 0;
  int64_t changed_messages_ = 0;
};

}  // namespace stemma
