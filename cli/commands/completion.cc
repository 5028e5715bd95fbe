#include <map>

#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "cli/context.h"

namespace stemma {
namespace {

// For each first word of a command, the words that can follow it.
std::map<std::string, std::vector<std::string>> WordsByCommand() {
  std::map<std::string, std::vector<std::string>> words;
  for (const Command& command : Commands()) {
    const std::vector<std::string> name = absl::StrSplit(command.name, ' ');
    std::vector<std::string>& own = words[name[0]];
    own.insert(own.end(), name.begin() + 1, name.end());
    for (const OptionSpec& option : command.options + CommonOptions(command)) {
      own.push_back(option.LongName());
    }
  }
  return words;
}

// The arms of a shell's `case` over the commands, each of which sets a list of
// words between `open` and `close`; and the commands, each with a space after.
std::pair<std::string, std::string> CasesAndCommands(std::string_view open,
                                                     std::string_view close) {
  std::string cases;
  std::string commands;
  for (const auto& [name, words] : WordsByCommand()) {
    commands += name + " ";
    absl::StrAppendFormat(&cases, "    %s) %s%s%s ;;\n", name, open,
                          absl::StrJoin(words, " "), close);
  }
  return {cases, commands};
}

std::string BashCompletion() {
  const auto [cases, commands] = CasesAndCommands("words='", "'");
  // Names of documents are compared as text, and never expanded.
  return absl::StrFormat(R"(_stemma() {
  local word=${COMP_WORDS[COMP_CWORD]} words='' name
  case ${COMP_WORDS[1]} in
%s  esac
  ((COMP_CWORD > 1)) || words='%shelp'
  COMPREPLY=()
  for name in $words; do
    [[ $name != "$word"* || ($name == -* && $word != -*) ]] || COMPREPLY+=("$name")
  done
  ((COMP_CWORD > 1)) && [[ $word != -* ]] || return 0
  while IFS=$'\t' read -r name _; do
    [[ $name != "$word"* ]] || COMPREPLY+=("$name")
  done < <("${COMP_WORDS[0]}" ls 2>/dev/null)
  while IFS= read -r name; do COMPREPLY+=("$name"); done < <(compgen -f -- "$word")
}
complete -o filenames -F _stemma stemma
)",
                         cases, commands);
}

std::string ZshCompletion() {
  const auto [cases, commands] = CasesAndCommands("own=(", ")");
  return absl::StrFormat(R"zsh(_stemma() {
  local -a own
  case $words[2] in
%s  esac
  if ((CURRENT == 2)); then
    compadd -- %shelp
  elif [[ $PREFIX == -* ]]; then
    compadd -- ${(M)own:#-*}
  else
    compadd -- ${own:#-*} ${${(f)"$($words[1] ls 2>/dev/null)"}%%%%$'\t'*}
    _files
  fi
}
(($+functions[compdef])) || { autoload -U compinit && compinit -i }
compdef _stemma stemma
)zsh",
                         cases, commands);
}

std::string FishCompletion() {
  const auto quoted = [](const std::string& text) {
    return "'" + absl::StrReplaceAll(text, {{"\\", "\\\\"}, {"'", "\\'"}}) +
           "'";
  };
  std::string script =
      "complete -c stemma -n 'not __fish_use_subcommand' -a '(stemma ls "
      "2>/dev/null)'\n";
  for (const Command& command : Commands()) {
    const std::vector<std::string> name = absl::StrSplit(command.name, ' ');
    const std::string after =
        "complete -c stemma -n '__fish_seen_subcommand_from " + name[0] + "'";
    absl::StrAppendFormat(
        &script, "complete -c stemma -n __fish_use_subcommand -f -a %s -d %s\n",
        name[0], quoted(command.summary));
    if (name.size() > 1) script += after + " -a " + name[1] + "\n";
    for (const OptionSpec& option : command.options + CommonOptions(command)) {
      absl::StrAppendFormat(
          &script, "%s -l %s%s -d %s\n", after, option.LongName().substr(2),
          option.value.empty() ? "" : " -r", quoted(option.help));
    }
  }
  return script;
}

absl::StatusOr<Answer> RunCompletion(Context& context) {
  const std::string shell = context.arguments().Get("SHELL");
  if (shell == "fish") {
    context.out().Write(FishCompletion());
  } else if (shell == "zsh") {
    context.out().Write(ZshCompletion());
  } else if (shell == "bash") {
    context.out().Write(BashCompletion());
  } else {
    return kInvalid("\"%s\" is not bash, zsh or fish", shell);
  }
  return Answer::kDone;
}

}  // namespace

Command CompletionCommand() {
  return {"completion",
          "Print a script with which a shell completes commands and documents",
          "completion bash >> ~/.bash_completion",
          {{"SHELL", "bash, zsh or fish"}},
          {},
          RunCompletion,
          Printing::kRaw};
}

}  // namespace stemma
