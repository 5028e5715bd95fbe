// Blame, against a version number kept for every character.
#include "versioning/history/blame.h"

#include "absl/strings/ascii.h"
#include "core/base/utf8.h"
#include "tests/support/check.h"
#include "tests/support/texts.h"
#include "versioning/history/commit.h"
#include "versioning/history/edit.h"
#include "versioning/history/lender.h"

namespace stemma {
namespace {

// One element for each byte.
std::u32string Blamed(Store& store, const Symbol& root) {
  Blamer blamer(&store);
  std::u32string versions;
  for (const BlameSpan& span : Must(blamer.Blame(root))) {
    versions.append(span.end - span.begin,
                    static_cast<char32_t>(span.origin->version.number));
  }
  return versions;
}

TEST(Blame, EditsKeepOriginsExactly) {
  for (int seed = 0; seed < Seeds(60); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const auto store = Must(Store::Detached());
    Lineage lineage = Must(Lineage::Of(*store, "a"));
    std::u32string plain;
    for (char32_t version = 1; version < 30; ++version) {
      const int64_t begin = random.Between(0, std::ssize(plain));
      const std::u32string taken = plain.substr(begin, random.Skewed(60));
      Operation operation{Operation::Kind::kReplace,
                          {begin, begin + std::ssize(taken)}};
      if (random.OneIn(3)) {
        operation.kind = Operation::Kind::kCopy;
        operation.at = random.Between(0, std::ssize(plain));
        plain.insert(operation.at, taken);
      } else {
        operation.text = Utf8(random.Text(U"ab", random.Skewed(80)));
        plain.replace(begin, taken.size(), operation.text.size(), version);
      }
      Must(Edit(*store, lineage, {operation}, {}, /*each=*/false,
                [] { return absl::OkStatus(); }));
      ASSERT_EQ(Blamed(*store, lineage.tip().version.content.root), plain);
    }
  }
}

TEST(Blame, CommitsKeepTheOriginsOfWordsThatStay) {
  for (int seed = 0; seed < Seeds(30); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const auto store = Must(Store::Detached());
    Lineage lineage = Must(Lineage::Of(*store, "a"));
    Committer committer(store.get(), &lineage);
    // No two versions share a letter, and every word is unique.
    std::vector<std::string> words;
    for (char letter = 'a'; letter < 'm'; ++letter) {
      // Longer runs of new words would absorb an old one between them.
      for (int i = 0; i < 4; ++i) {
        words.insert(words.begin() + random.Between(0, std::ssize(words)),
                     std::string(3 + i, letter));
      }
      words.erase(words.begin() + random.Between(0, std::ssize(words) - 1));
      const auto width = random.Pick<size_t>({5, 5, 5, 7});
      std::string text;
      for (size_t i = 0; i < words.size(); ++i) {
        text += words[i] + (i % width == 0 ? "\n" : " ");
      }
      ASSERT_TRUE(Must(committer.Commit(text, {})));
      const std::u32string blamed =
          Blamed(*store, lineage.tip().version.content.root);
      for (size_t i = 0; i < text.size(); ++i) {
        if (text[i] >= 'a') {
          ASSERT_EQ(blamed[i], text[i] - 'a' + 1) << i << " of " << text;
        }
      }
    }
  }
}

TEST(Blame, WrappingAnywhereAndNewLineEndsClaimNoLetter) {
  for (int seed = 0; seed < Seeds(100); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const auto store = Must(Store::Detached());
    Lineage lineage = Must(Lineage::Of(*store, "a"));
    Committer committer(store.get(), &lineage);
    std::u32string prose;
    for (int64_t count = random.Between(1, 60); count > 0; --count) {
      prose += random.Pick({U"図書館で", U"読む", U"バージョン", U"。", U"我们",
                            U"ภาษาไทย", U"한국어", U"𠮷野家"});
    }
    std::string text;
    for (int version = 1; version <= 3; ++version) {
      const size_t width = random.Between(2, 30);
      const char* end = random.Pick({"\n", "\r\n", "\n  "});
      text.clear();
      for (size_t at = 0; at < prose.size(); at += width) {
        text += Utf8(prose.substr(at, width)) + end;
      }
      Must(committer.Commit(text, {}));
    }
    const std::u32string blamed =
        Blamed(*store, lineage.tip().version.content.root);
    for (size_t i = 0; i < text.size(); ++i) {
      if ((text[i] & 0x80) != 0) {
        ASSERT_EQ(blamed[i], 1) << i << " of " << text;
      }
    }
  }
}

TEST(Blame, BorrowingChangesNoTextAndSplitsNoCharacter) {
  for (int seed = 0; seed < Seeds(100); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const auto store = Must(Store::Detached());
    Grammar& grammar = store->grammar();
    const std::u32string alphabet = random.Alphabet() + U" \n";
    std::u32string all;
    Lender::Sources sources;
    for (int i = 0; i < 3; ++i) {
      const std::u32string source =
          random.AnyText(alphabet, random.Skewed(400));
      sources.push_back(grammar.Persist(grammar.Spell(Utf8(source))));
      all += source;
    }
    Lender next(&grammar, [&] { return Lender::Sources{sources[2]}; });
    Lender lender(&grammar,
                  [&] {
                    return Lender::Sources{sources[0], sources[1]};
                  },
                  {.least_bytes = random.Between(1, 64), .next = &next});
    const std::string text =
        Utf8(random.Mutate(all, alphabet, random.Skewed(20), 30));
    const Symbol root = Must(lender.Revising(sources[1]).spell(text));
    ASSERT_EQ(Must(Extract(grammar, root)), text);
    Must(ForEachSlice(grammar, root, 0, root.size.bytes,
                      [&](uint64_t address, int64_t bytes) {
                        EXPECT_TRUE(IsText(Must(grammar.Text(address, bytes))));
                        return absl::OkStatus();
                      }));
  }
}

TEST(Blame, APastedPassageKeepsItsWordsHoweverItIsWrapped) {
  for (int seed = 0; seed < Seeds(50); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    std::vector<std::string> words(60);
    for (std::string& word : words) {
      word = Utf8(random.Text(U"abcdefghé", random.Between(1, 9)));
    }
    const auto wrapped = [&](size_t first, const char* end) {
      const size_t width = random.Between(10, 16);
      std::string text;
      for (size_t i = first; i < words.size(); ++i) {
        text += words[i] + ((i - first + 1) % width == 0 ? end : " ");
      }
      return text;
    };
    const auto store = Must(Store::Detached());
    Lineage source = Must(Lineage::Of(*store, "source"));
    Must(Committer(store.get(), &source).Commit(wrapped(0, "\n"), {}));
    Lender lender(&store->grammar(), [&] {
      return Lender::Sources{source.tip().version.content.root};
    });
    Lineage target = Must(Lineage::Of(*store, "target"));
    Committer committer(store.get(), &target, lender.Revising({}));
    Must(committer.Commit("", {}));
    const std::string text =
        "123 " +
        wrapped(random.Between(0, 20), random.Pick({"\n", "\r\n", "\n  "}));
    Must(committer.Commit(text, {}));
    const std::u32string blamed =
        Blamed(*store, target.tip().version.content.root);
    for (size_t i = 0; i < text.size(); ++i) {
      if (absl::ascii_isspace(text[i])) continue;
      ASSERT_EQ(blamed[i], absl::ascii_isdigit(text[i]) ? 2 : 1)
          << i << " of " << text;
    }
  }
}

}  // namespace
}  // namespace stemma
