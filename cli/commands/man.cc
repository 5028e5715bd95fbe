#include "absl/strings/str_replace.h"
#include "cli/context.h"

namespace stemma {
namespace {

// The leading \& prints nothing, and keeps roff from taking the text for a
// command.
std::string Roff(const std::string& text) {
  return "\\&" + absl::StrReplaceAll(text, {{"\\", "\\e"},
                                            {"-", "\\-"},
                                            {"'", "\\(aq"},
                                            {"`", "\\(ga"},
                                            {"~", "\\(ti"},
                                            {"\"", "\\(dq"}});
}

std::string RoffItem(const std::string& term, const std::string& help) {
  return absl::StrFormat(".TP\n\\fB%s\\fR\n%s\n", Roff(term), Roff(help));
}

std::string RoffOptions(const OptionSpecs& options) {
  std::string text;
  for (const auto& [names, value, help, repeats] : options) {
    text += RoffItem(absl::StrReplaceAll(names, {{",", ", "}}) +
                         (value.empty() ? "" : " " + value),
                     help);
  }
  return text;
}

absl::StatusOr<Answer> RunMan(Context& context) {
  std::string page = R"(.TH STEMMA 1
.SH NAME
stemma \- store versions of documents, and compare any two exactly
.SH SYNOPSIS
.B stemma
.I command
.RI [ options ]
.RI [ operands ]
.SH DESCRIPTION
Versions are numbered from 1 in each document, and are named as DOC@3, DOC@head,
DOC@head\(ti2, DOC@TAG or DOC@2024\-05\-01.
A fragment may follow, as in DOC@3[100:200].
Positions start at 0, and count characters in text and bytes in binary content.
.SH OPTIONS
)";
  page += RoffOptions(CommonOptions(DiffCommand())) + ".SH COMMANDS\n";
  for (const Command& command : Commands()) {
    std::string usage = command.name;
    std::string operands;
    for (const OperandSpec& operand : command.operands) {
      const std::string name = operand.name + (operand.many ? "..." : "");
      usage += " " + (operand.optional ? "[" + name + "]" : name);
      operands += RoffItem(operand.name, operand.help);
    }
    absl::StrAppendFormat(&page,
                          ".SS %s\n%s.\n%s%s.PP\nExample: \\fBstemma %s\\fR\n",
                          Roff(usage), Roff(command.summary), operands,
                          RoffOptions(command.options), Roff(command.example));
  }
  page +=
      ".SH ENVIRONMENT\n" +
      RoffItem("STEMMA_STORE", "The store, unless --store is given") +
      RoffItem("STEMMA_AUTHOR", "The author of new versions; else USER") +
      RoffItem("STEMMA_PAGER, PAGER", "The pager on a terminal; else less") +
      RoffItem("NO_COLOR", "If not empty, output has no colour") +
      ".SH EXIT STATUS\n" + RoffItem("0", "Done") +
      RoffItem("1",
               "The answer is no: over --max, no hit, damage found, or a "
               "difference under --exit-code") +
      RoffItem("2", "An error; nothing has changed");
  context.out().Write(page);
  return Answer::kDone;
}

}  // namespace

Command ManCommand() {
  return {"man",
          "Print the manual page, in roff",
          "man | man -l -",
          {},
          {},
          RunMan,
          Printing::kRaw};
}

}  // namespace stemma
