#pragma once

#include <cstdint>

namespace stemma {

// What one zipped document may ask of its reader. A few kilobytes of a zip file
// can stand for gigabytes, so all of these are checked as it is read.
struct OfficeLimits {
  int64_t directory_bytes = int64_t{4} << 20;   // The archive's list of parts.
  int64_t unpacked_bytes = int64_t{128} << 20;  // Of the parts that are read.
  int64_t parser_bytes = int64_t{32} << 20;     // As for one long XML tag.
  int64_t text_bytes = int64_t{32} << 20;
  int64_t depth = 256;        // Of XML elements.
  int64_t namespaces = 4096;  // Declared by an element and its ancestors.
};

}  // namespace stemma
