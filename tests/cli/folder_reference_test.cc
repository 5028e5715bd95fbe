// Patches and ignore files of random folders, against git.
#include <filesystem>
#include <random>

#include "absl/strings/str_format.h"
#include "tests/support/cli.h"

namespace stemma {
namespace {

class FolderReferenceTest : public CliTest {
 protected:
  size_t Below(size_t count) { return random_() % count; }
  std::string AnyOf(const Words& words) { return words[Below(words.size())]; }

  std::string AnyLines() {
    std::string text;
    for (size_t lines = Below(4) == 0 ? Below(2) : 12; lines > 0; --lines) {
      text +=
          "line " + std::to_string(Below(1000)) + AnyOf({"\n", "\n", "\r\n"});
    }
    return text;
  }

  std::string AnyBytes() {
    using namespace std::string_literals;
    if (Below(8) == 0) return "\xFF\xFEh\0i\0\n\0"s;
    return AnyOf({"", "", "", "\xEF\xBB\xBF", "caf\xE9\n", "\0\1"s, "é\n"}) +
           AnyLines() + AnyOf({"", "", "end"});
  }

  // Writes, edits, moves, removes or changes the mode of a file under "w".
  void ChangeAnyFile() {
    namespace fs = std::filesystem;
    const Words names = {"a", "b c", "é",       "q\"\\",
                         "d", "d/e", "d/f g/h", "i/j"};
    const std::string name = "w/" + AnyOf(names);
    const fs::path path = folder_.path() / name;
    std::error_code error;
    if (!fs::is_regular_file(path)) {
      fs::remove_all(path, error);
      if (name.starts_with("w/d/")) fs::remove(folder_.path() / "w/d", error);
      return folder_.Write(name, AnyBytes());
    }
    const std::string bytes = folder_.Read(name);
    const size_t kind = Below(6);
    if (kind == 0) fs::remove(path);
    if (kind == 1) {
      fs::permissions(path, Below(2) == 1 ? fs::perms(0755) : fs::perms(0644));
    }
    if (kind == 2) folder_.Write(name, AnyBytes());
    if (kind >= 3) folder_.Write(name, bytes + AnyOf({"", "more\n"}));
    if (kind >= 4) fs::rename(path, folder_.path() / "w" / AnyOf(names), error);
  }

  std::string AnyPattern() {
    std::string pattern =
        AnyOf({"", "", "", "!", "/", "**/", "!/", "#", "\\!"});
    for (size_t parts = 1 + Below(3) / 2 + Below(6) / 5; parts > 0; --parts) {
      const std::string piece = AnyOf(
          {"a", "b", "ab", "*", "?", "[ab]", "[!a]", "[a-c]", "[]a]", "[b",
           "[[:alpha:]]", "[[:x:]]", "[a-]", "\\*", "é", "c\\ ", "a/b"});
      pattern +=
          Below(8) == 0 ? "**" : piece + AnyOf({"", "", "b", "*b", ".x", "?"});
      if (parts > 1) pattern += '/';
    }
    return pattern + AnyOf({"", "", "", "/", "/**", "/*", "  ", "\\"}) +
           AnyOf({"\n", "\n", "\r\n"});
  }

  std::mt19937 random_{16};
};

constexpr const char* kFolderScripts = R"(
list() { (cd "$1"; find . -name .stemma -prune -o -type f -printf '%p %m ' \
  -exec cksum {} \; | sort); }
same() { diff <(list $1) <(list $2); }
apply() { (cd copy; git apply --allow-empty --whitespace=nowarn "$@" < ../patch); }
keep() { mkdir $1; cp -a w/* $1 2> /dev/null || true; }
)";

TEST_F(FolderReferenceTest, GitAppliesThePatchBetweenAnyTwoStates) {
  constexpr int kRounds = 8;
  const std::string start = kFolderScripts + std::string("umask 22\n");
  // One document is stored as text in a legacy encoding.
  Shell(start + R"(mkdir w; printf 'na\xefve\nsame\n' > w/latin
(cd w; stemma commit . --encoding windows-1252); keep 1)");
  for (int round = 2; round <= kRounds; ++round) {
    SCOPED_TRACE(round);
    for (int i = 0; i < 9; ++i) ChangeAnyFile();
    Shell(absl::StrFormat(R"(%s now=%d; any=%d; printf 'd\xe9j\xe0\n' >> w/latin
keep $now; rm -rf copy; cp -a $((now - 1)) copy
(cd w; stemma diff) > patch; apply; same copy $now
(cd w; stemma commit; stemma diff --exit-code; stemma diff .@$now .@$any) > out
sed -n '/^diff/,$p' out > patch; apply; same copy $any
(cd w; stemma restore .@$any); same w $any; (cd w; stemma restore .); same w $now)",
                          start, round, 1 + Below(round - 1)));
  }
  EXPECT_EQ(Shell(start + R"(rm -r copy; cp -a 1 copy
(cd w; stemma diff .@1 --json) | python3 -c 'import json, sys
sys.stdout.buffer.write(json.load(sys.stdin)["diff"].encode())' > patch
apply; same copy w; cd w; stemma cat latin@1 | wc -c)"),
            "11\n");
}

TEST_F(FolderReferenceTest, IgnoreFilesLeaveOutWhatGitDoes) {
  constexpr int kFolders = 60;
  const Words parts = {"a",  "b", "ab", "bb", "a.x", "é",
                       "c ", "*", "]",  "!a", "-"};
  for (int i = 0; i < kFolders; ++i) {
    const std::string top = "w/" + std::to_string(i) + "/";
    for (int file = 0; file < 25; ++file) {
      std::string path = top;
      for (size_t depth = Below(4); depth > 0; --depth) {
        path += AnyOf({"a/", "b/", "ab/"});
      }
      path += AnyOf(parts);
      std::error_code error;
      std::filesystem::create_directories((folder_.path() / path).parent_path(),
                                          error);
      if (!error && !exists(folder_.path() / path)) folder_.Write(path, "");
    }
    for (const std::string& place : {top, top + "a/"}) {
      if (!is_directory(folder_.path() / place)) continue;
      std::string rules = AnyOf({"", "", "\xEF\xBB\xBF"});
      for (size_t lines = 1 + Below(5); lines > 0; --lines) {
        rules += AnyPattern();
      }
      folder_.Write(place + ".gitignore", rules);
      folder_.Write(place + ".stemmaignore", rules);
    }
  }
  EXPECT_EQ(
      Shell(R"(cd w; git init -q; echo | stemma commit - --doc .none > /dev/null
export LC_ALL=C; find * -type f ! -name '.*' -printf './%p\0' | sort -z > ../all
git check-ignore -z --stdin < ../all | sort -z > ../ignored
comm -z -23 ../all ../ignored | tr '\0' '\n' | cut -c3- > ../kept
stemma status | sed -n 's/^new\t//p' | grep -v '/\.' | diff - ../kept || true
test $(wc -l < ../kept) -gt 100; test $(wc -c < ../ignored) -gt 1000)"),
      "");
}

}  // namespace
}  // namespace stemma
