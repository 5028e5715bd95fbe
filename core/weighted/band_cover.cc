#include "core/weighted/band_cover.h"

#include <functional>
#include <string>

#include "core/base/status.h"
#include "core/grammar/read.h"
#include "core/weighted/weighted_sweep.h"

namespace stemma {
namespace {

class Coverer {
 public:
  Coverer(const Symbol& root, BandMatrices& bands)
      : root_(root),
        bands_(bands),
        ctx_(bands.ctx()),
        itself_(&bands.grammar(), root, root, &ctx_),
        row_ns_(WeightedSweepNanoseconds(1, bands.width(), ctx_)),
        push_ns_(PushNanoseconds(bands.width(), ctx_)) {}

  absl::StatusOr<std::vector<std::vector<BandBlock>>> Cover(
      absl::Span<const LetterRange> stretches) {
    std::vector<Plan> plans(stretches.size());
    for (size_t s = 0; s < plans.size(); ++s) {
      RETURN_IF_ERROR(FindLongRuns(stretches[s], plans[s].runs));
    }
    for (size_t s = 0; s < plans.size(); ++s) {
      RETURN_IF_ERROR(PlaceSymbols(stretches[s], plans[s]));
    }
    RETURN_IF_ERROR(BuildWhatPays());
    std::vector<std::vector<BandBlock>> covers(plans.size());
    for (size_t s = 0; s < plans.size(); ++s) {
      std::vector<BandBlock> large;
      for (const PeriodicRun& run : plans[s].runs) {
        RETURN_IF_ERROR(bands_.AddPowers(root_, run, row_ns_, large));
      }
      for (const auto& [node, offset] : plans[s].symbols) {
        AddBlocks(node, offset, large);
      }
      std::sort(large.begin(), large.end(),
                [](const BandBlock& a, const BandBlock& b) {
                  return a.begin < b.begin;
                });
      RETURN_IF_ERROR(FillBetween(stretches[s], std::move(large), covers[s]));
    }
    return covers;
  }

 private:
  static constexpr size_t kNone = SIZE_MAX;
  // Expanding the letters for a sweep, and setting it up.
  static constexpr double kSweepStartNs = 5000;

  // A distinct symbol that is long enough for a matrix.
  struct Node {
    Symbol symbol;
    SharedMatrix matrix;
    std::array<size_t, 2> children = {kNone, kNone};
    double uses = 0;
    bool has_blocks = false;  // Whether it or a part of it has a matrix.
  };

  struct Placed {
    size_t node;
    int64_t offset;
  };

  // A stretch, as its long runs and the largest symbols between them.
  struct Plan {
    std::vector<PeriodicRun> runs;
    std::vector<Placed> symbols;
  };

  // The time that a seam's matrix would have saved so far.
  struct Seam {
    double paid_ns = 0;
    double next_look_ns = 0;
  };

  double SweepNanoseconds(int64_t rows) const {
    return kSweepStartNs + row_ns_ * static_cast<double>(rows);
  }

  // Short runs are left to the symbols: a pasted block may hold billions.
  absl::Status FindLongRuns(const LetterRange& stretch,
                            std::vector<PeriodicRun>& runs) {
    int64_t at = stretch.begin;
    for (int misses = 0; misses < 2;) {
      ASSIGN_OR_RETURN(std::optional<PeriodicRun> run,
                       bands_.RunAt(itself_, at, stretch.end));
      if (!run) {
        ++misses;
        at += 4 * bands_.radius();
        continue;
      }
      if (run->end - at < (stretch.end - stretch.begin) / 16) break;
      bands_.Credit(*run, row_ns_);
      at = run->end;
      runs.push_back(*std::move(run));
    }
    return absl::OkStatus();
  }

  absl::Status PlaceSymbols(const LetterRange& stretch, Plan& plan) {
    int64_t done = stretch.begin;
    for (PeriodicRun& run : std::exchange(plan.runs, {})) {
      ASSIGN_OR_RETURN(const bool pay, bands_.PowersPay(run));
      if (!pay) continue;
      RETURN_IF_ERROR(Place(root_, 0, {done, run.begin}, plan.symbols));
      done = run.end;
      plan.runs.push_back(std::move(run));
    }
    return Place(root_, 0, {done, stretch.end}, plan.symbols);
  }

  absl::Status Place(const Symbol& symbol, int64_t offset,
                     const LetterRange& stretch, std::vector<Placed>& placed) {
    const int64_t length = bands_.Length(symbol);
    const int64_t inside = std::min(stretch.end, offset + length) -
                           std::max(stretch.begin, offset);
    if (inside < bands_.least_letters()) return absl::OkStatus();
    if (inside == length) {
      ASSIGN_OR_RETURN(const size_t node, Visit(symbol));
      ++nodes_[node].uses;
      placed.push_back({node, offset});
      return absl::OkStatus();
    }
    if (symbol.is_leaf()) return absl::OkStatus();
    ASSIGN_OR_RETURN(const Children children, bands_.grammar().Expand(symbol));
    RETURN_IF_ERROR(Place(children.left, offset, stretch, placed));
    return Place(children.right, offset + bands_.Length(children.left), stretch,
                 placed);
  }

