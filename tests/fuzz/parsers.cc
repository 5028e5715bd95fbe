// libFuzzer's entry point for every parser. STEMMA_FUZZ names the one to run,
// and its seeds are in the folder of that name.
#include <xxhash.h>

#include <cstdlib>
#include <cstring>
#include <map>

#include "storage/local_store.h"
#include "tests/fuzz/office.h"
#include "tests/support/contents.h"
#include "tests/support/sample_store.h"
#include "versioning/exchange/import.h"
#include "versioning/history/blame.h"
#include "versioning/history/edit.h"
#include "versioning/history/edit_script.h"
#include "versioning/history/script.h"
#include "versioning/text/time.h"

namespace stemma {
namespace {

using Records = std::map<std::string, std::string>;

class RecordsInMemory : public KeyValueStore {
 public:
  explicit RecordsInMemory(Records records) : records_(std::move(records)) {}

  absl::StatusOr<std::optional<std::string>> Get(
      std::string_view key) override {
    const auto found = records_.find(std::string(key));
    if (found == records_.end()) return std::nullopt;
    return found->second;
  }
  absl::Status Scan(std::string_view prefix, ScanVisitor visit) override {
    for (const auto& [key, record] : records_) {
      if (key.starts_with(prefix)) RETURN_IF_ERROR(visit(key, record));
    }
    return absl::OkStatus();
  }
  absl::Status Write(Batch /*batch*/) override { return kRefused("no writes"); }
  absl::Status Replace(Batch /*batch*/) override {
    return kRefused("no writes");
  }
  bool Stale() const override { return false; }

 private:
  Records records_;
};

const Records& SampleRecords() {
  static const Records kRecords = [] {
    const Folder folder;
    MakeSampleStore(folder.path());
    return Must(Must(Transaction::Begin(Must(OpenLocalStore(
                         StoreFolder(folder.path()), Access::kRead))))
                    ->List(""));
  }();
  return kRecords;
}

absl::StatusOr<std::unique_ptr<Store>> StoreOf(Records records) {
  ASSIGN_OR_RETURN(auto transaction,
                   Transaction::Begin(
                       std::make_unique<RecordsInMemory>(std::move(records))));
  return std::make_unique<Store>(std::move(transaction), StoreOptions(),
                                 Access::kRead);
}

// The checksum is made to fit, so that the readers behind it are reached.
void Reseal(std::string_view key, std::string& record) {
  const size_t bytes = record.size() - 8;
  const uint64_t checksum = XXH3_64bits_withSeed(
      record.data(), bytes, XXH3_64bits(key.data(), key.size()));
  std::memcpy(record.data() + bytes, &checksum, 8);
}

// Answers for every alignment with one message.
class AnyAlignment : public RecordsInMemory {
 public:
  explicit AnyAlignment(std::string message)
      : RecordsInMemory(SampleRecords()), record_(8, '\0') {
    message.resize(message.size() / 8 * 8 + 8);
    record_[4] = static_cast<char>(message.size() / 8);  // One segment's words.
    record_ += message + std::string(8, '\0');
  }

  absl::StatusOr<std::optional<std::string>> Get(
      std::string_view key) override {
    if (!key.starts_with('a')) return RecordsInMemory::Get(key);
    Reseal(key, record_);
    return record_;
  }

