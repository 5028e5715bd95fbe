#include <xxhash.h>

#include <algorithm>

#include "core/base/status.h"
#include "core/base/utf8.h"
#include "core/grammar/read.h"
#include "versioning/exchange/import.h"
#include "versioning/history/editor.h"
#include "versioning/history/history.h"
#include "versioning/text/input.h"
#include "versioning/text/json.h"
#include "versioning/text/time.h"

namespace stemma {
namespace {

absl::StatusOr<Operation> ReadPatch(const Json& patch) {
  if (!patch.is_array() || patch.size() < 3) {
    return kInvalid("a patch must be [position, deleted, inserted]");
  }
  Operation operation{Operation::Kind::kReplace};
  ASSIGN_OR_RETURN(operation.range.begin,
                   JsonCount(patch[0], "a patch's position"));
  ASSIGN_OR_RETURN(const int64_t deleted,
                   JsonCount(patch[1], "a patch's deleted count"));
  ASSIGN_OR_RETURN(operation.text,
                   JsonString(patch[2], "a patch's inserted text"));
  int64_t end = 0;
  if (__builtin_add_overflow(operation.range.begin, deleted, &end)) {
    return kOutOfRange("a patch's range overflows");
  }
  operation.range.end = end;
  return operation;
}

absl::StatusOr<int64_t> ReadTime(const Json& transaction, int64_t fallback) {
  const auto time = transaction.find("time");
  if (time == transaction.end() || time->is_null()) return fallback;
  if (time->is_number()) return JsonCount(*time, "\"time\"");
  ASSIGN_OR_RETURN(const std::string text, JsonString(*time, "\"time\""));
  const std::optional<int64_t> millis = ParseTime(text);
  if (!millis) {
    return kInvalid("\"%s\" is not a time such as 2024-05-01T09:30:00Z", text);
  }
  return *millis;
}

absl::Status Replay(Store& store, const Json& transaction,
                    const Content& before, Stamp stamp, Lineage& lineage) {
  const auto patches = transaction.find("patches");
  if (patches == transaction.end() || !patches->is_array()) {
    return kInvalid("\"patches\" must be a list");
  }
  Editor editor(&store.grammar(), before, "the text");
  for (const Json& patch : *patches) {
    ASSIGN_OR_RETURN(const Operation operation, ReadPatch(patch));
    RETURN_IF_ERROR(editor.Apply(operation));
  }
  ASSIGN_OR_RETURN(stamp.unix_millis, ReadTime(transaction, stamp.unix_millis));
  ASSIGN_OR_RETURN(Content after, editor.Finish());
  return lineage.Append(
      std::move(after), std::move(stamp),
      editor.one_way() ? MadeBy::kOneWayEdits : MadeBy::kAnyEdits);
}

absl::StatusOr<Content> FindStart(Store& store, const Json& trace,
                                  const Lineage& lineage) {
  std::string start;
  if (trace.contains("startContent")) {
    ASSIGN_OR_RETURN(start,
                     JsonString(trace["startContent"], "\"startContent\""));
  }
  if (!lineage.started()) {
    return Content{store.grammar().Spell(start), !IsText(start)};
  }
  const Content& head = lineage.tip().version.content;
  ASSIGN_OR_RETURN(const bool continues,
                   HasBytes(store.grammar(), {head.root}, start));
  if (continues) return head;
  return WithHint(kRefused("the trace does not start from the text of %s",
                           lineage.tip().Name()),
                  "import it under a new name with --doc");
}

absl::Status CheckEnd(Store& store, const Json& trace, const Content& content) {
  if (!trace.contains("endContent")) return absl::OkStatus();
  ASSIGN_OR_RETURN(const std::string end,
                   JsonString(trace["endContent"], "\"endContent\""));
  ASSIGN_OR_RETURN(const bool arrives,
                   HasBytes(store.grammar(), {content.root}, end));
  if (arrives) return absl::OkStatus();
  return WithHint(
      kInvalid("the transactions do not lead to the trace's endContent"),
      "positions must count Unicode code points");
}

// The positions of a concurrent trace count in the text that each writer saw,
// so replaying them in order would give a wrong text.
absl::Status CheckSequential(const Json& trace) {
  const auto refuse = [](std::string_view what) {
    return WithHint(
        kInvalid("%s, and only sequential traces can be imported", what),
        "replay it with the tool that made it, and save it as a sequential "
        "trace");
  };
  if (const auto kind = trace.find("kind");
      kind != trace.end() && !kind->is_null()) {
    ASSIGN_OR_RETURN(const std::string name, JsonString(*kind, "\"kind\""));
    if (name != "sequential") {
      return refuse(absl::StrFormat("the trace is of the kind \"%s\"", name));
    }
  }
  int64_t index = 0;
  for (const Json& transaction : trace["txns"]) {
    const auto parents = transaction.find("parents");
    if (parents != transaction.end() && !parents->is_null() &&
        *parents != (index == 0 ? Json::array() : Json::array({index - 1}))) {
      return refuse(absl::StrFormat(
          "the trace is concurrent: the \"parents\" of transaction %d are not "
          "just the one before it",
          index + 1));
    }
    ++index;
  }
  return absl::OkStatus();
}

// Whether a transaction's time ends in an offset such as "+02:00".
bool HasTimeZone(const Json& transaction) {
  constexpr size_t kDateLength = 10;
  const auto time = transaction.find("time");
  if (time == transaction.end() || !time->is_string()) return false;
  const auto& text = time->get_ref<const std::string&>();
  return text.find_first_of("123456789",
                            text.find_first_of("+-", kDateLength)) !=
         std::string::npos;
}

class TraceSource : public ImportSource {
 public:
  TraceSource(std::string name, Json trace, uint64_t identity)
      : name_(std::move(name)),
        trace_(std::move(trace)),
        transactions_(trace_["txns"]),
        identity_(identity) {}

