#include "storage/transaction.h"

#include <utility>

#include "core/base/status.h"
#include "storage/keys.h"
#include "storage/record.h"
#include "storage/schema.capnp.h"

namespace stemma {

absl::StatusOr<std::unique_ptr<Transaction>> Transaction::Begin(
    std::unique_ptr<KeyValueStore> store) {
  auto transaction = std::make_unique<Transaction>();
  transaction->store_ = std::move(store);
  const std::string key = keys::Counters();
  ASSIGN_OR_RETURN(const std::optional<std::string> record,
                   transaction->Get(key));
  if (record) {
    RETURN_IF_ERROR(
        ReadRecord(key, *record, [&](capnp::MessageReader& message) {
          const auto in = message.getRoot<schema::Counters>();
          transaction->counters_ = {
              in.getPages(),       in.getBlocks(),   in.getDocuments(),
              in.getEverTracked(), in.getParts(),    in.getGeneration(),
              in.getYoungBytes(),  in.getOldBytes(), in.getBudget()};
        }));
  }
  return transaction;
}

absl::StatusOr<std::optional<std::string>> Transaction::Get(
    std::string_view key) {
  const auto written = writes_.find(key);
  if (written != writes_.end()) return written->second;
  return store_->Get(key);
}

absl::StatusOr<std::string> Transaction::Require(std::string_view key) {
  ASSIGN_OR_RETURN(std::optional<std::string> record, Get(key));
  if (!record) return DamagedRecord(key, "is missing");
  return *std::move(record);
}

absl::StatusOr<std::map<std::string, std::string>> Transaction::List(
    std::string_view prefix) {
  std::map<std::string, std::string> records;
  RETURN_IF_ERROR(
      store_->Scan(prefix, [&](std::string_view key, std::string value) {
        records.emplace(key, std::move(value));
        return absl::OkStatus();
      }));
  for (auto it = writes_.lower_bound(prefix);
       it != writes_.end() && it->first.starts_with(prefix); ++it) {
    if (it->second) {
      records[it->first] = *it->second;
    } else {
      records.erase(it->first);
    }
  }
  return records;
}

void Transaction::Put(std::string key, std::string record) {
  writes_[std::move(key)] = std::move(record);
}

void Transaction::Delete(std::string key) { writes_[std::move(key)].reset(); }

void Transaction::PutCounters() {
  capnp::MallocMessageBuilder message;
  auto out = message.initRoot<schema::Counters>();
  out.setPages(counters_.pages);
  out.setBlocks(counters_.blocks);
  out.setDocuments(counters_.documents);
  out.setEverTracked(counters_.ever_tracked);
  out.setParts(counters_.parts);
  out.setGeneration(counters_.generation);
  out.setYoungBytes(counters_.young_bytes);
  out.setOldBytes(counters_.old_bytes);
  out.setBudget(counters_.alignment_budget);
  Put(keys::Counters(), SealRecord(keys::Counters(), message));
}

absl::Status Transaction::Commit() {
  if (writes_.empty()) return absl::OkStatus();
  PutCounters();
  return store_->Write(std::exchange(writes_, {}));
}

}  // namespace stemma
