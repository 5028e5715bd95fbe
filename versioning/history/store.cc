#include "versioning/history/store.h"

#include "core/base/status.h"

namespace stemma {
namespace {

absl::StatusOr<std::unique_ptr<Store>> Begin(
    std::unique_ptr<KeyValueStore> database, const StoreOptions& options,
    Access access) {
  ASSIGN_OR_RETURN(
      auto transaction,
      Transaction::Begin(std::move(database),
                         access == Access::kRead
                             ? Batch()
                             : Batch(options.folder, options.batch_bytes)));
  return std::make_unique<Store>(std::move(transaction), options, access);
}

absl::StatusOr<std::unique_ptr<Store>> Open(const StoreOptions& options,
                                            Access access) {
  ASSIGN_OR_RETURN(auto database, OpenLocalStore(options.Files(), access));
  return Begin(std::move(database), options, access);
}

}  // namespace

Store::Store(std::unique_ptr<Transaction> transaction,
             const StoreOptions& options, Access access)
    : transaction_(std::move(transaction)),
      symbols_(transaction_.get(), options.cache_bytes),
      grammar_(&symbols_, options.leaf_bytes),
      catalog_(transaction_.get()),
      alignments_(transaction_.get(), access != Access::kRead),
      alignment_memory_(&grammar_, &alignments_) {}

absl::StatusOr<std::unique_ptr<Store>> Store::Read(
    const StoreOptions& options) {
  return Open(options, Access::kRead);
}

absl::StatusOr<std::unique_ptr<Store>> Store::Detached() {
  return Begin(OpenNoStore(), {}, Access::kRead);
}

absl::Status Store::Update(const StoreOptions& options, Access access,
                           absl::FunctionRef<absl::Status(Store&)> change) {
  const auto attempt = [&]() -> absl::Status {
    ASSIGN_OR_RETURN(const std::unique_ptr<Store> store, Open(options, access));
    RETURN_IF_ERROR(change(*store));
    // Text that no new version names is not worth a write.
    if (store->transaction_->has_writes()) store->symbols_.Flush();
    return store->transaction_->Commit();
  };
  absl::Status status = attempt();
  return absl::IsAborted(status) ? attempt() : status;
}

bool Store::Recycle() {
  grammar_.Persist({});
  return !symbols_.has_additions() && !transaction_->has_writes() &&
         !transaction_->Stale();
}

}  // namespace stemma