  // Adds a symbol's node after those of its parts.
  absl::StatusOr<size_t> Visit(const Symbol& symbol) {
    if (bands_.Length(symbol) < bands_.least_letters()) return kNone;
    if (const auto known = numbers_.find(symbol); known != numbers_.end()) {
      return known->second;
    }
    Node node{symbol};
    ASSIGN_OR_RETURN(node.matrix, bands_.Find(symbol));
    if (node.matrix == nullptr && !symbol.is_leaf()) {
      ASSIGN_OR_RETURN(const Children sides, bands_.grammar().Expand(symbol));
      ASSIGN_OR_RETURN(node.children[0], Visit(sides.left));
      ASSIGN_OR_RETURN(node.children[1], Visit(sides.right));
    }
    nodes_.push_back(std::move(node));
    return numbers_[symbol] = nodes_.size() - 1;
  }

  absl::Status BuildWhatPays() {
    for (size_t n = nodes_.size(); n-- > 0;) {
      for (const size_t child : nodes_[n].children) {
        if (child != kNone) nodes_[child].uses += nodes_[n].uses;
      }
    }
    for (Node& node : nodes_) RETURN_IF_ERROR(BuildIfItPays(node));
    return absl::OkStatus();
  }

  absl::Status BuildIfItPays(Node& node) {
    int64_t rows = bands_.Length(node.symbol) - 2 * bands_.margin();
    double saving_ns = -push_ns_;
    bool ready = node.matrix == nullptr;
    for (const size_t child : node.children) {
      if (child == kNone) continue;
      rows -= bands_.Length(nodes_[child].symbol) - 2 * bands_.margin();
      saving_ns += push_ns_;
      ready &= nodes_[child].matrix != nullptr;
      node.has_blocks |= nodes_[child].has_blocks;
    }
    // Building takes longer than one sweep, so the first use saves nothing.
    if (ready && (node.uses > 1 || ctx_.engine() == Engine::kIndex)) {
      saving_ns = std::max(0.0, saving_ns + SweepNanoseconds(rows));
      ASSIGN_OR_RETURN(
          node.matrix,
          bands_.BuildWithin(node.symbol, (node.uses - 1) * saving_ns));
    }
    node.has_blocks |= node.matrix != nullptr;
    return absl::OkStatus();
  }

  void AddBlocks(size_t number, int64_t offset,
                 std::vector<BandBlock>& blocks) const {
    if (number == kNone || !nodes_[number].has_blocks) return;
    const Node& node = nodes_[number];
    const int64_t end = offset + bands_.Length(node.symbol);
    if (node.matrix != nullptr) {
      blocks.push_back(
          {offset + bands_.margin(), end - bands_.margin(), node.matrix});
      return;
    }
    const auto [left, right] = node.children;
    AddBlocks(left, offset, blocks);
    if (right == kNone) return;
    AddBlocks(right, end - bands_.Length(nodes_[right].symbol), blocks);
  }

  absl::Status FillBetween(const LetterRange& stretch,
                           std::vector<BandBlock> large,
                           std::vector<BandBlock>& blocks) {
    int64_t done = stretch.begin + bands_.radius();
    for (BandBlock& block : large) {
      const int64_t rows = block.begin - done;
      if (!blocks.empty() && rows > 0 && rows <= 2 * bands_.least_letters()) {
        RETURN_IF_ERROR(AddSeam(done, block.begin, blocks));
      } else {
        RETURN_IF_ERROR(
            bands_.CoverByPowers(itself_, done, block.begin, row_ns_, blocks));
      }
      done = block.end;
      blocks.push_back(std::move(block));
    }
    return bands_.CoverByPowers(itself_, done, stretch.end - bands_.radius(),
                                row_ns_, blocks);
  }

  // A seam gets a matrix once sweeping its text has cost as much.
  absl::Status AddSeam(int64_t begin, int64_t end,
                       std::vector<BandBlock>& blocks) {
    const double saving_ns = SweepNanoseconds(end - begin) - push_ns_;
    if (saving_ns <= 0) return absl::OkStatus();
    ASSIGN_OR_RETURN(
        const std::string text,
        ExtractUnits(bands_.grammar(), root_, begin - bands_.radius(),
                     end + bands_.radius(), ctx_.unit()));
    // Only a forced engine builds for a seam at first sight.
    const Seam fresh{0, ctx_.engine() == Engine::kIndex ? 0 : saving_ns};
    Seam& seam =
        seams_.try_emplace(std::hash<std::string>()(text), fresh).first->second;
    const double paid_ns =
        std::exchange(seam.paid_ns, seam.paid_ns + saving_ns);
    ASSIGN_OR_RETURN(SharedMatrix matrix, bands_.Find(text));
    if (matrix == nullptr && paid_ns >= seam.next_look_ns) {
      seam.next_look_ns = 1.25 * paid_ns;
      ASSIGN_OR_RETURN(matrix, bands_.BuildWithin(text, paid_ns));
    }
    if (matrix != nullptr) blocks.push_back({begin, end, std::move(matrix)});
    return ctx_.Tick();
  }

  const Symbol root_;
  BandMatrices& bands_;
  RunContext& ctx_;
  SymbolPair itself_;
  const double row_ns_;
  const double push_ns_;
  std::vector<Node> nodes_;
  absl::flat_hash_map<Symbol, size_t> numbers_;
  absl::flat_hash_map<size_t, Seam> seams_;  // By a hash of their text.
};

}  // namespace

absl::StatusOr<std::vector<std::vector<BandBlock>>> CoverStretches(
    const Symbol& root, absl::Span<const LetterRange> stretches,
    BandMatrices& bands) {
  return Coverer(root, bands).Cover(stretches);
}

}  // namespace stemma
