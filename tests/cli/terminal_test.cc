// Help, hints, and what changes on a terminal.
#include "tests/support/cli.h"

namespace stemma {
namespace {

using testing::HasSubstr;
using testing::Not;

class TerminalTest : public CliTest {
 protected:
  std::string OnTerminal(const std::string& command) const {
    folder_.Write("command", command);
    return Shell(
        "unset NO_COLOR; TERM=xterm STEMMA_PAGER=cat script -qec 'bash "
        "command' /dev/null | tr -d '\\r'");
  }
};

TEST_F(TerminalTest, EveryCommandHasAnExampleAndIsInTheManual) {
  EXPECT_EQ(Shell(R"(stemma man > page
for name in $(stemma --help | sed -n '/^Subcommands/,/^$/s/^  \([a-z]*\).*/\1/p'); do
  case $name in import | export) name="$name git" ;; esac
  stemma help $name | grep -q "^  stemma $name" || echo "no example: $name"
  grep -q "^\.SS.*$name" page || echo "no manual: $name"
done; echo "$name")"),
            "man\n");
  EXPECT_THAT(Ok({"--version"}),
              testing::MatchesRegex("stemma [0-9.]+ .store format 2.\n"));
}

TEST_F(TerminalTest, MistypedWordsGetASuggestion) {
  Commit("charter", "x");
  EXPECT_EQ(Error({"comit"}),
            "error: unknown command \"comit\"\n"
            "hint: did you mean \"commit\"?\n");
  EXPECT_EQ(Error({"log", "chartre"}),
            "error: there is no document \"chartre\"\n"
            "hint: did you mean \"charter\"?\n");
  EXPECT_THAT(Error({"log", "charter", "--grpah"}),
              HasSubstr("did you mean \"--graph\"?"));
}

TEST_F(TerminalTest, BashCompletesCommandsOptionsAndDocuments) {
  Ok({"commit", "-", "--doc", "my notes"});
  EXPECT_EQ(Shell(R"sh(eval "$(stemma completion bash)"; set +e
try() { COMP_WORDS=(stemma "$@"); COMP_CWORD=$#; _stemma; echo "${COMPREPLY[@]}"; }
try bla; try log --gr; try log my)sh"),
            "blame\n--graph\nmy notes\n");
  EXPECT_EQ(Error({"completion", "csh"}),
            "error: \"csh\" is not bash, zsh or fish\n");
}

TEST_F(TerminalTest, ZshAndFishCompleteThemToo) {
  Ok({"commit", "-", "--doc", "my notes"});
  // Only a line editor can call the real `compadd`.
  folder_.Write("try.zsh", R"sh(eval "$(stemma completion zsh)"
compadd() { shift; print -l -- ${(M)@:#$PREFIX*} }
_files() { }
try() { words=(stemma $@) CURRENT=$(($# + 1)) PREFIX=$@[-1]; $_comps[stemma] }
try bla; try log --gr; try log my)sh");
  EXPECT_EQ(Shell("ZDOTDIR=$PWD zsh -f try.zsh"), "blame\n--graph\nmy notes\n");
  folder_.Write("try.fish", R"sh(stemma completion fish | source
for line in bla 'log --gr' 'log my'; complete -C "stemma $line" | cut -f1; end)sh");
  EXPECT_EQ(Shell("HOME=$PWD fish --no-config try.fish"),
            "blame\n--graph\nmy notes\n");
}

TEST_F(TerminalTest, ATerminalGetsWordsColourAndAPager) {
  folder_.Write("a", "one two \x1b[2J\n");
  folder_.Write("b", "one three \x1b[2J\n");
  EXPECT_THAT(OnTerminal("stemma diff a b"),
              HasSubstr("one \x1b[31mtwo\x1b[m\x1b[32mthree\x1b[m \\x1b[2J"));
  for (const char* format : {"word", "unified", "html", "edits"}) {
    EXPECT_THAT(OnTerminal("NO_COLOR=1 stemma diff a b --format " +
                           std::string(format)),
                Not(HasSubstr("\x1b")));
  }
  EXPECT_EQ(OnTerminal("STEMMA_PAGER='wc -l' stemma diff a b"), "4\n");
  EXPECT_THAT(OnTerminal("STEMMA_PAGER='wc -l' stemma diff a b --no-pager"),
              HasSubstr("three"));
  EXPECT_THAT(OnTerminal("STEMMA_PAGER=no-such-pager stemma diff a b"),
              HasSubstr("three"));
}

TEST_F(TerminalTest, AClosedPipeEndsACommandQuietly) {
  Commit("a", "line\n");
  Ok({"edit", "a", "--copy", ":", "--at", "0", "--length", "1000000000000"});
  EXPECT_EQ(Shell("trap '' PIPE; (stemma cat a | head -1) 2>&1"), "line\n");
}

}  // namespace
}  // namespace stemma
