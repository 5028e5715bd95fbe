// The nodes of a band tree as records. A node's record holds its contents, and
// its parent's all else. A band is its lowest diagonal and then its highest.
//
//   a child:    offset, height, leaves, rows, unsurveyed rows, work, reach,
//               sure, the id of its contents, and that of its matrix or 0
//   a stretch:  kind, rows, band, matched, period, work
#pragma once

#include <cstddef>

#include "core/tracking/records.h"
#include "storage/alignments.capnp.h"

namespace stemma {

void WriteBandContents(const BandContents& contents,
                       schema::BandContents::Builder out);

// For use inside ReadRecord. Makes the record malformed unless it has this many
// children, or stretches in place of none, and its numbers fit together.
BandContents ReadBandContents(schema::BandContents::Reader in, size_t children);

}  // namespace stemma
