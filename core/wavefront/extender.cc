#include "core/wavefront/extender.h"

#include <utility>

#include "core/model/periods.h"

namespace stemma {
namespace {

// A run of fewer periods saves little. Fibonacci words have many, and no
// longer ones.
constexpr int64_t kLeastPeriods = 4;

// The search for periods may take about a tenth of the time.
constexpr double kSearchLetterNs = 30;

constexpr std::array<Axis, 2> kAxes = {&Cell::from, &Cell::to};

}  // namespace

Extender::Extender(PairText* text, const Box& box, bool backward,
                   RunContext* ctx)
    : text_(*text),
      ctx_(*ctx),
      tuning_(ctx->tuning().wavefront),
      backward_(backward),
      bit_shift_(3 + text->letter_shift()),
      readers_{
          LetterReader(text, kAxes[0], box, backward, &tuning_, &reading_),
          LetterReader(text, kAxes[1], box, backward, &tuning_, &reading_)} {
  FlattenIfWorth(tuning_.window_bytes / 16);
}

void Extender::BeginWave(int64_t diagonals) {
  diagonals_ = diagonals;
  if (flat()) return;
  counts_.windowed_cells += diagonals;
  FlattenIfWorth(counts_.windowed_cells);
}

void Extender::FlattenIfWorth(int64_t cells) {
  const int64_t size = readers_[0].size() + readers_[1].size();
  if (text_.in_memory() || (size <= ctx_.tuning().max_letters &&
                            size <= cells * tuning_.flat_ratio)) {
    for (LetterReader& reader : readers_) reader.Flatten();
  }
}

double Extender::ReadingNanoseconds() const {
  const StepTimes& ns = ctx_.tuning().ns;
  const double letter_ns =
      text_.letter_shift() == 0 ? 2 * ns.compared_letter : ns.kernel_row;
  return static_cast<double>(reading_.rules) * 2 * ns.rule +
         static_cast<double>(reading_.letters) * letter_ns;
}

double Extender::MatchingNanoseconds() const {
  const StepTimes& ns = ctx_.tuning().ns;
  return static_cast<double>(counts_.extensions) * ns.long_extension +
         static_cast<double>(counts_.letters) * ns.compared_letter;
}

void Extender::Report() {
  ctx_.Count(&TableWork::long_extensions,
             counts_.extensions - reported_.extensions);
  ctx_.Count(&TableWork::letters_compared, counts_.letters - reported_.letters);
  ctx_.Count(&TableWork::windowed_cells,
             counts_.windowed_cells - reported_.windowed_cells);
  reported_ = counts_;
}

int64_t Extender::ExtendFar(const Cell& start, int64_t limit) {
  // After this many jumps, the runs themselves may well repeat.
  constexpr int kMostJumps = 8;
  const int64_t patience = tuning_.direct_letters + diagonals_ + 1;
  int64_t matched = int64_t{64} >> bit_shift_;
  int64_t compared = 0;
  int jumps = 0;
  bool searched = false;
  while (matched < limit) {
    ++counts_.extensions;
    const Cell cell = start + Cell{matched, matched};
    if (const uint64_t difference = Difference(cell); difference != 0) {
      matched += std::countr_zero(difference) >> bit_shift_;
      break;
    }
    if (compared >= patience || jumps >= kMostJumps) {
      if (std::exchange(searched, true) ||
          !FindRun(start.from, patience + diagonals_)) {
        return matched + AskGrammar(cell, limit - matched);
      }
      compared = jumps = 0;
    }
    if (const int64_t jump = Jump(cell, matched); jump > 0) {
      matched += jump;
      ++jumps;
      continue;
    }
    const int64_t step = std::min(
        limit - matched, std::max(tuning_.least_run_letters, compared));
    const int64_t equal = Compare(readers_[0], readers_[1], cell, step);
    matched += equal;
    compared += equal;
    if (equal < step) break;
  }
  if (compared >= tuning_.least_run_letters) {
    FindRun(start.from, std::min(matched, patience));
  }
  return std::min(matched, limit);
}

int64_t Extender::Jump(const Cell& cell, int64_t matched) {
  const std::array at = {cell.from, cell.to};
  for (Scale& scale : scales_) {
    const std::array runs = {scale.runs[0].At(at[0]), scale.runs[1].At(at[1])};
    if (runs[0] != nullptr && runs[1] != nullptr) {
      const int64_t offset =
          (at[0] - runs[0]->origin) - (at[1] - runs[1]->origin);
      if (runs[0]->word != runs[1]->word ||
          offset % runs[0]->word->period != 0) {
        continue;
      }
      return std::min(runs[0]->end - at[0], runs[1]->end - at[1]);
    }
    const size_t known = runs[0] != nullptr ? 0 : 1;
    if (runs[known] == nullptr) continue;
    const WordRun& model = *runs[known];
    const int64_t shared = std::min(matched, at[known] - model.begin);
    if (shared < model.word->period) continue;
    const size_t other = 1 - known;
    WordRun run{at[other] - shared, 0, model.origin + at[other] - at[known],
                model.word};
    RunIndex& index = scale.runs[other];
    FollowRun(other, at[other],
              index.NextBegin(at[other], readers_[other].size()), run);
    if (run.end == at[other]) continue;
    index.Add(run, at[other]);
    return std::min(model.end - at[known], run.end - at[other]);
  }
  return 0;
}

int64_t Extender::Compare(LetterReader& a, LetterReader& b, const Cell& cell,
                          int64_t limit) {
  const int shift = text_.letter_shift();
  int64_t matched = 0;
  while (matched < limit) {
    const std::string_view x = a.BytesAt(cell.from + matched);
    const std::string_view y = b.BytesAt(cell.to + matched);
    const int64_t bytes =
        std::min({std::ssize(x), std::ssize(y), (limit - matched) << shift});
    const int64_t equal = EqualBytesAfter(x.data(), y.data(), bytes);
    matched += equal >> shift;
    if (equal < bytes) break;
  }
  counts_.letters += matched;
  return matched;
}

int64_t Extender::AskGrammar(const Cell& cell, int64_t limit) {
  if (flat()) return Compare(readers_[0], readers_[1], cell, limit);
  const absl::StatusOr<int64_t> matched = text_.Match(
      {readers_[0].Absolute(cell.from), readers_[1].Absolute(cell.to)}, limit,
      backward_, reading_.rules);
  reading_.status.Update(matched.status());
  return matched.value_or(0);
}

bool Extender::FindRun(int64_t row, int64_t span) {
  if (static_cast<double>(letters_searched_) * kSearchLetterNs >
      MatchingNanoseconds() + ReadingNanoseconds()) {
    return false;
  }
  LetterReader& reader = readers_[0];
  std::vector<uint32_t> letters(std::min(span, reader.size() - row));
  for (int64_t i = 0; i < std::ssize(letters); ++i) {
    letters[i] = reader.LetterAt(row + i);
  }
  letters_searched_ += std::ssize(letters);
  const int64_t period = ShortestPeriod(letters);
  if (2 * period > std::ssize(letters) || !status().ok()) return false;

  const int64_t last = row + std::ssize(letters) - 1;
  const int64_t first = LeastRotation(absl::MakeSpan(letters).first(period));
  WordRun run{
      row, 0, row + first - period,
      text_.Intern({letters.begin() + first, letters.begin() + first + period},
                   backward_)};
  const auto rank = static_cast<int>(std::bit_width<uint64_t>(period) / 2);
  auto scale = std::find_if(scales_.begin(), scales_.end(),
                            [&](const Scale& s) { return s.rank <= rank; });
  const bool has_scale = scale != scales_.end() && scale->rank == rank;
  if (has_scale && scale->runs[0].At(last) != nullptr) return false;
  FollowRun(
      0, last,
      has_scale ? scale->runs[0].NextBegin(last, reader.size()) : reader.size(),
      run);
  if (run.end - row <
      std::max(kLeastPeriods * period, tuning_.least_run_letters)) {
    return false;
  }
  if (!has_scale) scale = scales_.insert(scale, {rank});
  scale->runs[0].Add(run, last);
  return true;
}

void Extender::FollowRun(size_t side, int64_t position, int64_t limit,
                         WordRun& run) {
  LetterReader& reader = readers_[side];
  if (reader.flat()) {
    run.end = position + Compare(reader, reader,
                                 {position - run.word->period, position},
                                 limit - position);
    return;
  }
  const absl::StatusOr<int64_t> more =
      text_.Repeats(*run.word, kAxes[side], reader.Absolute(position),
                    run.PhaseAt(position), limit - position, reading_.rules);
  reading_.status.Update(more.status());
  run.end = position + more.value_or(0);
}

}  // namespace stemma
