#pragma once

#include <string>

#include "tests/support/cli.h"

namespace stemma {

// For tests that move histories into and out of a store.
class GitTest : public CliTest {
 protected:
  // Runs a script in the repository "repo", which it makes if need be.
  // `save MESSAGE` commits everything. `forge HEADER...` does the same with
  // those lines in place of the author and the committer.
  std::string Git(const std::string& script) const {
    return Shell(R"sh([ -d repo ] || git init -q -b main repo; cd repo
save() { git add -A; git commit -q -m "$1"; }
forge() {
  git add -A
  git update-ref HEAD $({
    echo tree $(git write-tree); git rev-parse -q --verify HEAD | sed 's/^/parent /'
    printf '%b\n' "$@" '' Forged
  } | git hash-object -t commit -w --literally --stdin)
}
)sh" + script);
  }

  // The text of every version, oldest first.
  std::string Texts(const std::string& document) const {
    return Shell(
        "stemma log '" + document +
        "' | cut -f1 | tac | while read -r v; do stemma cat \"$v\"; done");
  }

  // The notes of a command that must succeed.
  std::string Notes(const Words& words) const {
    const Outcome outcome = Stemma(words);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    return outcome.err;
  }
};

}  // namespace stemma
