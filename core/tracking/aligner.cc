#include "core/tracking/aligner.h"

#include "core/base/status.h"
#include "core/tracking/work_time.h"

namespace stemma {
namespace {

using Outcome = Tracker::Outcome;

Comparison Answer(int64_t distance, const DistanceOptions& options,
                  const Work& work) {
  return {distance <= options.max ? std::optional(distance) : std::nullopt,
          {},
          work};
}

Work Reused() {
  Work work;
  work.pieces_reused = 1;
  return work;
}

}  // namespace

absl::StatusOr<std::optional<int64_t>> Aligner::StoredDistance(
    const PairKey& key, const DistanceOptions& options) {
  if (options.engine != Engine::kAuto || store_ == nullptr || store_->empty() ||
      !key.storable()) {
    return std::nullopt;
  }
  return store_->FindDistance(key);
}

absl::StatusOr<Box> Aligner::Whole(const Children& texts) {
  Box whole;
  ASSIGN_OR_RETURN(whole.end.from, source_->Count(texts.left));
  ASSIGN_OR_RETURN(whole.end.to, source_->Count(texts.right));
  return whole;
}

absl::StatusOr<Comparison> Aligner::Afresh(const Children& texts,
                                           const DistanceOptions& options,
                                           bool align) {
  ASSIGN_OR_RETURN(const Symbol from, source_->ReadAll(texts.left));
  ASSIGN_OR_RETURN(const Symbol to, source_->ReadAll(texts.right));
  return (align ? Align : Distance)(source_->grammar(), from, to, options);
}

Aligner::MaybeTracker Aligner::Load(const PairKey& key,
                                    const DistanceOptions& options) {
  if (store_ == nullptr || store_->empty() || !key.storable()) return nullptr;
  for (const PairKey& way : {key, key.Flipped()}) {
    ASSIGN_OR_RETURN(std::optional<TrackerState> state,
                     store_->FindTracker(way));
    if (state) {
      return std::make_unique<Tracker>(source_, store_, options,
                                       *std::move(state));
    }
  }
  return nullptr;
}

Aligner::MaybeTracker Aligner::LoadNearest(const PairKey& key,
                                           const DistanceOptions& options) {
  ASSIGN_OR_RETURN(std::unique_ptr<Tracker> tracker, Load(key, options));
  for (const PairKey& side : {key, key.Flipped()}) {
    if (tracker != nullptr || store_ == nullptr || store_->empty() ||
        Grammar::IsDraft(side.from)) {
      continue;
    }
    ASSIGN_OR_RETURN(const std::optional<PairKey> latest,
                     store_->FindLatestPair(side));
    if (!latest) continue;
    ASSIGN_OR_RETURN(tracker, Load(*latest, options));
    if (tracker != nullptr && !tracker->has_structure()) tracker.reset();
  }
  return tracker;
}

absl::Status Aligner::NameBounds(const absl::Status& status, const PairKey& key,
                                 const DistanceOptions& options) {
  if (!absl::IsDeadlineExceeded(status)) return status;
  ASSIGN_OR_RETURN(const Box whole, Whole({key.from, key.to}));
  return TimeRanOut(LengthBounds(whole, options));
}

absl::StatusOr<Outcome> Aligner::Track(std::unique_ptr<Tracker>& tracker,
                                       const PairKey& key,
                                       const Outlook& outlook,
                                       RunContext& ctx) {
  RETURN_IF_ERROR(CheckSupported(ctx.form()));
  const bool is_new =
      tracker == nullptr ||
      Tracker::EmptyState(tracker->key()).key != Tracker::EmptyState(key).key;
  if (is_new) {
    tracker = std::make_unique<Tracker>(source_, store_, ctx.options(),
                                        Tracker::EmptyState(key));
  }
  const PairKey& old = tracker->key();
  const bool straight = is_new || old.from == key.from || old.to == key.to;
  const bool flip = !straight && !key.weighted() &&
                    (old.from == key.to || old.to == key.from);
  absl::StatusOr<Outcome> outcome = tracker->Update(
      flip ? Children{key.to, key.from} : Children{key.from, key.to}, outlook,
      ctx);
  // A first comparison names the bounds that it reached.
  const bool named = is_new && !outcome.ok();
  if (outlook.prepare && outcome.ok() && *outcome == Outcome::kDone) {
    if (absl::Status status = tracker->Prepare(outlook, ctx); !status.ok()) {
      outcome = status;
    }
  }
  if (outcome.ok()) return outcome;
  tracker.reset();
  return named ? outcome.status()
               : NameBounds(outcome.status(), key, ctx.options());
}

absl::StatusOr<Comparison> Aligner::Compare(const Children& texts,
                                            DistanceOptions options,
                                            bool align) {
  const PairKey key = source_->Key(texts, options);
  memory_->LendTo(options);
  const bool forced =
      options.engine == Engine::kPieces || options.engine == Engine::kFrontier;
  if (!forced && options.engine != Engine::kAuto) {
    return Afresh(texts, options, align);
  }
  ASSIGN_OR_RETURN(const std::optional<int64_t> stored,
                   StoredDistance(key, options));
  if (stored && (!align || *stored > options.max)) {
    return Answer(*stored, options, Reused());
  }
  if (stored) options.known_upper = *stored;
  ASSIGN_OR_RETURN(std::unique_ptr<Tracker> tracker, LoadNearest(key, options));
  // A limit below the stored pair's distance lets a fresh comparison stop
  // early.
  if (!forced &&
      (tracker == nullptr || options.max < tracker->distance() / 2)) {
    return Afresh(texts, options, align);
  }

  const DistanceOptions unlimited = options.Unlimited();
  RunContext ctx(&unlimited);
  ASSIGN_OR_RETURN(
      const Outcome outcome,
      Track(tracker, key, {.prepare = forced, .afresh = forced}, ctx));
  if (outcome == Outcome::kDone) {
    if (!align || tracker->distance() > options.max) {
      return Answer(tracker->distance(), options, ctx.work());
    }
    options.known_upper = tracker->distance();
    absl::StatusOr<std::optional<Changes>> script = tracker->Script(ctx);
    RETURN_IF_ERROR(NameBounds(script.status(), key, options));
    if (*script) {
      Comparison result{tracker->distance(), **std::move(script), ctx.work()};
      for (Box& change : result.changes) {
        if (tracker->key() != key) change = change.Flipped();
      }
      return result;
    }
  }
  ASSIGN_OR_RETURN(Comparison result, Afresh(texts, options, align));
  result.work += ctx.work();
  return result;
}

absl::StatusOr<Comparison> Aligner::CompareFragments(
    const Children& texts, const Box& box, const DistanceOptions& options) {
  const PairKey key = source_->Key(texts, options);
  RunContext ctx(&options);
  if (!key.weighted() && (options.engine == Engine::kAuto ||
                          options.engine == Engine::kHierarchy)) {
    const absl::StatusOr<std::optional<int64_t>> known =
        memory_->semi_local.Distance(key, box, ctx);
    if (absl::IsDeadlineExceeded(known.status())) {
      return TimeRanOut(LengthBounds(box, options));
    }
    RETURN_IF_ERROR(known.status());
    if (*known) return Answer(**known, options, ctx.work());
  }
  ASSIGN_OR_RETURN(const Children sides, CutBox(*source_, texts, box, ctx));
  ASSIGN_OR_RETURN(Comparison result, Compare(sides, options, /*align=*/false));
  memory_->semi_local.Spent(WorkNanoseconds(result.work, options.tuning));
  return result;
}

absl::Status Aligner::StartFrom(std::initializer_list<Children> pairs,
                                const DistanceOptions& options) {
  for (const Children& texts : pairs) {
    ASSIGN_OR_RETURN(tracker_, Load(source_->Key(texts, options), options));
    if (tracker_ != nullptr) break;
  }
  return absl::OkStatus();
}

absl::StatusOr<Comparison> Aligner::Follow(const Children& texts,
                                           DistanceOptions options,
                                           Outlook outlook) {
  memory_->LendTo(options);
  const PairKey key = source_->Key(texts, options);
  if (!outlook.prepare) {
    ASSIGN_OR_RETURN(const std::optional<int64_t> stored,
                     StoredDistance(key, options));
    if (stored) return Answer(*stored, options, Reused());
  }
  if (!IsAutomatic(options.engine)) {
    tracker_.reset();
  } else if (tracker_ == nullptr) {
    ASSIGN_OR_RETURN(tracker_, LoadNearest(key, options));
  }
  outlook.prepare |= options.engine != Engine::kAuto;
  RunContext ctx(&options);
  ASSIGN_OR_RETURN(const Outcome outcome, Track(tracker_, key, outlook, ctx));
  if (outcome == Outcome::kDone) {
    return Answer(tracker_->distance(), options, ctx.work());
  }
  if (outcome == Outcome::kOverLimit) return Comparison{.work = ctx.work()};
  if (ctx.work().floors_measured > 0) RETURN_IF_ERROR(Save());
  return absl::DeadlineExceededError("the update was put off");
}

absl::Status Aligner::Save() {
  return tracker_ == nullptr || store_ == nullptr ? absl::OkStatus()
                                                  : tracker_->Save();
}

}  // namespace stemma
