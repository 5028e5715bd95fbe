// Keeps down the number of a database's tables, each of which is an open file
// for every reader.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace rocksdb {
class DB;
}  // namespace rocksdb

namespace stemma {

// Tables [begin, end) of a list.
struct TableRun {
  size_t begin = 0;
  size_t end = 0;

  size_t size() const { return end - begin; }
};

// Which neighbours to merge, given the tables' sizes from the newest on. Empty
// if none are due. At most `most` tables remain.
//
// Each write adds a table. From 8 tables on, the newest ones that are of a size
// are merged: of 1, 1, 3, 90 and 500 KB, the first three. That keeps their
// number logarithmic, and rewrites a byte that many times. Readers wait during
// a merge, so tables over 64 MiB are merged only to stay within `most`.
// Requires: most >= 1.
TableRun ChooseTablesToMerge(const std::vector<uint64_t>& sizes, size_t most);

// Does one such merge. A failure leaves the tables as they were.
void MergeTables(rocksdb::DB& db, size_t most);

}  // namespace stemma
