// Finding which new files are old ones under other names.
//
// A text is seen as the set of its runs of 12 bytes, so that neither its script
// nor its line breaks matter much. The runs with the lowest hashes are a fair
// sample of that set (a bottom-k sketch), and an index of the samples finds the
// pairs that are worth comparing.
#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "versioning/text/encoding.h"

namespace stemma {

struct FileSketch {
  std::string path;
  int64_t bytes = 0;
  uint64_t hash = 0;             // Of all the bytes.
  std::vector<uint64_t> sample;  // In rising order.
};

// Cost: linear, in constant memory. Errors: those of `bytes`.
absl::StatusOr<FileSketch> SketchFile(std::string path, TextSource bytes);

// The share of their runs that two texts have in common, from 0 to 1.
double Resemblance(const FileSketch& a, const FileSketch& b);

// Pairs of places in `gone` and `arrived` whose texts are the same, or at least
// half alike. The closest pair first, and among equals, files that keep their
// last part. Empty files pair only if they do. Cost: about linear in the files.
std::vector<std::pair<size_t, size_t>> MatchRenames(
    const std::vector<FileSketch>& gone,
    const std::vector<FileSketch>& arrived);

}  // namespace stemma
