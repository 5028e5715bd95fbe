#include "core/weighted/band_matrices.h"

#include <cmath>

#include "core/base/status.h"
#include "core/grammar/read.h"
#include "core/unit/seeds.h"
#include "core/weighted/many_sources.h"
#include "core/weighted/weighted_sweep.h"

namespace stemma {
namespace {

// The fewest margins in a symbol that has a matrix.
constexpr int64_t kLeastMargins = 4;

// A product takes about as long as building this many rows.
constexpr int64_t kProductRows = 256;

}  // namespace

BandMatrices::BandMatrices(Grammar* grammar, WeightedMatrices* matrices,
                           int64_t radius, RunContext* ctx)
    : grammar_(grammar),
      matrices_(matrices),
      ctx_(ctx),
      unit_(ctx->unit()),
      radius_(radius),
      margin_(radius + 1),
      forced_(ctx->engine() == Engine::kIndex) {}

WeightedMatrices::Key BandMatrices::KeyOf(const Symbol& symbol) const {
  return {PairKey::Of(symbol, symbol, ctx_->options()), radius_};
}

double BandMatrices::SweepNanoseconds(int64_t rows) const {
  return WeightedSweepNanoseconds(rows, 2 * radius_, *ctx_);
}

double BandMatrices::BuildNanoseconds(int64_t rows) const {
  return static_cast<double>(rows) *
         static_cast<double>(4 * margin_ * margin_) *
         ctx_->tuning().ns.source_cell;
}

absl::StatusOr<std::vector<BandBlock>> BandMatrices::Cover(const Symbol& root,
                                                           int64_t begin,
                                                           int64_t end) {
  std::vector<BandBlock> of_symbols;
  RETURN_IF_ERROR(CoverBySymbols(root, 0, begin, end, of_symbols));
  std::vector<BandBlock> blocks;
  int64_t done = begin + radius_;
  for (BandBlock& block : of_symbols) {
    RETURN_IF_ERROR(
        CoverByPowers(root, done, block.begin, SweepNanoseconds(1), blocks));
    done = block.end;
    blocks.push_back(std::move(block));
  }
  RETURN_IF_ERROR(
      CoverByPowers(root, done, end - radius_, SweepNanoseconds(1), blocks));
  return blocks;
}

absl::Status BandMatrices::CoverBySymbols(const Symbol& symbol, int64_t offset,
                                          int64_t begin, int64_t end,
                                          std::vector<BandBlock>& blocks) {
  const int64_t length = Length(symbol);
  const int64_t inside =
      std::min(end, offset + length) - std::max(begin, offset);
  if (inside < kLeastMargins * margin_) return absl::OkStatus();
  if (inside == length) {
    BuildEstimate estimate{0, SweepNanoseconds(length)};
    if (!forced_) RETURN_IF_ERROR(AddToEstimate(symbol, estimate));
    if (estimate.nanoseconds < estimate.budget_ns) {
      ASSIGN_OR_RETURN(SharedMatrix matrix,
                       OfSymbol(symbol, {kLeastMargins * margin_}));
      blocks.push_back(
          {offset + margin_, offset + length - margin_, std::move(matrix)});
      return absl::OkStatus();
    }
  }
  if (symbol.is_leaf()) return absl::OkStatus();
  ASSIGN_OR_RETURN(const Children children, grammar_->Expand(symbol));
  RETURN_IF_ERROR(CoverBySymbols(children.left, offset, begin, end, blocks));
  return CoverBySymbols(children.right, offset + Length(children.left), begin,
                        end, blocks);
}

absl::Status BandMatrices::AddToEstimate(const Symbol& symbol,
                                         BuildEstimate& estimate) {
  if (Length(symbol) < kLeastMargins * margin_) {
    estimate.nanoseconds += BuildNanoseconds(Length(symbol));
    return absl::OkStatus();
  }
  if (!estimate.Admit(KeyOf(symbol).pair)) return absl::OkStatus();
  ASSIGN_OR_RETURN(const auto known, matrices_->Find(KeyOf(symbol), *ctx_));
  if (known && *known != nullptr) return absl::OkStatus();
  estimate.nanoseconds += BuildNanoseconds(
      symbol.is_leaf() ? Length(symbol) : 2 * (margin_ + kProductRows));
  if (symbol.is_leaf()) return absl::OkStatus();
  ASSIGN_OR_RETURN(const Children children, grammar_->Expand(symbol));
  RETURN_IF_ERROR(AddToEstimate(children.left, estimate));
  return AddToEstimate(children.right, estimate);
}

absl::StatusOr<bool> BandMatrices::IsIndexed(const Symbol& root) {
  ASSIGN_OR_RETURN(const auto known, matrices_->Find(KeyOf(root), *ctx_));
  return known.has_value();
}

absl::Status BandMatrices::Index(const Symbol& root, double effort) {
  const double least = static_cast<double>(kLeastMargins * margin_) *
                       std::pow(static_cast<double>(radius_), 1 - effort);
  const Detail detail{std::llround(least), effort};
  RETURN_IF_ERROR(matrices_->SetIndexRadius(KeyOf(root).pair, radius_));
  if (Length(root) < detail.least_letters) return absl::OkStatus();
  return OfSymbol(root, detail).status();
}

absl::StatusOr<bool> BandMatrices::HasManySeeds(const Symbol& symbol,
                                                const Detail& detail) {
  if (detail.most_seeds >= 1) return false;
  ASSIGN_OR_RETURN(const std::string text, Extract(*grammar_, symbol));
  const int64_t gram = ctx_->tuning().guide.seed_bytes;
  SeedScanner scanner(gram, Unit::kByte);
  scanner.Scan(text, Length(symbol), radius_);
  // Near the ends, a gram's repeats may lie outside.
  const int64_t seeds = scanner.Count(margin_, std::ssize(text) - margin_);
  return static_cast<double>(seeds * gram) >
         detail.most_seeds * static_cast<double>(text.size());
}

absl::StatusOr<SharedMatrix> BandMatrices::OfSymbol(const Symbol& symbol,
                                                    const Detail& detail) {
  ASSIGN_OR_RETURN(const auto known, matrices_->Find(KeyOf(symbol), *ctx_));
  if (known && (*known != nullptr || detail.most_seeds < 1)) return *known;
  std::vector<BandBlock> parts;
  if (!symbol.is_leaf()) {
    ASSIGN_OR_RETURN(const Children children, grammar_->Expand(symbol));
    int64_t offset = 0;
    for (const Symbol& child : {children.left, children.right}) {
      if (Length(child) >= detail.least_letters) {
        ASSIGN_OR_RETURN(SharedMatrix matrix, OfSymbol(child, detail));
        parts.push_back({offset + margin_, offset + Length(child) - margin_,
                         std::move(matrix)});
      }
      offset += Length(child);
    }
  }
  bool left_out =
      std::any_of(parts.begin(), parts.end(),
                  [](const BandBlock& part) { return part.matrix == nullptr; });
  if (parts.empty()) {
    ASSIGN_OR_RETURN(left_out, HasManySeeds(symbol, detail));
  }
  if (left_out) return matrices_->Add(KeyOf(symbol), {}, *ctx_);
  std::vector<BandBlock> blocks;
  int64_t done = margin_;
  const int64_t end = Length(symbol) - margin_;
  for (BandBlock& part : parts) {
    RETURN_IF_ERROR(
        CoverByPowers(symbol, done, part.begin, BuildNanoseconds(1), blocks));
    done = part.end;
    blocks.push_back(std::move(part));
  }
  RETURN_IF_ERROR(
      CoverByPowers(symbol, done, end, BuildNanoseconds(1), blocks));
  ASSIGN_OR_RETURN(CondensedMatrix matrix,
                   Compose(symbol, margin_, end, blocks));
  return matrices_->Add(KeyOf(symbol), {std::move(matrix)}, *ctx_);
}

absl::Status BandMatrices::CoverByPowers(const Symbol& root, int64_t begin,
                                         int64_t end, double row_ns,
                                         std::vector<BandBlock>& blocks) {
  // Longer periods need no powers: they have seeds, so cuts serve.
  const int64_t window = 4 * radius_;
  const int64_t least_rows = forced_ ? window : window + 8 * kProductRows;
  // While no period is found, ever more text is skipped between looks.
  int64_t pause = window;
  for (int64_t at = begin - radius_; end - at >= least_rows;) {
    ASSIGN_OR_RETURN(
        const std::optional<PeriodicRun> run,
        FindPeriodicRun(*grammar_, root, at, end + radius_, window, *ctx_));
    RETURN_IF_ERROR(ctx_->Tick());
    if (run && run->end - at >= least_rows) {
      RETURN_IF_ERROR(AddPowers(root, *run, row_ns, blocks));
      at = run->end;
      pause = window;
    } else {
      at += pause;
      pause += pause / 2;
    }
  }
  return absl::OkStatus();
}

absl::Status BandMatrices::AddPowers(const Symbol& root, const PeriodicRun& run,
                                     double row_ns,
                                     std::vector<BandBlock>& blocks) {
  const int64_t stride = (radius_ + run.period - 1) / run.period * run.period;
  int64_t at = run.begin + radius_;
  int64_t strides = (run.end - radius_ - at) / stride;
  double& paid_ns = paid_ns_[run.word];
  paid_ns += row_ns * static_cast<double>(run.end - run.begin);
  WeightedMatrices::Key key = KeyOf({});
  SharedMatrix power;
  for (int level = 0; strides > 0; ++level, strides /= 2) {
    key.content = std::to_string(level) + ":" + run.word;
    ASSIGN_OR_RETURN(std::optional<SharedMatrix> next,
                     matrices_->Find(key, *ctx_));
    if (!next && level == 0) {
      if (!forced_ && paid_ns < BuildNanoseconds(stride + 8 * kProductRows)) {
        break;
      }
      ASSIGN_OR_RETURN(CondensedMatrix first, Sweep(root, at, at + stride));
      ASSIGN_OR_RETURN(next, matrices_->Add(key, {std::move(first)}, *ctx_));
    } else if (!next) {
      ASSIGN_OR_RETURN(next,
                       matrices_->Add(key, {Cap(power->Times(*power))}, *ctx_));
    }
    power = *std::move(next);
    if (strides % 2 == 0) continue;
    blocks.push_back({at, at + (stride << level), power});
    at = blocks.back().end;
  }
  return absl::OkStatus();
}

absl::StatusOr<CondensedMatrix> BandMatrices::Compose(
    const Symbol& root, int64_t begin, int64_t end,
    const std::vector<BandBlock>& blocks) {
  const int64_t ratio = ctx_->tuning().weighted.dense_matrix_ratio;
  std::optional<CondensedMatrix> product;
  const auto append = [&](const MongeMatrix& next) {
    product = product ? Cap(MongeMatrix(*std::move(product), ratio).Times(next))
                      : next.condensed();
  };
  for (size_t i = 0; i <= blocks.size(); ++i) {
    const int64_t stop = i < blocks.size() ? blocks[i].begin : end;
    while (begin < stop) {
      // Bounds the memory of one sweep, and the time between two ticks.
      const int64_t rows = std::min(stop - begin, 8 * kProductRows);
      ASSIGN_OR_RETURN(CondensedMatrix swept, Sweep(root, begin, begin + rows));
      append(MongeMatrix(std::move(swept), ratio));
      begin += rows;
    }
    if (i == blocks.size()) break;
    append(*blocks[i].matrix);
    begin = blocks[i].end;
  }
  return *std::move(product);
}

absl::StatusOr<CondensedMatrix> BandMatrices::Sweep(const Symbol& root,
                                                    int64_t begin,
                                                    int64_t end) {
  RETURN_IF_ERROR(ctx_->Tick());
  ASSIGN_OR_RETURN(
      const std::string text,
      ExtractUnits(*grammar_, root, begin - radius_, end + radius_, unit_));
  const WeightedLetters letters(ToLetters("", text, unit_), ctx_->weights());
  ctx_->Count(&MatrixWork::combed_cells, (end - begin) * 4 * margin_ * margin_);
  return Cap(BandMatrix(letters, radius_, *ctx_));
}

CondensedMatrix BandMatrices::Cap(CondensedMatrix matrix) const {
  // No bound whose band fits the radius is higher than this.
  const Weights& weights = *ctx_->weights();
  const int64_t limit = (2 * radius_ + 1) *
                        (weights.least_insertion() + weights.least_deletion());
  if (std::max(matrix.top.back(), matrix.left.back()) <= limit) return matrix;
  return Capped(std::move(matrix), limit);
}

}  // namespace stemma
