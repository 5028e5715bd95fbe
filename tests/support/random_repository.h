#pragma once

#include <map>
#include <string>
#include <vector>

#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "tests/support/texts.h"

namespace stemma {

// A random git history, as a stream for `git fast-import`. It has forks,
// merges of up to four parents, several roots, empty commits, renames, pasted
// lines, odd names, links, submodules and files that become folders.
//
// Commit N has the author "N <N@example.org>", and each word that it writes
// starts with "wNx". So every text says who wrote it.
class RandomRepository {
 public:
  // With `plain`, all files are ordinary and have ordinary names.
  RandomRepository(int seed, bool plain) : random_(seed), plain_(plain) {}

  // The stream for some more commits. Those of earlier calls must be known by
  // their marks. "main" is the last; others get branches and tags.
  std::string Grow(int count) {
    std::string stream;
    for (int i = 0; i < count; ++i) stream += NextCommit();
    return stream + absl::StrFormat("reset refs/heads/main\nfrom :%d\n",
                                    trees_.size() - 1);
  }

 private:
  struct File {
    std::string mode = "100644";
    std::vector<std::string> lines;
  };
  using Tree = std::map<std::string, File>;

  template <typename Items>
  auto Any(Items& items) {
    return std::next(items.begin(), random_.Between(0, std::ssize(items) - 1));
  }

  std::string Word() {
    return absl::StrFormat("w%dx%08x", trees_.size(),
                           random_.Between(0, INT32_MAX));
  }

  std::string Line() {
    std::string line = Word();
    for (int i = 0; i < 9; ++i) line.append(" ").append(Word());
    return line + "\n";
  }

  std::string AnyPath() {
    if (plain_ || random_.OneIn(2)) {
      return random_.Pick({"a", "b", "c", "d/e", "d/f", "g"});
    }
    return random_.Pick({"d", "a/b", "a/b/c", "-", "x[1:2]", "é \"q\"\\",
                         "new\nline", "caf\xE9", "a@1", "*", "a~removed"});
  }

  static void Put(const std::string& path, File file, Tree& tree) {
    std::erase_if(tree, [&](const auto& entry) {
      return entry.first.starts_with(path + "/") ||
             path.starts_with(entry.first + "/");
    });
    tree[path] = std::move(file);
  }

  File NewFile() {
    if (plain_ || !random_.OneIn(3)) {
      return {"100644", {Line(), Line(), Line(), Line()}};
    }
    return random_.Pick<File>(
        {{"120000", {Word()}},
         {"160000", {absl::StrFormat("%040d", trees_.size())}},
         {"100644", {}},
         {"100755", {std::string("\0\xFF", 2), Line()}},
         {"100644", {"\xEF\xBB\xBF", Line()}}});
  }

  static bool HasLines(const File& file) {
    return file.mode.starts_with("100") && file.lines.size() > 2;
  }

  void Change(Tree& tree, const Tree& parent) {
    if (tree.empty() || random_.OneIn(6)) {
      return Put(AnyPath(), NewFile(), tree);
    }
    const auto chosen = Any(tree);
    File& file = chosen->second;
    if (random_.OneIn(10)) {
      tree.erase(chosen);
    } else if (random_.OneIn(7)) {
      File moved = std::move(tree.extract(chosen).mapped());
      Put(AnyPath(), std::move(moved), tree);
    } else if (!HasLines(file)) {
      return;
    } else if (!plain_ && random_.OneIn(8)) {
      file.mode = file.mode == "100644" ? "100755" : "100644";
    } else if (random_.OneIn(4) && !parent.empty()) {
      const File& source = Any(parent)->second;
      if (HasLines(source)) AddLine(*Any(source.lines), file);
    } else if (random_.OneIn(2)) {
      AddLine(Line(), file);
    } else {
      std::string& line = *Any(file.lines);
      line.replace(0, line.find(' '), Word());
    }
  }

  void AddLine(const std::string& line, File& file) {
    const auto same_end = [&](const std::string& other) {
      return other.ends_with(line.substr(line.rfind(' ') + 1));
    };
    if (std::ranges::none_of(file.lines, same_end)) {
      file.lines.insert(Any(file.lines), line);
    }
  }

  void MergeInto(const Tree& theirs, Tree& tree) {
    for (const auto& [path, file] : theirs) {
      const auto ours = tree.find(path);
      if (ours == tree.end() || random_.OneIn(3)) {
        if (!random_.OneIn(4)) Put(path, file, tree);
      } else if (HasLines(file) && HasLines(ours->second)) {
        AddLine(*Any(file.lines), ours->second);
      }
    }
  }

  std::vector<int64_t> ChooseParents() {
    const int64_t last = std::ssize(trees_) - 1;
    if (last == 0 || random_.OneIn(15)) return {};
    std::vector<int64_t> parents = {random_.OneIn(3) ? random_.Between(1, last)
                                                     : last};
    while (parents.size() < 4 && random_.OneIn(3)) {
      const int64_t other =
          random_.Between(std::max<int64_t>(1, last - 6), last);
      if (std::ranges::count(parents, other) == 0) parents.push_back(other);
    }
    return parents;
  }

  std::string Identity(int64_t person) {
    return absl::StrFormat("%d <%d@example.org> %d %s", person, person,
                           1'700'000'000 + random_.Between(0, 1'000'000),
                           random_.Pick({"+0000", "+0530", "-0800", "-0030"}));
  }

  std::string NextCommit() {
    const int64_t number = std::ssize(trees_);
    const std::vector<int64_t> parents = ChooseParents();
    const Tree first = trees_[parents.empty() ? 0 : parents[0]];
    Tree tree = first;
    for (size_t i = 1; i < parents.size(); ++i) {
      MergeInto(trees_[parents[i]], tree);
    }
    for (int64_t left = random_.Between(0, parents.size() > 1 ? 1 : 3);
         left > 0; --left) {
      Change(tree, first);
    }
    const std::string author = Identity(number);
    const std::string message = absl::StrFormat("Change %d\n\nWhy.\n", number);
    std::string text = absl::StrFormat(
        "commit refs/%s%d\nmark :%d\nauthor %s\ncommitter %s\ndata %d\n%s",
        random_.Pick({"heads/b", "heads/topic/b", "tags/v"}), number, number,
        author, random_.OneIn(2) ? author : Identity(0), message.size(),
        message);
    for (size_t i = 0; i < parents.size(); ++i) {
      absl::StrAppendFormat(&text, "%s :%d\n", i == 0 ? "from" : "merge",
                            parents[i]);
    }
    text += "deleteall\n";
    for (const auto& [path, file] : tree) text += FileCommand(path, file);
    trees_.push_back(std::move(tree));
    return text;
  }

  static std::string FileCommand(const std::string& path, const File& file) {
    const std::string quoted = absl::StrReplaceAll(
        path, {{"\\", "\\\\"}, {"\"", "\\\""}, {"\n", "\\n"}});
    std::string bytes;
    for (const std::string& line : file.lines) bytes += line;
    return file.mode == "160000"
               ? absl::StrFormat("M 160000 %s \"%s\"\n", bytes, quoted)
               : absl::StrFormat("M %s inline \"%s\"\ndata %d\n%s\n", file.mode,
                                 quoted, bytes.size(), bytes);
  }

  Random random_;
  bool plain_;
  std::vector<Tree> trees_{1};  // By commit, after the empty tree.
};

}  // namespace stemma