  absl::StatusOr<Plan> MakePlan(Store& store,
                                const Document& document) override {
    steps_ = std::ssize(transactions_);
    if (document.head != 0) {
      ASSIGN_OR_RETURN(const Version head,
                       store.catalog().GetVersion(document, document.head));
      if (head.stamp.origin == Origin()) steps_ = 0;
    }
    return Plan{identity_, steps_};
  }

  absl::Status Run(Store& store, Lineage& lineage, int64_t first,
                   absl::FunctionRef<bool()> go_on) override {
    Content content = lineage.tip().version.content;
    if (first == 0 && steps_ > 0) {
      ASSIGN_OR_RETURN(content,
                       WithContext(FindStart(store, trace_, lineage), name_));
    }
    for (int64_t step = first; step < steps_; ++step) {
      const bool last = step + 1 == steps_;
      const absl::Status status = Replay(
          store, transactions_[step], content,
          {.unix_millis = now_, .origin = last ? Origin() : ""}, lineage);
      if (!status.ok()) {
        return WithContext(
            status, absl::StrFormat("%s: transaction %d", name_, step + 1));
      }
      content = lineage.tip().version.content;
      if (last) {
        RETURN_IF_ERROR(WithContext(CheckEnd(store, trace_, content), name_));
      }
      if (!go_on()) break;
    }
    return absl::OkStatus();
  }

  std::vector<std::string> Notes() const override {
    std::vector<std::string> notes;
    if (steps_ == 0) return notes;
    if (std::any_of(transactions_.begin(), transactions_.end(), HasTimeZone)) {
      notes.emplace_back("times are kept in UTC, without their time zones");
    }
    if (std::any_of(transactions_.begin(), transactions_.end(),
                    [](const Json& each) { return each.contains("agent"); })) {
      notes.emplace_back("the \"agent\" of each transaction is not kept");
    }
    return notes;
  }

 private:
  // Marks the last version.
  std::string Origin() const {
    return absl::StrFormat("trace %016x", identity_);
  }

  const std::string name_;
  const Json trace_;
  const Json& transactions_;
  const uint64_t identity_;
  const int64_t now_ = NowMillis();
  int64_t steps_ = 0;
};

absl::StatusOr<std::unique_ptr<ImportSource>> ParseTrace(
    std::string bytes, const std::string& name) {
  ASSIGN_OR_RETURN(bytes, Gunzip(std::move(bytes), kMaxScriptBytes));
  ASSIGN_OR_RETURN(bytes, DecodeText(std::move(bytes)));
  ASSIGN_OR_RETURN(Json trace, ParseJsonObject(bytes));
  const auto transactions = trace.find("txns");
  if (transactions == trace.end() || !transactions->is_array() ||
      transactions->empty()) {
    return kInvalid(
        "the trace has no transactions: \"txns\" must be a list of them");
  }
  RETURN_IF_ERROR(CheckSequential(trace));
  return std::make_unique<TraceSource>(name, std::move(trace),
                                       XXH3_64bits(bytes.data(), bytes.size()));
}

}  // namespace

absl::StatusOr<std::unique_ptr<ImportSource>> OpenTraceSource(
    std::string bytes, const std::string& name) {
  return WithContext(ParseTrace(std::move(bytes), name), name);
}

}  // namespace stemma
