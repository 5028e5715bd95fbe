#include "core/changes/word_diff.h"

#include "absl/strings/str_replace.h"
#include "core/changes/line_diff.h"
#include "tests/support/check.h"
#include "tests/support/drafts.h"
#include "tests/support/memory_symbols.h"

namespace stemma {
namespace {

using TextPairOf = std::array<std::string, 2>;

WordDiff DiffOfWords(const TextPairOf& texts, const WordDiffOptions& options) {
  MemorySymbols store;
  Grammar grammar(&store, 7);
  const Symbol from = grammar.Spell(texts[0]);
  const Symbol to = grammar.Spell(texts[1]);
  const Changes lines =
      Must(DiffLines(grammar, from, to, {}, LineSearch::kFewest)).changes;
  return Must(
      Must(WordDiffer::Make(&grammar, options))->Diff(from, to, lines, {}));
}

// Both sides of `box`, with a sign in place of each change.
TextPairOf Unmarked(const TextPairOf& texts, const Box& box,
                    const Changes& changes) {
  TextPairOf kept;
  Cell done = box.begin;
  const auto keep_until = [&](const Cell& end) {
    EXPECT_TRUE(end.from >= done.from && end.to >= done.to);
    kept[0] += texts[0].substr(done.from, end.from - done.from);
    kept[1] += texts[1].substr(done.to, end.to - done.to);
  };
  for (const Box& change : changes) {
    keep_until(change.begin);
    const bool ends_lines =
        texts[0].substr(0, change.end.from).ends_with('\n') &&
        texts[1].substr(0, change.end.to).ends_with('\n');
    for (std::string& side : kept) side += ends_lines ? "█ " : "█";
    done = change.end;
  }
  keep_until(box.end);
  return kept;
}

// A line may break beside a Chinese character where there was no space.
std::string ReadersWords(const std::string& text) {
  return WordsByParagraph(
      absl::StrReplaceAll(text, {{"契", " 契 "}, {"約", " 約 "}}));
}

void CheckNothingIsHidden(const TextPairOf& texts, const Box& box,
                          const Changes& changes, bool show_space) {
  const auto [from, to] = Unmarked(texts, box, changes);
  if (show_space) {
    EXPECT_EQ(from, to);
  } else {
    EXPECT_EQ(ReadersWords(from), ReadersWords(to));
  }
}

bool AddedByAChange(const WordDiff& diff, const Box& box) {
  return std::ranges::any_of(diff.changes, [&](const Box& change) {
    return change.begin.to <= box.begin.to && box.end.to <= change.end.to;
  });
}

TEST(WordDiffTest, NoChangedWordIsHidden) {
  int64_t moves = 0;
  int64_t respaced = 0;
  for (int seed = 0; seed < Seeds(1500) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Draft draft = RandomDraft(random, random.Skewed(300));
    Draft turned = draft;
    std::rotate(turned.begin(),
                turned.begin() + random.Skewed(std::ssize(draft)),
                turned.end());
    const TextPairOf texts = {
        DraftText(draft),
        DraftText(Revised(random, random.OneIn(2) ? turned : draft))};
    const WordDiffOptions options{
        .show_space = random.OneIn(3),
        .most_worded_bytes = random.Pick({8, 200, 1 << 20, 1 << 20})};
    const WordDiff diff = DiffOfWords(texts, options);
    const Box all{{}, {std::ssize(texts[0]), std::ssize(texts[1])}};
    CheckNothingIsHidden(texts, all, diff.changes, options.show_space);
    for (const Transfer& transfer : diff.transfers) {
      CheckNothingIsHidden(texts, transfer.box, transfer.edits,
                           options.show_space);
      EXPECT_TRUE(AddedByAChange(diff, transfer.box));
      moves += transfer.moved ? 1 : 0;
    }
    const auto [from, to] = Unmarked(texts, all, diff.changes);
    EXPECT_TRUE(from == to || diff.hides_space);
    respaced += std::ssize(diff.respaced);
  }
  EXPECT_GT(moves, 20);
  EXPECT_GT(respaced, 50);
}

// As `fold -s` would, with an indent.
std::string WrappedAt(const std::vector<std::string>& words, size_t width,
                      const std::string& indent) {
  std::string text = indent;
  size_t line = 0;
  for (const std::string& word : words) {
    if (word.empty() || text.size() + word.size() > line + width) {
      text += word.empty() ? "\n\n" : "\n";
      line = text.size();
      text += indent;
    } else if (text.size() > line + indent.size()) {
      text += ' ';
    }
    text += word;
  }
  return text + "\n";
}

TEST(WordDiffTest, RewrappingAndIndentingMarkNothing) {
  for (int seed = 0; seed < Seeds(200); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    std::vector<std::string> words;  // An empty one parts two paragraphs.
    for (int64_t count = random.Between(1, 200); count > 0; --count) {
      words.push_back(Utf8(random.Text(U"abcDé", random.Between(1, 9))) +
                      random.Pick({"", "", "", ",", "."}));
      if (random.OneIn(40)) words.emplace_back();
    }
    const WordDiff diff = DiffOfWords(
        {WrappedAt(words, random.Between(30, 100), ""),
         WrappedAt(words, random.Between(30, 100), random.Pick({"  ", "\t"}))},
        {});
    ASSERT_THAT(diff.changes, testing::IsEmpty());
    ASSERT_TRUE(diff.hides_space);
  }
}

}  // namespace
}  // namespace stemma
