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

struct AlignmentRoot {
  groups @0 :List(UInt64);
  cutAge @1 :Int64;

  frontierPiece @2 :Int64 = -1;
  frontierEditsFrom @3 :Bool;
  bandLow @4 :Int64;
  bandHigh @5 :Int64;
  forward @6 :List(Checkpoint);
  backward @7 :List(Checkpoint);

  lastPosition @8 :Int64;
  frontierCredit @9 :Int64;
  cutsCredit @10 :Int64;
}

struct Piece {
  rows @0 :Int64;
  columns @1 :Int64;
  distance @2 :Int64;
  guard @3 :Int64;
  life @4 :Int64;
  solveNanoseconds @5 :Int64;
}

struct PieceGroup {
  pieces @0 :List(Piece);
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
}

struct SampleCells {
  cells @0 :List(Cell);

  struct Cell {
    letters @0 :Int64;
    shifts @1 :List(Int64);
    values @2 :List(Int64);
  }
}
