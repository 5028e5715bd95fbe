#include "versioning/compare/tracking.h"

#include "core/base/guard.h"
#include "versioning/compare/estimator.h"

namespace stemma {
namespace {

struct Ends {
  Text against;
  Text head;

  bool Match(const TrackedPair& pair) const {
    return against.content.root == pair.against_root &&
           head.content.root == pair.head_root;
  }
};

absl::StatusOr<Ends> FindEnds(Store& store, const TrackedPair& pair) {
  ASSIGN_OR_RETURN(const Revision against, Resolve(store, pair.against));
  if (!pair.index_max.empty()) return Ends{against.AsText(), against.AsText()};
  ASSIGN_OR_RETURN(const Revision head,
                   Resolve(store, pair.document + "@head"));
  return Ends{against.AsText(), head.AsText()};
}

// The one spelling of `against` that is stored.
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

absl::Status Refresh(Comparator& comparator, const Ends& ends,
                     TrackedPair& pair) {
  if (pair.seed) {
    ASSIGN_OR_RETURN(const Guess guess,
                     Estimator(&comparator, pair.seed)
                         .Keep(ends.against, ends.head,
                               {pair.against_root, pair.head_root}));
    pair.distance = guess.tree_distance.value_or(0);
    pair.likely = guess.bounds;
  } else if (pair.index_max.empty()) {
    RETURN_IF_ERROR(comparator.StartFrom(ends.against, ends.head,
                                         {pair.against_root, pair.head_root}));
    ASSIGN_OR_RETURN(pair.distance, comparator.Follow(ends.against, ends.head,
                                                      /*prepare=*/true));
    RETURN_IF_ERROR(comparator.Save());
  } else {
    ASSIGN_OR_RETURN(const Decimal max, ParseDecimal(pair.index_max));
    RETURN_IF_ERROR(comparator.Index(
        ends.head, comparator.metric().ValueOf(max), pair.index_effort));
  }
  pair.against_root = ends.against.content.root;
  pair.head_root = ends.head.content.root;
  comparator.store().catalog().PutTracked(pair);
  return absl::OkStatus();
}

absl::Status RefreshIfBehind(Store& store, DistanceOptions options,
                             TrackedPair pair) {
  ASSIGN_OR_RETURN(const Ends ends, FindEnds(store, pair));
  if (ends.Match(pair)) return absl::OkStatus();
  ASSIGN_OR_RETURN(Metric metric, Metric::Parse(pair.metric));
  options.engine = pair.engine;
  Comparator comparator(&store, std::move(options), {}, std::move(metric));
  return Guarded([&] { return Refresh(comparator, ends, pair); });
}

}  // namespace

absl::StatusOr<TrackedPair> Track(Comparator& comparator,
                                  const Document& document,
                                  const std::string& against,
                                  std::optional<uint64_t> seed) {
  Store& store = comparator.store();
  const Metric& metric = comparator.metric();
  TrackedPair pair{document.name, "", metric.spec(), metric.id(),
                   comparator.options().engine};
  pair.seed = seed;
  ASSIGN_OR_RETURN(pair.against, NameAgainst(store, document, against));
  ASSIGN_OR_RETURN(const Ends ends, FindEnds(store, pair));
  RETURN_IF_ERROR(Refresh(comparator, ends, pair));
  return pair;
}

absl::StatusOr<TrackedPair> TrackIndex(Comparator& comparator,
                                       const std::string& operand,
                                       const Decimal& max, double effort) {
  Store& store = comparator.store();
  ASSIGN_OR_RETURN(const Revision revision, Resolve(store, operand));
  RETURN_IF_ERROR(CheckWhole(revision));
  const std::string& name = revision.document.name;
  TrackedPair pair{name,
                   operand == name ? name + "@head" : operand,
                   comparator.metric().spec(),
                   comparator.metric().id(),
                   Engine::kAuto,
                   FormatDecimal(max.digits, max.places),
                   effort};
  RETURN_IF_ERROR(
      Refresh(comparator, {revision.AsText(), revision.AsText()}, pair));
  return pair;
}

absl::StatusOr<int64_t> Untrack(Store& store, const Document& document,
                                const std::optional<std::string>& against) {
  std::string name;
  if (against) {
    ASSIGN_OR_RETURN(name, NameAgainst(store, document, *against));
  }
  ASSIGN_OR_RETURN(const std::vector<TrackedPair> pairs,
                   store.catalog().ListTracked());
  int64_t ended = 0;
  for (const TrackedPair& pair : pairs) {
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

absl::StatusOr<bool> IsCurrent(Store& store, const TrackedPair& pair) {
  const absl::StatusOr<Ends> ends = FindEnds(store, pair);
  if (absl::IsNotFound(ends.status())) return false;
  RETURN_IF_ERROR(ends.status());
  return ends->Match(pair);
}

bool RefreshTracked(Store& store, const DistanceOptions& options,
                    const Notify& notify) {
  const auto report = [&](const std::string& what, const absl::Status& status) {
    if (notify) {
      notify(absl::StrFormat("%s could not be updated: %s", what,
                             status.message()));
    }
  };
  const absl::StatusOr<std::vector<TrackedPair>> pairs =
      store.catalog().ListTracked();
  if (!pairs.ok()) {
    report("the tracked pairs", pairs.status());
    return true;
  }
  for (const TrackedPair& pair : *pairs) {
    const absl::Status status = RefreshIfBehind(store, options, pair);
    if (absl::IsDeadlineExceeded(status)) return false;
    if (!status.ok()) {
      report(pair.index_max.empty()
                 ? absl::StrFormat("the alignment of %s with %s", pair.document,
                                   pair.against)
                 : "the index of " + pair.against,
             status);
    }
  }
  return true;
}

}  // namespace stemma
