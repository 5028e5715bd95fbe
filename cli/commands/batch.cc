#include <array>
#include <iostream>

#include "cli/context.h"
#include "cli/parser.h"
#include "core/base/lines.h"
#include "versioning/text/json.h"

namespace stemma {
namespace {

struct Request {
  std::vector<std::string> words;
  std::string input;
};

absl::StatusOr<Request> ParseRequest(std::string_view line) {
  RETURN_IF_ERROR(
      CheckInputSize("the request", std::ssize(line), kMaxScriptBytes));
  ASSIGN_OR_RETURN(const Json object, ParseJsonObject(line));
  const auto words = object.find("args");
  if (words == object.end() || !words->is_array()) {
    return kInvalid("a request needs \"args\", a list of strings");
  }
  Request request;
  for (const Json& word : *words) {
    ASSIGN_OR_RETURN(request.words.emplace_back(),
                     JsonString(word, "each of \"args\""));
  }
  if (const auto input = object.find("stdin");
      input != object.end() && !input->is_null()) {
    ASSIGN_OR_RETURN(request.input, JsonString(*input, "\"stdin\""));
  }
  return request;
}

absl::StatusOr<Answer> Serve(const Context& batch, std::string_view line,
                             StorePool& pool, Output& result) {
  ASSIGN_OR_RETURN(Request request, ParseRequest(line));
  ASSIGN_OR_RETURN(Invocation invocation,
                   ParseCommandLine(std::move(request.words)));
  if (invocation.command == nullptr) {
    result.Write(JsonObject().String("text", invocation.text).str());
    return Answer::kDone;
  }
  const Command& command = *invocation.command;
  if (!command.has_json()) {
    return kInvalid("%s cannot run in a batch", command.name);
  }
  Arguments& arguments = invocation.arguments;
  arguments.Set("--json", "");
  for (const char* option : {"--store", "--wait"}) {
    if (!arguments.Has(option) && batch.arguments().Has(option)) {
      arguments.Set(option, batch.arguments().Get(option));
    }
  }
  Context context(command.name, std::move(arguments), &result, &pool,
                  std::move(request.input));
  ASSIGN_OR_RETURN(const Answer answer, RunCommand(command, context));
  RETURN_IF_ERROR(result.Flush());
  return answer;
}

JsonObject Reply(const Context& batch, std::string_view line, StorePool& pool) {
  Output result;
  const absl::StatusOr<Answer> answer =
      Guarded([&] { return Serve(batch, line, pool, result); });
  JsonObject reply;
  if (answer.ok()) {
    const std::string& json = result.captured();
    return reply.Number("status", static_cast<int>(*answer))
        .Raw("result", FirstLine(json));
  }
  reply.Number("status", kErrorStatus)
      .String("error", std::string(answer.status().message()));
  if (const std::string hint = HintOf(answer.status()); !hint.empty()) {
    reply.String("hint", hint);
  }
  return reply;
}

// Keeps only enough of an overlong line to refuse it. Returns false at the end.
bool ReadRequestLine(std::string& line) {
  std::array<char, 1 << 16> buffer;
  line.clear();
  while (true) {
    std::cin.getline(buffer.data(), buffer.size());
    const bool whole = std::cin.good();
    const int64_t room = kMaxScriptBytes + 1 - std::ssize(line);
    line.append(buffer.data(),
                std::min(room, std::cin.gcount() - (whole ? 1 : 0)));
    if (whole || std::cin.eof() || std::cin.bad()) {
      return whole || !line.empty();
    }
    std::cin.clear();
  }
}

absl::StatusOr<Answer> RunBatch(Context& context) {
  std::ios::sync_with_stdio(false);
  StorePool pool;
  for (std::string line; ReadRequestLine(line);) {
    if (line.find_first_not_of(" \t\r") == std::string::npos) continue;
    context.out().WriteLine(Reply(context, line, pool).str());
    RETURN_IF_ERROR(context.out().Flush());
  }
  if (std::cin.bad()) {
    return kUnavailable("cannot read a request from standard input");
  }
  return Answer::kDone;
}

}  // namespace

Command BatchCommand() {
  return {"batch",
          "Answer commands given as JSON Lines, keeping the store open",
          R"(batch <<< '{"args":["distance","a@1","a@2"]}')",
          {},
          {},
          RunBatch,
          Printing::kRaw};
}

}  // namespace stemma
