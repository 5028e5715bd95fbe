#include "cli/git_habits.h"

#include <string>

#include "absl/strings/ascii.h"

namespace stemma {
namespace {

struct GitHabit {
  std::string_view words;  // With spaces between them.
  std::string_view hint;
};

// NOLINTBEGIN(modernize-avoid-c-arrays): their lengths are of no interest.
constexpr GitHabit kGitCommands[] = {
    {"init", "the first `stemma commit` makes the store"},
    {"add stage", "nothing is staged: `stemma commit` takes new files too"},
    {"checkout switch",
     "`stemma restore DOC@VERSION` writes a version or a branch to the file, "
     "and `stemma commit --branch NAME` continues a branch"},
    {"reset revert",
     "`stemma restore DOC@VERSION`, then `stemma commit`, brings a text back"},
    {"stash",
     "`stemma commit DOC --branch NAME` puts changes aside, and `stemma merge "
     "DOC@NAME` brings them back"},
    {"rebase", "versions are not rewritten: `stemma merge` joins two lines"},
    {"cherry-pick",
     "`stemma diff DOC@A DOC@B | stemma edit DOC -` repeats a change"},
    {"apply am", "`stemma edit DOC PATCH` applies a patch"},
    {"format-patch", "`stemma diff` and `stemma log -p` print patches"},
    {"grep", "`stemma search PATTERN .` looks in every document"},
    {"annotate", "`stemma blame` says who wrote what"},
    {"bisect", "`stemma search --history` says which versions have a passage"},
    {"reflog shortlog whatchanged rev-list", "`stemma log` lists the history"},
    {"rev-parse describe", "`stemma show` describes a version"},
    {"ls-files ls-tree", "`stemma ls` lists the documents"},
    {"show-branch show-ref for-each-ref",
     "`stemma branch` lists the branches, and with --tags the tags"},
    {"cat-file", "`stemma cat` prints a version"},
    {"difftool", "`stemma diff --format html` sets two texts side by side"},
    {"mergetool merge-base",
     "`stemma merge` finds the base, and marks conflicts in the file"},
    {"gitk instaweb", "`stemma report` draws a history"},
    {"clone",
     "`stemma import git REPO` reads a repository, and `stemma backup` copies "
     "a store"},
    {"fetch pull fast-import",
     "`stemma import git REPO` adds what is new in a repository"},
    {"push remote fast-export",
     "`stemma export git` gives the history to git, and `stemma backup` copies "
     "the store"},
    {"bundle archive", "`stemma backup` copies the store"},
    {"fsck", "`stemma verify` checks the store"},
    {"prune repack maintenance", "`stemma gc` makes the store smaller"},
    {"count-objects", "`stemma stats` gives the store's size"},
    {"filter-branch filter-repo",
     "`stemma redact` takes a passage out of a history, and `stemma drop` a "
     "version or a document"},
    {"clean", "`stemma status` lists the files that are no document"},
    {"worktree", "`stemma restore DOC@VERSION -o FILE` writes a second copy"},
    {"check-ignore", "`stemma status` omits what .stemmaignore lists"},
    {"config",
     "there are no settings: the author is --author, else $STEMMA_AUTHOR"}};

// The first word is the command.
constexpr GitHabit kGitOptions[] = {
    {"commit -a --all", "`stemma commit` alone takes the whole folder"},
    {"commit --amend",
     "commit again; `stemma drop DOC@N` then removes the earlier version"},
    {"log --oneline", "one line for each is the default; --long gives more"},
    {"log --all --follow --decorate", "`stemma log` does that by default"},
    {"log -S -G", "`stemma search TEXT DOC --history` finds those versions"},
    {"log --format --pretty --author --grep", "--json gives every field"},
    {"log -0", "-n COUNT lists that many"},
    {"log --name-only --name-status", "--long lists each snapshot's paths"},
    {"show -p --patch --stat", "`stemma log REV -n 1` takes -p and --stat"},
    {"status -s --short --porcelain",
     "in a pipe, each line is a state, a tab and a name; or use --json"},
    {"blame -w -M -C", "blame always looks past white space, moves and copies"},
    {"restore -s --source", "name the version, as in `stemma restore DOC@3`"},
    {"diff --name-only --name-status --numstat", "--stat lists the files"},
    {"diff --cached --staged",
     "nothing is staged: `stemma diff` compares the files with their heads"},
    {"diff --word-diff --color-words", "--format word does that"},
    {"diff -b --ignore-space-change", "-w ignores all white space"},
    {"branch -a --all -v -l --list", "`stemma branch` alone lists them all"},
    {"tag -l --list", "`stemma branch --tags` lists the tags"},
    {"merge --continue", "`stemma commit` of the mended file ends the merge"},
    {"merge --no-ff", "that is the default; --ff only moves the head"},
    {"merge -X", "--ours and --theirs settle conflicts"}};
// NOLINTEND(modernize-avoid-c-arrays)

bool HasWord(std::string_view words, std::string_view word) {
  return (" " + std::string(words) + " ").find(" " + std::string(word) + " ") !=
         std::string::npos;
}

}  // namespace

std::optional<std::string_view> HintForGitCommand(std::string_view word) {
  for (const auto& [words, hint] : kGitCommands) {
    if (HasWord(words, word)) return hint;
  }
  return std::nullopt;
}

std::optional<std::string_view> HintForGitOption(std::string_view command,
                                                 std::string_view option) {
  option = option.substr(0, option.starts_with("--") ? option.find('=') : 2);
  // Any count is listed as "-0".
  if (option.size() == 2 && option[0] == '-' &&
      absl::ascii_isdigit(option[1])) {
    option = "-0";
  }
  for (const auto& [words, hint] : kGitOptions) {
    if (words.substr(0, words.find(' ')) == command && HasWord(words, option)) {
      return hint;
    }
  }
  return std::nullopt;
}

}  // namespace stemma
