// Opening and retrying.
#include "versioning/service/service.h"

namespace stemma {

std::unique_ptr<Store> StorePool::Take(const std::string& location) {
  std::pair<std::string, std::unique_ptr<Store>> last;
  if (const std::scoped_lock lock(mutex_); !idle_.empty()) {
    last = std::move(idle_.back());
    idle_.pop_back();
  }
  auto& [place, store] = last;
  return store != nullptr && place == location && store->Recycle()
             ? std::move(store)
             : nullptr;
}

void StorePool::Put(std::string location, std::unique_ptr<Store> store) {
  const std::scoped_lock lock(mutex_);
  idle_.emplace_back(std::move(location), std::move(store));
}

void StorePool::Clear() {
  const std::scoped_lock lock(mutex_);
  idle_.clear();
}

absl::StatusOr<Store*> Service::OpenStore(bool needed) {
  EndComparison();
  if (!needed) {
    ASSIGN_OR_RETURN(empty_store_, Store::Detached());
    return empty_store_.get();
  }
  store_ = pool_.Take(client_.store.database->Location());
  if (store_ == nullptr) {
    ASSIGN_OR_RETURN(store_, Store::Read(client_.store));
  }
  return store_.get();
}

absl::Status Service::Write(Access access,
                            absl::FunctionRef<absl::Status(Store&)> change) {
  return Retry([&] {
    return Store::Update(client_.store, access, [&](Store& store) {
      absl::Status status = Guarded([&] { return change(store); });
      EndComparison();
      if (status.ok()) UpdateTrackedInWrite(store);
      return status;
    });
  });
}

absl::Status Service::Retry(absl::FunctionRef<absl::Status()> attempt) {
  absl::Status status = absl::AbortedError("");
  for (int i = 0; i < kMaxWriteAttempts && absl::IsAborted(status); ++i) {
    held_notes_.emplace();
    status = Guarded(attempt);
  }
  const auto notes = std::exchange(held_notes_, std::nullopt);
  for (const std::string& note : *notes) Note(note);
  return status;
}

void Service::Note(std::string_view text) {
  if (held_notes_) {
    held_notes_->emplace_back(text);
  } else if (client_.notify) {
    client_.notify(text);
  }
}

Comparator& Service::Compare(Store& store, const CompareSettings& settings,
                             Pairs pairs) {
  DistanceOptions options = settings.options;
  if (settings.timeout) {
    options.deadline = std::chrono::steady_clock::now() + *settings.timeout;
  }
  return comparator_.emplace(&store, std::move(options),
                             Reuse{settings.reuse, pairs == Pairs::kMany},
                             settings.metric);
}

void Service::EndComparison() {
  if (comparator_) work_ = comparator_->work();
  comparator_.reset();
}

absl::Status Service::Finish(const absl::Status& outcome) {
  EndComparison();
  // These two may come from an exception, which can leave caches half changed.
  if (store_ != nullptr && !absl::IsResourceExhausted(outcome) &&
      !absl::IsInternal(outcome)) {
    pool_.Put(client_.store.database->Location(), std::move(store_));
  }
  if (outcome.ok()) UpdateTrackedAfterRequest();
  return absl::OkStatus();
}

}  // namespace stemma
