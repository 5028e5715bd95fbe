#include "versioning/compare/tracking.h"

#include "core/base/guard.h"
#include "core/tracking/work_time.h"
#include "versioning/compare/estimator.h"

namespace stemma {
namespace {

bool IsFor(const Tracked& tracked, const TrackedTexts& texts) {
  return texts.against.content.root == tracked.against_root &&
         texts.head.content.root == tracked.head_root;
}

// Which entry it is, and the versions that its result is for.
auto StateOf(const Tracked& tracked) {
  return std::tuple(tracked.document, tracked.against, tracked.metric_id,
                    tracked.kind.index(), tracked.against_root,
                    tracked.head_root);
}

// Spells `against` as DOC@WHICH, so that one pair has one name.
absl::StatusOr<std::string> NameAgainst(Store& store, const Document& document,
                                        const std::string& against) {
  ASSIGN_OR_RETURN(const Revision revision,
                   ResolveNear(store, document, against));
  RETURN_IF_ERROR(CheckWhole(revision));
  const std::string& name = revision.document.name;
  const std::string which =
      against == name ? "head" : against.substr(against.rfind('@') + 1);
  return name == document.name && which == "head" ? revision.Name()
                                                  : name + "@" + which;
}

// Whoever tracks a pair means to edit it, though nobody knows how often.
constexpr Outlook kTracked{.updates = 16, .prepare = true};

absl::Status Refresh(Comparator& comparator, const TrackedTexts& texts,
                     Tracked& tracked, const Outlook& outlook = kTracked) {
  const auto& [against, head] = texts;
  const Sides earlier{tracked.against_root, tracked.head_root};
  if (auto* pair = std::get_if<TrackedPair>(&tracked.kind)) {
    RETURN_IF_ERROR(comparator.StartFrom(against, head, earlier));
    ASSIGN_OR_RETURN(pair->distance, comparator.Follow(against, head, outlook));
    RETURN_IF_ERROR(comparator.Save());
  } else if (const TrackedIndex* index = tracked.index()) {
    ASSIGN_OR_RETURN(const Decimal max, ParseDecimal(index->max));
    RETURN_IF_ERROR(comparator.Index(head, comparator.metric().ValueOf(max),
                                     index->effort));
  } else if (auto* sample = std::get_if<TrackedSample>(&tracked.kind)) {
    ASSIGN_OR_RETURN(const ValueEstimate estimate,
                     Estimator(&comparator, sample->seed)
                         .UpdateStored(against, head, earlier));
    sample->tree_distance = estimate.tree_distance.value_or(0);
    sample->likely = estimate.bounds;
  }
  tracked.against_root = against.content.root;
  tracked.head_root = head.content.root;
  comparator.store().catalog().PutTracked(tracked);
  return absl::OkStatus();
}

// Takes the work that it does off the outlook's time.
absl::Status RefreshIfBehind(Store& store, DistanceOptions options,
                             const Tracked& before, Outlook& outlook,
                             Refreshed& refreshed) {
  ASSIGN_OR_RETURN(const TrackedTexts texts, FindTexts(store, before));
  if (IsFor(before, texts)) return absl::OkStatus();
  ASSIGN_OR_RETURN(Metric metric, Metric::Parse(before.metric));
  if (const TrackedPair* pair = before.pair()) options.engine = pair->engine;
  Comparator comparator(&store, std::move(options), {}, std::move(metric));
  Tracked after = before;
  RETURN_IF_ERROR(
      Guarded([&] { return Refresh(comparator, texts, after, outlook); }));
  outlook.most_ns -=
      WorkNanoseconds(comparator.work(), comparator.options().tuning);
  refreshed.changes.emplace_back(before, std::move(after));
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<TrackedTexts> FindTexts(Store& store, const Tracked& tracked) {
  ASSIGN_OR_RETURN(const Revision against, Resolve(store, tracked.against));
  TrackedTexts texts{against.AsText(), against.AsText()};
  if (tracked.index() != nullptr) return texts;
  ASSIGN_OR_RETURN(const Revision head,
                   Resolve(store, tracked.document + "@head"));
  texts.head = head.AsText();
  return texts;
}

absl::StatusOr<Tracked> Track(Comparator& comparator, const Document& document,
                              const std::string& against,
                              std::optional<uint64_t> seed) {
  Store& store = comparator.store();
  const Metric& metric = comparator.metric();
  Tracked tracked{document.name, "", metric.spec(), metric.id(),
                  TrackedPair{comparator.options().engine}};
  if (seed) tracked.kind = TrackedSample{*seed};
  ASSIGN_OR_RETURN(tracked.against, NameAgainst(store, document, against));
  ASSIGN_OR_RETURN(const TrackedTexts texts, FindTexts(store, tracked));
  RETURN_IF_ERROR(Refresh(comparator, texts, tracked));
  return tracked;
}

absl::StatusOr<Tracked> TrackIndex(Comparator& comparator,
                                   const std::string& operand,
                                   const Decimal& max, double effort) {
  ASSIGN_OR_RETURN(const Revision revision,
                   Resolve(comparator.store(), operand));
  RETURN_IF_ERROR(CheckWhole(revision));
  const std::string& name = revision.document.name;
  Tracked tracked{name, operand == name ? name + "@head" : operand,
                  comparator.metric().spec(), comparator.metric().id(),
                  TrackedIndex{FormatDecimal(max.digits, max.places), effort}};
  RETURN_IF_ERROR(
      Refresh(comparator, {revision.AsText(), revision.AsText()}, tracked));
  return tracked;
}

absl::StatusOr<int64_t> Untrack(Store& store, const Document& document,
                                const std::optional<std::string>& against) {
  std::string name;
  if (against) {
    ASSIGN_OR_RETURN(name, NameAgainst(store, document, *against));
  }
  ASSIGN_OR_RETURN(const auto pairs, store.catalog().ListTracked());
  int64_t ended = 0;
  for (const Tracked& pair : pairs) {
    if (pair.document != document.name || (against && pair.against != name)) {
      continue;
    }
    store.catalog().DeleteTracked(pair);
    ++ended;
  }
  if (ended == 0) {
    return WithHint(kNotFound("\"%s\" is not tracked%s", document.name,
                              against ? " against " + name : ""),
                    "`stemma track --list` lists the tracked pairs");
  }
  if (ended == std::ssize(pairs)) RETURN_IF_ERROR(store.alignments().Clear());
  return ended;
}

absl::StatusOr<bool> IsCurrent(Store& store, const Tracked& tracked) {
  const absl::StatusOr<TrackedTexts> texts = FindTexts(store, tracked);
  if (absl::IsNotFound(texts.status())) return false;
  RETURN_IF_ERROR(texts.status());
  return IsFor(tracked, *texts);
}

Refreshed RefreshTracked(Store& store, const DistanceOptions& options,
                         const Notify& notify, double most_ns) {
  const auto report = [&](const std::string& what, const absl::Status& status) {
    if (notify) {
      notify(absl::StrFormat("%s could not be updated: %s", what,
                             status.message()));
    }
  };
  const auto pairs = store.catalog().ListTracked();
  if (!pairs.ok()) {
    report("the tracked pairs", pairs.status());
    return {};
  }
  Refreshed refreshed;
  Outlook outlook = kTracked;
  outlook.most_ns = most_ns;
  for (const Tracked& pair : *pairs) {
    const absl::Status status =
        RefreshIfBehind(store, options, pair, outlook, refreshed);
    if (absl::IsDeadlineExceeded(status)) {
      refreshed.put_off = true;
    } else if (!status.ok()) {
      report(pair.index() == nullptr
                 ? absl::StrFormat("the alignment of %s with %s", pair.document,
                                   pair.against)
                 : "the index of " + pair.against,
             status);
    }
  }
  return refreshed;
}

absl::StatusOr<bool> RecordRefreshed(Store& store, const Refreshed& refreshed) {
  ASSIGN_OR_RETURN(const auto entries, store.catalog().ListTracked());
  bool any = false;
  for (const auto& [before, after] : refreshed.changes) {
    if (std::ranges::count(entries, StateOf(before), StateOf) == 0) continue;
    store.catalog().PutTracked(after);
    any = true;
  }
  return any;
}

}  // namespace stemma
