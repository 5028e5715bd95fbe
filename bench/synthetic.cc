// Texts with nothing to share, and the same changes in a longer document.
#include "absl/strings/str_format.h"
#include "bench/measure.h"
#include "bench/peers.h"
#include "bench/workspace.h"
#include "tests/support/texts.h"

namespace stemma {
namespace {

constexpr std::u32string_view kBases = U"ACGT";

// Substitutes, deletes or inserts one letter at one position in `every`.
std::u32string Scatter(Random& random, const std::u32string& text,
                       std::u32string_view alphabet, int64_t every) {
  std::u32string result;
  for (const char32_t letter : text) {
    const int64_t kind = random.OneIn(every) ? random.Between(0, 2) : -1;
    if (kind == 0 || kind == 2) result += random.Text(alphabet, 1);
    if (kind == -1 || kind == 2) result += letter;
  }
  return result;
}

// Each text is a document of its own, so the grammar shares nothing.
void BenchUnshared(
    const std::string& name,
    const std::vector<std::pair<std::u32string, std::u32string>>& texts) {
  const auto store = Check(Store::Detached());
  std::vector<PeerPair> pairs;
  double ours = 0;
  for (const auto& [a, b] : texts) {
    PeerPair& pair = pairs.emplace_back(PeerPair{Utf8(a), Utf8(b)});
    const Text from = SpellText(store->grammar(), "from", {pair.from});
    const Text to = SpellText(store->grammar(), "to", {pair.to});
    Comparator comparator(store.get(), {.threads = DefaultThreads()},
                          {.earlier = false});
    ours += Time([&] {
      pair.distance = Check(comparator.Distance(from, to)).value_or(-1);
    });
  }
  const PeerTimes peers = TimePeers(pairs);
  const auto count = static_cast<double>(pairs.size());
  PrintRow({name, std::to_string(pairs[0].distance),
            Duration(peers.edlib / count),
            peers.wfa ? Duration(*peers.wfa / count) : "slower",
            Duration(ours / count), Ratio(peers.best() / ours)});
}

void BenchNothingShared() {
  PrintTable("Nothing to share",
             {"Texts", "Distance", "edlib", "WFA2", "Stemma", "Speed-up"});
  Random random(1);
  BenchUnshared("Unrelated, 100 KB",
                {{random.Text(kProse, 100'000), random.Text(kProse, 100'000)}});
  const std::u32string dna = random.Text(kBases, 1'000'000);
  BenchUnshared("DNA, 1 MB, 1% edits",
                {{dna, Scatter(random, dna, kBases, 100)}});
  BenchUnshared("DNA, 1 MB, 10% edits",
                {{dna, Scatter(random, dna, kBases, 10)}});
  const auto periodic = [](const std::string& period) {
    return Bytes(Repeat(period, 100'000 / std::ssize(period)));
  };
  BenchUnshared("Periods 2 and 3, 100 KB", {{periodic("ab"), periodic("aab")}});
  const std::u32string block = random.Text(kProse, 1000);
  BenchUnshared("Similar periods of 1,000, 100 KB",
                {{periodic(Utf8(block)),
                  periodic(Utf8(Scatter(random, block, kProse, 200)))}});
  for (const int64_t every : {1, 10, 100}) {
    std::vector<std::pair<std::u32string, std::u32string>> texts;
    for (int i = 0; i < 50; ++i) {
      const std::u32string text = random.Text(kProse, 1000);
      texts.emplace_back(text, every == 1
                                   ? random.Text(kProse, 1000)
                                   : Scatter(random, text, kProse, every));
    }
    BenchUnshared(every == 1 ? "1,000 characters, unrelated"
                             : absl::StrFormat("1,000 characters, %d%% edits",
                                               100 / every),
                  texts);
  }
}

// Times 30 changes of up to `block` characters, `spacing` apart.
double TimeSpacedChanges(Workspace& workspace, int64_t block, int64_t spacing) {
  Random changes(2);
  Random filler(3);
  std::array<std::u32string, 2> texts;
  for (int change = 0; change < 30; ++change) {
    const std::u32string between = filler.Text(kProse, spacing);
    for (std::u32string& text : texts) {
      text += between + changes.Text(kProse, changes.Skewed(block));
    }
  }
  const std::string name = absl::StrFormat("spaced-%d-%d", block, spacing);
  for (const std::u32string& text : texts) {
    workspace.Run(workspace.Stemma(name, {"commit", "-", "--doc", "d"}),
                  Utf8(text));
  }
  const auto store = workspace.Open(name);
  Comparator comparator(store.get(), {.threads = DefaultThreads()},
                        {.earlier = false});
  const int64_t distance = Edlib({Utf8(texts[0]), Utf8(texts[1])});
  return Time([&] {
    Require(Check(comparator.Distance(Find(*store, "d", 1),
                                      Find(*store, "d", 2))) == distance,
            name);
  });
}

}  // namespace

void BenchSynthetic(Workspace& workspace) {
  BenchNothingShared();
  PrintTable("The same 30 changes, with fresh text between them",
             {"Changes of up to", "In 1 MB", "In 10 MB", "Growth"});
  for (const int64_t block : {20, 200, 2000}) {
    const double near = TimeSpacedChanges(workspace, block, 33'000);
    const double far = TimeSpacedChanges(workspace, block, 330'000);
    PrintRow({DescribeLength(block, Unit::kChar), Duration(near), Duration(far),
              Ratio(far / near)});
  }
}

}  // namespace stemma
