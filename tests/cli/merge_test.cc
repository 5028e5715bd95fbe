#include "tests/support/git.h"
#include "tests/support/texts.h"

namespace stemma {
namespace {

using testing::HasSubstr;

class MergingTest : public GitTest {
 protected:
  // f@1 is the base, f@2 is on the branch "b", and f@3 is the head.
  void Fork(std::string_view base, std::string_view ours,
            std::string_view theirs, const Words& more = {}) const {
    const auto commit = [&](std::string_view text, Words words) {
      words.insert(words.end(), more.begin(), more.end());
      Commit("f", text, words);
    };
    commit(base, {"--author", "Ann"});
    commit(theirs, {"--author", "Bob", "--branch", "b"});
    commit(ours, {"--author", "Cy"});
  }

  Outcome MergeFiles(std::string_view base, std::string_view ours,
                     std::string_view theirs, Words words = {"-p"}) const {
    folder_.Write("base", base);
    folder_.Write("ours", ours);
    folder_.Write("theirs", theirs);
    words.insert(words.begin(), {"merge-file", "ours", "base", "theirs"});
    return Stemma(words);
  }

  // Each span's start and version.
  std::string Writers(const std::string& revision) const {
    return Shell(
        "stemma blame --json " + revision +
        " | grep -oE '\"(start|version)\":[0-9]*' | cut -d: -f2 | xargs");
  }
};

TEST_F(MergingTest, MakesAVersionWithTwoParentsAndKeepsBlame) {
  Fork("the red fox\n", "a red fox\n", "the red hen\n");
  const Outcome merged = Stemma({"merge", "f@b"});
  EXPECT_EQ(merged.status, 0);
  EXPECT_EQ(merged.out, "f@4\n");
  EXPECT_THAT(merged.err, HasSubstr("both sides changed line 1 of f\n"));
  EXPECT_EQ(Ok({"cat", "f"}), "a red hen\n");
  EXPECT_EQ(folder_.Read("f"), "a red hen\n");
  EXPECT_THAT(Ok({"show", "f", "--json"}),
              HasSubstr(R"("parent":3,"parents":[3,2])"));
  EXPECT_EQ(Writers("f"), "0 3 1 1 6 2 9 1\n");
  EXPECT_THAT(Ok({"merge", "f@b", "--json"}),
              HasSubstr(R"("version":4,"outcome":"up-to-date")"));
  Ok({"gc"});
  EXPECT_THAT(Ok({"show", "f"}), HasSubstr("Merged:   f@2\n"));
  Ok({"verify"});
}

TEST_F(MergingTest, ReadersKnowBothParents) {
  Fork("the red fox\n", "a red fox\n", "the red hen\n");
  Ok({"merge", "f@b"});
  EXPECT_EQ(Shell("stemma log f@4 --graph | cut -f1"),
            "* f@4\n|\\\n* | f@3\n| * f@2\n|/\n* f@1\n");
  EXPECT_THAT(Ok({"search", "the red hen", "f@4", "--history"}),
              testing::StartsWith("f@2:"));
  Ok({"report", "f", "-o", "page.html"});
  EXPECT_THAT(folder_.Read("page.html"),
              HasSubstr(R"("links":[[4,2,1],[3,1,0]])"));
}

TEST_F(MergingTest, AConflictWaitsForTheMendedFile) {
  const std::string added = "A sentence that only the branch has added.\n";
  Fork("one fox\nend\n", "one cat\nend\n", "one hen\nend\n" + added);
  const Outcome conflict = Stemma({"merge", "f@b"});
  EXPECT_EQ(conflict.status, 1);
  EXPECT_EQ(conflict.out, "");
  EXPECT_EQ(
      folder_.Read("f"),
      "<<<<<<< f@3\none cat\n=======\none hen\n>>>>>>> f@2\nend\n" + added);
  EXPECT_THAT(Ok({"show", "f"}), HasSubstr("f@3 (head)"));
  EXPECT_THAT(Stemma({"commit", "."}).err, HasSubstr("line 1 still marks"));
  EXPECT_THAT(Stemma({"merge", "f@1"}).err, HasSubstr("is not finished"));
  Ok({"gc"});
  EXPECT_EQ(Commit("f", "one owl\nend\n" + added), "f@4\n");
  EXPECT_THAT(Ok({"show", "f", "--json"}), HasSubstr(R"("parents":[3,2])"));
  EXPECT_THAT(Writers("f"), testing::EndsWith(" 2\n"));
  Commit("f", "later\n");
  EXPECT_THAT(Ok({"show", "f", "--json"}), HasSubstr(R"("parents":[4])"));
}

TEST_F(MergingTest, KeepingOurTextStillEndsTheMerge) {
  Fork("fox\n", "cat\n", "hen\n");
  EXPECT_EQ(Stemma({"merge", "f@b"}).status, 1);
  folder_.Write("f", "cat\n");
  Ok({"commit", "."});
  EXPECT_THAT(Ok({"show", "f", "--json"}), HasSubstr(R"("parents":[3,2])"));
}

TEST_F(MergingTest, AConflictCanBeGivenUpOrSettled) {
  Fork("fox\n", "cat\n", "hen\n");
  EXPECT_EQ(Stemma({"merge", "f@b"}).status, 1);
  EXPECT_EQ(Ok({"merge", "--abort", "f"}), "f@3\n");
  EXPECT_EQ(folder_.Read("f"), "cat\n");
  EXPECT_EQ(Ok({"commit", "f"}), "f@3\n");
  EXPECT_THAT(Stemma({"merge", "--abort", "f"}).err, HasSubstr("no merge"));
  EXPECT_EQ(Stemma({"merge", "f@b"}).status, 1);
  EXPECT_EQ(Ok({"merge", "f@b", "--theirs"}), "f@4\n");
  EXPECT_EQ(folder_.Read("f"), "hen\n");
  EXPECT_THAT(Writers("f"), testing::StartsWith("0 2"));
}

TEST_F(MergingTest, UnsavedChangesAreKept) {
  Fork("a b c\n", "A b c\n", "a b C\n");
  folder_.Write("f", "unsaved\n");
  EXPECT_THAT(Stemma({"merge", "f@b"}).err, HasSubstr("no version holds"));
  EXPECT_EQ(folder_.Read("f"), "unsaved\n");
  EXPECT_THAT(Stemma({"merge", "f"}).err, HasSubstr("name the version"));
  EXPECT_THAT(Stemma({"merge", "b"}).err, HasSubstr("DOC@b"));
  EXPECT_THAT(Stemma({"merge", "f@b", "--expect", "1"}).err,
              HasSubstr("has moved"));
  EXPECT_EQ(Ok({"merge", "f@b", "--force"}), "f@4\n");
}

TEST_F(MergingTest, ADescendantIsMergedOrMovedTo) {
  Commit("f", "a\n");
  Commit("f", "b\n", {"--branch", "b"});
  EXPECT_EQ(Ok({"merge", "f@b", "--ff"}), "f@2\n");
  EXPECT_EQ(Ok({"cat", "f"}), "b\n");
  Commit("f", "c\n", {"--branch", "b"});
  EXPECT_THAT(Ok({"merge", "f@b", "--json"}),
              HasSubstr(R"("version":4,"outcome":"merged","parents":[2,3])"));
  EXPECT_EQ(Ok({"cat", "f"}), "c\n");
}

TEST_F(MergingTest, MergesThatCrossedHaveTwoBases) {
  Fork("a b c d\n", "A b c d\n", "a b c D\n");
  EXPECT_EQ(Ok({"merge", "f@3", "--branch", "b"}), "f@4\n");
  EXPECT_EQ(Ok({"merge", "f@2"}), "f@5\n");
  // From either base alone, one of these would look like no change.
  Commit("f", "a b c D\n", {"--branch", "b"});
  Commit("f", "A b c d\n");
  EXPECT_THAT(Ok({"merge", "f@b", "--json"}), HasSubstr(R"("bases":[2,3])"));
  EXPECT_EQ(Ok({"cat", "f"}), "a b c d\n");
}

TEST_F(MergingTest, TheEncodingIsKept) {
  Fork("caf\xE9 au lait\n", "th\xE9 au lait\n", "caf\xE9 au miel\n",
       {"--encoding", "windows-1252"});
  Ok({"merge", "f@b"});
  EXPECT_EQ(Ok({"cat", "f"}), "th\xE9 au miel\n");
  EXPECT_EQ(folder_.Read("f"), "th\xE9 au miel\n");
  EXPECT_THAT(Ok({"show", "f"}), HasSubstr("1252"));
}

TEST_F(MergingTest, BinaryVersionsConflictAsAWhole) {
  using namespace std::string_literals;
  Fork("\0 a b"s, "\0 A b"s, "\0 a B"s);
  // Giving up would replace these bytes.
  folder_.Write("f", "unsaved");
  EXPECT_THAT(Stemma({"merge", "f@b"}).err, HasSubstr("no version holds"));
  folder_.Write("f", "\0 A b"s);
  const Outcome conflict = Stemma({"merge", "f@b"});
  EXPECT_EQ(conflict.status, 1);
  EXPECT_THAT(conflict.err, HasSubstr("not text"));
  EXPECT_EQ(folder_.Read("f"), "\0 A b"s);
  Ok({"restore", "f@b"});
  Ok({"commit", "f"});
  EXPECT_THAT(Ok({"show", "f", "--json"}), HasSubstr(R"("parents":[3,2])"));
  EXPECT_EQ(Ok({"cat", "f"}), "\0 a B"s);
}

TEST_F(MergingTest, AFoldersBranchComesBack) {
  Shell(R"(for f in both theirs gone kept back; do echo "$f: a b c" > $f; done
stemma commit
sed -i s/c$/C/ both theirs back; chmod +x theirs; rm gone kept; echo n > new
stemma commit --branch draft; stemma restore .
sed -i 's/ a/ A/' both kept; rm back; stemma commit; stemma mv both moved)");
  folder_.Write("theirs", "unsaved\n");
  EXPECT_THAT(Stemma({"merge", ".@draft"}).err, HasSubstr("no version holds"));
  Ok({"restore", "--force", "theirs"});
  const Outcome merged = Stemma({"merge", ".@draft"});
  EXPECT_EQ(merged.out, ".@4\n");
  EXPECT_THAT(merged.err, HasSubstr("both sides changed line 1 of moved"));
  EXPECT_THAT(merged.err, HasSubstr("kept stays"));
  EXPECT_THAT(merged.err, HasSubstr("back is back"));
  EXPECT_EQ(Shell("test -x theirs && grep . back kept moved new theirs"),
            "back:back: a b C\nkept:kept: A b c\nmoved:both: A b C\nnew:n\n"
            "theirs:theirs: a b C\n");
  EXPECT_EQ(Shell("ls | xargs"), "back kept moved new theirs\n");
  EXPECT_THAT(Ok({"show", ".", "--json"}), HasSubstr(R"("parents":[3,2])"));
  EXPECT_THAT(Ok({"show", "theirs"}), HasSubstr("theirs@2"));
  EXPECT_THAT(Stemma({"commit"}).err, HasSubstr("nothing has changed"));
  EXPECT_THAT(Ok({"merge", ".@draft", "--json"}), HasSubstr("up-to-date"));
  Ok({"verify"});
}

TEST_F(MergingTest, AFoldersConflictsAreMendedBeforeTheRestIsMerged) {
  Shell(R"(echo fox > f; echo 1 > g; stemma commit
echo hen > f; echo 2 > g; stemma commit --branch b; stemma restore .
echo cat > f; stemma commit)");
  EXPECT_EQ(Stemma({"merge", ".@b"}).status, 1);
  EXPECT_EQ(Ok({"merge", "--abort"}), "f@3\n");
  EXPECT_EQ(Shell("cat f g"), "cat\n1\n");
  EXPECT_EQ(Stemma({"merge", ".@b"}).status, 1);
  EXPECT_EQ(Shell("cat f g"),
            "<<<<<<< f@3\ncat\n=======\nhen\n>>>>>>> f@2\n1\n");
  Commit("f", "owl\n");
  EXPECT_EQ(Ok({"merge", ".@b"}), ".@4\n");
  EXPECT_EQ(Shell("cat f g"), "owl\n2\n");
  EXPECT_EQ(Ok({"cat", ".@4:f"}), "owl\n");

  Shell("echo bee > f; stemma commit --branch b; stemma restore .");
  EXPECT_EQ(Stemma({"merge", ".@b"}).status, 1);
  EXPECT_EQ(Ok({"merge", ".@b", "--theirs"}), ".@6\n");
  EXPECT_EQ(folder_.Read("f"), "bee\n");
  Shell("echo 3 > g; stemma commit --branch c; stemma restore .");
  EXPECT_EQ(Ok({"merge", ".@c", "--ff"}), ".@7\n");
  EXPECT_EQ(folder_.Read("g"), "3\n");
}

TEST_F(MergingTest, AnImportedBranchIsMergedIntoTheTreeThatGitMakes) {
  Git(R"sh(
seq 100 > a; seq 200 300 > b; seq 400 500 > c; ln -s a link; save base
git checkout -q -b other; mkdir d; git mv a d/a; git rm -q b; ln -sf c link
sed -i s/410/x/ c; chmod +x c; echo n > n; save other
git checkout -q main; sed -i s/50/y/ a; git mv c e; save main
stemma import git .; stemma merge .@other; stemma commit
git add -A . ':!.stemma'; git write-tree > .git/ours
git merge-tree --write-tree main other | cmp - .git/ours)sh");
  EXPECT_THAT(Git("stemma show . --json"), HasSubstr("Merge .@other"));
}

TEST_F(MergingTest, MergeFileReplacesOursAndNeedsNoStore) {
  EXPECT_EQ(MergeFiles("a b c\n", "A b c\n", "a b C\n", {}).status, 0);
  EXPECT_EQ(folder_.Read("ours"), "A b C\n");
  EXPECT_FALSE(std::filesystem::exists(folder_.path() / ".stemma"));
  EXPECT_EQ(MergeFiles("a\n", "b\n", "c\n", {"-p", "--json", "-L", "x"}).out,
            R"({"conflicts":[[1,5]],"both_changed":[],)"
            R"("text":"<<<<<<< x\nb\n=======\nc\n>>>>>>> theirs\n"})"
            "\n");
  EXPECT_THAT(Error({"merge-file", "ours", "base", "none"}), HasSubstr("none"));
  folder_.Write("base", std::string(1, '\0'));
  EXPECT_THAT(Error({"merge-file", "ours", "base", "theirs"}),
              HasSubstr("base is binary"));
}

TEST_F(MergingTest, MergeFileReadsAnyEncoding) {
  EXPECT_EQ(
      Shell(R"sh(for code in UTF-16 UTF-32 UTF-16BE SHIFT_JIS ISO-2022-JP; do
  put() { echo $2 | iconv -f UTF-8 -t $code > $1; }
  put base 今日は晴れです; put ours 明日は晴れです; put theirs 今日は雨です
  case $code in UTF-?? ) named= ;; *) named=--encoding=$code ;; esac
  stemma merge-file -p $named ours base theirs | iconv -f $code -t UTF-8
done | uniq -c | xargs)sh"),
      "5 明日は雨です\n");
}

