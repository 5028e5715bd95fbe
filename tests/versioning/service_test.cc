// The service, on a database whose writes can lose a race.
#include "versioning/service/service.h"

#include "storage/local_store.h"
#include "tests/support/check.h"
#include "tests/support/contents.h"
#include "tests/support/folder.h"

namespace stemma {
namespace {

// Refuses writes with Aborted for as long as `*aborts` is above 0.
class ContestedSnapshot : public KeyValueStore {
 public:
  ContestedSnapshot(std::unique_ptr<KeyValueStore> real, int* aborts)
      : real_(std::move(real)), aborts_(aborts) {}

  absl::StatusOr<std::optional<std::string>> Get(
      std::string_view key) override {
    return real_->Get(key);
  }
  absl::Status Scan(std::string_view prefix, ScanVisitor visit) override {
    return real_->Scan(prefix, visit);
  }
  absl::Status Write(Batch batch) override {
    RETURN_IF_ERROR(Contest());
    return real_->Write(std::move(batch));
  }
  absl::Status Replace(Batch batch) override {
    RETURN_IF_ERROR(Contest());
    return real_->Replace(std::move(batch));
  }
  bool Stale() const override { return real_->Stale(); }

 private:
  absl::Status Contest() {
    if (*aborts_ == 0) return absl::OkStatus();
    --*aborts_;
    return absl::AbortedError("another write came first");
  }

  std::unique_ptr<KeyValueStore> real_;
  int* aborts_;
};

class ContestedDatabase : public Database {
 public:
  ContestedDatabase(const std::filesystem::path& folder, int* aborts)
      : real_(LocalDatabase(folder)), aborts_(aborts) {}

  absl::StatusOr<std::unique_ptr<KeyValueStore>> Open(
      Access access) const override {
    ASSIGN_OR_RETURN(auto snapshot, real_->Open(access));
    return std::make_unique<ContestedSnapshot>(std::move(snapshot), aborts_);
  }
  absl::StatusOr<std::shared_ptr<void>> TakeUpdateTurn() const override {
    return real_->TakeUpdateTurn();
  }
  std::string Location() const override { return real_->Location(); }
  std::filesystem::path SpillFolder() const override {
    return real_->SpillFolder();
  }
  int64_t DiskBytes() const override { return real_->DiskBytes(); }
  absl::StatusOr<int64_t> BackUp(const std::string& target) const override {
    return real_->BackUp(target);
  }

 private:
  std::shared_ptr<const Database> real_;
  int* aborts_;
};

// A store, and the notes that its client has had.
struct ServedStore {
  ServedStore() {
    client.store = {
        std::make_shared<ContestedDatabase>(folder.path(), &aborts)};
    client.notify = [this](std::string_view note) { notes.emplace_back(note); };
  }

  template <typename Request>
  auto Serve(Request request) {
    Service service(&client, &pool);
    return service.Run([&] { return request(service); });
  }

  // Its versions and labels, and the results of what it tracks.
  std::string State() {
    std::string state = Must(SoundContents(folder.path()));
    const TrackedList list =
        Must(Serve([](Service& service) { return service.ListTracked({}); }));
    for (const auto& [tracked, current] : list.entries) {
      EXPECT_TRUE(current);
      absl::StrAppendFormat(&state, " %d", tracked.pair()->distance);
    }
    return state + " " + std::to_string(list.budget);
  }

  Folder folder;
  int aborts = 0;
  std::vector<std::string> notes;
  Client client;
  StorePool pool;
};

CommitRequest CommitOf(const std::string& document, const std::string& bytes) {
  return {.files = {{"-", document, bytes}}};
}

TEST(ServiceTest, AVersionThatItsEncodingCannotSpellIsReadAsUtf8) {
  ServedStore store;
  Must(Store::Update(store.client.store, Access::kCreate, [](Store& opened) {
    Content content = SpellText(opened.grammar(), "f", {"é\u200B"}).content;
    content.encoding.name = "windows-1252";
    return Must(Lineage::Of(opened, "f"))
        .Append(content, {}, MadeBy::kWholeFile);
  }));
  EXPECT_EQ(
      Must(store.Serve([](Service& service) { return service.Read("f"); })),
      "é\u200B");
  EXPECT_THAT(store.notes,
              testing::ElementsAre(testing::HasSubstr("written as UTF-8")));
}

class RetryTest : public testing::Test {
 protected:
  // Makes a request of both stores, with its first writes to one aborted.
  // `describe` turns its result into something to compare.
  template <typename Request, typename Describe>
  void ExpectSameWhenRetried(Request request, Describe describe) {
    contested_.aborts = 3;
    EXPECT_EQ(describe(Must(contested_.Serve(request))),
              describe(Must(calm_.Serve(request))));
    EXPECT_EQ(contested_.aborts, 0);
    EXPECT_EQ(contested_.notes, calm_.notes);
    EXPECT_EQ(contested_.State(), calm_.State());
  }

