// The rule for tracked pairs, and the requests that start and end them.
//
// A write updates the pairs too, if that is quick. Otherwise a second write
// does so once the request has its result. The versions are stored by then, so
// a failure or an interruption loses none. Failures are only notes.
#include "versioning/compare/tracking.h"

#include "versioning/service/service.h"

namespace stemma {

void Service::UpdateTrackedInWrite(Store& store) {
  constexpr std::chrono::milliseconds kQuick(250);
  tracked_behind_ =
      !RefreshTracked(store,
                      {.threads = client_.threads,
                       .deadline = std::chrono::steady_clock::now() + kQuick},
                      notes_);
}

void Service::UpdateTrackedAfterRequest() {
  if (!std::exchange(tracked_behind_, false)) return;
  const absl::Status status = Retry([&] {
    return Store::Update(client_.store, Access::kWrite, [&](Store& store) {
      RefreshTracked(store,
                     {.threads = client_.threads, .progress = client_.progress},
                     notes_);
      return absl::OkStatus();
    });
  });
  if (!status.ok()) {
    Note(absl::StrFormat("the tracked pairs could not be updated: %s",
                         status.message()));
  }
}

absl::StatusOr<Tracked> Service::Track(const TrackRequest& request,
                                       const CompareSettings& settings) {
  const auto track = [&](Store& store) -> absl::StatusOr<Tracked> {
    if (request.budget) {
      RETURN_IF_ERROR(store.alignments().SetBudget(*request.budget));
    }
    Comparator& comparator = Compare(store, settings, Pairs::kOne);
    if (request.index) {
      return TrackIndex(comparator, request.document,
                        settings.max.value_or(Decimal()), request.effort);
    }
    ASSIGN_OR_RETURN(const Document document,
                     FindDocument(store, request.document));
    ASSIGN_OR_RETURN(
        Tracked tracked,
        stemma::Track(comparator, document, request.against, settings.seed));
    ASSIGN_OR_RETURN(const TrackedTexts texts, FindTexts(store, tracked));
    RETURN_IF_ERROR(NoteForms({comparator, texts.against, texts.head}));
    return tracked;
  };
  return Write<Tracked>(Access::kWrite, track);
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
