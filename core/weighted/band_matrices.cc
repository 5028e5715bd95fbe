#include "core/weighted/band_matrices.h"

#include <bit>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "core/grammar/read.h"
#include "core/unit/seeds.h"

namespace stemma {
namespace {

// What Engine::kIndex may spend on matrices that do not pay.
constexpr double kForcedAllowanceNs = 5e6;

// Fewer rows than this are not worth a search for their period.
constexpr int64_t kLeastRunRows = 2048;

}  // namespace

BandMatrices::BandMatrices(Grammar* grammar, WeightedMatrices* matrices,
                           int64_t radius, RunContext* ctx)
    : grammar_(grammar),
      matrices_(matrices),
      ctx_(ctx),
      radius_(radius),
      forced_(ctx->engine() == Engine::kIndex),
      allowance_ns_(forced_ ? kForcedAllowanceNs : 0),
      phrases_(ctx) {}

WeightedMatrices::Key BandMatrices::KeyOf(const Symbol& symbol) const {
  return {PairKey::Of(symbol, symbol, ctx_->options()), radius_};
}

WeightedMatrices::Key BandMatrices::KeyOfText(std::string content) const {
  return {KeyOf({}).pair, radius_, std::move(content)};
}

bool BandMatrices::Afford(double nanoseconds, double budget_ns) {
  if (nanoseconds > budget_ns + allowance_ns_) return false;
  allowance_ns_ -= std::max(0.0, nanoseconds - budget_ns);
  return true;
}

absl::Status BandMatrices::Index(const Symbol& root, double effort) {
  const double least = static_cast<double>(least_letters()) *
                       std::pow(static_cast<double>(radius_), 1 - effort);
  Detail detail{std::llround(least), effort};
  // A narrow band is quick to build anyway.
  const double narrowness =
      static_cast<double>(ctx_->tuning().weighted.phrase_letters) /
      static_cast<double>(width());
  if (effort < 1 && narrowness < 1) {
    detail.most_row_ns = RowNanoseconds() * std::pow(narrowness, 1 - effort);
  }
  RETURN_IF_ERROR(matrices_->SetIndexRadius(KeyOf(root).pair, radius_));
  if (Length(root) < detail.least_letters) return absl::OkStatus();
  return OfSymbol(root, detail).status();
}

absl::StatusOr<bool> BandMatrices::IsIndexed(const Symbol& root) {
  ASSIGN_OR_RETURN(const auto known, matrices_->Find(KeyOf(root), *ctx_));
  return known.has_value();
}

absl::StatusOr<SharedMatrix> BandMatrices::Find(const Symbol& symbol) {
  ASSIGN_OR_RETURN(const auto known, matrices_->Find(KeyOf(symbol), *ctx_));
  return known.value_or(nullptr);
}

absl::StatusOr<SharedMatrix> BandMatrices::Find(const std::string& text) {
  ASSIGN_OR_RETURN(const auto known,
                   matrices_->Find(KeyOfText(":" + text), *ctx_));
  return known.value_or(nullptr);
}

absl::StatusOr<SharedMatrix> BandMatrices::BuildWithin(const Symbol& symbol,
                                                       double budget_ns) {
  // The rows that no child's matrix has.
  int64_t begin = margin();
  int64_t end = Length(symbol) - margin();
  double build_ns = 0;
  if (!symbol.is_leaf()) {
    ASSIGN_OR_RETURN(const Children children, grammar_->Expand(symbol));
    if (Length(children.left) >= least_letters()) {
      begin = Length(children.left) - margin();
      build_ns += ProductNanoseconds(width(), *ctx_);
    }
    if (Length(children.right) >= least_letters()) {
      end = Length(children.left) + margin();
      build_ns += ProductNanoseconds(width(), *ctx_);
    }
  }
  const double left_ns = budget_ns + allowance_ns_ - build_ns;
  if (left_ns <= 0) return nullptr;
  ASSIGN_OR_RETURN(const std::string text,
                   ExtractUnits(*grammar_, symbol, begin - radius_,
                                end + radius_, ctx_->unit()));
  ASSIGN_OR_RETURN(const double text_ns, TextNanoseconds(text, left_ns));
  if (!Afford(build_ns + text_ns, budget_ns)) return nullptr;
  return OfSymbol(symbol, {least_letters()});
}

absl::StatusOr<SharedMatrix> BandMatrices::BuildWithin(const std::string& text,
                                                       double budget_ns) {
  ASSIGN_OR_RETURN(const double text_ns,
                   TextNanoseconds(text, budget_ns + allowance_ns_));
  if (!Afford(text_ns, budget_ns)) return nullptr;
  return OfText(text);
}

absl::StatusOr<bool> BandMatrices::HasManySeeds(const Symbol& symbol,
                                                const Detail& detail) {
  if (detail.most_seeds >= 1) return false;
  ASSIGN_OR_RETURN(const std::string text, Extract(*grammar_, symbol));
  const int64_t gram = ctx_->tuning().guide.seed_bytes;
  SeedScanner scanner(gram, Unit::kByte);
  scanner.Scan(text, Length(symbol), radius_);
  ctx_->Count(&CommonWork::bytes_hashed, std::ssize(text));
  // Near the ends, a gram's repeats may lie outside.
  const int64_t seeds = scanner.Count(margin(), std::ssize(text) - margin());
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
        parts.push_back({offset + margin(), offset + Length(child) - margin(),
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
  SymbolPair itself(grammar_, symbol, symbol, ctx_);
  const double row_ns = RowNanoseconds();
  const double budget_ns =
      parts.empty() ? detail.most_row_ns * static_cast<double>(Length(symbol))
                    : Detail().most_row_ns;
  std::vector<BandBlock> blocks;
  int64_t done = margin();
  const int64_t end = Length(symbol) - margin();
  for (BandBlock& part : parts) {
    RETURN_IF_ERROR(CoverByPowers(itself, done, part.begin, row_ns, blocks));
    done = part.end;
    blocks.push_back(std::move(part));
  }
  RETURN_IF_ERROR(CoverByPowers(itself, done, end, row_ns, blocks));
  ASSIGN_OR_RETURN(std::optional<CondensedMatrix> matrix,
                   Compose(symbol, blocks, budget_ns));
  return matrices_->Add(KeyOf(symbol), {std::move(matrix)}, *ctx_);
}

double BandMatrices::RowNanoseconds() const {
  return PhraseMatrices::MostBandNanoseconds(width(), width(), *ctx_) /
         static_cast<double>(width());
}

absl::StatusOr<std::optional<CondensedMatrix>> BandMatrices::Compose(
    const Symbol& symbol, const std::vector<BandBlock>& blocks,
    double budget_ns) {
  int64_t begin = margin();
  const int64_t end = Length(symbol) - margin();
  SharedMatrix product;
  const auto append = [&](const SharedMatrix& next) {
    product = product == nullptr
                  ? next
                  : Share(Cap(Multiply(*product, *next, *ctx_)), *ctx_);
    return ctx_->Tick();
  };
  // Bounds the memory of one matrix, and is enough for any seam or leaf.
  const int64_t most_rows = kMaxLeafBytes + 2 * least_letters();
  for (size_t i = 0; i <= blocks.size(); ++i) {
    const int64_t stop = i < blocks.size() ? blocks[i].begin : end;
    while (begin < stop) {
      const int64_t rows = std::min(stop - begin, most_rows);
      ASSIGN_OR_RETURN(const std::string text,
                       ExtractUnits(*grammar_, symbol, begin - radius_,
                                    begin + rows + radius_, ctx_->unit()));
      if (std::isfinite(budget_ns)) {
        ASSIGN_OR_RETURN(const double text_ns,
                         TextNanoseconds(text, budget_ns));
        budget_ns -= text_ns;
      }
      if (budget_ns < 0) return std::nullopt;
      ASSIGN_OR_RETURN(const SharedMatrix matrix, OfText(text));
      RETURN_IF_ERROR(append(matrix));
      begin += rows;
    }
    if (i == blocks.size()) break;
    RETURN_IF_ERROR(append(blocks[i].matrix));
    begin = blocks[i].end;
  }
  return product->condensed();
}

absl::StatusOr<std::optional<PeriodicRun>> BandMatrices::RunAt(
    SymbolPair& itself, int64_t begin, int64_t end) {
  // Longer periods need no powers: they have seeds, so cuts serve.
  const int64_t window = 4 * radius_;
  const int64_t least = forced_ ? window : window + kLeastRunRows;
  if (end - begin < least) return std::nullopt;
  RETURN_IF_ERROR(ctx_->Tick());
  ctx_->Count(&CommonWork::bytes_hashed, window);
  ASSIGN_OR_RETURN(std::optional<PeriodicRun> run,
                   FindPeriodicRun(itself, begin, end, window, ctx_->unit()));
  if (run && run->end - begin < least) run.reset();
  return run;
}

absl::Status BandMatrices::CoverByPowers(SymbolPair& itself, int64_t begin,
                                         int64_t end, double row_ns,
                                         std::vector<BandBlock>& blocks) {
  // While no period is found, ever more text is skipped between looks.
  int64_t pause = 4 * radius_;
  for (int64_t at = begin - radius_; at < end;) {
    ASSIGN_OR_RETURN(const std::optional<PeriodicRun> run,
                     RunAt(itself, at, end + radius_));
    if (run) {
      Credit(*run, row_ns);
      RETURN_IF_ERROR(AddPowers(itself.from(), *run, row_ns, blocks));
      at = run->end;
      pause = 4 * radius_;
    } else {
      at += pause;
      pause += pause / 2;
    }
  }
  return absl::OkStatus();
}

void BandMatrices::Credit(const PeriodicRun& run, double row_ns) {
  words_[run.word].paid_ns +=
      row_ns * static_cast<double>(run.end - run.begin - 2 * radius_);
}

int64_t BandMatrices::StrideOf(const PeriodicRun& run) const {
  const int64_t least =
      std::min(radius_, ctx_->tuning().weighted.phrase_letters);
  return (least + run.period - 1) / run.period * run.period;
}

WeightedMatrices::Key BandMatrices::KeyOfPower(const PeriodicRun& run,
                                               int level) const {
  return KeyOfText(absl::StrCat(level, ":", run.word));
}

absl::StatusOr<bool> BandMatrices::PowersPay(const PeriodicRun& run) {
  Word& word = words_[run.word];
  if (word.built) return true;
  ASSIGN_OR_RETURN(const auto known,
                   matrices_->Find(KeyOfPower(run, 0), *ctx_));
  // Powers are usually steady once a path can cross the band a few times.
  const int64_t stride = StrideOf(run);
  const auto squarings =
      static_cast<double>(std::bit_width<uint64_t>(8 * width() / stride));
  word.built =
      known ||
      Afford(PhraseMatrices::MostBandNanoseconds(stride, width(), *ctx_) +
                 squarings * ProductNanoseconds(width(), *ctx_),
             word.paid_ns);
  return word.built;
}

absl::StatusOr<SharedMatrix> BandMatrices::OfPower(const Symbol& root,
                                                   const PeriodicRun& run,
                                                   int level,
                                                   const SharedMatrix& half) {
  const WeightedMatrices::Key key = KeyOfPower(run, level);
  ASSIGN_OR_RETURN(const auto known, matrices_->Find(key, *ctx_));
  if (known) return *known;
  RETURN_IF_ERROR(ctx_->Tick());
  if (half != nullptr) {
    return matrices_->Add(key, {Cap(Multiply(*half, *half, *ctx_))}, *ctx_);
  }
  ASSIGN_OR_RETURN(
      const std::string text,
      ExtractUnits(*grammar_, root, run.begin,
                   run.begin + StrideOf(run) + 2 * radius_, ctx_->unit()));
  ASSIGN_OR_RETURN(CondensedMatrix matrix, phrases_.Band(LettersOfText(text)));
  return matrices_->Add(key, {Cap(std::move(matrix))}, *ctx_);
}

absl::Status BandMatrices::AddPowers(const Symbol& root, const PeriodicRun& run,
                                     double row_ns,
                                     std::vector<BandBlock>& blocks) {
  ASSIGN_OR_RETURN(const bool pay, PowersPay(run));
  if (!pay) return absl::OkStatus();
  const int64_t stride = StrideOf(run);
  int64_t at = run.begin + radius_;
  const int64_t strides = (run.end - radius_ - at) / stride;
  const auto add = [&](int64_t count, const SharedMatrix& matrix) {
    blocks.push_back({at, at + count * stride, matrix});
    at = blocks.back().end;
  };
  int& steady = words_[run.word].steady_level;
  std::vector<SharedMatrix> powers;
  for (int level = 0; (strides >> level) > 0 && level <= steady; ++level) {
    const SharedMatrix half = level == 0 ? nullptr : powers.back();
    ASSIGN_OR_RETURN(SharedMatrix power, OfPower(root, run, level, half));
    if (half != nullptr && power->condensed() == half->condensed()) {
      steady = level - 1;
    } else {
      powers.push_back(std::move(power));
    }
  }
  if (std::ssize(powers) > steady) {
    // A matrix that is its own square is every higher power too. An alignment
    // is split where blocks meet, so two halves keep that recursion shallow.
    const int64_t first = (strides >> steady) > 1 ? strides / 2 : 0;
    if (first > 0) add(first, powers.back());
    add(strides - first, powers.back());
    return absl::OkStatus();
  }
  const double push_ns = forced_ ? 0 : PushNanoseconds(width(), *ctx_);
  for (size_t level = powers.size(); level-- > 0;) {
    if (row_ns * static_cast<double>(stride << level) < push_ns) break;
    if ((strides >> level) % 2 == 1) add(int64_t{1} << level, powers[level]);
  }
  return absl::OkStatus();
}

WeightedLetters BandMatrices::LettersOfText(const std::string& text) const {
  Letters letters = ToLetters("", text, ctx_->unit());
  letters.from.assign(letters.to.begin() + radius_, letters.to.end() - radius_);
  ctx_->Count(&CommonWork::letters_expanded, letters.whole().size());
  return {std::move(letters), ctx_->weights()};
}

absl::StatusOr<double> BandMatrices::TextNanoseconds(const std::string& text,
                                                     double budget_ns) {
  ASSIGN_OR_RETURN(const SharedMatrix known, Find(text));
  return known ? 0 : phrases_.BandNanoseconds(LettersOfText(text), budget_ns);
}

absl::StatusOr<SharedMatrix> BandMatrices::OfText(const std::string& text) {
  const WeightedMatrices::Key key = KeyOfText(":" + text);
  ASSIGN_OR_RETURN(const auto known, matrices_->Find(key, *ctx_));
  if (known) return *known;
  ASSIGN_OR_RETURN(CondensedMatrix matrix, phrases_.Band(LettersOfText(text)));
  return matrices_->Add(key, {Cap(std::move(matrix))}, *ctx_);
}

CondensedMatrix BandMatrices::Cap(CondensedMatrix matrix) const {
  // No bound whose band fits the radius is higher than this.
  const Weights& weights = *ctx_->weights();
  const int64_t limit =
      width() * (weights.least_insertion() + weights.least_deletion());
  if (std::max(matrix.top.back(), matrix.left.back()) <= limit) return matrix;
  return Capped(std::move(matrix), limit);
}

}  // namespace stemma
