#include "core/base/status.h"
#include "core/base/utf8.h"
#include "core/grammar/read.h"
#include "versioning/editor.h"
#include "versioning/history.h"
#include "versioning/import.h"
#include "versioning/input.h"
#include "versioning/json.h"
#include "versioning/time.h"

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
                    const Content& before, int64_t now, Lineage& lineage) {
  const auto patches = transaction.find("patches");
  if (patches == transaction.end() || !patches->is_array()) {
    return kInvalid("\"patches\" must be a list");
  }
  Editor editor(&store.grammar(), before, "the text");
  for (const Json& patch : *patches) {
    ASSIGN_OR_RETURN(const Operation operation, ReadPatch(patch));
    RETURN_IF_ERROR(editor.Apply(operation));
  }
  ASSIGN_OR_RETURN(const int64_t time, ReadTime(transaction, now));
  ASSIGN_OR_RETURN(Content after, editor.Finish());
  return lineage.Append(std::move(after), {time},
                        editor.one_way() ? Making::kOneWay : Making::kEdited);
}

absl::StatusOr<bool> Spells(Grammar& grammar, const Symbol& root,
                            const std::string& text) {
  if (root.size.bytes != std::ssize(text)) return false;
  ASSIGN_OR_RETURN(const std::string spelled, Extract(grammar, root));
  return spelled == text;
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
                   Spells(store.grammar(), head.root, start));
  if (continues) return head;
  return WithHint(kRefused("the trace does not start from the text of %s",
                           lineage.tip().Name()),
                  "import it under a new name with --doc");
}

}  // namespace

absl::StatusOr<Imported> ImportTrace(Store& store, std::string bytes,
                                     const std::string& document,
                                     const Progress& progress) {
  ASSIGN_OR_RETURN(Lineage lineage, Lineage::Of(store, document));
  ASSIGN_OR_RETURN(bytes, Gunzip(std::move(bytes)));
  ASSIGN_OR_RETURN(bytes, DecodeText(std::move(bytes)));
  ASSIGN_OR_RETURN(const Json trace, ParseJsonObject(bytes));
  const auto transactions = trace.find("txns");
  if (transactions == trace.end() || !transactions->is_array() ||
      transactions->empty()) {
    return kInvalid(
        "the trace has no transactions: \"txns\" must be a list of them");
  }
  ASSIGN_OR_RETURN(Content content, FindStart(store, trace, lineage));
  const int64_t now = NowMillis();
  int64_t count = 0;
  for (const Json& transaction : *transactions) {
    ++count;
    if (const absl::Status status =
            Replay(store, transaction, content, now, lineage);
        !status.ok()) {
      return WithContext(status, absl::StrFormat("transaction %d", count));
    }
    content = lineage.tip().version.content;
    if (progress) {
      progress(static_cast<double>(count) /
               static_cast<double>(transactions->size()));
    }
  }
  if (trace.contains("endContent")) {
    ASSIGN_OR_RETURN(const std::string end,
                     JsonString(trace["endContent"], "\"endContent\""));
    ASSIGN_OR_RETURN(const bool arrives,
                     Spells(store.grammar(), content.root, end));
    if (!arrives) {
      return WithHint(
          kInvalid("the transactions do not lead to the trace's endContent"),
          "positions must count Unicode code points");
    }
  }
  return Imported{lineage.tip(), count};
}

}  // namespace stemma
