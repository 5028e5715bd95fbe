#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "storage/snapshots.h"

namespace stemma {

// What a commit object says.
struct GitCommit {
  Stamp stamp;  // The author, the author's time and zone, and the message; no
                // origin.
  std::vector<std::string> parents;  // Grafts and shallowness do not show here.

  // As Snapshot::committer.
  std::string committer;

  // What the stamp cannot hold.
  bool has_other_committer = false;
  bool has_signature = false;
  bool has_bad_time = false;  // None, or one out of range. It counts as 1970.
  // The author or the message is not in the encoding that the commit declares,
  // and is given as its bytes.
  bool has_bad_text = false;
};

// Takes any bytes: old tools wrote commits that lack an address or a time.
GitCommit ParseGitCommit(std::string_view object);

// What follows "author " in a commit: "Name <address> 1714555800 +0200". git
// takes it, whatever the stamp holds; a time before 1970 becomes 0.
std::string FormatGitIdentity(const Stamp& stamp);

// The person, the time and the zone of such a line.
Stamp ParseGitIdentity(std::string_view line);

// The origin of a snapshot that is made from a commit. Stores hold this form,
// and a later import finds its place by it.
std::string SnapshotOrigin(const std::string& commit);
std::optional<std::string> CommitOfSnapshot(const Snapshot& snapshot);

}  // namespace stemma
