#include "core/estimate/lower_bounds.h"

#include <array>
#include <bit>
#include <cstring>

#include "core/base/status.h"
#include "core/base/utf8.h"
#include "core/grammar/read.h"

namespace stemma {
namespace {

// Letters that share a counter only weaken the bound.
absl::StatusOr<int64_t> ByCounts(SymbolPair& pair, Guide guide,
                                 RunContext& ctx) {
  std::vector<int64_t> surplus(4096);
  std::vector<uint32_t> letters;
  for (const Gap& gap : guide) {
    for (const bool old : {true, false}) {
      const Box box = old ? gap.box : gap.box.Flipped();
      ASSIGN_OR_RETURN(
          const std::string text,
          ExtractUnits(pair.grammar(), old ? pair.from() : pair.to(),
                       box.begin.from, box.end.from, ctx.unit()));
      letters.clear();
      AppendLetters(text, ctx.unit(), letters);
      for (const uint32_t letter : letters) {
        surplus[letter % surplus.size()] += old ? 1 : -1;
      }
    }
  }
  std::array<int64_t, 2> sums{};
  for (const int64_t count : surplus) {
    sums[count > 0 ? 0 : 1] += std::abs(count);
  }
  return ctx.costs() == Costs::kIndel ? sums[0] + sums[1]
                                      : std::max(sums[0], sums[1]);
}

// A set that may claim grams that it lacks, which only loses a seed.
class GramSet {
 public:
  GramSet(int64_t gram_bytes, int64_t capacity)
      : gram_bytes_(gram_bytes),
        bits_(static_cast<int>(std::bit_width<uint64_t>(capacity | 63)) + 3),
        seen_(size_t{1} << bits_) {}

  void AddAll(std::string_view text) {
    for (int64_t at = 0; at + gram_bytes_ <= std::ssize(text); ++at) {
      seen_[Slot(text.data() + at)] = true;
    }
  }

  // The most grams of `text` that are not in the set and share no letter.
  int64_t CountMissing(std::string_view text, Unit unit) const {
    int64_t missing = 0;
    for (int64_t at = 0; at + gram_bytes_ <= std::ssize(text); ++at) {
      if (seen_[Slot(text.data() + at)] ||
          (unit == Unit::kChar && !StartsChar(text[at]))) {
        continue;
      }
      ++missing;
      at += gram_bytes_ - 1;
    }
    return missing;
  }

 private:
  size_t Slot(const char* gram) const {
    uint64_t word = 0;
    std::memcpy(&word, gram, gram_bytes_);
    return (word * 0x9E3779B97F4A7C15) >> (64 - bits_);
  }

  int64_t gram_bytes_;
  int bits_;
  std::vector<bool> seen_;
};

// The seeds of the old text. Gaps whose bands overlap are taken together.
absl::StatusOr<int64_t> BySeeds(SymbolPair& pair, Guide guide, int64_t upper,
                                RunContext& ctx) {
  const Unit unit = ctx.unit();
  const Box all = pair.whole();
  const Band band = BandOf(all, upper);
  // Short grams are more, but in a wide band few of them are missing.
  const int64_t gram = std::min<int64_t>(
      ctx.tuning().guide.seed_bytes,
      1 + static_cast<int>(std::bit_width<uint64_t>(band.width())) / 3);
  int64_t budget = 16 * (upper + 1024);
  int64_t seeds = 0;
  for (size_t first = 0, next = 1; first < guide.size(); first = next++) {
    while (next < guide.size() &&
           guide[next].box.begin.from - guide[next - 1].box.end.from <
               band.width()) {
      ++next;
    }
    const Box rows = BoxOf(guide.subspan(first, next - first));
    const int64_t begin =
        std::clamp<int64_t>(rows.begin.from + band.low, 0, all.columns());
    const int64_t end =
        std::clamp(rows.end.from + band.high, begin, all.columns());
    if (end - begin > std::min(budget, ctx.tuning().max_letters)) continue;
    budget -= end - begin;
    ASSIGN_OR_RETURN(const std::string other,
                     ExtractUnits(pair.grammar(), pair.to(), begin, end, unit));
    GramSet grams(gram, std::ssize(other));
    grams.AddAll(other);
    ctx.Count(&CommonWork::bytes_hashed, std::ssize(other));
    for (const Gap& gap : guide.subspan(first, next - first)) {
      ASSIGN_OR_RETURN(
          const std::string own,
          ExtractUnits(pair.grammar(), pair.from(), gap.box.begin.from,
                       gap.box.end.from, unit));
      seeds += grams.CountMissing(own, unit);
    }
  }
  return seeds;
}

}  // namespace

absl::Status RaiseLowerBound(SymbolPair& pair, Guide guide, RunContext& ctx,
                             Bounds& bounds) {
  int64_t letters = 0;
  for (const Gap& gap : guide) letters += gap.box.size();
  // Where one text has grown by most of the distance, neither adds much.
  if (3 * bounds.lower >= 2 * bounds.upper ||
      letters > ctx.tuning().max_letters) {
    return absl::OkStatus();
  }
  ASSIGN_OR_RETURN(const int64_t counted, ByCounts(pair, guide, ctx));
  bounds.lower = std::max(bounds.lower, counted);
  if (2 * bounds.lower >= bounds.upper) return absl::OkStatus();
  ASSIGN_OR_RETURN(const int64_t seeds,
                   BySeeds(pair, guide, bounds.upper, ctx));
  bounds.lower = std::max(bounds.lower, seeds);
  return ctx.Tick();
}

}  // namespace stemma
