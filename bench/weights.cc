// Costs and scores other than Levenshtein's.
#include <parasail.h>

#include <chrono>

#include "absl/strings/str_format.h"
#include "bench/classes.h"
#include "bench/measure.h"
#include "core/weighted/weighted_letters.h"
#include "tests/support/texts.h"
#include "versioning/text/input.h"

namespace stemma {
namespace {

using absl::StrFormat;

Metric TableMetric(const std::string& text) {
  return Check(Metric::Parse({.costs = "table", .table = text}));
}

// A class that has taken the peer this many seconds is stopped.
constexpr double kPeerLimit = 240;

// Ukkonen's band, doubled until it holds the answer. Nothing if that takes over
// `seconds`.
std::optional<int64_t> BandedTable(const WeightedLetters& letters,
                                   double seconds) {
  const auto deadline =
      std::chrono::steady_clock::now() + std::chrono::duration<double>(seconds);
  constexpr int64_t kFar = INT64_MAX / 2;
  const Weights& weights = letters.weights();
  const Box box = letters.whole();
  std::vector<int64_t> insertions;
  for (const uint32_t letter : letters.to) {
    insertions.push_back(letters.Insertion(letter));
  }
  std::vector<int64_t> pairings;
  for (uint32_t from = 0; from < letters.alphabet; ++from) {
    for (uint32_t to = 0; to < letters.alphabet; ++to) {
      pairings.push_back(letters.Pairing(from, to));
    }
  }
  for (int64_t bound =
           std::max(weights.ShiftCost(box.shift()), weights.steepest());
       ; bound *= 2) {
    const Band band = weights.BandOf(box, bound);
    std::vector<int64_t> row(box.columns() + 1, kFar);
    row[0] = 0;
    for (int64_t j = 0; j < band.high; ++j) row[j + 1] = row[j] + insertions[j];
    for (int64_t i = 0; i < box.rows(); ++i) {
      if (i % 1024 == 0 && std::chrono::steady_clock::now() > deadline) {
        return std::nullopt;
      }
      const int64_t* pairing = &pairings[letters.from[i] * letters.alphabet];
      const int64_t deletion = letters.Deletion(letters.from[i]);
      const int64_t first = std::max<int64_t>(0, i + band.low);
      const int64_t last = std::min(box.columns(), i + 1 + band.high);
      int64_t diagonal = row[first];
      int64_t left = row[first] += deletion;
      for (int64_t j = first; j < last; ++j) {
        const int64_t up = row[j + 1];
        left = row[j + 1] =
            std::min(std::min(up + deletion, diagonal + pairing[letters.to[j]]),
                     left + insertions[j]);
        diagonal = up;
      }
    }
    if (row.back() <= bound) return row.back();
  }
}

// The lag 1 and lag 10 classes, with their distances under `metric`.
std::vector<PairClass> NearClasses(Workspace& workspace, const Metric& metric) {
  std::vector<PairClass> classes = ReadClasses(workspace, /*chinese=*/false);
  std::erase_if(classes, [](const PairClass& group) {
    return group.lag != "1" && group.lag != "10";
  });
  for (PairClass& group : classes) {
    const auto store = workspace.Open(group.history);
    for (Pair& pair : group.pairs) {
      pair.distance =
          *Check(Comparator(store.get(), {}, {}, metric)
                     .Distance(Find(*store, group.history, pair.from),
                               Find(*store, group.history, pair.to)));
    }
  }
  return classes;
}

void BenchClasses(
    Workspace& workspace, const std::string& title,
    const std::string& peer_name, const Metric& metric,
    absl::FunctionRef<double(Store&, const PairClass&)> time_peer) {
  PrintTable(title + ": mean time for a pair",
             {"History, lag", peer_name, "Stemma", "Speed-up", "One thread",
              "Freshly opened store"});
  std::array<std::vector<double>, 3> ratios;
  for (const PairClass& group : NearClasses(workspace, metric)) {
    const double peer = time_peer(*workspace.Open(group.history), group);
    const double ours = TimeClass(workspace, group, {.metric = metric});
    ratios[0].push_back(peer / ours);
    ratios[1].push_back(
        peer / TimeClass(workspace, group, {.threads = 1, .metric = metric}));
    ratios[2].push_back(
        peer /
        TimeClass(workspace, group, {.fresh_store = true, .metric = metric}));
    PrintRow({group.Name(),
              (peer >= kPeerLimit ? "stopped at " : "") + group.PerPair(peer),
              group.PerPair(ours), Ratio(ratios[0].back()),
              Ratio(ratios[1].back()), Ratio(ratios[2].back())});
  }
  PrintRow({"Geometric mean", "", "", Ratio(GeometricMean(ratios[0])),
            Ratio(GeometricMean(ratios[1])), Ratio(GeometricMean(ratios[2]))});
}

void BenchProteins() {
  constexpr std::u32string_view kResidues = U"ARNDCQEGHILKMFPSTWYV";
  constexpr int kGap = 4;
  const std::string path = "/usr/share/ncbi/data/BLOSUM62";
  Random random(1);
  const std::u32string original = random.Text(kResidues, 30'000);
  std::u32string mutated;
  for (const char32_t residue : original) {
    // Of the changes, 8 in 10 substitute, 1 inserts and 1 deletes.
    const int64_t change = random.Between(0, 99);
    if (change >= 9) mutated += residue;
    if (change >= 1 && change < 10) mutated += random.Text(kResidues, 1);
  }
  const std::string from = Utf8(original);
  const std::string to = Utf8(mutated);
  const Metric metric = Check(Metric::Parse({.scores = path,
                                             .gap = std::to_string(-kGap),
                                             .table = Check(ReadFile(path))}));
  int64_t score = 0;
  const auto ours = [&](int threads) {
    return Time([&] {
      const auto store = Check(Store::Detached());
      score = -*Check(Comparator(store.get(), {.threads = threads}, {}, metric)
                          .Distance(SpellText(store->grammar(), "a", {from}),
                                    SpellText(store->grammar(), "b", {to})));
    });
  };
  const double both = ours(DefaultThreads());
  const double one = ours(1);

  parasail_matrix_t* matrix = parasail_matrix_from_file(path.c_str());
  std::pair<double, std::string> fastest = {1e9, ""};
  for (const char* method : {"striped", "scan", "diag"}) {
    for (const char* lanes : {"16", "32", "sat"}) {
      const std::string name = StrFormat("nw_%s_%s", method, lanes);
      bool right = false;
      const double seconds = Time([&] {
        parasail_result_t* result = parasail_lookup_function(name.c_str())(
            from.data(), static_cast<int>(from.size()), to.data(),
            static_cast<int>(to.size()), kGap, kGap, matrix);
        right = result != nullptr && parasail_result_get_score(result) == score;
        if (result != nullptr) parasail_result_free(result);
      });
      if (right) fastest = std::min(fastest, {seconds, name});
    }
  }
  parasail_matrix_free(matrix);
  Require(!fastest.second.empty(), "parasail disagrees");
  PrintTable(
      "BLOSUM62 with gaps at -4, on 30,000 random residues of which 10% are "
      "changed",
      {"parasail's fastest that is right", "Its time", "Stemma", "Speed-up",
       "One thread"});
  PrintRow({StrFormat("`%s`", fastest.second), Duration(fastest.first),
            Duration(both), Ratio(fastest.first / both),
            Ratio(fastest.first / one)});
}

}  // namespace

void BenchCosts(Workspace& workspace) {
  BenchClasses(workspace, "Costs 2,2,3", "WFA2, gap-linear",
               Check(Metric::Parse({"2,2,3"})),
               [](Store& store, const PairClass& group) {
                 return TimeGapLinearWfa(PeerPairs(store, group), 3, 2);
               });
  BenchProteins();
}

void BenchTables(Workspace& workspace) {
  const Metric metric =
      TableMetric(Check(ReadFile(STEMMA_SOURCE "/examples/ocr.tsv")));
  const Pricing pricing =
      Check(Price(metric, *Check(Tokenizer::Make({}, Unit::kChar))));
  BenchClasses(
      workspace, "The costs of `examples/ocr.tsv`", "Banded table", metric,
      [&](Store& store, const PairClass& group) {
        double total = 0;
        for (const Pair& pair : group.pairs) {
          const WeightedLetters letters(
              ToLetters(Spelling(store, Find(store, group.history, pair.from)),
                        Spelling(store, Find(store, group.history, pair.to)),
                        Unit::kChar),
              &*pricing.weights);
          total += Time([&] {
            const std::optional<int64_t> distance =
                BandedTable(letters, kPeerLimit - total);
            Require(!distance || *distance * pricing.step == pair.distance,
                    "the banded table disagrees");
          });
        }
        return total;
      });
}

}  // namespace stemma