// One word on each line leaves nothing for words to add.
TEST_F(MergingTest, MergeFilePrintsWhatGitDoes) {
  for (int seed = 0; seed < Seeds(20); ++seed) {
    Random random(seed);
    const std::string end = random.OneIn(3) ? "\r\n" : "\n";
    // Without the base, git joins near conflicts by rules of its own.
    const bool diff3 = random.OneIn(2);
    std::array<std::string, 3> texts;
    for (int line = 0; line < 40; ++line) {
      for (size_t side = 0; side < 3; ++side) {
        const bool changed =
            side > 0 && line % (diff3 ? 2 : 5) == 1 && random.OneIn(3);
        const int64_t copies = changed ? random.Between(0, 2) : 1;
        const std::string word =
            (changed ? std::string(side, 'x') : "w") + std::to_string(line);
        texts[side] += Repeat(word + end, copies);
      }
    }
    Words options = {"-p", "-L", "a", "-L", "b", "-L", "c", "--marker-size=9"};
    if (diff3) options.emplace_back("--diff3");
    const Outcome ours = MergeFiles(texts[0], texts[1], texts[2], options);
    options.insert(options.begin(), {"git", "merge-file"});
    options.insert(options.end(), {"ours", "base", "theirs"});
    const Outcome git = folder_.Run(options);
    ASSERT_EQ(ours.out, git.out) << seed;
    ASSERT_EQ(ours.status, std::min(git.status, 1));
  }
}

TEST_F(MergingTest, ServesAsAGitMergeDriver) {
  EXPECT_EQ(Git(R"sh(
git config merge.stemma.driver 'stemma merge-file %A %O %B --marker-size %L --name %P -L ours -L base -L theirs'
echo '*.md merge=stemma' > .gitattributes
echo 'the red fox' > a.md; save base
git checkout -q -b other; echo 'the red hen' > a.md; save hen
git checkout -q main; echo 'a red fox' > a.md; save a
git merge -q --no-edit other 2>&1 | grep note; cat a.md
git checkout -q other; echo 'the tan hen' > a.md; save tan
git checkout -q main; echo 'a big hen' > a.md; save big
git merge -q other >/dev/null 2>&1 || git status --short; cat a.md)sh"),
            "note: both sides changed line 1 of a.md\na red hen\nUU a.md\n"
            "<<<<<<< ours\na big hen\n=======\na tan hen\n>>>>>>> theirs\n");
}

}  // namespace
}  // namespace stemma
