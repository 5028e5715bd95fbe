// The key of each kind of record: a letter, then big-endian numbers, so that
// keys sort as the numbers do.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace stemma::keys {

// The letters of all kinds but alignments and the counters of format 1.
inline constexpr std::string_view kPrimaryKinds = "bdefgiklnprstuvw";

inline std::string Join(std::string prefix, uint64_t number) {
  for (int shift = 56; shift >= 0; shift -= 8) {
    prefix.push_back(static_cast<char>(number >> shift));
  }
  return prefix;
}

inline std::string Serial() { return "b"; }
inline std::string FormatOneCounters() { return "c"; }
inline std::string Identity() { return "e"; }
inline std::string Counters() { return "g"; }
inline std::string RulePage(uint64_t page) { return Join("r", page); }
inline std::string TextBlock(uint64_t block) { return Join("t", block); }
inline std::string Dictionary(uint64_t number) { return Join("u", number); }
inline std::string Writers(uint64_t block) { return Join("w", block); }

// An empty name gives the prefix of all such keys.
inline std::string Document(std::string_view name) {
  return "d" + std::string(name);
}
inline std::string Label(uint64_t document, std::string_view name) {
  return Join("l", document) + std::string(name);
}

inline std::string DocumentName(uint64_t document) {
  return Join("n", document);
}

inline std::string Folder() { return "f"; }
inline std::string Snapshot(int64_t number) { return Join("s", number); }
inline std::string SnapshotPart(int64_t number, char list, int64_t part) {
  return Join(Join("p", number) + list, part);
}

inline std::string Tracked(std::string_view name) {
  return "k" + std::string(name);
}
inline std::string StagedImport(std::string_view name) {
  return "i" + std::string(name);
}
inline std::string Alignments() { return "a"; }
inline std::string Alignment(uint64_t generation, std::string_view name) {
  return Join(Alignments(), generation) + std::string(name);
}

inline std::string Version(uint64_t document, int64_t number) {
  return Join(Join("v", document), number);
}

}  // namespace stemma::keys