  void Commit(const CommitRequest& request) {
    ExpectSameWhenRetried(
        [&](Service& service) { return service.Commit(request); },
        [](const std::vector<Revision>& tips) {
          return std::pair(tips.size(), tips.back().Name());
        });
  }

  ServedStore calm_;
  ServedStore contested_;
};

TEST_F(RetryTest, EveryWriteGivesTheSameResultNotesAndStore) {
  const auto same = [](const auto& result) { return result; };
  Commit(CommitOf("a", "one\r\ntwo\r\n"));
  Commit(CommitOf("a", "one\ntwo\nthree\n"));
  const Folder files;
  files.Shell("printf 'from a file' > b");
  Commit({.files = {{files.path() / "b", "b"},
                    {"-", "a", "one\ntwo\nthree\n"},
                    {"-", "binary", "\xFF"}}});
  ExpectSameWhenRetried(
      [](Service& service) {
        return service.Track({"a", "1"}, {});
      },
      [](const Tracked& tracked) { return tracked.pair()->distance; });
  const Operation insert{.kind = Operation::Kind::kInsert, .text = "x"};
  ExpectSameWhenRetried(
      [&](Service& service) {
        return service.Edit({.revision = "a",
                             .script = {{insert, insert}},
                             .each = true,
                             .against = "1"},
                            {});
      },
      [](const EditResult& result) { return result.versions; });
  ExpectSameWhenRetried(
      [](Service& service) { return service.Tag("a@2", "signed", false, "4"); },
      [](const Revision& tagged) { return tagged.Name(); });
  ExpectSameWhenRetried(
      [](Service& service) { return service.ListTracked(1 << 20); },
      [](const TrackedList& list) { return list.budget; });
  ExpectSameWhenRetried(
      [](Service& service) { return service.CollectGarbage(); },
      [](const auto& bytes) { return bytes.second > 0; });
  ExpectSameWhenRetried(
      [](Service& service) { return service.Untrack("a", {}); }, same);
  ExpectSameWhenRetried(
      [](Service& service) { return service.Drop("b", "1", {}); },
      [](const Document& dropped) { return dropped.versions; });
  EXPECT_THAT(calm_.notes,
              testing::ElementsAre(testing::HasSubstr("nothing has changed"),
                                   testing::HasSubstr("not UTF-8"),
                                   testing::HasSubstr("CRLF")));
  EXPECT_EQ(Must(contested_.Serve(
                [](Service& service) { return service.Read("a"); })),
            "xxone\ntwo\nthree\n");
}

TEST_F(RetryTest, AResumedImportHasEachVersionAndNoteOnce) {
  const auto import = [](Service& service) {
    const auto source = Must(OpenTraceSource(
        R"({"startContent":"","endContent":"cba","txns":[
            {"patches":[[0,0,"a"]],"agent":0},{"patches":[[0,0,"b"]]},
            {"patches":[[0,0,"c"]]}]})",
        "trace"));
    return service.Import(*source, "t", {}, std::chrono::microseconds(0));
  };
  for (ServedStore* store : {&calm_, &contested_}) {
    // Each step is a write of its own, and from the second on they all lose.
    store->client.progress = [store](double share) {
      if (share > 0.5) store->aborts = 1;
    };
    EXPECT_THAT(store->Serve(import),
                FailsWith(absl::StatusCode::kAborted, "came first"));
    store->client.progress = nullptr;
  }
  ExpectSameWhenRetried(
      import, [](const Imported& imported) { return imported.versions; });
  EXPECT_THAT(contested_.notes,
              testing::ElementsAre(testing::HasSubstr("after 1 of 3"),
                                   testing::HasSubstr("agent")));
  EXPECT_THAT(contested_.State(), testing::HasSubstr("3 from 2: cba"));
}

TEST_F(RetryTest, AWriteThatAlwaysLosesFailsAndChangesNothing) {
  Commit(CommitOf("a", "text"));
  contested_.aborts = Service::kMaxWriteAttempts + 1;
  EXPECT_THAT(contested_.Serve([](Service& service) {
    return service.Commit(CommitOf("a", "more"));
  }),
              FailsWith(absl::StatusCode::kAborted, "came first"));
  EXPECT_EQ(contested_.aborts, 1);
  EXPECT_EQ(contested_.State(), calm_.State());
}

}  // namespace
}  // namespace stemma
