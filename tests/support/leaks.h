#pragma once

#include <filesystem>
#include <fstream>
#include <iterator>
#include <string>
#include <vector>

#include "absl/strings/escaping.h"
#include "storage/local_store.h"
#include "storage/text_block.h"
#include "tests/support/check.h"
#include "versioning/history/store.h"

namespace stemma {

// Where a store holds `bytes`: in its decompressed keys and records, in its
// unpacked text, or in any of its files. Files that are no longer a part of the
// database count as holding them, since they cannot be looked through.
inline std::vector<std::string> Leaks(const std::filesystem::path& folder,
                                      std::string_view bytes) {
  std::vector<std::string> places;
  const auto look = [&](const std::string& place, std::string_view content) {
    if (content.find(bytes) != std::string_view::npos) places.push_back(place);
  };
  const auto store = Must(Store::Read({LocalDatabase(folder)}));
  Transaction& records = store->transaction();
  for (const auto& [key, record] : Must(records.List(""))) {
    look("record " + absl::CHexEscape(key), key + record);
  }
  TextBlockReader reader(&records);
  std::string text;
  for (uint64_t block = 0; block < records.counters().blocks; ++block) {
    text += Must(reader.Read(block)).text();
  }
  look("text", text);
  for (const auto& entry :
       std::filesystem::recursive_directory_iterator(folder)) {
    if (entry.path().filename() == "scratch") places.emplace_back("scratch");
    if (!entry.is_regular_file()) continue;
    std::ifstream file(entry.path());
    look(entry.path(), std::string(std::istreambuf_iterator(file), {}));
  }
  return places;
}

}  // namespace stemma
