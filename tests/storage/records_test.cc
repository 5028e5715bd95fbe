#include "storage/local_store.h"
#include "storage/stored_symbols.h"
#include "tests/support/check.h"
#include "tests/support/folder.h"
#include "tests/support/texts.h"

namespace stemma {
namespace {

void ExpectSameRule(const Rule& actual, const Rule& expected) {
  EXPECT_EQ(actual.left_id, expected.left_id);
  EXPECT_EQ(actual.right_id, expected.right_id);
  EXPECT_EQ(actual.left_size, expected.left_size);
}

TEST(StoredSymbols, ReadsBackThroughATinyCacheAndAfterReopening) {
  const Folder folder;
  Random random(1);
  std::vector<std::pair<uint64_t, Rule>> rules;
  std::vector<std::pair<uint64_t, std::string>> texts;
  for (int round = 0; round < 4; ++round) {
    const auto transaction = Must(Transaction::Begin(
        Must(OpenLocalStore(StoreFolder(folder.path()), Access::kCreate)),
        round % 2 == 0 ? Batch() : Batch(folder.path(), 0)));
    StoredSymbols symbols(transaction.get(), /*cache_bytes=*/1);
    for (int i = 0; i < 700; ++i) {
      const std::string text =
          Utf8(random.Text(U"ab", 1 + random.Skewed(kMaxLeafBytes - 1)));
      texts.emplace_back(symbols.AddText(text), text);
      const auto child = [&] {
        return rules.empty() || random.OneIn(2)
                   ? texts[random.Skewed(std::ssize(texts) - 1)].first
                   : rules[random.Between(0, std::ssize(rules) - 1)].first;
      };
      const int64_t bytes =
          random.Between(0, kMaxBytes >> random.Between(0, 59));
      const Rule rule{child(),
                      child(),
                      {bytes, random.Between(0, bytes), random.Skewed(bytes),
                       random.Skewed(bytes)}};
      rules.emplace_back(symbols.AddRule(rule), rule);
    }
    for (const auto& [id, rule] : rules) {
      ExpectSameRule(Must(symbols.ReadRule(id)), rule);
    }
    for (const auto& [address, text] : texts) {
      const std::string_view view =
          Must(symbols.ReadText(address, std::ssize(text)));
      Must(symbols.ReadText(texts[random.Skewed(std::ssize(texts) - 1)].first,
                            1));
      ASSERT_EQ(view, text);
    }
    symbols.Flush();
    Must(transaction->Commit());
  }
}

TEST(RulePage, NoticesEveryFlippedBitACutAndAWrongKey) {
  const std::vector<Rule> rules = {
      {kTextAddress, kTextAddress + 9, {9, 8, 1, 1}}};
  const std::string record = RulePage::Encode(3, rules, kTextAddress + 4);
  ExpectSameRule(Must(RulePage::Decode(3, record)).Get(0), rules[0]);
  const auto damaged = FailsWith(absl::StatusCode::kDataLoss, "damaged");
  EXPECT_THAT(RulePage::Decode(4, record), damaged);
  for (size_t bit = 0; bit < 8 * record.size(); ++bit) {
    std::string flipped = record;
    flipped[bit / 8] = static_cast<char>(flipped[bit / 8] ^ (1 << bit % 8));
    EXPECT_THAT(RulePage::Decode(3, flipped), damaged);
    EXPECT_THAT(RulePage::Decode(3, record.substr(0, bit / 8)), damaged);
  }
}

}  // namespace
}  // namespace stemma
