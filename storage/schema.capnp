@0xd3b7a1c94e5f6082;
# The records that a store cannot do without. docs/format.md gives their keys.

using Cxx = import "/capnp/c++.capnp";
$Cxx.namespace("stemma::schema");

struct Serial {
  writes @0 :UInt64;
}

struct Identity {
  # Random, and the same in a backup.
  idHigh @0 :UInt64;
  idLow @1 :UInt64;
  # Raised whenever pages and blocks are renumbered or rewritten.
  epoch @2 :UInt64;
}

struct Counters {
  pages @0 :UInt64;
  blocks @1 :UInt64;
  documents @2 :UInt64;
  everTracked @3 :Bool;

  # Of alignments.
  parts @4 :UInt64;
  generation @5 :UInt64;
  youngBytes @6 :Int64;
  oldBytes @7 :Int64;
  budget @8 :Int64;

  # For statistics alone.
  rules @9 :Int64;
  textBytes @10 :Int64;
}

struct Symbol {
  id @0 :UInt64;
  bytes @1 :Int64;
  chars @2 :Int64;
  newlines @3 :Int64;
  leaves @4 :Int64;
}

struct TextBlock {
  bytes @0 :Data;

  # Since format 2. If not 0, `bytes` is a zstd frame, which needs this
  # dictionary. A dictionary's own record is a TextBlock too.
  dictionary @1 :UInt64;
}

struct Writers {
  # The versions that stored a block's text, in order. Each number is the
  # difference from the one before.
  ends @0 :List(UInt16);
  documents @1 :List(Int64);
  versions @2 :List(Int64);
}

struct RulePage {
  # Each column holds one number for each rule, as byte planes: all the lowest
  # bytes, then all the next, for as many planes as the largest number needs.
  count @0 :UInt32;
  textBase @1 :UInt64;

  # A rule that is n ids back is 2n. A leaf at textBase + n is 2 zigzag(n) + 1.
  left @2 :Data;
  right @3 :Data;

  # The size of the left side.
  bytes @4 :Data;
  continuationBytes @5 :Data;
  newlines @6 :Data;
  leaves @7 :Data;
}

struct Document {
  id @0 :UInt64;
  versions @1 :Int64;
  head @2 :Int64;

  # Since format 2.
  removed @3 :Bool;
  merging @4 :Int64;
  mergingInto @5 :Int64;
  dropped @6 :Int64;  # How many of its versions are.
  fromFile @7 :Bool;
  fileLeft @8 :Bool;
}

struct DocumentName {
  name @0 :Text;
}

struct StagedImport {
  source @0 :UInt64;  # A hash of what is being imported.
  done @1 :Int64;     # Steps.
  base @2 :Document;  # As readers see it; all 0 if they see none.
  staged @3 :Document;
}

struct Version {
  root @0 :Symbol;
  parent @1 :Int64;  # 0 for none.
  time @2 :Int64;    # Milliseconds since 1970, UTC.
  binary @3 :Bool;
  byteOrderMark @4 :Bool;
  encoding @5 :Text;  # Empty for UTF-8.
  author @6 :Text;
  message @7 :Text;
  origin @8 :Text;  # Where an import found it, or another document's version
                    # that it was made from.

  # Against what it was made from.
  added @9 :Int64;
  removed @10 :Int64;
  # Whether it came as a whole file, so that its new text may repeat that.
  wholeFile @11 :Bool;

  # Since format 2.
  zoneMinutes @12 :Int16;  # Ahead of UTC.
  dropped @13 :Bool;
  merged @14 :List(Int64);    # Its parents after the first.
  sources @15 :List(UInt64);  # A document id and a version number for each.
  packedOrigin @16 :Data;     # Instead of `origin`; see storage/packed_hex.h.
}

struct Folder {
  snapshots @0 :Int64;
  head @1 :Int64;
}

struct Snapshot {
  parentsBack @0 :List(Int64);  # Its own number less each parent's.
  time @1 :Int64;
  zoneMinutes @2 :Int16;
  author @3 :Text;
  message @4 :Text;
  origin @5 :Text;
  committer @6 :Text;

  # Its changes from the first parent are here, or else in parts.
  changes @7 :Data;
  changeParts @8 :UInt32;

  # A summary has its changes from the snapshot `base`, or from nothing if 0.
  hasSummary @9 :Bool;
  summaryParts @10 :UInt32;
  base @11 :Int64;

  # For the writer of the next summary: the steps back to a whole listing, the
  # paths in the lists that lead there, and the paths in the folder.
  depth @12 :Int64;
  weight @13 :Int64;
  paths @14 :Int64;
}

struct PathList {
  bytes @0 :Data;
}

struct Label {
  version @0 :Int64;
  branch @1 :Bool;
}

struct Metric {
  # The options as they were given, and the text of the file that one names.
  costs @0 :Text;
  scores @1 :Text;
  gap @2 :Text;
  table @3 :Text;
  unit @4 :Text;
  ignore @5 :Text;

  # A hash of their meaning.
  idHigh @6 :UInt64;
  idLow @7 :UInt64;
}

struct TrackedPair {
  document @0 :Text;
  against @1 :Text;  # An operand.
  metric @2 :Metric;
  level @3 :Level;

  # As of the last update.
  againstRoot @4 :Symbol;
  headRoot @5 :Symbol;
  distance @6 :Int64;

  # If set, this is the index of `against`, up to this distance.
  indexMax @7 :Text;
  indexEffort @8 :Float64;

  # If set, `distance` is a tree distance, which stands for this range.
  sampled @9 :Bool;
  seed @10 :UInt64;
  likelyLower @11 :Int64;
  likelyUpper @12 :Int64;

  enum Level {
    automatic @0;
    pieces @1;
    frontier @2;
    hierarchy @3;
  }
}
