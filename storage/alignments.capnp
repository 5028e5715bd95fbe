@0xa4f1c8d27b3e9056;
# The records of alignments. They are derived data, and may be deleted.

using Cxx = import "/capnp/c++.capnp";
$Cxx.namespace("stemma::schema");

using import "schema.capnp".Symbol;

struct Distance {
  value @0 :Int64;
}

struct LatestPair {
  from @0 :Symbol;
  to @1 :Symbol;
}

struct Checkpoint {
  rowsDone @0 :Int64;
  row @1 :UInt64;
}

struct Window {
  box @0 :List(Int64);  # Its two corners, and then its core's.
  distance @1 :Int64;
  solveNanoseconds @2 :Int64;
  frontier @3 :Frontier;

  struct Frontier {
    editsFrom @0 :Bool;
    bandLow @1 :Int64;
    bandHigh @2 :Int64;
    forward @3 :List(Checkpoint);
    backward @4 :List(Checkpoint);
  }
}

struct Path {
  root @0 :Data;  # One node, as in PathNodes.
  from @1 :Symbol;
  to @2 :Symbol;
  flipped @3 :Bool;
  blockRows @4 :Int64;
  slope @5 :Int8;
  debts @6 :Data;  # Varints: the gap before each, its width, its letters and the columns removed.
  rowEdits @7 :Int64;
}

struct Tracker {
  rows @0 :Int64;
  columns @1 :Int64;
  distance @2 :Int64;
  path @3 :Path;
  windows @4 :List(Window);
  spare @5 :Int64;

  freshNanoseconds @6 :Int64;
  freshDistance @7 :Int64;
  savingsNanoseconds @8 :Int64;
  wantedNanoseconds @9 :Int64;
  frontierSavingsNanoseconds @10 :Int64;
  fromCursor @11 :Int64;
  toCursor @12 :Int64;
  prepared @13 :Bool;

  band @14 :BandContents;  # With the root as its one child.
  bandSavingsNanoseconds @15 :Int64;
  recentLetters @16 :Int64;
  bandComplete @17 :Bool;
}

struct BandContents {
  # Twelve numbers for each child, or eight for each stretch; see storage/band_record.h.
  children @0 :List(Int64);
  stretches @1 :List(Int64);
}

struct BandMatrix {
  codes @0 :List(Int32);  # See core/monge/packed_permutation.h.
}

struct PathNodes {
  nodes @0 :Data;  # See storage/path_record.h.
}

struct LetterCount {
  headBytes @0 :Int64;
  letters @1 :Int64;
  tailBytes @2 :Int64;
}

struct Row {
  firstColumn @0 :Int64;
  firstValue @1 :Int64;
  lastValue @2 :Int64;
  plus @3 :List(UInt64);
  minus @4 :List(UInt64);
}

struct Matrix {
  sources @0 :List(UInt32);
}

struct WeightedMatrix {
  # The first row and column, as differences from the entry before.
  top @0 :List(Int64);
  left @1 :List(Int64);

  # The core, by row and then column.
  rows @2 :List(UInt32);
  columns @3 :List(UInt32);
  densities @4 :List(Int64);
}

struct Index {
  radius @0 :Int64;
}

struct SampleRoot {
  baseFrom @0 :Symbol;
  baseTo @1 :Symbol;
  radius @2 :Int64;
  value @3 :Int64;
  drift @4 :Int64;
  cells @5 :UInt64;
  precision @6 :Int64;
  stretch @7 :Int64;
  carried @8 :Bool;
}

struct SampleCells {
  cells @0 :List(Cell);

  struct Cell {
    letters @0 :Int64;
    shifts @1 :List(Int64);
    values @2 :List(Int64);
    wear @3 :Int64;
  }
}
