#include "core/unit/cuts.h"

#include <string>

#include "core/base/status.h"
#include "core/base/utf8.h"
#include "core/grammar/read.h"
#include "core/unit/seeds.h"

namespace stemma {
namespace {

// Ordinary text yields a seed in about this many gram lengths.
constexpr int64_t kGramsPerSeed = 2;

// The time to find and extract one stretch, in bytes scanned.
constexpr int64_t kStretchCost = 512;

// The text between gaps t and t + 1, as columns.
struct Anchor {
  int64_t begin = 0;
  int64_t end = 0;
  int64_t scanned = 0;  // Seeds are counted up to this column.
  int64_t seeds = 0;
  int64_t needed = 0;  // The seeds that make it safe.
  int64_t next = 0;    // How far the coming round counts.
};

class Cutter {
 public:
  Cutter(SymbolPair& pair, Guide guide, int64_t bound, RunContext& ctx)
      : pair_(pair),
        guide_(guide),
        box_(BoxOf(guide)),
        ctx_(ctx),
        scanner_(ctx.tuning().guide.seed_bytes, ctx.unit()) {
    const Band band = BandOf(box_, bound);
    for (size_t t = 0; t + 1 < guide.size(); ++t) {
      // Under a low bound, an anchor can itself lie outside the band.
      const int64_t diagonal = box_.Until(guide[t].box.end).shift();
      radius_ = std::max({radius_, band.high - diagonal, diagonal - band.low});
      const int64_t begin = guide[t].box.end.to;
      anchors_.push_back({begin, guide[t + 1].box.begin.to, begin});
    }
    // Characters beyond ASCII fill a gram sooner.
    const Extent& size = pair.to().size;
    seed_columns_ = std::max<int64_t>(
        1, ctx.tuning().guide.seed_bytes / (size.bytes / size.In(ctx.unit())));
  }

  absl::StatusOr<std::vector<Guide>> Run(int64_t max_bytes) {
    constexpr int kRounds = 4;
    for (int round = 0; round < kRounds; ++round) {
      const int64_t cost = PlanRound(round);
      if (cost == 0 || cost > max_bytes) break;
      max_bytes -= cost;
      RETURN_IF_ERROR(ScanRound());
    }
    SetNeeds([](const Anchor& anchor) { return anchor.seeds; });
    std::vector<Guide> parts;
    size_t first = 0;
    for (size_t t = 0; t < anchors_.size(); ++t) {
      if (anchors_[t].seeds < anchors_[t].needed) continue;
      parts.push_back(guide_.subspan(first, t + 1 - first));
      first = t + 1;
    }
    parts.push_back(guide_.subspan(first));
    ctx_.Count(&PlanWork::cuts, std::ssize(parts) - 1);
    return parts;
  }

 private:
  // An anchor needs as many seeds as a path could save by avoiding it. On each
  // side that is the most, over runs of gaps, of their costs less the seeds of
  // the anchors between them.
  template <typename Seeds>
  void SetNeeds(Seeds seeds) {
    int64_t saving = 0;
    for (size_t t = 0; t < anchors_.size(); ++t) {
      saving += guide_[t].cost;
      anchors_[t].needed = saving;
      saving = std::max<int64_t>(0, saving - seeds(anchors_[t]));
    }
    saving = 0;
    for (size_t t = anchors_.size(); t-- > 0;) {
      saving += guide_[t + 1].cost;
      anchors_[t].needed += saving;
      saving = std::max<int64_t>(0, saving - seeds(anchors_[t]));
    }
  }

  // Chooses how far to count in each anchor, and returns the columns that this
  // would scan: 0 if no more anchors are likely to become safe.
  int64_t PlanRound(int round) {
    const auto likely_seeds = [&](const Anchor& anchor) {
      return anchor.seeds +
             (anchor.end - anchor.scanned) / seed_columns_ * 2 / 3;
    };
    SetNeeds(likely_seeds);
    std::vector<bool> hopeful;
    for (const Anchor& anchor : anchors_) {
      hopeful.push_back(likely_seeds(anchor) >= anchor.needed);
    }
    if (std::find(hopeful.begin(), hopeful.end(), true) == hopeful.end()) {
      return 0;
    }
    const int64_t per_seed = seed_columns_ * kGramsPerSeed << (2 * round);
    for (Anchor& anchor : anchors_) {
      const int64_t missing =
          std::max<int64_t>(0, anchor.needed - anchor.seeds);
      const int64_t left = anchor.end - anchor.scanned;
      // The margins are scanned anyway, so counting a little more is cheap.
      const int64_t wanted = missing > left / per_seed
                                 ? left
                                 : missing * per_seed + radius_ / 2 + 64;
      anchor.next =
          anchor.scanned + (missing == 0 ? 0 : std::min(left, wanted));
    }
    int64_t cost = 0;
    for (const Window& window : Windows()) {
      cost += window.end - window.begin + kStretchCost;
    }
    return cost;
  }

  // Columns that are scanned together, for anchors [first, last].
  struct Window {
    int64_t begin;
    int64_t end;
    size_t first;
    size_t last;
  };

