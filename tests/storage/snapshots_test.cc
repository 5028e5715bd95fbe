#include "storage/snapshots.h"

#include <map>
#include <random>

#include "storage/local_store.h"
#include "tests/support/check.h"

namespace stemma {
namespace {

using PlainFolder = std::map<std::string, FolderEntry>;

FolderListing AsListing(const PlainFolder& folder) {
  return {folder.begin(), folder.end()};
}

// Changes `folder` at random, and says how.
std::vector<PathChange> Stir(std::mt19937& random, PlainFolder& folder) {
  std::vector<PathChange> changes(random() % 16 == 0 ? 30 : random() % 4);
  for (auto& [path, entry] : changes) {
    path = "d\xFF/" + std::to_string(random() % 40);
    if (const int kind = static_cast<int>(random() % 8); kind < 5) {
      entry = {random() % 300 + 1, static_cast<int64_t>(random() % 2 + 1),
               kind == 0 ? FileMode::kExecutable : FileMode::kFile};
    } else if (kind == 5) {
      entry = {.mode = FileMode::kLink, .target = "../x"};
    }
    folder.erase(path);
    if (entry) folder[path] = *entry;
  }
  return changes;
}

TEST(SnapshotsTest, AgreeWithWholeCopiesOfTheFolder) {
  for (int seed = 0; seed < 4; ++seed) {
    std::mt19937 random(seed);
    const auto transaction = Must(Transaction::Begin(OpenNoStore()));
    Snapshots snapshots(transaction.get(), {2 + seed, size_t{1} << seed});
    std::vector<PlainFolder> folders(1);
    for (int64_t number = 1; number <= 150; ++number) {
      const auto any = static_cast<int64_t>(random() % number);
      const int64_t parent = random() % 20 == 0 ? any : number - 1;
      Snapshot snapshot{.stamp = {number, "Ann", "Why", "git", -330}};
      if (parent != 0) snapshot.parents = {parent, std::max<int64_t>(any, 1)};
      folders.push_back(folders[parent]);
      ASSERT_EQ(Must(snapshots.Add(snapshot, Stir(random, folders.back()))),
                number);
      EXPECT_EQ(Must(snapshots.Get(number)).parents, snapshot.parents);
      EXPECT_EQ(Must(snapshots.Get(number)).stamp, snapshot.stamp);
      const FolderListing listing = AsListing(folders.back());
      ASSERT_EQ(Must(snapshots.List(number)), listing);
      for (const int64_t other : {parent, any}) {
        ASSERT_EQ(Must(snapshots.Between(other, number)),
                  CompareListings(AsListing(folders[other]), listing));
      }
    }
    const auto other = transaction->BeginReplacement();
    Snapshots copy(other.get());
    Must(snapshots.CopyTo(copy, [](auto&, auto&) { return absl::OkStatus(); }));
    EXPECT_EQ(Must(copy.List(150)), AsListing(folders.back()));
  }
}

TEST(SnapshotsTest, TheirRoomFollowsTheChangesAndNotTheFolder) {
  const auto later_bytes = [](uint64_t files) {
    const auto transaction = Must(Transaction::Begin(OpenNoStore()));
    Snapshots snapshots(transaction.get());
    const auto bytes = [&] {
      size_t sum = 0;
      for (const auto& [key, record] : Must(transaction->List(""))) {
        EXPECT_LT(record.size(), 4096);
        sum += record.size();
      }
      return sum;
    };
    std::vector<PathChange> all;
    all.reserve(files);
    for (uint64_t i = 1; i <= files; ++i) {
      all.push_back({std::to_string(i), FolderEntry{i, 1}});
    }
    Must(snapshots.Add({}, all));
    const size_t first = bytes();
    for (int64_t parent = 1; parent < 300; ++parent) {
      Must(snapshots.Add({.parents = {parent}},
                         {{"7", FolderEntry{7, parent + 1}}}));
    }
    return bytes() - first;
  };
  EXPECT_EQ(later_bytes(100), later_bytes(5000));
}

TEST(SnapshotsTest, DamagedListsAreRefusedOrSorted) {
  std::mt19937 random(1);
  const std::vector<PathChange> list = {
      {"a/b", FolderEntry{300, 2}},
      {"a/c"},
      {"b", FolderEntry{.mode = FileMode::kSubmodule, .target = "abc"}}};
  const std::string sound = EncodePaths(list);
  EXPECT_EQ(DecodePaths(sound), list);
  for (int i = 0; i < 2000; ++i) {
    std::string bytes = sound.substr(0, 1 + random() % sound.size());
    bytes[random() % bytes.size()] = static_cast<char>(random());
    EXPECT_TRUE(std::ranges::is_sorted(DecodePaths(bytes).value_or(list), {},
                                       &PathChange::path));
  }
}

TEST(CatalogTest, ARenameKeepsTheIdAndSetsTheNamesHolderAside) {
  const auto transaction = Must(Transaction::Begin(OpenNoStore()));
  Catalog catalog(transaction.get());
  for (const char* name : {"a", "b", "b~removed"}) {
    Document document = catalog.NewDocument(name);
    document.versions = document.head = 1;
    catalog.PutDocument(document);
  }
  catalog.PutTracked({"a", "b@1"});
  Document moved = Must(catalog.FindDocument("a")).value_or(Document());
  Must(catalog.RenameDocument(moved, "b"));
  EXPECT_EQ(Must(catalog.FindDocument("a")), std::nullopt);
  EXPECT_EQ(Must(catalog.FindDocumentById(1)), (Document{"b", 1, 1, 1}));
  EXPECT_EQ(Must(catalog.FindDocumentById(2)),
            (Document{"b~removed2", 2, 1, 1, true}));
  const std::vector<Tracked> pairs = Must(catalog.ListTracked());
  ASSERT_EQ(pairs.size(), 1);
  EXPECT_EQ(pairs[0].document + " " + pairs[0].against, "b b~removed2@1");
}

}  // namespace
}  // namespace stemma
