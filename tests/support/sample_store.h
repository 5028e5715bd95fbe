#pragma once

#include "storage/local_store.h"
#include "tests/support/check.h"
#include "tests/support/folder.h"
#include "versioning/compare/tracking.h"
#include "versioning/history/commit.h"
#include "versioning/upkeep/upkeep.h"

namespace stemma {

inline absl::Status CommitText(const StoreOptions& options,
                               const std::string& document,
                               const std::string& text) {
  return Store::Update(options, Access::kCreate, [&](Store& store) {
    Lineage lineage = Must(Lineage::Of(store, document));
    absl::Status status = Committer(&store, &lineage).Commit(text, {}).status();
    RefreshTracked(store, {}, nullptr);
    return status;
  });
}

// A small store with every kind of record, in files of every origin: from a
// repacking, from a large write and from small ones.
inline void MakeSampleStore(const std::filesystem::path& folder) {
  StoreOptions options{.database = LocalDatabase(folder), .leaf_bytes = 16};
  std::string text =
      "The library lends tools to anyone who lives on the street.\n";
  Must(CommitText(options, "a", text));
  Must(CommitText(options, "b", "other"));
  Must(CollectGarbage(options));
  options.batch_bytes = 0;
  Must(CommitText(options, "a", text += "Tools come back clean, é.\n"));
  options.batch_bytes = StoreOptions().batch_bytes;
  Must(Store::Update(options, Access::kWrite, [](Store& store) {
    Comparator comparator(&store, {.engine = Engine::kPieces});
    Must(Track(comparator, Must(FindDocument(store, "a")), "1"));
    return Tag(store, Must(Resolve(store, "a@1")), "first", /*force=*/false);
  }));
  Must(CommitText(options, "a", "Preface.\n" + text));
}

}  // namespace stemma
