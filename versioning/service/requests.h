// What the functions of Service take and return. Revisions are named by strings
// such as "notes@3"; see Resolve.
#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <vector>

#include "core/changes/word_diff.h"
#include "versioning/compare/estimator.h"
#include "versioning/compare/pattern_search.h"
#include "versioning/history/blame_text.h"
#include "versioning/history/script.h"
#include "versioning/service/file_commit.h"
#include "versioning/upkeep/verify.h"

namespace stemma {

// A text to compare or search.
struct Operand {
  enum class Kind {
    kVersion,
    kFile,           // With an optional [BEGIN:END].
    kVersionOrFile,  // The file, if there is no such version.
    kText,           // `name` is the text itself.
  };

  std::string name;
  Kind kind = Kind::kVersion;
  // By default a file is read as the next version of its document would be.
  std::optional<std::string> encoding;

  bool stored() const { return kind != Kind::kFile && kind != Kind::kText; }
};

struct OperandPair {
  Operand from;
  std::optional<Operand> to;  // By default, the file of `from`'s document.
};

struct CompareSettings {
  Metric metric;
  DistanceOptions options;  // The engine, the threads and the progress.
  std::optional<std::chrono::microseconds> timeout;
  bool reuse = true;  // Whether stored alignments and distances may be used.
  std::optional<Decimal> max;
  bool estimate = false;
  std::optional<uint64_t> seed;  // If set, estimates come from sampling.
  // For Distance and Search: Word and OpenDocument files stay bytes.
  bool documents_as_bytes = false;

  bool ReadsDocuments() const {
    return !documents_as_bytes && !metric.always_bytes();
  }
  int64_t Limit() const { return max ? metric.ValueOf(*max) : kNoLimit; }
};

// An exact value or an estimate, as was asked for. It has neither if the
// distance is over the maximum, or there is nothing to compare with.
struct Measurement {
  std::optional<int64_t> value;
  std::optional<ValueEstimate> estimate;
};

struct VersionInfo {
  Document document;
  Version version;
  std::vector<std::string> tags;
  std::vector<std::string> branches;
  // Only from Show, for a Word or OpenDocument file: the version with the
  // content and the counts of its text.
  std::optional<Version> as_text;
};

struct LogRequest {
  std::string start;  // See ListHistory.
  HistoryFilter filter;
  // Each version is compared with `against`, or else with its parent.
  bool distances = false;
  std::optional<std::string> against;
};

struct GitExport {
  std::string document;  // "." for the whole store.
  int64_t commits = 0;
};

// An optimal alignment in the notation of SAM files, such as "3=1X2I".
struct Cigar {
  std::optional<int64_t> value;  // Nothing if it is over the maximum.
  std::string text;
};

struct DiffCounts {
  std::string from_name;
  std::string to_name;
  Unit unit = Unit::kChar;
  DiffStat letters;
  DiffStat lines;
  int similarity = 0;  // A percentage.
};

enum class DiffDetail { kLines, kWords, kWordsAndSpace };

// All that is needed to print a diff.
struct TextDiff {
  Grammar* grammar = nullptr;
  Text from;
  Text to;
  bool over_max = false;  // If so, the rest is empty.
  Sides sides;
  bool binaries_differ = false;  // Binary texts get no lines or words.
  Changes lines;
  WordDiff words;

  bool binary() const { return from.content.binary || to.content.binary; }
};

struct SearchRequest {
  enum class Listing {
    kCount,          // Only count the positions where an occurrence starts.
    kStarts,         // The best occurrence at each of them, without its end,
    kStartsAndEnds,  // or with it.
    kByPosition,     // See PatternSearch::Hits.
    kByCost,
  };

  Operand pattern;
  Operand target;
  bool history = false;  // If set, `target` is as for ListHistory.
  Listing listing = Listing::kByPosition;
  std::string part;  // If `target` is ".", only the documents under this path.
};

// The text that a hit was found in. In a history, it is the last that has it.
struct SearchedText {
  Grammar& grammar;
  const Text& text;
  Unit unit;
};

// What a commit and an edit both say of the version that they make.
struct NewVersion {
  Stamp stamp;
  std::string branch;
  std::optional<std::string> expect;  // See CheckHead.
};

struct CommitRequest {
  std::vector<FileToCommit> files;
  NewVersion version;
  std::optional<std::string> parent;
  bool create = true;  // Whether a missing store is created.
};

struct EditRequest {
  std::string revision;
  NewVersion version;
  Script script;
  bool each = false;                    // Make a version for each operation.
  std::optional<std::string> document;  // Put the result in this one.
  std::optional<std::string> against;   // Measure each version from this one.
};

struct EditResult {
  std::string document;
  // The new versions and their distances; or the old version, if none was made.
  std::vector<std::pair<int64_t, std::optional<int64_t>>> versions;
};

struct FileStatus {
  enum class State { kUnchanged, kModified, kMissing, kNew, kMerging };

  Document document;  // For a new file, only its name counts.
  State state = State::kUnchanged;
};

struct TrackRequest {
  std::string document;
  std::string against;
  // Keep an index instead, up to the maximum of the settings; see TrackIndex.
  bool index = false;
  double effort = 1;
  std::optional<int64_t> budget;  // The room for all alignments, in bytes.
};

struct TrackedList {
  std::vector<std::pair<Tracked, bool>> entries;  // And whether it is current.
  int64_t bytes = 0;                              // Of all alignments.
  int64_t budget = 0;
};

}  // namespace stemma
