// `import git` against `git log --follow --first-parent`, on random histories.
#include <map>

#include "absl/strings/str_format.h"
#include "tests/support/git.h"
#include "tests/support/texts.h"

namespace stemma {
namespace {

const Words kFollowedPaths = {"a", "b", "d/a", "d/ü x"};

// Writes a history for `git fast-import`. Each message is a unique number.
class RandomGitHistory {
 public:
  explicit RandomGitHistory(int seed) : random_(seed) {
    Tree tree;
    for (const std::string& path : kFollowedPaths) tree[path] = NewText();
    int tip = Write(tree, "");
    for (int step = 0; step < 30; ++step) {
      std::string parents = absl::StrFormat("from :%d\n", tip);
      Change(tree);
      if (random_.OneIn(5)) {
        parents += absl::StrFormat("merge :%d\n", Write(tree, parents));
      }
      if (random_.OneIn(2)) Change(tree);
      tip = Write(tree, parents);
    }
  }

  const std::string& stream() const { return stream_; }

 private:
  using Tree = std::map<std::string, std::string>;

  std::string NewText() {
    std::string text;
    for (int64_t lines = random_.Between(0, 12); lines > 0; --lines) {
      text += Utf8(random_.Text(U"abcdé", random_.Between(1, 30))) + "\n";
    }
    return text;
  }

  // Keeps from half to all of it, so that some renames are too unlike for git.
  std::string Edited(std::string text) {
    const int64_t kept =
        random_.Between(std::ssize(text) / 2, std::ssize(text));
    text.erase(text.rfind('\n', kept) + 1);
    return text + Utf8(random_.Text(U"xyz", 8)) + "\n";
  }

  void Change(Tree& tree) {
    const std::string& from = kFollowedPaths[random_.Between(0, 3)];
    const std::string& to = kFollowedPaths[random_.Between(0, 3)];
    if (!tree.contains(from)) {
      tree[from] = random_.OneIn(2) ? NewText() : deleted_[from];
    } else if (!tree.contains(to)) {
      tree[to] = random_.OneIn(2) ? Edited(tree[from]) : tree[from];
      if (!random_.OneIn(3)) tree.erase(from);
    } else if (random_.OneIn(3)) {
      deleted_[from] = tree.extract(from).mapped();
    } else {
      tree[from] = Edited(tree[from]) + NewText();
    }
  }

  // Times are out of order, as clocks can be.
  int Write(const Tree& tree, const std::string& parents) {
    ++commits_;
    stream_ += absl::StrFormat(
        "commit refs/heads/main\nmark :%d\ncommitter T <t@example.com> %d "
        "+0000\n"
        "data 3\n%03d\n%sdeleteall\n",
        commits_, random_.Between(1, 1000), commits_, parents);
    for (const auto& [path, text] : tree) {
      stream_ += absl::StrFormat("M 100644 inline %s\ndata %d\n%s\n", path,
                                 text.size(), text);
    }
    return commits_;
  }

  Random random_;
  Tree deleted_;
  int commits_ = 0;
  std::string stream_;
};

using GitFollowTest = GitTest;

// For each path, git's versions are compared with those of one import, and of
// two imports of which the first is made half way through the history.
TEST_F(GitFollowTest, RandomHistoriesGiveTheVersionsThatGitLogShows) {
  folder_.Write("compare.bash", R"script(
path=$1; git() { command git -C repo -c core.quotePath=false "$@"; }
git log --follow --first-parent --raw --no-abbrev --format='%H %s' -- "$path" |
  awk -F'\t' '/^[0-9a-f]/ { commit = $0 }
    /^:/ { split($1, f, " "); if (f[5] != "D") print commit, f[4], $NF }' |
  tac | awk '$3 != last { print; last = $3 }' > versions
cut -d' ' -f2,3 versions > expected
read -r commit _ _ name < <(sed -n "$(( ($(wc -l < versions) + 1) / 2 ))p" versions)
git update-ref --no-deref HEAD "$commit"; stemma import git repo "$name" --doc twice
git symbolic-ref HEAD refs/heads/main
for doc in once twice; do
  stemma import git repo "$path" --doc $doc
  stemma export git $doc | sed "s|refs/heads/main|refs/heads/$doc|" | git fast-import --quiet --force
  git log --reverse --raw --no-abbrev --format=%s $doc -- |
    awk '/^[0-9]/ { message = $0 } /^:/ { print message, $4 }' | diff expected - >&2
done
rm -r .stemma; wc -l < expected >> counts
)script");
  const int seeds = Seeds(2);
  for (int seed = 0; seed < seeds; ++seed) {
    SCOPED_TRACE(seed);
    folder_.Write("stream", RandomGitHistory(seed).stream());
    Shell(
        "rm -rf repo; git init -q --bare -b main repo; git -C repo fast-import "
        "--quiet < stream");
    for (const std::string& path : kFollowedPaths) {
      Shell("bash -euo pipefail compare.bash '" + path + "'");
    }
  }
  // The histories are not trivial.
  EXPECT_GT(std::stoi(Shell("awk '{ sum += $1 } END { print sum }' counts")),
            16 * seeds);
}

}  // namespace
}  // namespace stemma
