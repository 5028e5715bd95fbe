// The rule for tracked pairs, and the requests that start and end them.
//
// An update that is expected to take less time than a second write would is
// made in the write itself. Any other is not begun there. It is computed once
// the request has its result, on a snapshot and with no lock held, and a short
// second write stores it. The versions are stored by then, so a failure or an
// interruption loses none. Failures are only notes.
#include "versioning/compare/tracking.h"

#include "versioning/service/document_texts.h"
#include "versioning/service/service.h"

namespace stemma {

void Service::UpdateTrackedInWrite(Store& store) {
  constexpr double kQuickNs = 20e6;
  // For indexes and samples, which foresee no time, and for a wrong forecast.
  constexpr std::chrono::milliseconds kLongest(500);
  tracked_behind_ =
      RefreshTracked(store,
                     {.threads = client_.threads,
                      .deadline = std::chrono::steady_clock::now() + kLongest},
                     notes_, kQuickNs)
          .put_off;
}

absl::Status Service::ComputeThenWrite(
    absl::FunctionRef<absl::Status(Store&)> compute,
    absl::FunctionRef<absl::StatusOr<bool>(Store&)> record) {
  int attempts = 0;
  return Retry([&]() -> absl::Status {
    const auto computed = [&](Store& store) {
      absl::Status status = Guarded([&] { return compute(store); });
      EndComparison();
      return status;
    };
    // Under the lock, no other process can come first again.
    if (++attempts > 2) {
      return Store::Update(client_.store, Access::kWrite, computed);
    }
    ASSIGN_OR_RETURN(const std::unique_ptr<Store> snapshot,
                     Store::Read(client_.store));
    snapshot->alignments().Stage();
    RETURN_IF_ERROR(computed(*snapshot));
    if (!snapshot->transaction().has_writes()) return absl::OkStatus();
    return Store::Update(
        client_.store, Access::kWrite, [&](Store& store) -> absl::Status {
          ASSIGN_OR_RETURN(const bool wanted, record(store));
          return wanted ? store.alignments().Adopt(snapshot->alignments())
                        : absl::OkStatus();
        });
  });
}

absl::Status Service::CatchUp() {
  ASSIGN_OR_RETURN(const std::shared_ptr<void> turn,
                   client_.store.database->TakeUpdateTurn());
  // Whoever has the turn also follows the writes that came while it worked.
  constexpr int kMostRounds = 4;
  for (int round = 0; turn != nullptr && round < kMostRounds; ++round) {
    Refreshed refreshed;
    RETURN_IF_ERROR(ComputeThenWrite(
        [&](Store& store) {
          refreshed = RefreshTracked(
              store, {.threads = client_.threads, .progress = client_.progress},
              round == 0 ? notes_ : nullptr);
          return absl::OkStatus();
        },
        [&](Store& store) { return RecordRefreshed(store, refreshed); }));
    if (refreshed.changes.empty()) break;
  }
  return absl::OkStatus();
}

void Service::UpdateTrackedAfterRequest() {
  if (!std::exchange(tracked_behind_, false)) return;
  if (const absl::Status status = CatchUp(); !status.ok()) {
    Note(absl::StrFormat("the tracked pairs could not be updated: %s",
                         status.message()));
  }
}

absl::StatusOr<Tracked> Service::Track(const TrackRequest& request,
                                       const CompareSettings& settings) {
  Tracked tracked;
  const auto set_budget = [&](Store& store) {
    return request.budget ? store.alignments().SetBudget(*request.budget)
                          : absl::OkStatus();
  };
  const auto compute = [&](Store& store) -> absl::Status {
    RETURN_IF_ERROR(set_budget(store));
    Comparator& comparator = Compare(store, settings, Pairs::kOne);
    if (request.index) {
      ASSIGN_OR_RETURN(tracked, TrackIndex(comparator, request.document,
                                           settings.max.value_or(Decimal()),
                                           request.effort));
      return absl::OkStatus();
    }
    ASSIGN_OR_RETURN(const Document document,
                     FindDocument(store, request.document));
    ASSIGN_OR_RETURN(tracked, stemma::Track(comparator, document,
                                            request.against, settings.seed));
    ASSIGN_OR_RETURN(const TrackedTexts texts, FindTexts(store, tracked));
    RETURN_IF_ERROR(NotePairAsBytes(
        comparator, texts.head, texts.against,
        "a tracked pair counts its bytes; `stemma distance` reads its text",
        notes_));
    return NoteForms({comparator, texts.against, texts.head});
  };
  const auto record = [&](Store& store) -> absl::StatusOr<bool> {
    RETURN_IF_ERROR(set_budget(store));
    // Its documents may have been dropped meanwhile.
    RETURN_IF_ERROR(FindTexts(store, tracked).status());
    store.catalog().PutTracked(tracked);
    return true;
  };
  RETURN_IF_ERROR(ComputeThenWrite(compute, record));
  // Or they may have been edited.
  tracked_behind_ = true;
  return tracked;
}

absl::StatusOr<int64_t> Service::Untrack(
    std::string_view document, const std::optional<std::string>& against) {
  return Write<int64_t>(
      Access::kWrite, [&](Store& store) -> absl::StatusOr<int64_t> {
        ASSIGN_OR_RETURN(const Document found, FindDocument(store, document));
        return stemma::Untrack(store, found, against);
      });
}

absl::StatusOr<TrackedList> Service::ListTracked(
    std::optional<int64_t> budget) {
  if (budget) {
    RETURN_IF_ERROR(Write(Access::kWrite, [&](Store& store) {
      return store.alignments().SetBudget(*budget);
    }));
  }
  ASSIGN_OR_RETURN(Store * store, OpenStore());
  ASSIGN_OR_RETURN(const auto entries, store->catalog().ListTracked());
  TrackedList list{
      {}, store->alignments().bytes(), store->alignments().budget()};
  for (const Tracked& tracked : entries) {
    ASSIGN_OR_RETURN(const bool current, IsCurrent(*store, tracked));
    list.entries.emplace_back(tracked, current);
  }
  return list;
}

}  // namespace stemma
