#include "storage/transaction.h"

#include <random>
#include <utility>

#include "core/base/status.h"
#include "storage/keys.h"
#include "storage/record.h"
#include "storage/schema.capnp.h"

namespace stemma {

absl::StatusOr<std::unique_ptr<Transaction>> Transaction::Begin(
    std::unique_ptr<KeyValueStore> store, Batch writes) {
  auto transaction = std::make_unique<Transaction>();
  transaction->store_ = std::move(store);
  transaction->writes_ = std::move(writes);
  RETURN_IF_ERROR(transaction->ReadIdentityAndCounters());
  return transaction;
}

absl::Status Transaction::ReadIdentityAndCounters() {
  ASSIGN_OR_RETURN(const auto identity, Get(keys::Identity()));
  identity_stored_ = identity.has_value();
  if (identity) {
    RETURN_IF_ERROR(ReadRecord(
        keys::Identity(), *identity, [&](capnp::MessageReader& message) {
          const auto in = message.getRoot<schema::Identity>();
          identity_ = {{in.getIdHigh(), in.getIdLow()}, in.getEpoch()};
        }));
  }
  const std::string key =
      identity ? keys::Counters() : keys::FormatOneCounters();
  ASSIGN_OR_RETURN(const auto record, Get(key));
  if (!record) {
    return identity ? DamagedRecord(key, "is missing") : absl::OkStatus();
  }
  if (!identity) format_ = 1;
  return ReadRecord(key, *record, [&](capnp::MessageReader& message) {
    const auto in = message.getRoot<schema::Counters>();
    counters_ = {in.getPages(),       in.getBlocks(),   in.getDocuments(),
                 in.getEverTracked(), in.getParts(),    in.getGeneration(),
                 in.getYoungBytes(),  in.getOldBytes(), in.getBudget(),
                 in.getRules(),       in.getTextBytes()};
  });
}

void Transaction::Upgrade() {
  format_ = 2;
  if (identity_.id != StoreIdentity().id) return;
  std::random_device random;
  for (uint64_t& half : identity_.id) {
    half = std::uniform_int_distribution<uint64_t>(1)(random);
  }
}

void Transaction::PutIdentity() {
  Upgrade();
  capnp::MallocMessageBuilder message;
  auto out = message.initRoot<schema::Identity>();
  out.setIdHigh(identity_.id[0]);
  out.setIdLow(identity_.id[1]);
  out.setEpoch(identity_.epoch);
  Put(keys::Identity(), SealRecord(keys::Identity(), message));
  // A program of format 1 that read the format file, and then waited for a lock
  // while the store was upgraded, stops at this: it is not a record.
  Put(keys::FormatOneCounters(), "format 2");
  identity_stored_ = true;
}

absl::StatusOr<std::optional<std::string>> Transaction::Get(
    std::string_view key) {
  if (writes_.Has(key)) return writes_.Get(key);
  if (is_replacement()) return std::nullopt;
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
  if (!is_replacement()) {
    RETURN_IF_ERROR(
        store_->Scan(prefix, [&](std::string_view key, std::string value) {
          records.emplace_hint(records.end(), key, std::move(value));
          return absl::OkStatus();
        }));
  }
  RETURN_IF_ERROR(writes_.ForEach(
      prefix, [&](std::string_view key, const Batch::Record& record) {
        if (record) {
          records[std::string(key)] = *record;
        } else {
          records.erase(std::string(key));
        }
        return absl::OkStatus();
      }));
  return records;
}

absl::Status Transaction::ForEach(std::string_view prefix, ScanVisitor visit) {
  if (writes_.empty() && !is_replacement()) return store_->Scan(prefix, visit);
  ASSIGN_OR_RETURN(auto records, List(prefix));
  for (auto& [key, record] : records) {
    RETURN_IF_ERROR(visit(key, std::move(record)));
  }
  return absl::OkStatus();
}

absl::Status Transaction::CheckRecords(std::string_view prefix) {
  return store_->Scan(
      prefix, [](std::string_view key, const std::string& record) {
        return ReadRecord(key, record, [](capnp::MessageReader&) {});
      });
}

void Transaction::Put(std::string key, std::string record) {
  writes_.Set(std::move(key), std::move(record));
}

void Transaction::Delete(std::string key) {
  writes_.Set(std::move(key), std::nullopt);
}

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
  out.setRules(counters_.rules);
  out.setTextBytes(counters_.text_bytes);
  const std::string key =
      format_ == 1 ? keys::FormatOneCounters() : keys::Counters();
  Put(key, SealRecord(key, message));
}

absl::Status Transaction::Commit() {
  if (writes_.empty()) return absl::OkStatus();
  PutCounters();
  if (format_ != 1 && !identity_stored_) PutIdentity();
  return store_->Write(std::exchange(writes_, {}));
}

std::unique_ptr<Transaction> Transaction::BeginReplacement() const {
  auto replacement = std::make_unique<Transaction>();
  replacement->writes_ = writes_.EmptyLikeThis();
  replacement->identity_ = {identity_.id, identity_.epoch + 1};
  // Symbols get new numbers, so no alignment that is being staged may land.
  replacement->counters_ = {
      .documents = counters_.documents,
      .parts = counters_.parts + Counters::kStagingGap + 1,
      .alignment_budget = counters_.alignment_budget};
  return replacement;
}

absl::Status Transaction::CommitReplacement(Transaction& replacement) {
  writes_ = {};
  replacement.PutCounters();
  replacement.PutIdentity();
  return store_->Replace(std::exchange(replacement.writes_, {}));
}

}  // namespace stemma
