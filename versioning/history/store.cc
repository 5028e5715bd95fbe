#include "versioning/history/store.h"

#include "core/base/status.h"
#include "storage/local_store.h"

namespace stemma {
namespace {

absl::StatusOr<std::unique_ptr<Store>> Open(const StoreOptions& options,
                                            Access access) {
  ASSIGN_OR_RETURN(auto snapshot, options.database->Open(access));
  Batch writes =
      access == Access::kRead
          ? Batch()
          : Batch(options.database->SpillFolder(), options.batch_bytes);
  ASSIGN_OR_RETURN(auto transaction,
                   Transaction::Begin(std::move(snapshot), std::move(writes)));
  return std::make_unique<Store>(std::move(transaction), options, access);
}

}  // namespace

Store::Store(std::unique_ptr<Transaction> transaction,
             const StoreOptions& options, Access access)
    : transaction_(std::move(transaction)),
      symbols_(transaction_.get(), options.cache_bytes),
      grammar_(&symbols_, options.leaf_bytes),
      catalog_(transaction_.get()),
      snapshots_(transaction_.get()),
      alignments_(transaction_.get(), access != Access::kRead),
      alignment_memory_(&grammar_, &alignments_),
      current_folder_(options.current_folder) {}

absl::StatusOr<std::unique_ptr<Store>> Store::Read(
    const StoreOptions& options) {
  return Open(options, Access::kRead);
}

absl::StatusOr<std::unique_ptr<Store>> Store::Detached() {
  ASSIGN_OR_RETURN(auto transaction, Transaction::Begin(OpenNoStore()));
  return std::make_unique<Store>(std::move(transaction), StoreOptions(),
                                 Access::kRead);
}

absl::Status Store::Update(const StoreOptions& options, Access access,
                           absl::FunctionRef<absl::Status(Store&)> change) {
  ASSIGN_OR_RETURN(const std::unique_ptr<Store> store, Open(options, access));
  RETURN_IF_ERROR(change(*store));
  // If no record has changed, any added text is unused, and is not stored.
  if (store->transaction_->has_writes()) store->symbols_.Flush();
  return store->transaction_->Commit();
}

bool Store::Recycle() {
  grammar_.Persist({});
  return !symbols_.has_additions() && !transaction_->has_writes() &&
         !transaction_->Stale();
}

}  // namespace stemma
