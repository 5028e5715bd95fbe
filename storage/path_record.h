// A tracked pair's state, and the nodes of its path, as records.
//
// A path has a few small numbers for each change, so nodes are packed as
// varints of 7 bits a byte, lowest first. A node is:
//
//   height, rows, columns, edited
//   a block:   wear; the count of floors, and those; the count of changes, and
//              for each the matches before it, its rows, its columns, and
//              2 * cost + pending
//   a branch:  the id of its children, cost, excess; the count of levels, and
//              for each the four FloorSums
//
// The readers are for use inside ReadRecord, and make the record malformed if
// the numbers do not fit together.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/tracking/records.h"
#include "storage/alignments.capnp.h"

namespace stemma {

std::string PackNodes(const PathNodes& nodes);
std::vector<PathNode> UnpackNodes(std::string_view packed);

void WriteTracker(const TrackerState& state, schema::Tracker::Builder out);
TrackerState ReadTracker(const PairKey& key, schema::Tracker::Reader in);

}  // namespace stemma
