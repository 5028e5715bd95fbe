@0xd3b7a1c94e5f6082;
# Every record of a store. docs/format.md gives their keys.

using Cxx = import "/capnp/c++.capnp";
$Cxx.namespace("stemma::schema");

struct Counters {
  pages @0 :UInt64;
  blocks @1 :UInt64;
  documents @2 :UInt64;
}

struct TextBlock {
  bytes @0 :Data;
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
}

struct Version {
  root @0 :UInt64;
  bytes @1 :Int64;
  chars @2 :Int64;
  newlines @3 :Int64;
  leaves @4 :Int64;

  parent @5 :Int64;  # 0 for none.
  time @6 :Int64;    # Milliseconds since 1970, UTC.
  binary @7 :Bool;
  byteOrderMark @8 :Bool;
  encoding @9 :Text;  # Empty for UTF-8.
  author @10 :Text;
  message @11 :Text;
  origin @12 :Text;  # Where an import found it, or another document's version
                     # that it was made from.
}

struct Label {
  version @0 :Int64;
  branch @1 :Bool;
}
