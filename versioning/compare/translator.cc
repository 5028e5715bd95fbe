#include "versioning/compare/translator.h"

#include "core/base/status.h"
#include "core/grammar/read.h"

namespace stemma {
namespace {

absl::Status MissingLetter(const Metric& metric, const std::string& token) {
  const bool control = token.size() == 1 && token[0] >= 0 && token[0] <= ' ';
  const absl::Status status = kInvalid(
      "%s has no scores for %s, which is in the text", metric.source(),
      control ? absl::StrFormat("U+%04X", token[0]) : '"' + token + '"');
  if (control) return WithHint(status, "--ignore space leaves white space out");
  return token[0] >= 'a' && token[0] <= 'z' && !metric.reading().ignore_case
             ? WithHint(status, "--ignore case reads it as a capital")
             : status;
}

}  // namespace

absl::StatusOr<std::unique_ptr<Translator>> Translator::Make(
    Store* store, AlignmentMemory* memory, const Metric* metric,
    const Reading& reading, Unit unit, const Tuning& tuning) {
  std::unique_ptr<Translator> translator(new Translator(metric));
  ASSIGN_OR_RETURN(translator->tokenizer_, Tokenizer::Make(reading, unit));
  ASSIGN_OR_RETURN(
      translator->pricing_,
      WithContext(Price(*metric, *translator->tokenizer_), metric->source()));
  translator->grammar_ = &store->grammar();
  translator->memory_ = memory;
  StoredAlignments* stored =
      memory->store == nullptr ? nullptr : &store->alignments();
  if (reading.plain()) {
    translator->source_ =
        std::make_unique<PlainLetters>(translator->grammar_, unit);
    translator->samples_ = stored;
  } else {
    ASSIGN_OR_RETURN(translator->scratch_, Store::Detached());
    translator->grammar_ = &translator->scratch_->grammar();
    translator->memory_ = &translator->scratch_->alignment_memory();
    translator->projection_.emplace(&store->grammar(), translator->grammar_,
                                    translator->tokenizer_.get());
    translator->source_ = std::make_unique<TokenLetters>(
        &*translator->projection_,
        PairKey{.unit = unit, .weights = metric->distances_id()}, stored,
        tuning);
  }
  if (const std::optional<Weights>& weights = translator->pricing_.weights) {
    translator->sums_.emplace(translator->grammar_, &*weights,
                              translator->unit());
  }
  translator->aligner_.emplace(translator->source_.get(), translator->memory_,
                               stored);
  return translator;
}

bool Translator::overgrown() const {
  constexpr int64_t kMostDrafts = int64_t{1} << 21;
  return projects() && grammar_->drafts() > kMostDrafts;
}

Sampler& Translator::sampler(uint64_t seed) {
  if (!sampler_) sampler_.emplace(grammar_, samples_, seed);
  return *sampler_;
}

void Translator::Configure(DistanceOptions& options) const {
  options.unit = unit();
  options.costs = pricing_.costs;
  options.weights = pricing_.weights ? &*pricing_.weights : nullptr;
  memory_->LendTo(options);
}

absl::StatusOr<Translation> Translator::Translate(const Symbol& from,
                                                  const Symbol& to) {
  Translation translation{{from, to}, {from, to}};
  if (projects()) {
    ASSIGN_OR_RETURN(translation.letters.left, projection_->Of(from));
    ASSIGN_OR_RETURN(translation.letters.right, projection_->Of(to));
  }
  const Box box{{},
                {translation.letters.left.size.In(unit()),
                 translation.letters.right.size.In(unit())}};
  if (!Fits(box.size())) {
    return kInvalid("%s: the total could overflow: %d letters at up to %s each",
                    metric_.source(), box.size(),
                    FormatDecimal(pricing_.most_per_letter, metric_.places()));
  }
  if (!metric_.scores()) return translation;
  for (const Symbol& side :
       {translation.letters.left, translation.letters.right}) {
    ASSIGN_OR_RETURN(const LetterTotals totals, sums_->Of(side));
    if (totals.missing) {
      return MissingLetter(metric_, tokenizer_->TokenOf(*totals.missing));
    }
    translation.potential += totals.potential;
  }
  return translation;
}

absl::StatusOr<Translation> Translator::TranslateLazily(const Symbol& from,
                                                        const Symbol& to) {
  // Folding and composing each make at most three letters of a character.
  constexpr int64_t kMostLettersPerByte = 9;
  const int64_t bytes = from.size.bytes + to.size.bytes;
  const bool fits = bytes <= kMaxBytes / kMostLettersPerByte &&
                    Fits(bytes * kMostLettersPerByte);
  return fits && !metric_.scores() ? Translation{{from, to}}
                                   : Translate(from, to);
}

bool Translator::Fits(int64_t letters) const {
  return (pricing_.most_per_letter <= 1 ||
          letters <= kMaxBytes / pricing_.most_per_letter) &&
         (!pricing_.weights || pricing_.weights->Fits({{}, {letters, 0}}));
}

int64_t Translator::ValueOf(int64_t distance,
                            const Translation& translation) const {
  return metric_.scores()
             ? (distance - translation.potential) * pricing_.step / 2
             : distance * pricing_.step;
}

int64_t Translator::DistanceLimit(int64_t max,
                                  const Translation& translation) const {
  if (max >= kNoLimit) return kNoLimit;
  if (!metric_.scores()) return max < 0 ? -1 : max / pricing_.step;
  const int64_t scaled = 2 * max + translation.potential * pricing_.step;
  return scaled < 0 ? -1 : std::min(kNoLimit, scaled / pricing_.step);
}

absl::Status Translator::TranslateTimeout(
    const absl::Status& status, const Translation& translation) const {
  const std::optional<Bounds> bounds = BoundsReached(status);
  if (!bounds) return status;
  std::string lower = metric_.Format(ValueOf(bounds->lower, translation));
  std::string upper = metric_.Format(ValueOf(bounds->upper, translation));
  if (metric_.scores()) std::swap(lower, upper);
  return absl::DeadlineExceededError(absl::StrFormat(
      "time ran out: the %s is in %s..%s", metric_.noun(), lower, upper));
}

absl::StatusOr<Changes> Translator::InBytes(const Translation& translation,
                                            const Changes& changes) {
  if (projects()) return projection_->InBytes(translation.source, changes);
  const DistanceOptions options{.unit = unit()};
  RunContext ctx(&options);
  SymbolPair pair(grammar_, translation.source.left, translation.source.right,
                  &ctx);
  Changes bytes;
  for (const Box& change : changes) {
    ASSIGN_OR_RETURN(bytes.emplace_back(), pair.InBytes(change));
  }
  return bytes;
}

absl::StatusOr<ByteRange> Translator::InBytes(const Translation& translation,
                                              int64_t begin, int64_t end) {
  const Symbol& root = translation.source.right;
  ByteRange bytes;
  if (!projects()) {
    ASSIGN_OR_RETURN(bytes.begin, ByteOffset(*grammar_, root, begin, unit()));
    ASSIGN_OR_RETURN(bytes.end, ByteOffset(*grammar_, root, end, unit()));
    return bytes;
  }
  if (end > 0) {
    ASSIGN_OR_RETURN(bytes, projection_->SourceOf(root, end - 1));
    bytes.begin = bytes.end;
  }
  if (begin < end) {
    ASSIGN_OR_RETURN(const ByteRange first, projection_->SourceOf(root, begin));
    bytes.begin = first.begin;
  }
  return bytes;
}

}  // namespace stemma
