// Many processes on one store.
#include "tests/support/cli.h"

namespace stemma {
namespace {

using testing::HasSubstr;
using SharingTest = CliTest;

TEST_F(SharingTest, EightWritersAndEightReadersLoseNothing) {
  // Version N has N lines, and the store is repacked and copied meanwhile.
  EXPECT_EQ(Shell(R"(echo start | stemma commit - --doc a > /dev/null; jobs=()
for w in $(seq 8); do
  for i in $(seq 4); do stemma edit a --insert "$w.$i"$'\n' --at 0; done > written$w & jobs+=($!)
  for i in $(seq 4); do
    head=$(stemma log a -n 1 | cut -f1); test $(stemma cat $head | wc -l) = ${head#a@}
  done & jobs+=($!)
done
for i in 1 2 3; do stemma gc; stemma backup copy$i; stemma verify --store copy$i; done > /dev/null
for job in "${jobs[@]}"; do wait $job; done
sort -u written* | wc -l; stemma cat a | sort -u | wc -l; stemma verify)"),
            "32\n33\nok: 1 document, 33 versions\n");
}

TEST_F(SharingTest, ProcessesThatRaceToCreateAStoreLoseNoVersion) {
  EXPECT_EQ(
      Shell(
          R"(for w in $(seq 8); do echo $w | stemma commit - --doc a & done | sort -u | wc -l
for v in $(seq 8); do stemma cat a@$v; done | sort -u | wc -l)"),
      "8\n8\n");
}

TEST_F(SharingTest, AWriterWaitsWithAMessageAndALimitWhileReadersGoOn) {
  Commit("a", "one");
  EXPECT_EQ(Shell(R"(exec 9< .stemma/write.lock; flock 9
stemma cat a; echo; stemma edit a --delete 0:1 --wait 1.1 2>&1 || echo $?
flock -u 9; stemma edit a --delete 0:1 --wait 0)"),
            "one\nnote: waiting for another process to finish with the store\n"
            "error: the store is busy: another process held it for 1.1 s\n"
            "hint: --wait SECONDS allows longer\n2\na@2\n");
  EXPECT_EQ(Error({"ls", "--wait", "soon"}),
            "error: --wait: \"soon\" is not a number of seconds\n");
}

TEST_F(SharingTest, ALongReadBlocksNobodyAndOutlivesItsFiles) {
  Commit("a", "0123456789");
  Ok({"edit", "a", "--copy", ":", "--at", "0", "--length", "2000000"});
  EXPECT_EQ(Shell(R"(stemma cat a | {
  head -c 1 > /dev/null
  (stemma drop a --wait 0; stemma gc --wait 0) > /dev/null
  tail -c 12
})"),
            "890123456789");
}

TEST_F(SharingTest, ExpectRefusesAWriteOnceTheHeadHasMoved) {
  Commit("a", "one", {"--expect", "0"});
  Commit("a", "two", {"--expect", "1"});
  folder_.Write("a", "three");
  for (Words words : {Words{"commit", "a"},
                      {"edit", "a", "--delete", "0:1"},
                      {"tag", "a", "v"},
                      {"drop", "a"}}) {
    words.insert(words.end(), {"--expect", "a@1"});
    EXPECT_EQ(Error(words),
              "error: the head has moved: it is a@2, but a@1 was expected\n"
              "hint: `stemma log a` shows what is new\n");
  }
  EXPECT_THAT(Error({"commit", "a", "--expect", "0"}),
              HasSubstr("no document was expected"));
  EXPECT_EQ(Ok({"commit", "a", "--branch", "b", "--expect", "2"}), "a@3\n");
  EXPECT_THAT(Error({"edit", "a@b", "--delete", "0:1", "--expect", "2"}),
              HasSubstr("the branch has moved: it is a@3"));
  EXPECT_EQ(Shell("for i in $(seq 8); do stemma edit a --delete 0:1 --expect 2 "
                  "& done; wait"),
            "a@4\n");
}

TEST_F(SharingTest, AReadOnlyStoreCanBeRead) {
  Commit("a", "one");
  Commit("a", "once");
  // Permissions do not bind root, until it gives up that right.
  EXPECT_EQ(Shell(R"(chmod -R a-w .stemma; bound=()
((EUID != 0)) || bound=(setpriv --bounding-set=-dac_override)
"${bound[@]}" stemma distance a@1 a@2; "${bound[@]}" stemma backup copy
"${bound[@]}" stemma edit a --delete 0:1 2>&1 | grep -o 'Permission denied'
chmod -R u+w .stemma)"),
            "1\ncopy\nPermission denied\n");
}

TEST_F(SharingTest, ReadersWriteNothing) {
  Commit("a", "one");
  Commit("a", "two");
  const auto before = folder_.Files(".stemma");
  Shell(
      "stemma distance a@1 a@2; stemma log a --distance; stemma blame a; "
      "stemma verify\n"
      "stemma search tw a@2; stemma stats; stemma export git a; stemma backup "
      "copy");
  EXPECT_EQ(folder_.Files(".stemma"), before);
}

}  // namespace
}  // namespace stemma
