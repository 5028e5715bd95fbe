#include "core/tracking/aligner.h"

#include "core/base/status.h"

namespace stemma {
namespace {

bool Lasting(const PairKey& key) {
  return !Grammar::IsDraft(key.from) && !Grammar::IsDraft(key.to);
}

Comparison Answer(int64_t distance, const DistanceOptions& options,
                  const Work& work) {
  return {distance <= options.max ? std::optional(distance) : std::nullopt,
          {},
          work};
}

Work OneReused() {
  Work work;
  work.pieces_reused = 1;
  return work;
}

// The bounds of a step are not those of the pair.
absl::Status NameBounds(const absl::Status& status, const PairKey& key,
                        const DistanceOptions& options) {
  if (!absl::IsDeadlineExceeded(status)) return status;
  return TimeRanOut(LengthBounds(key.box(), options));
}

}  // namespace

bool Aligner::CanLookUp(const PairKey& key) const {
  return memory_->store != nullptr && !memory_->store->empty() && Lasting(key);
}

absl::StatusOr<std::unique_ptr<Tracker>> Aligner::LoadEitherWay(
    const PairKey& key) {
  ASSIGN_OR_RETURN(std::unique_ptr<Tracker> tracker,
                   Tracker::Load(grammar_, memory_->store, key));
  if (tracker != nullptr) return tracker;
  return Tracker::Load(grammar_, memory_->store, key.Flipped());
}

absl::StatusOr<std::unique_ptr<Tracker>> Aligner::LoadNearest(
    const PairKey& key) {
  if (memory_->store == nullptr || memory_->store->empty()) return nullptr;
  std::unique_ptr<Tracker> tracker;
  if (Lasting(key)) {
    ASSIGN_OR_RETURN(tracker, LoadEitherWay(key));
  }
  for (const PairKey& side : {key, key.Flipped()}) {
    if (tracker != nullptr || Grammar::IsDraft(side.from)) continue;
    ASSIGN_OR_RETURN(const std::optional<PairKey> latest,
                     memory_->store->FindLatestPair(side));
    if (!latest) continue;
    ASSIGN_OR_RETURN(tracker, Tracker::Load(grammar_, memory_->store, *latest));
    if (tracker != nullptr && !tracker->has_structure()) tracker.reset();
  }
  return tracker;
}

absl::Status Aligner::Track(std::unique_ptr<Tracker>& tracker,
                            const PairKey& key, bool invest, RunContext& ctx) {
  if (tracker != nullptr &&
      (tracker->key().costs != key.costs || tracker->key().unit != key.unit ||
       tracker->key().weights != key.weights)) {
    tracker.reset();
  }
  if (tracker == nullptr) {
    const DistanceOptions options = ctx.options().Unlimited();
    ASSIGN_OR_RETURN(const Comparison result,
                     Distance(*grammar_, key.from, key.to, options));
    ctx.work() += result.work;
    tracker = std::make_unique<Tracker>(
        grammar_, memory_->store, key, result.distance.value_or(0),
        WorkNanoseconds(result.work, ctx.tuning()));
    return absl::OkStatus();
  }
  const PairKey& old = tracker->key();
  const bool straight = old.from == key.from || old.to == key.to;
  const bool flip = !straight && !key.weighted() &&
                    (old.from == key.to || old.to == key.from);
  absl::Status status = flip ? tracker->Update(key.to, key.from, invest, ctx)
                             : tracker->Update(key.from, key.to, invest, ctx);
  if (!status.ok()) tracker.reset();
  return NameBounds(status, key, ctx.options());
}

absl::Status Aligner::AlignPieces(const Tracker& tracker, const PairKey& key,
                                  RunContext& ctx, Changes& changes) {
  const bool flipped = tracker.key() != key;
  SymbolPair pair(grammar_, key.from, key.to, &ctx);
  Box box;
  for (const Piece& piece : tracker.pieces().pieces()) {
    box = {box.end, box.end + (flipped ? Cell{piece.columns, piece.rows}
                                       : Cell{piece.rows, piece.columns})};
    if (piece.distance == 0 && !key.weighted()) continue;
    ASSIGN_OR_RETURN(const Children sides, pair.Cut(box));
    DistanceOptions options = ctx.options();
    options.known_upper = piece.distance;
    const absl::StatusOr<Comparison> aligned =
        Align(*grammar_, sides.left, sides.right, options);
    RETURN_IF_ERROR(NameBounds(aligned.status(), key, options));
    ctx.work() += aligned->work;
    (key.weighted() ? AddShiftedSteps : AddShifted)(aligned->changes, box.begin,
                                                    changes);
  }
  return absl::OkStatus();
}

absl::StatusOr<Comparison> Aligner::Compare(const Symbol& from,
                                            const Symbol& to,
                                            DistanceOptions options,
                                            bool align) {
  const PairKey key = PairKey::Of(from, to, options);
  memory_->LendTo(options);
  const auto afresh = [&] {
    return (align ? Align : Distance)(*grammar_, from, to, options);
  };
  if (!IsAutomatic(options.engine)) return afresh();
  const bool forced = options.engine != Engine::kAuto;
  if (options.engine == Engine::kIndex) return afresh();
  if (!forced && CanLookUp(key)) {
    ASSIGN_OR_RETURN(const std::optional<int64_t> stored,
                     memory_->store->FindDistance(key));
    if (stored && (!align || *stored > options.max)) {
      return Answer(*stored, options, OneReused());
    }
    if (stored) options.known_upper = *stored;
  }
  // A limit lets a fresh comparison stop early, which a tracker cannot.
  if (!forced && !align &&
      options.max < LengthBounds(key.box(), options).upper) {
    return afresh();
  }
  ASSIGN_OR_RETURN(std::unique_ptr<Tracker> tracker, LoadNearest(key));
  if (!forced &&
      (tracker == nullptr || (align && tracker->pieces().size() == 1))) {
    return afresh();
  }

  RETURN_IF_ERROR(CheckSupported(options.form));
  RunContext ctx(&options);
  RETURN_IF_ERROR(Track(tracker, key, /*invest=*/false, ctx));
  if (forced) RETURN_IF_ERROR(NameBounds(tracker->Prepare(ctx), key, options));
  Changes changes;
  if (align && tracker->distance() <= options.max) {
    RETURN_IF_ERROR(AlignPieces(*tracker, key, ctx, changes));
    ctx.Count(&TrackingWork::stored_pieces_used,
              std::ssize(tracker->pieces().pieces()));
  }
  Comparison result = Answer(tracker->distance(), options, ctx.work());
  result.changes = std::move(changes);
  return result;
}

absl::StatusOr<Comparison> Aligner::CompareFragments(
    const Symbol& from, const Symbol& to, const Box& box,
    const DistanceOptions& options) {
  const PairKey key = PairKey::Of(from, to, options);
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
  ASSIGN_OR_RETURN(const Children sides,
                   SymbolPair(grammar_, from, to, &ctx).Cut(box));
  ASSIGN_OR_RETURN(Comparison result,
                   Compare(sides.left, sides.right, options, /*align=*/false));
  memory_->semi_local.Spent(WorkNanoseconds(result.work, options.tuning));
  return result;
}

absl::Status Aligner::StartFrom(const Symbol& from, const Symbol& to,
                                const DistanceOptions& options) {
  const PairKey key = PairKey::Of(from, to, options);
  if (!CanLookUp(key)) return absl::OkStatus();
  ASSIGN_OR_RETURN(tracker_, LoadEitherWay(key));
  return absl::OkStatus();
}

absl::StatusOr<Comparison> Aligner::Follow(const Symbol& from, const Symbol& to,
                                           DistanceOptions options,
                                           bool prepare) {
  options = options.Unlimited();
  memory_->LendTo(options);
  const PairKey key = PairKey::Of(from, to, options);
  if (!prepare && options.engine == Engine::kAuto && CanLookUp(key)) {
    ASSIGN_OR_RETURN(const std::optional<int64_t> stored,
                     memory_->store->FindDistance(key));
    if (stored) return Answer(*stored, options, OneReused());
  }
  if (!IsAutomatic(options.engine)) tracker_.reset();
  if (tracker_ == nullptr && IsAutomatic(options.engine)) {
    ASSIGN_OR_RETURN(tracker_, LoadNearest(key));
  }
  RunContext ctx(&options);
  RETURN_IF_ERROR(Track(tracker_, key, /*invest=*/true, ctx));
  if (prepare || options.engine != Engine::kAuto) {
    if (const absl::Status status = tracker_->Prepare(ctx); !status.ok()) {
      tracker_.reset();
      return NameBounds(status, key, ctx.options());
    }
  }
  return Answer(tracker_->distance(), options, ctx.work());
}

absl::Status Aligner::Save(const Tuning& tuning) {
  if (tracker_ == nullptr || memory_->store == nullptr ||
      !Lasting(tracker_->key())) {
    return absl::OkStatus();
  }
  return tracker_->Save(tuning);
}

}  // namespace stemma
