#include "cli/parser.h"

#include <algorithm>
#include <map>

#include <CLI/CLI.hpp>

#include "cli/git_habits.h"
#include "cli/render/columns.h"
#include "core/base/lines.h"
#include "core/base/status.h"
#include "storage/format_file.h"
#include "versioning/text/suggest.h"

namespace stemma {
namespace {

void AddOption(CLI::App& app, const OptionSpec& spec, Arguments& arguments) {
  const std::string name = spec.LongName();
  if (spec.value.empty()) {
    app.add_flag_callback(
        spec.names, [&arguments, name] { arguments.Set(name, ""); }, spec.help);
    return;
  }
  if (spec.repeats) {
    app.add_option(
           spec.names,
           [&arguments, name](const std::vector<std::string>& values) {
             arguments.SetAll(name, values);
             return true;
           },
           spec.help)
        ->type_name(spec.value)
        ->take_all();
    return;
  }
  app.add_option_function<std::string>(
         spec.names,
         [&arguments, name](const std::string& value) {
           arguments.Set(name, value);
         },
         spec.help)
      ->type_name(spec.value);
}

void Declare(CLI::App& app, const Command& command, Arguments& arguments) {
  app.footer("Example:\n  stemma " + command.example + "\n");
  for (const OperandSpec& spec : command.operands) {
    CLI::Option* operand = app.add_option(
        spec.name,
        [&](const std::vector<std::string>& values) {
          arguments.SetAll(spec.name, values);
          return true;
        },
        spec.help);
    operand->type_name("")->required(!spec.optional);
    if (spec.many) operand->expected(1, -1)->allow_extra_args();
  }
  for (const OptionSpec& spec : command.options + CommonOptions(command)) {
    AddOption(app, spec, arguments);
  }
}

// "stemma import git", as far as the line got.
std::string PathOf(const CLI::App& app) {
  const std::vector<CLI::App*> chosen = app.get_subcommands();
  return app.get_name() + (chosen.empty() ? "" : " " + PathOf(*chosen.front()));
}

const CLI::App& Innermost(const CLI::App& app) {
  return app.get_subcommands().empty()
             ? app
             : Innermost(*app.get_subcommands().front());
}

bool TakesValue(std::string_view word) {
  const auto named = [&](const OptionSpec& spec) {
    const size_t comma = spec.names.find(',');
    return !spec.value.empty() && (word == spec.names.substr(0, comma) ||
                                   word == spec.names.substr(comma + 1));
  };
  const OptionSpecs common = CommonOptions({});
  return std::any_of(common.begin(), common.end(), named) ||
         std::any_of(Commands().begin(), Commands().end(),
                     [&](const Command& command) {
                       return std::any_of(command.options.begin(),
                                          command.options.end(), named);
                     });
}

// CLI11 reads "--text=" as "--text", and would take the next word for its
// value.
void SplitEmptyValues(std::vector<std::string>& words) {
  for (auto word = words.begin(); word != words.end() && *word != "--";
       ++word) {
    if (word->ends_with('=') && TakesValue(word->substr(0, word->size() - 1))) {
      word->pop_back();
      word = words.insert(word + 1, "");
    } else if (word->starts_with('-') && word + 1 != words.end() &&
               TakesValue(*word)) {
      ++word;
    }
  }
}

// What an unknown word may have been meant for, after the words of `path`.
std::optional<std::string> Meant(const std::string& word, bool is_option,
                                 const Command* command,
                                 const std::string& path) {
  std::vector<std::string> names;
  if (command != nullptr && is_option) {
    for (const OptionSpec& spec : command->options + CommonOptions(*command)) {
      names.push_back(spec.LongName());
    }
  } else if (command == nullptr) {
    for (const Command& other : Commands()) {
      const std::string full = "stemma " + other.name;
      if (!full.starts_with(path + " ")) continue;
      const std::string rest = full.substr(path.size() + 1);
      names.push_back(rest.substr(0, rest.find(' ')));
    }
  }
  return Suggest(word.substr(0, word.find('=')), names);
}

std::optional<std::string> HintFor(const std::string& word, bool is_option,
                                   const Command* command,
                                   const std::string& path) {
  if (const std::optional<std::string_view> hint =
          command == nullptr ? HintForGitCommand(word)
                             : HintForGitOption(command->name, word)) {
    return std::string(*hint);
  }
  const std::optional<std::string> meant =
      Meant(word, is_option, command, path);
  if (!meant) return std::nullopt;
  return absl::StrFormat("did you mean \"%s\"?", *meant);
}

// The help of the command that the line got to, within the usual width.
std::string HelpOf(const CLI::App& app) {
  constexpr int64_t kTermColumns = 24;
  const std::string path = PathOf(app);
  const size_t space = path.rfind(' ');
  Innermost(app).get_formatter()->column_width(kTermColumns);
  const std::string help = Innermost(app).help(
      space == std::string::npos ? "" : path.substr(0, space));
  std::string_view rest = help;
  const std::string summary = Wrapped(TakeLine(rest), kUsualColumns, 0);
  return summary + Wrapped(rest, kUsualColumns, kTermColumns);
}

// Adds the commands that `words` may name, and returns which is which.
std::map<const CLI::App*, const Command*> AddCommands(
    CLI::App& app, const std::vector<std::string>& words,
    Arguments& arguments) {
  std::map<const CLI::App*, const Command*> commands;
  const std::map<std::string, std::string> summaries = {
      {"import", "Bring in a history"}, {"export", "Take a history elsewhere"}};
  std::map<std::string, CLI::App*> groups;
  const auto is_first = [&](const Command& command) {
    return !words.empty() && command.name == words.front();
  };
  const bool named = std::ranges::any_of(Commands(), is_first);
  for (const Command& command : Commands()) {
    if (named && !is_first(command)) continue;
    CLI::App* parent = &app;
    if (const size_t space = command.name.find(' ');
        space != std::string::npos) {
      const std::string name = command.name.substr(0, space);
      CLI::App*& group = groups[name];
      if (group == nullptr) {
        group = app.add_subcommand(name, summaries.at(name));
      }
      parent = group;
    }
    const std::string word = command.name.substr(command.name.find(' ') + 1);
    CLI::App* sub = parent->add_subcommand(word, command.summary);
    commands[sub] = &command;
    // Declaring every command's options would slow each start.
    if (std::find(words.begin(), words.end(), word) != words.end()) {
      Declare(*sub, command, arguments);
    }
  }
  return commands;
}

}  // namespace

absl::StatusOr<Invocation> ParseCommandLine(std::vector<std::string> words) {
  if (!words.empty() && words.front() == "help") {
    words.erase(words.begin());
    words.emplace_back("--help");
  }
  SplitEmptyValues(words);
  Invocation invocation;
  CLI::App app("Stores versions of documents, and compares any two exactly.",
               "stemma");
  app.require_subcommand(0, 1);
  app.allow_extras();
  app.set_version_flag("--version",
                       absl::StrFormat("stemma %s (store format %d)",
                                       STEMMA_VERSION, kFormatVersion));
  for (const OptionSpec& spec : CommonOptions({})) {
    AddOption(app, spec, invocation.arguments);
  }
  app.footer(
      "Example:\n  stemma commit charter.md -m \"First draft\"\n  stemma help "
      "diff\n");
  auto commands = AddCommands(app, words, invocation.arguments);

  std::string problem;
  std::optional<std::string> hint;
  try {
    std::reverse(words.begin(), words.end());
    app.parse(words);
  } catch (const CLI::CallForVersion& version) {
    return Invocation{.text = std::string(version.what()) + "\n"};
  } catch (const CLI::Success&) {
    return Invocation{.text = HelpOf(app)};
  } catch (const CLI::ParseError& error) {
    problem = error.what();
  }
  invocation.command = commands[&Innermost(app)];
  std::vector<std::string> extra = app.remaining(/*recurse=*/true);
  std::erase(extra, "--");
  if (!extra.empty()) {
    const bool is_option =
        extra.front().size() > 1 && extra.front().starts_with('-');
    const char* other = invocation.command == nullptr ? "unknown command"
                                                      : "unexpected operand";
    problem = absl::StrFormat("%s \"%s\"", is_option ? "unknown option" : other,
                              extra.front());
    hint = HintFor(extra.front(), is_option, invocation.command, PathOf(app));
  } else if (invocation.command == nullptr && problem.empty()) {
    problem = "a command is needed";
  } else if (problem.empty() && !invocation.command->has_json() &&
             invocation.arguments.Has("--json")) {
    problem = "unknown option \"--json\"";
  }
  if (problem.empty()) return invocation;
  return WithHint(kInvalid("%s", problem),
                  hint.value_or(absl::StrFormat("`%s --help` shows the usage",
                                                PathOf(app))));
}

}  // namespace stemma