  std::vector<Window> Windows() const {
    std::vector<Window> windows;
    for (size_t t = 0; t < anchors_.size(); ++t) {
      const Anchor& anchor = anchors_[t];
      if (anchor.next == anchor.scanned) continue;
      const int64_t begin = std::max(box_.begin.to, anchor.scanned - radius_);
      const int64_t end = std::min(box_.end.to, anchor.next + radius_);
      if (!windows.empty() && begin <= windows.back().end + kStretchCost) {
        windows.back().end = end;
        windows.back().last = t;
      } else {
        windows.push_back({begin, end, t, t});
      }
    }
    return windows;
  }

  absl::Status ScanRound() {
    const auto byte_of = [&](int64_t column) {
      return ByteOffset(pair_.grammar(), pair_.to(), column, ctx_.unit());
    };
    for (const Window& window : Windows()) {
      ASSIGN_OR_RETURN(const int64_t begin, byte_of(window.begin));
      ASSIGN_OR_RETURN(const int64_t end, byte_of(window.end));
      ASSIGN_OR_RETURN(const std::string text,
                       Extract(pair_.grammar(), pair_.to(), begin, end));
      const int64_t extra_bytes = (end - begin) - (window.end - window.begin);
      scanner_.Scan(text, window.end - window.begin, radius_);
      ctx_.Count(&CommonWork::bytes_hashed, end - begin);
      for (size_t t = window.first; t <= window.last; ++t) {
        Anchor& anchor = anchors_[t];
        if (anchor.next == anchor.scanned) continue;
        Cell range{anchor.scanned - window.begin, anchor.next - window.begin};
        if (extra_bytes > 0) {
          ASSIGN_OR_RETURN(const int64_t first, byte_of(anchor.scanned));
          ASSIGN_OR_RETURN(const int64_t last, byte_of(anchor.next));
          range = {first - begin, last - begin};
        }
        anchor.seeds += scanner_.Count(range.from, range.to);
        anchor.scanned = anchor.next;
      }
      RETURN_IF_ERROR(ctx_.Tick());
    }
    return absl::OkStatus();
  }

  SymbolPair& pair_;
  Guide guide_;
  Box box_;
  int64_t radius_ = 0;  // No diagonal of the band is further from an anchor's.
  RunContext& ctx_;
  SeedScanner scanner_;
  int64_t seed_columns_;
  std::vector<Anchor> anchors_;
};

}  // namespace

double CutNanoseconds(Guide guide, int64_t bound, const RunContext& ctx) {
  const auto margins = static_cast<double>(guide.size()) *
                       (2.5 * static_cast<double>(bound) + kStretchCost);
  const auto counted =
      static_cast<double>(CostOf(guide)) *
      static_cast<double>(2 * kGramsPerSeed * ctx.tuning().guide.seed_bytes);
  return ctx.tuning().ns.seed_byte *
         std::min(margins + counted,
                  static_cast<double>(BoxOf(guide).columns()));
}

absl::StatusOr<bool> SeedsAreScarce(SymbolPair& pair, const Box& box,
                                    int64_t edits, int64_t places,
                                    RunContext& ctx) {
  constexpr int64_t kSamples = 3;
  constexpr int64_t kSampleLetters = 2048;
  constexpr int64_t kMostRadius = 1 << 16;
  const int64_t radius = std::min(edits / 2, kMostRadius);
  const int64_t length =
      std::min(box.rows() / kSamples, kSampleLetters + 2 * radius);
  // Each changed place makes a seed or two, even in a periodic text.
  const double needed =
      std::min(1.0 / 32, static_cast<double>(edits + 7 * places) /
                             static_cast<double>(2 * box.rows() + 1));
  SeedScanner scanner(ctx.tuning().guide.seed_bytes, ctx.unit());
  int64_t scarce = 0;
  for (int64_t sample = 0; sample < kSamples; ++sample) {
    const int64_t begin = box.begin.from + (box.rows() - length) /
                                               (2 * kSamples) *
                                               (2 * sample + 1);
    ASSIGN_OR_RETURN(const std::string text,
                     ExtractUnits(pair.grammar(), pair.from(), begin,
                                  begin + length, ctx.unit()));
    scanner.Scan(text, length, radius);
    ctx.Count(&CommonWork::bytes_hashed, std::ssize(text));
    const int64_t counted = std::min(std::ssize(text), kSampleLetters);
    const int64_t first =
        CharStartAtOrBefore(text, (std::ssize(text) - counted) / 2);
    const auto seeds =
        static_cast<double>(scanner.Count(first, first + counted));
    if (seeds < 2 + needed * static_cast<double>(counted)) ++scarce;
  }
  return 2 * scarce > kSamples;
}

absl::StatusOr<std::vector<Guide>> CutGuide(SymbolPair& pair, Guide guide,
                                            int64_t bound, int64_t max_bytes,
                                            RunContext& ctx) {
  if (guide.size() < 2) return std::vector<Guide>{guide};
  return Cutter(pair, guide, bound, ctx).Run(max_bytes);
}

}  // namespace stemma
