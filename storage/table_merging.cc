#include "storage/table_merging.h"

#include <rocksdb/db.h>

#include <numeric>
#include <string>

namespace stemma {
namespace {

TableRun NewestOfASize(const std::vector<uint64_t>& sizes) {
  constexpr size_t kFewestTables = 8;
  constexpr uint64_t kMostMergedBytes = uint64_t{64} << 20;
  TableRun run;
  if (sizes.size() < kFewestTables) return run;
  uint64_t total = 0;
  for (; run.end < sizes.size() && sizes[run.end] <= kMostMergedBytes;
       ++run.end) {
    if (sizes[run.end] > 2 * total) {
      if (run.size() > 1) break;
      run.begin = run.end;
      total = 0;
    }
    total += sizes[run.end];
  }
  return run.size() > 1 ? run : TableRun();
}

// The `count` neighbours that have the fewest bytes.
TableRun Lightest(const std::vector<uint64_t>& sizes, size_t count) {
  TableRun best;
  uint64_t least = UINT64_MAX;
  for (size_t begin = 0; begin + count <= sizes.size(); ++begin) {
    const uint64_t total = std::accumulate(
        sizes.data() + begin, sizes.data() + begin + count, uint64_t{0});
    if (total >= least) continue;
    least = total;
    best = {begin, begin + count};
  }
  return best;
}

}  // namespace

TableRun ChooseTablesToMerge(const std::vector<uint64_t>& sizes, size_t most) {
  const TableRun usual = NewestOfASize(sizes);
  const size_t saved = usual.size() == 0 ? 0 : usual.size() - 1;
  if (sizes.size() - saved <= most) return usual;
  // Merging to well below the limit keeps the next writes from each merging
  // again.
  return Lightest(sizes, sizes.size() - (most - most / 4) + 1);
}

void MergeTables(rocksdb::DB& db, size_t most) {
  rocksdb::ColumnFamilyMetaData metadata;
  db.GetColumnFamilyMetaData(&metadata);
  const std::vector<rocksdb::SstFileMetaData>& newest_first =
      metadata.levels[0].files;
  std::vector<uint64_t> sizes;
  sizes.reserve(newest_first.size());
  for (const auto& table : newest_first) sizes.push_back(table.size);
  const TableRun run = ChooseTablesToMerge(sizes, most);
  if (run.size() == 0) return;
  std::vector<std::string> names;
  for (size_t i = run.begin; i < run.end; ++i) {
    names.push_back(newest_first[i].name);
  }
  rocksdb::CompactionOptions options;
  options.compression = rocksdb::kZSTD;
  db.CompactFiles(options, names, /*output_level=*/0).PermitUncheckedError();
}

}  // namespace stemma
