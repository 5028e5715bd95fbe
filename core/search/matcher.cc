#include "core/search/matcher.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/base/utf8.h"
#include "core/plan/locate.h"
#include "core/weighted/weighted_sweep.h"

namespace stemma {
namespace {

using ShapeKind = PatternShape::Kind;

// The byte at which each letter begins, and then the length.
std::vector<int64_t> LetterOffsets(std::string_view text, Unit unit) {
  std::vector<int64_t> offsets;
  for (int64_t at = 0; at < std::ssize(text); ++at) {
    if (unit == Unit::kByte || StartsChar(text[at])) offsets.push_back(at);
  }
  offsets.push_back(std::ssize(text));
  return offsets;
}

}  // namespace

Matcher::Matcher(std::string pattern, SearchGoal goal, RunContext* ctx)
    : ctx_(*ctx),
      goal_(goal),
      unit_(ctx->unit()),
      pattern_(std::move(pattern)),
      weights_(WeightsOf(ctx->options())),
      levenshtein_(ctx->weights() == nullptr &&
                   ctx->costs() == Costs::kLevenshtein),
      limit_(ctx->options().max),
      edits_(std::min(limit_ / weights_.least_edit(), kMaxBytes / 8)) {
  constexpr int64_t kMaxCharBytes = 4;
  const int64_t letter_bytes = unit_ == Unit::kByte ? 1 : kMaxCharBytes;
  slack_ = edits_ * letter_bytes;
  reach_ = std::ssize(pattern_) + slack_ + letter_bytes;
  std::vector<uint32_t> letters;
  AppendLetters(pattern_, unit_, letters);
  uint32_t count = 0;
  for (const uint32_t letter : letters) {
    uint32_t& number = letter < small_numbers_.size() ? small_numbers_[letter]
                                                      : numbers_[letter];
    if (number == 0) number = ++count;
  }
  reversed_ = Reversed(pattern_);
  if (std::ssize(reversed_) <= ShortScanner::kMaxLetters) {
    scanner_.emplace(reversed_);
  }
  if (ctx->engine() == Engine::kBitParallel) {
    period_ = 0;
    return;
  }
  shape_ = Analyze(reversed_, edits_, ctx->tuning().search);
  if (shape_.kind == ShapeKind::kShort || shape_.kind == ShapeKind::kBreaks) {
    PrepareFilter();
    return;
  }
  if (shape_.kind == ShapeKind::kPeriodic) {
    period_ = shape_.parts[0].period;
    // Under other costs the whole is also a region, and filters the starts.
    if (levenshtein_) return;
  }
  regions_.reserve(shape_.parts.size());
  for (const PatternPart& part : shape_.parts) {
    regions_.emplace_back(
        absl::MakeSpan(reversed_).subspan(part.begin, part.end - part.begin),
        part.period, AllowanceOf(part), SearchGoal::kPositions, ctx);
  }
}

// A region is allowed four times its share of the edits, so most of them must
// occur within their allowance.
int64_t Matcher::AllowanceOf(const PatternPart& region) const {
  return std::min(
      edits_, 4 * edits_ * (region.end - region.begin) / std::ssize(reversed_));
}

void Matcher::PrepareFilter() {
  const int64_t length = std::ssize(reversed_);
  std::vector<PatternPart> parts = shape_.parts;
  if (shape_.kind == ShapeKind::kShort) {
    // One of k + 1 parts has no edit in it.
    const int64_t each = length / (edits_ + 1);
    if (each < ctx_.tuning().search.least_part_letters) return;
    for (int64_t i = 0; i <= edits_; ++i) {
      parts.push_back({i * each, (i + 1) * each});
    }
  }
  const std::vector<int64_t> bytes = LetterOffsets(pattern_, unit_);
  std::vector<int64_t> offsets;
  int64_t shortest = std::ssize(pattern_);
  for (const PatternPart& part : parts) {
    offsets.push_back(bytes[length - part.end]);
    shortest = std::min(shortest, bytes[length - part.begin] - offsets.back());
  }
  filter_.emplace(pattern_, std::move(offsets), shortest, slack_, ctx_);
}

std::vector<uint32_t> Matcher::Reversed(std::string_view text) const {
  std::vector<uint32_t> letters;
  AppendLetters(text, unit_, letters);
  std::reverse(letters.begin(), letters.end());
  for (uint32_t& letter : letters) {
    if (letter < small_numbers_.size()) {
      letter = small_numbers_[letter];
    } else {
      const auto found = numbers_.find(letter);
      letter = found == numbers_.end() ? 0 : found->second;
    }
  }
  ctx_.Count(&CommonWork::letters_expanded, std::ssize(letters));
  return letters;
}

int64_t Matcher::LettersIn(std::string_view text) const {
  return unit_ == Unit::kByte ? std::ssize(text) : CountChars(text);
}

int64_t Matcher::LetterAt(std::string_view text, int64_t byte) const {
  byte = std::min(byte, std::ssize(text));
  return unit_ == Unit::kByte ? byte : CharStartAtOrAfter(text, byte);
}

double Matcher::WavefrontsNs(int64_t count) const {
  const Tuning& tuning = ctx_.tuning();
  return static_cast<double>(count + edits_) * static_cast<double>(edits_ + 1) *
         (periodic_ ? periodic_->cell_ns() : tuning.ns.wavefront_cell);
}

double Matcher::SweepNs(int64_t length) const {
  return static_cast<double>(length) * ctx_.tuning().ns.kernel_step *
         (1 + static_cast<double>(reversed_.size()) / 512);
}

absl::StatusOr<std::vector<int64_t>> Matcher::WeightedStartCosts(
    std::string_view text, int64_t count) {
  const WeightedLetters letters(ToLetters(pattern_, text, unit_), &weights_);
  const Box box = letters.whole();
  WeightedSweep sweep = WeightedSweep::Everywhere(box, /*backward=*/true);
  sweep.start.resize(box.columns() + 1);
  sweep.band = {box.shift() - count - edits_, box.shift() + edits_};
  ASSIGN_OR_RETURN(const CostRow row, SweepToEnd(letters, sweep, ctx_));
  std::vector<int64_t> costs(count, limit_ + 1);
  for (int64_t start = row.first; start < std::min(count, row.end()); ++start) {
    costs[start] = row.At(start);
  }
  return costs;
}

absl::StatusOr<std::vector<int64_t>> Matcher::StartCosts(std::string_view text,
                                                         int64_t count) {
  if (!levenshtein_) return WeightedStartCosts(text, count);
  const Engine engine = ctx_.engine();
  const int64_t length = LettersIn(text);
  std::vector<int64_t> costs;
  if (engine == Engine::kWavefront ||
      (engine != Engine::kBitParallel && !scanner_ &&
       WavefrontsNs(count) < SweepNs(length))) {
    const std::vector<uint32_t> letters = Reversed(text);
    const int64_t period = period_.value_or(0);
    costs = EndCostsByWavefronts({reversed_, period}, {letters, period},
                                 {length + 1 - count, length}, limit_, ctx_);
  } else if (scanner_) {
    costs = scanner_->EndCosts(Reversed(text), limit_, ctx_);
  } else {
    ASSIGN_OR_RETURN(const std::vector<int32_t> swept,
                     CostsByStart(ToLetters(pattern_, text, unit_), ctx_));
    costs.assign(swept.begin(), swept.end());
  }
  return std::vector(costs.rbegin(), costs.rbegin() + count);
}

absl::Status Matcher::Verify(std::string_view text, int64_t count,
                             int64_t offset, Progressions& starts) {
  if (count == 0) return absl::OkStatus();
  ASSIGN_OR_RETURN(const std::vector<int64_t> costs, StartCosts(text, count));
  for (int64_t start = 0; start < count; ++start) {
    if (costs[start] <= limit_) {
      AddPosition(offset + start, costs[start], starts);
    }
  }
  return ctx_.Tick();
}

absl::StatusOr<std::vector<Vote>> Matcher::VotesOfRegions(std::string_view text,
                                                          int64_t& needed) {
  const std::vector<uint32_t> letters = Reversed(text);
  const std::vector<int64_t> bytes = LetterOffsets(text, unit_);
  const int64_t length = std::ssize(reversed_);
  const int64_t size = std::ssize(letters);
  const auto byte_of = [&](int64_t start) {
    return bytes[std::clamp<int64_t>(start, 0, size)];
  };
  std::vector<Vote> votes;
  needed = -edits_;
  for (size_t i = 0; i < regions_.size(); ++i) {
    const int64_t weight = AllowanceOf(shape_.parts[i]) + 1;
    needed += weight;
    ASSIGN_OR_RETURN(const std::optional<Progressions> found,
                     regions_[i].Ends(letters, {0, size}));
    const int64_t origin = size - (length - shape_.parts[i].end);
    for (const auto& [first, last] :
         PlacesNear(found.value_or(Progressions()), edits_)) {
      votes.push_back(
          {{byte_of(origin - last), byte_of(origin - first)}, weight});
    }
  }
  return votes;
}

absl::StatusOr<std::vector<Interval>> Matcher::Candidates(std::string_view text,
                                                          int64_t bytes) {
  const Interval all{0, bytes - 1};
  std::vector<Vote> votes;
  int64_t needed = 0;
  if (filter_) {
    ctx_.Count(&CommonWork::bytes_hashed, std::ssize(text));
    // Beyond this many votes, scanning everything is quicker.
    const int64_t most = std::ssize(text) / 32 + 4 * filter_->parts();
    if (filter_->Collect(text, most, votes)) {
      needed = filter_->parts() - edits_;
    }
  } else if (!regions_.empty()) {
    ASSIGN_OR_RETURN(votes, VotesOfRegions(text, needed));
  }
  if (needed <= 0) return std::vector{all};
  return Elect(votes, needed, all, scanner_ ? reach_ : 2 * slack_ + 1);
}

double Matcher::PeriodicBudget(const std::vector<Interval>& candidates) const {
  if (!IsAutomatic(ctx_.engine())) return PeriodicSearch::kNoBudget;
  if (scanner_) return 0;
  // Plain wavefronts are this much slower on periodic text than they expect.
  constexpr double kSlowdown = 8;
  // Each way first decodes the letters that it reads.
  const double letter_ns = ctx_.tuning().ns.kernel_row;
  const int64_t span = candidates.back().last - candidates.front().first;
  double budget_ns = -2 * letter_ns * static_cast<double>(span + reach_);
  for (const auto& [first, last] : candidates) {
    const int64_t count = last - first + 1;
    budget_ns +=
        letter_ns * static_cast<double>(count + reach_) +
        (levenshtein_ ? std::min(kSlowdown * WavefrontsNs(count),
                                 SweepNs(count + reach_))
                      : WeightedSweepNanoseconds(std::ssize(reversed_),
                                                 count + 2 * edits_, ctx_));
  }
  return budget_ns;
}

absl::StatusOr<std::optional<Progressions>> Matcher::PeriodicStarts(
    std::string_view text, const std::vector<Interval>& candidates) {
  if (candidates.empty() || period_ == 0) return std::nullopt;
  const double budget_ns = PeriodicBudget(candidates);
  if (budget_ns <= 0) return std::nullopt;
  if (!period_) {
    // Most patterns have none, so look only once that costs little beside what
    // it might have saved.
    constexpr double kLookingNsPerLetter = 64;
    missed_ns_ += budget_ns;
    if (missed_ns_ <
        kLookingNsPerLetter * static_cast<double>(reversed_.size())) {
      return std::nullopt;
    }
    period_ = FindLoosePeriod(reversed_, edits_, ctx_.tuning().search);
  }
  if (*period_ == 0) return std::nullopt;
  if (!periodic_) periodic_.emplace(reversed_, *period_, edits_, goal_, &ctx_);
  const int64_t begin = LetterAt(text, candidates.front().first);
  const int64_t end = LetterAt(text, candidates.back().last + 1);
  const std::string_view part =
      text.substr(begin, LetterAt(text, end + reach_) - begin);
  const std::vector<uint32_t> letters = Reversed(part);
  std::optional<WeightedLetters> weighted;
  if (!levenshtein_) {
    weighted.emplace(ToLetters(pattern_, part, unit_), &weights_);
    std::reverse(weighted->from.begin(), weighted->from.end());
    std::reverse(weighted->to.begin(), weighted->to.end());
  }
  const int64_t size = std::ssize(letters);
  const int64_t count = LettersIn(text.substr(begin, end - begin));
  ASSIGN_OR_RETURN(std::optional<Progressions> found,
                   periodic_->Ends(letters, {size + 1 - count, size}, budget_ns,
                                   weighted ? &*weighted : nullptr));
  if (!found) return found;
  const int64_t origin = LettersIn(text.substr(0, begin)) + size;
  for (Progression& ends : *found) ends.first = origin - ends.last();
  return found;
}

absl::StatusOr<Progressions> Matcher::Starts(std::string_view text,
                                             int64_t bytes) {
  if (unit_ == Unit::kChar) {
    bytes -= LetterAt(text, 0);
    text = WholeCharacters(text);
    bytes = std::min(bytes, std::ssize(text));
  }
  if (bytes <= 0) return Progressions();
  ASSIGN_OR_RETURN(const std::vector<Interval> candidates,
                   Candidates(text, bytes));
  ASSIGN_OR_RETURN(std::optional<Progressions> periodic,
                   PeriodicStarts(text, candidates));
  if (periodic) return *std::move(periodic);
  Progressions starts;
  int64_t byte = 0;
  int64_t position = 0;
  for (const auto& [first, last] : candidates) {
    const int64_t begin = LetterAt(text, first);
    position += LettersIn(text.substr(byte, begin - byte));
    byte = begin;
    RETURN_IF_ERROR(
        Verify(text.substr(begin, LetterAt(text, last + reach_) - begin),
               LettersIn(text.substr(begin, LetterAt(text, last + 1) - begin)),
               position, starts));
  }
  return starts;
}

absl::StatusOr<int64_t> Matcher::Length(std::string_view text) {
  if (unit_ == Unit::kChar) text = WholeCharacters(text);
  const WeightedLetters letters(ToLetters(pattern_, text, unit_), &weights_);
  const Box box = letters.whole();
  WeightedSweep sweep = WeightedSweep::Everywhere(box, /*backward=*/false);
  sweep.band = {-edits_, edits_};
  ASSIGN_OR_RETURN(const CostRow row, SweepToEnd(letters, sweep, ctx_));
  const auto rank = [&](int64_t length) {
    return std::pair(row.At(length), std::abs(length - box.rows()));
  };
  int64_t best = row.first;
  for (int64_t length = best; length < row.end(); ++length) {
    if (rank(length) <= rank(best)) best = length;
  }
  return best;
}

}  // namespace stemma