 private:
  std::string record_;
};

absl::Status FuzzAlignments(const std::string& input) {
  const auto transaction =
      Must(Transaction::Begin(std::make_unique<AnyAlignment>(input)));
  StoredAlignments alignments(transaction.get(), /*writable=*/false);
  Must(alignments.FindDistance({}));
  Must(alignments.FindTracker({}));
  Must(alignments.FindLatestPair({}));
  Must(alignments.FindNodes(1));
  Must(alignments.FindBandContents(1));
  Must(alignments.FindBandMatrix(1));
  Must(alignments.FindLetterCount({}));
  Must(alignments.FindRow(1));
  Must(alignments.FindMatrix({}));
  Must(alignments.FindWeightedMatrix({}, 1));
  Must(alignments.FindIndexRadius({}));
  Must(alignments.FindSampleRoot({}, 1));
  return alignments.FindSampleCells(1).status();
}

// Each three bytes name a record, a place and a new byte.
absl::Status FuzzRecords(const std::string& input) {
  Records records = SampleRecords();
  for (size_t i = 0; i + 2 < input.size(); i += 3) {
    auto& [key, record] = *std::next(
        records.begin(), static_cast<uint8_t>(input[i]) % std::ssize(records));
    // What stands in for the counters of format 1 has no message to change.
    if (record.size() <= 8) continue;
    record[static_cast<uint8_t>(input[i + 1]) % (record.size() - 8)] =
        input[i + 2];
    Reseal(key, record);
  }
  ASSIGN_OR_RETURN(const auto store, StoreOf(std::move(records)));
  ASSIGN_OR_RETURN(const Revision head, Resolve(*store, "a"));
  Contents(*store).IgnoreError();
  Blamer(store.get()).Blame(head.version.content.root).IgnoreError();
  ASSIGN_OR_RETURN(const VerifyResult verdict, Verify(*store));
  // What passes the check must read.
  if (verdict.damage.empty() && absl::IsDataLoss(Contents(*store).status())) {
    std::abort();
  }
  return absl::OkStatus();
}

absl::Status EditSample(const Script& script, bool each) {
  const auto store = Must(StoreOf(SampleRecords()));
  Lineage lineage = Must(Lineage::Of(*store, "a"));
  RETURN_IF_ERROR(ApplyScript(*store, lineage, script, {}, {each}, [](double) {
                    return absl::OkStatus();
                  }).status());
  if (!Must(Verify(*store)).damage.empty()) std::abort();
  return absl::OkStatus();
}

absl::Status FuzzScripts(const std::string& input) {
  ASSIGN_OR_RETURN(const std::vector<Operation> operations, ParseScript(input));
  return EditSample({operations}, /*each=*/false);
}

absl::Status FuzzPatches(const std::string& input) {
  ASSIGN_OR_RETURN(const Script script, ParseScriptOrPatch(input));
  if (!script.patch) return absl::OkStatus();
  return EditSample(script, /*each=*/input.size() % 2 == 0);
}

absl::Status FuzzTables(const std::string& input) {
  ASSIGN_OR_RETURN(const std::string text, DecodeText(input));
  const auto store = Must(StoreOf(SampleRecords()));
  for (const MetricSpec& spec : {MetricSpec{.costs = "file", .table = text},
                                 {.costs = text},
                                 {.scores = "file", .gap = "-2", .table = text},
                                 {.scores = text}}) {
    absl::StatusOr<Metric> metric = Metric::Parse(spec);
    if (!metric.ok()) continue;
    Comparator(store.get(), {}, {}, *std::move(metric))
        .Distance(Must(Resolve(*store, "b")).AsText(),
                  Must(Resolve(*store, "a[0:9]")).AsText())
        .IgnoreError();
  }
  return absl::OkStatus();
}

absl::Status FuzzOperands(const std::string& input) {
  if (const std::optional<int64_t> time = ParseTime(input)) FormatTime(*time);
  CheckDocumentName(input).IgnoreError();
  CheckLabelName(input).IgnoreError();
  const auto store = Must(StoreOf(SampleRecords()));
  ASSIGN_OR_RETURN(const Revision revision,
                   ResolveNear(*store, Must(FindDocument(*store, "a")), input));
  return Select(store->grammar(), revision.AsText(), Unit::kChar).status();
}

absl::Status FuzzTraces(const std::string& input) {
  ASSIGN_OR_RETURN(const auto source, OpenTraceSource(input));
  const auto store = Must(Store::Detached());
  const auto update = [&](absl::FunctionRef<absl::Status(Store&)> change) {
    return change(*store);
  };
  RETURN_IF_ERROR(Import(*source, "t", update, {.save_every = {}}).status());
  if (!Must(Verify(*store)).damage.empty()) std::abort();
  return absl::OkStatus();
}

}  // namespace
}  // namespace stemma

extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) {
  static const auto kParser = [] {
    const char* name = std::getenv("STEMMA_FUZZ");
    const std::map<std::string, absl::Status (*)(const std::string&)> parsers =
        {{"records", stemma::FuzzRecords},
         {"alignments", stemma::FuzzAlignments},
         {"scripts", stemma::FuzzScripts},
         {"patches", stemma::FuzzPatches},
         {"tables", stemma::FuzzTables},
         {"operands", stemma::FuzzOperands},
         {"archives", stemma::FuzzArchives},
         {"documents", stemma::FuzzDocuments},
         {"traces", stemma::FuzzTraces}};
    return parsers.at(name == nullptr ? "" : name);
  }();
  if (absl::IsInternal(kParser(std::string(data, size)))) std::abort();
  return 0;
}
